"""The methods side by side on the Session's problem, from its start. Each runs in a job of its own."""

from dataclasses import replace
from typing import Any

import param

from dashboard.run import endings, jobs, solving
from dashboard.run.dispatch import Dispatcher
from dashboard.workers import Job
from elastic.comparison import Comparison, MethodRow
from elastic.methods import TITLES
from elastic.result import Result


class Comparer(param.Parameterized):
    """It runs while the Session's choices ask for it. Another problem, start or option clears its rows."""

    rows = param.Parameter(Comparison(), doc="Those that are done, in the order of TITLES.")
    running = param.String("", doc="The method that a worker has in hand.")

    def __init__(self, session: Dispatcher) -> None:
        super().__init__()
        self._session = session
        self._job: Job | None = None
        self._subject, self._wanted = self._present_subject(), False
        session.follow(self._follow, "problem", "start", "options", "choices")

    @property
    def complete(self) -> bool:
        return len(self.rows) == len(TITLES)

    def begin(self) -> None:
        """Or go on after a stop."""
        self._session.choose("compare", "all")
        self._go_on()

    def stop(self) -> None:
        """The rows so far stay."""
        if self._job:
            self._job.cancel()
        self._job, self.running = None, ""

    def _present_subject(self) -> tuple[Any, ...]:
        session = self._session
        return session.problem, session.start, replace(session.options, method="elastic")

    def _follow(self) -> None:
        before, self._subject = self._subject, self._present_subject()
        if before != self._subject:
            self.stop()
            self.rows, self._wanted = Comparison(), False
            self._session.choose("compare", "")
        was_wanted, self._wanted = self._wanted, "compare" in self._session.choices
        if not self._wanted:
            self.stop()
        elif not was_wanted:
            self._go_on()

    def _go_on(self) -> None:
        if self._job or self.complete:
            return
        problem, start, shared = self._subject
        options = replace(shared, method=list(TITLES)[len(self.rows)])

        def add(result: Result) -> None:
            self._job = None
            self.param.update(
                rows=Comparison([*self.rows, MethodRow.of(replace(result, problem=problem))]), running=""
            )
            self._go_on()

        def fail(error: Exception) -> None:
            outcome = endings.failure(error)
            add(
                Result(
                    problem=problem, options=options, status=outcome.status, message=outcome.cause, steps=()
                )
            )

        key = solving.cache_key(problem, options, start)
        call = (solving.own_limit, problem, options, start)
        self._job = self._session.submit(
            jobs.call, *call, key=key and ("compare", key), on_item=add, on_error=fail
        )
        self.running = options.method
