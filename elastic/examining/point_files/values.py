"""What every reader of a point gives, and how it reads a number."""

import math
import re
from collections.abc import Mapping, Sequence

from elastic.errors import InputError, shorten
from elastic.examining.point_files.names import Names
from elastic.problem import Problem

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?")


class GivenPoint(dict[str, float]):
    """Values by name. `notes` says what had to be assumed."""

    notes: tuple[str, ...] = ()

    def add(self, name: str, value: float) -> None:
        if name in self:
            raise InputError(f"The point gives {shorten(name)} twice.")
        self[name] = value


def respelled(problem: Problem, given: Mapping[str, float]) -> GivenPoint:
    """The same values under the problem's own spelling of each name."""
    names, point = Names(problem.variable_index), GivenPoint()
    for name, value in given.items():
        point.add(names.find(name), value)
    point.notes = getattr(given, "notes", ())
    return point


def some_of(names: Sequence[str]) -> str:
    return ", ".join(map(shorten, names[:6])) + ", …" * (len(names) > 6)


def number(text: str) -> float | None:
    """A finite decimal number, Fortran's 1D-3 included, or None."""
    text = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text.lower().replace("d", "e"))
    return value if math.isfinite(value) else None


def in_order(problem: Problem, values: Sequence[float]) -> GivenPoint:
    names = list(problem.variable_index)
    if len(values) != len(names):
        raise InputError(f"The file has {len(values)} values, but the problem has {len(names)} variables.")
    point = GivenPoint(zip(names, values, strict=True))
    point.notes = (f"The file names no variables, so its values were taken in the order {some_of(names)}.",)
    return point
