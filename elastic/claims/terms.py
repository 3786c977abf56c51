"""The size of each row's terms at a point, which is what every claim is measured against."""

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Mask
from elastic.problem import Problem
from elastic.tolerances import CLEAR, HOLDS, NEARBY, PROBE, ROUNDING

SHAKES = 4  # evaluations at points that differ by rounding, which show how much of a value is noise
SAFETY = 10  # times an estimate of noise
DENSE = 300  # variables, up to which a check may factorise a dense matrix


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


def affine_rows(problem: Problem, v: Floats) -> Mask:
    """The rows whose slopes are exactly the same at a point nearby."""
    bends = problem.jacobian_values(beside(v)) != problem.jacobian_values(v)
    return np.bincount(problem.jacobian_pattern.rows[bends], minlength=problem.layout.rows) == 0


def holds_without_small_variables(problem: Problem, v: Floats) -> Mask:
    """The rows that hold with every small variable at zero, against the terms that are then left."""
    rest = np.where(np.abs(v) <= NEARBY, 0.0, v)
    size = row_terms(problem, rest, lasting_slopes(problem, rest))
    return row_excess(problem, rest) <= HOLDS * np.nan_to_num(size, posinf=0.0)


def objective_rounding(problem: Problem, v: Floats) -> float:
    """A small model's formula also shows the terms that cancel, as they do in exp(x) − 1 − x."""
    cancelled = np.nan_to_num(problem.written.at(v).objective.rounding[0]) if v.size <= DENSE else 0.0
    return SAFETY * float(cancelled) + ROUNDING * abs(problem.objective(v))


def shrunk_sizes(problem: Problem, v: Floats, slopes: sparse.csr_array) -> Floats:
    """The size of each variable that is tiny and yet matters, as s does to log(s) = −60. Others get ∞."""
    tiny = (v != 0) & (np.abs(v) < CLEAR) & ~problem.is_slack
    if not tiny.any():
        return np.full(v.size, np.inf)
    without, size = np.where(tiny, 0.0, v), row_terms(problem, v, slopes)
    breaks = row_excess(problem, without) > row_excess(problem, v) + NEARBY * size
    vanishes = holds_without_small_variables(problem, v)
    sizes = column_least(slopes, np.where(breaks & ~vanishes & ~affine_rows(problem, v), size, np.inf))
    if not np.isfinite(problem.objective(without)):
        sizes = np.fmin(sizes, (1 + abs(problem.objective(v))) / np.abs(problem.gradient(v)))
    return np.where(tiny & (sizes < NEARBY), np.maximum(sizes, np.abs(v)), np.inf)


def drift(problem: Problem, v: Floats, reach: Floats) -> tuple[Floats, sparse.csr_array]:
    """How much ∇f and the Jacobian change over a move of `reach`. That gives a scale to a slope that is zero.

    A finite step sees functions as flat as x⁴, and is not misled by a spike. A short one takes its place
    where the function explodes, as exp(5000x) does, or has no value.
    """
    rng, at = np.random.default_rng(0), problem.jacobian_pattern
    above, below = v - problem.lower, problem.upper - v
    inward = np.where(above == below, rng.choice([-1, 1], v.size), np.where(above < below, 1, -1))
    step = inward * np.minimum(PROBE * reach, np.maximum(above, below) / 2) * rng.uniform(0.5, 1.0, v.size)
    here = np.append(problem.gradient(v), problem.jacobian_values(v))

    def rate(share: float) -> Floats:
        there = np.append(problem.gradient(v + share * step), problem.jacobian_values(v + share * step))
        return np.abs(there - here) / (share * PROBE)

    middle, far = rate(0.5), rate(1.0)
    rates = np.maximum(middle, far)
    if not (tame := (far <= middle / PROBE) & np.isfinite(rates)).all():
        rates = np.where(tame, rates, np.nan_to_num(rate(PROBE**2), posinf=0.0))
    on_rows = (rates[v.size :], (at.rows, at.cols))
    return rates[: v.size], sparse.csr_array(on_rows, shape=(problem.layout.rows, v.size))


def beside(v: Floats) -> Floats:
    """A point nearby at which no slope is zero by accident."""
    return v + NEARBY * np.where(v == 0, np.abs(shake(v.size)), v * shake(v.size))
