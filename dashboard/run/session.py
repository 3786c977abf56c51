"""The state of one browser tab. Every view takes a Session, draws it, and changes it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from dashboard.run import endings, jobs, replay, solving
from dashboard.run.comparing import Comparer
from dashboard.run.dispatch import Dispatcher
from dashboard.run.live import LiveRun
from dashboard.run.playback import Scene
from dashboard.run.state import OF_THE_PROBLEM, PACES, TABS, Preview, State
from dashboard.run.undo import KEPT_RUNS, RESTORED, History, Replaced, work_in
from dashboard.workers import Pool
from elastic.errors import shorten
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Point
from elastic.result import Result
from elastic.status import Outcome, Scope, Status

__all__ = ["PACES", "TABS", "Preview", "Session", "State"]


class Session(Dispatcher):
    """One reader's problem and its run. It hands work to other processes, and shows what they send.

    What the reader has made is theirs: drafts stay in the browser, and a run that holds crossings, a search
    or an upload is set aside when another replaces it. All else belongs to the problem, and goes with it.

    Parameters
    ----------
    pool : Pool, optional
        The workers. By default, those that all sessions share.
    **values
        First values of the parameters of `PageState`.

    Examples
    --------
    >>> session = Session(pace=0)
    >>> session.open(elastic.parse("var y, w; minimize (y - 2)^2 + w; y complements w"))
    >>> while session.tick():  # on a page, a clock does this
    ...     pass
    >>> session.result.certificate.stationarity
    'S'
    """

    def __init__(self, pool: Pool | None = None, **values: Any) -> None:
        super().__init__(pool, **values)
        self._live: LiveRun | None = None

    # What to show.

    def open(
        self,
        problem: Problem,
        options: Options | None = None,
        run: bool = True,
        start: Point | None = None,
        uploaded: bool = False,
    ) -> None:
        """End any run, and turn to this problem. None keeps the present options.

        `uploaded` says that the problem came from the reader's file, so that leaving it can be undone.
        """
        replaced = self._set_aside(problem)
        options = options or self.options
        if run:
            key = solving.cache_key(problem, options, start)
            self._live = LiveRun(self._submit(solving.solve, problem, options, start, key=key))
        self._turn_to(
            problem, History(uploaded_problem=uploaded), replaced=replaced, options=options, start=start,
            result=None, state=State.RUNNING if run else State.READY, **self._at_end((), ()),
        )  # fmt: skip

    def replay(self, problem: Problem, options: Options, start: Point | None, actions: str) -> None:
        """Solve without pacing, then repeat what a link's sender did. `dashboard.run.replay` has the form."""
        self.open(problem, options, run=False, start=start)
        key = solving.cache_key(problem, options, start)
        job = self._submit(
            replay.solve_and_repeat, problem, options, start, actions, key=key and (key, actions)
        )
        self._live = LiveRun(job, paced=False)
        self._change(state=State.RUNNING, history=History(searched_at=replay.searches_in(actions)))

    def show(self, result: Result, uploaded: bool = False) -> None:
        """End any run, and show a finished one. This needs no worker."""
        self._turn_to(
            result.problem, History(uploaded_run=uploaded), replaced=self._set_aside(result.problem),
            options=result.options, start=result.start, result=result, state=State.ENDED,
            **self._at_end(result.levels, result.timeline),
        )  # fmt: skip

    def clear_start(self) -> None:
        """Let the next run begin at the problem's own start."""
        self.open(self.problem, run=False)

    def undo(self) -> None:
        """Bring back the last run that was replaced. The one on show is set aside, if it holds work."""
        if self.replaced:
            last = self.replaced[-1]
            others = tuple(each for each in self._set_aside(last.values["problem"]) if each is not last)
            idle: dict[str, Any] = {
                "inner": None,
                "preview": None,
                "place": 0,
                "progress": None,
                "awaited": {},
            }
            self._change(replaced=others, **idle, **last.values)

    def discard_replaced(self) -> None:
        self.replaced = self.replaced[:-1]

    def extend(self, result: Result) -> None:
        """Put a result that adds to the finished one in its place. The cursor goes to any new stage."""
        if self.result is None:
            raise ValueError("Only a finished run can be extended.")
        self._end(result)

    @property
    def can_search(self) -> bool:
        """Whether the run has ended at a point, with no proof that nothing is better."""
        result = self.result
        return bool(
            result and result.point and result.scope is Scope.LOCAL and result.status is not Status.UNBOUNDED
        )

    def search(self) -> None:
        """Go on from the finished run to look for a better answer, and for a proof."""
        if self.can_search:
            self._live = LiveRun(self._submit(solving.search, self.result, key=None), searched=self.result)
            history = replace(self.history, searched_at=(*self.history.searched_at, len(self.timeline)))
            at_end = self._at_end(self.coarse_levels, self.timeline)
            self._change(result=None, state=State.RUNNING, history=history, **at_end)

    @property
    def searching(self) -> bool:
        live = self._live
        return bool(live and (live.searched or (self.options.search and live.has_answer)))

    @cached_property
    def comparer(self) -> Comparer:
        """The methods side by side, which every tab shares."""
        return Comparer(self)

    # The transport.

    def run(self) -> None:
        """Go on after a pause, or else solve from the start."""
        if self._live:
            self._live.steps_owed = 0
            self._change(state=State.RUNNING, **self._at_end(self.coarse_levels, self.timeline))
        elif self.problem:
            self.open(self.problem, start=self.start)

    def pause(self) -> None:
        if self._live:
            self._live.steps_owed = 0
            self.state = State.PAUSED

    @property
    def can_step(self) -> bool:
        """False at the last entry of a run that has ended."""
        return self.problem is not None and not (self.state is State.ENDED and self._following)

    def step(self) -> None:
        """Show one more entry, then pause."""
        if not self.can_step:
            return
        if not self._following:
            self.pause()
            self.go_to(self.position + 1)
            return
        if not self._live:
            self.run()
        if self._live:
            self._live.steps_owed += 1
            self.state = State.RUNNING

    def stop(self) -> None:
        """A solve keeps the steps shown so far, and a search the best answer that it has found."""
        if live := self._live:
            live.receive()
            cause = f"You stopped the {'search' if self.searching else 'run'}."
            self._cut_short(live, Outcome(Status.STOPPED, cause))

    def close(self) -> None:
        """End the run, and every other job of this session."""
        self.stop()
        super().close()

    def tick(self) -> bool:
        """Also play the run on."""
        super().tick()
        if self._live:
            self._play(self._live)
        return bool(self._live or self._deliveries)

    @property
    def _following(self) -> bool:
        return self.position == len(self.entries) - 1

    def _play(self, live: LiveRun) -> None:
        ended = live.receive()
        live.job.held = self.state is State.PAUSED
        if ended and not live.playback.has_stage:
            self._end(live.result) if live.result else self._cut_short(live, endings.failure(live.job.error))
        elif not live.job.held:
            self._advance(live)

    def _advance(self, live: LiveRun) -> None:
        scene = live.next_scene(self.pace)
        state = State.QUEUED if live.place else State.RUNNING
        if (scene.levels or scene.stages) and live.steps_owed:
            live.steps_owed -= 1
            state = state if live.steps_owed else State.PAUSED
        self._change(place=live.place, progress=live.progress, state=state, **self._with(scene))

    def _with(self, scene: Scene) -> dict[str, Any]:
        if not (scene.levels or scene.stages):
            return {"inner": scene.inner} if scene.inner and self._following else {}
        levels, timeline = self.coarse_levels + scene.levels, self.timeline + scene.stages
        stay = (
            {} if self._following else self._at(levels, timeline, self.position) | {"preview": self.preview}
        )
        return self._at_end(levels, timeline) | stay

    def _cut_short(self, live: LiveRun, outcome: Outcome) -> None:
        if not self.searching:
            self._end(endings.unfinished(self, outcome))
            return
        rest = live.playback.rest()
        self._change(**self._at_end(self.coarse_levels + rest.levels, self.timeline + rest.stages))
        self._end(live.result or endings.unfinished(self, outcome, live.searched))
        result = self.result
        if result.certificate is None and result.point.finished and result.options.certify:
            self._certify(result, outcome)

    def _certify(self, result: Result, outcome: Outcome) -> None:
        """The certificate of a search's best point ends with its worker, so another makes it again."""

        def take(certificate: Any) -> None:
            if self.result is result:
                self.extend(endings.certified(result, certificate, outcome))

        def fail(error: Exception) -> None:
            self.notice = f"The best point of the search was not certified. {error}"

        call = (jobs.certify_stage, result.problem, result.point)
        self.submit(jobs.call, *call, on_item=take, on_error=fail)

    def _end(self, result: Result) -> None:
        self._drop_run()
        added = result.timeline[len(self.timeline) :]
        moved = self._at_end(self.coarse_levels, self.timeline + added) if added else {"inner": None}
        whole = replace(result, problem=self.problem)
        self._change(result=whole, state=State.ENDED, place=0, progress=None, **moved)

    def _drop_run(self) -> None:
        if self._live:
            self._live.job.cancel()
        self._live = None

    def _set_aside(self, next_problem: Problem) -> tuple[Replaced, ...]:
        """End any run. Gives `replaced`, with this run added if it holds the reader's own work."""
        if self.searching:
            self.stop()
        self._drop_run()
        if not (work := work_in(self.result, self.history, next_problem is self.problem)):
            return tuple(self.replaced)
        values = {name: getattr(self, name) for name in RESTORED}
        if self.result is None:  # an uploaded problem, whose solve was under way or had not begun
            values |= {"state": State.READY, **self._at_end((), ())}
        sentence = f"The run of “{shorten(self.problem.name)}” was replaced, with {work}."
        return (*self.replaced, Replaced(sentence, values))[-KEPT_RUNS:]

    def _turn_to(self, problem: Problem, history: History, **run: Any) -> None:
        if problem is not self.problem:
            kept = {name: word for name, word in self.choices.items() if name not in OF_THE_PROBLEM}
            run |= {"selected": None, "point": "", "choices": kept, "notice": ""}
        elif self.history.uploaded_problem:
            history = replace(history, uploaded_problem=True)
        self._change(problem=problem, history=history, awaited={}, place=0, progress=None, **run)
