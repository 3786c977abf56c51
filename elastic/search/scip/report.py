"""What SCIP found, and when that settles the matter."""

import math
from dataclasses import dataclass

from elastic.arrays import Floats
from elastic.tolerances import EXACT

GAP = 1e-5  # relative. Objectives that are closer than this count as one
_AT_ZERO = 1e-2  # of that term: the size given to an objective that vanishes


@dataclass(frozen=True)
class GapTolerance:
    """What a gap is measured against, so that neither a unit nor an added constant can hide one."""

    constant: float = 0.0  # of f
    least_term: float = 1.0  # its smallest coefficient, with the variables in their natural units

    def size(self, f: float) -> float:
        sizes = abs(f), abs(f - self.constant)
        rounding = EXACT * self.least_term + 1e-15 * abs(self.constant)
        return min(size if size > rounding else _AT_ZERO * self.least_term for size in sizes)

    def at(self, f: float) -> float:
        return GAP * self.size(f) + 1e-15 * abs(f)


@dataclass(frozen=True, eq=False)
class ScipReport:
    """In the user's units, and for the minimised f."""

    sentence: str  # on how SCIP ended
    v: Floats | None = None  # a point that is feasible to SCIP's tolerance, and better than the one given
    bound: float = -math.inf  # no feasible point has a lower f
    complete: bool = False  # SCIP ended with a proof, and we know no reason to doubt it
    cut_short: bool = False  # more work would take it further
    available: bool = True  # SCIP can take the problem at all
    gap: GapTolerance = GapTolerance()

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    def proves(self, f: float) -> bool:
        """Whether a feasible point with this f is a global minimiser."""
        return abs(f - self.bound) <= self.gap.at(f)

    def refuted_by(self, f: float) -> bool:
        """Whether a feasible point with this f shows SCIP to be wrong."""
        return f < self.bound - self.gap.at(f)
