"""The two-variable picture, following a Session's run."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import numpy as np
import panel as pn
from bokeh.events import Tap

from dashboard.kit import cards, theme
from dashboard.kit.tips import attributes
from dashboard.run import jobs
from dashboard.run.session import Session
from dashboard.views.landscape import Landscape, paths_key_html
from dashboard.workers import Job
from elastic.arrays import Floats
from elastic.comparison import MethodRow
from elastic.examining.stationary import StationaryPoint
from elastic.examining.working import Working
from elastic.methods import TITLES
from elastic.problem import Problem
from elastic.teaching import framing, landscape, pointing

_KEYS = {
    "feasible set": (theme.FEASIBLE, 5, "The points that satisfy every constraint and every pair."),
    "no feasible point found here": (theme.FEASIBLE, 5, "The picture is sampled, so it can miss a thin set."),
    "iterates": (theme.PATH, 2, "The run, from its start (the square) to the timeline's place (the ring)."),
    "way down": (theme.DESCENT, 3, "The objective improves this way. On a curve it is the tangent."),
    "objective": (theme.MUTED, 1, "Level curves of the objective. Darker is better."),
}


class RunLandscape(pn.viewable.Viewer):
    """Draws nothing for a problem that has not two variables.

    A click calls `on_mark` with the position of a marked point, or else `on_click` with what was seen.
    """

    def __init__(
        self,
        session: Session,
        tab: str | None = None,
        name: str = "landscape",
        on_click: Callable[[landscape.Shape, landscape.Window, Sequence[float]], object] | None = None,
        on_mark: Callable[[int], object] = lambda k: None,
    ) -> None:
        super().__init__()
        self._session, self._on_click, self._on_mark = session, on_click, on_mark
        self._picture = Landscape(name=name)
        self._key = cards.note(margin=(7, 30, 0, 10))
        self._problem: Any = None
        self._window: landscape.Window | None = None
        self._terrain: landscape.Terrain | None = None
        self._job: Job | None = None
        self._fault, self._ways = "", True
        self._working: Working | None = None
        self._compared: Sequence[MethodRow] | None = None
        self._marked: Sequence[StationaryPoint] = ()
        self._layout = pn.Column(self._key, cards.plot_pane(self._picture.figure), sizing_mode="stretch_both")
        if on_click:
            self._picture.figure.on_event(Tap, self._tap)
        session.follow(self._draw, "problem", "start", "timeline", "cursor", "preview", tab=tab)

    def __panel__(self) -> pn.Column:
        return self._layout

    def mark(
        self,
        working: Working | None,
        marked: Sequence[StationaryPoint],
        ways: bool = True,
        compared: Sequence[MethodRow] | None = None,
    ) -> None:
        """A worked point takes the place of the run, and so do the paths of compared methods.

        Without `ways`, the point has no arrows, which would give its verdict away.
        """
        self._working, self._marked, self._ways, self._compared = working, marked, ways, compared
        self._draw()

    def _draw(self) -> None:
        session, picture, working = self._session, self._picture, self._working
        if session.problem is None or not landscape.is_planar(session.problem):
            return
        if session.problem is not self._problem:
            self._problem, self._window, self._terrain = session.problem, None, None
            picture.clear()
        path = landscape.path(
            session.problem, session.timeline if self._compared is None else (), session.start
        )
        paths = {
            TITLES[row.method]: landscape.path(session.problem, row.result.timeline, session.start)
            for row in self._compared or ()
        }
        picture.show_paths(paths)
        spot, ways = (
            _spots([working] if working else []),
            _ways_down(session.problem, working if self._ways else None),
        )
        if working:
            picture.show_point(spot)
        else:
            picture.show_path(path if self._compared is None else path[:0], session.cursor + 1)
        if session.preview:
            picture.show_point(landscape.path(session.problem, [session.preview.point])[-1])
        picture.show_direction(spot if working else path[-1], ways)
        picture.show_stationary(self._marked)
        # A point that is in sight, as a clicked one is, must not move the picture.
        unseen = spot[:0] if working and self._terrain and landscape.within(picture.in_view, spot) else spot
        framed = np.vstack([path, *paths.values(), _spots(self._marked), unseen])
        if not (self._window and landscape.frames(self._window, framed)):
            self._survey(np.vstack([framed, spot]))
        keys = key_html(self._terrain, iterates=not working and self._compared is None, descent=bool(ways))
        keys += paths_key_html(list(paths)) if paths else ""
        invitation = '<span class="muted">Click a point to classify it.</span>' * bool(self._on_click)
        self._key.object = f'<div class="note">{self._fault or keys + invitation}</div>'
        pn.io.push_notebook(self._layout)

    def _survey(self, points: Floats) -> None:
        def show(surveyed: tuple[landscape.Window, landscape.Terrain]) -> None:
            self._window, self._terrain = surveyed
            self._picture.show(self._terrain, self._window)
            self._draw()

        def fail(error: Exception) -> None:
            self._fault = f"There is no picture. {escape(str(error))}"
            self._draw()

        if self._job:
            self._job.cancel()
        self._window, self._fault = landscape.window_around(points), ""
        self._job = self._session.submit(
            jobs.call, framing.framed, self._problem, points, on_item=show, on_error=fail
        )

    def _tap(self, event: Any) -> None:
        spot, view = (event.x, event.y), self._picture.in_view
        if not (self._on_click and self._terrain and np.isfinite(np.array(spot, dtype=float)).all()):
            return
        hit = pointing.marked(_spots(self._marked), view, spot)
        self._on_click(self._terrain.feasible, view, spot) if hit is None else self._on_mark(hit)


def _spots(points: Sequence[Working | StationaryPoint]) -> Floats:
    return np.reshape([list(point.variables.values()) for point in points], (-1, 2))


def _ways_down(problem: Problem, working: Working | None) -> list[list[float]]:
    if working is None:
        return []
    verdict = working.certificate
    ways = [branch.descent for branch in working.branches if branch.descent] or [verdict.descent_by_name]
    if verdict.curvature_direction is not None and not any(ways):
        ways = [problem.variables(verdict.curvature_direction)]
    return [[way.get(name, 0.0) for name in working.variables] for way in ways if way]


def key_html(terrain: landscape.Terrain | None, iterates: bool = True, descent: bool = False) -> str:
    shape = terrain.feasible if terrain else None
    unseen = shape is not None and not (shape.regions or shape.curves or np.size(shape.points))
    shown = (not unseen, unseen, iterates, descent, True)
    spans = "".join(
        f'<span {attributes(meaning)}><svg width="14" height="14">'
        f'<path d="M0 8H14" stroke="{colour}" stroke-width="{width}"/></svg>{label}</span>'
        for (label, (colour, width, meaning)), wanted in zip(_KEYS.items(), shown, strict=True)
        if wanted
    )
    return f'<div class="legend">{spans}</div>'
