"""What a certificate holds, without its sentences."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from elastic import claims
from elastic.arrays import Floats
from elastic.claims.stationarity import LADDER
from elastic.errors import InputError
from elastic.records import Multipliers, Record

Stationarity = Literal["S", "M", "C", "W", "none", "unknown"]
VERDICTS = ("stationarity", "b_stationary", "licq", "ulsc", "second_order")
NAMES = (*VERDICTS, "local_minimum")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Verdicts(Record):
    feasible: bool
    violation: float
    objective: float  # in the user's own sense
    stationarity: Stationarity  # the strongest class for which multipliers exist
    b_stationary: bool | None = None
    licq: bool | None = None
    ulsc: bool | None = None
    second_order: bool | None = None
    local_minimum: bool | None = None
    local_minimum_reason: str = "it was not tested"  # as a clause, whatever the verdict
    biactive: tuple[int, ...] = ()  # positions among the pairs, from 0
    biactive_names: tuple[str, ...] = ()
    margin: float | None = None  # the smallest max(y, w) among the other pairs
    multipliers: Multipliers | None = None  # of that class
    residual: float | None = None
    descent: Floats | None = None  # in v, where the point is not B-stationary
    reasons: Mapping[str, str] = field(default_factory=dict)
    descent_by_name: Mapping[str, float] = field(default_factory=dict)  # the author's variables that move
    curvature: Literal["positive", "flat", "negative"] | None = None  # the least on the critical cone
    curvature_direction: Floats | None = None  # in v: a critical direction whose curvature is negative
    inexact: bool = False  # the point is so nearly feasible or stationary that `snap` may settle it
    rewritten: tuple[str, ...] = ()  # the author's expressions that were read as pairs
    maximised: bool = False
    infeasibility: str = ""  # the sentence on what stands against an infeasible point
    notes: tuple[str, ...] = ()  # on how the model's wording affects the verdicts
    cites_theorems: bool = True  # false where the point came from something other than the paper's loop
    # `multipliers_by_name`, in a form that is cheap to store.
    constraint_names: tuple[str, ...] = ()
    constraint_multipliers: Floats | None = None
    pair_names: tuple[str, ...] = ()

    @property
    def multipliers_by_name(self) -> dict[str, float | tuple[float, float]]:
        """A number for each constraint as it was written, and (η̂_y, η̂_w) for each pair.

        An inequality's multiplier is nonnegative. The mapping is empty where there are no multipliers.

        Examples
        --------
        >>> problem = elastic.parse("var x; minimize (x - 2)^2; budget: 2*x <= 2")
        >>> elastic.certify(problem, {"x": 1}).multipliers_by_name
        {'budget': 1.0}
        """
        if self.multipliers is None or self.constraint_multipliers is None:
            return {}
        sides = zip(
            (self.multipliers.eta_y + 0.0).tolist(), (self.multipliers.eta_w + 0.0).tolist(), strict=True
        )
        return {
            **dict(zip(self.constraint_names, self.constraint_multipliers.tolist(), strict=False)),
            **dict(zip(self.pair_names, sides, strict=False)),
        }

    @property
    def pair_classes(self) -> tuple[str, ...]:
        """The class that the multipliers have at each pair of `biactive`. The weakest is the point's.

        Examples
        --------
        >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + w^2; y complements w")
        >>> elastic.certify(problem, {"y": 0, "w": 0}).pair_classes
        ('M',)
        """
        if (found := self.multipliers) is None:
            return ()
        pairs = list(self.biactive)
        return tuple(claims.pair_classes(found.eta_y[pairs], found.eta_w[pairs]).tolist())

    def holds(self, verdict: str) -> bool | None:
        """Whether the point has a class, or passes another test.

        Parameters
        ----------
        verdict : str
            One of "W", "C", "M", "S", "b_stationary", "licq", "ulsc", "second_order" and "local_minimum".

        Returns
        -------
        bool or None
            None where it is undecided. A point of a stronger class has the weaker ones too.

        Raises
        ------
        InputError
            If there is no such verdict.

        Examples
        --------
        >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + w^2; y complements w")
        >>> [elastic.certify(problem, {"y": 0, "w": 0}).holds(name) for name in "WCMS"]
        [True, True, True, False]
        """
        if verdict not in LADDER:
            return getattr(self, known(verdict, NAMES[1:]))
        if self.stationarity == "unknown":
            return None
        return self.stationarity in LADDER[LADDER.index(verdict) :]


def known(verdict: str, names: tuple[str, ...]) -> str:
    if verdict not in names:
        raise InputError(f"There is no verdict {verdict!r}. Choose from {', '.join(names)}.")
    return verdict
