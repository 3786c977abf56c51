"""Exact sparse derivatives, refused before they are built if they would be too large."""

from itertools import accumulate

import casadi
import numpy as np
from casadi import SX
from scipy import sparse

from elastic.arrays import Ints
from elastic.layout import Pattern
from elastic.modelling import limits
from elastic.modelling.operations import column

LONG_ROW = 32  # entries, beyond which a row is differentiated on its own


def jacobian(rows: SX, v: SX) -> tuple[Pattern, SX]:
    """The positions and the values of the nonzeros."""
    return _differentiate(rows, v, dependence(rows, v))


def lower_hessian(scalar: SX, v: SX) -> tuple[Pattern, SX]:
    gradient = casadi.densify(casadi.gradient(scalar, v))
    at, values = _differentiate(gradient, v, dependence(gradient, v, "second derivatives"))
    lower = np.flatnonzero(at.rows >= at.cols)
    return Pattern(at.rows[lower], at.cols[lower]), _pick(values, lower)


def dependence(rows: SX, v: SX, what: str = "first derivatives") -> sparse.csr_array:
    """Which variables each row involves."""
    size = v.numel()
    # The full pattern of a dense model would not fit in memory, so growing samples of its columns go first.
    # The fullest columns of a sample are left out, since a sparse model may well have a few full ones.
    for count in (64, 512, 4096):
        if count < size and rows.numel() * size > limits.DERIVATIVE_ENTRIES:
            sample = np.random.default_rng(count).choice(size, count, replace=False)
            entries = np.sort(np.diff(casadi.jacobian_sparsity(rows, _pick(v, sample)).colind()))
            limits.require_at_most(entries[:-8].sum() * size // (2 * count), limits.DERIVATIVE_ENTRIES, what)
    found = casadi.jacobian_sparsity(rows, v)
    limits.require_at_most(found.nnz(), limits.DERIVATIVE_ENTRIES, what)
    marks = np.ones(found.nnz(), dtype=bool), np.array(found.row(), dtype=np.intp), found.colind()
    return sparse.csc_array(marks, shape=(rows.numel(), size)).tocsr()


def _differentiate(rows: SX, v: SX, involves: sparse.csr_array) -> tuple[Pattern, SX]:
    """Short rows share a few forward sweeps. One long row among them would need a sweep for each entry."""
    lengths = np.diff(involves.indptr)
    short, long = np.flatnonzero((lengths > 0) & (lengths <= LONG_ROW)), np.flatnonzero(lengths > LONG_ROW)
    blocks = [(short, np.arange(v.numel()), {"allow_reverse": False})] if short.size else []
    blocks += [
        (np.array([k]), involves.indices[involves.indptr[k] : involves.indptr[k + 1]], {}) for k in long
    ]

    parts = [_pick(rows, block_rows) for block_rows, _, _ in blocks]
    for work in accumulate(map(casadi.n_nodes, parts)):  # counting is far quicker than differentiating
        limits.require_at_most(work, limits.DERIVATIVE_OPERATIONS, "operations in its derivatives")

    at_rows, at_cols, values = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)], []
    for part, (block_rows, block_cols, options) in zip(parts, blocks, strict=True):
        block = casadi.jacobian(part, _pick(v, block_cols), options)
        within_rows, within_cols = block.sparsity().get_triplet()
        at_rows.append(block_rows[within_rows])
        at_cols.append(block_cols[within_cols])
        values.append(casadi.sparsity_cast(block, casadi.Sparsity.dense(block.nnz())))
    return Pattern(np.concatenate(at_rows), np.concatenate(at_cols)), column(values)


def _pick(vector: SX, positions: Ints) -> SX:
    return vector[positions.tolist(), 0] if positions.size else SX(0, 1)
