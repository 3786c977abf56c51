"""A Pyomo model's active components, as the definition that CasADi expressions get."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import casadi
import pyomo.environ as pyo
from casadi import SX
from pyomo.common.collections import ComponentMap, ComponentSet
from pyomo.core import expr
from pyomo.mpec.complementarity import Complementarity, ComplementarityData

from elastic.errors import shorten
from elastic.modelling import limits
from elastic.modelling.errors import ModelError
from elastic.modelling.instructions import record
from elastic.modelling.model import INFINITE, REVISION
from elastic.modelling.nl.segments import SOS_SUFFIXES
from elastic.modelling.operations import column, noting_domains
from elastic.modelling.pyomo.expressions import Translator
from elastic.problem import Problem
from elastic.written import describe_bounds

_UNDERSTOOD = {
    *(pyo.Block, pyo.Var, pyo.Param, pyo.Expression, pyo.Objective, pyo.Constraint, Complementarity),
    *(pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck, pyo.ExternalFunction),
}
_DISCRETISED = "ContinuousSet"
_HARMLESS = {"Port"}


@dataclass(frozen=True)
class _Range:
    """lower ≤ body ≤ upper, in Pyomo's expressions."""

    body: Any
    lower: float = -math.inf
    upper: float = math.inf

    @property
    def limits(self) -> int:
        return math.isfinite(self.lower) + math.isfinite(self.upper)


def definition(model: Any, design: Iterable[Any]) -> dict[str, Any]:
    reader = _Reader()
    with noting_domains() as restricted:
        for block in _blocks(model):
            reader.read(block)
    return reader.definition(model, design, restricted)


def variables_by_name(model: Any) -> dict[str, Any]:
    return {_name(variable): variable for variable in model.model().component_data_objects(pyo.Var)}


def constraints_by_name(model: Any) -> dict[str, Any]:
    blocks = (block for block in _blocks(model) if not isinstance(block, ComplementarityData))
    return {
        _name(constraint): constraint
        for block in blocks
        for constraint in block.component_data_objects(pyo.Constraint, active=True, descend_into=False)
    }


def bound_names(problem: Problem) -> dict[str, str]:
    """For each bounded variable, the name of the constraint that states its bounds."""
    return {row["bounds"]: row["name"] for row in problem.definition()["constraints"] if "bounds" in row}


def _name(component: Any) -> str:
    return shorten(component.name, limits.NAME_LENGTH)


def _blocks(block: Any) -> Iterator[Any]:
    """A transformation fills a pair with helpers and calls it a Block, but its two sides are still there."""
    yield block
    if not isinstance(block, ComplementarityData):
        for inner in block.component_data_objects(
            (pyo.Block, Complementarity), active=True, descend_into=False
        ):
            yield from _blocks(inner)


class _Reader:
    def __init__(self) -> None:
        self._translator = Translator()
        self._outputs: list[SX] = []
        self._objectives: list[tuple[Any, int]] = []
        self._constraints: list[dict[str, Any]] = []
        self._pairs: list[dict[str, Any]] = []
        self._held: Any = ComponentMap()  # for a variable, the limits that its pairs state

    def read(self, block: Any) -> None:
        if isinstance(block, ComplementarityData):
            self._add_pair(block)
            return
        _require_understood(block)
        for objective in block.component_data_objects(pyo.Objective, active=True, descend_into=False):
            self._objectives.append((objective, self._output(objective.expr, _name(objective))))
        for constraint in block.component_data_objects(pyo.Constraint, active=True, descend_into=False):
            name = _name(constraint)
            lower, body, upper = constraint.to_bounded_expression()
            self._constraints.append(self._row(self._range(lower, body, upper, name), name, name))
            limits.require_at_most(len(self._constraints), limits.CONSTRAINTS, "constraints")

    def definition(self, model: Any, design: Iterable[Any], restricted: list[SX]) -> dict[str, Any]:
        """`restricted` is recorded too, so that sqrt(x)**2 keeps its domain though CasADi makes x of it."""
        if len(self._objectives) > 1:
            names = " and ".join(f"“{_name(objective)}”" for objective, _ in self._objectives[:2])
            raise ModelError(f"The objectives {names} are both active. Deactivate all but one.")
        stated, objective = self._objectives[0] if self._objectives else (None, self._output(0, ""))
        symbols = self._translator.symbols
        declared = [variable for variable in model.component_data_objects(pyo.Var) if variable in symbols]
        variables = list(ComponentSet([*declared, *symbols]))
        if not variables:
            raise ModelError("The model has no variables.")
        limits.require_at_most(len(variables), limits.VARIABLES, "variables")
        bounds = [row for variable in variables if (row := self._bound(variable))]
        inputs = column([symbols[variable] for variable in variables])
        outputs = column([*self._outputs, *restricted])
        instructions, positions = record(casadi.Function("model", [inputs], [outputs]))
        for row in (*bounds, *self._constraints, *self._pairs):
            row.update({part: positions[row[part]] for part in ("body", "other") if part in row})
        upper_level = _design(design)
        return {
            "kind": "casadi",
            "revision": REVISION,
            "name": "problem" if model.name == "unknown" else model.name.strip("'"),
            "variables": [
                {
                    "name": _name(variable),
                    "start": float(variable.value or 0),
                    "design": variable in upper_level,
                }
                for variable in variables
            ],
            "instructions": instructions,
            "objective": positions[objective],
            "sense": -1 if stated is not None and stated.sense == pyo.maximize else 1,
            "constraints": [*bounds, *self._constraints],
            "pairs": self._pairs,
        }

    def _add_pair(self, pair: Any) -> None:
        name = _name(pair)
        if len(sides := getattr(pair, "_args", ())) != 2:
            raise ModelError(f"“{name}” has no condition. Give it one with complements(a, b).")
        box, other = sorted((self._side(side, name) for side in sides), key=lambda side: -side.limits)
        if box.limits + other.limits != 2:
            raise ModelError(
                f"“{name}” must have exactly two finite limits, as in complements(a >= 0, b >= 0) or "
                f"complements(inequality(0, a, 1), b), but has {box.limits + other.limits}."
            )
        for side in (box, other):
            if expr.is_potentially_variable(side.body) and side.body.is_variable_type():
                self._held.setdefault(side.body, []).append(side)
        partner = other.body
        if other.limits:  # it must be nonnegative beside a lower limit, and nonpositive beside an upper one
            gap = other.body - other.lower if math.isfinite(other.lower) else other.upper - other.body
            partner = gap if math.isfinite(box.lower) else -gap
        row = self._row(box, name, name)
        self._pairs.append(row | {"other": self._output(partner, name), "other_name": name, "label": name})

    def _side(self, side: Any, name: str) -> _Range:
        if isinstance(side, bool):
            raise ModelError(f"A side of “{name}” compares two numbers, so Pyomo keeps only {side}.")
        if isinstance(side, expr.RangedExpression):
            least, middle, most = side.args
            return self._range(least, middle, most, name)
        if not isinstance(side, expr.InequalityExpression | expr.EqualityExpression):
            return _Range(side)
        (small, large), equal = side.args, isinstance(side, expr.EqualityExpression)
        if not expr.is_potentially_variable(large):
            return self._range(large if equal else None, small, large, name)
        lower, body = (0, large - small) if expr.is_potentially_variable(small) else (small, large)
        return self._range(lower, body, lower if equal else None, name)

    def _range(self, lower: Any, body: Any, upper: Any, name: str) -> _Range:
        if not all(limit is None or expr.is_fixed(limit) for limit in (lower, upper)):
            raise ModelError(f"The two limits of “{name}” must not depend on variables.")
        low = -math.inf if lower is None else self._translator.constant(lower, name)
        high = math.inf if upper is None else self._translator.constant(upper, name)
        if low == math.inf or high == -math.inf:
            raise ModelError(f"The limits of “{name}” cannot be met by any number.")
        return _Range(body, -math.inf if low <= -INFINITE else low, math.inf if high >= INFINITE else high)

    def _bound(self, variable: Any) -> dict[str, Any] | None:
        """A bound that a pair states again belongs to the pair. Twice, it would break MPCC-LICQ."""
        name, held = _name(variable), self._held.get(variable, ())
        own = self._range(variable.lb, variable, variable.ub, name)
        lower = -math.inf if any(side.lower == own.lower for side in held) else own.lower
        upper = math.inf if any(side.upper == own.upper for side in held) else own.upper
        left = _Range(variable, lower, upper)
        if not left.limits:
            return None
        return self._row(left, describe_bounds(name, lower, upper), name) | {"bounds": name}

    def _row(self, limited: _Range, name: str, where: str) -> dict[str, Any]:
        lower, upper = (limit if math.isfinite(limit) else None for limit in (limited.lower, limited.upper))
        return {"name": name, "body": self._output(limited.body, where), "lower": lower, "upper": upper}

    def _output(self, expression: Any, where: str) -> int:
        self._outputs.append(self._translator.translate(expression, where))
        return len(self._outputs) - 1


def _require_understood(block: Any) -> None:
    for component in block.component_objects(active=True, descend_into=False):
        kind = component.ctype.__name__
        if component.ctype is pyo.Suffix and component.local_name in SOS_SUFFIXES and any(component.values()):
            raise ModelError(
                f"The suffix “{component.name}” states special ordered sets, which elastic does not read. "
                "Restate them as pairs."
            )
        ready = kind in _HARMLESS or (kind == _DISCRETISED and component.get_discretization_info())
        if component.ctype not in _UNDERSTOOD and not ready:
            raise ModelError(
                f"“{component.name}” is a {kind}, which elastic does not read. Transform it into constraints "
                "and pairs first, or deactivate it."
            )


def _design(given: Any) -> Any:
    listed = [given] if hasattr(given, "ctype") else list(given)
    if any(getattr(entry, "ctype", None) is not pyo.Var for entry in listed):
        raise ModelError("design must list variables of the model, such as [model.x].")
    return ComponentSet(
        member for entry in listed for member in (entry.values() if entry.is_indexed() else [entry])
    )
