"""Estimates the natural unit of each variable from the model's own coefficients.

In natural units every coefficient is near 1. Taking logarithms makes that a linear fit, as in Curtis and
Reid's scaling of a matrix. A change of the author's units shifts the fit by just that change.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from elastic.arrays import Floats, Ints
from elastic.problem import Problem
from elastic.tolerances import NEGLIGIBLE

INFINITE = 1e19  # as for Ipopt and AMPL

# How much each kind of evidence counts, beside a coefficient of a row.
_OBJECTIVE = 0.3
_PROBED = 0.1  # a coefficient that vanishes at the start depends on where it is probed
_HINT = 1e-2  # all bounds and starts together, since a bound is often just some large number
_AS_WRITTEN = 1e-6  # the author's unit stands where nothing else speaks

_OUTLIER = 3.0  # binary digits of misfit, beyond which a coefficient such as the 1e-9 of y + 1e-9 fades
_ROUNDS = 4

_known: WeakKeyDictionary[Problem, Floats] = WeakKeyDictionary()


class _Evidence(NamedTuple):
    """Each says that |value| · unit[column]^power is about the size of `row`. Row −1 has the size 1."""

    values: Floats
    columns: Ints
    power: float
    rows: Ints
    weight: float


def natural_units(problem: Problem) -> Floats:
    if problem not in _known:
        with np.errstate(all="ignore"):
            _known[problem] = _estimate(problem)
    return _known[problem]


def unlimited(limits: Floats) -> Floats:
    return np.where(np.abs(limits) >= INFINITE, np.copysign(np.inf, limits), limits)


def probe(problem: Problem, v: Floats, unit: Floats) -> Floats:
    """A point about one unit from v, within the bounds, where no product vanishes by accident."""
    above, below = v - problem.lower, problem.upper - v
    length = np.minimum(unit, np.maximum(above, below) / 2)
    return v + np.where(below >= above, length, -length) * np.random.default_rng(0).uniform(0.7, 1, v.size)


def _estimate(problem: Problem) -> Floats:
    at, start = problem.layout, problem.start
    fixed, slopes = _at_the_start(problem), problem.jacobian_values(start)
    hidden, pattern = slopes == 0, problem.jacobian_pattern
    flat = np.flatnonzero(problem.gradient(start) == 0)
    unit, misfit = np.ones(at.size), None
    for _ in range(_ROUNDS):
        moved = probe(problem, start, unit)
        probed = [
            _Evidence(
                problem.jacobian_values(moved)[hidden], pattern.cols[hidden], 1, pattern.rows[hidden], _PROBED
            ),
            _Evidence(
                problem.gradient(moved)[flat], flat, 1, np.full(flat.size, at.rows), _PROBED * _OBJECTIVE
            ),
        ]
        logarithms, misfit = _fit([*fixed, *probed], at.size, at.rows + 1, misfit)
        unit = np.exp2(np.clip(logarithms, -100, 100))
        if np.max(misfit, initial=0.0) <= _OUTLIER:
            break
    widest = np.maximum(np.abs(problem.lower), np.abs(problem.upper))
    return np.where(widest > 0, np.minimum(unit, widest), unit)


def _at_the_start(problem: Problem) -> list[_Evidence]:
    at, v = problem.layout, problem.start
    jacobian, columns, rows = problem.jacobian(v), np.arange(at.size), np.arange(at.rows)
    entries, objective, alone = jacobian.tocoo(), np.full(at.size, at.rows), np.full(at.size, -1)
    curvature = problem.hessian(v, 1.0, np.zeros(at.rows)).diagonal()
    hint = _HINT / at.size
    evidence = [
        _Evidence(entries.data, entries.col, 1, entries.row, 1.0),
        _Evidence(problem.gradient(v), columns, 1, objective, _OBJECTIVE),
        _Evidence(curvature, columns, 2, objective, _OBJECTIVE),
        *(
            _Evidence(1 / unlimited(size), columns, 1, alone, hint)
            for size in (problem.lower, problem.upper, v)
        ),
        _Evidence(np.ones(at.size), columns, 1, alone, _AS_WRITTEN * hint),
    ]
    offset, terms = problem.constraints(v) - jacobian @ v, abs(jacobian) @ np.abs(v)
    is_bound = (np.diff(jacobian.indptr) == 1) & (problem.row_lower < problem.row_upper)
    for limit in (
        problem.row_lower,
        np.where(problem.row_lower < problem.row_upper, problem.row_upper, np.inf),
    ):
        constant = unlimited(limit) - offset
        constant[np.abs(constant) <= NEGLIGIBLE * terms] = 0.0
        for among, weight in ((~is_bound, 1.0), (is_bound, hint)):
            evidence.append(_Evidence(constant[among], 0 * rows[among], 0, rows[among], weight))
    return evidence


def _fit(evidence: list[_Evidence], size: int, rows: int, misfit: Floats | None) -> tuple[Floats, Floats]:
    """log₂ of the units by least squares, trusting less what had a large `misfit` in the round before."""
    counts = [each.values.size for each in evidence]
    target = -np.log2(np.abs(np.concatenate([each.values for each in evidence])))
    usable = np.isfinite(target)
    weight = usable * np.repeat([each.weight for each in evidence], counts)
    if misfit is not None:
        weight /= np.maximum(misfit / _OUTLIER, 1.0) ** 2
    row = np.concatenate([each.rows for each in evidence])
    places = np.column_stack([np.concatenate([each.columns for each in evidence]), size + np.maximum(row, 0)])
    factors = np.column_stack([np.repeat([each.power for each in evidence], counts), -1.0 * (row >= 0)])
    matrix = sparse.csr_array(
        (factors.ravel(), places.ravel(), 2 * np.arange(row.size + 1)), shape=(row.size, size + rows)
    )
    target = np.where(usable, target, 0.0)
    normal = matrix.T @ (matrix * weight[:, None]) + 1e-13 * sparse.eye_array(size + rows)  # for empty rows
    solution = spsolve(sparse.csc_array(normal), matrix.T @ (weight * target))
    return solution[:size], np.where(weight > _HINT / size, np.abs(matrix @ solution - target), 0.0)
