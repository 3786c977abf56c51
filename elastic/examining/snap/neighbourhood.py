"""The constraints around a given point, and the solution on those that are taken to be active."""

from dataclasses import dataclass

import numpy as np

from elastic.arrays import Floats, Ints, largest
from elastic.nlp.newton import Newton
from elastic.nlp.scaling import Scaled
from elastic.problem import Problem
from elastic.stationarity.linearisation import Linearisation

_OVERSHOOT = 3.0  # how far past the reach an iterate may stray


@dataclass(frozen=True, eq=False)
class Solution:
    v: Floats
    pushes: Floats  # the relative multipliers, positive where a constraint pushes up from a lower limit
    converged: bool


class Neighbourhood:
    """Bounds and rows are one list. A `side` is +1 on a lower limit, −1 on an upper, else 0."""

    def __init__(self, problem: Problem, given: Floats, reach: float) -> None:
        self.problem, self.given, self.reach = problem, given, reach
        self.origin = np.clip(given, problem.lower, problem.upper)
        linear = Linearisation(problem, self.origin)
        self.size, self.unit = linear.size, np.concatenate([linear.size, linear.row_size])
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.equality = self.lower == self.upper
        self.named = np.array(list(problem.variable_index.values()))

        positions = np.arange(self.unit.size)
        y, w = positions[problem.layout.y], positions[problem.layout.w]
        self.partner = np.full(self.unit.size, -1)
        self.partner[y], self.partner[w] = w, y
        self.paired = self.partner >= 0

        above, below = self.rooms(self.origin)
        self.nearer, self.room = np.where(above <= below, 1, -1), np.minimum(above, below)
        self.infeasibility = max(linear.infeasibility, largest((given - self.origin) / self.size))
        unit, row_unit = (np.exp2(np.round(np.log2(each))) for each in (self.size, linear.row_size))
        self._scaled = Scaled(problem, unit, row_unit, 1.0)
        self._newton = Newton(self._scaled, self._scaled.inward(self.origin))
        self._projection = Newton(self._scaled, self._newton.origin, objective=False)

    def rooms(self, v: Floats) -> tuple[Floats, Floats]:
        """The relative room above each lower limit, and below each upper one."""
        values = np.concatenate([v, self.problem.constraints(v)])
        return (values - self.lower) / self.unit, (self.upper - values) / self.unit

    def moves(self, v: Floats) -> Floats:
        return ((v - self.given) / self.size)[self.named]

    def distance(self, v: Floats) -> float:
        return float(np.linalg.norm(self.moves(v)))

    def fitted_pushes(self, side: Ints) -> Floats:
        """The multipliers that fit best at the given point."""
        return self._pushes(self._newton.fitted_duals(self._newton.origin, self._levels(side)))

    def stationary_on(self, side: Ints) -> Solution:
        """Newton's method goes to a maximum or a saddle as readily as to a minimum."""
        if not (feasible := self.feasible_on(side)).converged:
            return feasible
        newton, levels = Newton(self._scaled, self._scaled.inward(feasible.v)), self._levels(side)

        def strays(u: Floats) -> bool:
            return not largest(self.moves(self._scaled.outward(u))) <= _OVERSHOOT * self.reach

        found = newton.solve(levels, newton.fitted_duals(newton.origin, levels), strays)
        return Solution(self._scaled.outward(found.v), self._pushes(found.duals), found.converged)

    def feasible_on(self, side: Ints) -> Solution:
        """Steps of least length onto the active constraints."""
        found = self._projection.solve(self._levels(side))
        return Solution(self._scaled.outward(found.v), np.zeros(side.size), found.converged)

    def _levels(self, side: Ints) -> Floats:
        limits = np.where(side > 0, self.lower, np.where(side < 0, self.upper, np.nan))
        return limits / np.append(self._scaled.unit, self._scaled.row_unit)

    def _pushes(self, duals: Floats) -> Floats:
        return -duals * self._newton.lengths / self._newton.scale
