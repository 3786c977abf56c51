"""From what the strategies found to the status, and last to the message."""

from dataclasses import replace

from elastic import claims
from elastic.errors import shorten
from elastic.finishing.unattained_infimum import farthest, growing
from elastic.plan import proof
from elastic.plan.stall import lesson_of_stall
from elastic.plan.state import Incumbent, State
from elastic.plan.strategies.start import OWN_START
from elastic.plan.strategy import Occasion
from elastic.problem import Problem
from elastic.status import Outcome, Reason, Status
from elastic.tolerances import CLEAR

_FAR_OUT = 1e3  # natural units


def checked(problem: Problem, outcome: Outcome) -> Outcome:
    """A method that gave up has found infeasibility only if the checker agrees with where it stands."""
    if outcome.at is not None and claims.locally_infeasible(problem, outcome.at):
        return replace(outcome, status=Status.INFEASIBLE)
    return outcome


def verdict(state: State) -> Outcome:
    outcome = _from_the_trials(state)
    remarks = [proof.about_the_search(state)] * state.searched + [
        _about_the_form(state),
        state.options.caveat,
    ]
    return replace(outcome, advice=" ".join(filter(None, [outcome.next_step, *remarks])))


def _from_the_trials(state: State) -> Outcome:
    interruption = state.monitor.interruption
    if interruption and interruption.status is Status.STOPPED:
        return interruption
    if unbounded := [trial.outcome for trial in state.trials if trial.outcome.status is Status.UNBOUNDED]:
        return unbounded[0]
    if state.best:
        return _about_the_best(state, state.best)
    first = state.trials[0].outcome
    if first.status is Status.SOLVED:
        return _without_the_finish(state)
    if not state.attempts:
        return _after_the_loop(state, first)
    last = state.trials[-1].outcome
    return last if last.reason in (Reason.UNATTAINED, Reason.RUNS_OFF) else _without_a_point(state)


def _about_the_best(state: State, best: Incumbent) -> Outcome:
    kept = [attempt for attempt in state.attempts if attempt.kept]
    if not kept:
        origin = state.loop.cause if state.loop else ""
    elif kept[-1].method == OWN_START.name:
        before = state.loop.cause if state.loop else ""
        origin = (
            f"{before} The start was feasible and nothing better was found, so its own branch was solved."
        )
    elif kept[-1].recovery:
        origin = (
            f"The loop was not enough, and attempt {kept[-1].number} ({kept[-1].method}) went on from there."
        )
    else:
        origin = f"Attempt {kept[-1].number} ({kept[-1].method}) found the best point."
    escapes = getattr(best.point, "number", 0) * (not kept)
    escaped = {0: "", 1: "One escape followed."}.get(escapes, f"{escapes} escapes followed.")
    said = _about_the_certificate(best) if best.outcome.reason is Reason.ANSWER else best.outcome.cause
    return replace(
        best.outcome, cause=" ".join(filter(None, [origin, escaped, said, lesson_of_stall(state)]))
    )


def _about_the_certificate(best: Incumbent) -> str:
    if (certificate := best.certificate) is None:
        return ""
    if certificate.b_stationary is None:
        return (
            f"Whether the answer is B-stationary is unknown, because {certificate.reasons['b_stationary']}."
        )
    if not certificate.b_stationary:
        return "The answer is not B-stationary."
    if certificate.curvature == "negative":
        return "The answer is B-stationary, but has negative curvature and may not be an optimum."
    return "The answer is B-stationary."


def _without_the_finish(state: State) -> Outcome:
    v, outcome = state.timeline[-1].vector, state.trials[0].outcome
    violation = f"Without the finish, its point is feasible only to {state.problem.violation(v):.2g}."
    return _after_the_loop(state, replace(outcome, cause=violation * (not claims.feasible(state.problem, v))))


def _after_the_loop(state: State, outcome: Outcome) -> Outcome:
    if state.start_is_feasible and outcome.status is Status.INFEASIBLE:
        outcome = replace(outcome, status=Status.FAILED)
    if state.loop and state.loop.status is Status.SOLVED:
        return replace(outcome, cause=f"{state.loop.cause} {outcome.cause}".strip())
    return outcome


def _without_a_point(state: State) -> Outcome:
    problem, first = state.problem, _after_the_loop(state, state.trials[0].outcome)
    began = f"{Occasion.SLOW.value}." if first.reason is Reason.OUT_OF_WORK else first.cause
    if proof.is_proved(state):
        proved = "That alone is a local finding, but SCIP proves that no feasible point exists."
        return Outcome(Status.INFEASIBLE, f"{began} {proved}", advice="")
    if state.monitor.interruption and not state.searched:
        limit = state.monitor.budget.time_limit
        return Outcome(Status.LIMIT, f"No feasible point was found within the time limit of {limit:g} s.")
    count, ends = len(state.attempts), [trial.outcome for trial in state.trials]
    cause = f"{began} {count} further attempt{'s' * (count != 1)} found no feasible point."
    nearly = [v for end in ends if (v := end.at) is not None and problem.violation(v) <= CLEAR]
    for v in nearly:
        if (k := farthest(problem, v, _FAR_OUT)) is not None:
            return Reason.HOLDS_AT_INFINITY(growing=growing(problem, v, k))
    if nearly:
        least = min(map(problem.violation, nearly))
        return Outcome(
            Status.FAILED, f"{cause} One point is feasible to {least:.2g}, but could not be made exact."
        )
    found = any(end.status is Status.INFEASIBLE for end in ends) and not state.start_is_feasible
    return Outcome(Status.INFEASIBLE if found else Status.FAILED, cause)


def _about_the_form(state: State) -> str | None:
    rewritten = state.problem.rewritten
    if not (rewritten and state.certificate):
        return None
    first, others = shorten(rewritten[0]), len(rewritten) - 1
    what = f"{first} and {others} more rewritten as pairs" if others else f"{first} rewritten as a pair"
    return f"The certificate is about the model with {what}."
