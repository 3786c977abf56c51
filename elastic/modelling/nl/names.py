"""The names in the .col and .row files that accompany a .nl file."""

from collections import Counter
from collections.abc import Collection

from elastic.errors import shorten
from elastic.modelling import limits
from elastic.modelling.errors import ModelError


def variable_names(col: str | None, count: int, defined: int) -> list[str]:
    """A .col file may list the defined variables after the others."""
    if col is None:
        return [f"v{k}" for k in range(count)]
    names = _names(col, ".col", range(count, count + defined + 1), "variables")[:count]
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise ModelError(f"The .col file names two variables “{repeated[0]}”.")
    return names


def constraint_names(row: str | None, constraints: int, objectives: int) -> list[str]:
    """A .row file lists the objectives after the constraints."""
    if row is None:
        return [f"C{k}" for k in range(constraints)]
    return _names(row, ".row", {constraints, constraints + objectives}, "constraints")[:constraints]


def _names(text: str, suffix: str, counts: Collection[int], what: str) -> list[str]:
    names = [line for line in text.split("\n") if line.strip()]
    if len(names) not in counts:
        raise ModelError(
            f"The {suffix} file has {len(names)} names, but the .nl file has {min(counts)} {what}. "
            f"Write both again, or remove the {suffix} file."
        )
    return [shorten(name, limits.NAME_LENGTH) for name in names]
