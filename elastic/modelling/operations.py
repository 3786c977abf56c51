"""The smooth operations that a model may use, by name. Readers build their expressions with these."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial

import casadi
from casadi import SX

NOT_SMOOTH_ADVICE = "State it with a pair, or with abs, min or max."

# The closure of the domain of each operation's first operand.
DOMAINS: dict[int, tuple[float, float]] = {
    **dict.fromkeys([casadi.OP_SQRT, casadi.OP_LOG], (0.0, math.inf)),
    **dict.fromkeys([casadi.OP_POW, casadi.OP_CONSTPOW], (0.0, math.inf)),
    **dict.fromkeys([casadi.OP_ASIN, casadi.OP_ACOS, casadi.OP_ATANH], (-1.0, 1.0)),
    casadi.OP_LOG1P: (-1.0, math.inf),
    casadi.OP_ACOSH: (1.0, math.inf),
}
_QUOTIENTS = (casadi.OP_DIV, casadi.OP_INV)
_restricted: ContextVar[list[SX] | None] = ContextVar("restricted", default=None)


@contextmanager
def noting_domains() -> Iterator[list[SX]]:
    """Meanwhile, each expression that is not defined everywhere is added to the list."""
    restricted: list[SX] = []
    token = _restricted.set(restricted)
    try:
        yield restricted
    finally:
        _restricted.reset(token)


def domain_of(node: SX) -> tuple[float, float] | None:
    """The limits that an operation sets to its first operand, if any. A pole sets none."""
    whole_power = node.n_dep() == 2 and node.dep(1).is_constant() and float(node.dep(1)).is_integer()
    return None if whole_power else DOMAINS.get(node.op())


def _note(node: SX) -> None:
    if (restricted := _restricted.get()) is not None:
        restricted.append(node)


def _unary(function: Callable[[SX], SX], operand: SX) -> SX:
    result = function(operand)
    if isinstance(result, SX):
        scaled = function is casadi.log10 and result.is_op(casadi.OP_MUL)  # a constant times log
        for node in (result.dep(0), result.dep(1)) if scaled else [result]:
            if node.op() in DOMAINS:
                _note(node)
    return result


def binary(code: int, left: SX, right: SX) -> SX:
    """One of CasADi's operations on two scalars."""
    result = SX.binary(code, left, right)
    if code == casadi.OP_DIV and not right.is_constant():
        kept = (
            result.op() in _QUOTIENTS
            and result.dep(result.n_dep() - 1).element_hash() == right.element_hash()
        )
        _note(result if kept else 1 / right)
    elif (
        code == casadi.OP_POW
        and not left.is_constant()
        and (result.op() in DOMAINS or result.op() in _QUOTIENTS)
    ):
        _note(result)
    return result


UNARY: dict[str, Callable[[SX], SX]] = {
    name: partial(_unary, getattr(casadi, name))
    for group in (
        "sqrt exp expm1 log log10 log1p erf",
        "sin cos tan sinh cosh tanh",
        "asin acos atan asinh acosh atanh",
    )
    for name in group.split()
}
BINARY: dict[str, Callable[[SX, SX], SX]] = {
    name: partial(binary, getattr(casadi, f"OP_{name.upper()}"))
    for name in ("add", "sub", "mul", "div", "pow", "atan2")
}


def column(entries: Sequence[SX]) -> SX:
    """A dense column, even of no entries."""
    return casadi.densify(casadi.vertcat(SX(0, 1), *entries))
