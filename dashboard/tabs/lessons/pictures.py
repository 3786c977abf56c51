"""What several lessons draw: the L, level curves, iterates, and the plane of the multipliers."""

from collections.abc import Mapping, Sequence

import numpy as np
from bokeh.palettes import interp_palette
from numpy.typing import ArrayLike

from dashboard.kit import theme
from dashboard.tabs.lessons.drawing import Axis, Drawing
from dashboard.views.landscape import BEST_TO_WORST
from elastic.arrays import Floats
from elastic.formatting import power
from elastic.teaching.landscape import Contour, Shape, Window
from elastic.teaching.one_pair import THE_L

DASHED, DOTTED = "7 6", "1 6"


def plane(
    name: str,
    view: Window,
    contours: Sequence[Contour] = (),
    relaxed: Shape | None = None,
    *,
    feasible: Shape = THE_L,
    variables: Sequence[str] = ("y", "w"),
    height: float | None = None,
) -> Drawing:
    """Level curves from the best to the worst, a relaxed feasible set, and the true one."""
    drawing = Drawing(name, Axis(variables[0], view[0]), Axis(variables[1], view[1]), height)
    for contour, colour in zip(contours, interp_palette(BEST_TO_WORST, len(contours)), strict=True):
        drawing.lines(contour.lines, colour, 1, faint=True, opacity=0.7)
    if relaxed:
        drawing.area(relaxed.regions, theme.FEASIBLE, 0.14, "relaxed")
        drawing.lines(relaxed.edges + relaxed.curves, theme.FEASIBLE, 1.6, "relaxed-edge", opacity=0.75)
    drawing.lines(feasible.curves, theme.FEASIBLE, 5, "feasible")
    return drawing


def iterates(drawing: Drawing, points: Floats) -> None:
    """From the start, which is a square, to a ring."""
    drawing.lines([points], theme.PATH, 1.8, "path")
    drawing.dots(points[1:], theme.PATH, 3)
    drawing.dots(points[0], theme.PATH, 6, shape="square", inside="white")
    ring(drawing, points[-1])


def ring(drawing: Drawing, point: ArrayLike) -> None:
    drawing.dots(point, theme.SELECTED, 9, "ring", inside="none")


def star(drawing: Drawing, point: ArrayLike) -> None:
    drawing.dots(point, theme.ACCENT, 14, "star", shape="star")


def way_down(drawing: Drawing, direction: ArrayLike, length: float) -> None:
    """From the corner."""
    end = length * np.asarray(direction) / np.linalg.norm(direction)
    drawing.arrow((0, 0), end, theme.DESCENT, "way-down")


def multiplier_plane(name: str, extent: float, height: float | None = None) -> Drawing:
    """Each region is named by the strongest class that it allows."""
    e = extent
    drawing = Drawing(name, Axis("η̂_y", (-e, e)), Axis("η̂_w", (-e, e)), height)
    for region, edge in [("S", e), ("C", -e)]:
        drawing.area([[(0, 0), (edge, 0), (edge, edge), (0, edge)]], theme.CLASSES[region], 0.14)
    drawing.lines([[(-e, 0), (0, 0), (0, -e)]], theme.CLASSES["M"], 11, opacity=0.35)
    drawing.lines([[(-e, 0), (e, 0)], [(0, -e), (0, e)]], theme.MUTED, 1)
    names = [("S", 0.6, 0.7), ("C", -0.7, -0.8), ("W", -0.7, 0.7), ("W", 0.6, -0.8), ("M", -0.95, 0)]
    for region, x, y in [*names, ("M", 0, -1)]:
        drawing.label((e * x, e * y), region, theme.CLASSES[region])
    return drawing


def decades(powers: Sequence[int], label: str, span: tuple[float, float]) -> Axis:
    """A logarithmic axis, on which a value is drawn at its log₁₀."""
    return Axis(label, span, {k: power(k) if k else "1" for k in powers})


def outer_iterations(last: int) -> Axis:
    return Axis("outer iteration n", (-0.4, last + 0.6), {n: str(n) for n in range(last + 1)})


def penalties(name: str, runs: Mapping[str, Sequence[float]], last: int, height: float) -> Drawing:
    """The penalty c of each run, as a staircase over the outer iterations. The first run's is dashed."""
    top = max([4, *(int(np.log10(max(cs))) for cs in runs.values())])
    heights = decades(range(0, top + 1, 2), "penalty c", (-1, top + 1.6))
    drawing = Drawing(name, outer_iterations(last), heights, height)
    for (title, cs), dash in zip(runs.items(), (DASHED, "none"), strict=False):
        points = np.column_stack([np.arange(len(cs)), np.log10(cs)])
        stairs = np.column_stack([points[:, 0].repeat(2)[1:], points[:, 1].repeat(2)[:-1]])
        drawing.lines([stairs], theme.PENALTY, 3, "stairs", dash=dash)
        drawing.dots(points, theme.PENALTY, 5)
        drawing.label(points[-1], title, theme.PENALTY)
    return drawing
