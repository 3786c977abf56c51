"""Says why the loop was allowed to stall: the paper's guarantee needs assumption A3."""

import numpy as np

from elastic.plan.state import State
from elastic.stationarity.partition import mixed_p
from elastic.status import Reason

_MOST_EQUATIONS = 200  # the test is dense, and only explains


def lesson_of_stall(state: State) -> str:
    """A sentence if the loop stalled where A3 fails for the equations F that it relaxed, and else nothing."""
    if not state.loop or state.loop.reason is not Reason.STALLED:
        return ""
    problem, at, v = state.problem, state.problem.layout, state.loop.at
    assert v is not None
    if at.n_F != at.n_pairs + at.n_z:
        return (
            "The paper rules out such a stall only under A3 (mixed P), which fails here: it needs as many "
            f"state equations as pairs and free states ({at.n_pairs + at.n_z}), and the model has {at.n_F}."
        )
    with np.errstate(all="ignore"):
        slopes = problem.jacobian(v)[at.F]
    if at.n_F > _MOST_EQUATIONS or not np.isfinite(slopes.data).all():
        return ""
    if mixed_p(*(slopes[:, block] for block in (at.y, at.w, at.z))).holds is not False:
        return ""
    return (
        "The paper rules out such a stall only under A3 (mixed P), which fails at the point where it stalled."
    )
