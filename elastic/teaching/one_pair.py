"""Problems whose only constraint is one pair, 0 ≤ y ⊥ w ≥ 0, so that v is (y, w)."""

from collections.abc import Callable

import numpy as np

from elastic.arrays import Floats
from elastic.modelling import parse
from elastic.problem import Problem
from elastic.teaching.landscape import Contour, Shape, Terrain, Window, contours

CORNER = np.zeros(2)
FAR = 100.0  # past the edge of any picture
THE_L = Shape((), (), (np.array([[0, FAR], [0, 0], [FAR, 0]]),), np.empty((0, 2)))


def over_one_pair(objective: str, name: str, start: tuple[float, float] | None = None) -> Problem:
    begin = f"start y = {start[0]}, w = {start[1]}\n" if start else ""
    return parse(f"var y, w\nminimize {objective}\n0 <= y complements w >= 0\n{begin}", name)


def level_curves(objective: Callable[[Floats], float], window: Window) -> tuple[Contour, ...]:
    return contours(lambda y, w: np.apply_along_axis(objective, -1, np.stack([y, w], axis=-1)), window)


def terrain(window: Window, curves: tuple[Contour, ...] = ()) -> Terrain:
    return Terrain(("y", "w"), window, curves, THE_L)


def on_the_l(position: float) -> Floats:
    """The L unfolded into a line: the arm along y is positive, and the arm along w negative."""
    return np.array([max(position, 0.0), max(-position, 0.0)])


def position_on_the_l(v: Floats) -> float:
    return float(v[0] - v[1])
