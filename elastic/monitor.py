"""What can interrupt a solve: the clock and the user's callback."""

import math
import time
from collections.abc import Callable

from elastic.arrays import Floats
from elastic.problem import Problem
from elastic.records import Inner
from elastic.status import Outcome, Status

Callback = Callable[[Inner], bool | None]


class Monitor:
    """Its clock counts only the solver's own time, not the pauses between two `next()` calls."""

    def __init__(self, problem: Problem, time_limit: float | None, callback: Callback | None) -> None:
        self._problem, self._callback = problem, callback
        self._limit = time_limit or math.inf
        self._began = time.perf_counter()
        self._idle_since = self._began
        self.n = 0
        self.interruption: Outcome | None = None

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def remaining(self) -> float:
        return self._limit - self.seconds

    def pause(self) -> None:
        self._idle_since = time.perf_counter()

    def resume(self) -> None:
        self._began += time.perf_counter() - self._idle_since

    def __call__(self, iteration: int, fetch: Callable[[], Floats | None]) -> bool:
        """Report an inner iterate, whose leading entries are v. False means stop."""
        if self.interruption is None and self.remaining < 0:
            self.interruption = Outcome(Status.LIMIT, f"The time limit of {self._limit:g} s ran out.")
        if self.interruption is None and self._callback and (u := fetch()) is not None:
            problem = self._problem
            v = u[: problem.layout.size]
            objective = problem.sense * problem.objective(v)
            inner = Inner(**problem.layout.split(v), n=self.n, iteration=iteration, objective=objective)
            answer = self._callback(inner)
            if answer is not None and not answer:
                self.interruption = Outcome(Status.STOPPED, "The callback stopped the solve.")
        return self.interruption is None
