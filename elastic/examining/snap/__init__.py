"""`snap`: the exact point beside one that another solver returned."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from elastic.arrays import Floats
from elastic.errors import InputError, is_number, shorten
from elastic.examining.snap.active_sets import nearest_feasible, nearest_stationary
from elastic.examining.snap.neighbourhood import Neighbourhood
from elastic.formatting import objective_text
from elastic.problem import Problem
from elastic.records import Point
from elastic.stationarity.points import PointLike, as_vector, is_finite
from elastic.undecided import Undecided

# A solver that holds y·w to 1e-6 ends 1e-3 from a corner.
WITHIN = 3e-3


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Snapped(Point):
    """An exactly feasible point, as `snap` returns it. `certify` takes it.

    Attributes
    ----------
    variables : mapping
        Its values by the author's names.
    distance : float
        The largest change of a variable. `moved_most` is that variable's name.
    stationary : bool
        False if no stationary point was within reach, so that the point was only made feasible.
    alternatives : tuple of Snapped
        Other stationary points that are about as near.
    """

    variables: Mapping[str, float]
    objective: float  # in the user's own sense
    distance: float  # the largest change of a variable, in its own units
    moved_most: str
    stationary: bool  # or else no stationary point was found within reach, and it is only feasible
    alternatives: tuple["Snapped", ...] = ()  # other stationary points that are about as near

    @property
    def sentence(self) -> str:
        how_far = f"{shorten(self.moved_most)} moves most, by {self.distance:.2g}"
        if not self.stationary:
            stands = f"was only made feasible: {how_far}" if self.distance else "is feasible, and stays"
            return f"No stationary point was found beside this one, so it {stands}."
        if not self.distance:
            return "The point is exact already."
        said = f"The point was moved to the stationary point beside it: {how_far}."
        if not self.alternatives:
            return said
        others = " and ".join(f"{other.distance:.2g}" for other in self.alternatives)
        which = "Another reading is" if len(self.alternatives) == 1 else "Other readings are"
        return f"{said} {which} about as near, at {others}, and the point cannot tell them apart."

    def summary(self) -> dict[str, Any]:
        """The move as plain data, as `elastic classify --snap --json` prints it."""
        return {
            "distance": self.distance,
            "variables": dict(self.variables),
            "stationary": self.stationary,
            "sentence": self.sentence,
        }

    def __repr__(self) -> str:
        return f"<Snapped by {self.distance:.2g}: objective {objective_text(self.objective)}>"


def snap(problem: Problem, point: PointLike, *, within: float = WITHIN) -> Snapped:
    """The nearest stationary point, of any class, or failing that the nearest feasible one.

    No variable moves by more than `within` times its size, and sizes below 1 count as 1. The objective plays
    no part in the choice, so a point beside a trap gives the trap.

    Parameters
    ----------
    problem : Problem
        The model.
    point : mapping, step, result or array
        A point that is nearly feasible, such as another solver's answer.
    within : float, optional
        How far a variable may move, as a share of its size.

    Returns
    -------
    Snapped
        The exact point, with how far it moved. `certify` takes it.

    Raises
    ------
    InputError
        If the point does not fit the problem, or no feasible point lies within reach.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + w^2; y complements w")
    >>> elastic.snap(problem, {"y": 1.00002, "w": 1e-6}).variables
    {'y': 1.0, 'w': 0.0}
    """
    if not is_number(within) or not 0 < within <= 1:
        raise InputError(f"within must be a number above 0 and at most 1, not {within!r}.")
    given = _vector(problem, point)
    with np.errstate(all="ignore"):
        try:
            around = Neighbourhood(problem, given, within)
        except Undecided as reason:
            raise InputError(f"The point cannot be snapped, because {reason}.") from None
        if found := nearest_stationary(around):
            first, *others = (_record(problem, given, v, stationary=True) for v in found)
            return replace(first, alternatives=tuple(others))
        if (feasible := nearest_feasible(around)) is not None:
            return _record(problem, given, feasible, stationary=False)
        raise InputError(
            f"The point is infeasible by {problem.violation(given):.2g}, and no feasible point was found "
            f"within {within:g} of it. Snapping is for points that are nearly feasible."
        )


def _vector(problem: Problem, point: PointLike) -> Floats:
    """A value just past its bound may be past the domain of a side such as sqrt(x), too."""
    try:
        return as_vector(problem, point)
    except InputError:
        index = problem.variable_index
        named = isinstance(point, Mapping) and point.keys() == index.keys()
        if not (isinstance(point, Mapping) and named and all(map(is_finite, point.values()))):
            raise
    at, values = list(index.values()), [point[name] for name in index]
    v = as_vector(
        problem, dict(zip(index, np.clip(values, problem.lower[at], problem.upper[at]), strict=True))
    )
    v[at] = values
    return v


def _record(problem: Problem, given: Floats, v: Floats, *, stationary: bool) -> Snapped:
    moves = problem.variables(np.abs(v - given))
    moved_most = max(moves, key=moves.__getitem__)
    return Snapped(
        **problem.layout.split(v + 0.0),
        variables=problem.variables(v + 0.0),
        objective=problem.sense * problem.objective(v) + 0.0,
        distance=moves[moved_most],
        moved_most=moved_most,
        stationary=stationary,
    )
