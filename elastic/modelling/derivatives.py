"""Exact sparse derivatives, refused before they are built if they would be too large."""

import casadi
import numpy as np
from casadi import SX

from elastic.modelling import limits
from elastic.problem import Pattern


def jacobian(rows: SX, v: SX) -> SX:
    sparsity = casadi.jacobian_sparsity(rows, v)
    limits.require_at_most(sparsity.nnz(), limits.DERIVATIVE_ENTRIES, "first derivatives")
    return casadi.jacobian(rows, v)


def lower_hessian(scalar: SX, v: SX) -> SX:
    gradient = casadi.gradient(scalar, v)
    sparsity = casadi.jacobian_sparsity(gradient, v)
    limits.require_at_most(sparsity.nnz(), limits.DERIVATIVE_ENTRIES, "second derivatives")
    return casadi.tril(casadi.hessian(scalar, v)[0])


def pattern(sparsity: casadi.Sparsity) -> Pattern:
    rows, cols = sparsity.get_triplet()
    return Pattern(np.array(rows, dtype=np.intp), np.array(cols, dtype=np.intp))


def dependence(rows: SX, v: SX) -> casadi.Sparsity:
    sparsity = casadi.jacobian_sparsity(rows, v)
    limits.require_at_most(sparsity.nnz(), limits.DERIVATIVE_ENTRIES, "first derivatives")
    return sparsity
