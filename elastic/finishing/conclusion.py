"""What stands at each moment of a solve: the point, its certificate, and how the run would end."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from elastic.finishing.answer import NO_MULTIPLIERS, Answer
from elastic.finishing.finish import guess_from
from elastic.finishing.guess import Guess
from elastic.finishing.runaway import receding
from elastic.nlp.monitor import Monitor
from elastic.nlp.scaling import equilibrated
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Attempt, Escape, Multipliers, Point, Stage, Step
from elastic.stationarity.certificate import Certificate
from elastic.status import Outcome, Scope, Status

_FEASIBLE = 1e-6  # for the loop's own point to stand as the answer
_BETTER = 1e-9  # the relative gain below which two answers are the same

Kind = TypeVar("Kind", bound=Stage)


class Conclusion:
    def __init__(
        self, problem: Problem, options: Options, monitor: Monitor, timeline: Sequence[Stage] = ()
    ) -> None:
        self.problem, self.options, self.monitor = problem, options, monitor
        self.timeline = list(timeline)
        self.certificate: Certificate | None = None  # of `point`
        self.outcome = Outcome(Status.STOPPED, "The solve has not ended.")
        self.latest = self.outcome  # how the latest attempt ended, kept or not
        self.scope = Scope.LOCAL
        self.bound: float | None = None

    @property
    def point(self) -> Stage | None:
        return self.timeline[-1] if self.timeline else None

    @property
    def solved(self) -> bool:
        return self.outcome.status is Status.SOLVED

    @property
    def feasible(self) -> bool:
        return self.solved or bool(self.point and self.point.finished)

    def after(self, loop: Generator[Step, None, Outcome]) -> Iterator[Stage]:
        """The loop's steps, and if it converges the finish and the escapes."""
        ended = yield from self._recorded(loop)
        step = self.point
        if ended.status is not Status.SOLVED or not isinstance(step, Step):
            self.outcome = ended
            return
        answer = Answer(self.problem, self.options, self.monitor)
        if not self.options.finish:
            answer.certify(step)
            self.certificate, self.outcome = answer.certificate, _unfinished(ended, answer.certificate)
            return
        violation = self.problem.violation(step.vector)
        way = answer.reach(guess_from(self.problem, step), stands=violation <= _FEASIBLE)
        outcome = yield from self._recorded(way, answer)
        if answer.point is None and outcome.status in (Status.FAILED, Status.INFEASIBLE):
            answer.certify(step)
            far = receding(self.problem, step, self.monitor)
            outcome = far or _without_finish(outcome, violation, answer.certificate)
        self.certificate = answer.certificate
        self.outcome = replace(outcome, cause=f"{ended.cause} {outcome.cause}".strip())

    def attempt(
        self,
        method: str,
        why: str,
        find: Callable[[], Guess | Outcome],
        *,
        recovery: bool = False,
        remark: Callable[[], str] | None = None,
        seconds: float = math.inf,
    ) -> Attempt:
        """Finish, certify and escape from what `find` gives. That stands if it is the best answer so far.

        `seconds` limits `find` and the finish, each. The certificate and the escapes have whatever is left.
        """
        before, answer = self.monitor.cost(), Answer(self.problem, self.options, self.monitor)
        with self.monitor.within(seconds):
            found = find()
        outcome = found if isinstance(found, Outcome) else _to_the_end(answer.reach(found, seconds=seconds))
        reached, kept = answer.point, self._is_bettered_by(answer, outcome)
        ending = self._ending(reached, outcome, kept)
        if kept:
            self.certificate = answer.certificate
            self._drop_contradicted_proof(reached)
        if kept or outcome.status is Status.UNBOUNDED:
            self.outcome = replace(outcome, cause=f"{self._credit(method, recovery)} {outcome.cause}".strip())
        self.latest, stands = outcome, reached if kept else self.point
        attempt = Attempt(
            **self._standing(stands),
            **self.monitor.cost_since(before),
            number=self._count(Attempt) + 1,
            method=method,
            why=why,
            ending=ending,
            kept=kept,
            exact=bool(stands and stands.finished),
            recovery=recovery,
            reached=reached.objective if reached else np.nan,
            after_escapes=self._count(Escape),
        )
        self.timeline.append(attempt)
        if remark:
            self.timeline[-1] = attempt = replace(attempt, ending=f"{ending} {remark()}".strip())
        return attempt

    def _recorded(
        self, stages: Generator[Kind, None, Outcome], answer: Answer | None = None
    ) -> Generator[Kind, None, Outcome]:
        while True:
            try:
                stage = next(stages)
            except StopIteration as end:
                return end.value
            self.timeline.append(stage)
            self.certificate = answer.certificate if answer else None
            yield stage

    def _is_bettered_by(self, answer: Answer, outcome: Outcome) -> bool:
        """A solved point beats one that is only feasible, and a certified one beats its equal."""
        new, old, solved = answer.point, self.point, outcome.status is Status.SOLVED
        if new is None or old is None or not self.feasible:
            return new is not None
        gain = self.problem.sense * (old.objective - new.objective)
        noise = _BETTER * max(abs(old.objective), abs(new.objective), objective_floor(self.problem))
        if self.solved:
            surer = _is_certified(answer.certificate) and not _is_certified(self.certificate)
            return solved and gain > (-noise if surer else noise)
        return solved or gain > noise

    def _drop_contradicted_proof(self, better: Stage | None) -> None:
        self.scope = Scope.LOCAL
        if better and self.bound is not None and self.problem.sense * (better.objective - self.bound) < 0:
            self.bound = None

    def _ending(self, reached: Stage | None, outcome: Outcome, kept: bool) -> str:
        if reached is None or outcome.status is Status.UNBOUNDED:
            return outcome.cause
        found = f"It reaches a feasible point with the objective {reached.objective:.7g}"
        if isinstance(reached, Escape):
            found += f", after {reached.number} escape{'s' * (reached.number > 1)}"
        if outcome.status is not Status.SOLVED:
            return f"{found}. {outcome.cause}"
        return f"{found}." if kept else f"{found}, which is no better."

    def _credit(self, method: str, recovery: bool) -> str:
        number = self._count(Attempt) + 1
        if recovery:
            return f"The loop was not enough, and attempt {number} ({method}) went on from there."
        return f"Attempt {number} ({method}) found the best point."

    def _standing(self, stage: Stage | None) -> dict[str, Any]:
        """A loop that fails at once leaves no step, and then the start stands."""
        problem, at = self.problem, self.problem.layout
        if stage:
            return {**at.split(stage.vector), "objective": stage.objective, "multipliers": stage.multipliers}
        none = Multipliers.from_vectors(at, np.zeros(at.rows), np.zeros(at.size))
        objective = problem.sense * problem.objective(problem.start)
        return {**at.split(problem.start), "objective": objective, "multipliers": none}

    def _count(self, kind: type[Point]) -> int:
        return sum(isinstance(stage, kind) for stage in self.timeline)


def objective_floor(problem: Problem) -> float:
    """Below this, a value of f is as good as zero."""
    return 1e-3 * equilibrated(problem).objective_unit


def _is_certified(certificate: Certificate | None) -> bool:
    return bool(certificate and certificate.b_stationary)


def _to_the_end(stages: Generator[Stage, None, Outcome]) -> Outcome:
    try:
        while True:
            next(stages)
    except StopIteration as end:
        return end.value


def _unfinished(ended: Outcome, certificate: Certificate | None) -> Outcome:
    if certificate is None or certificate.feasible:
        return ended
    nearly = f"Without the finish, its point is feasible only to {certificate.violation:.2g}."
    return replace(ended, cause=f"{ended.cause} {nearly}")


def _without_finish(outcome: Outcome, violation: float, certificate: Certificate | None) -> Outcome:
    """The loop's own point is an answer only where the certificate has nothing against it."""
    sound = certificate is None or (certificate.feasible and certificate.stationarity != "none")
    if outcome.advice is not None:
        return outcome
    if violation <= _FEASIBLE and sound:
        return Outcome(Status.SOLVED, "The finish could not improve on its point, which stands.")
    if certificate and certificate.feasible and not sound:
        return Outcome(Status.FAILED, "Its point is feasible but not stationary.", NO_MULTIPLIERS)
    return replace(outcome, cause=f"But its point is infeasible by {violation:.2g}. {outcome.cause}")
