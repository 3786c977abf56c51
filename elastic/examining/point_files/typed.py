"""A point such as “y = 0, w = 1/3”."""

import re

from elastic.errors import InputError, shorten
from elastic.examining.point_files.json_point import from_json
from elastic.examining.point_files.values import GivenPoint, number, respelled
from elastic.problem import Problem

# A name may hold commas and spaces inside brackets, as AMPL's x[1,'a b'] does.
_NAME = r"[\s,;]*+((?:[^\s,;=:\[]|\[[^\]]*+\])++)\s*+:?=\s*+"
_ASSIGNMENT = re.compile(_NAME + r"([^\s,;/]++)(?:\s*+/\s*+([^\s,;/]++))?[\s,;]*+")
_NO_BRACKETS = str.maketrans("[]()", "    ")


def is_typed(text: str) -> bool:
    match = _ASSIGNMENT.match(text)
    return bool(match and number(match[2]) is not None)


def typed_point(problem: Problem, text: str) -> dict[str, float]:
    """By name, or in the order of the variables, as in “(0, 1/3)”, “[0, 1]” or NumPy's “[0. 1.]”."""
    if text.lstrip().startswith("{") and '"' in text:
        return dict(respelled(problem, from_json(problem, text)))
    inside = text.strip()
    if inside[:1] + inside[-1:] in ("()", "[]", "{}"):
        inside = inside[1:-1]
    if "=" in text or not (listed := inside.translate(_NO_BRACKETS).strip().removesuffix(",")):
        return dict(respelled(problem, parse_point(inside)))
    parted = "," in listed or ";" in listed or "/" in listed
    entries, names = re.split("[,;]", listed) if parted else listed.split(), problem.variable_index
    if len(entries) != len(names):
        raise InputError(
            f'A point takes name=value pairs, such as "y=0,w=0", or all {len(names)} '
            f"values in order, not {shorten(text, 40)!r}."
        )
    return {name: _quotient(name, *entry.split("/", 1)) for name, entry in zip(names, entries, strict=True)}


def parse_point(text: str) -> dict[str, float]:
    values, position = GivenPoint(), 0
    while position < len(text) or not values:
        match = _ASSIGNMENT.match(text, position)
        if not match:
            rest = shorten(text[position:], 40)
            comma = position and text[position - 1] == "," and rest[:1].isdigit()
            hint = " Write decimals with a point, not a comma." if comma else ""
            raise InputError(f'A point takes name=value pairs, such as "y=0,w=0", not {rest!r}.{hint}')
        values.add(match[1], _quotient(*match.groups()))
        position = match.end()
    return dict(values)


def _quotient(name: str, top: str, bottom: str | None = None) -> float:
    numerator, denominator = number(top), 1.0 if bottom is None else number(bottom)
    if numerator is None or not denominator:
        given = shorten(top if bottom is None else f"{top}/{bottom}")
        raise InputError(f"The point gives {shorten(name)} the value {given!r}, which is not a number.")
    return numerator / denominator
