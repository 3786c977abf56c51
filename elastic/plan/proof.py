"""What may be claimed about the whole problem, from SCIP's reports or from convexity."""

import math

from elastic import claims
from elastic.formatting import objective_text
from elastic.plan.state import State


def is_proved(state: State) -> bool:
    """Optimality or infeasibility is proved, and nothing that we found speaks against it."""
    if state.proof:
        return True
    closed = any(report.infeasible for report in state.scip) or (state.solved and _closes_gap(state))
    return closed and not objection(state)


def objection(state: State) -> str | None:
    """What we found that contradicts SCIP, as a clause."""
    if state.unbounded:
        return "the objective improves without limit"
    heights = [state.problem.sense * each.reached for each in state.attempts if not math.isnan(each.reached)]
    heights += [_best(state)] + [state.problem.objective(state.start)] * state.start_is_feasible
    if any(claims.refutes_bound(min(heights), report.bound, report.gap) for report in state.scip):
        return "we know a feasible point that SCIP's result rules out"
    certificate = state.best.certificate if state.best else None
    doubted = certificate and (certificate.b_stationary is False or certificate.local_minimum is False)
    if doubted and _closes_gap(state):
        return "the certificate shows a way down"
    return None


def bound(state: State) -> float | None:
    """No feasible point has a better objective, in the user's own sense."""
    least = max((report.bound for report in state.scip), default=math.inf if state.proof else -math.inf)
    least = min(least, _best(state))
    return state.problem.sense * least + 0.0 if math.isfinite(least) and not objection(state) else None


def about_the_search(state: State) -> str:
    if state.proof:
        return state.proof
    if is_proved(state):
        return f"SCIP proved it globally optimal, to a relative gap of {claims.GAP:g}." if state.best else ""
    left_open = "A better point is not ruled out" if state.best else "A feasible point is not ruled out"
    if against := objection(state):
        return f"{left_open}, because {against}."
    if not state.scip:
        return f"{left_open}: the search ended before SCIP ran."
    if state.scip[-1].v is not None and not state.best:
        return f"{left_open}: SCIP found a nearly feasible one, with no exact one beside it."
    if state.best and (least := bound(state)) is not None:
        places = 6 - math.floor(math.log10(abs(_best(state)) or 1e-300))  # as for the objective
        return f"{left_open}, but none is better than {objective_text(round(least, places) + 0.0)}."
    return f"{left_open}. {state.scip[-1].sentence}"


def _closes_gap(state: State) -> bool:
    assert state.best
    v = state.best.point.vector
    return any(claims.closes_gap(state.problem, v, report.bound, report.gap) for report in state.scip)


def _best(state: State) -> float:
    return state.problem.sense * state.best.point.objective if state.best else math.inf
