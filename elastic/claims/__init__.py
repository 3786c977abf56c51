"""The checker that every claim passes before it is reported.

Evidence may be found in any way. It is checked here, on the problem's own functions, and each row is judged
against its own terms. False always means "not shown", and never proves the opposite.
"""

from elastic.claims.branches import Cover, Leaf, covers_every_branch
from elastic.claims.comparison import cannot_open
from elastic.claims.curvature import Span, curves_upwards, curves_upwards_throughout
from elastic.claims.feasibility import Doubt, Violation, feasible, violation
from elastic.claims.global_optimality import (
    GAP,
    GapTolerance,
    best_of_all,
    closes_gap,
    convex_penalty,
    refutes_bound,
)
from elastic.claims.improvement import better, gain_noise, heads_for_a_limit, unbounded
from elastic.claims.infeasibility import locally_infeasible
from elastic.claims.optimality import is_convex_nearby, is_no_minimum
from elastic.claims.stationarity import FirstOrder, pair_classes, underflowed

__all__ = [
    "GAP",
    "Cover",
    "Doubt",
    "FirstOrder",
    "GapTolerance",
    "Leaf",
    "Span",
    "Violation",
    "best_of_all",
    "better",
    "cannot_open",
    "closes_gap",
    "convex_penalty",
    "covers_every_branch",
    "curves_upwards",
    "curves_upwards_throughout",
    "feasible",
    "gain_noise",
    "heads_for_a_limit",
    "is_convex_nearby",
    "is_no_minimum",
    "locally_infeasible",
    "pair_classes",
    "refutes_bound",
    "unbounded",
    "underflowed",
    "violation",
]
