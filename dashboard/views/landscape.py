"""A problem with two variables as a picture: level curves, the feasible set and the iterates."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import cycle
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, HoverTool, PlainText
from bokeh.models.annotations import Arrow, NormalHead
from bokeh.palettes import interp_palette
from numpy.typing import ArrayLike

from dashboard.kit import theme
from dashboard.kit.canvas import Frame, broken_line, canvas
from elastic.arrays import Floats
from elastic.examining.stationary import StationaryPoint
from elastic.teaching.landscape import Contour, Lines, Terrain, Window

BEST_TO_WORST = ("#4b5563", "#dde1e6")
ARROW = 0.2  # of the window
# Of paths that are shown together. They often coincide, so each is thinner than the one under it.
PATH_LOOKS = (
    ("#e69f00", 7.0),
    ("#56b4e9", 6.0),
    ("#cc79a7", 5.0),
    ("#009e73", 4.0),
    ("#7a5bb5", 3.0),
    ("#8c510a", 2.0),
    (theme.PATH, 1.2),
)


class Landscape:
    """`figure` is a Bokeh figure. The `show` methods only change its data."""

    def __init__(self, names: Sequence[str] = ("y", "w"), **options: Any) -> None:
        options = {"name": "landscape", "x_axis_label": names[0], "y_axis_label": names[1], **options}
        plot = self.figure = canvas(**options)
        plot.grid.visible = False
        self.frame = Frame(plot, padding=0)
        self.window: Window = ((0, 1), (0, 1))
        parts = ("rim", "regions", "edges", "curves", "points", "path", "start", "current")
        at = self._sources = {
            part: ColumnDataSource({"x": [], "y": []}, name=f"{plot.name}-{part}") for part in parts
        }
        self._contours = ColumnDataSource(
            {"xs": [], "ys": [], "level": [], "colour": []}, name=f"{plot.name}-contours"
        )
        plot.line(source=at["rim"], color=theme.FREE, line_dash="dashed")  # nothing is known beyond it
        plot.patch(source=at["regions"], fill_color=theme.FEASIBLE, fill_alpha=0.25, line_color=None)
        levels = plot.multi_line(source=self._contours, color="colour", line_width=1.2)
        plot.add_tools(HoverTool(renderers=[levels], tooltips="f = @level{%.4g}", visible=False,
                                 formatters={"@level": "printf"}, line_policy="interp"))  # fmt: skip
        plot.line(source=at["edges"], color=theme.FEASIBLE, line_width=2, line_cap="round")
        plot.line(source=at["curves"], color=theme.FEASIBLE, line_width=5, line_cap="round")
        plot.scatter(source=at["points"], color=theme.FEASIBLE, size=11)
        self._draw_stationary()
        plot.line(source=at["path"], color=theme.PATH, line_width=2)
        plot.scatter(source=at["path"], color=theme.PATH, size=6)
        plot.scatter(source=at["start"], marker="square", size=10, fill_color="white", line_color=theme.PATH,
                     line_width=2)  # fmt: skip
        plot.scatter(source=at["current"], size=16, fill_color=None, line_color=theme.SELECTED, line_width=3)
        self._arrow = ColumnDataSource(
            {"x_start": [], "y_start": [], "x_end": [], "y_end": []}, name=f"{plot.name}-direction"
        )
        head = NormalHead(size=11, fill_color=theme.DESCENT, line_color=theme.DESCENT)
        shaft: dict[str, Any] = {"line_color": theme.DESCENT, "line_width": 3}
        plot.add_layout(Arrow(source=self._arrow, end=head, **shaft))
        self._paths: ColumnDataSource | None = None

    def _draw_stationary(self) -> None:
        plot, name = self.figure, self.figure.name
        self._continua = ColumnDataSource({"xs": [], "ys": [], "colour": []}, name=f"{name}-continua")
        self._marks = ColumnDataSource(
            {"x": [], "y": [], "text": [], "colour": []}, name=f"{name}-stationary"
        )
        plot.patches(source=self._continua, color="colour", fill_alpha=0.3, line_width=4, line_join="round")
        plot.scatter(source=self._marks, marker="diamond", size=18, color="colour", line_color="white")
        # A colour for each label makes Bokeh throw when the labels become fewer.
        labels = plot.text(
            source=self._marks, text_color=theme.INK, text_font={"value": theme.FONT}, text_font_style="bold",
            text_font_size="15px", text_align="right", text_baseline="top", x_offset=-8, y_offset=7,
        )  # fmt: skip
        labels.glyph.update(
            background_fill_color="white", background_fill_alpha=1, border_radius=3, padding=1
        )

    def show(self, terrain: Terrain, view: Window | None = None) -> None:
        """`view` is the part of the terrain to frame. A square one is drawn with equal scales."""
        self.window = view or terrain.window
        self.frame.cover(*self.window)
        self.figure.match_aspect = bool(view and np.isclose(*np.ptp(view, axis=1)))
        for axis, name in zip(self.figure.axis, terrain.names, strict=True):
            axis.axis_label = PlainText(text=name)  # a bare string could be taken for TeX
        self.show_contours(terrain.contours)
        xs, ys = np.array(terrain.window)
        self._draw(rim=(np.column_stack([xs[[0, 1, 1, 0, 0]], ys[[0, 0, 1, 1, 0]]]),) if view else ())
        shape = terrain.feasible
        self._draw(regions=shape.regions, edges=shape.edges, curves=shape.curves, points=(shape.points,))

    def clear(self) -> None:
        self.frame.forget_zoom()
        self.show_contours(())
        self.show_stationary(())
        self.show_paths({})
        self.show_direction((0, 0), None)
        self._draw(**dict.fromkeys(self._sources, ()))

    def show_contours(self, contours: Sequence[Contour]) -> None:
        """From the best level, which is darkest, to the worst."""
        lines = [broken_line(contour.lines) for contour in contours]
        self._contours.data = {
            "xs": [line["x"] for line in lines],
            "ys": [line["y"] for line in lines],
            "level": [contour.level for contour in contours],
            "colour": list(interp_palette(BEST_TO_WORST, len(contours))),
        }

    def show_path(self, points: Floats, current: int = -1) -> None:
        """`points` has a row for the start and for each iterate. The one at `current` is ringed."""
        points = np.reshape(points, (-1, 2))
        self._draw(path=(points,), start=(points[:1],), current=(points[[current]],) if len(points) else ())

    def show_paths(self, paths: Mapping[str, Floats]) -> None:
        """Several paths by their titles, each with a ring at its end. `paths_key_html` is their legend."""
        drawn = [(path, *look) for path, look in zip(paths.values(), cycle(PATH_LOOKS)) if len(path)]
        data: dict[str, Any] = {
            "xs": [path[:, 0] for path, _, _ in drawn],
            "ys": [path[:, 1] for path, _, _ in drawn],
            "x": [path[-1, 0] for path, _, _ in drawn],
            "y": [path[-1, 1] for path, _, _ in drawn],
            "colour": [colour for _, colour, _ in drawn],
            "width": [width for _, _, width in drawn],
            "size": [6 + 4.5 * width for _, _, width in drawn],
        }
        if self._paths:
            self._paths.data = data
        elif drawn:  # few pictures ever show any, and each glyph costs every session
            self._paths = ColumnDataSource(data, name=f"{self.figure.name}-paths")
            look: dict[str, Any] = {"source": self._paths, "line_color": "colour"}
            self.figure.multi_line(line_width="width", line_join="round", line_cap="round", **look)
            self.figure.scatter(size="size", fill_color=None, line_width=2.2, **look)

    def show_point(self, point: Floats) -> None:
        """Ringed, in place of the path."""
        self._draw(path=(), start=(), current=(np.reshape(point, (1, 2)),))

    def show_stationary(self, points: Sequence[StationaryPoint]) -> None:
        colours = [theme.CLASSES.get(point.label, theme.MUTED) for point in points]
        x, y = np.reshape([list(point.variables.values()) for point in points], (-1, 2)).T
        texts = [point.label if point.label in theme.CLASSES else "?" for point in points]
        self._marks.data = {"x": x, "y": y, "text": texts, "colour": colours}
        pieces = [(piece, c) for point, c in zip(points, colours, strict=True) for piece in point.pieces]
        self._continua.data = {
            "xs": [piece[:, 0] for piece, _ in pieces],
            "ys": [piece[:, 1] for piece, _ in pieces],
            "colour": [colour for _, colour in pieces],
        }

    def show_direction(self, point: ArrayLike, directions: ArrayLike | None) -> None:
        """An arrow of a fixed length for one direction or for each of several."""
        ways = np.reshape([] if directions is None else directions, (-1, 2))
        ways = ways[ways.any(axis=1)]
        lengths = np.linalg.norm(ways / np.ptp(self.window, axis=1), axis=1, keepdims=True)
        starts = np.broadcast_to(np.asarray(point, dtype=float), ways.shape)
        ends = np.hstack([starts, starts + ARROW * ways / lengths])
        self._arrow.data = dict(zip(("x_start", "y_start", "x_end", "y_end"), ends.T.tolist(), strict=True))

    @property
    def in_view(self) -> Window:
        """What the browser shows, after any zoom."""
        x, y = ((each.start, each.end) for each in (self.figure.x_range, self.figure.y_range))  # type: ignore[attr-defined]
        return (x, y) if np.all(np.diff([x, y]) > 0) else self.window

    def _draw(self, **parts: Lines) -> None:
        for part, lines in parts.items():
            self._sources[part].data = broken_line(lines)


def paths_key_html(titles: Iterable[str]) -> str:
    """The legend of `Landscape.show_paths`, for the same titles in the same order."""
    keys = "".join(
        f'<span><svg width="14" height="14"><path d="M0 8H14" stroke="{colour}" stroke-width="{width}"/>'
        f"</svg>{escape(title)}</span>"
        for title, (colour, width) in zip(titles, cycle(PATH_LOOKS))
    )
    return f'<div class="legend">{keys}</div>'
