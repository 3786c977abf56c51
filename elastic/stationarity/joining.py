"""The verdicts on a whole model from those on its independent parts.

A property holds if it holds in every part, and fails if it fails in one, whatever is unknown in the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from elastic.arrays import Floats, largest
from elastic.claims.stationarity import LADDER
from elastic.records import Multipliers
from elastic.stationarity.examination import Examination
from elastic.stationarity.large import SparseExamination
from elastic.stationarity.linearisation import Activity, Linearisation
from elastic.stationarity.verdicts import VERDICTS
from elastic.tolerances import EXACT
from elastic.undecided import Undecided

_EVIDENCE = {
    "stationarity": ("multipliers", "residual"),
    "b_stationary": ("descent", "descent_by_name"),
    "second_order": ("curvature", "curvature_direction"),
}


@dataclass(frozen=True)
class Findings:
    """Fields of a `Certificate`, and why the other verdicts are open."""

    found: dict[str, Any]
    doubts: dict[str, Undecided]

    def without(self, verdicts: tuple[str, ...], doubt: Undecided) -> "Findings":
        """These verdicts are withdrawn, with their evidence."""
        gone = {name for verdict in verdicts for name in (verdict, *_EVIDENCE.get(verdict, ()))}
        found = {name: value for name, value in self.found.items() if name not in gone}
        return Findings(found, self.doubts | dict.fromkeys(verdicts, doubt))

    def strong(self, multipliers: Multipliers, residual: float) -> "Findings":
        """With strong multipliers from elsewhere, which settle the class and B."""
        settled = {"stationarity": "S", "b_stationary": True}
        doubts = {verdict: doubt for verdict, doubt in self.doubts.items() if verdict not in settled}
        return Findings(self.found | settled | {"multipliers": multipliers, "residual": residual}, doubts)


def joined(
    linear: Linearisation, activity: Activity, parts: Sequence[Examination | SparseExamination]
) -> Findings:
    found: dict[str, Any] = {name: _everywhere(parts, name) for name in ("b_stationary", "licq", "ulsc")}
    found["stationarity"] = _weakest(parts, "stationarity", ("none", None, *LADDER)) or "unknown"
    if found["stationarity"] in LADDER:
        found["multipliers"], found["residual"] = _multipliers(linear, activity, parts)
    if found["b_stationary"] is False:
        descent = _direction(linear, parts, "descent")
        moves = linear.problem.variables(
            descent * (np.abs(descent) > EXACT * linear.unit / linear.unit.max())
        )
        by_name = {name: value for name, value in moves.items() if value}
        found.update(second_order=False, descent=descent, descent_by_name=by_name)
    elif found["b_stationary"] and (
        sign := _weakest(parts, "curvature", ("negative", None, "flat", "positive"))
    ):
        found.update(curvature=sign, second_order=sign == "positive")
        if sign == "negative":
            found["curvature_direction"] = _direction(linear, parts, "curvature_direction")
    doubts = {
        verdict: next(part.doubts[verdict] for part in parts if verdict in part.doubts)
        for verdict in VERDICTS
        if found.get(verdict) in (None, "unknown")
    }
    return Findings(found, doubts)


def _weakest(parts: Sequence[Examination | SparseExamination], name: str, order: tuple[Any, ...]) -> Any:
    """None stands in `order` for a part in which it is undecided."""
    return min((part.found.get(name) for part in parts), key=order.index)


def _everywhere(parts: Sequence[Examination | SparseExamination], name: str) -> bool | None:
    return _weakest(parts, name, (False, None, True))


def _direction(linear: Linearisation, parts: Sequence[Examination | SparseExamination], name: str) -> Floats:
    """Every part that has such a direction moves along it."""
    direction = np.zeros(linear.v.size)
    for each in parts:
        if (own := each.found.get(name)) is not None:
            direction[each.part.columns] = own
    return direction


def _multipliers(
    linear: Linearisation, activity: Activity, parts: Sequence[Examination | SparseExamination]
) -> tuple[Multipliers, float]:
    problem, rows, bounds = linear.problem, np.zeros(linear.values.size), np.zeros(linear.v.size)
    for each in parts:
        own = each.found["multipliers"]
        rows[each.part.rows], bounds[each.part.columns] = own.rows, own.bounds
    balance = problem.gradient(linear.v) + problem.jacobian(linear.v).T @ rows
    bounds[activity.fixed] = balance[
        activity.fixed
    ]  # a variable that cannot move may be in several parts' rows
    return Multipliers.from_vectors(problem.layout, rows, bounds), largest(balance - bounds)
