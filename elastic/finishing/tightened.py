"""Solves one branch of any problem to full precision."""

from elastic import ipopt
from elastic.arrays import Floats, Mask
from elastic.finishing.branch import Branch, Exact
from elastic.finishing.newton import objective_scale, polish
from elastic.ipopt import Exit
from elastic.membrane import Membrane
from elastic.membrane.descent import descend
from elastic.monitor import Monitor
from elastic.problem import Problem
from elastic.status import Status


def solve_branch(
    problem: Problem, shut_w: Mask, v: Floats, rows: Floats, monitor: Monitor, mu: float = 1e-6
) -> Exact | Status:
    """A stationary point of the branch near v, or what stood in the way. `rows` guesses the multipliers."""
    if isinstance(problem, Membrane) and (
        exact := descend(problem, shut_w, v[problem.layout.x], rows, monitor, 1.0)
    ):
        return exact
    branch = Branch(problem, shut_w)
    found = monitor.minimise(
        branch,
        v,
        tol=1e-11,
        max_iter=500,
        obj_scaling_factor=1 / objective_scale(branch, v),
        nlp_scaling_max_gradient=1e4,
        **ipopt.ROUNDING_FLOOR,
        **ipopt.cold(mu, mu),
    )
    if branch.is_unbounded(found, v):
        return Status.UNBOUNDED
    if found.exit is not Exit.DIVERGED and (
        exact := polish(branch, found.u, found.rows, found.lower - found.upper, monitor)
    ):
        return exact
    return Status.INFEASIBLE if found.exit is Exit.INFEASIBLE else Status.FAILED
