"""The baseline of Table 6.1's last column: Ipopt applied directly to the unrelaxed problem."""

from dataclasses import dataclass

import numpy as np

from elastic.arrays import Floats
from elastic.layout import Pattern
from elastic.loop.subproblem import with_products
from elastic.nlp.ipopt import Exit
from elastic.nlp.monitor import Monitor
from elastic.problem import Problem
from elastic.status import Status

_STATUS = {
    Exit.CONVERGED: Status.SOLVED,
    Exit.INFEASIBLE: Status.INFEASIBLE,
    Exit.ITERATIONS: Status.LIMIT,
    Exit.INTERRUPTED: Status.LIMIT,
}


@dataclass(frozen=True, kw_only=True)
class Baseline:
    name: str
    status: Status
    objective: float  # of the exact state at its design, where the problem can solve for that
    evaluations: int
    iterations: int
    seconds: float


class _Unrelaxed:
    """The problem as an ordinary NLP, with the row yᵀw ≤ 0."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._at = problem, problem.layout
        at, own = problem.layout, problem.jacobian_pattern
        self.lower, self.upper = problem.lower, problem.upper
        self.row_lower, self.row_upper = (
            np.append(problem.row_lower, -np.inf),
            np.append(problem.row_upper, 0.0),
        )
        sides = np.arange(at.y.start, at.w.stop)
        self.jacobian_pattern = Pattern(
            np.append(own.rows, np.full(sides.size, at.rows)), np.append(own.cols, sides)
        )
        self.hessian_pattern = with_products(problem)

    def objective(self, u: Floats) -> float:
        return self._problem.objective(u)

    def gradient(self, u: Floats) -> Floats:
        return self._problem.gradient(u)

    def constraints(self, u: Floats) -> Floats:
        return np.append(self._problem.constraints(u), u[self._at.y] @ u[self._at.w])

    def jacobian_values(self, u: Floats) -> Floats:
        return np.concatenate([self._problem.jacobian_values(u), u[self._at.w], u[self._at.y]])

    def hessian_values(self, u: Floats, weight: float, multipliers: Floats) -> Floats:
        own = self._problem.hessian_values(u, weight, multipliers[:-1])
        return np.append(own, np.full(self._at.n_pairs, multipliers[-1]))


def solve_directly(
    problem: Problem, *, time_limit: float | None = None, max_iterations: int = 4000
) -> Baseline:
    """With Ipopt's default tolerances and the paper's cap of 4000 iterations."""
    monitor = Monitor(problem, time_limit, None)
    found = monitor.minimise(
        _Unrelaxed(problem), problem.start, max_iter=max_iterations, mu_strategy="adaptive"
    )
    cost = monitor.cost()
    state = problem.state(found.u[problem.layout.x], found.u)
    objective = problem.sense * problem.objective(found.u if state is None else state)
    return Baseline(
        name=problem.name, status=_STATUS.get(found.exit, Status.FAILED), objective=objective, **cost
    )
