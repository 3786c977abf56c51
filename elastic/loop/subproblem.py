"""The relaxed problem OMPV(c) and the residual of its ε-stationary points (§2.2).

    minimise f + c(ζ₁ + yᵀw)   subject to   the bounds, the rows of g,   −ζ₁ ≤ F ≤ ζ₁.

Putting yᵀw for ζ₂ loses nothing (Corollary 2.6), removes a dense row and makes α_c = c.
"""

import numpy as np

from elastic.arrays import Floats, largest
from elastic.layout import Pattern
from elastic.nlp.ipopt import Iterate
from elastic.problem import Problem
from elastic.records import Multipliers


class Penalised:
    """Minimise f + c·yᵀw over v, with F = 0 kept hard."""

    def __init__(self, problem: Problem, c: float) -> None:
        self.problem, self.c, self.at = problem, c, problem.layout
        self.lower, self.upper = problem.lower, problem.upper
        self.row_lower, self.row_upper = problem.row_lower, problem.row_upper
        self.jacobian_pattern = problem.jacobian_pattern
        own, index = problem.hessian_pattern, np.arange(self.at.size)
        self.hessian_pattern = Pattern(
            np.append(own.rows, index[self.at.w]), np.append(own.cols, index[self.at.y])
        )

    def start(self, v: Floats) -> Floats:
        return v

    def point(self, u: Floats) -> Floats:
        return u[: self.at.size]

    def zeta1(self, u: Floats) -> float:
        return 0.0

    def zeta2(self, u: Floats) -> float:
        return float(u[self.at.y] @ u[self.at.w])

    def merit(self, v: Floats) -> float:
        """f + c·ψ of §4."""
        infeasibility = largest(self.problem.constraints(v)[self.at.F]) + self.zeta2(v)
        return self.problem.objective(v) + self.c * infeasibility

    def objective(self, u: Floats) -> float:
        return self.problem.objective(self.point(u)) + self.c * (self.zeta1(u) + self.zeta2(u))

    def gradient(self, u: Floats) -> Floats:
        gradient = np.full(u.size, self.c)
        gradient[: self.at.size] = self.problem.gradient(self.point(u))
        gradient[self.at.y] += self.c * u[self.at.w]
        gradient[self.at.w] += self.c * u[self.at.y]
        return gradient

    def constraints(self, u: Floats) -> Floats:
        return self.problem.constraints(u)

    def jacobian_values(self, u: Floats) -> Floats:
        return self.problem.jacobian_values(u)

    def hessian_values(self, u: Floats, weight: float, multipliers: Floats) -> Floats:
        own = self.problem.hessian_values(self.point(u), weight, self.row_multipliers(multipliers))
        return np.concatenate([own, np.full(self.at.n_pairs, weight * self.c)])

    def row_multipliers(self, multipliers: Floats) -> Floats:
        """Those of the problem's own rows (g, F)."""
        return multipliers

    def _duals(self, iterate: Iterate) -> tuple[Floats, Floats]:
        """The bounds' net multipliers, and what they leave of the Lagrangian's gradient."""
        pattern, u = self.jacobian_pattern, iterate.u
        pulls = self.jacobian_values(u) * iterate.rows[pattern.rows]
        gradient = self.gradient(u) + np.bincount(pattern.cols, pulls, u.size)
        # Ipopt takes fixed variables out of the problem, so their multipliers are not to be relied on.
        bounds = np.where(self.lower == self.upper, gradient, iterate.lower - iterate.upper)
        return bounds, gradient - bounds

    def multipliers(self, iterate: Iterate) -> Multipliers:
        at, u = self.at, iterate.u
        bounds = self.point(self._duals(iterate)[0])
        bounds[at.y] -= self.c * u[at.w]
        bounds[at.w] -= self.c * u[at.y]
        return Multipliers.from_vectors(at, self.row_multipliers(iterate.rows), bounds)

    def exact_penalty(self, v: Floats, multipliers: Multipliers) -> float:
        """The least c that makes η = η̂ + c·(the other side) nonnegative where a pair is not biactive."""
        other, eta = np.append(v[self.at.w], v[self.at.y]), np.append(multipliers.eta_y, multipliers.eta_w)
        own = np.append(v[self.at.y], v[self.at.w])
        return float(np.max(-eta[other > own] / other[other > own], initial=0.0))

    def iterate(self, v: Floats, multipliers: Multipliers) -> Iterate:
        """The inverse of `multipliers`."""
        at, bounds = self.at, multipliers.bounds
        bounds[at.y] += self.c * v[at.w]
        bounds[at.w] += self.c * v[at.y]
        upper = np.maximum(-bounds, 0.0) * np.isfinite(self.problem.upper)
        return Iterate(v, multipliers.rows, np.maximum(bounds, 0.0), upper)

    def residual(self, iterate: Iterate) -> float:
        """The least ε for which this point, with these multipliers, meets the paper's definition.

        It is unscaled, and complementarity is summed over each group of constraints. The bounds on
        x and z count as rows of g.
        """
        at, u = self.at, iterate.u
        bounds, dual = self._duals(iterate)
        rows = self.constraints(u)
        primal = rows - np.clip(rows, self.row_lower, self.row_upper)
        by_row = _complementarity(rows, self.row_lower, self.row_upper, iterate.rows)
        by_bound = _complementarity(u, self.lower, self.upper, -bounds)
        sums = [
            by_row[at.g].sum() + by_bound[at.x].sum() + by_bound[at.z].sum(),
            by_row[at.n_g :].sum(),
            by_bound[at.y].sum(),
            by_bound[at.w].sum(),
            by_bound[at.size :].sum(),
        ]
        return largest(np.concatenate([dual, primal, sums]))


class Relaxed(Penalised):
    """The paper's relaxation, over u = (v, ζ₁), with the rows (g, F − ζ₁ ≤ 0, F + ζ₁ ≥ 0)."""

    def __init__(self, problem: Problem, c: float) -> None:
        super().__init__(problem, c)
        at, own = self.at, problem.jacobian_pattern
        zero, infinite = np.zeros(at.n_F), np.full(at.n_F, np.inf)
        self.lower, self.upper = np.append(problem.lower, 0.0), np.append(problem.upper, np.inf)
        self.row_lower = np.concatenate([problem.g_lower, -infinite, zero])
        self.row_upper = np.concatenate([problem.g_upper, zero, infinite])
        self._in_F = np.flatnonzero(own.rows >= at.n_g)
        self._zeta_column = np.repeat([-1.0, 1.0], at.n_F)
        self.jacobian_pattern = Pattern(
            np.concatenate([own.rows, own.rows[self._in_F] + at.n_F, at.n_g + np.arange(2 * at.n_F)]),
            np.concatenate([own.cols, own.cols[self._in_F], np.full(2 * at.n_F, at.size)]),
        )

    def start(self, v: Floats) -> Floats:
        return np.append(v, largest(self.problem.constraints(v)[self.at.F]))

    def zeta1(self, u: Floats) -> float:
        return float(u[-1])

    def constraints(self, u: Floats) -> Floats:
        rows = self.problem.constraints(u[:-1])
        return np.concatenate([rows[self.at.g], rows[self.at.F] - u[-1], rows[self.at.F] + u[-1]])

    def jacobian_values(self, u: Floats) -> Floats:
        own = self.problem.jacobian_values(u[:-1])
        return np.concatenate([own, own[self._in_F], self._zeta_column])

    def row_multipliers(self, multipliers: Floats) -> Floats:
        own = multipliers[: self.at.rows].copy()
        own[self.at.F] += multipliers[self.at.rows :]
        return own

    def exact_penalty(self, v: Floats, multipliers: Multipliers) -> float:
        return max(super().exact_penalty(v, multipliers), float(np.abs(multipliers.theta).sum()))

    def iterate(self, v: Floats, multipliers: Multipliers) -> Iterate:
        hard, theta = super().iterate(v, multipliers), multipliers.theta
        rows = np.concatenate([multipliers.g, np.maximum(theta, 0.0), np.minimum(theta, 0.0)])
        on_zeta = max(self.c - np.abs(theta).sum(), 0.0)
        return Iterate(self.start(v), rows, np.append(hard.lower, on_zeta), np.append(hard.upper, 0.0))


def subproblem(problem: Problem, c: float, relax_equations: bool) -> Penalised:
    return Relaxed(problem, c) if relax_equations and problem.layout.n_F else Penalised(problem, c)


def _complementarity(values: Floats, lower: Floats, upper: Floats, multipliers: Floats) -> Floats:
    """|multiplier × distance to its limit|, which is the upper one for a positive multiplier."""
    limit = np.where(multipliers > 0, upper, lower)
    distance = np.where(np.isfinite(limit), values - limit, 1.0)  # a wrong sign counts in full
    return np.where(lower == upper, 0.0, np.abs(multipliers * distance))
