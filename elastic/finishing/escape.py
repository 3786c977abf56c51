"""The escape: follow a descent direction onto the next branch, and solve again there."""

import numpy as np

from elastic import claims
from elastic.arrays import Floats, largest
from elastic.nlp.monitor import Monitor
from elastic.nlp.tightened import solve_branch
from elastic.problem import Problem
from elastic.records import Exact, Snapshot
from elastic.status import Status
from elastic.tolerances import NEGLIGIBLE

_LENGTH = 1e-3  # of the first step
_BARRIER = 1e-7  # a larger one can throw the descent away


def escape(problem: Problem, point: Snapshot, direction: Floats, monitor: Monitor) -> Exact | Status:
    """A strictly better exact point, or what stood in the way."""
    at, v = problem.layout, point.vector
    d = direction / largest(direction)
    corner = np.maximum(point.y, point.w) <= NEGLIGIBLE * (1 + largest(v))
    # A pair that stays in its corner keeps shut the side that pushes harder against its bound.
    harder = np.where(d[at.w] == d[at.y], point.eta_w > point.eta_y, d[at.w] < d[at.y])
    shut_w = np.where(corner, harder, point.w < point.y)
    start = np.clip(v + _LENGTH * d, problem.lower, problem.upper)
    found = solve_branch(problem, shut_w, start, point.multipliers.rows, monitor, _BARRIER)
    no_better = isinstance(found, Exact) and not claims.better(problem, found.v, v)
    return Status.FAILED if no_better else found
