"""A proof without a search: the answer minimises a convex penalty subproblem."""

from elastic import claims
from elastic.plan.state import State
from elastic.plan.strategy import Strategy
from elastic.status import Outcome, Reason


def convex_penalty(state: State) -> float | None:
    """The least c for which it does, if there is one."""
    certificate = state.certificate
    if not (state.best and certificate and certificate.stationarity == "S" and certificate.multipliers):
        return None
    first_order = claims.FirstOrder(state.problem, state.best.point.vector)
    return claims.convex_penalty(first_order, certificate.multipliers)


def _prove(state: State) -> Outcome:
    state.proof = (
        f"It is globally optimal by convexity: it minimises f + c·yᵀw with c = {convex_penalty(state):.3g}, "
        "which is convex on the constraints and equals f at every feasible point."
    )
    return Reason.PROVED(how=state.proof)


CONVEXITY = Strategy(
    "convexity",
    "the penalty subproblem is examined",
    _prove,
    suits=lambda state: convex_penalty(state) is not None,
)
