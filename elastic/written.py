"""A model as its author wrote it, beside the form in which it is solved.

The solver turns some constraints into bounds, and gives a slack to a side of a pair. Whatever is said to the
user goes back through here, so that each constraint keeps its name and its scale.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from elastic.arrays import Floats, Ints, Mask
from elastic.formatting import as_typed
from elastic.records import Multipliers
from elastic.tolerances import EPSILON


@dataclass(frozen=True, eq=False)
class Terms:
    """Some expressions at a point, each with what its value should be judged against."""

    value: Floats  # NaN where any part of it is undefined
    size: Floats  # the sum of the absolute values of its terms
    rounding: Floats  # a bound on the error of `value`, with each variable off by its last digit
    underflowed: Mask  # a term has left the range of floating point, at either end

    @classmethod
    def of_sums(cls, value: Floats, size: Floats) -> "Terms":
        return cls(value, size, EPSILON * size, np.zeros(value.size, dtype=bool))

    def __getitem__(self, which: slice | Ints | Mask) -> "Terms":
        return Terms(self.value[which], self.size[which], self.rounding[which], self.underflowed[which])


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The author's own functions at a point. They do not read its slacks."""

    objective: Terms  # f, which is minimised
    rows: Terms
    y: Terms
    w: Terms
    outside: tuple[str, ...] = ()  # what is undefined here, even if it cancels, as in x/x


@dataclass(frozen=True, eq=False)
class Written:
    """The constraints lower ≤ body ≤ upper, with the variables' bounds among them, and the pairs.

    In the solver's form, body k is `slope`[k] times entry `source`[k] of (v, rows), plus a constant.
    `gives_lower` and `gives_upper` say whether the solver's limit on that entry comes from this constraint.
    """

    names: Sequence[str]
    lower: Floats
    upper: Floats
    source: Ints
    slope: Floats
    gives_lower: Mask
    gives_upper: Mask
    pair_names: Sequence[str]
    at: Callable[[Floats], Evaluation]

    def behind(self, entries: Ints, sides: Ints | Floats) -> Ints:
        """The constraints that give these entries of (v, rows) their lower (+) or upper (−) limits, or −1."""
        givers = np.full((2, max(self.source.max(initial=0), entries.max(initial=0)) + 1), -1)
        for side, gives in enumerate([self.gives_lower, self.gives_upper]):
            givers[side, self.source[gives]] = np.flatnonzero(gives)
        return givers[(sides < 0).astype(int), entries]

    def coefficients(self, multipliers: Multipliers) -> Floats:
        """The c of ∇f = Σ c·∇body + the pairs' part. It is positive on a lower limit."""
        pull = np.concatenate([multipliers.bounds, -multipliers.rows])[self.source]
        return np.where(np.where(pull > 0, self.gives_lower, self.gives_upper), pull / self.slope, 0.0) + 0.0


@dataclass(frozen=True)
class Statement:
    """A problem's formulas as plain text, such as "2*x + y^2 ≤ 1"."""

    objective: str
    maximises: bool = False
    constraints: tuple[tuple[str, str], ...] = ()  # each formula with its name or "", and the pairs last
    omitted: int = 0  # constraints and pairs that would not fit on a page


def distinct(names: Iterable[str]) -> list[str]:
    """The second “x ≥ 0” becomes “x ≥ 0 (2)”."""
    names = list(names)
    taken, seen = set(names), Counter[str]()
    if len(taken) == len(names):
        return names
    for k, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while (numbered := f"{name} ({seen[name]})") in taken:
                seen[name] += 1
            names[k] = numbered
    return names


def describe_bounds(name: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f"{name} = {as_typed(lower)}"
    if upper == np.inf:
        return f"{name} ≥ {as_typed(lower)}"
    return (
        f"{name} ≤ {as_typed(upper)}"
        if lower == -np.inf
        else f"{as_typed(lower)} ≤ {name} ≤ {as_typed(upper)}"
    )


def separate_limits(lower: float, upper: float) -> list[tuple[float, float]]:
    """A variable's bounds as constraints: one for each finite limit, or one equation."""
    if lower == upper:
        return [(lower, upper)]
    return [(lower, np.inf)] * (lower > -np.inf) + [(-np.inf, upper)] * (upper < np.inf)
