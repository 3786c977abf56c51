"""From a solution on one grid to a start on a finer one."""

import math

import numpy as np

from elastic.arrays import Floats, Mask
from elastic.membrane.families import FAMILIES
from elastic.membrane.model import MIN_GRID, Membrane


def coarser(problem: Membrane) -> Membrane | None:
    """The same problem on about half the grid, if there is one."""
    if problem.n == MIN_GRID:
        return None
    n = max(4 * math.ceil(problem.n / 8), MIN_GRID)
    standard = problem.weight == FAMILIES[problem.family].weight(problem.obstacle, problem.n)
    physics = {"compliance": problem.compliance, "load": problem.load}
    return Membrane(
        problem.family, problem.obstacle, n, weight=None if standard else problem.weight, **physics
    )


def refine(coarse: Membrane, v: Floats, fine: Membrane) -> tuple[Floats, Mask]:
    """The state of the interpolated design, and a guess of where the solution touches.

    Interpolation opens many small gaps that the objective charges for. They are guessed shut again.
    """
    state = fine.state(fine.frame.interpolate(coarse.frame, v[coarse.layout.x]), _guess(coarse, v, fine))
    at, cost = fine.layout, fine.gradient(state)
    touched = v[coarse.layout.w] == 0
    free = v[coarse.layout.y] == 0
    touching = state[at.w] < state[at.y]
    touching |= (cost[at.w] > 0) & _beside(coarse, touched, fine)
    touching &= ~((cost[at.y] > 0) & _beside(coarse, free, fine))
    return state, touching


def _guess(coarse: Membrane, v: Floats, fine: Membrane) -> Floats:
    guess = np.zeros(fine.layout.size)
    guess[fine.layout.y] = ~_beside(coarse, v[coarse.layout.y] == 0, fine)
    return guess


def _beside(coarse: Membrane, marked: Mask, fine: Membrane) -> Mask:
    """The fine nodes whose coarse cell, edge or node has a marked corner."""
    square = np.zeros((coarse.n + 1, coarse.n + 1), dtype=bool)
    square[tuple(coarse.nodes.T)] = marked
    below, above = fine.nodes * coarse.n // fine.n, -(-fine.nodes * coarse.n // fine.n)
    corners = [square[i[:, 0], j[:, 1]] for i in (below, above) for j in (below, above)]
    return np.logical_or.reduce(corners)
