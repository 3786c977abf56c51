"""The linearised problem as a mixed-integer programme, for blocks too tangled for a plain search.

The feasible directions form a cone, so the slope of each constraint can be held in [0, 1] at no loss. One
binary per pair then says exactly which side may open, with no large constant.
"""

import numpy as np
from scipy import optimize, sparse

from elastic.arrays import Floats, Ints, largest
from elastic.stationarity.fitting import FREE
from elastic.stationarity.highs import integer_programme
from elastic.undecided import Undecided
from elastic.work import Budget

_COST_SCALE = 1e4  # HiGHS stops within an absolute gap of 1e-6


class Directions:
    """Those d with normalsᵀd = 0 where `signs` is FREE, ≥ 0 elsewhere, and a zero in each of `pairs`."""

    def __init__(self, normals: Floats, signs: Ints, pairs: Ints, gradient: Floats) -> None:
        used = np.flatnonzero(normals.any(axis=1))
        self.slopes, self.pairs = sparse.csr_array(normals[used].T), pairs
        self.cost = _COST_SCALE * gradient[used] / (largest(gradient) or 1.0)
        self.most = np.where(signs == FREE, 0.0, 1.0)

    def steepest(self, budget: Budget) -> Floats | None:
        """The slopes of each pair's sides along a descent direction, or None if there is none."""
        d = self._minimise(self.cost, np.inf, budget)
        return (self.slopes @ d)[self.pairs] if self.cost @ d < -1e-6 else None

    def all_ascend(self, budget: Budget) -> bool:
        """Whether the objective rises along every direction that leaves a constraint."""
        d = self._minimise(-self.slopes.sum(axis=0), 1e-4, budget)
        return bool((self.slopes @ d).sum() < 0.5)

    def _minimise(self, cost: Floats, ascent: float, budget: Budget) -> Floats:
        count, binary = len(self.pairs), sparse.eye_array(len(self.pairs))
        rows = [
            [self.slopes, None],
            [self.slopes[self.pairs[:, 0]], -binary],
            [self.slopes[self.pairs[:, 1]], binary],
            [sparse.csr_array(self.cost[None]), None],
        ]
        lower = np.append(np.zeros(self.most.size), np.full(2 * count + 1, -np.inf))
        upper = np.concatenate([self.most, np.zeros(count), np.ones(count), [ascent]])
        whole, matrix = np.arange(cost.size + count) >= cost.size, sparse.block_array(rows)
        for presolve in (True, False):  # d = 0 is feasible, but the presolve sometimes denies it
            answer = integer_programme(
                budget,
                matrix.nnz,
                np.append(cost, np.zeros(count)),
                integrality=whole,
                bounds=optimize.Bounds(np.where(whole, 0, -np.inf), np.where(whole, 1, np.inf)),
                constraints=optimize.LinearConstraint(matrix, lower, upper),
                options={"mip_rel_gap": 0.5, "presolve": presolve},
            )
            if answer.success:
                return answer.x[: cost.size]
        raise Undecided("the mixed-integer programme over the branches did not converge")
