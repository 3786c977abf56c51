"""Counts a solve's work, and lets the clock or the user's callback interrupt it."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from elastic.arrays import Floats
from elastic.nlp import ipopt
from elastic.problem import Problem
from elastic.records import Inner, Level, Progress
from elastic.status import Outcome, Status

Callback = Callable[[Inner], bool | None]
OnLevel = Callable[[Level], object]
OnProgress = Callable[[Progress], object]

_PLAY = 1e-9  # given to equations that outnumber the variables
OUT_OF_SHARE = Outcome(Status.LIMIT, "It is cut short, to leave time for other methods.", advice="")


class Monitor:
    """Its clock counts only the solver's own time, not the pauses between two `next()` calls."""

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
        self._limit = self._deadline = time_limit or math.inf
        self._unit: Floats | None = None
        self._began = time.perf_counter()
        self._idle_since: float | None = None
        self.n = self.iterations = self.evaluations = 0
        self.interruption: Outcome | None = None

    @property
    def seconds(self) -> float:
        return (self._idle_since or time.perf_counter()) - self._began

    @property
    def remaining(self) -> float:
        return self._deadline - self.seconds

    def pause(self) -> None:
        self._idle_since = time.perf_counter()

    def resume(self) -> None:
        self._began, self._idle_since = time.perf_counter() - self.seconds, None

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
    def within(self, seconds: float) -> Iterator[None]:
        """A budget for one piece of work. Running out of it interrupts that piece alone."""
        before, self._deadline = self._deadline, min(self._deadline, self.seconds + seconds)
        try:
            yield
        finally:
            self._deadline = before
            if self.interruption is OUT_OF_SHARE:
                self.interruption = None
                self.go_on()

    def go_on(self) -> bool:
        """Look at the clock. False means stop."""
        if self.interruption is None and self.remaining < 0:
            whole = Outcome(Status.LIMIT, f"The time limit of {self._limit:g} s ran out.")
            self.interruption = whole if self.seconds > self._limit else OUT_OF_SHARE
        return self.interruption is None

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
        """Report an inner iterate, whose leading entries are v. False means stop."""
        if self.go_on() and self._callback and (u := fetch()) is not None:
            problem = self._problem
            v = u[: problem.layout.size] * (1.0 if self._unit is None else self._unit)
            objective = problem.sense * problem.objective(v)
            inner = Inner(**problem.layout.split(v), n=self.n, iteration=iteration, objective=objective)
            answer = self._callback(inner)
            if answer is not None and not answer:
                self.interruption = Outcome(Status.STOPPED, "The callback stopped the solve.")
        return self.interruption is None
