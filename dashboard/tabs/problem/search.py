"""How far an answer reaches, the search for a better one, and what was tried."""

import math
from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from dashboard.kit import cards, layout, theme, widgets
from dashboard.kit.tips import explain
from dashboard.kit.typeset import number, plain
from dashboard.run.session import Session
from dashboard.run.solving import SEARCH_SECONDS
from dashboard.tabs.problem.examiner import TAB
from dashboard.tabs.problem.rows import PickRows
from dashboard.views import entries
from dashboard.views.glossary import marked, term
from dashboard.views.run_verdict import stands_to_the_end
from dashboard.views.scope import optimum
from elastic.records import Attempt, Progress, Stage
from elastic.result import Result
from elastic.status import Scope, Status


def is_attempt(stage: Stage) -> bool:
    return isinstance(stage, Attempt) and not entries.is_given(stage)


def scope_html(result: Result, subject: str = "This answer") -> str:
    """Empty for a run that has neither an answer nor a finding."""
    scope = f"<b>{term(result.scope.value)}</b>"
    if result.status is Status.INFEASIBLE:
        if result.scope is Scope.GLOBAL:
            return f"The finding is {scope}: no feasible point exists."
        return f"The finding is {scope}: a feasible point may exist elsewhere."
    if result.status is not Status.SOLVED or entries.is_given(result.point):
        return ""
    if result.scope is Scope.GLOBAL:
        return f"{subject} is {scope}: no feasible point is better."
    what = marked(optimum(result.certificate))
    if result.certificate and result.certificate.local_minimum:
        return f"{subject} is {scope}: it is {what}, and a better one may exist.{_bound(result.bound)}"
    return f"{subject} is <b>{what}</b>, and a better one may exist.{_bound(result.bound)}"


def progress_html(progress: Progress | None) -> str:
    if progress is None:
        return "<progress></progress> Searching…"
    used = f'value="{progress.seconds:.1f}" max="{progress.budget:.1f}"' * math.isfinite(progress.budget)
    best = f" Best so far: <b>{number(progress.objective, 7)}</b>." * math.isfinite(progress.objective)
    bar = f'<progress {used} aria-label="Time used"></progress>'
    return f"{bar} {plain(progress.sentence)}{best}{_bound(progress.bound)}"


def _bound(bound: float | None) -> str:
    return (
        f" The {term('bound')} is {number(bound, 7)}." if bound is not None and math.isfinite(bound) else ""
    )


class ScopeLine(pn.viewable.Viewer):
    def __init__(self, session: Session, on_search: Callable[[], object], **sizes: Any) -> None:
        super().__init__()
        self._session, self._on_search = session, on_search
        bar = layout.when(f"width: 60px; accent-color: {theme.ACCENT}", on="progress")
        self._said = cards.note(
            margin=(0, 6), align="center", styles={"flex": "1 1 200px"}, stylesheets=[bar]
        )
        self._search = widgets.button("Search for the best", self._begin, align="center")
        explain(
            self._search,
            f"Try other relaxations, starts and branches, then a global solver, for {SEARCH_SECONDS:g} s.",
        )
        self._stop = widgets.button("Stop the search", session.stop, align="center")
        self._layout = layout.bar(self._said, self._search, self._stop, **sizes)
        session.follow(self._draw, "result", "state", "timeline", "stage", "progress", tab=TAB)

    def __panel__(self) -> pn.Row:
        return self._layout

    def _begin(self) -> None:
        self._session.search()
        self._on_search()

    def _draw(self) -> None:
        session, result = self._session, self._session.result
        earlier = session.stage and not stands_to_the_end(session.stage, session.timeline)
        reach = scope_html(result, "The run’s last answer" if earlier else "This answer") if result else ""
        said = progress_html(session.progress) if session.searching else reach
        self._said.object = f'<div class="note scope">{said}</div>'
        self._search.visible, self._stop.visible = session.can_search, session.searching


class Attempts(pn.viewable.Viewer):
    """Picking one moves the timeline to it."""

    def __init__(self, session: Session, **sizes: Any) -> None:
        super().__init__()
        self._session = session
        self._places: list[int] = []
        self._heading = cards.note(margin=(8, 10))
        self._rows = PickRows(
            lambda k: session.param.update(cursor=self._places[k]),
            css_classes=["attempts"],
            stylesheets=[layout.when(wide="flex: 1 1 0", compact="max-height: 420px")],
        )
        self._layout = cards.card(self._heading, self._rows, **sizes)
        session.follow(self._draw, "timeline", "cursor", tab=TAB)

    def __panel__(self) -> pn.Column:
        return self._layout

    def _draw(self) -> None:
        timeline, cursor = self._session.timeline, self._session.cursor
        self._places = [k for k, stage in enumerate(timeline) if is_attempt(stage)]
        said = (
            "A green one found a first feasible point, or a better one." if self._places else "Nothing yet."
        )
        self._heading.object = f'<div class="note"><h3>What was tried after the loop</h3>{said}</div>'
        self._rows.param.update(
            rows=[_row(timeline[k]) for k in self._places],
            picked=self._places.index(cursor) if cursor in self._places else -1,
        )


def _row(attempt: Attempt) -> str:
    return (
        f'<b class="tag{" kept" * attempt.kept}">{attempt.number}</b><span class="main">'
        f"<b>{escape(attempt.method[:1].upper() + attempt.method[1:])}{', kept' * attempt.kept}.</b> "
        f"{plain(attempt.sentence)}</span>"
    )
