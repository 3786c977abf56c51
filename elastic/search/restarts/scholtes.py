"""Scholtes' relaxation: each y·w ≤ t, for a t that shrinks to zero.

S. Scholtes, "Convergence properties of a regularization scheme for mathematical programs with
complementarity constraints", SIAM Journal on Optimization 11 (2001).
"""

from dataclasses import dataclass

import numpy as np

from elastic.arrays import Floats, largest
from elastic.finishing.guess import Guess
from elastic.layout import Pattern
from elastic.loop.subproblem import with_products
from elastic.nlp import ipopt
from elastic.nlp.ipopt import Exit, Iterate
from elastic.nlp.monitor import Monitor
from elastic.problem import Problem
from elastic.records import Multipliers
from elastic.status import Outcome, Status

_SHRINK = 0.1
_WORTH_FINISHING = 1e-5  # the largest product
_MAX_INNER = 300
_MAX_FAILURES = 2  # in a row


@dataclass(frozen=True)
class Scholtes:
    first: float = 1.0  # t
    last: float = 1e-9
    name: str = "Scholtes"
    how: str = "with Scholtes' relaxation y·w ≤ t, for a t that shrinks"

    def run(self, problem: Problem, start: Floats, monitor: Monitor) -> Guess | Outcome:
        at, t, failures = problem.layout, self.first, 0
        last: Iterate | None = None
        products = np.inf
        while products > self.last and t > self.last / 2 and failures < _MAX_FAILURES:
            found = monitor.minimise(
                _Regularised(problem, t),
                last or start,
                tol=1e-8,
                max_iter=_MAX_INNER,
                mu_strategy="adaptive",
                **ipopt.ROUNDING_FLOOR,
            )
            if monitor.interruption:
                return monitor.interruption
            if found.exit in (Exit.CONVERGED, Exit.STALLED):
                last, failures, products = found, 0, largest(found.u[at.y] * found.u[at.w])
            elif found.exit is Exit.INFEASIBLE and products > _WORTH_FINISHING:
                cause = (
                    f"Ipopt found no point that meets the constraints with y·w ≤ {t:.2g}, in natural units."
                )
                return Outcome(Status.INFEASIBLE, cause, even_relaxed=last is None)
            else:
                failures += 1
            t = _SHRINK * min(t, max(products, 10 * self.last))
        if last is None or products > _WORTH_FINISHING:
            return Outcome(Status.FAILED, f"Ipopt failed on the relaxed problem: {found.message}")
        return Guess(last.u, _Regularised(problem, t).multipliers(last))


class _Regularised:
    """The rows are (g, F) and then the products."""

    def __init__(self, problem: Problem, t: float) -> None:
        self.problem, self.at = problem, problem.layout
        at, own, index = self.at, problem.jacobian_pattern, np.arange(self.at.size)
        self.lower, self.upper = problem.lower, problem.upper
        self.row_lower = np.append(problem.row_lower, np.full(at.n_pairs, -np.inf))
        self.row_upper = np.append(problem.row_upper, np.full(at.n_pairs, t))
        products = at.rows + np.arange(at.n_pairs)
        self.jacobian_pattern = Pattern(
            np.concatenate([own.rows, products, products]),
            np.concatenate([own.cols, index[at.y], index[at.w]]),
        )
        self.hessian_pattern = with_products(problem)

    def objective(self, u: Floats) -> float:
        return self.problem.objective(u)

    def gradient(self, u: Floats) -> Floats:
        return self.problem.gradient(u)

    def constraints(self, u: Floats) -> Floats:
        return np.append(self.problem.constraints(u), u[self.at.y] * u[self.at.w])

    def jacobian_values(self, u: Floats) -> Floats:
        return np.concatenate([self.problem.jacobian_values(u), u[self.at.w], u[self.at.y]])

    def hessian_values(self, u: Floats, weight: float, multipliers: Floats) -> Floats:
        own, on_products = np.split(multipliers, [self.at.rows])
        return np.append(self.problem.hessian_values(u, weight, own), on_products)

    def multipliers(self, iterate: Iterate) -> Multipliers:
        rows = iterate.rows[: self.at.rows]
        bounds = self.problem.gradient(iterate.u) + self.problem.jacobian(iterate.u).T @ rows
        return Multipliers.from_vectors(self.at, rows, bounds)
