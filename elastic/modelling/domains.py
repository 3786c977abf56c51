"""Keeps the domain of an expression that CasADi simplifies away.

CasADi reads sqrt(x)^2 as x and 0*log(x) as 0, and the model would then hold at points where its author's
does not. So the readers note each operation with a restricted domain, and those that vanish are put back.
"""

import math

import casadi
from casadi import SX

from elastic.modelling.formulas import formula
from elastic.modelling.graph import summands, upwards
from elastic.modelling.model import FIRST_AS_WRITTEN, BoxPair, Constraint, Model, listing
from elastic.modelling.operations import column, domain_of
from elastic.modelling.signs import Signs
from elastic.written import describe_bounds

_NONNEGATIVE = (casadi.OP_SQ, casadi.OP_FABS, casadi.OP_EXP, casadi.OP_SQRT, casadi.OP_COSH)


def keep_domains(model: Model) -> list[SX]:
    """Add a constraint for the closure of each lost domain, and return the expressions that vanished."""
    if model.revision < FIRST_AS_WRITTEN or not (vanished := _vanished(model)):
        return []
    signs, names = Signs(model), model.names()
    added: list[str] = []
    for node in vanished:
        if not (domain := domain_of(node)):
            continue
        operand, (lower, upper) = node.dep(0), domain
        lower = -math.inf if _never_negative(operand - lower, signs) else lower
        upper = math.inf if upper == math.inf or _never_negative(upper - operand, signs) else upper
        if math.isfinite(lower) or math.isfinite(upper):
            limits = describe_bounds(formula(operand, names), lower, upper)
            added.append(f"{limits} (domain of {formula(node, names)})")
            model.constraints.append(Constraint(added[-1], operand, lower, upper))
            signs.learn(len(model.constraints) - 1)
    if added:
        model.notes.append(
            f"Simplifying the model would widen its domain, so it is solved with {listing(added)}."
        )
    return vanished


def _vanished(model: Model) -> list[SX]:
    if not model.restricted:
        return []
    roots = [model.objective, *(row.body for row in model.constraints)]
    for pair in model.pairs:
        roots += [pair.body, pair.other] if isinstance(pair, BoxPair) else pair.sides
    if casadi.n_nodes(column([*roots, *model.restricted])) == casadi.n_nodes(column(roots)):
        return []
    present: set[int] = set()
    for node, _ in upwards(roots, present):
        present.add(node.element_hash())
    known = model.names()
    return [
        node
        for node in model.restricted
        if node.element_hash() not in present and all(s.element_hash() in known for s in casadi.symvar(node))
    ]


def _never_negative(value: SX, signs: Signs) -> bool:
    """A needless constraint such as x² ≥ 0 would break MPCC-LICQ."""

    def evident(weight: float, term: SX) -> bool:
        if term.is_constant():
            return weight * float(term) >= 0
        return weight * (1 if term.op() in _NONNEGATIVE else signs.of(term)) > 0

    return signs.of(value) > 0 or all(evident(*summand) for summand in summands(value))
