"""Makes the inspector's cards, and keeps them on the Session's stage and selection."""

from html import escape
from typing import Any

import panel as pn

from dashboard import kinds
from dashboard.kit import cards, figures, layout, tips, widgets
from dashboard.run import crossing as crossings
from dashboard.run.session import Session
from dashboard.tabs.inspector.arrangement import Arrangement
from dashboard.tabs.inspector.crossing import CrossingCard
from dashboard.tabs.inspector.listing import Listing
from dashboard.tabs.inspector.lookup import Lookup
from dashboard.tabs.inspector.parts import COMPACT, heading, heading_html, note
from dashboard.tabs.inspector.picked import picked_html
from dashboard.tabs.inspector.thresholds import Thresholds
from dashboard.tabs.inspector.trials import Trials
from dashboard.tabs.inspector.working import WorkingCard
from dashboard.views.membrane.view import MembraneView
from dashboard.views.pairs.marks import legend_html
from dashboard.views.pairs.mesh import COLOURINGS
from dashboard.views.pairs.plots import LinkedPlots
from dashboard.views.run_landscape import RunLandscape
from dashboard.views.run_verdict import RunVerdict
from dashboard.views.timeline import Timeline
from dashboard.views.transport import Transport
from elastic.formatting import number
from elastic.problem import Problem
from elastic.records import Stage
from elastic.stationarity.indicators import NearM, near_m
from elastic.teaching.landscape import is_planar

_TITLES = {
    "mesh": (
        "The mesh",
        "The moved mesh from above, with one mark for each pair. s runs towards the edge that moves, and t "
        "along it.",
    ),
    "pairs": ("The pairs", "One mark for each pair, in the order of the model."),
    "sides": (
        "The two sides of each pair",
        "Each pair’s y and w, on logarithmic axes with an exact zero. A feasible pair lies on a grey band. "
        "Pairs in the τ box are nearly biactive.",
    ),
    "pulls": (
        "Open side and multiplier",
        "Across: the side that is not zero, y ÷ max y or w ÷ max w. Up: the multiplier of the other side, "
        "which is negative where opening it would pay. Suspicious pairs lie in the shaded corner.",
    ),
    "multipliers": (
        "Both multipliers",
        "Each pair’s two multipliers, on signed logarithmic axes. The regions W, C, M and S classify only "
        "biactive pairs. Beyond the dotted lines, one multiplier is at most ρ times the other. A picked "
        "biactive pair shows all the multipliers that it can have.",
    ),
}
# The inspector has a legend of its own, and the picture needs the room.
_SPARE_SCENE = ".picture .half .keys { display: var(--when-enlarged, none); }"
_USUAL_COLOURING = next(iter(COLOURINGS.values()))
_WATCHED = ("problem", "timeline", "stage", "state", "result", "selected", "tau", "rho", "preview", "choices")


class Inspector(pn.viewable.Viewer):
    """Linked views of every pair of a run, with the crossings that test them.

    Parameters
    ----------
    session : Session
        Whose run is shown.
    tab : str or None
        It draws only while this is the Session's tab. None shows it on its own.
    **options
        Panel's sizes and margins.

    Examples
    --------
    >>> session = Session()
    >>> session.open(elastic.load("pr-1-8"), run=False)
    >>> inspector = Inspector(session, tab=None)
    """

    def __init__(self, session: Session, tab: str | None = "inspector", **options: Any) -> None:
        super().__init__()
        self._session, self._tab = session, tab
        self._drawn: dict[str, Any] = {}
        self._near: NearM | None = None
        self._busy = False
        self._scenes: dict[str, pn.Column] = {}
        self._legends: list[pn.pane.HTML] = []
        self._plots = LinkedPlots()
        self._trials = Trials(session)
        self._estimates = Lookup(session, crossings.estimate, self._draw)
        self._listing = Listing(session, self._trials)
        self._crossing = CrossingCard(session, self._trials)
        self._working = WorkingCard(session, self._draw)
        self._thresholds = Thresholds(session, tab)
        self._grid = self._cards()
        self._layout = layout.column(self._top(), self._grid, **options)
        self._plots.marks.picked.on_change("data", lambda attr, old, new: self._picked_in_plot(new))
        self._listing.table.on_msg(lambda event: self._select(event.data))
        self._colouring.param.watch(lambda event: self._choose_colouring(event.new), "value")
        self._trials.param.watch(lambda *events: self._draw(), ["waiting", "moving", "fault"])
        session.follow(self._draw, *_WATCHED, tab=tab)

    def __panel__(self) -> pn.Column:
        return self._layout

    def _top(self) -> pn.Row:
        self._title = note(styles={"flex": "0 1 340px"}, min_width=120, align="center", margin=(0, 10))
        timeline = Timeline(self._session, self._tab, align="center", min_width=340)
        return layout.bar(self._title, timeline, Transport(self._session, self._tab, margin=(0, 3, 5, 6)))

    def _cards(self) -> Arrangement:
        plots = self._plots
        self._colouring = tips.explain(
            widgets.select("", options=COLOURINGS, width=84, css_classes=["colouring"], stylesheets=COMPACT),
            "What the marks’ colours show: each pair’s kind, one of its sides, or one of its multipliers.",
        )
        self._mesh_title = heading(margin=(7, 0, 0, 10))
        mesh_head = pn.Row(
            self._mesh_title, self._colouring, sizing_mode="stretch_width", height=28, margin=(0, 28, 0, 0)
        )
        self._picked = note(stylesheets=[layout.when("flex: 1 0 auto; height: auto")])
        verdict = RunVerdict(self._session, self._tab, margin=(7, 10))
        self._legends.append(note(margin=(2, 10), align="center", styles={"flex": "3 1 420px"}))
        return Arrangement(
            mesh=self._figure(mesh_head, plots.mesh.figure),
            pulls=self._figure(heading(tips.tip(*_TITLES["pulls"])), plots.pulls.figure),
            multipliers=self._figure(
                heading(tips.tip(*_TITLES["multipliers"])),
                plots.multipliers.figure,
                styles=figures.vector("multipliers"),
            ),
            keys=layout.bar(self._legends[0], *self._thresholds.sliders, margin=0),
            listing=self._listing,
            crossing=self._crossing,
            picked=cards.card(self._picked, verdict),
            sides=self._figure(heading(tips.tip(*_TITLES["sides"])), plots.sides.figure),
            counts=self._thresholds,
            working=self._working,
        )

    def _figure(self, title: Any, plot: Any, **options: Any) -> pn.Column:
        self._legends.append(note(stylesheets=[figures.ENLARGED_ONLY]))
        return cards.card(title, cards.plot_pane(plot), self._legends[-1], **options)

    def _choose_colouring(self, by: str) -> None:
        self._session.choose("marks", "" if by == _USUAL_COLOURING else by)

    def _changed(self, **now: Any) -> bool:
        return any(self._drawn.get(name, self) is not value for name, value in now.items())

    def _draw(self) -> None:
        session = self._session
        if session.problem is None or self._busy:
            return
        self._busy = True
        try:
            with pn.io.hold():
                self._draw_changes()
        finally:
            self._busy = False
        pn.io.push_notebook(self._layout)

    def _draw_changes(self) -> None:
        session, plots, found = self._session, self._plots, self._trials.found
        stage, problem, earlier = session.stage, session.problem, self._trials.earlier
        pair = session.selected if stage else None
        self._crossing.draw(pair)  # first, since it may end a preview
        if self._changed(problem=problem):
            self._draw_problem()
        flagging = {"problem": problem, "stage": stage, "tau": session.tau, "rho": session.rho}
        if self._changed(**flagging):
            self._near = near_m(stage, session.tau, session.rho) if stage else None
            self._thresholds.count(self._near)
        near, estimates = self._near, self._estimates_on_show()
        marking = flagging | {"crossings": session.result.crossings if found or earlier else ()}
        if self._changed(**marking, estimates=estimates):
            self._listing.fill(near, estimates)
            for legend in self._legends:
                legend.object = legend_html(near, _has_region(problem), found)
        chosen = session.choices.get("marks")
        self._colouring.value = next((by for by in COLOURINGS.values() if by == chosen), _USUAL_COLOURING)
        painting = marking | {"by": self._colouring.value, "preview": session.preview}
        if self._changed(**painting):
            plots.show(near, self._colouring.value, found, session.preview and session.preview.point)
        self._drawn = painting | {"estimates": estimates}

        self._listing.draw_state()
        self._listing.table.selected = -1 if pair is None else pair
        plots.marks.pick(pair)
        plots.trace(pair, session.timeline)
        plots.multipliers.show_set(self._working.draw(pair))
        crossing = None if pair is None else (earlier | found).get(pair)
        origin = self._trials.origin(crossing) if crossing and pair in earlier else ""
        self._picked.object = picked_html(session, near, crossing, origin)
        self._title.object = _title_html(problem, stage)

    def _estimates_on_show(self) -> Any:
        session, near = self._session, self._near
        if not (near and near.snapshot.finished and near.ranking.size):
            return None
        estimates = self._estimates.get(
            (session.stage, near.ranking.tobytes()), session.problem, session.stage, near.ranking
        )
        return None if isinstance(estimates, Exception) else estimates

    def _draw_problem(self) -> None:
        problem = self._session.problem
        membrane = kinds.kind_of(problem).has_surface
        self._plots.turn_to(problem)
        self._listing.table.turn_to(problem)
        self._mesh_title.object = heading_html(f"{tips.tip(*_TITLES['mesh' if membrane else 'pairs'])} by")
        scene = "membrane" if membrane else "landscape" if is_planar(problem) else None
        if scene and scene not in self._scenes:
            self._scenes[scene] = self._scene(scene)
            self._grid.add_scene(self._scenes[scene])
        for name, view in self._scenes.items():
            view.visible = name == scene
        self._grid.plan(scene=scene is not None)

    def _scene(self, name: str) -> pn.Column:
        if name == "membrane":
            view = MembraneView(self._session, self._tab, halves=("obstacle",), stylesheets=[_SPARE_SCENE])
            return cards.card(view, figure=True, styles=figures.vector("membrane"))
        return cards.card(RunLandscape(self._session, self._tab, name="inspector-landscape"), figure=True)

    def _picked_in_plot(self, row: dict[str, Any]) -> None:
        if not self._busy:
            self._select(next(iter(row["pair"]), None))

    def _select(self, pair: int | None) -> None:
        # A click may have been meant for the problem before this one.
        if pair is None or 0 <= pair < self._session.problem.layout.n_pairs:
            self._session.selected = None if pair is None else int(pair)


def _title_html(problem: Problem, stage: Stage | None) -> str:
    pairs = problem.layout.n_pairs
    known = [f"f = {number(stage.objective, 7)}" if stage else "", kinds.kind_of(problem).caption]
    facts = escape(" · ".join(filter(None, known)))
    return (
        f'<div class="note inspected"><h3>{escape(problem.name)} <span class="muted">{pairs:,} '
        f'pair{"s" * (pairs != 1)}</span></h3><span class="muted">{facts}</span></div>'
    )


def _has_region(problem: Problem) -> bool:
    """Whether the mesh shows a target region Ω₀."""
    surface = problem.surface()
    return surface is not None and surface.region is not None
