"""Newton's method on the optimality conditions of one active set. It finds saddles as readily as minima.

Bounds and rows are one list of constraints. `levels` gives the value at which each is held, and NaN for one
that is free. A multiplier is positive where its constraint pushes down, as an upper limit does.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from elastic.arrays import Floats, Ints, largest
from elastic.nlp.monitor import Monitor
from elastic.problem import Problem
from elastic.tolerances import EXACT

HUGE = 1e4  # a multiplier, beside f's derivatives, that only dependent constraints need
_MAX_STEPS = 60
_PROGRESS = 0.8  # a step that leaves more of the error has not helped
_SHIFT = 1e-11  # keeps the system regular with dependent constraints or flat directions
_DENSE_WEIGHT = 2.0**-30
_SMALL = 40  # unknowns, up to which setting up a sparse matrix costs more than solving a dense one
# As in Levenberg and Marquardt's method, a damping that fades with the residual keeps steps along flat
# directions to about this share of the point's size.
_STRIDE, _MOST_DAMPED = 0.1, 1e-3


@dataclass(frozen=True, eq=False)
class KktPoint:
    v: Floats
    duals: Floats
    error: float  # relative
    steps: int

    @property
    def converged(self) -> bool:
        return self.error <= EXACT


class Newton:
    """For a well scaled problem, near `origin`. Without f, it takes shortest steps to the levels."""

    def __init__(
        self,
        problem: Problem,
        origin: Floats,
        monitor: Monitor | None = None,
        *,
        objective: bool = True,
        damped: bool = True,
    ) -> None:
        self.problem, self.origin, self.size, self._objective = problem, origin, origin.size, objective
        self._damped = damped
        self.monitor = monitor or Monitor(problem, None, None)
        curvature = problem.hessian_values(origin, 1.0, np.zeros(problem.layout.rows))
        scale = max(largest(problem.gradient(origin)), largest(curvature))
        self.scale = scale if 1e-100 < scale < np.inf else 1.0  # so that nothing depends on f's units
        slopes, rows = problem.jacobian_values(origin), problem.jacobian_pattern.rows
        lengths = np.sqrt(np.bincount(rows, np.clip(slopes, -1e150, 1e150) ** 2, problem.layout.rows))
        self.lengths = np.append(np.ones(self.size), np.where((lengths > 0) & (lengths < np.inf), lengths, 1))

    def values(self, v: Floats) -> Floats:
        return np.append(v, self.problem.constraints(v))

    @np.errstate(all="ignore")
    def fitted_duals(self, v: Floats, levels: Floats) -> Floats:
        """The multipliers that leave the least residual at v."""
        held, duals = ~np.isnan(levels), np.zeros(levels.size)
        free, active = np.flatnonzero(~held[: self.size]), self.size + np.flatnonzero(held[self.size :])
        _, residual, slopes = self._residual(v, duals, free, active, levels)
        residual[free.size :] = 0.0
        if free.size and active.size:
            step = self._step(v, duals, np.append(free, active), residual, slopes, curved=False)
            duals[active] = 0.0 if step is None else step[free.size :] * self.scale / self.lengths[active]
            self._residual(v, duals, free, active, levels)
        return duals

    @np.errstate(all="ignore")
    def solve(
        self, levels: Floats, duals: Floats | None = None, strays: Callable[[Floats], bool] | None = None
    ) -> KktPoint:
        """The best iterate, or the first of which `strays` says that more steps would be wasted."""
        held, size = ~np.isnan(levels), self.size
        free, active = np.flatnonzero(~held[:size]), size + np.flatnonzero(held[size:])
        v = np.where(held[:size], levels[:size], self.origin)
        duals = np.where(held, 0.0 if duals is None else duals, 0.0)
        best, idle = KktPoint(v, duals, np.inf, 0), 0
        for steps in range(_MAX_STEPS):
            error, residual, slopes = self._residual(v, duals, free, active, levels)
            idle = 0 if error < _PROGRESS * best.error else idle + 1
            if not np.isfinite(error) or (idle and best.converged):
                break
            if error < best.error or (steps == 1 and not best.converged):
                best = KktPoint(v, duals, error, steps)
            if idle > 1 or error <= 1e-30 or not free.size or not self.monitor.go_on():
                break
            if (step := self._step(v, duals, np.append(free, active), residual, slopes)) is None:
                break
            v, duals = v.copy(), duals.copy()
            v[free] += step[: free.size]
            duals[active] += self._objective * step[free.size :] * self.scale / self.lengths[active]
            if strays and strays(v):
                return KktPoint(v, duals, np.inf, steps)
        return replace(best, steps=steps)

    def _residual(
        self, v: Floats, duals: Floats, free: Ints, active: Ints, levels: Floats
    ) -> tuple[float, Floats, Floats]:
        """The relative error, the residual and the Jacobian's entries. It sets the bounds' multipliers."""
        self.monitor.evaluations += 1
        problem, pattern = self.problem, self.problem.jacobian_pattern
        slopes = problem.jacobian_values(v)
        pulls = slopes * duals[self.size + pattern.rows]
        gradient = (
            problem.gradient(v) + np.bincount(pattern.cols, pulls, v.size) if self._objective else 0 * v
        )
        duals[: self.size] = np.where(np.isnan(levels[: self.size]), 0.0, -gradient)
        dual = gradient[free] / self.scale
        primal = (self.values(v)[active] - levels[active]) / self.lengths[active]
        forces = np.bincount(pattern.cols, np.abs(pulls), v.size)[free]
        terms = 1 + largest(v) + min(largest(forces) / self.scale, HUGE)
        error = float(np.max([largest(dual) / terms, largest(primal) / (1 + largest(v))]))
        return error, np.append(dual, primal), slopes

    def _step(
        self,
        v: Floats,
        duals: Floats,
        unknowns: Ints,
        residual: Floats,
        slopes: Floats,
        *,
        curved: bool = True,
    ) -> Floats | None:
        """Solve with the `unknowns` rows and columns of [H Jᵀ; J 0]."""
        self.monitor.count_iteration()
        size, hessian, jacobian = self.size, self.problem.hessian_pattern, self.problem.jacobian_pattern
        curvature, damping = np.zeros(hessian.rows.size), 1.0
        if self._objective and curved:
            curvature = self.problem.hessian_values(v, 1.0, duals[size:]) / self.scale
            damping = (
                self._damped * min(largest(residual), _MOST_DAMPED) / (_STRIDE * (1 + largest(self.origin)))
            )
        place = np.full(duals.size, -1)
        place[unknowns] = diagonal = np.arange(unknowns.size)
        rows = place[np.append(hessian.rows, size + jacobian.rows)]
        columns = place[np.append(hessian.cols, jacobian.cols)]
        values = np.append(curvature, slopes / self.lengths[size + jacobian.rows])
        kept = (rows >= 0) & (columns >= 0) & (values != 0)
        mirrored = kept & (rows != columns)
        shifts = np.where(unknowns < size, _SHIFT + damping, -_SHIFT)
        entries = np.concatenate([values[kept], values[mirrored], shifts])
        at = (
            np.concatenate([rows[kept], columns[mirrored], diagonal]),
            np.concatenate([columns[kept], rows[mirrored], diagonal]),
        )
        if not np.isfinite(entries).all():
            return None
        # A dense row that is chosen as a pivot fills the factors. Scaled down, it is left until last.
        weight = np.where(np.bincount(at[0]) > 10 * np.sqrt(unknowns.size), _DENSE_WEIGHT, 1.0)
        try:
            if unknowns.size <= _SMALL:
                flat = np.bincount(at[0] * unknowns.size + at[1], entries, unknowns.size**2)
                return np.linalg.solve(flat.reshape(unknowns.size, -1), -residual).astype(float)
            matrix = sparse.csc_array((entries * weight[at[0]], at), shape=(unknowns.size,) * 2)
            return splu(matrix).solve(-residual * weight)
        except (RuntimeError, np.linalg.LinAlgError):  # singular
            return None
