"""The controlled membrane's own ways to a stationary point, as `Problem`'s hooks offer them."""

import numpy as np

from elastic.arrays import Floats, Mask
from elastic.control.active_set import ActiveSet
from elastic.control.discretisation import Discretisation
from elastic.control.interior import CentralPath
from elastic.control.kkt import KKT
from elastic.problem import Effort, Hold
from elastic.records import Exact, Multipliers

_FEW_PIVOTS = 4  # if a guess needs more, following the path to a sharper one is cheaper
_MANY_PIVOTS = 100


def solve_directly(problem: Discretisation, kkt: KKT, effort: Effort) -> Exact | None:
    at = problem.layout
    if problem.objective(problem.start) == 0:  # the least that a sum of squares can be
        return Exact(problem.start, Multipliers.from_vectors(at, np.zeros(at.rows), np.zeros(at.size)))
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
    """A drive has no curvature to factorise, and is needed only where bounds stop the control."""
    if hold.drive:
        return None
    at, column = problem.layout, hold.column(problem.layout)
    search = ActiveSet(problem, kkt, effort, _MANY_PIVOTS)
    search.lower[column], search.upper[column] = hold.limits
    search.pinned[hold.pair] = True
    shut_w = v[at.w] < v[at.y]
    shut_w[hold.pair] = hold.on_y
    return search.descend(shut_w, v, theta, _pressed(problem, v, theta))


def _pressed(problem: Discretisation, v: Floats, theta: Floats) -> Mask:
    """The controls that the multipliers θ would take to a bound. The open sides begin free."""
    at, pressed = problem.layout, np.zeros(v.size, dtype=bool)
    wanted = -problem.m * theta / problem.curvature[at.x]
    pressed[at.x] = (wanted <= problem.lower[at.x]) | (wanted >= problem.upper[at.x])
    return pressed | ((v == problem.lower) | (v == problem.upper)) & (np.arange(v.size) < at.n_x)
