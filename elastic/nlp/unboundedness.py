"""Gathers the evidence that a branch is unbounded, for the checker of claims to judge."""

from collections.abc import Callable

import numpy as np

from elastic import claims
from elastic.arrays import Floats, Mask, largest
from elastic.claims import terms
from elastic.nlp import ipopt
from elastic.nlp.branch import Branch
from elastic.nlp.monitor import Monitor
from elastic.nlp.newton import Newton
from elastic.nlp.scaling import equilibrated
from elastic.problem import Problem
from elastic.tolerances import CLEAR

_MAX_INNER = 300
_SPACING = 100.0  # between two of Ipopt's iterates that are kept as evidence


def is_unbounded(problem: Problem, shut_w: Mask, origin: Floats, monitor: Monitor) -> bool:
    """Follows Ipopt as it runs away on the branch, and then the straight line that it takes."""
    branch, path = Branch(problem, shut_w), [origin]

    def keep_far_ones(iteration: int, fetch: Callable[[], Floats | None]) -> bool:
        if (v := fetch()) is not None and largest(v) > _SPACING * (1 + largest(path[-1])):
            path.append(v)
        return monitor(iteration, lambda: None)

    far = ipopt.minimise(branch, origin, keep_far_ones, max_iter=_MAX_INNER)
    monitor.iterations += far.iterations
    if far.solved or monitor.interruption or not np.isfinite(far.u).all():
        return False
    near = _projected(problem, shut_w, origin, monitor)
    if not claims.feasible(problem, near):
        inside = monitor.minimise(branch, origin, obj_scaling_factor=1e-20, max_iter=_MAX_INNER).u
        near = _projected(problem, shut_w, inside, monitor)
    if not claims.feasible(problem, near):  # far away, any violation looks small
        return False
    points = [near, *(_projected(problem, shut_w, v, monitor) for v in (*path[1:], far.u))]
    return claims.unbounded(problem, [*points, *ray(problem, points[0], points[-1])])


@np.errstate(all="ignore")
def _projected(problem: Problem, shut_w: Mask, v: Floats, monitor: Monitor) -> Floats:
    """Onto the equations, and onto the limits that it oversteps."""
    scaled = equilibrated(problem, v)
    branch, newton = Branch(scaled, shut_w), Newton(scaled, scaled.inward(v), monitor, objective=False)
    lower, upper = np.append(branch.lower, branch.row_lower), np.append(branch.upper, branch.row_upper)
    values = newton.values(newton.origin)
    levels = np.where((lower < values) & (values < upper), np.nan, np.clip(values, lower, upper))
    return scaled.outward(newton.solve(levels).v)


def ray(problem: Problem, origin: Floats, through: Floats) -> list[Floats]:
    """Points for `claims.unbounded`, on the straight line from `origin` through a later point and far beyond.

    Variables that hardly move beside the others stay as they are at the later point.
    """
    own = ~problem.is_slack
    direction = (through - origin) / (largest((through - origin)[own]) or 1.0)
    still = (np.abs(direction) < CLEAR) | np.isfinite(np.where(direction > 0, problem.upper, problem.lower))
    base, direction = np.where(still, through, origin), np.where(still, 0.0, direction)
    lengths = largest(terms.span(origin)[own]) * np.array([0.0, 1e3, 1e6, 1e20, 1e35, 1e50])
    with np.errstate(all="ignore"):
        return [origin, *(problem.lift(problem.variables(base + length * direction)) for length in lengths)]
