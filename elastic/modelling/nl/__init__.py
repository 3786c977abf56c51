"""AMPL .nl files in text form."""

import math

import casadi
from casadi import SX
from scipy import sparse

from elastic.modelling import limits
from elastic.modelling.errors import ModelError
from elastic.modelling.model import Constraint, Model, Variable
from elastic.modelling.nl.header import Header, read_header
from elastic.modelling.nl.lines import Lines
from elastic.modelling.nl.names import constraint_names, variable_names
from elastic.modelling.nl.segments import Body, Complements, Linear, Segments
from elastic.modelling.operations import column
from elastic.modelling.problem import SymbolicProblem
from elastic.problem import Problem

_FREE = (-math.inf, math.inf)


def parse_nl(source: str, name: str, col: str | None = None, row: str | None = None) -> Problem:
    """The problem in the texts of a .nl file and of its .col and .row files."""
    limits.require_at_most(len(source), limits.NL_BYTES, "characters")
    limits.require_at_most(source.count("\n"), limits.NL_LINES, "lines")
    lines = Lines(source)
    header = read_header(lines)
    columns = variable_names(col, header.variables)
    rows = constraint_names(row, header.constraints, header.objectives)
    model = _model(header, Segments(lines, header), columns, rows)
    return SymbolicProblem(model, {"kind": "nl", "name": name, "source": source, "col": col, "row": row})


def _model(header: Header, file: Segments, columns: list[str], rows: list[str]) -> Model:
    model = Model()
    for k, name in enumerate(columns):
        model.variables.append(Variable(name, file.values[k], *file.bounds[k], start=file.start.get(k, 0.0)))
    if header.objectives:  # like AMPL's solvers, take the first
        (model.objective,) = _bodies(1, file.objectives, file.gradients, file.symbols)
        model.objective_place = (file.objectives[0].line, None)
        model.sense = -1 if 0 in file.maximised else 1

    for k, body in enumerate(_bodies(header.constraints, file.constraints, file.jacobian, file.symbols)):
        entry, place = file.ranges[k], (file.constraints[k].line, None)
        if not isinstance(entry, Complements):
            model.constraints.append(Constraint(rows[k], body, *entry, place))
            continue
        # The flagged bounds pass from the variable to the pair. Any other stays an ordinary bound.
        variable = model.variables[entry.variable]
        lower, upper = _FREE
        if entry.on_lower:
            lower, variable.lower = file.bounds[entry.variable][0], -math.inf
        if entry.on_upper:
            upper, variable.upper = file.bounds[entry.variable][1], math.inf
        if (lower, upper) == _FREE and file.bounds[entry.variable] != _FREE:
            # Read literally it is an equation, which would silently drop the pair that its author meant.
            cause = f"“{rows[k]}” complements “{variable.name}”, but flags none of that variable's bounds."
            raise ModelError(cause, *place)
        model.add_box_pair(Constraint(variable.name, variable.symbol, lower, upper, place), body, rows[k])
    return model


def _bodies(count: int, nonlinear: dict[int, Body], linear: dict[int, Linear], symbols: SX) -> list[SX]:
    """The first `count` functions, whose linear parts are built as one sparse product."""
    bodies = column([nonlinear[k].value for k in range(count)])
    entries = [(k, at, value) for k in range(count) for at, value in linear.get(k, []) if value]
    if entries:
        rows, cols, values = zip(*entries, strict=True)
        matrix = sparse.csc_matrix((values, (rows, cols)), shape=(count, symbols.numel()))
        bodies += casadi.mtimes(casadi.DM(matrix), symbols)
    return list(casadi.vertsplit(bodies)) if count else []
