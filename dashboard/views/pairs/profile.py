"""The objective along one pair's unfolded L, in the order of the walk."""

import math
from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import BasicTicker, ColumnDataSource, CustomJSTickFormatter, FixedTicker
from bokeh.models.annotations import BoxAnnotation, Span

from dashboard.kit import theme, typeset
from dashboard.kit.canvas import Frame, canvas
from elastic.arrays import Floats
from elastic.search.crossing.record import Crossing

_LABEL_ROOM = 0.14  # of the profile's height, from the hilltop to its label
_LABEL_REACH = 0.45  # half the label's width on a phone, in lengths of an arm
_SIGNED = """
const text = String(+tick.toPrecision(3))
return (tick > 0 ? "+" : "") + text.replaceAll("-", "−")
"""


class Profile:
    """The corner is at 0. Each arm is one unit long, because y and w have units of their own."""

    def __init__(self, **options: Any) -> None:
        plot = self.figure = canvas(name="profile", y_axis_label="change of f", **options)
        self.frame = Frame(plot, padding=0.2)
        self._way = ColumnDataSource({"x": [], "y": []}, name="profile-way")
        self._here = ColumnDataSource({"x": [], "y": []}, name="profile-here")
        self._words = ColumnDataSource({"x": [], "y": [], "text": []})
        self._ticker = plot.xaxis.ticker = plot.xgrid.ticker = FixedTicker(ticks=[])
        plot.yaxis.formatter = CustomJSTickFormatter(code=_SIGNED)
        plot.yaxis.ticker = plot.ygrid.ticker = BasicTicker(desired_num_ticks=4)
        self._blocked = BoxAnnotation(
            left=0, visible=False, level="underlay", line_color=None, fill_color=theme.FREE, fill_alpha=0.25
        )
        plot.add_layout(self._blocked)
        plot.add_layout(Span(location=0, dimension="width", line_color=theme.REFERENCE, line_dash="dashed"))
        plot.add_layout(Span(location=0, dimension="height", line_color=theme.FREE, level="underlay"))
        plot.line(source=self._way, color=theme.OBJECTIVE, line_width=2)
        plot.scatter(source=self._way, color=theme.OBJECTIVE, size=5)
        words = plot.text(
            source=self._words, text_align="center", text_baseline="middle", text_color=theme.MUTED,
            text_font=value(theme.FONT), text_font_size="12px",
        )  # fmt: skip
        words.glyph.update(background_fill_color="white", padding=2)
        plot.scatter(source=self._here, size=15, fill_color=None, line_color=theme.SELECTED, line_width=3)

    def show(self, crossing: Crossing) -> None:
        sides = np.array([station.position for station in crossing.profile])
        changes = np.array([station.objective - crossing.origin for station in crossing.profile])
        first, second = ("y", "w") if sides.size and sides[0] > 0 else ("w", "y")
        sides = sides * (-1 if first == "y" else 1)
        left, right = -sides.min(initial=0.0), sides.max(initial=0.0)
        places = sides / np.where(sides < 0, left or 1.0, right or 1.0)
        self._way.data = {"x": places, "y": changes}
        ticks: dict[Any, Any] = {-1: f"{first} = {typeset.number(left, 2)}"} if left else {}
        ticks |= {0: "corner"} | ({1: f"{second} = {typeset.number(right, 2)}"} if right else {})
        self._ticker.ticks = list(ticks)
        self.figure.xaxis.major_label_overrides = ticks
        low, high = _heights(changes)
        blocked = crossing.barrier == math.inf
        self._blocked.update(visible=blocked, left=float(places.max(initial=-1.0)))
        words = [(0.5, (low + high) / 2, "out of\nreach")] if blocked else []
        if crossing.barrier and not blocked and changes.size:
            top = int(np.argmax(np.abs(changes) * (places <= 0)))
            words = [
                (
                    *_clear_of(places, changes, top, high - low),
                    f"barrier {typeset.number(crossing.barrier, 2)}",
                )
            ]
            low, high = min(low, words[0][1]), max(high, words[0][1])
        self._words.data = {name: [word[k] for word in words] for k, name in enumerate(("x", "y", "text"))}
        self.frame.forget_zoom()
        self.frame.cover((-1.1, 1.1), (low, high))

    def mark(self, station: int) -> None:
        self._here.data = {axis: self._way.data[axis][station : station + 1] for axis in "xy"}


def _clear_of(places: Floats, changes: Floats, top: int, height: float) -> tuple[float, float]:
    """A place for the hilltop's label, beyond all of the curve that passes within the label's width."""
    middle = float(np.clip(places[top], _LABEL_REACH - 1.3, 1.3 - _LABEL_REACH))
    order, sign = np.argsort(places), math.copysign(1, changes[top])
    ends = np.interp([middle - _LABEL_REACH, middle + _LABEL_REACH], places[order], changes[order])
    passing = np.append(changes[np.abs(places - middle) <= _LABEL_REACH], ends)
    return middle, sign * (float(np.max(sign * passing)) + _LABEL_ROOM * height)


def _heights(changes: Floats) -> tuple[float, float]:
    low, high = float(changes.min(initial=0.0)), float(changes.max(initial=0.0))
    return (low, high) if low < high else (-1.0, 1.0)
