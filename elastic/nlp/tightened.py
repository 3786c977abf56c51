"""Solves one branch of any problem to full precision."""

import numpy as np

from elastic.arrays import Floats, Mask
from elastic.nlp import ipopt
from elastic.nlp.branch import Branch
from elastic.nlp.ipopt import Exit
from elastic.nlp.monitor import Monitor
from elastic.nlp.newton import polish
from elastic.nlp.scaling import equilibrated
from elastic.problem import Problem
from elastic.records import Exact
from elastic.status import Status

_MAX_INNER = 200
_ROOMY = 1e-2  # the barrier of a second try


def solve_branch(
    problem: Problem, shut_w: Mask, v: Floats, rows: Floats, monitor: Monitor, mu: float = 1e-6
) -> Exact | Status:
    """A stationary point of the branch near v, or what stood in the way. `rows` guesses the multipliers."""
    if exact := problem.solve_branch(shut_w, v, rows, monitor, 1.0):
        return exact
    scaled = equilibrated(problem, v)
    with monitor.in_units(scaled.unit):
        found = solve_scaled_branch(Branch(scaled, shut_w), scaled.inward(v), monitor, mu)
    return scaled.exact_outward(found) if isinstance(found, Exact) else found


def solve_scaled_branch(branch: Branch, v: Floats, monitor: Monitor, mu: float = 1e-6) -> Exact | Status:
    options = {"tol": 1e-11, "max_iter": _MAX_INNER, "nlp_scaling_max_gradient": 1e4, **ipopt.ROUNDING_FLOOR}
    start = ipopt.centred(branch, v, np.zeros(branch.row_lower.size), mu)
    found = monitor.minimise(branch, start, **options, **ipopt.warm(mu, mu))
    if found.exit is Exit.ITERATIONS:  # a start close to the bounds can jam
        found = monitor.minimise(branch, v, **options, **ipopt.cold(_ROOMY, _ROOMY), **ipopt.CAUTIOUS)
    if branch.is_unbounded(found, v):
        return Status.UNBOUNDED if branch.is_feasible_near(v, monitor) else Status.INFEASIBLE
    if found.exit is not Exit.DIVERGED and (
        exact := polish(branch, found.u, found.rows, found.lower - found.upper, monitor)
    ):
        return exact
    return Status.INFEASIBLE if found.exit is Exit.INFEASIBLE else Status.FAILED
