"""A branch of an MPCC: the smooth problem in which one side of every pair is held at zero."""

import numpy as np

from elastic.arrays import Floats, Mask, largest
from elastic.nlp.ipopt import FAR, Exit, Solution
from elastic.nlp.monitor import Monitor
from elastic.nlp.units import unlimited
from elastic.problem import Problem


def smaller_is_w(problem: Problem, v: Floats) -> Mask:
    return v[problem.layout.w] < v[problem.layout.y]


class Branch:
    """w = 0 where `shut_w`, and y = 0 elsewhere."""

    def __init__(self, problem: Problem, shut_w: Mask) -> None:
        at = problem.layout
        self.problem, self.lower, self.upper = problem, problem.lower, problem.upper.copy()
        self.upper[at.w][shut_w] = 0.0
        self.upper[at.y][~shut_w] = 0.0
        self.row_lower, self.row_upper = problem.row_lower, problem.row_upper
        self.jacobian_pattern, self.hessian_pattern = problem.jacobian_pattern, problem.hessian_pattern

    def objective(self, u: Floats) -> float:
        return self.problem.objective(u)

    def gradient(self, u: Floats) -> Floats:
        return self.problem.gradient(u)

    def constraints(self, u: Floats) -> Floats:
        return self.problem.constraints(u)

    def jacobian_values(self, u: Floats) -> Floats:
        return self.problem.jacobian_values(u)

    def hessian_values(self, u: Floats, weight: float, multipliers: Floats) -> Floats:
        return self.problem.hessian_values(u, weight, multipliers)

    def is_unbounded(self, found: Solution, origin: Floats) -> bool:
        """Whether Ipopt ran away, and did so downhill through points that are feasible for their size."""
        if found.exit is not Exit.DIVERGED:
            return False
        with np.errstate(all="ignore"):
            rows = self.constraints(found.u)
            excess = np.abs(rows - np.clip(rows, self.row_lower, self.row_upper))
            rounding = 1e-6 * (1 + abs(self.problem.jacobian(found.u)) @ np.abs(found.u))
            before = self.objective(origin)
            fell = before - self.objective(found.u) > 1e3 * largest(self.gradient(origin))
        return bool(fell and np.all(excess <= rounding)) and not self._nears_a_far_bound(found.u)

    def _nears_a_far_bound(self, u: Floats) -> bool:
        """Ipopt gives up at 1e15, which may be on the way to a bound of 1e16."""
        ahead = unlimited(np.where(u > 0, self.upper, self.lower))
        far = np.abs(u) > FAR
        return bool(far.any() and np.isfinite(ahead[far]).all())

    def is_feasible_near(self, origin: Floats, monitor: Monitor) -> bool:
        """Far away any violation looks small, so a branch that seems unbounded must pass this too."""
        near = monitor.minimise(self, origin, obj_scaling_factor=1e-20, max_iter=100).u
        return self.problem.violation(near) <= 1e-6
