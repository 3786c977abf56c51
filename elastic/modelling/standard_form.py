"""Rewrites a model over v = (x, y, w, z), the form that elastic.problem describes.

A side of a pair that is a bare variable is that y or w itself. Any other side gets a slack and a row of F.
Each abs, min and max gets a pair of slacks and a row of F.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import casadi
from casadi import SX

from elastic.modelling.bounds import Bound, Examined, restrictions
from elastic.modelling.formulas import formula
from elastic.modelling.kinks import smooth
from elastic.modelling.model import FIRST_AS_WRITTEN, BoxPair, Constraint, Model, Place, Variable, listing
from elastic.modelling.operations import column
from elastic.tolerances import EXACT
from elastic.written import describe_bounds, separate_limits


@dataclass
class Placed:
    """Where one of the author's constraints went: to a row, or into a variable's bounds."""

    constraint: Constraint
    block: Literal["g", "F", "bounds"]
    position: int
    slope: float = 1.0
    gives_lower: bool = True
    gives_upper: bool = True


@dataclass
class StandardForm:
    objective: SX
    x: list[Variable] = field(default_factory=list)
    y: list[Variable] = field(default_factory=list)
    w: list[Variable] = field(default_factory=list)
    z: list[Variable] = field(default_factory=list)
    g: list[Constraint] = field(default_factory=list)
    F: list[Constraint] = field(default_factory=list)
    pair_names: list[str] = field(default_factory=list)
    slack_values: list[SX] = field(default_factory=list)  # in the author's variables
    slacks: list[Variable] = field(default_factory=list)
    kink_names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    placed: list[Placed] = field(default_factory=list)

    @property
    def v(self) -> list[Variable]:
        return [*self.x, *self.y, *self.w, *self.z]

    def add_row(self, row: Constraint, block: Literal["g", "F"]) -> None:
        rows = self.g if block == "g" else self.F
        self.placed.append(Placed(row, block, len(rows)))
        rows.append(row if block == "g" else replace(row, body=row.body - row.lower, lower=0.0, upper=0.0))

    def slack(self, value: SX, symbol: SX | None = None) -> Variable:
        slack = Variable("", SX.sym("slack") if symbol is None else symbol, lower=0.0)
        self.slacks.append(slack)
        self.slack_values.append(value)
        return slack


def standardise(model: Model) -> StandardForm:
    examined = restrictions(model)
    variables = [replace(variable) for variable in model.variables]
    declares_design = any(variable.design for variable in variables)
    form = StandardForm(model.objective)
    sides = _Sides(form, variables, examined)
    for pair in model.pairs:
        if isinstance(pair, BoxPair):
            sides.add_box_pair(pair)
        else:
            form.y.append(sides.side(pair.left, pair.place))
            form.w.append(sides.side(pair.right, pair.place))
            form.pair_names.append(pair.name)

    bounds: list[tuple[Constraint, Bound]] = []
    for k, variable in enumerate(variables):
        if k in sides.paired:
            if variable.is_bounded:
                form.add_row(_declared(variable, variable.lower, variable.upper), "g")
            variable.lower, variable.upper = 0.0, math.inf
        else:
            (form.z if declares_design and not variable.design else form.x).append(variable)
            for limits in separate_limits(variable.lower, variable.upper):
                bounds.append((_declared(variable, *limits), Bound(k, *limits, 1.0)))

    for entry in examined:
        row, bound = entry.constraint, entry.bound
        if (
            declares_design
            and row.lower == row.upper
            and not all(variables[k].design for k in entry.involves)
        ):
            form.add_row(row, "F")
        elif (
            bound and bound.variable not in sides.paired and _tighten(variables[bound.variable], bound, model)
        ):
            bounds.append((row, bound))
        else:
            form.add_row(row, "g")
    for row, bound in bounds:
        variable = variables[bound.variable]
        gives = variable.lower == bound.lower > -math.inf, variable.upper == bound.upper < math.inf
        form.placed.append(Placed(row, "bounds", bound.variable, bound.slope, *gives))
    _pair_kinks(form, model)
    return form


def _declared(variable: Variable, lower: float, upper: float) -> Constraint:
    return Constraint(describe_bounds(variable.name, lower, upper), variable.symbol, lower, upper)


def _tighten(variable: Variable, bound: Bound, model: Model) -> bool:
    """Merge a bound into the variable's own, unless something that the author wrote would be lost.

    A contradiction stays a row, to end infeasible. A limit that meets another stays one too, since the two
    are active together and count against MPCC-LICQ.
    """
    lower, upper = max(variable.lower, bound.lower), min(variable.upper, bound.upper)
    limits = [(bound.lower, variable.lower), (bound.upper, variable.upper)]
    if as_written := model.revision >= FIRST_AS_WRITTEN:
        limits += [(bound.lower, variable.upper), (bound.upper, variable.lower)]
    meets = (math.isfinite(new) and math.isclose(new, old, rel_tol=EXACT * as_written) for new, old in limits)
    if lower > upper or any(meets):
        return False
    variable.lower, variable.upper = model.limits(lower, upper)
    return True


def _pair_kinks(form: StandardForm, model: Model) -> None:
    rows = [*form.g, *form.F]
    symbols = column([entry.symbol for entry in form.v])
    (form.objective, *bodies), kinks = smooth([form.objective, *(row.body for row in rows)], symbols)
    if not kinks:
        return
    rows = [replace(row, body=body) for row, body in zip(rows, bodies, strict=True)]
    form.g, form.F = rows[: len(form.g)], rows[len(form.g) :]
    variables, written = model.names(), {node.element_hash(): text for node, text in model.wordings}
    names = [written.get(kink.node.element_hash()) or formula(kink.node, variables) for kink in kinks]
    for kink in kinks:
        form.y.append(form.slack(casadi.fmax(kink.switch, 0), kink.positive))
        form.w.append(form.slack(casadi.fmax(-kink.switch, 0), kink.negative))
        form.F.append(Constraint(None, kink.residual, 0.0, 0.0))
    form.kink_names = names
    form.pair_names += names
    reading = "is read as a pair" if len(names) == 1 else "are read as pairs"
    form.notes.append(f"{listing(names)} {reading}, which is exact. The certificate is about that form.")


class _Sides:
    """Hands out the y and w of each pair."""

    def __init__(self, form: StandardForm, variables: list[Variable], examined: list[Examined]) -> None:
        self._form = form
        self._variables = variables
        # Beside y ≥ 0, an upper bound of 0 would leave the inner solver no interior.
        cramped = {entry.bound.variable for entry in examined if entry.bound and entry.bound.upper <= 0}
        self._available = {
            variable.symbol.element_hash(): k
            for k, variable in enumerate(variables)
            if not (variable.design or variable.upper <= 0 or k in cramped)
        }
        self.paired: set[int] = set()

    def side(self, value: SX, place: Place) -> Variable:
        k = self._available.pop(value.element_hash(), None)
        if k is not None:
            self.paired.add(k)
            return self._variables[k]
        slack = self._form.slack(value)
        self._form.F.append(Constraint(None, value - slack.symbol, 0.0, 0.0, place))
        return slack

    def add_box_pair(self, pair: BoxPair) -> None:
        """Two pairs, on the positive and on the negative part of the other side."""
        form = self._form
        form.y += [self.side(gap, pair.place) for gap in pair.sides]
        positive, negative = (form.slack(casadi.fmax(part, 0)) for part in (pair.other, -pair.other))
        form.w += [positive, negative]
        form.F.append(Constraint(None, pair.other - positive.symbol + negative.symbol, 0.0, 0.0, pair.place))
        form.pair_names += pair.names
