"""The first tab: choose a membrane, and watch it being solved."""

from collections.abc import Iterator

import panel as pn

from dashboard.kinds import instance, kind_of
from dashboard.kit import assets, cards, figures, form, layout, theme
from dashboard.run.session import Session
from dashboard.tabs.solve import story
from dashboard.tabs.solve.advanced import Advanced, Relaxation
from dashboard.tabs.solve.controls import Controls
from dashboard.tabs.solve.drawers import Drawers
from dashboard.tabs.solve.physics import Physics
from dashboard.tabs.solve.play import Play
from dashboard.views.comparison import ComparisonTable
from dashboard.views.glossary import MEANINGS
from dashboard.views.membrane.view import MembraneView
from dashboard.views.status import StatusLine
from dashboard.views.timeline import Timeline
from dashboard.views.traces.view import Traces
from dashboard.views.transport import Transport
from elastic.options import Options

TAB = "solve"
FIGURE_6_1 = "pr-2-32"
_PICTURE = layout.when("flex: 4 0 0px; min-height: 280px", compact="min-height: 380px")
_NO_PICTURE = layout.when("flex: 0 0 64px; --figure-tools: none")  # a sentence says why
_MEANINGS = {
    "Physics": "Change the membrane’s data, such as its load and its obstacle.",
    "Advanced": "Change the algorithm’s parameters.",
    "Formulas": "The problem, and the subproblem that is being solved at this step.",
    "Fig. 6.1": "Solve the problem of the paper’s Figure 6.1, with the paper’s parameters.",
    "Compare": "Run every method from the same start, and list where each one ends.",
    "Clear start": "Let runs begin at the problem’s own start again.",
    "New to MPCCs? Start here": f"MPCC: {MEANINGS['MPCC']} The lessons begin with a single pair.",
}


def _line_break(room: str) -> form.Control:
    return form.markup(f"line break, {room}", "", classes=f"line-break {room}")


class SolveTab(pn.viewable.Viewer):
    """Every visitor opens this, so it makes only the components that are on screen."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._controls, self._transport = Controls(session), Transport(session, TAB).form
        self.form = form.Form(stylesheets=[cards.STYLE, story.STYLE, assets.stylesheet(__file__, "bar")])
        view = MembraneView(session, TAB, framed=True, margin=(6, 0), styles=figures.vector("membrane"))
        self._picture = view.__panel__()
        progress = layout.row(
            Timeline(session, TAB, coarse=True, align="center"), StatusLine(session, TAB, align="center"),
            wide=(1, 2), medium=(1,), height=0, grow=0, margin=(0, 0, 6, 0),
            styles={**theme.CARD, "padding": "3px 0"},
        )  # fmt: skip
        traces = Traces(session, TAB, coarse=True, wide=None, grow=3)
        self._layout = column = layout.column(self.form, self._picture, progress, traces)
        builders = {
            "Relaxation": lambda: Relaxation(session, TAB).form,
            "Physics": lambda: Physics(session, TAB).body,
            "Advanced": lambda: Advanced(session, TAB).form,
            "Formulas": lambda: story.Formulas(session, TAB),
            "Compare": lambda: cards.card(
                ComparisonTable(session), sizing_mode="stretch_width", margin=(6, 0, 0, 0)
            ),
        }
        self._drawers = Drawers(column, self._picture, builders)
        Play(session, view, place=lambda score: column.insert(column.index(progress), score))
        session.follow(self._turn, "problem", tab=TAB)
        session.follow(self._draw, "problem", "options", "start", "choices", "pinned", tab=TAB)
        session.follow(self._offer_pin, "timeline", tab=TAB)
        self._transport.param.watch(lambda event: self._draw(), "content")

    def __panel__(self) -> pn.Column:
        return self._layout

    def _toggle(self, name: str) -> form.Control:
        def slide() -> None:
            self._drawers.slide(name, not self._drawers.is_open(name))
            self._draw()

        idle = name == "Physics" and not kind_of(self._session.problem).controls.settings
        return form.button(name, _MEANINGS[name], slide, pressed=self._drawers.is_open(name), disabled=idle)

    def _turn(self) -> None:
        kind = kind_of(self._session.problem)
        self._picture.stylesheets = [_PICTURE if kind.has_surface else _NO_PICTURE]
        if kind.changes or kind.controls.takes_mesh:  # nothing else shows these
            self._drawers.slide("Physics", True)
        elif not kind.controls.settings:
            self._drawers.slide("Physics", False)

    def _draw(self) -> None:
        session = self._session
        self._drawers.slide("Relaxation", session.options.method != "elastic")
        self._drawers.slide("Compare", "compare" in session.choices)
        controls = self._controls
        self.form.show([
            *controls.of_problem(), *controls.of_solver(), _line_break("medium"),
            self._toggle("Physics"), self._toggle("Advanced"), controls.pin(), _line_break("narrow"),
            *self._transport.controls.values(), _line_break("always"), *self._introduction(),
        ])  # fmt: skip

    def _offer_pin(self) -> None:
        """Every step of a run calls this, and only the first changes anything."""
        pin = self.form.controls.get("Pin run")
        if pin and pin.look["disabled"] == bool(self._session.timeline):
            self._draw()

    def _introduction(self) -> Iterator[form.Control]:
        session, lessons = self._session, "New to MPCCs? Start here"
        yield form.markup("story", f'<div class="note story">{story.in_words(session.problem)}</div>')
        if session.start:
            yield form.markup(
                "start", '<b class="own-start">Runs begin at your start.</b>', style="flex: none"
            )
            yield form.button("Clear start", _MEANINGS["Clear start"], session.clear_start)
        yield self._toggle("Formulas")
        yield form.button(
            "Compare", _MEANINGS["Compare"], self._compare, pressed="compare" in session.choices
        )
        yield form.button("Fig. 6.1", _MEANINGS["Fig. 6.1"], self._open_figure)
        yield form.button(lessons, _MEANINGS[lessons], lambda: session.param.update(tab="lessons"))
        yield form.message("warning", session.options.caveat or "")

    def _compare(self) -> None:
        session = self._session
        session.choose("compare", "") if "compare" in session.choices else session.comparer.begin()

    def _open_figure(self) -> None:
        self._session.open(instance(FIGURE_6_1), Options.paper())
