"""What operators and functions do to values. A number is a float, and anything with a variable is an SX."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import casadi
from casadi import SX
from lark import Token, Tree

from elastic.errors import shorten
from elastic.modelling import operations
from elastic.modelling.errors import ModelError
from elastic.modelling.operations import NOT_SMOOTH_ADVICE, UNARY
from elastic.modelling.text.advice import DECIMAL_COMMA, SUM_ADVICE, outside, suggestion
from elastic.modelling.text.rounding import rounded
from elastic.modelling.text.sets import Atom, Member, Members
from elastic.modelling.text.tokens import fault, first, last, splits_a_number

Quantity = float | SX
At = Token | Tree

CONSTANTS = {"pi": math.pi, "π": math.pi, "inf": math.inf, "infinity": math.inf, "∞": math.inf}
DIRECTIONS = {
    **dict.fromkeys(["<=", "=<", "≤", "≦", "⩽", "\\le", "\\leq"], 1),
    **dict.fromkeys([">=", "=>", "≥", "≧", "⩾", "\\ge", "\\geq"], -1),
    **dict.fromkeys(["=", "=="], 0),
}
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    **{sign: (operator.eq, operator.le, operator.ge)[direction] for sign, direction in DIRECTIONS.items()},
    **{"<": operator.lt, ">": operator.gt, "!=": operator.ne, "<>": operator.ne, "≠": operator.ne},
}
# CasADi's code for each, since SX.binary is six times quicker than Python's operators on an SX.
_BINARY: dict[str, tuple[int, Callable[[float, float], float]]] = {
    "PLUS": (casadi.OP_ADD, operator.add),
    "MINUS": (casadi.OP_SUB, operator.sub),
    "TIMES": (casadi.OP_MUL, operator.mul),
    "OVER": (casadi.OP_DIV, operator.truediv),
    "POWER": (casadi.OP_POW, math.pow),
    "atan2": (casadi.OP_ATAN2, math.atan2),
    "min": (casadi.OP_FMIN, min),
    "max": (casadi.OP_FMAX, max),
}
_SYNONYMS = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}
_SYNONYMS |= {"fabs": "abs", "fmin": "min", "fmax": "max"}
_ONE_ARGUMENT: dict[str, Callable[[Any], Any]] = {**UNARY, "abs": casadi.fabs}
_TWO_ARGUMENTS = {"atan2": "atan2", "pow": "POWER"}
_JUMPING: dict[str, Callable[[float], float]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "sign": lambda x: (x > 0) - (x < 0),
}
_ROUNDING = ("round", "trunc")
FUNCTIONS = frozenset({*_SYNONYMS, *_ONE_ARGUMENT, *_TWO_ARGUMENTS, *_JUMPING, *_ROUNDING, "min", "max"})
_ONLY_IN_AMPL = (
    "uniform uniform01 normal normal01 irand224 beta cauchy exponential gamma poisson precision time ctime "
    "sprintf num num0 ichar char length substr match sub gsub arity indexarity alias logistic signpow"
)


def describe(value: Any) -> str:
    kinds = {SX: "an expression with variables", float: "a number", bool: "a condition", tuple: "a list"}
    return f"the string “{shorten(value)}”" if isinstance(value, str) else kinds.get(type(value), "a set")


def quantity(value: Any, at: At) -> Quantity:
    if type(value) is float or type(value) is SX:
        return value
    if isinstance(at, Tree) and at.data == "several":
        refuse_decimal_comma(at.children[1:-1])
    if isinstance(value, bool):
        raise fault("A comparison cannot stand inside an expression, except after “if”.", at)
    hint = " Group with round parentheses." if isinstance(at, Tree) and at.data == "indexing" else ""
    raise fault(f"Expected a number or an expression, but this is {describe(value)}.{hint}", at)


def finite(value: Any, at: At) -> Quantity:
    if type(value := quantity(value, at)) is float and math.isinf(value):
        raise fault("Infinity can only be a limit, as in “0 <= x <= inf”.", at)
    return value


def constant(value: Any, at: At, what: str) -> float:
    if type(value := quantity(value, at)) is not float:
        raise fault(f"{what} must be a number, without variables.", at)
    return value


def atom(value: Any, at: At) -> Atom:
    if not isinstance(value, float | str):
        raise fault(f"A subscript or a member is a number or a string, but this is {describe(value)}.", at)
    return value


def member(value: Any, at: At) -> Member:
    return tuple(atom(entry, at) for entry in (value if isinstance(value, tuple) else [value]))


def members(value: Any, at: At) -> Members:
    if not isinstance(value, Members):
        raise fault(f"Expected a set, such as 1..3, but this is {describe(value)}.", at)
    return value


def truth(value: Any, at: At) -> bool:
    if not isinstance(value, bool | float):
        raise fault(f"Expected a condition on numbers, but this is {describe(value)}.", at)
    return bool(value)


def refuse_decimal_comma(parts: Sequence[Any]) -> None:
    for before, after in ((last(a), first(b)) for a, b in pairwise(parts)):
        if before.type == "NUMBER" and splits_a_number(before, after):
            raise ModelError(DECIMAL_COMMA, before.end_line, before.end_column)


def compare(left: Any, relation: Token, right: Any) -> bool:
    if isinstance(left, SX) or isinstance(right, SX):
        raise fault(f"A condition on variables is not smooth. {NOT_SMOOTH_ADVICE}", relation)
    left, right, test = atom(left, relation), atom(right, relation), _COMPARISONS[relation]
    if type(left) is not type(right) and test not in (operator.eq, operator.ne):
        raise fault("A number and a string have no order.", relation)
    return test(left, right)


def binary(operation: str, left: Quantity, right: Quantity, at: Token) -> Quantity:
    """`operation` is a token's type or a function's name."""
    if operation in ("OVER", "MOD") and type(right) is float and right == 0:
        raise fault("This divides by zero.", at)
    if operation == "LESS":
        return binary("max", binary("MINUS", left, right, at), 0.0, at)
    if operation == "MOD":
        return _divide_whole(left, right, at)
    code, on_numbers = _BINARY[operation]
    if type(left) is float and type(right) is float:
        if operation in ("min", "max"):
            return on_numbers(left, right)
        return _checked(on_numbers, at, left, right)
    for limit, other in [(left, right), (right, left)] if operation in ("min", "max") else []:
        if type(limit) is float and math.isinf(limit):
            return limit if on_numbers(limit, 0.0) else other
    return operations.binary(code, as_sx(left), as_sx(right))


def as_sx(value: Quantity) -> SX:
    return value if isinstance(value, SX) else _constant_node(value)


@lru_cache(maxsize=256)
def _constant_node(value: float) -> SX:
    """Indexed statements repeat a few numbers many times, and making an SX is slow."""
    return SX(value)


def _divide_whole(left: Quantity, right: Quantity, word: Token) -> float:
    if isinstance(left, SX) or isinstance(right, SX):
        raise fault(f"“{word}” of a variable is not smooth. {NOT_SMOOTH_ADVICE}", word)
    if word == "div":
        return _checked(lambda: math.trunc(left / right), word)
    if math.fmod(left, right) != left % right:
        raise fault(
            "Languages disagree on “mod” of a negative number. Add a multiple of the divisor first.", word
        )
    return left % right


def _checked(function: Callable[..., float], at: Token, *arguments: float) -> float:
    try:
        value = float(function(*arguments))
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise fault(f"The result of this “{shorten(at)}” is not a finite number.", at)
    return value


def function_name(name: Token) -> str:
    """The usual spelling of a function on numbers."""
    function = _SYNONYMS.get(name.lower(), name.lower())
    known = [*_ONE_ARGUMENT, *_TWO_ARGUMENTS, "min", "max"]
    if function in FUNCTIONS:
        return function
    if function in ("sum", "prod"):
        raise fault(SUM_ADVICE, name)
    if function in _ONLY_IN_AMPL.split():
        raise outside(f"The function “{name}”", name)
    advice = suggestion(name, known) or f"The functions are {', '.join(known)}."
    raise fault(f"Unknown function “{shorten(name)}”. {advice}", name)


def call(function: str, name: Token, values: list[Any], trees: Sequence[Tree], revision: int) -> Quantity:
    if function in ("min", "max"):
        if any((last(a).end_pos or 0) + 1 < (first(b).start_pos or 0) for a, b in pairwise(trees)):
            refuse_decimal_comma(trees)  # since its author puts a space after other commas
        result, *others = map(quantity, values, trees)
        for other in others:
            result = binary(function, result, other, name)
        return result
    arguments = list(map(finite, values, trees))
    if function in _ROUNDING and len(arguments) <= 2:
        digits = constant(arguments.pop(), trees[1], "The number of digits") if arguments[1:] else 0.0
        if type(x := arguments[0]) is float:
            return _checked(lambda: rounded(function, x, digits, revision), name)
    if len(arguments) != (2 if function in _TWO_ARGUMENTS else 1):
        refuse_decimal_comma(trees)
        wanted = "two arguments" if function in _TWO_ARGUMENTS else "one argument"
        raise fault(f"“{name}” takes {wanted}, not {len(arguments)}.", name)
    if function in _TWO_ARGUMENTS:
        return binary(_TWO_ARGUMENTS[function], arguments[0], arguments[1], name)
    if type(arguments[0]) is float:
        return _checked(_JUMPING.get(function) or _ONE_ARGUMENT[function], name, arguments[0])
    if function in (*_JUMPING, *_ROUNDING):
        raise fault(f"“{name}” of a variable is not smooth. {NOT_SMOOTH_ADVICE}", name)
    return _ONE_ARGUMENT[function](arguments[0])
