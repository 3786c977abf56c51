"""What SCIP found, and when that settles the matter."""

import math
from dataclasses import dataclass, field

from elastic.arrays import Floats
from elastic.claims import GapTolerance


@dataclass(frozen=True, eq=False)
class ScipReport:
    """In the user's units, and for the minimised f."""

    sentence: str  # on how SCIP ended
    v: Floats | None = None  # a point that is feasible to SCIP's tolerance, and better than the one given
    bound: float = -math.inf  # no feasible point has a lower f
    complete: bool = False  # SCIP ended with a proof, and we know no reason to doubt it
    cut_short: bool = False  # more work would take it further
    gap: GapTolerance = field(default_factory=GapTolerance)

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf
