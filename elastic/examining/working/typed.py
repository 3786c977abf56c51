"""Multipliers as a student gives them: which to ask for, and how to read the answer."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

from elastic.arrays import Floats
from elastic.errors import InputError, shorten
from elastic.examining.numerals import listing, read_numeral
from elastic.examining.working.blocks import typeset
from elastic.examining.working.composing import examined
from elastic.examining.working.equation import Equation
from elastic.problem import Problem
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.points import PointLike

# A name may hold “=” itself, so the value is what follows the last one, and it must look like numbers.
_NUMBER = r"[-+−]?[\d.]+(?:[eE][-+]?\d+)?(?:/[\d.]+)?"
_VALUE = re.compile(rf"(?<![<>=])[=:] ?({_NUMBER}|\( ?{_NUMBER} ?, ?{_NUMBER} ?\)) ?(?:[,;]|$)")


@dataclass(frozen=True)
class Asked:
    """A field of a form: an active constraint, or a pair."""

    name: str  # as `check_multipliers` takes it
    text: str  # as it is printed
    symbols: tuple[str, ...]  # one for a constraint, and two for a pair
    nonnegative: bool = False
    pair: int | None = None  # its position, if it is one
    sides: tuple[str, ...] = ()
    biactive: bool = False


@np.errstate(all="ignore")
def asked_multipliers(
    problem: Problem, point: PointLike, *, certificate: Certificate | None = None
) -> tuple[Asked, ...]:
    """The active constraints and then the pairs, with the working's symbols. None at an infeasible point."""
    _, certificate, linear = examined(problem, point, certificate)
    if linear is None or not certificate.feasible:
        return ()
    equation, written = Equation(linear, linear.activity()), problem.written
    rows = [
        Asked(
            written.names[k], typeset(equation.name(i)), (equation.symbol(i),), bool(equation.inequalities[i])
        )
        for i, k in enumerate(equation.authors.tolist())
        if k >= 0
    ]
    pairs = [
        Asked(
            name,
            typeset(name),
            (equation.side_symbol(k, "y"), equation.side_symbol(k, "w")),
            pair=k,
            sides=tuple(typeset(equation.names.entry(side)) for side in equation.sides(k).tolist()),
            biactive=k in certificate.biactive,
        )
        for k, name in enumerate(written.pair_names)
    ]
    return (*rows, *pairs)


def _entries(text: str) -> list[tuple[str, str]]:
    """Of a line such as “budget = 1/2, p = (0, 1)”."""
    text, entries, start = " ".join(text.strip().replace("\n", ";").split()), [], 0
    for value in _VALUE.finditer(text):
        entries.append((text[start : value.start()].strip(" ,;"), value[1]))
        start = value.end()
    if rest := text[start:].strip(" ,;"):
        raise InputError(f"“{shorten(rest)}” is no multiplier. Write them as in “budget = 1/2, p = (0, 1)”.")
    return entries


def by_position(problem: Problem, equation: Equation | None, given: Any) -> tuple[Floats, Floats]:
    """A number for each constraint as written, and two for each pair."""
    if not isinstance(given, Mapping | str):
        raise InputError('Give the multipliers by name, as in {"budget": 1, "p": (0, 1)}.')
    written, entries = problem.written, _entries(given) if isinstance(given, str) else list(given.items())
    count = len(written.names)
    values = np.zeros(count + 2 * len(written.pair_names))
    places = {name: [k] for k, name in enumerate(written.names)}
    places |= {name: [count + 2 * k, count + 2 * k + 1] for k, name in enumerate(written.pair_names)}
    aliases = {} if all(name in places for name, _ in entries) else _aliases(places, equation, count)
    seen: set[int] = set()
    for name, value in entries:
        if not (place := places.get(name) or aliases.get(_spelling(str(name)))):
            near = get_close_matches(str(name), list(places)[:1000], 1)
            hint = (
                f"Did you mean “{near[0]}”?" if near else f"The names are {listing(list(places), 8, '; ')}."
            )
            raise InputError(f"The problem has no constraint or pair “{shorten(str(name))}”. {hint}")
        if seen & set(place):
            raise InputError(f"The multiplier of “{shorten(name)}” is given twice.")
        seen.update(place)
        values[place] = _numbers(value, len(place), shorten(name))
    return values[:count], values[count:].reshape(-1, 2)


def _aliases(places: dict[str, list[int]], equation: Equation | None, count: int) -> dict[str, list[int]]:
    """The names as the working prints them, and its symbols."""
    found = {}
    for i, k in enumerate(equation.authors.tolist() if equation else ()):
        assert equation is not None
        side = equation.names.pair_of(int(equation.sources[i]))
        place = [count + 2 * side[0] + (side[1] == "w")] if side else [k]
        found[_spelling(equation.symbol(i))] = place
        if not side:
            found[_spelling(equation.name(i))] = place
    return found | {_spelling(name): place for name, place in places.items()}


def _spelling(name: str) -> str:
    plain = "".join(typeset(name).split()).replace("complements", "⊥").replace("·", "")
    for word, symbol in [("lambda", "λ"), ("mu", "μ"), ("eta", "η"), ("\u0302", ""), ("_", "")]:
        plain = plain.replace(word, symbol)
    return plain.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"))


def _numbers(value: Any, count: int, name: str) -> list[float]:
    parts = [value]
    if isinstance(value, str) and count == 2:
        parts = value.strip().removeprefix("(").removesuffix(")").split(",")
    elif isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim):
        parts = list(value)
    found = [math.nan] * len(parts)
    for k, part in enumerate(parts):
        with suppress(OverflowError):
            is_number = isinstance(part, Real) and not isinstance(part, bool)
            found[k] = read_numeral(part) if isinstance(part, str) else float(part) if is_number else math.nan
    if len(found) != count or not all(map(math.isfinite, found)):
        wanted = "two numbers, as in (0, 1)" if count == 2 else "one number, such as 2 or -1/3"
        raise InputError(f"“{name}” needs {wanted}, not {shorten(repr(value))}.")
    return found
