"""A branch whose shut sides are pressed to zero by a linear penalty, instead of being held there.

It is feasible even if the branch is not, and a pair that was guessed wrong shows it by staying open. Unlike
the loop's y·w, the penalty does not fade near a corner, so it tells the two sides of a tiny gap apart.
"""

import numpy as np

from elastic.arrays import Floats, Mask, largest
from elastic.finishing.guess import Guess
from elastic.nlp import ipopt
from elastic.nlp.branch import Branch, smaller_is_w
from elastic.nlp.ipopt import Exit
from elastic.nlp.monitor import Monitor
from elastic.problem import Problem
from elastic.records import Multipliers
from elastic.tolerances import CLEAR, EXACT

_WEIGHT = 10.0  # on the shut sides, beside derivatives of f that are about 1
# The barrier, and the iterations. Where a small barrier crawls along the bounds, a larger one lifts it off.
_TRIES = [(1e-7, 60), (1e-4, 150)]


class _PenalisedBranch(Branch):
    def __init__(self, problem: Problem, shut_w: Mask) -> None:
        super().__init__(problem, shut_w)
        self.pressure, self.upper = _WEIGHT * (self.upper < problem.upper), problem.upper

    def objective(self, u: Floats) -> float:
        return self.problem.objective(u) + float(self.pressure @ u)

    def gradient(self, u: Floats) -> Floats:
        return self.problem.gradient(u) + self.pressure


def solve_penalised_branch(problem: Problem, v: Floats, monitor: Monitor) -> Guess | None:
    """The solution, if it closes every pair, with the problem's multipliers. That must be well scaled."""
    at, branch = problem.layout, _PenalisedBranch(problem, smaller_is_w(problem, v))
    options = {"tol": EXACT, "nlp_scaling_method": "none", **ipopt.ROUNDING_FLOOR}
    for mu, limit in _TRIES:
        found = monitor.minimise(branch, v, max_iter=limit, **options, **ipopt.cold(mu, mu))
        if found.exit is not Exit.ITERATIONS:
            break
    closed = np.isfinite(found.u).all() and largest(np.minimum(found.u[at.y], found.u[at.w])) <= CLEAR
    if not closed or found.exit in (Exit.DIVERGED, Exit.INFEASIBLE, Exit.INTERRUPTED):
        return None
    return Guess(
        found.u, Multipliers.from_vectors(at, found.rows, found.lower - found.upper - branch.pressure)
    )
