"""The escape: follow a descent direction onto the next branch, and solve again there."""

import numpy as np

from elastic import claims
from elastic.arrays import Floats, largest
from elastic.nlp.monitor import Monitor
from elastic.nlp.tightened import solve_branch
from elastic.problem import Problem
from elastic.records import Exact, Snapshot
from elastic.status import Status

# How far to step first, and the barrier to go on with. A large barrier can throw the descent away.
_TRIES = [(1e-3, 1e-7), (1e-6, 1e-11), (1e-1, 1e-4)]


def escape(problem: Problem, point: Snapshot, direction: Floats, monitor: Monitor) -> Exact | Status:
    """A strictly better exact point, or what stood in the way."""
    at, v = problem.layout, point.vector
    d = direction / largest(direction)
    corner = np.maximum(point.y, point.w) <= 1e-11 * (1 + largest(v))
    # A pair that stays in its corner keeps shut the side that pushes harder against its bound.
    harder = np.where(d[at.w] == d[at.y], point.eta_w > point.eta_y, d[at.w] < d[at.y])
    shut_w = np.where(corner, harder, point.w < point.y)
    for length, mu in _TRIES:
        start = np.clip(v + length * d, problem.lower, problem.upper)
        found = solve_branch(problem, shut_w, start, point.multipliers.rows, monitor, mu)
        if found is Status.UNBOUNDED or (isinstance(found, Exact) and claims.better(problem, found.v, v)):
            return found
        if monitor.interruption:
            break
    return Status.FAILED
