"""What a working holds. It is plain data in the author's names, without the problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from elastic.examining.numerals import assignments, numeral
from elastic.examining.working.sets import MultiplierSet
from elastic.records import Record
from elastic.stationarity.certificate import Certificate
from elastic.written import Statement

LISTED = 8  # entries of a long vector or list

# A side of a pair is "shut" where the other side is positive.
Kind = Literal["inequality", "equation", "shut", "biactive"]


@dataclass(frozen=True)
class Constraint:
    """An active constraint. The gradient of an inequality points into the feasible set."""

    name: str
    kind: Kind
    symbol: str  # of its multiplier
    gradient: Mapping[str, float]  # without its zeros
    multiplier: float | None = None  # in the choice on which the verdict rests


@dataclass(frozen=True)
class Violation:
    name: str
    by: float


@dataclass(frozen=True)
class Dependency:
    """Σ coefficient · gradient = 0, and no fewer of these gradients are dependent."""

    coefficients: tuple[float, ...]
    constraints: tuple[Constraint, ...]


@dataclass(frozen=True)
class Family:
    """Every solution of the stationarity equation: multiplier = constant + Σ slope · free multiplier."""

    free: tuple[str, ...]
    constants: Mapping[str, float]
    slopes: Mapping[str, tuple[float, ...]]
    interval: tuple[float | None, float | None] | None  # that the inequalities leave to a single free one


@dataclass(frozen=True)
class Branch:
    """One side of each biactive pair is held at zero. Undecided, it has no descent and no multipliers."""

    name: str
    opened: tuple[str, ...]  # the symbols of the sides that may grow
    descent: Mapping[str, float] | None = None
    slope: float | None = None  # of the minimised f along it
    multipliers: Mapping[str, float] | None = None  # by symbol
    reason: str = ""  # why it is undecided, as a clause

    @property
    def sentence(self) -> str:
        if self.descent is not None and self.slope is not None:
            moves = dict(sorted(self.descent.items(), key=lambda move: -abs(move[1])))
            listed = assignments(moves if len(moves) > LISTED else self.descent, LISTED, "Δ")
            return f"Descent along {listed}, with slope {numeral(self.slope)}."
        if self.multipliers is None:
            return f"Unknown, because {self.reason}."
        if not self.multipliers:
            return "No descent, since ∇f = 0."
        signs = ", ".join(f"{symbol} ≥ 0" for symbol in self.opened)
        return f"No descent: the equation holds with {assignments(self.multipliers)}" + (
            f", where {signs}." if signs else "."
        )


@dataclass(frozen=True)
class Picked:
    """The pair that the working of a large model covers."""

    index: int
    name: str
    sides: Mapping[str, float]
    biactive: bool


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Facts(Record):
    """The reasons for a certificate."""

    certificate: Certificate
    variables: Mapping[str, float]  # of a large model, those whose equations are shown
    maximises: bool
    whole: bool
    picked: Picked | None = None
    violations: tuple[Violation, ...] = ()  # the worst first
    violated: int = 0  # how many there are in all
    gradient: Mapping[str, float] = field(default_factory=dict)  # of the minimised f, for each equation shown
    constraints: tuple[Constraint, ...] = ()  # those that enter these equations
    active: int = 0  # how many there are in all
    dependencies: tuple[Dependency, ...] = ()
    family: Family | None = None  # where the multipliers of a small model are not unique
    sets: tuple[MultiplierSet, ...] = ()
    branches: tuple[Branch, ...] = ()
    held: int = 0  # other biactive pairs, which stay in their corners on these branches
    gaps: Mapping[str, str] = field(default_factory=dict)  # why a part is missing, as a clause
    statement: Statement | None = None  # of a small model
