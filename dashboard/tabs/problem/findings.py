"""The picture of a reader's problem, and beside it the run, the working or what was tried."""

from collections.abc import Callable
from functools import partial
from html import escape
from itertools import islice
from typing import Any

import panel as pn

from dashboard.kit import cards, form, layout, widgets
from dashboard.kit.tips import attributes, explain
from dashboard.kit.typeset import number
from dashboard.run import presets
from dashboard.tabs.problem.examiner import OF_A_POINT, TAB, Examiner, is_own
from dashboard.tabs.problem.reasons import Reasons
from dashboard.tabs.problem.search import Attempts, ScopeLine, is_attempt
from dashboard.tabs.problem.trying import Trying
from dashboard.views import entries
from dashboard.views.comparison import ComparisonTable
from dashboard.views.run_landscape import RunLandscape
from dashboard.views.run_verdict import RunVerdict
from dashboard.views.status import StatusLine
from dashboard.views.timeline import Timeline
from dashboard.views.traces.view import Traces
from dashboard.views.transport import Transport
from elastic.problem import Problem
from elastic.records import Point
from elastic.teaching.landscape import is_planar

SHOWN_VARIABLES = 100
# Each view's button, with its explanation.
_VIEWS = {
    "run": ("The run", "The solver’s steps, and the verdict on its answer."),
    "multipliers": ("Your multipliers", "Find the multipliers of the point yourself, and have them checked."),
    "working": ("The working", "The reasons for the verdict on the point, or on the run’s answer."),
    "attempts": ("Attempts", "What was tried after the loop."),
    "methods": ("Compare", "Run the field’s other methods from the same start, and see where each one ends."),
    "format": ("Format", "How to write a model."),
}
_STALE = "You have changed the text. What is shown here belongs to the model as it was before."
# Text needs less width than two traces do, so the picture gets more beside it.
_ROOMY = layout.when(wide="grid-template-columns: minmax(0, 2fr) minmax(0, 3fr)")


def variables_html(problem: Problem, point: Point | None) -> str:
    v, index = point.vector if point else problem.start, problem.variable_index
    shown = [
        f"<span>{escape(name)} = <b>{number(v[k], 7)}</b></span>"
        for name, k in islice(index.items(), SHOWN_VARIABLES)
    ]
    if len(index) > len(shown):
        shown.append(f'<span class="muted">and {len(index) - len(shown):,} more</span>')
    return f'<div class="numbers variables">{"".join(shown)}</div>'


class Findings(pn.viewable.Viewer):
    """The picture stays, and a switch chooses what stands beside it."""

    def __init__(self, examiner: Examiner) -> None:
        super().__init__()
        self._examiner = examiner
        self._session = session = examiner.session
        self._switch = form.Form(
            sizing_mode=None, align="center", css_classes=["views"], styles={"max-width": "100%"}
        )
        self._scope = ScopeLine(
            session, lambda: examiner.show("attempts"), align="center", styles={"flex": "1 1 340px"}
        ).__panel__()
        self._stale = widgets.message("warning")
        self._stale.param.update(
            object=_STALE, css_classes=["message", "warning", "stale"], align="center", margin=(0, 3),
            styles={"flex": "1 1 340px"},
        )  # fmt: skip
        timeline = Timeline(session, TAB, align="center", margin=(0, 8), styles={"flex": "1 1 280px"})
        self._transport = layout.bar(timeline, Transport(session, TAB, margin=(0, 0, 5, 0)))
        self._status = cards.card(StatusLine(session, TAB, scope=False), sizing_mode="stretch_width")
        self._landscape = RunLandscape(
            session, TAB, on_click=examiner.click, on_mark=examiner.pick_stationary
        )
        self._picture = cards.card(
            self._landscape, figure=True, stylesheets=[layout.when(compact="min-height: 380px")]
        )
        self._builders: dict[str, Callable[[], Any]] = {
            "run": lambda: layout.column(Traces(session, TAB, margin=3)),
            "multipliers": lambda: Trying(examiner),
            "working": lambda: Reasons(examiner),
            "methods": self._comparison,
            "attempts": lambda: Attempts(session),
        }
        self._beside: dict[str, Any] = {}  # each is built when it is first shown
        self._middle = layout.row(self._picture, wide=(1, 2), medium=(1,), height=0)
        self._bottom = self._answer()
        top = layout.bar(self._switch, self._scope, self._stale, margin=(3, 0))
        self._layout = layout.column(top, self._transport, self._status, self._middle, self._bottom)
        session.follow(self._draw_values, "problem", "options", "stage", "start", tab=TAB)
        session.follow(self._arrange, "problem", "timeline", "state", "point", tab=TAB)
        examiner.param.watch(lambda *events: self._arrange(), ["view", "reading", "stationary", "stale"])

    def __panel__(self) -> pn.Column:
        return self._layout

    def _show(self, view: str) -> None:
        def compare() -> None:
            self._examiner.show(view)
            self._session.comparer.begin()

        self._examiner.with_model(compare) if view == "methods" else self._examiner.show(view)

    def _comparison(self) -> pn.Column:
        self._session.comparer.param.watch(lambda event: self._arrange(), "rows")
        return cards.card(ComparisonTable(self._session), styles={"overflow-y": "auto"})

    def _answer(self) -> pn.Row:
        session = self._session
        self._values = cards.note(
            sizing_mode="stretch_both", styles={"overflow-y": "auto", "min-height": "60px"}
        )
        inspect = widgets.button("Open in the inspector", lambda: session.param.update(tab="inspector"))
        self._own_start = explain(
            widgets.button("Clear your start", session.clear_start, margin=(0, 3)),
            "Runs begin at a point of yours. Go back to the model’s own start.",
        )
        verdict = RunVerdict(
            session,
            TAB,
            sentences=None,
            scope=False,
            margin=(8, 10),
            stylesheets=[layout.when(wide="--said-height: 5.4em")],
        )
        cells = (
            cards.card(self._values, layout.bar(inspect, self._own_start, margin=(0, 7, 8, 7))),
            cards.card(verdict),
        )
        return layout.row(*cells, wide=(1, 2), medium=(1, 2), height=130, grow=0)

    def _arrange(self) -> None:
        examiner, session, view = self._examiner, self._session, self._examiner.view
        if not is_own(session.problem):
            return
        tried = session.searching or view == "attempts" or any(map(is_attempt, session.timeline))
        offered = dict.fromkeys(_VIEWS, True) | {"attempts": tried, "multipliers": view in OF_A_POINT}
        self._switch.show(
            form.button(*_VIEWS[name], partial(self._show, name), pressed=name == view)
            for name in _VIEWS
            if offered[name]
        )
        of_the_run, stale = view in ("run", "attempts"), examiner.stale
        self._transport.visible = self._status.visible = of_the_run and not stale
        self._bottom.visible, self._stale.visible = of_the_run, stale
        # How far the run's answer reaches says nothing about another point.
        self._scope.visible = not stale and view != "methods" and not (view in OF_A_POINT and session.point)
        for part in (self._middle, self._bottom):
            part.styles = {**part.styles, "opacity": "0.6" if stale else "1"}
        if view in self._builders and view not in self._beside:
            self._beside[view] = pn.panel(self._builders[view]())
            self._middle.append(self._beside[view])
        self._middle.visible, self._picture.visible = view != "format", is_planar(session.problem)
        self._layout.styles = {"flex-grow": "0"} if view == "format" else {}
        others = [sheet for sheet in self._middle.stylesheets if sheet != _ROOMY]
        self._middle.stylesheets = [*others, *[_ROOMY] * (view != "run")]
        columns = {"grid-column": "auto / -1" if self._picture.visible else "1 / -1"}
        for name, part in self._beside.items():
            part.param.update(visible=name == view, styles={**part.styles, **columns})
        reading, revealing = examiner.reading if view in OF_A_POINT else None, view != "multipliers"
        listed = examiner.stationary.points if examiner.stationary and revealing else ()
        compared = session.comparer.rows if view == "methods" else None
        self._landscape.mark(reading and reading.working, listed, revealing, compared)

    def _draw_values(self) -> None:
        problem, stage = self._session.problem, self._session.stage
        if is_own(problem):
            place = (
                "the given point"
                if entries.is_given(stage)
                else entries.place(stage)
                if stage
                else "the start"
            )
            if self._session.start and not entries.is_given(stage):
                place = f"{place}, from your start" if stage else "your start"
            self._own_start.visible = self._session.start is not None
            caption = attributes(presets.caption(problem.name, self._session.options))
            self._values.object = (
                f'<div class="note"><h3 class="one-line" {caption}>{escape(problem.name)} '
                f'<span class="muted">at {place}</span></h3>'
                f"{variables_html(problem, stage or self._session.start)}</div>"
            )
