"""Finds the constraints of a model that are really bounds on one variable."""

import math
from dataclasses import dataclass

import casadi
import numpy as np

from elastic.arrays import Ints
from elastic.modelling import derivatives
from elastic.modelling.compiled import compiled
from elastic.modelling.errors import ModelError
from elastic.modelling.model import Constraint, Model, Place, describe_bounds
from elastic.modelling.operations import column

ROUNDING = 1e-12  # by which a constraint on constants, such as 0.1 + 0.2 = 0.3, may miss


@dataclass(frozen=True)
class Bound:
    variable: int
    lower: float
    upper: float


@dataclass(frozen=True)
class Examined:
    constraint: Constraint
    involves: Ints  # positions among the model's variables
    bound: Bound | None  # what it says, if it is linear in one variable


def examine(model: Model) -> list[Examined]:
    """The constraints that restrict something. Limits that no value can meet are an error."""
    for variable in model.variables:
        _require_room(variable.name, variable.lower, variable.upper, (None, None))
    for row in model.constraints:
        _require_room(str(row.name), row.lower, row.upper, row.place)
    rows = [row for row in model.constraints if math.isfinite(row.lower) or math.isfinite(row.upper)]
    if not rows:
        return []
    symbols = column([variable.symbol for variable in model.variables])
    bodies = column([row.body for row in rows])
    by_row = derivatives.dependence(bodies, symbols).T
    involves = np.split(np.array(by_row.row(), dtype=np.intp), by_row.colind()[1:-1])
    curved = casadi.which_depends(bodies, symbols, 2, True)
    origin, ones = np.zeros(symbols.numel()), casadi.SX.ones(symbols.numel())
    offsets = compiled([symbols], bodies)(origin)
    slopes = compiled([symbols], casadi.densify(casadi.jtimes(bodies, symbols, ones)))(origin)

    examined = []
    for k, row in enumerate(rows):
        offset, slope = float(offsets[k]), float(slopes[k])
        if involves[k].size == 0 and math.isfinite(offset):
            _require_true(row, offset)
            continue
        bound = None
        if involves[k].size == 1 and not curved[k] and slope and math.isfinite(slope + offset):
            lower, upper = sorted([(row.lower - offset) / slope + 0.0, (row.upper - offset) / slope + 0.0])
            if lower < math.inf and upper > -math.inf:
                bound = Bound(int(involves[k][0]), lower, upper)
        examined.append(Examined(row, involves[k], bound))
    return examined


def _require_room(name: str, lower: float, upper: float, place: Place) -> None:
    if not lower <= upper or lower == math.inf or upper == -math.inf:
        limits = f"at least {lower:.12g} and at most {upper:.12g}"
        raise ModelError(f"The limits of “{name}” cannot be met: no number is {limits}.", *place)


def _require_true(row: Constraint, value: float) -> None:
    slack = ROUNDING * max(1.0, abs(value))
    if not row.lower - slack <= value <= row.upper + slack:
        claim = describe_bounds(f"{value:.12g}", row.lower, row.upper)
        raise ModelError(f"“{row.name}” can never hold: whatever the variables, it says {claim}.", *row.place)
