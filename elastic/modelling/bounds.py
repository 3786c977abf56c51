"""Finds the constraints of a model that are really bounds on one variable."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import casadi
import numpy as np

from elastic.arrays import Floats, Ints
from elastic.formatting import as_typed
from elastic.modelling import derivatives
from elastic.modelling.compiled import compiled
from elastic.modelling.errors import ModelError
from elastic.modelling.model import NOWHERE, BoxPair, Constraint, Model, Place
from elastic.modelling.operations import column
from elastic.tolerances import EXACT
from elastic.written import describe_bounds


@dataclass(frozen=True)
class Bound:
    variable: int
    lower: float
    upper: float
    slope: float  # of the constraint, as it was written


@dataclass(frozen=True)
class Examined:
    constraint: Constraint
    involves: Ints  # positions among the model's variables
    at_origin: float
    bound: Bound | None  # what it says, if it is linear in one variable


def restrictions(model: Model) -> list[Examined]:
    """The constraints that restrict something. Limits that no value can meet are an error."""
    for variable in model.variables:
        _require_room(variable.name, variable.lower, variable.upper, NOWHERE)
    for row in model.constraints:
        _require_room(str(row.name), row.lower, row.upper, row.place)
    limited = [row for row in model.constraints if math.isfinite(row.lower) or math.isfinite(row.upper)]
    kept = []
    for entry in _examine(limited, model):
        if entry.involves.size == 0 and math.isfinite(entry.at_origin):
            _require_true(entry.constraint, entry.at_origin)
        else:
            kept.append(entry)
    return kept


def enclosing_box(model: Model) -> tuple[Floats, Floats]:
    """The bounds on each variable that the model states in any way, in a pair too."""
    rows = list(model.constraints)
    for pair in model.pairs:
        if isinstance(pair, BoxPair):
            rows.append(Constraint(None, pair.body, pair.lower, pair.upper))
        else:
            rows += [Constraint(None, side, 0.0, math.inf) for side in (pair.left, pair.right)]
    lower, upper = np.array([(variable.lower, variable.upper) for variable in model.variables]).T
    for entry in _examine(rows, model):
        if bound := entry.bound:
            lower[bound.variable] = max(lower[bound.variable], bound.lower)
            upper[bound.variable] = min(upper[bound.variable], bound.upper)
    return lower, upper


def _examine(rows: Sequence[Constraint], model: Model) -> Iterator[Examined]:
    if not rows:
        return
    symbols = column([variable.symbol for variable in model.variables])
    bodies = column([row.body for row in rows])
    by_row = derivatives.dependence(bodies, symbols)
    involves = np.split(by_row.indices, by_row.indptr[1:-1])
    curved = casadi.which_depends(bodies, symbols, 2, True)
    origin, ones = np.zeros(symbols.numel()), casadi.SX.ones(symbols.numel())
    offsets = compiled([symbols], bodies)(origin)
    slopes = compiled([symbols], casadi.densify(casadi.jtimes(bodies, symbols, ones)))(origin)
    for k, row in enumerate(rows):
        offset, slope, bound = float(offsets[k]), float(slopes[k]), None
        if involves[k].size == 1 and not curved[k] and slope and math.isfinite(slope + offset):
            lower, upper = sorted((limit - offset) / slope + 0.0 for limit in (row.lower, row.upper))
            if lower < math.inf and upper > -math.inf:
                bound = Bound(int(involves[k][0]), lower, upper, slope)
        yield Examined(row, involves[k], offset, bound)


def _require_room(name: str, lower: float, upper: float, place: Place) -> None:
    if not lower <= upper or lower == math.inf or upper == -math.inf:
        limits = f"at least {as_typed(lower)} and at most {as_typed(upper)}"
        raise ModelError(f"The limits of “{name}” cannot be met: no number is {limits}.", *place)


def _require_true(row: Constraint, value: float) -> None:
    slack = EXACT * max(1.0, abs(value))
    if not row.lower - slack <= value <= row.upper + slack:
        claim = describe_bounds(as_typed(value), row.lower, row.upper)
        raise ModelError(f"“{row.name}” can never hold: whatever the variables, it says {claim}.", *row.place)
