"""What a crossing found."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

from elastic.arrays import Floats
from elastic.formatting import number
from elastic.problem import Problem
from elastic.records import Attempt, Exact, Multipliers, Record, Stage
from elastic.stationarity.certificate import Stationarity

Finding = Literal["better", "worse", "unreachable", "unknown"]

_NAMED_STOPS = 4  # in a sentence; a membrane can be stopped by dozens


@dataclass(frozen=True, eq=False, kw_only=True)
class Station(Record):
    """A feasible point on the way: the pair is held at (y, w), and everything else is optimised."""

    y: float
    w: float
    objective: float  # in the user's own sense
    values: Floats  # the design alone where the state follows from it, else all of v

    @property
    def position(self) -> float:
        """On the unfolded L: negative on the arm of w, 0 in the corner, positive on the arm of y."""
        return self.y - self.w

    def vector(self, problem: Problem, guess: Floats | None = None) -> Floats:
        """All of v. A `guess` at it saves time where the state must be solved for."""
        state = problem.state(self.values, guess) if self.values.size < problem.layout.size else None
        return self.values if state is None else state


@dataclass(frozen=True, eq=False, kw_only=True)
class Landing(Record):
    """The better point, with the multipliers of its branch."""

    v: Floats
    multipliers: Multipliers

    @property
    def exact(self) -> Exact:
        return Exact(self.v, self.multipliers)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Crossing(Record):
    """What `elastic.cross` found on the other arm of one pair.

    Attributes
    ----------
    pair, name : int, str
        The pair's position, from 0, and its name.
    outcome : {"better", "worse", "unreachable", "unknown"}
        "better" comes with a feasible point. "worse" and "unreachable" are what a local search found.
    origin : float
        The objective where the crossing began.
    barrier : float or None
        How much the objective must worsen to reach the corner. It is infinite if no way there was found.
    objective : float or None
        The best objective that was found on the other arm, its corner included.
    corner, corner_multipliers : str or None, tuple
        The class of the corner, and the pair's (η̂_y, η̂_w) there, if it was reached.
    stops : tuple of str
        The constraints that keep the pair from its corner.
    reason : str
        Why the outcome is unknown.
    profile : tuple
        Points of the way, each with its `y`, `w` and `objective`.
    landing : record or None
        The better point, as the vector `landing.v`.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w - 1)^2; y complements w")
    >>> print(elastic.cross(problem, {"y": 0, "w": 1}, 0).sentence)  # doctest: +ELLIPSIS
    Reaching the corner costs 1, and the corner is C-stationary. The other arm is better by 3: ...
    """

    pair: int
    name: str
    outcome: Finding
    origin: float
    barrier: float | None = None
    objective: float | None = None
    corner: Stationarity | None = None
    corner_multipliers: tuple[float, ...] = ()
    stops: tuple[str, ...] = ()
    reason: str = ""
    profile: tuple[Station, ...] = ()
    landing: Landing | None = None
    stage: int | None = None  # the entry of the run's timeline at which it began
    seconds: float = 0.0

    @property
    def gain(self) -> float:
        """By how much the other arm is better, or 0."""
        return (
            abs(self.objective - self.origin)
            if self.outcome == "better" and self.objective is not None
            else 0.0
        )

    @property
    def sentence(self) -> str:
        """The finding in words."""
        if self.outcome == "unknown":
            return f"Whether the other arm is better is unknown, because {self.reason}."
        return f"{self._way_in()} {self._far_side()}".strip()

    def _way_in(self) -> str:
        if self.barrier is None:
            return ""
        if math.isinf(self.barrier):
            more = len(self.stops) - _NAMED_STOPS
            named = ", ".join(self.stops[:_NAMED_STOPS]) + (f" and {more} more" if more > 0 else "")
            return (
                f"The corner cannot be reached from here: the pair is stopped by {named or 'the equations'}. "
                "That is a local finding."
            )
        cost = f"costs {number(self.barrier, 3)}" if self.barrier else "costs nothing"
        kind = {None: "", "unknown": "", "none": ", and the corner is not stationary"}.get(
            self.corner, f", and the corner is {self.corner}-stationary"
        )
        return f"Reaching the corner {cost}{kind}."

    def _far_side(self) -> str:
        if self.objective is None:
            return ""
        if math.isinf(self.objective):
            return "On the other arm the objective improves without limit."
        change, value = number(self.gain, 3), number(self.objective, 7)
        if self.outcome == "better":
            return f"The other arm is better by {change}: the objective there is {value}."
        return f"A local search of the other arm found nothing better: its best objective is {value}."

    def __repr__(self) -> str:
        return (
            f"<Crossing of {self.name}: {self.outcome}, barrier {self.barrier}, objective {self.objective}>"
        )


def begun_at(
    crossings: Iterable[Crossing], timeline: Sequence[Stage], entry: int = -1
) -> dict[int, Crossing]:
    """The latest crossing of each pair from this entry's point, which a failed attempt leaves standing."""
    points = list(accumulate(not isinstance(stage, Attempt) or stage.kept for stage in timeline))
    entries = {k for k, point in enumerate(points) if point == points[entry]}
    return {crossing.pair: crossing for crossing in crossings if crossing.stage in entries}
