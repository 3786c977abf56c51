"""The picture of a reader's problem, and beside it the run, the working or what was tried."""

from collections.abc import Callable
from html import escape
from itertools import islice
from typing import Any

import panel as pn

from dashboard.kit import cards, layout, widgets
from dashboard.kit.tips import attributes, explain
from dashboard.kit.typeset import number
from dashboard.run import presets
from dashboard.tabs.problem.examiner import TAB, VIEWS, Examiner, is_own
from dashboard.tabs.problem.reasons import Reasons
from dashboard.tabs.problem.search import Attempts, ScopeLine, is_attempt
from dashboard.views import entries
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
        self._switch = pn.widgets.RadioButtonGroup(
            options={VIEWS["run"]: "run"}, css_classes=["views"], **widgets.LOOK
        )
        self._switch.param.update(align="center", width=350)
        explain(self._switch, "The solver's run, the reasons for a verdict, or how to write a model.")
        self._switch.param.watch(lambda event: examiner.show(event.new), "value")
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
            "run": lambda: Traces(session, TAB, margin=3),
            "working": lambda: Reasons(examiner),
            "attempts": lambda: Attempts(session),
        }
        self._beside: dict[str, pn.layout.Panel] = {}  # each is built when it is first shown
        self._middle = layout.row(self._picture, wide=(1, 2), medium=(1,), height=0)
        self._bottom = self._answer()
        top = layout.bar(self._switch, self._scope, self._stale, margin=(3, 0))
        self._layout = layout.column(top, self._transport, self._status, self._middle, self._bottom)
        session.follow(self._draw_values, "problem", "options", "stage", "start", tab=TAB)
        session.follow(self._arrange, "problem", "timeline", "state", "point", tab=TAB)
        examiner.param.watch(lambda *events: self._arrange(), ["view", "reading", "stationary", "stale"])

    def __panel__(self) -> pn.Column:
        return self._layout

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
        options = {title: name for name, title in VIEWS.items() if tried or name != "attempts"}
        self._switch.param.update(options=options, value=view)
        of_the_run, stale = view in ("run", "attempts"), examiner.stale
        self._transport.visible = self._status.visible = of_the_run and not stale
        self._bottom.visible, self._stale.visible = of_the_run, stale
        # How far the run's answer reaches says nothing about another point.
        self._scope.visible = not stale and not (view == "working" and session.point)
        for part in (self._middle, self._bottom):
            part.styles = {**part.styles, "opacity": "0.5" if stale else "1"}
        if view in self._builders and view not in self._beside:
            self._beside[view] = self._builders[view]().__panel__()
            self._middle.append(self._beside[view])
        self._middle.visible, self._picture.visible = view != "format", is_planar(session.problem)
        self._layout.styles = {"flex-grow": "0"} if view == "format" else {}
        others = [sheet for sheet in self._middle.stylesheets if sheet != _ROOMY]
        self._middle.stylesheets = [*others, *[_ROOMY] * (view != "run")]
        columns = {"grid-column": "auto / -1" if self._picture.visible else "1 / -1"}
        for name, part in self._beside.items():
            part.param.update(visible=name == view, styles={**part.styles, **columns})
        reading = examiner.reading if view == "working" else None
        self._landscape.mark(
            reading and reading.working, examiner.stationary.points if examiner.stationary else ()
        )

    def _draw_values(self) -> None:
        problem, stage = self._session.problem, self._session.stage
        if is_own(problem):
            place = "the given point" if entries.is_given(stage) else stage.label if stage else "the start"
            if self._session.start and not entries.is_given(stage):
                place = f"{place}, from your start" if stage else "your start"
            self._own_start.visible = self._session.start is not None
            caption = attributes(presets.caption(problem.name, self._session.options))
            self._values.object = (
                f'<div class="note"><h3 class="one-line" {caption}>{escape(problem.name)} '
                f'<span class="muted">at {place}</span></h3>'
                f"{variables_html(problem, stage or self._session.start)}</div>"
            )
