"""Takes a good guess on a branch to full precision: guess the active set, solve on it, and correct it."""

import numpy as np

from elastic.arrays import Floats, Ints, Mask, largest
from elastic.nlp.branch import Branch
from elastic.nlp.monitor import Monitor
from elastic.nlp.newton import HUGE, Newton
from elastic.records import Exact, Multipliers
from elastic.tolerances import EXACT, NEARLY

_MAX_CORRECTIONS = 25
_QUICK = 6  # steps, in which Newton's method converges where it converges quadratically
_NEAR = 1e-2  # a constraint that is further from the guess is not taken to be active


@np.errstate(all="ignore")
def polish(
    branch: Branch,
    v: Floats,
    multipliers: Multipliers,
    monitor: Monitor,
    *,
    pivot: bool = False,
    corners: bool = True,
    corrections: int = _MAX_CORRECTIONS,
) -> Exact | None:
    """With `pivot`, a pair changes sides where the branch leaves it no feasible value.

    Without `corners`, no pair is guessed to be biactive, however small its open side is.
    """
    system = _ActiveSet(branch, v, np.append(-multipliers.bounds, multipliers.rows), monitor, pivot)
    if not corners:
        system.free_the_open_sides()
    exact = system.settle(corrections)
    # Where f is flat to second order, as w⁴ is, Newton only creeps towards a bound that is really active.
    if (
        exact
        and system.point.steps > _QUICK
        and system.hold_nearby()
        and (held := system.settle(corrections))
    ):
        height = branch.objective(exact.v)
        return held if branch.objective(held.v) <= height + 1e-15 * abs(height) else exact
    return exact


class _ActiveSet:
    """Bounds and rows are one list of constraints. `side` is −1 on a lower limit, 1 on an upper, else 0."""

    def __init__(self, branch: Branch, v: Floats, duals: Floats, monitor: Monitor, pivot: bool) -> None:
        self.at, self.monitor, self.size = branch.problem.layout, monitor, v.size
        self.lower = np.append(branch.lower, branch.row_lower)
        self.upper = np.append(branch.upper, branch.row_upper)
        self.origin = np.clip(v, branch.lower, branch.upper)
        self.newton = newton = Newton(branch.problem, self.origin, monitor)
        self._relative = newton.lengths / newton.scale

        index = np.arange(self.lower.size)
        self._partner = index.copy()
        self._partner[self.at.y], self._partner[self.at.w] = index[self.at.w], index[self.at.y]
        self._may_pivot = (self._partner != index) & pivot

        self._first_values, push = newton.values(self.origin), duals * self._relative
        distance = np.where(push > 0, self.upper - self._first_values, self._first_values - self.lower)
        distance /= newton.lengths
        near = distance < np.minimum(np.abs(push), _NEAR * (1 + largest(self.origin)))
        self.side = np.where(self.equality, -1, np.where(near, np.sign(push), 0)).astype(int)
        self._doubt = np.where(self.equality, 0.0, np.maximum(distance, 0.0) / np.abs(push))
        self._first_duals = duals

    @property
    def equality(self) -> Mask:
        return self.lower == self.upper

    def settle(self, limit: int) -> Exact | None:
        seen = set[bytes]()
        for corrections in range(limit):
            choice = self.side.tobytes() + self.equality.tobytes()
            if choice in seen:
                break
            seen.add(choice)
            levels = np.select([self.side < 0, self.side > 0], [self.lower, self.upper], np.nan)
            self.point = self.newton.solve(levels, self._first_duals)
            if not self._correct():
                return self._exact(corrections) if self.point.converged else None
            if not self.monitor.go_on():
                break
        return None

    def free_the_open_sides(self) -> None:
        self.side[self._may_pivot & ~self.equality] = 0

    def hold_nearby(self) -> bool:
        v = self.point.v
        values, near = self.newton.values(v), _NEAR * (1 + largest(v)) * self.newton.lengths
        side = np.where(values - self.lower < near, -1, np.where(self.upper - values < near, 1, 0))
        added = (self.side == 0) & (side != 0)
        self.side[added], self._may_pivot[:] = side[added], False
        return bool(added.any())

    def _correct(self) -> bool:
        """Change the active set where the solution contradicts it. False if there is nothing to change."""
        pull, converged = -self.side * self.point.duals * self._relative, self.point.converged
        # Limits that exclude each other make the multipliers blow up. A wrong sign says which must go.
        clash = not converged and largest(pull) > HUGE
        if not clash and self._hold_crossed():
            return True
        wrong = np.where(self.equality & ~(self._may_pivot & clash), 0.0, pull)
        if np.max(wrong, initial=0.0) > (HUGE if clash else EXACT):
            surplus = np.count_nonzero(self.side) > self.size  # then letting one go moves nothing
            worst = wrong > EXACT if surplus and converged else wrong >= 0.5 * wrong.max()
            self.side[worst] = 0
            self._change_sides(self._partner[worst & self.equality])
            return True
        doubt = np.where((self.side != 0) & ~self.equality, np.nan_to_num(self._doubt), 0.0)
        if not converged and largest(doubt) > 0:
            self.side[doubt >= 0.5 * doubt.max()] = 0
            return True
        return False

    def _excess(self, v: Floats) -> Floats:
        """How far the point is beyond each limit that is not held."""
        values, room = self.newton.values(v), EXACT * (1 + largest(v))
        excess = values - np.clip(values, self.lower, self.upper)
        return np.where((self.side == 0) & (np.abs(excess) > room * self.newton.lengths), excess, 0.0)

    def _hold_crossed(self) -> bool:
        """Make active the first limits that the way from the guess to the solution crosses."""
        v = self.point.v
        if not (crossed := (excess := self._excess(v)) != 0).any():
            return False
        change = self.newton.values(v) - self._first_values
        share = np.clip(1 - np.nan_to_num(excess / change, posinf=1, neginf=1), 0, 1)
        way = share * largest(v - self.origin)
        first = crossed & (way <= max(2 * way[crossed].min(), NEARLY))
        self.side[first] = np.sign(excess[first])
        self._change_sides(np.flatnonzero(first & self._may_pivot))
        return True

    def _change_sides(self, closing: Ints) -> None:
        """Each pair may do so once. If it then wants to go back, it is biactive."""
        opening = self._partner[closing]
        self.upper[closing], self.side[closing] = 0.0, -1
        self.upper[opening], self.side[opening] = np.inf, 0
        self._may_pivot[closing] = self._may_pivot[opening] = False

    def _exact(self, repairs: int) -> Exact:
        v, duals, lower, upper = (
            self.point.v,
            self.point.duals,
            self.lower[: self.size],
            self.upper[: self.size],
        )
        room = 1e-14 * (1 + largest(v))  # what is left of a bound that is active with a zero multiplier
        v = np.where(v - lower <= room, lower, np.where(upper - v <= room, upper, v))
        return Exact(v, Multipliers.from_vectors(self.at, duals[self.size :], -duals[: self.size]), repairs)
