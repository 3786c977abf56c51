"""The plane of the multipliers (η̂_y, η̂_w), with each region named by the strongest class that it allows."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle
from matplotlib.ticker import MaxNLocator

from dashboard.figures.style import ETA, PaperFigure, legend_below, literal, marker, ring
from dashboard.kit import theme
from dashboard.views.pairs.marks import MARKS, marks_of
from dashboard.views.traces import axes as scales
from elastic.arrays import Floats
from elastic.errors import InputError, shorten
from elastic.examining.working import MultiplierSet, Working, multiplier_set
from elastic.result import Result
from elastic.search.crossing.record import begun_at
from elastic.stationarity.indicators import near_m

_FEW_PAIRS = 8  # so few are drawn on linear axes, where a reader can check them by hand
_DECADES = 8  # on one side of zero
_NAMES = [
    ("S", 0.9, 0.9),
    ("C", -0.9, -0.9),
    ("W", -0.9, 0.9),
    ("W", 0.9, -0.9),
    ("M", -0.92, 0.11),
    ("M", 0.11, -0.92),
]


def of_result(result: Result, position: int, pair: int | None, width: float) -> PaperFigure:
    problem, stage = result.problem, result.timeline[position]
    if not problem.layout.n_pairs:
        raise InputError(f"{problem.name} has no complementarity pair, so it has no multipliers to draw.")
    certificate = result.certificate if position == len(result.timeline) - 1 else None
    few = problem.layout.n_pairs <= _FEW_PAIRS
    if certificate and pair is None and few and len(certificate.biactive) == 1:
        pair = certificate.biactive[0]
    found = None
    if certificate and certificate.multipliers and pair is not None:
        found = multiplier_set(problem, result, pair)
        if len(found.vertices) and (problem.layout.n_pairs == 1 or not (few or found.shape == "point")):
            return _of_set(found, width)

    # Where multipliers are not unique, only the certificate's show the class.
    near, eta = near_m(stage), (certificate and certificate.multipliers) or stage.multipliers
    points = np.nan_to_num(np.column_stack([eta.eta_y, eta.eta_w]), posinf=0.0, neginf=0.0)
    points[np.abs(points) <= near.noise] = 0.0
    figure = PaperFigure(width, width + 0.15)
    axes = figure.add_subplot()
    if few:
        reach = _linear(axes, np.vstack([points, found.landmarks]) if found else points)
        if found and len(found.vertices):
            _set(axes, found, reach)
    else:
        points = _logarithmic(axes, points)
    kinds = marks_of(near.kinds, begun_at(result.crossings, result.timeline, position))
    for kind, look in MARKS.items():
        if (kinds == kind).any():
            axes.plot(*points[kinds == kind].T, label=look.label, zorder=5, **marker(look, 5 if few else 3))
    if pair is not None:
        ring(axes, *points[pair], label=shorten(problem.pair_names[pair], 24))
    _regions(axes, *ETA.values())
    legend_below(figure, 3 if width > 4 else 2)
    return figure


def of_working(working: Working, pair: Any, width: float) -> PaperFigure:
    sets = [found for found in working.sets if pair in (None, found.pair, found.name)]
    if not sets:
        which = "any pair" if pair is None else f"the pair {shorten(repr(pair))}"
        raise InputError(f"This working holds no set of multipliers for {which}.")
    if not len(sets[0].vertices):
        raise InputError(sets[0].sentence)
    return _of_set(sets[0], width)


def _of_set(found: MultiplierSet, width: float) -> PaperFigure:
    figure = PaperFigure(width, width + 0.1)
    axes = figure.add_subplot()
    _set(axes, found, _linear(axes, found.landmarks))
    if found.chosen:
        look = replace(MARKS["contact"], colour=theme.SELECTED, size=1.01)
        axes.plot(*found.chosen, label="the certificate’s multipliers", zorder=6, **marker(look, 7))
    names = (literal(shorten(side, 28)) for side in found.sides)
    _regions(axes, *(f"{symbol}  (of {name})" for symbol, name in zip(ETA.values(), names, strict=True)))
    legend_below(figure, 2)
    return figure


def _linear(axes: Axes, points: Floats) -> Floats:
    """Both axes share one scale, unless that would flatten the points against one of them."""
    peaks = np.abs(points).max(axis=0, initial=0.0)
    reach = 1.35 * (peaks if 0 < 20 * peaks.min() < peaks.max() else np.full(2, peaks.max() or 1.0))
    axes.set(xlim=(-reach[0], reach[0]), ylim=(-reach[1], reach[1]))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(scilimits=(-3, 4))
    return reach


def _logarithmic(axes: Axes, points: Floats) -> Floats:
    """Set the axes, and give the points' places on them."""
    sizes = np.abs(points).ravel()
    scale = scales.signed(sizes[sizes > sizes.max() * 10.0**-_DECADES])
    assert scale.ticks
    limits, places, labels = 1.15 * np.array(scale.limits), list(scale.ticks), list(scale.ticks.values())
    axes.set_xticks(places, labels)
    axes.set_yticks(places, labels)
    axes.set(xlim=limits, ylim=limits)
    return scale.height(points)


def _set(axes: Axes, found: MultiplierSet, reach: Floats) -> None:
    corners = found.outline(2 * reach)  # so that an unbounded set leaves the picture
    if len(corners) > 2:
        axes.add_patch(
            Polygon(
                corners,
                facecolor=(0, 0, 0, 0.25),
                edgecolor=theme.INK,
                linewidth=1.5,
                zorder=3,
                label="all multipliers",
            )
        )
    elif len(corners) == 2:
        axes.plot(*corners.T, color=theme.INK, linewidth=1.8, zorder=3, label="all multipliers")
    axes.plot(*found.vertices.T, "o", color=theme.INK, markersize=3.5, zorder=4)


def _regions(axes: Axes, across: str, up: str) -> None:
    """Drawn in shares of the axes, whose centre is the origin. C is hatched, to differ from S in grey."""
    shares: dict[str, Any] = {"transform": axes.transAxes, "zorder": 0}
    axes.add_patch(Rectangle((0.5, 0.5), 0.5, 0.5, color=(theme.CLASSES["S"], 0.14), linewidth=0, **shares))
    colour = theme.CLASSES["C"]
    axes.add_patch(
        Rectangle(
            (0, 0),
            0.5,
            0.5,
            facecolor=(colour, 0.06),
            edgecolor=(colour, 0.25),
            hatch="///",
            linewidth=0,
            **shares,
        )
    )
    axes.plot(
        [0, 0.5, 0.5],
        [0.5, 0.5, 0],
        color=(theme.CLASSES["M"], 0.4),
        linewidth=7,
        solid_capstyle="butt",
        solid_joinstyle="miter",
        **shares,
    )
    for line in (axes.axhline, axes.axvline):
        line(0, color=theme.MUTED, linewidth=0.6, zorder=1)
    for name, x, y in _NAMES:
        look = {
            "color": theme.CLASSES[name],
            "fontsize": 11,
            "fontweight": "bold",
            "ha": "center",
            "va": "center",
        }
        axes.text((1 + x) / 2, (1 + y) / 2, name, **{**shares, **look, "zorder": 2})
    axes.set(xlabel=across, ylabel=up, box_aspect=1)
