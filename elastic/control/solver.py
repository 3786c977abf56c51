"""The controlled membrane's own ways to a stationary point, as `Problem`'s hooks offer them."""

import numpy as np

from elastic.arrays import Floats, Mask
from elastic.control.active_set import ActiveSet
from elastic.control.discretisation import Discretisation
from elastic.control.driving import drive
from elastic.control.interior import CentralPath
from elastic.control.kkt import KKT
from elastic.problem import Effort, Hold
from elastic.records import Exact, Multipliers

_FEW_PIVOTS = 4  # if a guess needs more, following the path to a sharper one is cheaper
_MANY_PIVOTS = 100


def solve_directly(problem: Discretisation, kkt: KKT, effort: Effort) -> Exact | None:
    at = problem.layout
    if problem.objective(problem.uncontrolled) == 0:  # the least that a sum of squares can be
        return Exact(problem.uncontrolled, Multipliers.from_vectors(at, np.zeros(at.rows), np.zeros(at.size)))
    for guess in CentralPath(problem, kkt, effort).guesses():
        search = ActiveSet(problem, kkt, effort, _MANY_PIVOTS if guess.last else _FEW_PIVOTS)
        if exact := search.descend(guess.shut_w, guess.v, guess.theta, guess.active):
            return exact
    return None


def solve_branch(
    problem: Discretisation, kkt: KKT, shut_w: Mask, v: Floats, theta: Floats, effort: Effort
) -> Exact | None:
    search = ActiveSet(problem, kkt, effort, _MANY_PIVOTS)
    return search.descend(shut_w, v, theta, _pressed(problem, v, theta))


def solve_held(
    problem: Discretisation, kkt: KKT, hold: Hold, v: Floats, theta: Floats, effort: Effort
) -> Exact | None:
    if hold.drive:
        return drive(problem, hold, v)
    at, column = problem.layout, hold.column(problem.layout)
    search = ActiveSet(problem, kkt, effort, _MANY_PIVOTS)
    search.lower[column], search.upper[column] = hold.limits
    search.pinned[hold.pair] = True
    shut_w = v[at.w] < v[at.y]
    shut_w[hold.pair] = hold.on_y
    return search.descend(shut_w, v, theta, _pressed(problem, v, theta))


def _pressed(problem: Discretisation, v: Floats, theta: Floats) -> Mask:
    """The controls that are on a bound, or that the multipliers θ would take there."""
    at, pressed = problem.layout, np.zeros(v.size, dtype=bool)
    for u in (v[at.x], -problem.m * theta / problem.curvature[at.x]):
        pressed[at.x] |= (u <= problem.lower[at.x]) | (u >= problem.upper[at.x])
    return pressed
