"""Where the run stands, and one sentence on the entry at the cursor."""

import math
import re
from typing import Any

import panel as pn

from dashboard.kit import assets
from dashboard.kit.tips import attributes
from dashboard.run.crossing import followed
from dashboard.run.session import Session, State
from dashboard.views import entries
from dashboard.views import scope as reach
from dashboard.views.glossary import marked
from elastic.formatting import objective_text
from elastic.methods import METHODS
from elastic.records import Progress
from elastic.result import Result
from elastic.status import Status


def describe(session: Session, scope: bool = True) -> tuple[str, str, str]:
    """A word for the state, the sentence on the entry at the cursor, and a remark on the whole run."""
    entry, result = session.coarse_level or session.stage, session.result
    sentence = entries.sentence(entry) if entry else ""
    if result is not None:
        if entries.is_given(result.point):
            return "Given", sentence, _verdict("point", result)
        remark = " ".join(filter(None, [_ending(result), reach.sentence(result) if scope else None]))
        return result.status.capitalize(), *_lead(sentence, remark)
    running = session.state is State.RUNNING
    searching = running and session.searching and session.timeline and session.timeline[-1].finished
    word = "Searching" if searching else session.state.capitalize()
    if running and session.progress:
        return word, *_lead(sentence, _doing(session.progress) if scope or not session.searching else "")
    origin = " from your starting point" * (session.start is not None)
    remark = {
        State.READY: f"Press Run to solve{origin}, or Step to take one outer iteration.",
        State.QUEUED: f"Every worker is busy. You are number {session.place} in the queue.",
        State.RUNNING: "" if session.stage else "Solving a finer grid…" if entry else f"Solving{origin}…",
        State.PAUSED: "Press Step for the next entry of the timeline, or Run to go on.",
    }[session.state]
    return word, *_lead(sentence, remark)


def _lead(sentence: str, remark: str) -> tuple[str, str]:
    """The last step of a run often says why it ended, which the remark says too."""
    sentence = " ".join(each for each in re.split(r"(?<=\.) (?=\S)", sentence) if each not in remark)
    return (sentence, remark) if sentence else (remark, "")


def _ending(result: Result) -> str:
    if result.status is not Status.SOLVED or result.certificate is None:
        return result.message
    kept = [attempt for attempt in result.attempts if attempt.kept]
    own = [crossing for k, crossing in followed(result).items() if kept and result.timeline[k] is kept[-1]]
    source = f"your crossing of {own[0].name}" if own else entries.label(kept[-1]) if kept else ""
    credit = f" It comes from {source}." * bool(source)
    counts = f" Uc = {result.Uc}, Ut = {result.Ut}." if result.steps and not kept else ""
    if counts and result.options.method in METHODS:
        counts = f" Method: {METHODS[result.options.method].title}."
    return f"{_verdict('answer', result)}{credit}{counts}"


def _verdict(subject: str, result: Result) -> str:
    certificate = result.certificate
    if certificate is None:
        return ""
    found = certificate.stationarity
    verdict = {"unknown": "is of unknown class", "none": "is not stationary"}.get(
        found, f"is {found}-stationary"
    )
    if certificate.b_stationary is not None and found in tuple("SMCW"):
        verdict += " and B-stationary" if certificate.b_stationary else " but not B-stationary"
    form = " in the model as rewritten with pairs" * bool(result.problem.rewritten)
    return f"The {subject} {verdict}{form}, with objective {objective_text(result.objective)}."


def _doing(progress: Progress) -> str:
    best = f" The best so far is {objective_text(progress.objective)}." * math.isfinite(progress.objective)
    return f"{progress.sentence}{best}{reach.bound(progress.bound)}"


def _bar(progress: Progress) -> str:
    timed = math.isfinite(progress.budget)
    filled = f'value="{progress.seconds:.1f}" max="{progress.budget:.1f}"' * timed
    return f'<progress {filled} aria-label="Time used"></progress>'


class StatusLine(pn.viewable.Viewer):
    """Without `scope`, it leaves a search's progress and the answer's scope to another view."""

    def __init__(self, session: Session, tab: str | None = None, scope: bool = True, **layout: Any) -> None:
        super().__init__()
        self._session, self._scope = session, scope
        sheets = [assets.stylesheet(__file__, "status"), *layout.pop("stylesheets", [])]
        defaults = {"sizing_mode": "stretch_width", "margin": 0, "stylesheets": sheets}
        self._pane = pn.pane.HTML(disable_math=True, **{**defaults, **layout})
        watched = ("state", "place", "stage", "coarse_level", "progress", "result", "start")
        session.follow(self._draw, *watched, tab=tab)

    def __panel__(self) -> pn.pane.HTML:
        return self._pane

    def _draw(self) -> None:
        session = self._session
        word, sentence, remark = describe(session, self._scope)
        bar = _bar(session.progress) if session.progress and (self._scope or not session.searching) else ""
        ending = attributes(session.result.message) if session.result else ""
        self._pane.object = (
            f'<div class="status" role="status" data-state="{session.state}">'
            f'<div class="state"><span class="badge {word.lower()}" {ending}>{word}</span>{bar}</div>'
            f'<div><div class="sentence">{marked(sentence)}</div>'
            f'<div class="remark">{marked(remark)}</div></div></div>'
        )
