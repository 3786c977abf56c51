"""Tells when a point only seems to be an answer, because better ones lie further and further out."""

from itertools import pairwise

import numpy as np

from elastic import claims
from elastic.arrays import Floats, largest
from elastic.finishing.guess import Guess
from elastic.nlp.active_set import polish
from elastic.nlp.branch import Branch, smaller_is_w
from elastic.nlp.monitor import Monitor
from elastic.nlp.scaling import equilibrated
from elastic.nlp.units import natural_units
from elastic.problem import Problem
from elastic.status import Outcome, Reason

_FAR = 10.0  # natural units
_FURTHER_IN = 1e-3


def runs_off(problem: Problem, point: Guess, monitor: Monitor) -> Outcome | None:
    """Holds the farthest variable at multiples of its value, and compares the best points there."""
    if not point.multipliers or (k := farthest(problem, point.v)) is None:
        return None

    def held(factor: float) -> Floats | None:
        return _best_at(problem, point, k, factor, monitor)

    here, beyond = point.v if point.exact else held(1.0), held(2.0)
    if here is None or beyond is None or claims.better(problem, here, beyond):
        return None
    if (inside := held(0.5)) is not None and claims.heads_for_a_limit(problem, [inside, here, beyond]):
        return None
    share = 1.0  # very far out rounding hides the falls, so it then looks further in
    while share * abs(here[k]) >= _FAR * natural_units(problem)[k]:
        way = [v for n in (3, 2, 1, 0) if (v := held(share / 2**n)) is not None]
        if len(way) < 4:
            break
        if claims.better(problem, way[-1], way[-2]):
            falls = -np.diff([problem.objective(v) for v in way])
            if all(late < 0.99 * early for early, late in pairwise(falls)):
                return Reason.UNATTAINED(growing=growing(problem, here, k))
            break
        share *= _FURTHER_IN
    return (
        Reason.RUNS_OFF(growing=growing(problem, here, k)) if claims.better(problem, beyond, here) else None
    )


def farthest(problem: Problem, v: Floats, beyond: float = _FAR) -> int | None:
    """The author's variable that is furthest out on a side without a bound, if any is so many units out."""
    design = problem.layout.x
    if problem.has_unique_state and np.isfinite(problem.upper[design] - problem.lower[design]).all():
        return None  # and natural units are costly on a fine grid
    own = np.array(list(problem.variable_index.values()))
    open_ended = np.isinf(np.where(v > 0, problem.upper, problem.lower))
    distance = (open_ended * np.abs(v) / natural_units(problem))[own]
    return int(own[distance.argmax()]) if largest(distance) >= beyond else None


def growing(problem: Problem, v: Floats, k: int) -> str:
    name = next(name for name, index in problem.variable_index.items() if index == k)
    return f"{name} goes to {'∞' if v[k] > 0 else '−∞'}"


def _best_at(problem: Problem, point: Guess, k: int, factor: float, monitor: Monitor) -> Floats | None:
    """The best feasible point on the point's branch, with variable k held at a multiple of its value."""
    assert point.multipliers
    scaled = equilibrated(problem, point.v)
    u, known = scaled.inward(point.v), scaled.multipliers_inward(point.multipliers)
    branch = Branch(scaled, smaller_is_w(problem, point.v))
    branch.lower[k] = branch.upper[k] = factor * u[k]
    found = polish(branch, u, known, monitor, pivot=not point.exact, corrections=3)
    return v if found and claims.feasible(problem, v := scaled.outward(found.v)) else None
