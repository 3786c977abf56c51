"""Finds the limits of a model that fix the sign of an expression, and hands them over to a pair."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

from casadi import SX

from elastic.modelling.graph import Shapes, summands
from elastic.modelling.model import Model

Direction = tuple[tuple[int, float], ...]  # the weights of a sum's terms, the first of them ±1


@dataclass(frozen=True)
class _Floor:
    """A direction is at least `level`, by one limit of a variable or a constraint, or by a pair."""

    level: float
    holder: str  # "variables", "constraints" or "pairs"
    position: int = 0
    limit: str = "lower"


class Signs:
    def __init__(self, model: Model, *, declared_only: bool = False) -> None:
        self._model, self._shapes = model, Shapes()
        self._floors: dict[Direction, list[_Floor]] = defaultdict(list)
        self._handed_over: set[Direction] = set()
        for k, variable in enumerate(model.variables):
            self._learn(variable.symbol, variable.lower, variable.upper, "variables", k)
        if declared_only:
            return
        for k in range(len(model.constraints)):
            self.learn(k)
        for pair in model.pairs:
            for side in pair.sides:
                self._learn(side, 0.0, math.inf, "pairs", 0)

    def learn(self, position: int) -> None:
        """Take in one of the model's constraints."""
        row = self._model.constraints[position]
        self._learn(row.body, row.lower, row.upper, "constraints", position)

    def of(self, value: SX) -> int:
        """1 if the model keeps `value` ≥ 0, −1 if it keeps it ≤ 0, and otherwise 0."""
        for sign in (1, -1):
            direction, level = self._inequality(sign * value, 0.0)
            if any(floor.level >= level for floor in self._floors.get(direction, ())):
                return sign
        return 0

    def hand_over(self, side: SX) -> None:
        """Drop one limit that says just `side` ≥ 0. Beside the pair it would break MPCC-LICQ."""
        direction, level = self._inequality(side, 0.0)
        same = [floor for floor in self._floors.get(direction, ()) if floor.level == level]
        if same and same[0].holder != "pairs" and direction not in self._handed_over:
            self._handed_over.add(direction)
            floor, holders = same[0], getattr(self._model, same[0].holder)
            lifted = {floor.limit: -math.inf if floor.limit == "lower" else math.inf}
            holders[floor.position] = replace(holders[floor.position], **lifted)

    def _learn(self, body: SX, lower: float, upper: float, holder: str, position: int) -> None:
        for sign, limit, name in [(1, lower, "lower"), (-1, upper, "upper")]:
            if lower < upper and math.isfinite(limit):
                direction, level = self._inequality(body if sign > 0 else -body, sign * limit)
                if direction:
                    self._floors[direction].append(_Floor(level, holder, position, name))

    def _inequality(self, body: SX, limit: float) -> tuple[Direction, float]:
        """body ≥ limit, in one form for all its positive multiples."""
        weights: dict[int, float] = defaultdict(float)
        for weight, term in summands(body):
            if term.is_constant():
                limit -= weight * float(term)
            else:
                weights[self._shapes.number(term)] += weight
        terms = sorted(item for item in weights.items() if item[1])
        if not terms or not all(map(math.isfinite, [limit, *weights.values()])):
            return (), math.nan
        scale = abs(terms[0][1])
        return tuple((term, weight / scale) for term, weight in terms), limit / scale


def hand_over_declared_bounds(model: Model) -> None:
    """As in AMPL, “var x >= 0” and a pair on x state one bound, not two."""
    if model.pairs and any(variable.is_bounded for variable in model.variables):
        signs = Signs(model, declared_only=True)
        for pair in model.pairs:
            for side in pair.sides:
                signs.hand_over(side)
