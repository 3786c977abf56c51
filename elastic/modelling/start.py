"""Moves a start to where the model and its derivatives are finite, or says why there is no such place."""

from collections.abc import Sequence

import casadi
import numpy as np
from casadi import SX
from scipy import sparse
from scipy.sparse.linalg import lsqr

from elastic.arrays import Floats, Ints
from elastic.errors import shorten
from elastic.modelling import derivatives
from elastic.modelling.bounds import enclosing_box
from elastic.modelling.compiled import compiled
from elastic.modelling.errors import ModelError
from elastic.modelling.graph import upwards
from elastic.modelling.model import NOWHERE, Model, Place
from elastic.modelling.operations import column, domain_of
from elastic.problem import Problem

PUSH = 0.01  # how far Ipopt, too, moves a start off its bounds
_ROUNDS = 60  # the push shrinks to 10⁻¹² over these, to fit a narrow domain
_LARGEST_EXPONENT = 100.0  # leaves room for a product of several exponentials


def usable_start(
    problem: Problem, model: Model, row_places: Sequence[Place]
) -> tuple[Floats, tuple[str, ...]]:
    """The stated start within the bounds, or a point nearby if the model needs that, with a note."""
    stated = np.array([variable.start for variable in model.variables])
    v = _with_slacks(problem, stated)
    if problem.is_defined(v):
        return v, ()
    lower, upper = enclosing_box(model)
    with np.errstate(over="ignore"):
        within = np.clip(stated, lower, upper)
        push = PUSH * np.clip(upper - lower, 0.0, np.maximum(1.0, np.abs(within)))
        pushed = _with_slacks(problem, np.clip(within, lower + push, upper - push))
    if (moved := problem.defined_near(pushed)) is None:
        first, remaining = (_fault(problem, at, model.objective_place, row_places) for at in (v, pushed))
        raise first if remaining.line == first.line else remaining
    if moved is pushed:
        return moved, ()
    where = _values(problem, moved, np.flatnonzero(moved != v))
    return moved, (f"The model or a derivative is not finite at the start, which is moved to {where}.",)


@np.errstate(all="ignore")
def into_domain(problem: Problem, functions: casadi.Function, v: Floats) -> Floats | None:
    """Gauss-Newton steps that bring the operand of each root, logarithm and the like into its domain.

    Where that gives no direction, as at a pole or at the corner of a norm, the variables are nudged.
    """
    symbols = SX.sym("v", v.size)
    margins = _margins(functions(symbols))
    pattern, entries = derivatives.jacobian(margins, symbols)
    margins_at, slopes_at = compiled([symbols], margins), compiled([symbols], entries)
    own, rng = list(problem.variable_index.values()), np.random.default_rng(0)
    troubled = np.zeros(margins.numel(), dtype=bool)
    for attempt in range(_ROUNDS):
        push, margin = PUSH * 10.0 ** -(attempt // 6 * 10 / 9), margins_at(v)
        troubled |= margin <= 0
        short = troubled & (margin < push / 2)
        slopes = np.nan_to_num(slopes_at(v), posinf=0.0, neginf=0.0)
        jacobian = sparse.csr_array((slopes, (pattern.rows, pattern.cols)), shape=(margin.size, v.size))
        lengths = np.sqrt(jacobian.power(2).sum(axis=1))
        led = short & (lengths > 0) & np.isfinite(margin)
        step = np.zeros(v.size)
        if led.any():
            scaled = sparse.diags_array(1 / lengths[led]) @ jacobian[led]
            step = lsqr(scaled, (push - margin[led]) / lengths[led], atol=1e-12, btol=1e-12, iter_lim=50)[0]
        stuck = np.unique(pattern.cols[(short & ~led)[pattern.rows]]) if short.any() else np.array(own)
        ways = rng.choice([-1.0, 1.0], v.size) if attempt else np.ones(v.size)
        ways = np.where(v <= problem.lower, 1.0, np.where(v >= problem.upper, -1.0, ways))
        step[stuck] += (ways * PUSH * rng.uniform(0.5, 1.0, v.size) * np.maximum(1.0, np.abs(v)))[stuck]
        v = _with_slacks(problem, np.nan_to_num(v + step)[own])
        if problem.is_defined(v):
            return v
    return None


def _margins(expressions: SX) -> SX:
    """Quantities that are all positive where the expressions are smooth."""
    margins, seen = [], set[int]()
    for node, parts in upwards(casadi.vertsplit(expressions), seen):
        seen.add(node.element_hash())
        if domain := domain_of(node):
            margins += [parts[0] - domain[0], *[domain[1] - parts[0]] * (domain[1] < np.inf)]
        elif node.op() in (casadi.OP_DIV, casadi.OP_INV):
            margins.append(casadi.fabs(parts[-1]))
        elif node.is_op(casadi.OP_EXP):
            margins.append(_LARGEST_EXPONENT - parts[0])
    return column([margin for margin in margins if not margin.is_constant()])


def _with_slacks(problem: Problem, values: Floats) -> Floats:
    at = list(problem.variable_index.values())
    values = np.clip(values, problem.lower[at], problem.upper[at])
    v = problem.lift(dict(zip(problem.variable_index, values, strict=True)))
    # A slack that is not finite shows in its row as well, where the fault can be named.
    return np.clip(np.where(np.isfinite(v), v, 0.0), problem.lower, problem.upper)


def _values(problem: Problem, v: Floats, entries: Ints) -> str:
    among = set(entries.tolist())
    values = [f"{shorten(name)} = {v[k]:.6g}" for name, k in problem.variable_index.items() if k in among]
    return ", ".join(values[:6]) + ", …" * (len(values) > 6)


def _fault(problem: Problem, v: Floats, objective: Place, rows: Sequence[Place]) -> ModelError:
    def error(subject: str, trouble: str, suspects: Ints, place: Place) -> ModelError:
        where = f" ({values})" if (values := _values(problem, v, suspects)) else ""
        return ModelError(
            f"{subject} cannot be evaluated at the start{where}: {trouble} is not a finite number. "
            "No point nearby is better. Give a start where the model is defined.",
            *place,
        )

    steep = _not_finite(problem.gradient(v))
    if not np.isfinite(problem.objective(v)):
        return error("The objective", "its value", steep if steep.size else np.arange(v.size), objective)
    if steep.size:
        return error("The objective", "its derivative", steep, objective)

    at = problem.jacobian_pattern
    for trouble, bad in [
        ("its value", _not_finite(problem.constraints(v))),
        ("its derivative", at.rows[_not_finite(problem.jacobian_values(v))]),
    ]:
        if bad.size:
            row = int(bad.min())
            subject = f"“{name}”" if (name := problem.row_names[row]) else "A side of a pair"
            return error(subject, trouble, at.cols[at.rows == row], rows[row])

    curved = _not_finite(problem.hessian_values(v, 1.0, np.ones(problem.layout.rows)))
    return error("The model", "a second derivative", problem.hessian_pattern.rows[curved], NOWHERE)


def _not_finite(values: Floats) -> Ints:
    return np.flatnonzero(~np.isfinite(values))
