"""A crossing's drive, which forgets f and moves one pair's open side as near to a level as it will go."""

import numpy as np

from elastic.arrays import Floats
from elastic.control.discretisation import Discretisation
from elastic.problem import Hold
from elastic.records import Exact, Multipliers


def drive(problem: Discretisation, hold: Hold, v: Floats) -> Exact | None:
    """Most often the node's own control is enough, or all the controls together are not."""
    return _by_its_own_control(problem, hold, v) or _as_far_as_the_bounds_allow(problem, hold, v)


def _by_its_own_control(problem: Discretisation, hold: Hold, v: Floats) -> Exact | None:
    at, k = problem.layout, hold.pair
    held = np.arange(at.n_pairs) == k
    u, gap = v[at.x].copy(), held * (0.0 if hold.on_y else hold.level)
    push = problem.offset + problem.m * u - problem.A @ gap
    y, w = problem.lower_level.solve(push, (v[at.y] > v[at.w]) | held, held)
    y[k] = hold.level if hold.on_y else 0.0
    v = np.concatenate([u, y, w + gap])
    v[k] -= problem.imbalance(v)[k] / problem.m[k]
    if not problem.lower[k] <= v[k] <= problem.upper[k]:
        return None
    return Exact(v, Multipliers.from_vectors(at, np.zeros(at.rows), _gradient(problem, hold)))


def _as_far_as_the_bounds_allow(problem: Discretisation, hold: Hold, v: Floats) -> Exact | None:
    """A larger control opens every gap and eases every contact. The multipliers confirm that on this mesh."""
    at, A, gradient = problem.layout, problem.A, _gradient(problem, hold)
    upwards = hold.on_y == (hold.drive > 0)
    u = (problem.upper if upwards else problem.lower)[at.x]
    if not np.isfinite(u).all():
        return None
    held = np.arange(at.n_pairs) == hold.pair
    guess = np.where(held, hold.on_y, v[at.y] > v[at.w])
    y, w = problem.lower_level.solve(problem.offset + problem.m * u, guess, held)
    v = np.concatenate([u, y, w])
    if hold.drive * (v[hold.column(at)] - hold.level) <= 0 or v[hold.column(at)] < 0:
        return None
    touching = np.where(held, hold.on_y, y > w)
    theta = problem.lower_level.gap(gradient[at.w] + A @ gradient[at.y], touching) - gradient[at.y]
    if np.any(theta > 0 if upwards else theta < 0):
        return None
    eta = gradient + theta @ problem.rows
    eta[at.w][~touching] = 0.0
    return Exact(v, Multipliers.from_vectors(at, theta * problem.scale, eta))


def _gradient(problem: Discretisation, hold: Hold) -> Floats:
    return hold.drive * (np.arange(problem.layout.size) == hold.column(problem.layout))
