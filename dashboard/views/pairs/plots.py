"""The mesh and the planes, linked. They know nothing of a Session, so the report draws them too."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.models.annotations import Arrow

from dashboard.kit import theme
from dashboard.views.pairs.marks import Marks, marks_of
from dashboard.views.pairs.mesh import Mesh
from dashboard.views.pairs.pull import PullPlane
from dashboard.views.planes import Linear, MultiplierPlane, PairPlane, SignedLog
from elastic.arrays import Floats
from elastic.problem import Problem
from elastic.records import Point, Stage
from elastic.search.crossing.record import Crossing
from elastic.stationarity.indicators import NearM
from elastic.tolerances import ROUNDING

MOST_DECADES = 12  # on one side of zero. What is smaller lies beside the zero


def fitted(values: Floats, noise: float = ROUNDING) -> tuple[SignedLog, float]:
    """A scale whose decades are those of the magnitudes above `noise`, and the top of the highest decade."""
    sizes = np.abs(values[np.isfinite(values)])
    sizes = np.minimum(sizes[sizes > noise], 1e100)
    least, most = (math.log10(sizes.min()), math.log10(sizes.max())) if sizes.size else (0.0, 0.0)
    top = math.ceil(most)
    floor = min(max(round(least), top - MOST_DECADES), top - 1)
    return SignedLog(floor, gap=1), 10.0**top


class LinkedPlots:
    def __init__(self, **options: Any) -> None:
        self.marks = Marks()
        self.mesh = Mesh(self.marks, **options)
        # A fixed border keeps a longer tick label from moving the plot during a zoom.
        self.sides = PairPlane(Linear(), min_border_left=62, **options)  # y and w each have a scale, below
        self._y_scale = self._w_scale = SignedLog()
        self.multipliers = MultiplierPlane(min_border_left=68, **options)
        self.pulls = PullPlane(min_border_left=68, **options)
        self.marks.draw(self.pulls.figure, "open", "pull")
        self._path = ColumnDataSource(self._path_columns(None, ()), name="picked-path")
        for plane, x, y in [(self.sides, "y", "w"), (self.multipliers, "eta_y", "eta_w")]:
            self.marks.draw(plane.figure, x, y)
            look: dict[str, Any] = {"source": self._path, "line_color": theme.SELECTED, "level": "overlay"}
            # Unlike a line on the overlay, a headless arrow is clipped to the frame.
            shaft: dict[str, Any] = {
                "line_width": 1.5,
                "x_start": f"{x}_before",
                "y_start": f"{y}_before",
                "x_end": x,
                "y_end": y,
            }
            plane.figure.add_layout(Arrow(end=None, **shaft, **look))
            plane.figure.scatter(x, y, size=5, fill_color="white", **look)

    def turn_to(self, problem: Problem) -> None:
        self.marks.names.data = {"name": list(problem.pair_names)}
        self.mesh.turn_to(problem)
        for plane in (self.sides, self.multipliers, self.pulls):
            plane.frame.forget_zoom()

    def show(
        self,
        near: NearM | None,
        colouring: str = "kind",
        crossings: Mapping[int, Crossing] | None = None,
        moved: Point | None = None,
    ) -> None:
        """One stage, on axes that fit it. A `moved` point takes its place where no multiplier is needed."""
        if near is None:
            self.marks.clear()
            self.mesh.show(None)
            self.sides.show_box(0, 0)
            return
        stage = near.snapshot
        self._fit(near)
        point = moved or stage
        places = self.mesh.show(point) | self._scaled(point.y, point.w, stage.eta_y, stage.eta_w)
        places |= {"open": self.pulls.across(near.closeness), "pull": self.pulls.up(near.pull)}
        marks = marks_of(near.kinds, crossings or {})
        if moved:
            kinds = near.kinds_at(moved)
            marks = np.where(kinds == near.kinds, marks, kinds)
        self.marks.show(near, places, self.mesh.colour(stage, colouring), marks)
        self.sides.show_box(float(self._y_scale(near.box[0])), float(self._w_scale(near.box[1])))
        self.multipliers.show_ratio(near.rho)
        self.pulls.show_tau(near.tau)

    def trace(self, pair: int | None, timeline: Sequence[Stage]) -> None:
        """The path of one pair through both planes."""
        self._path.data = self._path_columns(pair, timeline)

    def _fit(self, near: NearM) -> None:
        stage = near.snapshot
        sides, (y_scale, y_top), (w_scale, w_top) = self.sides, fitted(stage.y), fitted(stage.w)
        if (y_scale, w_scale) != (self._y_scale, self._w_scale):
            self._y_scale, self._w_scale = y_scale, w_scale
            y_scale.label(sides.figure, "x")
            w_scale.label(sides.figure, "y")
        sides.fit(float(y_scale(y_top)), float(w_scale(w_top)))
        scale, top = fitted(np.append(stage.eta_y, stage.eta_w), near.noise)
        if scale != self.multipliers.scale:
            self.multipliers.scale = scale
            scale.label(self.multipliers.figure)
        self.multipliers.fit(3 * top)
        across, up = fitted(near.closeness)[0], fitted(near.pull, near.noise)[0]
        self.pulls.rescale(across, up)
        opens, pulls = across(np.append(near.closeness, near.tau)), up(near.pull)
        self.pulls.frame.cover(_extent(opens, opens[-1]), _extent(pulls, 0.0))

    def _path_columns(self, pair: int | None, timeline: Sequence[Stage]) -> dict[str, Any]:
        stages = () if pair is None else timeline
        numbers = [[getattr(stage, name)[pair] for stage in stages] for name in ("y", "w", "eta_y", "eta_w")]
        places = self._scaled(*numbers)
        return places | {f"{name}_before": np.r_[at[:1], at[:-1]] for name, at in places.items()}

    def _scaled(self, y: Any, w: Any, eta_y: Any, eta_w: Any) -> dict[str, Floats]:
        scale = self.multipliers.scale
        return {"y": self._y_scale(y), "w": self._w_scale(w), "eta_y": scale(eta_y), "eta_w": scale(eta_w)}


def _extent(places: Floats, within: float) -> tuple[float, float]:
    """At least one unit wide."""
    known = places[np.isfinite(places)]
    return float(known.min(initial=within - 0.5)), float(known.max(initial=within + 0.5))
