"""What a relaxation method is: smooth rows that take the place of each pair."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from elastic.arrays import Floats


class Row(NamedTuple):
    """A function of (y, w) for each pair, with its derivatives. It is held ≤ 0, or = 0 in an `equation`."""

    value: Floats
    dy: Floats
    dw: Floats
    dyy: Floats | float = 0.0
    dyw: Floats | float = 0.0
    dww: Floats | float = 0.0
    equation: bool = False


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str
    title: str
    formula: str  # what takes the place of 0 ≤ y ⊥ w ≥ 0
    source: str
    limit_class: Literal["C", "M", "S"]
    guarantee: str
    rows: Callable[[Floats, Floats, float], tuple[Row, ...]]  # of y, w and t
    floor: Callable[[float], float] = lambda t: 0.0  # the lower bound of y and w at t
    once: bool = False  # the pairs share the one row yᵀw, and it is solved at t = 0 alone
