"""Better and unbounded: feasible points whose gain is more than rounding and infeasibility can explain."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from elastic.arrays import Floats, largest
from elastic.claims import terms
from elastic.claims.feasibility import feasible, row_errors, violation
from elastic.problem import Problem
from elastic.tolerances import CLEAR, FAR, HOLDS, NEARBY, ROUNDING


@np.errstate(all="ignore")
def better(problem: Problem, v: Floats, than: Floats) -> bool:
    """Whether v is feasible, and beats `than` by more than rounding and the errors of its rows explain."""
    gain = problem.objective(than) - problem.objective(v)
    shown = gain > 0 and gain > gain_noise(problem, v, than) and feasible(problem, v)
    return bool(shown and gain > terms.SAFETY * _worth_of_row_errors(problem, v))


def _worth_of_row_errors(problem: Problem, v: Floats) -> float:
    """Σ |multiplier|·error over the curved rows. Where two touch, an error of 10⁻¹⁶ is worth 10⁻⁸."""
    if v.size > terms.DENSE or (affine := terms.affine_rows(problem, v)).all():
        return 0.0
    values, errors = problem.constraints(v), row_errors(problem, v)
    room = np.minimum(values - problem.row_lower, problem.row_upper - values)
    active = room <= errors + HOLDS * terms.row_terms(problem, v, terms.lasting_slopes(problem, v))
    slopes = np.vstack([problem.gradient(v), problem.jacobian(v).toarray()[active]])
    slopes = slopes[:, (problem.lower < v) & (v < problem.upper) & np.isfinite(slopes).all(axis=0)]
    return float(np.abs(np.linalg.lstsq(slopes[1:].T, slopes[0])[0]) @ (errors * ~affine)[active])


def gain_noise(problem: Problem, v: Floats, other: Floats) -> float:
    """The difference in f that the two points could show if they were equally good.

    A feasible point may be out by the tolerance in each variable, and f has its own rounding.
    """
    noise = 0.0
    with np.errstate(all="ignore"):
        for point in (v, other):
            height, slopes = problem.objective(point), np.abs(problem.gradient(point))
            play = np.minimum(np.abs(v - other), HOLDS * terms.span(point))
            shaken = [point * (1 + ROUNDING * terms.shake(point.size, seed)) for seed in range(terms.SHAKES)]
            jitter = np.nan_to_num([problem.objective(each) - height for each in shaken])
            noise += np.nan_to_num(slopes, posinf=0.0) @ play + 2 * largest(jitter)
            noise += terms.objective_rounding(problem, point)
    return float(noise)


def unbounded(problem: Problem, points: Sequence[Floats]) -> bool:
    """Whether these points, in their order, show that the objective improves without limit.

    Those that are not feasible are passed over. The rest must begin at an ordinary size and run off. At the
    end the objective must fall no slower than −log, and no constraint may be heading for its limit.
    """
    own = ~problem.is_slack
    path: list[Floats] = []
    for v in points:
        farther = not path or largest(v[own]) >= 2 * largest(terms.span(path[-1])[own])
        if farther and violation(problem, v, far_out=bool(path)) is None:
            path.append(v)
    if len(path) < 3 or largest(path[-1][own]) < max(FAR, largest(path[0][own]) / CLEAR):
        return False
    with np.errstate(all="ignore"):
        last = path[-3:]
        heights = np.array([problem.objective(v) for v in last])
        early, late = -np.diff(heights) / _decades(problem, last)
        falls = heights[0] - heights[1] > gain_noise(problem, *last[:2]) and late >= (1 - NEARBY) * early
        falls = falls or (heights[-1] == -np.inf and np.isfinite(problem.objective(path[0])))
        return bool(falls) and not heads_for_a_limit(problem, last)


def _decades(problem: Problem, path: Sequence[Floats]) -> Floats:
    return np.diff(np.log10([largest(v[~problem.is_slack]) for v in path]))


@np.errstate(all="ignore")
def heads_for_a_limit(problem: Problem, path: Sequence[Floats]) -> bool:
    """Over three points, a variable or row nears a finite limit, no slower than a logarithm does."""
    values = [np.append(v, problem.constraints(v)) for v in path]
    early, late = (after - before for before, after in pairwise(values))
    v, decades = path[-1], _decades(problem, path)
    size = np.append(np.abs(v), terms.lasting_slopes(problem, v) @ np.abs(v))
    lower, upper = np.append(problem.lower, problem.row_lower), np.append(problem.upper, problem.row_upper)
    limited = np.isfinite(np.where(late > 0, upper, lower)) & (lower < upper)
    return bool(
        (
            limited & (np.abs(late) > HOLDS * size) & (late / early >= (1 - NEARBY) * decades[1] / decades[0])
        ).any()
    )
