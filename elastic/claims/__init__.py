"""The checker that every claim passes before it is reported.

Evidence may be found in any way. It is checked here, on the problem's own functions, and each row is judged
against its own terms. False always means "not shown", and never proves the opposite.
"""

from elastic.claims.feasibility import Doubt, Violation, feasible, violation
from elastic.claims.improvement import better, gain_noise, ray, unbounded
from elastic.claims.infeasibility import locally_infeasible

__all__ = [
    "Doubt",
    "Violation",
    "better",
    "feasible",
    "gain_noise",
    "locally_infeasible",
    "ray",
    "unbounded",
    "violation",
]
