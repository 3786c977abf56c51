"""The verdict on one point."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from elastic.arrays import Floats
from elastic.records import Multipliers, Record

Stationarity = Literal["S", "M", "C", "W", "none", "unknown"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Certificate(Record):
    """A verdict of None is undecided, and `reasons` says why under that verdict's name."""

    feasible: bool
    violation: float
    objective: float  # in the user's own sense
    stationarity: Stationarity  # the strongest class for which multipliers exist
    b_stationary: bool | None = None
    licq: bool | None = None
    ulsc: bool | None = None
    second_order: bool | None = None
    biactive: tuple[int, ...] = ()  # positions among the pairs, from 0
    biactive_names: tuple[str, ...] = ()
    margin: float | None = None  # the smallest max(y, w) among the other pairs
    multipliers: Multipliers | None = None  # of that class
    residual: float | None = None
    descent: Floats | None = None  # in v, where the point is not B-stationary
    reasons: Mapping[str, str] = field(default_factory=dict)

    def _repr_html_(self) -> str:
        from elastic.display import certificate_html

        return certificate_html(self)
