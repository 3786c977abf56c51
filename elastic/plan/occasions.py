"""When a row of the plan is run. Each gives its occasion, or None where the solve is content."""

import numpy as np

from elastic import claims
from elastic.arrays import largest
from elastic.nlp.scaling import equilibrated
from elastic.options import Options
from elastic.plan.proof import is_proved
from elastic.plan.state import State
from elastic.plan.strategies.convexity import convex_penalty
from elastic.plan.strategy import Occasion
from elastic.status import Reason, Status
from elastic.tolerances import FAILS

_LIMITS: dict[Reason | None, str] = {
    Reason.MAX_INNER: "max_inner",
    Reason.MAX_OUTER: "max_outer",
    Reason.C_MAX: "c_max",
    Reason.MAX_ESCAPES: "max_escapes",
}
_TEXTBOOK_PAIRS = 2  # the paper's loop on a model with no more is there to be watched, and keeps its answer


def no_answer(state: State) -> Occasion | None:
    """A limit that the user lowered is meant to end the solve, and so does an infimum at infinity."""
    first, option = state.trials[0].outcome, _LIMITS.get(state.trials[0].outcome.reason)
    lowered = option and getattr(state.options, option) < getattr(Options(), option)
    if state.solved or lowered or is_proved(state):
        return None
    if any(trial.outcome.reason in (Reason.UNATTAINED, Reason.RUNS_OFF) for trial in state.trials):
        return None
    if state.best:
        return Occasion.NOT_STATIONARY
    if state.attempts:
        return Occasion.NO_POINT
    if first.reason in (Reason.STALLED, Reason.NO_RELAXED_POINT, Reason.NO_POINT_AT_T):
        return Occasion.STALLED
    if first.status is Status.LIMIT:
        return Occasion.SLOW if first.reason is Reason.OUT_OF_WORK else Occasion.LIMIT
    return Occasion.FAILED if first is state.loop else Occasion.NOT_EXACT


def no_feasible_point(state: State) -> Occasion | None:
    return None if state.best else no_answer(state)


def cut_short(state: State) -> Occasion | None:
    """The loop had not ended, and nothing else has given an answer or shown why there is none."""
    slow = state.loop and state.loop.reason is Reason.OUT_OF_WORK and no_answer(state)
    return (
        Occasion.SLOW
        if slow and not any(t.outcome.status is Status.INFEASIBLE for t in state.trials)
        else None
    )


def in_doubt(state: State) -> Occasion | None:
    """A start of the user's asks for the answer near it, and a method of the user's for that method's."""
    options, problem, best = state.options, state.problem, state.best
    wanted = (
        options.second_look and options.max_escapes and options.method == "elastic" and state.given is None
    )
    if not (wanted and best and best.solved) or problem.has_unique_state:
        return None
    if best.certificate and not best.certified:
        return Occasion.UNCERTIFIED
    if problem.layout.n_pairs <= (_TEXTBOOK_PAIRS if options.relax_equations else 0):
        return None
    pushes = equilibrated(problem, best.point.vector).multipliers_inward(best.point.multipliers)
    free = max(largest(pushes.rows), -np.minimum(pushes.eta_y, pushes.eta_w).min()) <= FAILS
    return None if free or convex_penalty(state) is not None else Occasion.HELD_BACK


def start_is_better(state: State) -> Occasion | None:
    if state.best is None:
        return no_answer(state) if state.options.recover and state.start_is_feasible else None
    better = claims.better(state.problem, state.start, state.best.point.vector)
    return Occasion.START_IS_BETTER if better else None


def not_proved(state: State) -> Occasion | None:
    return None if is_proved(state) else Occasion.SEARCH if state.best else Occasion.NO_POINT
