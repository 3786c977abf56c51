"""What a search hands on, to be certified."""

from dataclasses import dataclass, field

from elastic.arrays import Floats


@dataclass(frozen=True, eq=False)
class Candidate:
    """One stationary point, or a typical point of a continuum of them. Every vector is a v."""

    v: Floats
    dimension: int = 0
    corners: tuple[Floats, ...] = ()  # of the continuum, where its class may change
    samples: tuple[Floats, ...] = ()  # other points of it
    pieces: tuple[Floats, ...] = ()  # polylines
    ends: tuple[Floats, ...] = ()  # of a segment, or the one of a ray
    direction: Floats | None = None  # of a ray or a line
    degenerate: bool = False  # a multiple root, whose curvature may be that of its rounding error


@dataclass
class Candidates:
    found: list[Candidate] = field(default_factory=list)
    doubt: str = ""  # why there may be more, as a clause
