"""Reads the prefix expressions of a .nl file with a stack, however deep they are."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce

import casadi
from casadi import SX

from elastic.errors import shorten
from elastic.modelling.nl.lines import Lines
from elastic.modelling.operations import BINARY, NOT_SMOOTH_ADVICE, UNARY


def logistic(value: SX) -> SX:
    """1/(1 + exp(−value)), in a form whose derivatives cannot overflow."""
    return (1 + casadi.tanh(value / 2)) / 2


def signed_power(base: SX, exponent: SX) -> SX:
    """sign(base)·|base|^exponent. The absolute value becomes a pair."""
    return base * BINARY["pow"](casadi.fabs(base), exponent - 1)


_BINARY_CODES = {0: "add", 1: "sub", 2: "mul", 3: "div", 5: "pow", 48: "atan2", 76: "pow", 78: "pow"}
_UNARY_CODES = {
    **{37: "tanh", 38: "tan", 39: "sqrt", 40: "sinh", 41: "sin", 42: "log10", 43: "log", 44: "exp"},
    **{45: "cosh", 46: "cos", 47: "atanh", 49: "atan", 50: "asinh", 51: "asin", 52: "acosh", 53: "acos"},
}
_OPERATORS: dict[int, tuple[int, Callable[..., SX]]] = {
    **{code: (2, BINARY[name]) for code, name in _BINARY_CODES.items()},
    **{code: (1, UNARY[name]) for code, name in _UNARY_CODES.items()},
    6: (2, lambda a, b: casadi.fmax(a - b, 0)),  # “less”
    15: (1, casadi.fabs),
    16: (1, operator.neg),
    77: (1, lambda base: base**2),
    79: (1, logistic),
    80: (2, signed_power),
}
_OVER_A_LIST: dict[int, Callable[..., SX]] = {
    11: lambda *terms: reduce(casadi.fmin, terms),
    12: lambda *terms: reduce(casadi.fmax, terms),
    54: lambda *terms: reduce(operator.add, terms, SX(0)),
}
_KINKED = {35: "if-then-else", 64: "a piecewise-linear term"}
_JUMPING = {4: "mod", 13: "floor", 14: "ceil", 55: "div", 56: "precision", 57: "round", 58: "trunc"}
_LOGICAL = {*range(20, 25), 28, 29, 30, 34, *range(59, 64), *range(65, 76)}

IMPORTED_FUNCTION = (
    "The model calls an imported function, which elastic cannot run. Write it out as a formula."
)


def read_expression(lines: Lines, values: Mapping[int, SX]) -> SX:
    """`values` holds the variables and the defined variables so far, by their numbers."""
    waiting: list[tuple[int, Callable[..., SX], list[SX]]] = []
    while True:
        line = lines.take()
        if line[0] == "o":
            waiting.append((*_operator(lines, lines.integer(line[1:])), []))
        else:
            value = _leaf(lines, line, values)
            if not waiting:
                return value
            waiting[-1][2].append(value)
        while len(waiting[-1][2]) == waiting[-1][0]:
            _, function, operands = waiting.pop()
            value = function(*operands)
            if not waiting:
                return value
            waiting[-1][2].append(value)


def _leaf(lines: Lines, line: str, values: Mapping[int, SX]) -> SX:
    if line[0] in "nsl":
        return SX(lines.real(line[1:]))
    if line[0] == "v":
        if (number := lines.integer(line[1:])) not in values:
            raise lines.fault(f"v{number} is neither a variable nor defined before this line.")
        return values[number]
    if line[0] in "fh":
        raise lines.fault(IMPORTED_FUNCTION)
    raise lines.fault(f"Expected an operator, a variable or a number, but found “{shorten(line)}”.")


def _operator(lines: Lines, code: int) -> tuple[int, Callable[..., SX]]:
    if code in _OPERATORS:
        return _OPERATORS[code]
    if code in _OVER_A_LIST:
        if not (count := lines.integer(lines.take())) and code in (11, 12):
            raise lines.fault("A min or max needs at least one operand.")
        return count, _OVER_A_LIST[code]
    if code in _KINKED:
        raise lines.fault(
            f"The model uses {_KINKED[code]} (o{code}), which is not smooth. {NOT_SMOOTH_ADVICE}"
        )
    if code in _JUMPING or code in _LOGICAL:
        name = _JUMPING.get(code, "a logical or counting operator")
        raise lines.fault(f"The model uses {name} (o{code}), which is not smooth. Restate it without that.")
    raise lines.fault(f"The operator o{code} is not known. Write it out with the standard smooth functions.")
