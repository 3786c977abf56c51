"""A branch whose shut sides are pressed to zero by a linear penalty, instead of being held there.

It is feasible even if the branch is not, and a pair that was guessed wrong shows it by staying open. Unlike
the loop's y·w, the penalty does not fade near a corner, so it tells the two sides of a tiny gap apart.
"""

import numpy as np

from elastic.arrays import Floats, Mask, largest
from elastic.finishing.guess import Guess
from elastic.nlp import ipopt
from elastic.nlp.branch import Branch, smaller_is_w
from elastic.nlp.ipopt import Exit, Iterate
from elastic.nlp.monitor import Monitor
from elastic.problem import Problem
from elastic.records import Multipliers

_FIRST_INNER, _MAX_INNER = 60, 150
_WARM_MU, _COLD_MU, _ROOMY_MU = 1e-8, 1e-7, 1e-4
_PIVOT = 1e-2  # with MUMPS's usual 1e-6 the inertia is wrong in flat valleys, and Ipopt crawls along them


class _PenalisedBranch(Branch):
    def __init__(self, problem: Problem, shut_w: Mask, weight: float) -> None:
        super().__init__(problem, shut_w)
        self.pressure, self.upper = weight * (self.upper < problem.upper), problem.upper

    def objective(self, u: Floats) -> float:
        return self.problem.objective(u) + float(self.pressure @ u)

    def gradient(self, u: Floats) -> Floats:
        return self.problem.gradient(u) + self.pressure


def solve_penalised_branch(
    problem: Problem, guess: Guess, weight: float, monitor: Monitor
) -> tuple[Guess, Exit]:
    """The solution, with the multipliers of the problem itself. The problem must be well scaled."""
    branch, known = _PenalisedBranch(problem, smaller_is_w(problem, guess.v), weight), guess.multipliers
    start: Floats | Iterate = guess.v
    barrier = ipopt.cold(_COLD_MU, _COLD_MU)
    if known and largest(known.rows) < 1e6:
        bounds = known.bounds + branch.pressure
        start = Iterate(guess.v, known.rows, np.maximum(bounds, 0.0), np.maximum(-bounds, 0.0))
        barrier = ipopt.warm(_WARM_MU, _WARM_MU)
    options = {"tol": 1e-12, "nlp_scaling_method": "none", "mumps_pivtol": _PIVOT, **ipopt.ROUNDING_FLOOR}
    found = monitor.minimise(branch, start, max_iter=_FIRST_INNER, **options, **barrier)
    if found.exit is Exit.ITERATIONS:  # it crawls along the bounds, and a larger barrier lifts it off them
        barrier = ipopt.cold(_ROOMY_MU, _ROOMY_MU)
        found = monitor.minimise(branch, guess.v, max_iter=_MAX_INNER, **options, **barrier)
    bounds = found.lower - found.upper - branch.pressure
    return Guess(found.u, Multipliers.from_vectors(problem.layout, found.rows, bounds)), found.exit
