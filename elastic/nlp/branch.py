"""A branch of an MPCC: the smooth problem in which one side of every pair is held at zero."""

from elastic.arrays import Floats, Mask
from elastic.problem import Problem


def smaller_is_w(problem: Problem, v: Floats) -> Mask:
    return v[problem.layout.w] < v[problem.layout.y]


class Branch:
    """w = 0 where `shut_w`, and y = 0 elsewhere."""

    def __init__(self, problem: Problem, shut_w: Mask) -> None:
        at = problem.layout
        self.problem, self.lower, self.upper = problem, problem.lower.copy(), problem.upper.copy()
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
