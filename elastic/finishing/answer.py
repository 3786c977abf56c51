"""From a nearly feasible point to a certified one: finish, certify, and escape until no way down is left."""

import math
from collections.abc import Generator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from elastic.arrays import Floats
from elastic.finishing.escape import escape
from elastic.finishing.finish import finish
from elastic.finishing.guess import Guess
from elastic.finishing.runaway import boundless, mirage, receding
from elastic.nlp.monitor import Monitor
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Escape, Exact, Finish, Snapshot
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify
from elastic.stationarity.tolerances import TIME_LIMIT
from elastic.status import Outcome, Status

_UNBOUNDED = Outcome(Status.UNBOUNDED, "The objective improves without limit on a neighbouring branch.")
NO_MULTIPLIERS = "It may be a minimiser at which the constraints allow no multipliers."
_NOTHING_NEARBY = "No feasible point was found beside it."

Reached = TypeVar("Reached", bound=Finish | Escape)


class Answer:
    """One way down. `point` is the latest exact point on it, and `certificate` is that point's."""

    def __init__(self, problem: Problem, options: Options, monitor: Monitor) -> None:
        self.problem, self.options, self.monitor = problem, options, monitor
        self.point: Finish | Escape | None = None
        self.certificate: Certificate | None = None

    def reach(
        self, guess: Guess, *, stands: bool = False, seconds: float = math.inf
    ) -> Generator[Finish | Escape, None, Outcome]:
        """A guess that `stands` is feasible as it is, so the finish must not leave it for a worse point."""
        problem, before = self.problem, self.monitor.cost()
        with self.monitor.within(seconds):
            found, interruption = finish(problem, guess, self.monitor), self.monitor.interruption
        if found is Status.UNBOUNDED:
            return _UNBOUNDED
        if isinstance(found, Status):
            return interruption or Outcome(found, _NOTHING_NEARBY)
        if illusion := mirage(problem, found.v):
            return illusion
        if stands and problem.objective(found.v) > guess.ceiling:
            return Outcome(Status.FAILED, "The finish found only worse points.")
        point = self._certified(Finish(**self._fields(found, before), repairs=found.repairs))
        if self.certificate and not self.certificate.feasible:
            self.certificate = None
            return Outcome(Status.FAILED, _NOTHING_NEARBY)
        self.point = point
        yield point
        return (yield from self._escapes(point))

    def certify(self, point: Snapshot) -> None:
        if self.options.certify:
            allowed = min(max(self.monitor.remaining, 0.0), TIME_LIMIT)
            self.certificate = certify(self.problem, point, time_limit=allowed)

    def _escapes(self, point: Finish | Escape) -> Generator[Escape, None, Outcome]:
        number = 0
        while (certificate := self.certificate) and (direction := self._way_down(certificate)) is not None:
            if certificate.stationarity == "none" and (far := receding(self.problem, point, self.monitor)):
                return far
            if number == self.options.max_escapes:
                cause = f"A way down is left after max_escapes = {number} escapes."
                stationary = not number and certificate.stationarity != "none"
                return Outcome(Status.SOLVED if stationary else Status.LIMIT, cause, option="max_escapes")
            before, curved = self.monitor.cost(), certificate.descent is None
            found = escape(self.problem, point, direction, self.monitor)
            if found is Status.UNBOUNDED:
                return _UNBOUNDED
            if not isinstance(found, Exact) or mirage(self.problem, found.v):
                if curved:
                    break
                return (
                    self.monitor.interruption
                    or boundless(self.problem, point.vector)
                    or self._stuck(certificate)
                )
            at = self.problem.layout
            moves = np.maximum(direction[at.y], direction[at.w]) > 0
            reached = Escape(
                **self._fields(found, before),
                number=number + 1,
                left_class=certificate.stationarity,
                left_objective=point.objective,
                direction=direction,
                opened=tuple(k for k in certificate.biactive if moves[k]),
                curved=curved,
            )
            reached = self._certified(reached)
            if self.certificate and not self.certificate.feasible:
                self.certificate = certificate
                return self._stuck(certificate)
            self.point = point = reached
            number += 1
            yield reached
        escaped = {0: "", 1: "One escape followed. "}.get(number, f"{number} escapes followed. ")
        said = f"{escaped}{_verdict(certificate)}".strip()
        if (
            certificate
            and not certificate.second_order
            and (far := receding(self.problem, point, self.monitor))
        ):
            if not certificate.b_stationary:
                return far
            said = f"{said} That holds only to rounding. {far.cause}"
        return Outcome(Status.SOLVED, said)

    def _way_down(self, certificate: Certificate) -> Floats | None:
        if certificate.descent is None and self.options.recover and self.options.max_escapes:
            return certificate.curvature_direction
        return certificate.descent

    def _stuck(self, certificate: Certificate) -> Outcome:
        cause = "The linearised problem has a way down, but following it gave no better point."
        if certificate.stationarity != "none":
            return Outcome(Status.SOLVED, cause)
        return Outcome(Status.FAILED, f"The point is feasible but not stationary. {cause}", NO_MULTIPLIERS)

    def _certified(self, point: Reached) -> Reached:
        """Without MPCC-LICQ a branch's own multipliers may belong to a weaker class than the point does."""
        self.certify(point)
        if self.certificate and self.certificate.multipliers and not self.certificate.licq:
            return replace(point, multipliers=self.certificate.multipliers)
        return point

    def _fields(self, found: Exact, before: dict[str, Any]) -> dict[str, Any]:
        return {
            **self.problem.layout.split(found.v),
            "objective": self.problem.sense * self.problem.objective(found.v) + 0.0,
            "multipliers": found.multipliers,
            **self.monitor.cost_since(before),
        }


def _verdict(certificate: Certificate | None) -> str:
    if certificate is None:
        return ""
    if certificate.b_stationary and certificate.curvature == "negative":
        return "The answer is B-stationary, but has negative curvature and may not be an optimum."
    if certificate.b_stationary:
        return "The answer is B-stationary."
    return f"Whether the answer is B-stationary is unknown, because {certificate.reasons['b_stationary']}."
