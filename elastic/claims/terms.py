"""The size of each row's terms at a point, which is what every claim is measured against."""

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Mask
from elastic.problem import Problem

ROUNDING = 1e-14  # what a few dozen operations leave of their terms
TOLERANCE = 1e-10  # of its terms, by which an equation may miss
CLEAR = 1e-6  # of its terms, beyond which a miss is no inaccuracy
NEARBY = 1e-3  # the relative step over which a slope must last
FAR = 1e12  # beside a variable this large, rounding hides numbers of ordinary size


def is_slack(problem: Problem) -> Mask:
    """The entries of v that stand for an expression, and are none of the author's variables."""
    slack = np.ones(problem.layout.size, dtype=bool)
    slack[np.fromiter(problem.variable_index.values(), np.intp)] = False
    return slack


def span(v: Floats) -> Floats:
    return np.maximum(1.0, np.abs(v))


def shake(size: int, seed: int = 0) -> Floats:
    """Factors of either sign and about size 1, no two alike, so that nothing cancels by accident."""
    draws = np.random.default_rng(seed).uniform(-0.5, 0.5, size)
    return draws + np.copysign(0.5, draws)


def lasting_slopes(problem: Problem, v: Floats) -> sparse.csr_array:
    """|Jacobian|, with each entry at its least nearby. The spike of log(1 − x) near 1 does not last."""
    step, at = NEARBY * v * shake(v.size), problem.jacobian_pattern
    slopes = np.fmin.reduce([np.abs(problem.jacobian_values(v + move)) for move in (0.0, step, -step)])
    shape = (problem.layout.rows, v.size)
    return sparse.csr_array((np.nan_to_num(slopes, posinf=0.0), (at.rows, at.cols)), shape=shape)


def row_terms(problem: Problem, v: Floats, slopes: sparse.csr_array) -> Floats:
    """For a linear row, the sum of |coefficient · variable| and of the row's own value."""
    return slopes @ np.abs(v) + np.abs(problem.constraints(v))


def row_excess(problem: Problem, v: Floats) -> Floats:
    """How far each row is beyond its limits: infinitely far where it has no value."""
    values = problem.constraints(v)
    excess = np.abs(values - np.clip(values, problem.row_lower, problem.row_upper))
    return np.where(np.isfinite(values), excess, np.inf)


def column_least(matrix: sparse.csr_array, numerators: Floats) -> Floats:
    """For each column j, the least numerators[i] / matrix[i, j]."""
    entries, least = matrix.tocoo(), np.full(matrix.shape[1], np.inf)
    np.fmin.at(least, entries.col, numerators[entries.row] / entries.data)
    return least
