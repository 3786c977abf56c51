"""Whether a feasible point is a local minimum, from its other verdicts and the checker."""

from collections.abc import Mapping
from typing import Any

from elastic import claims

_UNQUALIFIED = (
    "{} belongs to the linearised problem, and no constraint qualification shows that feasible points "
    "follow it"
)


def local_minimum(
    here: claims.FirstOrder, found: Mapping[str, Any], reasons: Mapping[str, str]
) -> tuple[bool | None, str]:
    """The verdict, and its reason as a clause."""
    if found.get("second_order"):
        return True, "the second-order sufficient condition holds"
    if found.get("b_stationary") and claims.is_convex_nearby(here):
        bend = "concave" if here.problem.sense < 0 else "convex"
        return True, f"it is B-stationary, the objective is {bend} and no active constraint curves outwards"
    for name, way in (("descent", "direction of improvement"), ("curvature_direction", "negative curvature")):
        if (direction := found.get(name)) is not None:
            if claims.is_no_minimum(here, direction, bool(found.get("licq")), found.get("multipliers")):
                return False, f"better feasible points come arbitrarily near, along the {way}"
            return None, _UNQUALIFIED.format(f"the {way}")
    if found.get("curvature") == "flat":
        return (
            None,
            "a critical direction has no curvature, and the model is not known to be convex",
        )
    return None, reasons.get("b_stationary") or reasons["second_order"]
