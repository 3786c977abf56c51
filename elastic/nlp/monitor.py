"""Counts a solve's work, and lets its budget or the user's callback interrupt it."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from elastic.arrays import Floats
from elastic.nlp import ipopt
from elastic.problem import Problem
from elastic.records import Inner, Level, Progress
from elastic.status import Outcome, Reason, Status
from elastic.work import Budget, Shortage, sparse_work

Callback = Callable[[Inner], bool | None]
OnLevel = Callable[[Level], object]
OnProgress = Callable[[Progress], object]

_PLAY = 1e-9  # given to equations that outnumber the variables


class Monitor:
    """Its stopwatch counts only the solver's own time, not the pauses between two `next()` calls."""

    def __init__(
        self,
        problem: Problem,
        time_limit: float | None,
        callback: Callback | None,
        on_level: OnLevel | None = None,
        on_progress: OnProgress | None = None,
    ) -> None:
        self.report_progress: OnProgress = on_progress or (lambda _: None)
        self._problem, self._callback, self._on_level = problem, callback, on_level
        self.levels: list[Level] = []
        self.budget = Budget(time_limit=time_limit)
        self._iteration_work = iteration_work(problem)
        self._unit: Floats | None = None
        self.n = self.iterations = self.evaluations = 0
        self.interruption: Outcome | None = None

    @property
    def seconds(self) -> float:
        return self.budget.stopwatch.seconds

    @property
    def remaining(self) -> float:
        return self.budget.seconds_left

    @property
    def time_left(self) -> float | None:
        """As the `time_limit` of a function that is called within the solve."""
        return None if self.remaining == math.inf else max(self.remaining, 0.0)

    @contextmanager
    def muted(self) -> Iterator[None]:
        """For work on another problem, whose iterates mean nothing to the callback."""
        callback, self._callback = self._callback, None
        try:
            yield
        finally:
            self._callback = callback

    @contextmanager
    def in_units(self, unit: Floats) -> Iterator[None]:
        """For work on a scaled problem, whose iterates the callback gets in the user's units."""
        before, self._unit = self._unit, unit if self._unit is None else self._unit * unit
        try:
            yield
        finally:
            self._unit = before

    @contextmanager
    def sharing(self, work: float = math.inf, time_limit: float | None = None) -> Iterator[None]:
        """A budget for one piece of work. Running out of it interrupts that piece alone."""
        whole, self.budget = self.budget, self.budget.share(work, time_limit)
        try:
            yield
        finally:
            self.budget = whole
            if self.interruption and self.interruption.status is Status.LIMIT:
                self.interruption = None
                self.go_on()

    def go_on(self) -> bool:
        """Look at the budget. False means stop."""
        if self.interruption is None and (shortage := self.budget.shortage):
            reason = Reason.OUT_OF_TIME if shortage is Shortage.TIME else Reason.OUT_OF_WORK
            self.interruption = reason(limit=self.budget.time_limit)
        return self.interruption is None

    def count_iteration(self) -> None:
        self.iterations += 1
        self.budget.spend(self._iteration_work)

    def report_level(self, level: Level) -> None:
        self.levels.append(level)
        if self._on_level:
            self._on_level(level)

    def cost(self) -> dict[str, Any]:
        return {"iterations": self.iterations, "evaluations": self.evaluations, "seconds": self.seconds}

    def cost_since(self, before: dict[str, Any]) -> dict[str, Any]:
        return {name: total - before[name] for name, total in self.cost().items()}

    def minimise(self, nlp: ipopt.Nlp, start: Floats | ipopt.Iterate, **options: Any) -> ipopt.Solution:
        play = 0.0 if self._unit is None else _PLAY  # a fixed amount means something only in natural units
        found = ipopt.minimise(nlp, start, self, play=play, **options)
        self.iterations += found.iterations
        self.evaluations += found.evaluations
        return found

    def __call__(self, iteration: int, fetch: Callable[[], Floats | None]) -> bool:
        """Pay for an inner iterate, and report it. False means stop."""
        self.budget.spend(self._iteration_work)
        return self.report(iteration, fetch)

    def report(self, iteration: int, fetch: Callable[[], Floats | None]) -> bool:
        """Show the callback an iterate, whose leading entries are v. False means stop."""
        if self.go_on() and self._callback and (u := fetch()) is not None:
            problem = self._problem
            v = u[: problem.layout.size] * (1.0 if self._unit is None else self._unit)
            objective = problem.sense * problem.objective(v)
            inner = Inner(**problem.layout.split(v), n=self.n, iteration=iteration, objective=objective)
            answer = self._callback(inner)
            if answer is not None and not answer:
                self.interruption = Reason.STOPPED()
        return self.interruption is None


def iteration_work(problem: Problem) -> float:
    """About what one iteration of Ipopt costs. A variable or a row costs far more than an entry."""
    at = problem.layout
    entries = problem.jacobian_pattern.rows.size + problem.hessian_pattern.rows.size
    return sparse_work(entries // 4 + 4 * (at.size + at.rows))
