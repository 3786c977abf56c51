"""The mesh from above. The pairs of any other problem are laid out in rows."""

import math
from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, FixedTicker, LinearColorMapper
from bokeh.models.annotations import ColorBar
from bokeh.palettes import PRGn11, Viridis256, interp_palette
from bokeh.transform import transform

from dashboard.kinds import kind_of
from dashboard.kit import theme, typeset
from dashboard.kit.canvas import Frame, canvas
from dashboard.views.pairs.marks import Marks
from dashboard.views.planes import SignedLog
from elastic.arrays import Floats, Ints, largest
from elastic.errors import shorten
from elastic.problem import Problem
from elastic.records import Point, Snapshot
from elastic.surface import Surface, boundary_edges

COLOURINGS = {"kind": "kind", "y": "y", "w": "w", "η̂ of y": "eta_y", "η̂ of w": "eta_w"}
DECADES = 4  # that the colour bar tells apart, below the largest value
NAMED_PAIRS = 8  # up to this many are listed by name
MOST_MESHED = 2500  # pairs; the marks of a finer mesh hide its edges, so only its boundary is drawn
SIGNED = interp_palette(PRGn11[::-1], 255)  # as in the multiplier plane: purple is negative
_UNSIGNED = Viridis256[::-1]


def region_edges(surface: Surface) -> Ints:
    """The outline of Ω₀, if there is one."""
    if surface.region is None:
        return surface.boundary[:0]
    return boundary_edges(surface.triangles[surface.region[surface.triangles].all(axis=1)])


def _line(surface: Surface, edges: Ints) -> dict[str, Any]:
    """One line with a gap after each edge, which Bokeh paints in one stroke."""
    gaps = np.full((len(edges), 1), np.nan)
    ends = {"x": surface.s[edges], "y": surface.t[edges]}
    return {axis: np.hstack([at, gaps]).ravel().astype(np.float32) for axis, at in ends.items()}


class Mesh:
    def __init__(self, marks: Marks, **options: Any) -> None:
        plot = self.figure = canvas(name="mesh", x_axis_label="s", y_axis_label="t", **options)
        plot.grid.visible = False
        self.frame = Frame(plot, padding=0.04)
        self._marks = marks
        self._lines = ColumnDataSource({"x": [], "y": []}, name="mesh-lines")
        self._rim = ColumnDataSource({"x": [], "y": []}, name="mesh-boundary")
        self._target = ColumnDataSource({"x": [], "y": []}, name="mesh-target")
        self._labels = ColumnDataSource({"x": [], "y": [], "text": []}, name="mesh-labels")
        plot.line(source=self._lines, color=theme.GRID)
        plot.line(source=self._rim, color=theme.FREE)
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
        self._problem, kind = problem, kind_of(problem)
        self.frame.forget_zoom()
        self.figure.axis.visible = kind.has_surface
        self.figure.outline_line_alpha = float(kind.has_surface)
        self.figure.match_aspect = kind.has_surface and not kind.has_frame
        count = problem.layout.n_pairs
        listed = count <= NAMED_PAIRS and not kind.has_surface
        across = 1 if listed else math.ceil(math.sqrt(count))
        self._marks.resize(self._nodes, min(1 + 120 / across, 11))
        row, column = np.divmod(np.arange(count, dtype=float), across)
        self._rows = {"s": column, "t": -row}
        names = [shorten(name, 34) for name in problem.pair_names] if listed else []
        self._labels.data = {"x": column[: len(names)], "y": -row[: len(names)], "text": names}
        for source in (self._lines, self._rim, self._target):
            source.data = {"x": [], "y": []}
        self._outlined = False
        if not kind.has_surface:
            self.frame.cover((-1, 9 if listed else across), (-row.max(initial=0) - 1, 1))

    def show(self, stage: Point | None) -> dict[str, Floats]:
        """Draw the mesh as this stage moves it, or as it starts, and tell where the pairs lie."""
        kind = kind_of(self._problem)
        if not kind.has_surface:
            return self._rows
        surface = kind.problem.surface(stage)
        if kind.has_frame or not self._outlined:
            self._outline(surface)
            ground = kind.ground(surface)  # which stands still while the frame moves
            self.frame.cover(*((float(at.min()), float(at.max())) for at in (ground.s, ground.t)))
        return {"s": surface.s[surface.pair_nodes], "t": surface.t[surface.pair_nodes]}

    def _outline(self, surface: Surface) -> None:
        self._outlined = True
        triangles = surface.triangles if surface.pair_nodes.size <= MOST_MESHED else surface.triangles[:0]
        edges = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        self._lines.data = _line(surface, edges[edges[:, 0] < edges[:, 1]])  # an inner edge runs both ways
        self._rim.data = _line(surface, surface.boundary)
        self._target.data = _line(surface, region_edges(surface))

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
