"""The baseline of Table 6.1's last column: Ipopt applied directly to the unrelaxed problem."""

from dataclasses import dataclass

from elastic.loop.relaxed_pairs import RelaxedPairs
from elastic.methods import METHODS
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


def solve_directly(
    problem: Problem, *, time_limit: float | None = None, max_iterations: int = 4000
) -> Baseline:
    """With Ipopt's default tolerances and the paper's cap of 4000 iterations."""
    monitor = Monitor(problem, time_limit, None)
    found = monitor.minimise(
        RelaxedPairs(problem, METHODS["direct"], 0.0),
        problem.start,
        max_iter=max_iterations,
        mu_strategy="adaptive",
    )
    cost = monitor.cost()
    state = problem.state(found.u[problem.layout.x], found.u)
    objective = problem.sense * problem.objective(found.u if state is None else state)
    return Baseline(
        name=problem.name, status=_STATUS.get(found.exit, Status.FAILED), objective=objective, **cost
    )
