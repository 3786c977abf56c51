"""A stationary point to full precision: each branch is a convex QP, which an active-set method solves."""

import numpy as np

from elastic.arrays import Floats, Mask, largest
from elastic.control.discretisation import Discretisation
from elastic.control.kkt import KKT
from elastic.problem import Effort
from elastic.records import Exact, Multipliers
from elastic.tolerances import ROUNDING

_AT_REST = 1e-3  # of the target: the size of a membrane that lies flat with no force on it
_PATIENCE = 8  # block pivots without progress, before single pivots take over
_MAX_REFINEMENTS = 8


class ActiveSet:
    """`lower` and `upper` are the problem's bounds, which a caller may tighten."""

    def __init__(self, problem: Discretisation, kkt: KKT, effort: Effort, pivots: int) -> None:
        self.problem, self.kkt, self.effort, self.at = problem, kkt, effort, problem.layout
        self.lower, self.upper = problem.lower.copy(), problem.upper.copy()
        self.pinned = np.zeros(self.at.n_pairs, dtype=bool)  # pairs that keep their branch
        self._pivots = iter(range(pivots))  # for all its branches together
        self._columns = problem.rows.T.tocsr()

    def descend(self, shut_w: Mask, v: Floats, theta: Floats, active: Mask) -> Exact | None:
        """Solve the branch, then change the branch of biactive pairs for as long as that moves the point."""
        at, best = self.at, self.solve_branch(shut_w, v, theta, active)
        while best:
            biactive = (best.v[at.y] == 0) & (best.v[at.w] == 0) & ~self.pinned
            turning = biactive & (np.where(shut_w, best.multipliers.eta_w, best.multipliers.eta_y) < 0)
            if not turning.any():
                break
            shut_w, active = shut_w ^ turning, self.on_bounds(best.v)
            active[at.y][turning] = active[at.w][turning] = False
            found = self.solve_branch(shut_w, best.v, best.multipliers.theta / self.problem.scale, active)
            if found and np.all(np.abs(found.v - best.v) <= self._play(best.v)):
                break
            best = found
        return best

    def on_bounds(self, v: Floats) -> Mask:
        return (v <= self.lower) | (v >= self.upper)

    def solve_branch(self, shut_w: Mask, v: Floats, theta: Floats, active: Mask) -> Exact | None:
        """Block principal pivoting, from the guess that the `active` variables are on their nearer bound."""
        at, lower, upper = self.at, self.lower, self.upper.copy()
        upper[at.y][~shut_w] = upper[at.w][shut_w] = 0.0
        fixed = lower == upper
        active, fewest, patience = active | fixed, at.size + 1, 0
        for number in self._pivots:
            high = upper - v < v - lower
            try:
                v, theta, eta = self._on_face(
                    np.where(active, np.where(high, upper, lower), v), theta, active
                )
            except np.linalg.LinAlgError:
                return None
            self.effort.iterations += 1
            if not self.effort(number, v.copy):
                return None
            play = self._play(v)
            outside = (v < lower - play) | (v > upper + play)
            wrong = np.flatnonzero(np.where(active, ~fixed & (np.where(high, -eta, eta) < 0), outside))
            if not wrong.size:
                v = np.where(v <= lower + play, lower, np.where(v >= upper - play, upper, v))
                return self._solution(v, theta, eta, play)
            fewest, patience = (wrong.size, _PATIENCE) if wrong.size < fewest else (fewest, patience - 1)
            active[wrong if patience > 0 else wrong[-1]] ^= True
        return None

    def _on_face(self, v: Floats, theta: Floats, active: Mask) -> tuple[Floats, Floats, Floats]:
        """The minimiser over the variables that are not active, and its multipliers."""
        problem, last = self.problem, np.inf
        solve = self.kkt.factorise(np.where(active, np.inf, problem.curvature))
        for _ in range(_MAX_REFINEMENTS):
            self.effort.evaluations += 1
            dual = np.where(active, 0.0, problem.gradient(v) + self._columns @ theta)
            step, change = solve(-dual, -problem.imbalance(v))
            v, theta = v + step, theta + change
            size = largest(step / self._play(v))
            if size < 1 or size > last / 2:
                break
            last = size
        eta = problem.gradient(v) + self._columns @ theta
        terms = problem.curvature * (np.abs(v) + np.abs(problem.centre)) + abs(self._columns) @ np.abs(theta)
        rounding = 10 * ROUNDING * np.repeat(terms.reshape(3, -1).max(axis=1), theta.size)
        return v, theta, np.where(active & (np.abs(eta) > rounding), eta, 0.0)

    def _play(self, v: Floats) -> Floats:
        """How far rounding in the equations can move each variable."""
        problem = self.problem
        sizes = np.abs(v) + _AT_REST * np.abs(problem.centre)
        force = 10 * ROUNDING * largest(abs(problem.rows) @ sizes + np.abs(problem.offset)) or 1e-300
        return force / np.concatenate([problem.m, np.ones(problem.m.size), problem.A.diagonal()])

    def _solution(self, v: Floats, theta: Floats, eta: Floats, play: Floats) -> Exact | None:
        problem, at = self.problem, self.at
        residual = problem.imbalance(v)
        if largest(residual) > 100 * largest(play[at.y]):
            return None  # no point of this branch meets the bounds
        v[at.x] -= np.where(self.on_bounds(v)[at.x], 0.0, residual / problem.m)
        return Exact(
            np.clip(v, self.lower, self.upper), Multipliers.from_vectors(at, theta * problem.scale, eta)
        )
