"""The one CasADi-backed problem in which every reader ends."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import casadi
from casadi import SX

from elastic.arrays import Floats, frozen
from elastic.errors import shorten
from elastic.layout import Layout
from elastic.modelling import derivatives, limits
from elastic.modelling.as_written import as_written
from elastic.modelling.compiled import compiled
from elastic.modelling.domains import keep_domains
from elastic.modelling.errors import ModelError
from elastic.modelling.model import FIRST_REVISION, Model
from elastic.modelling.operations import column
from elastic.modelling.products import pair_products
from elastic.modelling.standard_form import standardise
from elastic.modelling.start import into_domain, usable_start
from elastic.modelling.statement import statement_of
from elastic.problem import Problem
from elastic.written import Statement

# A reader's way to build the problem again, from its definition and new values of some parameters.
Reread = Callable[[dict[str, Any], dict[str, Any]], Problem]


class SymbolicProblem(Problem):
    def __init__(self, model: Model, definition: dict[str, Any], reread: Reread | None = None) -> None:
        if not model.variables:
            raise ModelError("The model has no variables.")
        limits.require_at_most(len(model.variables), limits.VARIABLES, "variables")
        limits.require_at_most(len(model.constraints) + len(model.pairs), limits.CONSTRAINTS, "constraints")
        if model.revision != FIRST_REVISION:
            definition = {**definition, "revision": model.revision}
            model.drop_huge_limits()
            pair_products(model)
        vanished = keep_domains(model)
        form = standardise(model)
        entries, rows = form.v, [*form.g, *form.F]
        position = {entry.symbol.element_hash(): k for k, entry in enumerate(entries)}

        self.name = shorten(definition["name"], limits.NAME_LENGTH)
        self.sense = model.sense
        self.notes = (*model.notes, *form.notes)
        self.rewritten = (*model.rewritten, *form.kink_names)
        self.statements = tuple(model.statements)
        self.declares_design = any(variable.design for variable in model.variables)
        self.layout = Layout(len(form.x), len(form.y), len(form.z), len(form.g), len(form.F))
        self.lower = frozen([entry.lower for entry in entries])
        self.upper = frozen([entry.upper for entry in entries])
        self.g_lower = frozen([row.lower for row in form.g])
        self.g_upper = frozen([row.upper for row in form.g])
        self._definition = json.dumps(definition)  # so that every caller gets a copy of its own
        self._variable_index = {own.name: position[own.symbol.element_hash()] for own in model.variables}
        self._slack_index = [position[slack.symbol.element_hash()] for slack in form.slacks]
        self.written, self._authors_functions = as_written(model, form, vanished)
        self._kinks = len(form.kink_names)
        self._parameters, self._reread = dict(model.parameters), reread
        self._pair_names = tuple(form.pair_names)
        self._row_names = tuple(row.name for row in rows)

        v = column([entry.symbol for entry in entries])
        self._compile(v, model.sense * form.objective, column([row.body for row in rows]))
        self._slacks = compiled([v], column(form.slack_values))
        start, remarks = usable_start(self, model, [row.place for row in rows])
        self.start, self.notes = frozen(start), self.notes + remarks

    def _compile(self, v: SX, objective: SX, rows: SX) -> None:
        objective = casadi.densify(objective)
        weight, multipliers = SX.sym("weight"), SX.sym("multipliers", rows.numel())
        lagrangian = weight * objective + casadi.dot(multipliers, rows)
        self.jacobian_pattern, jacobian = derivatives.jacobian(rows, v)
        self.hessian_pattern, hessian = derivatives.lower_hessian(lagrangian, v)
        self._formulas = casadi.Function("formulas", [v], [objective, rows])
        self._objective = compiled([v], objective)
        self._gradient = compiled([v], casadi.densify(casadi.gradient(objective, v)))
        self._constraints = compiled([v], rows)
        self._jacobian = compiled([v], jacobian)
        self._hessian = compiled([v, weight, multipliers], hessian)

    def objective(self, v: Floats) -> float:
        return float(self._objective(v)[0])

    def gradient(self, v: Floats) -> Floats:
        return self._gradient(v)

    def constraints(self, v: Floats) -> Floats:
        return self._constraints(v)

    def jacobian_values(self, v: Floats) -> Floats:
        return self._jacobian(v)

    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        return self._hessian(v, weight, multipliers)

    @property
    def variable_index(self) -> Mapping[str, int]:
        return self._variable_index

    @property
    def pair_names(self) -> Sequence[str]:
        return self._pair_names

    @property
    def row_names(self) -> Sequence[str | None]:
        return self._row_names

    def lift(self, values: Mapping[str, float]) -> Floats:
        v = super().lift(values)
        v[self._slack_index] = self._slacks(v)
        return v

    def statement(self) -> Statement:
        return statement_of(self, self._authors_functions, self._kinks)

    def defined_near(self, v: Floats) -> Floats | None:
        return v if self.is_defined(v) else into_domain(self, self._authors_functions, v)

    @property
    def parameters(self) -> Mapping[str, float]:
        return dict(self._parameters)

    def with_parameters(self, /, **values: Any) -> Problem:
        if self._reread is None:
            return super().with_parameters(**values)
        return self._reread(self.definition(), values)

    def formulas(self) -> casadi.Function:
        return self._formulas

    def definition(self) -> dict[str, Any]:
        return json.loads(self._definition)

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {len(self.variable_index)} variables, {self.layout.n_pairs} pairs>"
