"""The part of the plane that a picture of a problem should show."""

import numpy as np
from scipy.spatial import KDTree

from elastic.arrays import Floats
from elastic.problem import Problem
from elastic.teaching import landscape, pointing
from elastic.teaching.landscape import Shape, Terrain, Window

SEARCH_CELLS = 32  # across the neighbourhood that is searched for minimisers, which need not be exact
MOST_MINIMISERS = 4  # a wavy objective has them everywhere, so only the best ones count


def framed(problem: Problem, points: Floats) -> tuple[Window, Terrain]:
    """A view of these points, with the pairs' corners and the minimisers near them, and its terrain.

    The terrain is wider than the view, to fill a frame of any usual shape.
    """
    nearby = landscape.neighbourhood(points)
    feasible = _samples(landscape.survey(problem, nearby, SEARCH_CELLS).feasible)
    landmarks = [pointing.corners(problem, nearby), _minimisers(problem, feasible, nearby, points)]
    view = landscape.window_around(np.vstack([points, *landmarks]), feasible)
    return view, landscape.survey(problem, landscape.widened(view), cells=80)


def _samples(shape: Shape) -> Floats:
    """Points all over the set. A region may be a long strip, so its outline is subdivided."""
    shares = np.linspace(0, 1, 2 * SEARCH_CELLS)[:, None]
    outlines = [region[0] + shares * (region[1] - region[0]) for region in shape.regions]
    return np.unique(np.vstack([shape.points, *shape.curves, *shape.regions, *outlines]), axis=0)


def _minimisers(problem: Problem, samples: Floats, window: Window, known: Floats) -> Floats:
    """The samples that are lower than all around them, except at the rim and beside a known point."""
    cell = np.ptp(window, axis=1) / SEARCH_CELLS
    _, spread = np.unique(np.round(4 * samples / cell), axis=0, return_index=True)
    samples, names = samples[spread], list(problem.variable_index)
    values = np.array([problem.objective(problem.lift(dict(zip(names, at, strict=True)))) for at in samples])
    inner = landscape.widened(window, 1 - 4 / SEARCH_CELLS)
    around = KDTree(samples / cell).query_ball_point(samples / cell, r=1.5) if len(samples) else []
    lowest = [
        k
        for k, others in enumerate(around)
        if values[k] == values[others].min()
        and np.sum(values[others] == values[k]) <= 2  # two may straddle it, but more are a plateau
        and landscape.within(inner, samples[k])
        and not np.any(np.abs((known - samples[k]) / cell).max(axis=1) < 1)
    ]
    return samples[sorted(lowest, key=values.__getitem__)[:MOST_MINIMISERS]]
