"""Solves one branch of any problem to full precision."""

import numpy as np

from elastic.arrays import Floats, Mask
from elastic.nlp import ipopt
from elastic.nlp.active_set import polish
from elastic.nlp.branch import Branch
from elastic.nlp.ipopt import Exit
from elastic.nlp.monitor import Monitor
from elastic.nlp.scaling import equilibrated
from elastic.nlp.unboundedness import is_unbounded
from elastic.problem import Problem
from elastic.records import Exact, Multipliers
from elastic.status import Status

_MAX_INNER = 200
_ROOMY = 1e-2  # the barrier of a second try


def solve_branch(
    problem: Problem, shut_w: Mask, v: Floats, rows: Floats, monitor: Monitor, mu: float = 1e-6
) -> Exact | Status:
    """A stationary point of the branch near v, or what stood in the way. `rows` guesses the multipliers."""
    return problem.solve_branch(shut_w, v, rows, monitor, 1.0) or by_ipopt(problem, shut_w, v, monitor, mu)


def by_ipopt(problem: Problem, shut_w: Mask, v: Floats, monitor: Monitor, mu: float = 1e-6) -> Exact | Status:
    scaled = equilibrated(problem, v)
    branch, u = Branch(scaled, shut_w), scaled.inward(v)
    options = {"tol": 1e-11, "max_iter": _MAX_INNER, "nlp_scaling_max_gradient": 1e4, **ipopt.ROUNDING_FLOOR}
    with monitor.in_units(scaled.unit):
        start = ipopt.centred(branch, u, np.zeros(branch.row_lower.size), mu)
        found = monitor.minimise(branch, start, **options, **ipopt.warm(mu, mu))
        if found.exit is Exit.ITERATIONS:  # a start close to the bounds can jam
            found = monitor.minimise(branch, u, **options, **ipopt.cold(_ROOMY, _ROOMY), **ipopt.CAUTIOUS)
    if found.exit is Exit.DIVERGED:
        return Status.UNBOUNDED if is_unbounded(problem, shut_w, v, monitor) else Status.FAILED
    multipliers = Multipliers.from_vectors(problem.layout, found.rows, found.lower - found.upper)
    if exact := polish(branch, found.u, multipliers, monitor):
        return scaled.exact_outward(exact)
    return Status.INFEASIBLE if found.exit is Exit.INFEASIBLE else Status.FAILED
