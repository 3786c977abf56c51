"""The rows of a definition, from CasADi's comparisons and from tuples with limits."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import casadi
from casadi import MX, SX

from elastic.modelling.casadi_symbols import Expression, Outputs
from elastic.modelling.errors import ModelError

Row = dict[str, Any]
Box = tuple[Any, Expression, Any]  # lower ≤ expression ≤ upper


def constraint_rows(given: Any, label: str, outputs: Outputs) -> list[Row]:
    if isinstance(given, tuple | list) and len(given) == 3 and not all(map(_is_comparison, given)):
        boxes = [(given[0], given[1], given[2])]
    else:
        boxes = [box for comparison in _separately(given) for box in _compared(comparison, label, outputs)]
    return _numbered([row for box in boxes for row in _rows(box, label, outputs)], label)


def pair_rows(given: Any, label: str, named: bool, outputs: Outputs) -> list[Row]:
    match given:
        case [tuple([lower, body, upper]), other]:
            rows = _rows((lower, body, upper), f"{label}[0]", outputs)
        case [body, other] if not isinstance(other, tuple):
            rows = _rows((0, body, None), f"{label}[0]", outputs)
        case _:
            raise ModelError(f"{label} must be (a, b) or ((lower, a, upper), b).")
    others = outputs.add(other, label)
    if len(others) != len(rows):
        raise ModelError(f"The sides of {label} have {len(rows)} and {len(others)} entries.")
    for k, (row, position) in enumerate(zip(rows, others, strict=True)):
        entry = f"[{k}]" * (len(rows) > 1)
        row |= {"name": f"{label}[0]{entry}", "other": position, "other_name": f"{label}[1]{entry}"}
        row |= {"label": label + entry} if named else {}
    return rows


def _rows(box: Box, label: str, outputs: Outputs) -> list[Row]:
    lower, expression, upper = box
    bodies = outputs.add(expression, label)
    lows = outputs.limits(lower, len(bodies), -1, f"The lower limit of {label}")
    highs = outputs.limits(upper, len(bodies), 1, f"The upper limit of {label}")
    return [
        {"body": body, "lower": low, "upper": high}
        for body, low, high in zip(bodies, lows, highs, strict=True)
    ]


def _numbered(rows: list[Row], label: str) -> list[Row]:
    return [row | {"name": f"{label}[{k}]" if len(rows) > 1 else label} for k, row in enumerate(rows)]


def _is_comparison(given: Any) -> bool:
    is_node = isinstance(given, MX) or (isinstance(given, SX) and given.is_scalar())
    return is_node and given.op() in (casadi.OP_LE, casadi.OP_EQ)


def _separately(given: Any) -> Iterator[Any]:
    if isinstance(given, list | tuple):
        parts = list(given)
    elif isinstance(given, SX) and given.numel() != 1:
        parts = list(casadi.vertsplit(casadi.vec(given)))
    elif isinstance(given, MX) and given.op() in (casadi.OP_VERTCAT, casadi.OP_HORZCAT):
        parts = [given.dep(k) for k in range(given.n_dep())]
    else:
        yield given
        return
    for part in parts:
        yield from _separately(part)


def _compared(comparison: Any, label: str, outputs: Outputs) -> list[Box]:
    if isinstance(comparison, SX | MX) and comparison.is_one():  # CasADi folds x**2 >= 0 to “true”
        return [(None, comparison, None)]
    if not _is_comparison(comparison):
        raise ModelError(f"{label} must be a comparison by <=, >= or ==, or (lower, expression, upper).")
    terms = _chain(comparison) if comparison.is_op(casadi.OP_LE) else [comparison.dep(0), comparison.dep(1)]
    count = comparison.numel()
    if count > 1:
        terms = [casadi.repmat(casadi.vec(term), count // term.numel()) for term in terms]
    match [outputs.varies(term) for term in terms], comparison.is_op(casadi.OP_EQ):
        case [False, True], True:
            return [(terms[0], terms[1], terms[0])]
        case [_, False], True:
            return [(terms[1], terms[0], terms[1])]
        case _, True:
            return [(0, terms[0] - terms[1], 0)]
        case [False, _, False], _:
            return [(terms[0], terms[1], terms[2])]
    return [_at_most(low, high, outputs) for low, high in pairwise(terms)]


def _chain(comparison: Expression) -> list[Expression]:
    """Opti writes a ≤ b ≤ c as (a <= b) <= c."""
    if isinstance(comparison, MX) and comparison.is_op(casadi.OP_HORZREPMAT):
        return _chain(comparison.dep(0))
    if not comparison.is_op(casadi.OP_LE):
        return [comparison]
    return [*_chain(comparison.dep(0)), *_chain(comparison.dep(1))]


def _at_most(low: Expression, high: Expression, outputs: Outputs) -> Box:
    if not outputs.varies(high):
        return None, low, high
    return (None, low - high, 0) if outputs.varies(low) else (low, high, None)
