"""The four traces of a run, from the page's own drawings of them."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from dashboard.figures.style import MARKERS, WIDE, PaperFigure
from dashboard.kit import theme
from dashboard.views.traces import charts
from elastic.result import Result

_POINTS_A_PIXEL = 0.5


def draw(result: Result, width: float) -> PaperFigure:
    across = 1 if width < WIDE else 2
    figure = PaperFigure(width, 1.4 * 4 if across == 1 else 0.58 * width)
    entries = (*result.levels, *result.timeline)
    panels = figure.subplots(4 // across, across).flat
    for axes, chart in zip(panels, charts.charts_for(result.options), strict=True):
        _panel(axes, chart, charts.draw(chart, entries))
    return figure


def _panel(axes: Axes, chart: charts.Chart, drawing: charts.Drawing) -> None:
    for layer, dashes in [("guides", (0, (3, 2))), ("lines", "solid")]:
        for x0, y0, x1, y1, colour, alpha in zip(*drawing.layers[layer].values(), strict=True):
            look: dict[str, Any] = {"colors": colour, "alpha": alpha, "linestyles": dashes}
            axes.add_collection(LineCollection([[(x0, y0), (x1, y1)]], linewidths=0.9, **look))
    points = drawing.layers["points"]
    for x, y, colour, shape, size in zip(
        *(points[key] for key in ("x", "y", "color", "marker", "size")), strict=True
    ):
        if shape in MARKERS:
            axes.plot(x, y, **_mark(shape, colour, size))

    keys = [
        Line2D([], [], label=series.label, **_mark(series.marker, series.colour, 8))
        if series.marker
        else Line2D([], [], label=series.label, color=series.colour, dashes=(3, 2), linewidth=0.9)
        for series in chart.series
    ]
    if "triangle" in points["marker"]:
        keys.append(Line2D([], [], label="c grows", **_mark("triangle", theme.PENALTY, 11)))
    if len(keys) > 1:
        tight: dict[str, Any] = {
            "handlelength": 1.2,
            "borderpad": 0.2,
            "columnspacing": 0.6,
            "handletextpad": 0.2,
        }
        axes.legend(handles=keys, loc="lower right", bbox_to_anchor=(1, 0.98), ncols=len(keys), **tight)
    axes.set_title(chart.title.partition(" ")[0], loc="left", fontweight="bold", pad=4)

    places, axis = drawing.places, drawing.axis
    axes.set_xticks(list(places.ticks), list(places.ticks.values()))
    if axis.ticks is None:
        axes.yaxis.set_major_locator(MaxNLocator(3))
    else:
        axes.set_yticks(list(axis.ticks), list(axis.ticks.values()))
    axes.set(xlim=places.limits, ylim=axis.limits, axisbelow=True)
    if axes.get_subplotspec().is_last_row():  # type: ignore[union-attr]
        axes.set_xlabel(places.caption)
    axes.grid(axis="y")
    axes.spines[["top", "right"]].set_visible(False)


def _mark(shape: str, colour: str, pixels: float) -> dict[str, Any]:
    """Squares are hollow, so that two series differ in grey, and a dot shows inside one."""
    return {
        "marker": MARKERS[shape],
        "markersize": pixels * _POINTS_A_PIXEL * (0.7 if shape == "diamond" else 1),
        "color": colour,
        "markerfacecolor": "white" if shape == "square" else colour,
        "markeredgewidth": 0.9 if shape in ("square", "x") else 0.0,
        "linestyle": "none",
    }
