"""The checker that every claim passes before it is reported.

Evidence may be found in any way. It is checked here, on the problem's own functions, and each row is judged
against its own terms. False always means "not shown", and never proves the opposite.
"""

from elastic.claims.comparison import cannot_open
from elastic.claims.feasibility import Doubt, Violation, feasible, violation
from elastic.claims.improvement import better, gain_noise, ray, unbounded
from elastic.claims.infeasibility import locally_infeasible
from elastic.claims.optimality import convex_penalty, is_convex_nearby, is_no_minimum
from elastic.claims.stationarity import FirstOrder, pair_classes

__all__ = [
    "Doubt",
    "FirstOrder",
    "Violation",
    "better",
    "cannot_open",
    "convex_penalty",
    "feasible",
    "gain_noise",
    "is_convex_nearby",
    "is_no_minimum",
    "locally_infeasible",
    "pair_classes",
    "ray",
    "unbounded",
    "violation",
]
