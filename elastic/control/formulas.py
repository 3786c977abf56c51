"""A formula in s and t, parsed by the grammar of models and worked out at all nodes at once."""

from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from lark import Token, Tree
from scipy import special

from elastic.arrays import Floats
from elastic.errors import InputError, shorten
from elastic.modelling.text.arithmetic import CONSTANTS, DIRECTIONS, function_name, refuse_decimal_comma
from elastic.modelling.text.syntax import parse_statement
from elastic.modelling.text.tokens import fault, number, scan

MAX_FORMULA = 2000  # characters

_KEYWORDS = {"if": "IF", "then": "THEN", "else": "_ELSE", "and": "AND", "or": "OR", "not": "NOT"}
_OPERATORS: dict[str, Any] = {"PLUS": np.add, "MINUS": np.subtract, "TIMES": np.multiply, "OVER": np.divide}
_OPERATORS |= {"POWER": np.power, "AND": np.logical_and, "OR": np.logical_or}
_RELATIONS: dict[str, Any] = {
    sign: (np.equal, np.less_equal, np.greater_equal)[way] for sign, way in DIRECTIONS.items()
}
_RELATIONS |= {"<": np.less, ">": np.greater, **dict.fromkeys(["!=", "<>", "≠"], np.not_equal)}
# The other functions of the grammar have the same names in NumPy.
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "erf": special.erf,
    "round": lambda x: np.copysign(np.floor(np.abs(x) + 0.5), x),
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}


def evaluate(formula: str, s: Floats, t: Floats) -> Any:
    """Its values, which are NaN or infinite where it is undefined. A condition counts as 1 or 0."""
    if len(formula) > MAX_FORMULA:
        raise InputError(f"It has more than {MAX_FORMULA:,} characters, which is the limit.")
    tokens = [token for token in scan(formula, 0, len(formula)).tokens if token.type != "NEWLINE"]
    if not tokens:
        raise InputError("It is empty.")
    for token in tokens:
        if token.type == "NAME":
            token.type = _KEYWORDS.get(token.value, "NAME")
    statement: Any = parse_statement(tokens)
    if statement.data != "constraint" or statement.children[0]:
        raise fault("Expected one expression in s and t.", statement)
    tree = statement.children[1]
    if tree.data == "chain" and DIRECTIONS.get(tree.children[1]) == 0:
        raise fault("Give the expression alone, without “=”.", tree.children[1])
    try:
        with np.errstate(all="ignore"):
            return _value(tree, {**CONSTANTS, "s": s, "t": t})
    except RecursionError:
        raise InputError("It is nested too deeply.") from None


def _value(tree: Tree, names: dict[str, Any]) -> Any:
    def of(part: Any) -> Any:
        return np.asarray(_value(part, names), dtype=float)

    parts: list[Any] = tree.children
    match tree.data, parts:
        case "number", [token]:
            return number(token)
        case "reference", [name] if name.lower() in names and name not in ("S", "T"):
            return names[name.lower()]
        case "reference", [name, *_]:
            raise fault(f"“{shorten(name)}” is unknown. The coordinates are s and t.", name)
        case "group", [_, inner, _]:
            return of(inner)
        case "sign", [sign, inner]:
            return of(inner) if sign.type == "PLUS" else -of(inner)
        case "superscript", [base, exponent]:
            return of(base) ** number(exponent)
        case "binary" | "connective", [left, operator, right]:
            return _OPERATORS[operator.type](of(left), of(right))
        case "negated", [_, inner]:
            return of(inner) == 0
        case "chain", _:
            links = zip(parts[1::2], pairwise(map(of, parts[0::2])), strict=True)
            return reduce(np.logical_and, (_RELATIONS[sign](*sides) for sign, sides in links))
        case "conditional", [_, test, _, chosen, otherwise]:
            return np.where(of(test), of(chosen), 0.0 if otherwise is None else of(otherwise))
        case "call", [name, _, *arguments, _]:
            return _function(name, arguments)(*map(of, arguments))
        case "several", [_, *arguments, _]:
            refuse_decimal_comma(arguments)
    raise fault("A formula holds only numbers, s, t, operators, functions and “if … then … else”.", tree)


def _function(name: Token, arguments: list[Tree]) -> Callable[..., Any]:
    function = function_name(name)
    wanted = len(arguments) if function in ("min", "max") else 2 if function in ("atan2", "pow") else 1
    if len(arguments) != wanted:
        refuse_decimal_comma(arguments)
        raise fault(
            f"“{name}” takes {('one argument', 'two arguments')[wanted - 1]}, not {len(arguments)}.", name
        )
    return _FUNCTIONS.get(function) or getattr(np, function)
