"""Rebuilds a problem from its definition, which may come from anybody's file."""

import math
from collections.abc import Mapping
from typing import Any

import casadi
import numpy as np
from casadi import SX

from elastic.errors import shorten
from elastic.modelling import limits
from elastic.modelling.casadi_symbols import numbers
from elastic.modelling.errors import ModelError
from elastic.modelling.instructions import replay
from elastic.modelling.model import FIRST_REVISION, REVISION, Constraint, Model, Variable, listing
from elastic.modelling.nl import parse_nl
from elastic.modelling.operations import noting_domains
from elastic.modelling.problem import SymbolicProblem
from elastic.modelling.signs import hand_over_declared_bounds
from elastic.modelling.text import read_text
from elastic.modelling.text.parameters import checked
from elastic.problem import Problem

OUTDATED = (
    "This text is read as it was when its run was saved. Typed again, it would be refused or read otherwise."
)


def from_definition(definition: Mapping[str, Any]) -> Problem:
    """Rebuild a text, .nl or CasADi problem from the plain data that its `definition` method gave.

    Parameters
    ----------
    definition
        The data, which may come from anybody's file. Nothing in it is run as code.

    Returns
    -------
    Problem

    Raises
    ------
    ModelError
        If the data is not a definition, or was written by a newer version.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize y + w; y complements w")
    >>> elastic.modelling.from_definition(problem.definition()).pair_names
    ('y ⊥ w',)
    """
    revision = definition.get("revision", FIRST_REVISION)
    if type(revision) is not int or revision < FIRST_REVISION:
        raise _invalid("revision")
    if revision > REVISION:
        raise ModelError("The problem was written by a newer version of elastic. Update elastic to read it.")
    match definition:
        case {"kind": "text", "name": str(name), "source": str(source)}:
            data, parameters = definition.get("data"), definition.get("parameters")
            problem = read_text(source, name, data, revision, parameters)
            if revision < REVISION and not _reads_alike(problem, source, data, parameters):
                problem.notes += (OUTDATED,)
            return problem
        case {
            "kind": "nl",
            "name": str(name),
            "source": str(source),
            "col": str() | None,
            "row": str() | None,
        }:
            return parse_nl(source, name, definition["col"], definition["row"], revision)
        case {"kind": "casadi", "name": str(), "variables": list(), "instructions": list()}:
            return SymbolicProblem(_model(definition, revision), dict(definition), _reread)
        case {"kind": str(kind)} if kind not in ("text", "nl", "casadi"):
            raise ModelError(
                f"A problem of the kind “{shorten(kind)}” is not known to this version of elastic."
            )
    raise _invalid("entry")


def _reread(definition: dict[str, Any], values: dict[str, Any]) -> Problem:
    """A list of values sets the entries p_0, p_1 and so on of a vector p."""
    declared, changed = dict(definition.get("declared_parameters", [])), definition.get("parameters") or {}
    for name, value in values.items():
        entries = [entry for entry in declared if entry.rpartition("_")[0] == name]
        if entries and name not in declared:
            changed.update(
                zip(entries, numbers(value, len(entries), f"The parameter “{name}”").tolist(), strict=True)
            )
        else:
            changed[name] = checked({name: value}).popitem()[1]
    return from_definition(definition | {"parameters": changed})


def _reads_alike(old: Problem, source: str, data: Any, parameters: Any) -> bool:
    def outline(problem: Problem) -> list[Any]:
        v = problem.start + 0.5
        numbers = [problem.lower, problem.upper, problem.g_lower, problem.g_upper, problem.constraints(v)]
        stacked = np.nan_to_num(np.concatenate([*numbers, [problem.objective(v)]]))
        return [problem.layout, problem.variable_index, problem.pair_names, stacked.tolist()]

    try:
        return outline(old) == outline(read_text(source, old.name, data, REVISION, parameters))
    except ModelError:
        return False


def _model(definition: Mapping[str, Any], revision: int) -> Model:
    model = Model(variables=_variables(definition["variables"]), revision=revision)
    model.parameters = _parameters(definition.get("declared_parameters", []), definition.get("parameters"))
    inputs = [*(variable.symbol for variable in model.variables), *map(SX, model.parameters.values())]
    with noting_domains() as model.restricted:
        values = replay(definition["instructions"], inputs)

    def value(position: Any) -> SX:
        if type(position) is not int or not 0 <= position < len(values):
            raise _invalid("position of an instruction")
        return values[position]

    def limits_of(entry: Mapping[str, Any]) -> tuple[float, float]:
        """A limit that depends on parameters names the instruction that gives it."""
        lower, upper = (
            _constant(value(limit.get("at"))) if isinstance(limit, dict) else limit
            for limit in (entry.get("lower"), entry.get("upper"))
        )
        return _number(lower, -math.inf), _number(upper, math.inf)

    for variable, entry in zip(model.variables, definition["variables"], strict=True):
        variable.lower, variable.upper = limits_of(entry)
    match definition:
        case {
            "sense": 1 | -1 as sense,
            "objective": objective,
            "constraints": list(rows),
            "pairs": list(pairs),
        }:
            model.sense, model.objective = int(sense), value(objective)
        case _:
            raise _invalid("objective or list of constraints")
    limits.require_at_most(len(rows) + len(pairs), limits.CONSTRAINTS, "constraints")
    for k, row in enumerate([*rows, *pairs]):
        match row:
            case {"name": str(name), "body": body, "lower": _, "upper": _}:
                box = Constraint(shorten(name, limits.NAME_LENGTH), value(body), *limits_of(row))
            case _:
                raise _invalid("constraint")
        if k < len(rows):
            model.constraints.append(box)
        elif isinstance(other := row.get("other_name"), str) and isinstance(row.get("label"), str | None):
            other, label = (shorten(text or "", limits.NAME_LENGTH) for text in (other, row.get("label")))
            model.add_box_pair(box, value(row.get("other")), other, label or None)
        else:
            raise _invalid("pair")
    hand_over_declared_bounds(model)
    return model


def _parameters(declared: Any, overrides: Any) -> dict[str, float]:
    values: dict[str, float] = {}
    for entry in declared if isinstance(declared, list) else [None]:
        match entry:
            case [str(name), value] if name not in values:
                values[name] = value
            case [str(name), _]:
                raise ModelError(
                    f"Two parameters are named “{shorten(name)}”. Give each symbol its own name."
                )
            case _:
                raise _invalid("parameter")
    if not isinstance(overrides, Mapping | None):
        raise _invalid("parameter")
    for name in overrides or {}:
        if name not in values:
            known = f"Its parameters are {listing(list(values), 8)}." if values else "It has none."
            raise ModelError(f"The model has no parameter “{shorten(str(name))}”. {known}")
    values |= overrides or {}
    return {name: number for name in values for number in checked({name: values[name]}).values()}


def _constant(limit: SX) -> float:
    if not (limit.is_constant() and math.isfinite(float(limit))):
        raise ModelError("With these parameters, a limit of the model is not a finite number.")
    return float(limit)


def _variables(entries: list[Any]) -> list[Variable]:
    limits.require_at_most(len(entries), limits.VARIABLES, "variables")
    variables: dict[str, Variable] = {}
    for entry, symbol in zip(entries, casadi.vertsplit(SX.sym("v", len(entries))), strict=False):
        match entry:
            case {"name": str(name), "start": start, "design": bool(design)}:
                name = shorten(name, limits.NAME_LENGTH)
                if name in variables:
                    raise ModelError(f"Two variables are named “{name}”. Give each symbol its own name.")
                variables[name] = Variable(name, symbol, start=_number(start, 0.0), design=design)
            case _:
                raise _invalid("variable")
    return list(variables.values())


def _number(stored: Any, if_absent: float) -> float:
    if stored is None:
        return if_absent
    if type(stored) not in (int, float) or not abs(stored) <= limits.LARGEST_NUMBER:
        raise _invalid("number")
    return float(stored)


def _invalid(what: str) -> ModelError:
    return ModelError(f"The problem's definition has a missing or invalid {what}.")
