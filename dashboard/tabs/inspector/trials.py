"""Crossings in a worker: one pair or many, and the move to a better point. Findings go into the run."""

from collections.abc import Callable, Sequence
from typing import Any

import param

from dashboard.run import crossing as crossings
from dashboard.run import jobs
from dashboard.run.session import Session
from dashboard.tabs.inspector.lookup import STAYS_HERE, UNSENDABLE
from dashboard.workers import Job
from elastic.formatting import number
from elastic.records import Stage
from elastic.result import Result
from elastic.search.crossing.record import Crossing, begun_at


class Trials(param.Parameterized):
    waiting = param.Parameter((), doc="The pairs that are still to be crossed. The first is under way.")
    total = param.Integer(0, doc="How many were asked for.")
    moving = param.Boolean(False, doc="A better point is being added to the run.")
    fault = param.String("", doc="Why the last job failed, if it did.")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._job: Job | None = None
        self._stage: Stage | None = None
        session.param.watch(self._drop_if_stale, ["result", "timeline"])

    @property
    def found(self) -> dict[int, Crossing]:
        """The crossings from the stage on show."""
        session = self._session
        return begun_at(session.result.crossings, session.timeline, session.cursor) if session.result else {}

    @property
    def earlier(self) -> dict[int, Crossing]:
        """The last crossing of each other pair, from the points that the run has since left."""
        session, here = self._session, self.found
        made = session.result.crossings if session.result else ()
        before = [each for each in made if each.stage is not None and each.stage < session.cursor]
        return {
            each.pair: each for each in sorted(before, key=lambda each: each.stage) if each.pair not in here
        }

    def origin(self, crossing: Crossing) -> str:
        """The label of the entry at which it began."""
        return str(self._session.timeline[crossing.stage].label)

    @property
    def gain(self) -> str:
        """A sentence on what the reader's own crossings have gained at the stage on show, if anything."""
        session = self._session
        went = [
            k for k in (crossings.followed(session.result) if session.result else ()) if k <= session.cursor
        ]
        if not (kept := [k for k in went if session.timeline[k].kept]):
            return ""
        before, after = session.timeline[kept[0] - 1].objective, session.stage.objective
        return (
            f"Going there moved the objective from {number(before, 7)} to {number(after, 7)}, "
            f"a gain of {number(abs(after - before))}."
        )

    @property
    def busy(self) -> bool:
        return bool(self.waiting or self.moving)

    @property
    def hindrance(self) -> str:
        """Why no crossing can begin at the stage on show, or ""."""
        session = self._session
        if session.result is None:
            return "A pair can be crossed once the run has ended."
        if not any(stage.finished for stage in session.timeline):
            return "A crossing begins at an exact point, and this run has none."
        return "" if session.stage.finished else "A crossing begins at an exact point, such as the finish."

    def is_waiting(self, pair: int) -> bool:
        return self._stage is self._session.stage and pair in self.waiting

    def improves(self, crossing: Crossing) -> bool:
        """Whether its point beats the run's answer, which may have moved on since the crossing."""
        result = self._session.result
        if not (result and crossing.landing and crossing.objective is not None):
            return False
        lead = result.problem.sense * (result.objective - crossing.objective)
        return bool(lead > 1e-6 * crossing.gain)

    def cross(self, pairs: Sequence[int]) -> None:
        session = self._session
        if self.busy or self.hindrance or not pairs:
            return
        if self._begin(
            self._keep, crossings.cross_each, session.problem, session.stage, session.cursor, pairs
        ):
            self.param.update(waiting=tuple(pairs), total=len(pairs), fault="")

    def go_there(self, crossing: Crossing) -> None:
        session = self._session
        if self.moving or not self.improves(crossing):
            return
        self.stop()
        if self._begin(self._arrive, jobs.call, crossings.go_there, session.result, crossing):
            self.param.update(moving=True, fault="")

    def stop(self) -> None:
        """What has been found so far stays."""
        if self._job and self.busy:
            self._job.cancel()
        self.param.update(waiting=(), moving=False)

    def _begin(self, take: Callable[[Any], None], *job: Any) -> bool:
        self._stage = self._session.stage
        try:
            self._job = self._session.submit(*job, on_item=take, on_error=self._fail)
        except UNSENDABLE:
            self.fault = STAYS_HERE
            return False
        return True

    def _keep(self, crossing: Crossing) -> None:
        self._session.extend(crossings.including(self._session.result, crossing))
        self.waiting = self.waiting[1:]

    def _arrive(self, longer: Result) -> None:
        self.moving = False
        self._session.extend(longer)

    def _fail(self, error: Exception) -> None:
        self.param.update(waiting=(), moving=False, fault=str(error))

    def _drop_if_stale(self, *events: object) -> None:
        if self._session.result is None or self._stage not in self._session.timeline:
            self.stop()
            self.fault = ""
