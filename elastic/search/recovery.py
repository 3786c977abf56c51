"""What is tried when the loop ends without an answer: the finish, the restarts, and last SCIP."""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial

from elastic.arrays import Floats
from elastic.finishing.answer import NO_MULTIPLIERS
from elastic.finishing.conclusion import Conclusion
from elastic.finishing.finish import guess_from
from elastic.finishing.guess import Guess
from elastic.finishing.runaway import has_run_off
from elastic.nlp.monitor import OUT_OF_SHARE
from elastic.nlp.scaling import equilibrated
from elastic.options import Options
from elastic.records import Attempt, Point, Progress, Rule, Step
from elastic.search.restarts import RESTARTS, restart
from elastic.search.scip import feasible_point
from elastic.search.stall import lesson_of_stall
from elastic.status import Outcome, Scope, Status

# Shares of the time that is left, so that no one method can starve those after it.
_FOR_THE_LOOP, _FOR_THE_FINISH, _FOR_A_RESTART = 1 / 3, 1 / 4, 5 / 6
_FOR_SCIP = 5.0  # seconds
_NEARLY_FEASIBLE = 1e-3  # in natural units


def leaving_time(
    loop: Generator[Step, None, Outcome], conclusion: Conclusion
) -> Generator[Step, None, Outcome]:
    """The loop, ended early if it takes so much of the time limit that a recovery is the better bet.

    It never is where the state follows from the design, which is the paper's own case. With F held hard
    the loop is as quick as any restart, so only a stall ends it.
    """
    options, monitor = conclusion.options, conclusion.monitor
    if not (options.recover and options.finish and options.time_limit) or conclusion.problem.reports_design:
        return (yield from loop)
    steps: list[Step] = []
    while True:
        share = _FOR_THE_LOOP * min(options.time_limit, 2 * monitor.remaining)
        seconds = share if options.relax_equations else math.inf
        if _has_stalled(steps) and steps[-1].raised:  # then the share is for all the steps together
            seconds = _FOR_THE_LOOP * options.time_limit - monitor.seconds
        with monitor.within(seconds):
            try:
                step = next(loop)
            except StopIteration as end:
                return end.value
        steps.append(step)
        yield step


def _has_stalled(steps: list[Step]) -> bool:
    """The latest penalty update has not even halved ζ."""
    before = [step for step in steps if step.c < steps[-1].c]
    return bool(before) and steps[-1].zeta > before[-1].zeta / 2


def recover(conclusion: Conclusion, start: Point | None) -> Iterator[Attempt]:
    if _is_wanted(conclusion):
        yield from _Recovery(conclusion).attempts(start.vector if start else conclusion.problem.start)


def _is_wanted(conclusion: Conclusion) -> bool:
    """A limit that the user lowered is meant to end the solve."""
    outcome, options = conclusion.outcome, conclusion.options
    lowered = outcome.option and getattr(options, outcome.option) < getattr(Options(), outcome.option)
    settled = outcome.status in (Status.SOLVED, Status.UNBOUNDED, Status.STOPPED) or outcome.final
    return options.recover and options.finish and not (settled or lowered or conclusion.monitor.interruption)


class _Recovery:
    def __init__(self, conclusion: Conclusion) -> None:
        self.conclusion, self.problem, self.monitor = conclusion, conclusion.problem, conclusion.monitor
        self.loop, self.stood = conclusion.outcome, conclusion.point
        self.began, self.budget = self.monitor.seconds, self.monitor.remaining
        self.endings: list[Outcome] = []  # of the attempts
        self.scip_found_one = False

    def attempts(self, start: Floats) -> Iterator[Attempt]:
        conclusion, problem, monitor, step = self.conclusion, self.problem, self.monitor, self.stood
        trusted, has_scip = True, problem.formulas() is not None
        if isinstance(step, Step) and self._is_worth_finishing(step):
            plan = "the finish is tried from where it stands"
            yield self._try("finish", plan, partial(guess_from, problem, step), _FOR_THE_FINISH)
            # From far away the finish takes whichever branch is nearest, however poor it is.
            trusted = self._nearly_feasible(step)
        for method in RESTARTS:
            if self._is_over(trusted) or (has_scip and self._pairs_are_not_the_trouble()):
                break
            find = partial(restart, method, problem, start, monitor)
            yield self._try(method.name, f"the solve begins again {method.how}", find, _FOR_A_RESTART)
            trusted = True
        if not self._is_over(trusted) and not conclusion.feasible and has_scip:
            yield self._try("SCIP", "SCIP is asked for any feasible point", self._from_scip, 1.0)
        conclusion.outcome = self._outcome()

    def _is_worth_finishing(self, step: Step) -> bool:
        if self.loop is OUT_OF_SHARE:
            return self._nearly_feasible(step)
        return not (
            step.rule is Rule.CONVERGED or self.loop.even_relaxed or has_run_off(self.problem, step.vector)
        )

    def _pairs_are_not_the_trouble(self) -> bool:
        """Then a third way to relax them would end as the first two did."""
        return sum(each.even_relaxed for each in (self.loop, *self.endings)) >= 2

    def _is_over(self, trusted: bool) -> bool:
        outcome = self.conclusion.outcome
        over = outcome.status is Status.UNBOUNDED or outcome.final or (self.conclusion.solved and trusted)
        return over or not self.monitor.go_on()

    def _try(self, method: str, plan: str, find: Callable[[], Guess | Outcome], share: float) -> Attempt:
        conclusion, monitor, why = self.conclusion, self.monitor, f"{self._occasion()}, so {plan}."
        best = conclusion.point.objective if conclusion.point and conclusion.feasible else float("nan")
        seconds = monitor.seconds - self.began
        monitor.report_progress(Progress(sentence=why, seconds=seconds, budget=self.budget, objective=best))
        was_feasible = conclusion.feasible

        def remark() -> str:
            return self._lesson() if conclusion.feasible and not was_feasible else ""

        attempt = conclusion.attempt(
            method, why, find, recovery=True, remark=remark, seconds=share * monitor.remaining
        )
        self.endings.append(conclusion.latest)
        return attempt

    def _occasion(self) -> str:
        if self.conclusion.solved:
            return "That point is far from where the loop stood, and may be a poor one"
        if self.conclusion.feasible:
            return "The best point so far is feasible but not stationary"
        if self.endings:
            return "There is still no feasible point"
        if self.loop is OUT_OF_SHARE:
            return "The loop is too slow for the time limit"
        if isinstance(self.stood, Step) and self.stood.rule is Rule.CONVERGED:
            return "The loop converged, but no exact point was found beside it"
        return {
            Status.INFEASIBLE: "The loop stalled at an infeasible point",
            Status.LIMIT: "The loop reached a limit without converging",
        }.get(self.loop.status, "The loop failed on a subproblem")

    def _lesson(self) -> str:
        step = self.stood
        stalled = isinstance(step, Step) and self.loop.stalled
        return lesson_of_stall(self.problem, step.vector) if step and stalled else ""

    def _nearly_feasible(self, step: Step) -> bool:
        scaled = equilibrated(self.problem, step.vector)
        return scaled.violation(scaled.inward(step.vector)) <= _NEARLY_FEASIBLE

    def _from_scip(self) -> Guess | Outcome:
        seconds = min(_FOR_SCIP, _FOR_A_RESTART * self.monitor.remaining)
        found = feasible_point(self.problem, self.monitor, seconds)
        if found.v is not None:
            self.scip_found_one = True
            return Guess(found.v)
        if found.infeasible:
            self.conclusion.scope = Scope.GLOBAL
        return Outcome(Status.INFEASIBLE if found.infeasible else Status.FAILED, found.sentence)

    def _outcome(self) -> Outcome:
        conclusion, interruption = self.conclusion, self.monitor.interruption
        outcome = conclusion.outcome
        if interruption and interruption.status is Status.STOPPED:
            return interruption
        if conclusion.feasible or outcome.status is Status.UNBOUNDED:
            return replace(outcome, cause=f"{outcome.cause} {self._lesson()}".strip())
        if (
            self.loop.advice is NO_MULTIPLIERS
        ):  # its point is feasible, so infeasibility is out of the question
            conclusion.scope = Scope.LOCAL
            return self.loop
        if conclusion.scope is Scope.GLOBAL:
            proof = "That alone is a local finding, but SCIP proves that no feasible point exists."
            return Outcome(Status.INFEASIBLE, f"{self._loop_cause()} {proof}", advice="")
        findings = [each for each in (self.loop, *self.endings) if each.status is Status.INFEASIBLE]
        if mirages := [each for each in findings if each.advice]:
            return mirages[0]
        tried = len(self.endings)
        attempts = f"{self._loop_cause()} {tried} further attempt{'s' * (tried != 1)}"
        if self.scip_found_one:
            nearly = "SCIP's point is feasible to its own tolerance, but could not be made exact."
            return Outcome(Status.FAILED, f"{attempts} found no answer. {nearly}")
        cause = f"{attempts} found no feasible point."
        # One method's stall says little, as the rescues show.
        seconded = len(findings) > 1 or (self._was_cut_in_a_stall() and any(f.even_relaxed for f in findings))
        cut_short = interruption or any(each is OUT_OF_SHARE for each in self.endings)
        if seconded or (findings and not cut_short):
            return Outcome(Status.INFEASIBLE, cause)
        if cut_short or self.loop is OUT_OF_SHARE:
            limit = conclusion.options.time_limit
            return Outcome(Status.LIMIT, f"No feasible point was found within the time limit of {limit:g} s.")
        return replace(self.loop, cause=cause)

    def _was_cut_in_a_stall(self) -> bool:
        steps = [stage for stage in self.conclusion.timeline if isinstance(stage, Step) and stage.iterations]
        return self.loop is OUT_OF_SHARE and _has_stalled(steps)

    def _loop_cause(self) -> str:
        if self._was_cut_in_a_stall():
            return "The loop stalled at an infeasible point, and was cut short."
        return "The loop was too slow for the time limit." if self.loop is OUT_OF_SHARE else self.loop.cause
