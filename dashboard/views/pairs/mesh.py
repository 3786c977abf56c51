"""The mesh from above. The pairs of any other problem are laid out in rows."""

import math
from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, FixedTicker, LinearColorMapper
from bokeh.models.annotations import ColorBar
from bokeh.palettes import PRGn11, Viridis256, interp_palette
from bokeh.transform import transform

from dashboard.kit import theme, typeset
from dashboard.kit.canvas import Frame, broken_line, canvas
from dashboard.views.pairs.marks import Marks
from dashboard.views.planes import SignedLog
from elastic.arrays import Floats, largest
from elastic.errors import shorten
from elastic.membrane import Membrane
from elastic.problem import Problem
from elastic.records import Point, Snapshot

COLOURINGS = {"kind": "kind", "y": "y", "w": "w", "η̂ of y": "eta_y", "η̂ of w": "eta_w"}
DECADES = 4  # that the colour bar tells apart, below the largest value
NAMED_PAIRS = 8  # up to this many are listed by name
SIGNED = interp_palette(PRGn11[::-1], 255)  # as in the multiplier plane: purple is negative
_UNSIGNED = Viridis256[::-1]


class Mesh:
    def __init__(self, marks: Marks, **options: Any) -> None:
        plot = self.figure = canvas(name="mesh", x_axis_label="s", y_axis_label="t", **options)
        plot.grid.visible = False
        self.frame = Frame(plot, padding=0.04)
        self._marks = marks
        self._lines = ColumnDataSource({"x": [], "y": []}, name="mesh-lines")
        self._target = ColumnDataSource({"x": [], "y": []}, name="mesh-target")
        self._labels = ColumnDataSource({"x": [], "y": [], "text": []}, name="mesh-labels")
        plot.line(source=self._lines, color=theme.GRID)
        self._nodes = marks.draw(plot, "s", "t")
        plot.line(source=self._target, color=theme.TARGET, line_width=2)
        plot.text(
            source=self._labels, x_offset=14, text_baseline="middle", text_font=value(theme.FONT),
            text_font_size="13px", text_color=theme.INK,
        )  # fmt: skip
        self._shades = LinearColorMapper(palette=_UNSIGNED, low=0, high=1)
        self._ticker = FixedTicker()
        self._bar = ColorBar(
            color_mapper=self._shades, ticker=self._ticker, width=9, padding=4, label_standoff=4,
            visible=False, name="mesh-colours", major_label_text_font=theme.FONT,
        )  # fmt: skip
        plot.add_layout(self._bar, "right")

    def turn_to(self, problem: Problem) -> None:
        self._problem = problem
        self.frame.forget_zoom()
        self.figure.axis.visible = isinstance(problem, Membrane)
        self.figure.outline_line_alpha = float(isinstance(problem, Membrane))
        count = problem.layout.n_pairs
        listed = count <= NAMED_PAIRS
        across = 1 if listed else math.ceil(math.sqrt(count))
        self._marks.resize(self._nodes, min(1 + 120 / across, 11))
        row, column = np.divmod(np.arange(count, dtype=float), across)
        self._rows = {"s": column, "t": -row}
        names = [shorten(name, 34) for name in problem.pair_names] if listed else []
        self._labels.data = {"x": column[: len(names)], "y": -row[: len(names)], "text": names}
        for source in (self._lines, self._target):
            source.data = {"x": [], "y": []}
        if not isinstance(problem, Membrane):
            self.frame.cover((-1, 9 if listed else across), (-row.max(initial=0) - 1, 1))

    def show(self, stage: Point | None) -> dict[str, Floats]:
        """Draw the mesh as this stage moves it, or as it starts, and tell where the pairs lie."""
        problem = self._problem
        if not isinstance(problem, Membrane):
            return self._rows
        surface, n = problem.surface(stage or Point(**problem.layout.split(problem.start))), problem.n
        nodes = np.column_stack([surface.s, surface.t]).reshape(n + 1, n + 1, 2)
        diagonals = [np.fliplr(nodes).diagonal(k).T for k in range(1 - n, n)] if n <= 32 else []
        self._lines.data = broken_line([*nodes[:, [0, -1]], *nodes.swapaxes(0, 1), *diagonals], np.float32)
        (left, bottom), (right, top) = problem.nodes[problem.target][[0, -1]]
        middles = (nodes[:-1, :-1] + nodes[1:, :-1] + nodes[:-1, 1:] + nodes[1:, 1:]) / 4
        rows = middles[bottom - 1 : top + 1]
        self._target.data = broken_line(
            [np.vstack([rows[:, left - 1], rows[::-1, right], rows[:1, left - 1]])]
        )
        self.frame.cover((0, max(1.0, math.ceil(10 * surface.s.max() - 1e-6) / 10)), (0, 1))
        return {"s": surface.s[problem.interior], "t": surface.t[problem.interior]}

    def colour(self, stage: Snapshot, by: str) -> Floats:
        """Set the colour bar for one of `COLOURINGS`, and give each pair's place on it."""
        plain = by == "kind"
        self._bar.visible = not plain
        fill = self._marks.colour if plain else transform("shade", self._shades)
        outline = (self._marks.outline, 1.4) if plain else (theme.MUTED, 0.5)
        self._nodes.glyph.update(fill_color=fill, line_color=outline[0], line_width=outline[1])
        if plain:
            return np.zeros(stage.y.size)
        values, signed = np.nan_to_num(getattr(stage, by)), by.startswith("eta")
        top = math.ceil(math.log10(np.clip(largest(values), 1e-200, 1e200))) if values.any() else 0
        scale = SignedLog(top - DECADES, gap=1)
        high = float(scale(10.0**top))
        self._shades.update(palette=SIGNED if signed else _UNSIGNED, low=-high * signed, high=high)
        ticks = {0.0: "0"} | {
            float(scale(sign * 10.0**power)): typeset.number(sign * 10.0**power, 1)
            for power in range(top - DECADES, top + 1, 1 + signed)
            for sign in ((1, -1) if signed else (1,))
        }
        self._ticker.ticks = sorted(ticks)
        self._bar.major_label_overrides = {round(place): text for place, text in ticks.items()}
        return scale(values)
