"""What the four traces of a run show, as columns of numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import ceil, isfinite, nan
from typing import Any

import numpy as np

from dashboard.kit import theme
from dashboard.kit.typeset import number
from dashboard.views import entries
from dashboard.views.entries import Entry
from dashboard.views.traces import axes as trace_axes
from elastic.arrays import Floats
from elastic.options import Options
from elastic.records import Attempt, Escape, Level, Step

Timeline = Sequence[Entry]
Row = tuple[Any, ...]

_LEAST_WIDTH = 6  # outer iterations, so that the axis stands still through most of a run
_MOST_LABELS = 9
PINNED_ALPHA = 0.3
_SEGMENT = ["x0", "y0", "x1", "y1", "color", "alpha"]
LAYERS = {
    "guides": _SEGMENT,
    "lines": _SEGMENT,
    "points": ["x", "y", "color", "alpha", "marker", "size", "text"],
}


@dataclass(frozen=True)
class Series:
    """`field` is a stage's attribute. A stage that lacks it is left out."""

    label: str
    field: str
    colour: str
    marker: str | None = "circle"  # None is a dashed line to compare with
    meaning: str = ""  # where the glossary's is not the right one

    def value(self, stage: Entry | None) -> float:
        value = getattr(stage, self.field, None)
        if value is None or (self.field == "t" and value == 0):  # a method of one solve has no t to draw
            return nan
        return float(value)


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    meaning: str
    series: tuple[Series, ...]
    axis: Callable[[Floats], trace_axes.Axis]
    leaves_out: tuple[type, ...] = (Level, Attempt)  # entries that have no such values, and would crowd it


PENALTY = Series("c", "c", theme.PENALTY, "square")
TOLERANCE = Series("ε", "eps", theme.TOLERANCE)
_T_MEANING = "How far the method relaxes the pairs. It shrinks to zero."
RELAXATION_PARAMETER = Series("t", "t", theme.RELAXATION_PARAMETER, "square", _T_MEANING)
CHARTS = (
    Chart(
        "penalty",
        "Penalty and tolerance",
        "The price c of violating the constraints, and the tolerance ε of each subproblem. After each ▲, c "
        "grows. Point at a dot for the ε that was achieved.",
        (PENALTY, TOLERANCE),
        trace_axes.logarithmic,
    ),
    Chart(
        "relaxation",
        "Relaxation",
        "How far each subproblem’s answer is from feasible. The rule compares ζ₁ + ζ₂ with the dashed "
        "threshold. The scale is logarithmic, with a line of its own for an exact zero.",
        (
            Series("ζ₁", "zeta1", theme.ZETA1, "square"),
            Series("ζ₂", "zeta2", theme.ZETA2),
            Series("threshold", "threshold", theme.REFERENCE, None),
        ),
        trace_axes.with_zero,
    ),
    Chart(
        "stationarity",
        "Stationarity",
        "The paper’s two measures of the multipliers’ signs, on a logarithmic scale to either side of zero. "
        "They are only hints: the certificate decides the class.",
        (
            Series("Cstat", "cstat", theme.CLASSES["C"], "square"),
            Series("Mstat", "mstat", theme.CLASSES["M"]),
        ),
        trace_axes.signed,
        leaves_out=(Level,),
    ),
    Chart(
        "objective",
        "Objective",
        "The objective at each entry of the timeline. Until the constraints hold, it can be better than the "
        "answer. A ◆ is a coarser grid’s own objective, and a × an attempt that changed nothing. On the "
        "axis, fin is the finish, e1 the first escape and a1 the first attempt.",
        (Series("f", "objective", theme.OBJECTIVE),),
        trace_axes.linear,
        leaves_out=(),
    ),
)


def charts_for(*options: Options) -> tuple[Chart, ...]:
    """The four charts for runs with these options. A relaxation method has t, and no c or threshold."""
    elastic = [each.method == "elastic" for each in options]
    if all(elastic):
        return CHARTS
    penalty, relaxation, *others = CHARTS
    if any(elastic):
        meaning = f"The other method has t in place of c. {penalty.meaning}"
        series = (PENALTY, RELAXATION_PARAMETER, TOLERANCE)
        return replace(penalty, title="Parameters", meaning=meaning, series=series), relaxation, *others
    parameters = replace(
        penalty,
        title="Parameters",
        meaning="The method’s parameter t, and the tolerance ε of each relaxed problem. Point at a dot for "
        "the ε that was achieved.",
        series=(RELAXATION_PARAMETER, TOLERANCE),
    )
    violation = replace(
        relaxation,
        meaning="How far each relaxed problem’s answer is from feasible. The scale is logarithmic, with a "
        "line of its own for an exact zero.",
        series=relaxation.series[:-1],
    )
    return parameters, violation, *others


class HorizontalAxis:
    """Where each entry lies: coarse levels first, then steps by their n, then what follows the loop."""

    def __init__(self, timeline: Timeline, pinned: Timeline = ()) -> None:
        after = 1 + max((stage.n for stage in (*timeline, *pinned) if isinstance(stage, Step)), default=-1)
        self._places: dict[Entry, int] = {}
        for run in (pinned, timeline):
            levels = [entry for entry in run if isinstance(entry, Level)]
            later = [entry for entry in run if not isinstance(entry, Level | Step)]
            self._places |= {entry: entry.n for entry in run if isinstance(entry, Step)}
            self._places |= {entry: k for k, entry in enumerate(levels, -len(levels))}
            self._places |= {entry: k for k, entry in enumerate(later, after)}
        first = min([0, *self._places.values()])
        ended = bool(timeline) and not isinstance(timeline[-1], Level | Step)
        last = max([1 if ended or first else _LEAST_WIDTH, *self._places.values()])
        self.limits = (first - 0.4, last + 0.4)
        tried = any(isinstance(entry, Attempt) for entry in self._places)
        self.caption = ", ".join(["coarse grid"] * bool(first) + ["outer iteration"] + ["attempt"] * tried)
        named = {at: _short(entry) for entry, at in self._places.items() if not isinstance(entry, Step)}
        numbered = range(after if max(named, default=-1) >= 0 else last + 1)
        ticks = {at: str(at) for at in numbered} | named
        stride = ceil((last - first + 1) / _MOST_LABELS)
        anchor = after if after in named else 0  # the finish keeps its label
        self.ticks = {at: text for at, text in ticks.items() if (at - anchor) % stride == 0}

    def of(self, entry: Entry) -> int:
        return self._places[entry]

    def __contains__(self, entry: object) -> bool:
        return entry in self._places


def _short(entry: Entry) -> str:
    if isinstance(entry, Level):
        side, times, _ = entries.tick(entry).partition("×")
        return f"{side}²" if times else f"L{entry.index + 1}"
    if isinstance(entry, Attempt):
        return "given" if entries.is_given(entry) else f"a{entry.number}"
    return f"e{entry.number}" if isinstance(entry, Escape) else "fin"


@dataclass(frozen=True)
class Drawing:
    layers: dict[str, dict[str, list[Any]]]  # the columns of each of LAYERS
    axis: trace_axes.Axis
    places: HorizontalAxis


def draw(chart: Chart, timeline: Timeline, pinned: Timeline = (), paper: float | None = None) -> Drawing:
    timeline, pinned = (
        [each for each in run if not isinstance(each, chart.leaves_out)] for run in (timeline, pinned)
    )
    places = HorizontalAxis(timeline, pinned)
    runs = [(pinned, PINNED_ALPHA), (timeline, 1.0)]
    values = [series.value(stage) for run, _ in runs for series in chart.series for stage in run]
    axis = chart.axis(
        np.array([value for value in (*values, paper) if value is not None and isfinite(value)])
    )
    lines: list[Row] = []
    guides: list[Row] = []
    points: list[Row] = []
    for run, alpha in runs:
        for series in chart.series:
            stages = [stage for stage in run if isfinite(series.value(stage))]
            xs, ys = [places.of(s) for s in stages], axis.height([series.value(s) for s in stages])
            look = (series.colour, alpha)
            for stage, *ends in zip(stages, xs, ys, xs[1:], ys[1:], strict=False):
                solid = series.marker and not isinstance(stage, Level)  # another grid is another problem
                (lines if solid else guides).append((*ends, *look))
            for stage, x, y in zip(stages, xs, ys, strict=True):
                points.append((x, y, *look, *_mark(series, stage, pinned=alpha < 1)))
    xlim = places.limits
    levels = [paper] if paper is not None else [0.0] if axis.ticks and "0" in axis.ticks.values() else []
    guides += [
        (xlim[0], y, xlim[1], y, theme.REFERENCE, 1.0 if paper is not None else 0.35)
        for y in axis.height(levels)
    ]
    layers = {
        layer: {column: [row[k] for row in rows] for k, column in enumerate(columns)}
        for (layer, columns), rows in zip(LAYERS.items(), (guides, lines, points), strict=True)
    }
    return Drawing(layers, axis, places)


def _mark(series: Series, stage: Entry, pinned: bool) -> tuple[str, int, str]:
    """The marker, its size and its tooltip."""
    text = f"{'pinned, ' * pinned}{entries.label(stage)}: {series.label} = {number(series.value(stage), 7)}"
    if isinstance(stage, Level):
        return "diamond", 13, text
    if isinstance(stage, Attempt) and not stage.kept:
        found = f"it reached {number(stage.reached, 7)}" if isfinite(stage.reached) else "it found no point"
        return "x", 9, f"{text}, unchanged ({found})"
    if isinstance(stage, Step) and series is PENALTY and stage.raised:
        return "triangle", 15, f"{text}, grows to {number(stage.next_c)}"
    if isinstance(stage, Step) and series.field == "eps":
        text += f" (achieved {number(stage.eps_achieved, 2)})"
    return series.marker or "dash", 7 if series.marker == "circle" else 9, text  # a square shows behind a dot
