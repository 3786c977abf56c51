"""Move the frame by hand, see its exact state, and try to beat the solver."""

from collections.abc import Callable
from html import escape
from typing import Any

from dashboard.kit import assets, cards, form, theme, typeset
from dashboard.kit.tips import tip
from dashboard.run import crossing, jobs, solving
from dashboard.run.session import Preview, Session, State
from dashboard.views.membrane.view import MembraneView
from dashboard.workers import Job
from elastic.arrays import Floats
from elastic.errors import InputError
from elastic.records import Point, Snapshot
from elastic.result import Result
from elastic.status import Status
from elastic.teaching.playing import Chain, Standing, Trial, standing, trial

_QUICK_STATE = 32  # the state of a finer grid would hold up every page of the server, so a worker finds it
_TERMS = {
    "area": "The area of the membrane.",
    "force outside Ω₀": "The contact force outside the target region, added up over its nodes.",
    "gap in Ω₀": "The gap between membrane and obstacle in the target region, times the weight.",
}
_VERDICTS = {
    Standing.BEHIND: "You are {gap} behind.",
    Standing.LEVEL: "You are level with it.",
    Standing.AHEAD: "You beat it by {gap}: its answer was only a local one.",
}


class Play:
    """A bar with the score. It is made, and given to `place`, when the button in `view` is first pressed."""

    def __init__(self, session: Session, view: MembraneView, place: Callable[[form.Form], object]) -> None:
        self._session, self._place, self._problem = session, place, None
        self._design: Floats | None = None  # None until the first play on this problem
        self._trial: Trial | None = None  # the last state found, which may lag behind the design
        self._rival: Snapshot | None = None  # the best point that the solver has found by itself
        self._no_rival = ""
        self._state_job: Job | None = None
        self._rival_job: Job | None = None
        self._bar: form.Form | None = None
        view.offer_play(self.begin, self.pull)
        session.follow(self._turn, "problem", "result")
        session.param.watch(self._leave, ["preview", "tab", "stage", "state"])

    @property
    def playing(self) -> bool:
        return bool(self._bar and self._bar.visible)

    def begin(self) -> None:
        session, problem = self._session, self._session.problem
        session.pause()
        if self._bar is None:
            sheets = [cards.STYLE, assets.stylesheet(__file__, "play")]
            styles = {**theme.CARD, "padding": "4px 0 4px 7px"}
            self._bar = form.Form(margin=(0, 0, 6, 0), styles=styles, stylesheets=sheets)
            self._place(self._bar)
        self._chain = Chain(problem.frame)
        self._bar.visible = True
        if not (self._rival or self._rival_job):
            self._ask_the_solver()
        first = session.start.x if session.start else problem.frame.start
        self._move(first if self._design is None else self._design)

    def pull(self, pulls: Any) -> None:
        """Each of `pulls` is a variable of the design, and where it should go."""
        if self.playing and self._design is not None:
            design = self._design
            for k, to in pulls:
                design = self._chain.pull(design, k, to)
            self._move(design)

    def solve(self) -> None:
        if played := self._trial:
            start = Point(x=played.x, y=played.y, w=played.w, z=played.z)
            self.end()
            self._session.open(self._session.problem, start=start)

    def end(self) -> None:
        if self._bar and self.playing:
            self._bar.visible = False
            if self._state_job:
                self._state_job.cancel()
            self._state_job = self._session.preview = None

    def _restart(self) -> None:
        self._move(self._session.problem.frame.start)

    def _move(self, design: Floats) -> None:
        self._design, problem = design, self._session.problem
        if problem.n <= _QUICK_STATE:
            try:
                self._show(trial(problem, design, self._trial))
            except InputError as error:
                self._fail(error)
        elif self._state_job is None:  # or else the design waits for that job, and later ones replace it
            call = (trial, problem, design, self._trial)
            self._state_job = self._session.submit(jobs.call, *call, on_item=self._take, on_error=self._fail)
            self._tell()

    def _take(self, found: Trial) -> None:
        self._state_job = None
        self._show(found)
        if self._design is not None and (found.x != self._design).any():
            self._move(self._design)

    def _show(self, found: Trial) -> None:
        self._trial = found
        self._session.preview = Preview(found, f"your design, f = {typeset.number(found.objective, 7)}")
        self._tell()

    def _fail(self, error: Exception) -> None:
        self.end()
        self._design = self._trial.x if self._trial else None
        self._session.notice = f"The state of your design could not be found. {error}"

    def _leave(self, *events: Any) -> None:
        """Whatever else is to be shown ends the play. A run that ends in the background does not."""
        session = self._session
        resumed = session.state in (State.RUNNING, State.QUEUED)
        ours = session.preview is not None and session.preview.point is self._trial
        if resumed or (not ours and any(event.name != "state" for event in events)):
            self.end()

    def _turn(self) -> None:
        if self._session.problem is not self._problem:
            self.end()
            if self._rival_job:
                self._rival_job.cancel()
            self._problem = self._session.problem
            self._design = self._trial = self._rival = self._rival_job = None
        self._consider(self._session.result)

    def _ask_the_solver(self) -> None:
        """The run on show may be paused or stopped. If it has been solved before, the answer is cached."""
        problem, options = self._session.problem, self._session.options
        self._no_rival = "The solver is still at work."

        def give_up(*error: Exception) -> None:
            self._no_rival, self._rival_job = "The solver has no answer to compare with.", None
            self._tell()

        self._rival_job = self._session.submit(
            solving.solve, problem, options, None, key=solving.cache_key(problem, options),
            on_item=self._consider, on_error=give_up, on_done=give_up,
        )  # fmt: skip

    def _take_rival(self) -> None:
        if self._rival:
            self._move(self._rival.x)

    def _consider(self, result: Any) -> None:
        point = solvers_own(result) if isinstance(result, Result) else None
        if point and (self._rival is None or point.objective < self._rival.objective):
            self._rival = point
            self._tell()

    def _tell(self) -> None:
        if not (self._bar and self.playing):
            return
        copy = "Take the solver's best design, and try to improve on it."
        self._bar.show([
            form.markup("score", score_html(self._trial, self._rival, self._no_rival)),
            form.button("Reset", "Put the frame back to its first shape.", self._restart),
            form.button("Solver's design", copy, self._take_rival, disabled=self._rival is None),
            form.button("Solve from here", "Run the solver from your design.", self.solve, classes="primary"),
            form.button("Done", "Go back to the run. Your design is kept for the next time.", self.end),
        ])  # fmt: skip


def solvers_own(result: Result) -> Snapshot | None:
    """The last exact point that owes nothing to the reader's start or crossings.

    The loop's iterates are no fair rivals, since they gain by breaking equations.
    """
    if result.start is not None or result.status is not Status.SOLVED:
        return None
    own = result.timeline[: min(crossing.followed(result), default=None)]
    return next((stage for stage in reversed(own) if stage.finished), None)


def score_html(played: Trial | None, rival: Snapshot | Result | None, no_rival: str) -> str:
    if played is None:
        return '<div class="note score">Finding the state of the membrane…</div>'
    terms = [
        f"{tip(escape(name), _TERMS[name])} {typeset.number(part, 4)}" for name, part in played.terms.items()
    ]
    own = f'Your objective is <b class="yours">{typeset.number(played.objective, 7)}</b>'
    own += f": {' + '.join(terms)}." if len(terms) > 1 else "."
    place, other = "", no_rival
    if rival:
        place, gap = standing(played.objective, rival.objective)
        verdict = _VERDICTS[place].format(gap=typeset.number(gap))
        other = f'The solver reaches {typeset.number(rival.objective, 7)}. <b class="standing">{verdict}</b>'
    lines = f"<div>{own} Lower is better.</div><div>{other}</div>"
    return f'<div class="note score" data-standing="{place}">{lines}</div>'
