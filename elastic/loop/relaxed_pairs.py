"""The smooth problem of a relaxation method at one t. Its rows are (g, F), and then the method's."""

import numpy as np

from elastic.arrays import Floats, largest
from elastic.layout import Pattern
from elastic.methods import Method, Row
from elastic.nlp.ipopt import Iterate
from elastic.problem import Problem
from elastic.records import Multipliers


class RelaxedPairs:
    def __init__(self, problem: Problem, method: Method, t: float) -> None:
        self.problem, self.method, self.t, self.at = problem, method, t, problem.layout
        at, first, second = self.at, problem.jacobian_pattern, problem.hessian_pattern
        y, w = np.arange(at.size)[at.y], np.arange(at.size)[at.w]
        self.lower, self.upper = problem.lower.copy(), problem.upper
        self.lower[at.y] = self.lower[at.w] = method.floor(t)

        kinds = self._rows(problem.start)
        self.contains_the_problem = not any(kind.equation for kind in kinds)
        entries = np.arange(len(kinds) * at.n_pairs)
        self._row_of = 0 * entries if method.once else entries
        self._count = min(entries.size, 1) if method.once else entries.size
        floors = np.repeat([0.0 if kind.equation else -np.inf for kind in kinds], at.n_pairs)
        self.row_lower = np.append(problem.row_lower, floors[: self._count])
        self.row_upper = np.append(problem.row_upper, np.zeros(self._count))
        self.jacobian_pattern = Pattern(
            np.append(first.rows, np.tile(at.rows + self._row_of, 2)),
            np.concatenate([first.cols, np.tile(y, len(kinds)), np.tile(w, len(kinds))]),
        )
        self._bent = 3 if any(np.ndim(kind.dyy) or kind.dyy for kind in kinds) else 1  # most are bilinear
        self.hessian_pattern = Pattern(
            np.append(second.rows, [w, y, w][: self._bent]), np.append(second.cols, [y, y, w][: self._bent])
        )

    def _rows(self, u: Floats) -> tuple[Row, ...]:
        return self.method.rows(u[self.at.y], u[self.at.w], self.t)

    def objective(self, u: Floats) -> float:
        return self.problem.objective(u)

    def gradient(self, u: Floats) -> Floats:
        return self.problem.gradient(u)

    def constraints(self, u: Floats) -> Floats:
        values = [u[self.at.y] @ u[self.at.w]] if self.method.once else [row.value for row in self._rows(u)]
        return np.append(self.problem.constraints(u), values[: self._count])

    def jacobian_values(self, u: Floats) -> Floats:
        rows = self._rows(u)
        return np.concatenate([self.problem.jacobian_values(u), *(r.dy for r in rows), *(r.dw for r in rows)])

    def hessian_values(self, u: Floats, weight: float, multipliers: Floats) -> Floats:
        rows, curvature = self._rows(u), np.zeros((3, self.at.n_pairs))
        for row, factor in zip(
            rows, np.split(multipliers[self.at.rows + self._row_of], len(rows)), strict=True
        ):
            curvature += [factor * row.dyw, factor * row.dyy, factor * row.dww]
        own = self.problem.hessian_values(u, weight, multipliers[: self.at.rows])
        return np.append(own, curvature[: self._bent])

    def multipliers(self, iterate: Iterate) -> Multipliers:
        """η̂ gathers the pushes of a side's bound and of the method's rows."""
        rows, pattern, u = iterate.rows[: self.at.rows], self.problem.jacobian_pattern, iterate.u
        pulls = self.problem.jacobian_values(u) * rows[pattern.rows]
        return Multipliers.from_vectors(
            self.at, rows, self.gradient(u) + np.bincount(pattern.cols, pulls, u.size)
        )

    def residual(self, iterate: Iterate) -> float:
        """The largest unscaled error in the gradient of the Lagrangian and in the rows."""
        pattern, u, values = self.jacobian_pattern, iterate.u, self.constraints(iterate.u)
        pulls = np.bincount(pattern.cols, self.jacobian_values(u) * iterate.rows[pattern.rows], u.size)
        dual = (self.gradient(u) + pulls - iterate.lower + iterate.upper)[self.lower < self.upper]
        return largest(np.append(dual, values - np.clip(values, self.row_lower, self.row_upper)))
