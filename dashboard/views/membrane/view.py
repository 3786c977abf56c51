"""The 3D view. It follows the timeline and the inner iterates, and shares the selection."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.kinds import kind_of
from dashboard.kit import assets, figures, theme
from dashboard.run.session import Session
from dashboard.views import entries
from dashboard.views.membrane import colourings, painter, scene
from elastic.problem import Problem
from elastic.records import Point, Snapshot
from elastic.search.crossing.record import begun_at
from elastic.stationarity.indicators import near_m
from elastic.teaching.playing import Chain, Trial

_QUICK_START = 64  # the starting state of a finer grid would hold up every page of the server
_FOLLOWED = (
    "problem",
    "start",
    "stage",
    "coarse_level",
    "inner",
    "preview",
    "result",
    "tau",
    "rho",
    "colouring",
)
_SHARED_PAIRS = 1000  # up to this size the shapes are kept, since a class watches the very same run
_PLAYING = ["obstacle", "plan"]


class MembraneCanvas(JSComponent):
    """Turning, zooming and picking happen in the browser, so a new pose leaves them alone."""

    packed_mesh = param.String("{}", doc="What stays the same from pose to pose.")
    packed_pose = param.String("{}")
    selected = param.Integer(-1)
    playable = param.Boolean(False)
    choosable = param.Boolean(False, doc="Whether the reader chooses the colouring.")
    framed = param.Boolean(False, doc="Whether it has the buttons of a figure.")
    drawn = param.Boolean(False)

    _esm = "\n".join([
        f"const [LOOK, TOOLS] = {json.dumps([scene.LOOK, figures.TOOLS])}",
        painter.SCRIPT,
        *(assets.script(__file__, name) for name in ("handles", "membrane")),
    ])  # fmt: skip
    _stylesheets = [painter.STYLE, assets.stylesheet(__file__, "membrane")]  # noqa: RUF012


@dataclass(frozen=True)
class Moment:
    membrane: Problem
    point: Point | None  # None for the flat membrane
    label: str
    stage: Snapshot | None = None  # whose near-M indices are marked


def _shape(
    membrane: Problem, point: Point | None, stage: Snapshot | None, tau: float, rho: float, crossings: Any,
    *painting: Any,
) -> dict[str, Any]:  # fmt: skip
    near = near_m(stage, tau, rho) if stage else None
    return scene.shape(membrane, point, near, dict(crossings), *painting)


_shared_shape = lru_cache(256)(_shape)


@lru_cache(4)
def _start_of(problem: Problem) -> Point:
    state = problem.state(problem.start[problem.layout.x], problem.start)
    return Point(**problem.layout.split(problem.start if state is None else state))


class MembraneView(pn.viewable.Viewer):
    """Lays its halves out by its own size. Each needs about 380×290 pixels, or they take turns.

    `colouring` fixes one of `COLOURINGS`. Without it the reader chooses, and the Session keeps the choice.
    With `framed` it is a card that can be enlarged and saved.
    """

    def __init__(
        self,
        session: Session,
        tab: str | None = None,
        halves: tuple[str, ...] = scene.HALVES,
        colouring: str | None = None,
        framed: bool = False,
        **layout: Any,
    ) -> None:
        super().__init__()
        self._session, self._halves, self._colouring = session, halves, colouring
        self._problem: Any = None
        self._serial = 0  # of the problem, since a click on the last one may still be on its way
        self._coarse: list[Any] = []
        self._meshed: Problem | None = None  # whose mesh the browser has
        self._chain: Chain | None = None
        self._actions: dict[str, Callable[[Any], object]] = {"pick": self._pick}
        self._mesh_number = 0
        self.pose: dict[str, Any] = {}
        if framed:
            layout |= {"styles": theme.CARD | layout.get("styles", {}), "css_classes": ["figure"]}
        layout = {"sizing_mode": "stretch_both", "margin": 0, **layout}
        self._canvas = MembraneCanvas(choosable=colouring is None, framed=framed, **layout)
        self._canvas.on_msg(self._receive)
        self._canvas.param.watch(lambda event: session.param.update(drawn=True), "drawn")
        session.follow(self._draw, *_FOLLOWED, tab=tab)
        session.follow(self._highlight, "selected", tab=tab)

    def __panel__(self) -> MembraneCanvas:
        return self._canvas

    def offer_play(self, begin: Callable[[], object], pull: Callable[[Any], object]) -> None:
        """Adds a button for `begin`. A previewed `Trial` gets handles, which `pull` [variable, s] pairs."""
        self._actions |= {"play": lambda _: begin(), "pull": pull}
        self._canvas.playable = True

    def _draw(self) -> None:
        problem = self._session.problem
        if problem is not self._problem:
            self._problem, self._serial, self._coarse, self._chain = problem, self._serial + 1, [], None
        moment = self._moment(problem) if kind_of(problem).has_surface else None
        membrane, news = moment.membrane if moment else None, {}
        if membrane is not self._meshed:
            self._meshed, self._mesh_number = membrane, self._mesh_number + 1
            mesh = scene.mesh(membrane) if membrane else {}
            news["packed_mesh"] = scene.packed(mesh | {"mesh": self._mesh_number})
        self.pose = self._pose(problem, moment) if moment else {}
        self._canvas.param.update(news, packed_pose=scene.packed(self.pose | {"mesh": self._mesh_number}))

    def _pose(self, problem: Any, moment: Moment) -> dict[str, Any]:
        session, result = self._session, self._session.result
        tested = result.crossings if result and moment.point is session.stage else ()
        crossings = begun_at(tested, session.timeline, session.cursor) if tested else {}
        answered = result and moment.point is session.stage and session.cursor == len(result.timeline) - 1
        certificate = result.certificate if answered else None
        playing = isinstance(moment.point, Trial) and self._canvas.playable
        colouring = "kind" if playing else self._colouring or session.colouring
        shape = _shared_shape if problem.layout.n_pairs <= _SHARED_PAIRS and not session.preview else _shape
        marking = session.tau, session.rho, tuple(crossings.items())
        pose = shape(moment.membrane, moment.point, moment.stage, *marking, colouring, certificate) | {
            "serial": self._serial,
            "halves": list(self._halves),
            "caption": f"{problem.name} · {moment.label}",
            "pickable": moment.membrane is problem,
        }
        if playing:
            self._chain = self._chain or Chain(problem.frame)
            pose |= {"halves": _PLAYING, "handles": scene.handles(self._chain, problem.n)}
        return pose

    def _moment(self, problem: Problem) -> Moment:
        session = self._session
        if preview := session.preview:
            stage = None if isinstance(preview.point, Trial) else session.stage
            return Moment(problem, preview.point, preview.caption, stage)
        if inner := session.inner:
            return Moment(problem, inner, f"n = {inner.n}, inner iteration {inner.iteration}", session.stage)
        if level := session.coarse_level:
            self._coarse = self._coarse or list(problem.coarse_levels())
            coarse = self._coarse[level.index]
            return Moment(coarse, level, entries.label(level))
        if stage := session.stage:
            return Moment(problem, stage, entries.place(stage), stage)
        if session.start:
            return Moment(problem, session.start, "your start")
        if kind_of(problem).size <= _QUICK_START:
            return Moment(problem, _start_of(problem), "start")
        return Moment(problem, None, "start, before the load")

    def _highlight(self) -> None:
        self._canvas.selected = -1 if self._session.selected is None else self._session.selected

    def _receive(self, event: Any) -> None:
        action, serial, content = event.data
        if action == "colour":  # which holds for whatever problem is on show by now
            self._colour(content)
        elif serial == self._serial and action in self._actions:
            self._actions[action](content)

    def _colour(self, name: Any) -> None:
        if name in list(colourings.COLOURINGS):
            self._session.colouring = name

    def _pick(self, pair: Any) -> None:
        if isinstance(pair, int) and pair < self._problem.layout.n_pairs:
            self._session.selected = pair if pair >= 0 else None
