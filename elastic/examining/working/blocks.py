"""The few things that a working is made of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from numpy.typing import ArrayLike

from elastic.arrays import Floats

SIDE = re.compile(r"η̂_([yw]\d*)")  # a symbol with a subscript

GLUE = "\u00a0"
# A hyphen stays in half-axis and in 1e-08.
_TYPED = re.compile(r"<=|>=|==|\*\*|\*|(?<![A-Za-z])-|(?<!\de)-(?![A-Za-z]{4})")
_PRINTED = {"<=": "≤", ">=": "≥", "==": "=", "**": "^", "*": "·", "-": "−"}
_UNBROKEN = re.compile(r"\([^()]{1,22}\)| [=≥≤] ")


class Drawn(Protocol):
    """What a picture needs of a set of multipliers."""

    @property
    def pair(self) -> int: ...
    @property
    def name(self) -> str: ...
    @property
    def sentence(self) -> str: ...
    @property
    def sides(self) -> tuple[str, str]: ...
    @property
    def symbols(self) -> tuple[str, str]: ...
    @property
    def chosen(self) -> tuple[float, float] | None: ...
    @property
    def landmarks(self) -> Floats: ...
    @property
    def extent(self) -> float: ...
    def outline(self, extent: ArrayLike) -> Floats: ...


@dataclass(frozen=True)
class Formulas:
    """A problem, as lines of (leading word, formula, name)."""

    lines: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Equations:
    """Lines of (label, left side, right side), aligned at their equals signs."""

    lines: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Vectors:
    """An equation between vectors, as terms of (what stands before it, its entries)."""

    terms: Sequence[tuple[str, Sequence[str]]]


@dataclass(frozen=True)
class Findings:
    """Items of (subject, finding, mark). The mark is "good", "descent" or "open"."""

    items: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Pictures:
    sets: Sequence[Drawn]
    key: str = ""  # which a terminal, having no pictures, leaves out


Block = str | Formulas | Table | Equations | Vectors | Findings | Pictures


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


def typeset(text: str) -> str:
    """With typed signs as they are printed. A relation or a short vector is kept on one line."""
    printed = _TYPED.sub(lambda sign: _PRINTED[sign[0]], text)
    return _UNBROKEN.sub(lambda match: match[0].replace(" ", GLUE), printed)
