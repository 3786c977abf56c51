"""From the segments of a .nl file to a problem, remembering what became of each row."""

import math
from dataclasses import dataclass

import casadi
from casadi import SX
from scipy import sparse

from elastic.modelling import limits
from elastic.modelling.errors import ModelError
from elastic.modelling.model import REVISION, BoxPair, Constraint, Model, Variable, listing
from elastic.modelling.nl.header import read_header
from elastic.modelling.nl.lines import Lines
from elastic.modelling.nl.names import constraint_names, variable_names
from elastic.modelling.nl.segments import Body, Complements, Linear, Segments
from elastic.modelling.operations import column, noting_domains
from elastic.modelling.problem import SymbolicProblem

_FREE = (-math.inf, math.inf)


@dataclass(frozen=True)
class PairSide:
    """A row's body is `sign` times the w of this pair, or for a two-sided pair its positive part is."""

    pair: int
    sign: int
    variable: int  # which it complements
    two_sided: bool


class NlFile:
    def __init__(
        self, source: str, name: str, col: str | None = None, row: str | None = None, revision: int = REVISION
    ) -> None:
        limits.require_at_most(len(source), limits.NL_BYTES, "characters")
        limits.require_at_most(source.count("\n"), limits.NL_LINES, "lines")
        lines = Lines(source)
        self._has_pyomos_header = "nd, nzlb" in source[:1000]  # a comment, which JuMP's lacks
        self.header = header = read_header(lines)
        columns = variable_names(col, header.variables, header.defined_variables)
        names = constraint_names(row, header.constraints, header.objectives)
        with noting_domains() as restricted:
            file = self._file = Segments(lines, header)
        self.symbols = file.symbols
        self.rows: list[Constraint | PairSide | None] = []  # None where a row restricts nothing
        self.unflagged: list[Constraint] = []  # rows “5 0”, which complement a free variable
        # Whether a pair has any limit but a lower one of 0. Pyomo may have put a variable's bound there.
        self.has_unusual_limits = False
        self._pairs = 0
        self._pair_bodies: list[SX] = []

        model = self._model = Model(
            revision=revision, restricted=restricted if header.objectives <= 1 else []
        )
        for k, label in enumerate(columns):
            model.variables.append(
                Variable(label, file.values[k], *file.bounds[k], start=file.start.get(k, 0.0))
            )
        if header.objectives:  # like AMPL's solvers, take the first
            (model.objective,) = _bodies(1, file.objectives, file.gradients, file.symbols)
            model.objective_place = (file.objectives[0].line, None)
            model.sense = -1 if 0 in file.maximised else 1
        for k, body in enumerate(_bodies(header.constraints, file.constraints, file.jacobian, file.symbols)):
            entry, place = file.ranges[k], (file.constraints[k].line, None)
            if isinstance(entry, Complements):
                self.rows.append(self._add_pair(Constraint(names[k], body, 0.0, 0.0, place), entry))
            else:
                model.constraints.append(Constraint(names[k], body, *entry, place))
                self.rows.append(model.constraints[-1])
        model.notes += [self.warning] if self.warning else []
        if header.objectives > 1:
            model.notes.append(f"The file has {header.objectives} objectives, and only the first is used.")
        # Those that no pair has taken over.
        self.bounds = [(each.name, *model.limits(each.lower, each.upper)) for each in model.variables]
        definition = {"kind": "nl", "name": name, "source": source, "col": col, "row": row}
        self.problem = SymbolicProblem(model, definition)

    @property
    def has_pyomos_pairs(self) -> bool:
        """Pyomo stands a free variable in for the body of each pair, and states the body in another row."""
        stated = [row.body for row in self.rows if isinstance(row, Constraint) and row.lower == row.upper]
        bodies = self._pair_bodies
        if not (self._has_pyomos_header and bodies and all(body.is_symbolic() for body in bodies)):
            return False
        in_equations = {symbol.element_hash() for symbol in casadi.symvar(column(stated))}
        free = {
            self._file.values[k].element_hash() for k, own in enumerate(self._file.bounds) if own == _FREE
        }
        return {body.element_hash() for body in bodies} <= in_equations & free

    @property
    def warning(self) -> str:
        if not self.unflagged:
            return ""
        return (
            f"A complementarity row on a free variable (“5 0”) is an equation, and is read as one: "
            f"{listing([f'“{row.name}”' for row in self.unflagged])}. JuMP may mean that. But Pyomo writes "
            "it by mistake for complements(inequality(lo, y, hi), x), and then this is not your model: "
            'use SolverFactory("elastic") or elastic.from_pyomo.'
        )

    def _add_pair(self, row: Constraint, entry: Complements) -> Constraint | PairSide | None:
        """The flagged bounds pass from the variable to the pair. Any other stays an ordinary bound."""
        model, stated = self._model, self._model.limits(*self._file.bounds[entry.variable])
        variable = model.variables[entry.variable]
        lower, upper = _FREE
        if entry.on_lower:
            lower, variable.lower = stated[0], -math.inf
        if entry.on_upper:
            upper, variable.upper = stated[1], math.inf
        if (lower, upper) == _FREE and stated != _FREE:
            # Read literally it is an equation, which would silently drop the pair that its author meant.
            cause = f"“{row.name}” complements “{variable.name}”, but flags none of that variable's bounds."
            raise ModelError(cause, *row.place)
        if not (entry.on_lower or entry.on_upper):
            self.unflagged.append(row)
        self.has_unusual_limits |= entry.on_upper or lower != 0
        self._pair_bodies.append(row.body)
        box = Constraint(variable.name, variable.symbol, lower, upper, row.place)
        model.add_box_pair(box, row.body, str(row.name))
        if (lower, upper) == _FREE or lower >= upper:
            return row if lower < upper else None
        two_sided = isinstance(model.pairs[-1], BoxPair)
        side = PairSide(self._pairs, 1 if math.isfinite(lower) else -1, entry.variable, two_sided)
        self._pairs += 1 + two_sided
        return side


def _bodies(count: int, nonlinear: dict[int, Body], linear: dict[int, Linear], symbols: SX) -> list[SX]:
    """The first `count` functions, whose linear parts are built as one sparse product."""
    bodies = column([nonlinear[k].value for k in range(count)])
    entries = [(k, at, value) for k in range(count) for at, value in linear.get(k, []) if value]
    if entries:
        rows, cols, values = zip(*entries, strict=True)
        matrix = sparse.csc_matrix((values, (rows, cols)), shape=(count, symbols.numel()))
        bodies += casadi.mtimes(casadi.DM(matrix), symbols)
    return list(casadi.vertsplit(bodies)) if count else []
