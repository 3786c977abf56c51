"""From a nearly feasible point to a certified one: finish, certify, and escape until no way down is left."""

from collections.abc import Generator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from elastic import claims
from elastic.arrays import Floats
from elastic.finishing.escape import escape
from elastic.finishing.finish import finish, finish_in_place
from elastic.finishing.guess import Guess
from elastic.finishing.unattained_infimum import runs_off
from elastic.nlp.monitor import Monitor
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Escape, Exact, Finish, Snapshot
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify_within
from elastic.status import Outcome, Reason, Status

Reached = TypeVar("Reached", bound=Finish | Escape)


class Candidate:
    """One way down. `point` is the latest exact point on it, and `certificate` is that point's."""

    def __init__(self, problem: Problem, options: Options, monitor: Monitor, from_loop: bool = False) -> None:
        self.problem, self.options, self.monitor, self._from_loop = problem, options, monitor, from_loop
        self.point: Finish | Escape | None = None
        self.certificate: Certificate | None = None

    def reach(
        self, guess: Guess, work: float, since: dict[str, Any] | None = None
    ) -> Generator[Finish | Escape, None, Outcome]:
        """The finish may spend `work`. It also bears any cost `since` an earlier moment."""
        before = since or self.monitor.cost()
        with self.monitor.sharing(work):
            found = (finish if self.options.max_escapes else finish_in_place)(
                self.problem, guess, self.monitor
            )
        if found is Status.UNBOUNDED:
            return Reason.UNBOUNDED()
        if isinstance(found, Status):
            return (
                self.monitor.interruption
                or runs_off(self.problem, guess, self.monitor)
                or Reason.NO_EXACT_POINT(guess.v)
            )
        self.point = point = self._certified(Finish(**self._fields(found, before), repairs=found.repairs))
        yield point
        unsolved, v = found.v is guess.v and not guess.exact, found.v
        unknown = not self.certificate or self.certificate.stationarity == "unknown"
        if unknown and (unsolved or claims.underflowed(self.problem, v, np.ones(v.size, dtype=bool)).any()):
            return self.monitor.interruption or Reason.ONLY_FEASIBLE()
        return (yield from self._escapes(point))

    def certify(self, point: Snapshot) -> None:
        if self.options.certify:
            self.certificate = certify_within(
                self.problem,
                point,
                self.monitor.budget,
                from_loop=self._from_loop and not isinstance(point, Escape),
            )

    def _escapes(self, point: Finish | Escape) -> Generator[Escape, None, Outcome]:
        problem, monitor, number = self.problem, self.monitor, 0
        while (certificate := self.certificate) and (direction := self._way_down(certificate)) is not None:
            stationary, curved = certificate.stationarity != "none", certificate.descent is None
            if not stationary and (far := self._runs_off(point)):
                return far
            if number == self.options.max_escapes:
                return Reason.ESCAPES_OFF() if stationary and not number else Reason.MAX_ESCAPES(limit=number)
            before = monitor.cost()
            found = escape(problem, point, direction, monitor)
            if found is Status.UNBOUNDED:
                return Reason.UNBOUNDED()
            if not isinstance(found, Exact):
                if curved:
                    break
                return monitor.interruption or (Reason.STUCK() if stationary else Reason.NOT_STATIONARY())
            number += 1
            moves = np.maximum(direction[problem.layout.y], direction[problem.layout.w]) > 0
            reached = Escape(
                **self._fields(found, before),
                number=number,
                left_class=certificate.stationarity,
                left_objective=point.objective,
                direction=direction,
                opened=tuple(k for k in certificate.biactive if moves[k]),
                curved=curved,
            )
            self.point = point = self._certified(reached)
            yield point
        if not certificate or certificate.second_order:
            return Reason.ANSWER()
        if certificate.stationarity == "none":
            return Reason.NOT_STATIONARY()
        if not (far := self._runs_off(point)):
            return Reason.ANSWER()
        return Reason.ONLY_TO_ROUNDING(how=far.cause) if certificate.b_stationary else far

    def _runs_off(self, point: Snapshot) -> Outcome | None:
        return runs_off(self.problem, Guess(point.vector, point.multipliers, exact=True), self.monitor)

    def _way_down(self, certificate: Certificate) -> Floats | None:
        if certificate.descent is None and self.options.recover and self.options.max_escapes:
            return certificate.curvature_direction
        return certificate.descent

    def _certified(self, point: Reached) -> Reached:
        """Without MPCC-LICQ a branch's own multipliers may belong to a weaker class than the point does."""
        self.certify(point)
        if self.certificate and self.certificate.multipliers and not self.certificate.licq:
            return replace(point, multipliers=self.certificate.multipliers)
        return point

    def _fields(self, found: Exact, before: dict[str, Any]) -> dict[str, Any]:
        return {**snapshot_of(self.problem, found), **self.monitor.cost_since(before)}


def snapshot_of(problem: Problem, found: Exact) -> dict[str, Any]:
    """The fields of a snapshot, but for its cost."""
    objective = problem.sense * problem.objective(found.v) + 0.0
    return {**problem.layout.split(found.v), "objective": objective, "multipliers": found.multipliers}
