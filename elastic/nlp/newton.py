"""Newton's method on a branch's active constraints, which takes a good guess to full precision."""

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Ints, Mask, largest
from elastic.nlp.branch import Branch
from elastic.nlp.kkt import newton_step
from elastic.nlp.monitor import Monitor
from elastic.records import Exact, Multipliers

_PRECISION = 1e-12
_ROUGH = 1e-7  # what a rough answer may leave of the stationarity equation
_HUGE = 1e4
_QUICK, _MAX_STEPS = 6, 60  # for one active set
_MAX_CORRECTIONS = 25
_WORK = 5  # steps for each correction that is allowed, on average
_PROGRESS = 0.8  # a step that leaves more of the error has not helped
# As in Levenberg and Marquardt's method, a damping that fades with the residual keeps steps along flat
# directions to about this share of the point's size.
_STRIDE, _MOST_DAMPED = 0.1, 1e-3
_CLOSE = 1e-5  # constraints that are crossed this near to the guess all become active at once


def objective_scale(branch: Branch, v: Floats) -> float:
    """The size of f's derivatives, so that nothing depends on f's units, even where ∇f = 0."""
    curvature = branch.hessian_values(v, 1.0, np.zeros(branch.row_lower.size))
    scale = max(largest(branch.gradient(v)), largest(curvature))
    return scale if 1e-100 < scale < np.inf else 1.0


def polish(
    branch: Branch,
    v: Floats,
    rows: Floats,
    bounds: Floats,
    monitor: Monitor,
    *,
    pivot: bool = False,
    rough: bool = False,
    corrections: int = _MAX_CORRECTIONS,
) -> Exact | None:
    """Guess the active set from an interior point and its multipliers, and correct the guess as needed.

    With `pivot`, a pair changes sides where the branch leaves it no feasible value. A `rough` answer is as
    feasible as any other, but only nearly stationary.
    """
    with np.errstate(all="ignore"):
        system = _ActiveSet(branch, v, rows, bounds, monitor, pivot, rough)
        exact = system.settle(corrections)
        # Where f is flat to second order, as w⁴ is, Newton only creeps towards a bound that is really active.
        creeps = not rough and system.steps > _QUICK
        if exact and creeps and system.hold_nearby() and (held := system.settle(corrections)):
            height = branch.objective(exact.v)
            return held if branch.objective(held.v) <= height + 1e-15 * abs(height) else exact
    return exact


class _ActiveSet:
    """Bounds and rows are one list of constraints. `side` is −1 on a lower limit, 1 on an upper, else 0."""

    def __init__(
        self,
        branch: Branch,
        v: Floats,
        rows: Floats,
        bounds: Floats,
        monitor: Monitor,
        pivot: bool,
        rough: bool,
    ) -> None:
        self._rough, self._dual_weight = rough, _PRECISION / _ROUGH if rough else 1.0
        self.branch, self.problem, self.monitor, self.size = branch, branch.problem, monitor, v.size
        self.lower = np.concatenate([branch.lower, branch.row_lower])
        self.upper = np.concatenate([branch.upper, branch.row_upper])
        self.v = self._origin = np.clip(v, branch.lower, branch.upper)
        self.scale = objective_scale(branch, self.v)
        lengths = sparse.linalg.norm(self.problem.jacobian(self.v), axis=1) if rows.size else np.zeros(0)
        self.lengths = np.concatenate([np.ones(v.size), np.where(lengths > 0, lengths, 1.0)])
        self.duals = self._first_duals = np.concatenate([-bounds, rows])

        at, index = self.problem.layout, np.arange(self.lower.size)
        self._partner = index.copy()
        self._partner[at.y], self._partner[at.w] = index[at.w], index[at.y]
        self._may_pivot = (self._partner != index) & pivot

        values, push = self._values(), self.duals * self.lengths / self.scale
        distance = np.where(push > 0, self.upper - values, values - self.lower) / self.lengths
        near = distance < np.minimum(np.abs(push), 1e-2 * (1 + largest(self.v)))
        self.side = np.where(self.equality, -1, np.where(near, np.sign(push), 0)).astype(int)
        self._doubt = np.where(self.equality, 0.0, np.maximum(distance, 0.0) / np.abs(push))
        self._first_values, self.steps, self._work = values, 0, 0
        # Ipopt's multipliers blow up on dependent constraints. From zero they stay small.
        if largest(push) > _HUGE:
            self._first_duals = np.zeros(push.size)

    @property
    def equality(self) -> Mask:
        return self.lower == self.upper

    def settle(self, limit: int) -> Exact | None:
        seen: set[bytes] = set()
        for corrections in range(limit):
            choice = self.side.tobytes() + self.equality.tobytes()
            if choice in seen or self._work > _WORK * limit or not self.monitor.go_on():
                break
            seen.add(choice)
            converged = self.converge()
            if not self.correct(converged):
                return self.exact(corrections) if converged else None
        return None

    def hold_nearby(self) -> bool:
        values, near = self._values(), 1e-2 * (1 + largest(self.v)) * self.lengths
        side = np.where(values - self.lower < near, -1, np.where(self.upper - values < near, 1, 0))
        added = (self.side == 0) & (side != 0)
        self.side[added], self._may_pivot[:] = side[added], False
        self._work = 0  # creeping may have used it all up
        return bool(added.any())

    def _values(self) -> Floats:
        return np.concatenate([self.v, self.branch.constraints(self.v)])

    def converge(self) -> bool:
        """Solve the KKT equations of the active set, from the original guess."""
        held, limits = self.side[: self.size] != 0, np.where(self.side > 0, self.upper, self.lower)
        free, active = np.flatnonzero(~held), np.flatnonzero(self.side[self.size :])
        self.v = np.where(held, limits[: self.size], self._origin)
        self.duals = np.where(self.side != 0, self._first_duals, 0.0)
        best, best_error, idle = (self.v, self.duals), np.inf, 0
        for self.steps in range(_MAX_STEPS):
            error, residual, slopes = self._residual(free, active, limits)
            idle = 0 if error < _PROGRESS * best_error else idle + 1
            if not np.isfinite(error) or (idle and best_error <= _PRECISION):
                break
            if error < best_error or (self.steps == 1 and best_error > _PRECISION):
                best, best_error = (self.v, self.duals), error
            if idle > 1 or error <= 1e-30 or not free.size or not self.monitor.go_on():
                break
            if not self._step(free, active, residual, slopes):
                break
            if largest(self.v - self._origin) > 1 + largest(self._origin) and self._excess().any():
                return False  # more steps out there would be wasted
        self.v, self.duals = best
        return best_error <= _PRECISION

    def _residual(self, free: Ints, active: Ints, limits: Floats) -> tuple[float, Floats, Floats]:
        """The relative error at the current point, the residual, and the Jacobian's entries."""
        self.monitor.evaluations += 1
        v, at, pattern = self.v, self.size + active, self.branch.jacobian_pattern
        slopes = self.branch.jacobian_values(v)
        pulls = slopes * self.duals[self.size + pattern.rows]
        gradient = self.branch.gradient(v) + np.bincount(pattern.cols, pulls, v.size)
        self.duals[: self.size] = np.where(self.side[: self.size] != 0, -gradient, 0.0)
        dual = gradient[free] / self.scale
        primal = (self._values()[at] - limits[at]) / self.lengths[at]
        terms = 1 + largest(v) + min(largest(np.bincount(pattern.cols, np.abs(pulls))) / self.scale, _HUGE)
        error = float(np.max([self._dual_weight * largest(dual) / terms, largest(primal) / (1 + largest(v))]))
        return error, np.concatenate([dual, primal]), slopes

    def _step(self, free: Ints, active: Ints, residual: Floats, slopes: Floats) -> bool:
        self.monitor.iterations += 1
        self._work += 1
        branch, at = self.branch, self.size + active
        curvature = branch.hessian_values(self.v, 1.0, self.duals[self.size :]) / self.scale
        normals = slopes / self.lengths[self.size + branch.jacobian_pattern.rows]
        damping = 1.0 if self._rough else min(largest(residual), _MOST_DAMPED)
        damping /= _STRIDE * (1 + largest(self._origin))
        step = newton_step(self.problem, curvature, normals, np.concatenate([free, at]), residual, damping)
        if step is None:
            return False
        self.v, self.duals = self.v.copy(), self.duals.copy()
        self.v[free] += step[: free.size]
        self.duals[at] += step[free.size :] * self.scale / self.lengths[at]
        return True

    def correct(self, converged: bool) -> bool:
        """Change the active set where the solution contradicts it. False if there is nothing to change."""
        pull = -self.side * self.duals * self.lengths / self.scale
        # Limits that exclude each other make the multipliers blow up. A wrong sign says which must go.
        clash = not converged and largest(pull) > _HUGE
        if not clash and self._hold_crossed():
            return True
        wrong = np.where(self.equality & ~(self._may_pivot & clash), 0.0, pull)
        if np.max(wrong, initial=0.0) > (_HUGE if clash else _PRECISION / self._dual_weight):
            surplus = np.count_nonzero(self.side) > self.size  # then letting one go moves nothing
            worst = wrong > _PRECISION if surplus and converged else wrong >= 0.5 * wrong.max()
            if clash:
                worst = self._most_doubtful(wrong >= 1e-3 * wrong.max(), wrong)
            shut = worst & self.equality
            self.side[worst] = 0
            self._change_sides(self._partner[shut])
            return True
        if clash and self._hold_crossed():
            return True
        doubt = np.where((self.side != 0) & ~self.equality, np.nan_to_num(self._doubt), 0.0)
        if not converged and largest(doubt) > 0:
            self.side[doubt >= 0.5 * doubt.max()] = 0
            return True
        return False

    def _most_doubtful(self, among: Mask, wrong: Floats) -> Mask:
        """As in the dual simplex method: the one whose multiplier would be the first to reach zero."""
        before = np.abs(self._first_duals) * self.lengths / self.scale
        before = np.where(self.equality, np.abs(self._first_values[self._partner]), before)
        ratio = np.where(among, (before + _PRECISION) / wrong, np.inf)
        return ratio <= 2 * ratio.min()

    def _excess(self) -> Floats:
        """How far the point is beyond each limit that is not held."""
        values, room = self._values(), _PRECISION * (1 + largest(self.v))
        excess = values - np.clip(values, self.lower, self.upper)
        return np.where((self.side == 0) & (np.abs(excess) > room * self.lengths), excess, 0.0)

    def _hold_crossed(self) -> bool:
        """Make active the first limits that the way from the guess to the solution crosses."""
        values, excess = self._values(), self._excess()
        if not (crossed := excess != 0).any():
            return False
        share = np.clip(1 - np.nan_to_num(excess / (values - self._first_values), posinf=1, neginf=1), 0, 1)
        way = share * largest(self.v - self._origin)
        first = crossed & (way <= max(2 * way[crossed].min(), _CLOSE))
        self.side[first] = np.sign(excess[first])
        self._change_sides(np.flatnonzero(first & self._may_pivot))
        return True

    def _change_sides(self, closing: Ints) -> None:
        """Each pair may do so once. If it then wants to go back, it is biactive."""
        opening = self._partner[closing]
        self.upper[closing], self.side[closing] = 0.0, -1
        self.upper[opening], self.side[opening] = np.inf, 0
        self._may_pivot[closing] = self._may_pivot[opening] = False

    def exact(self, repairs: int) -> Exact:
        v, lower, upper = self.v, self.lower[: self.size], self.upper[: self.size]
        room = 1e-14 * (1 + largest(v))  # what is left of a bound that is active with a zero multiplier
        v = np.where(v - lower <= room, lower, np.where(upper - v <= room, upper, v))
        at, duals = self.problem.layout, self.duals
        return Exact(v, Multipliers.from_vectors(at, duals[self.size :], -duals[: self.size]), repairs)
