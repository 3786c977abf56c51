"""A membrane's design moved by hand: kept within its limits, and scored by its exact state."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.sparse import csgraph

from elastic.arrays import Floats
from elastic.errors import InputError, is_number
from elastic.membrane import Membrane
from elastic.membrane.frame import Frame
from elastic.records import Point
from elastic.tolerances import CLEAR


class Chain:
    """The frame's limits. Each bounds a difference of two variables, so pulling one drags others along."""

    def __init__(self, frame: Frame) -> None:
        size = frame.start.size  # and the position of one more variable, fixed at 0, to which bounds refer
        rows = frame.g.toarray()
        plus, minus = rows.argmax(axis=1), rows.argmin(axis=1)
        rise = np.full((size + 1, size + 1), np.inf)
        rise[minus, plus], rise[plus, minus] = frame.g_upper, -frame.g_lower
        rise[size, :size], rise[:size, size] = frame.upper, -frame.lower
        paths = csgraph.floyd_warshall(csgraph.csgraph_from_dense(rise, null_value=np.inf))
        self._rise = paths[:size, :size]  # the most by which x[j] can exceed x[i]
        self.lowest, self.highest = -paths[:size, size], paths[size, :size]
        self._bounds = frame.lower, frame.upper
        self.nodes = frame.shift.argmax(axis=0)  # node k lies at s = x[k]

    def pull(self, x: Floats, k: int, to: float) -> Floats:
        """The feasible design x with x[k] as near `to` as it can be, and every other moved the least."""
        if not isinstance(k, int | np.integer) or not 0 <= k < x.size:
            raise InputError(f"The design has no variable {k!r}: it has {x.size}, counted from 0.")
        if not is_number(to):
            raise InputError(f"The edge can only be moved to a finite number, not {to!r}.")
        to = np.clip(to, self.lowest[k], self.highest[k])
        return np.clip(np.clip(x, to - self._rise[:, k], to + self._rise[k]), *self._bounds)


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial(Point):
    """A design with its exact state."""

    objective: float
    terms: dict[str, float]  # of the objective, by what each charges for
    touching: int


def trial(membrane: Membrane, x: Floats, guess: Point | None = None) -> Trial:
    """`guess` is the state of a design nearby, whose contact set saves most of the work."""
    at = membrane.layout
    v = membrane.state(x, guess.vector if guess else None)
    rates = membrane.gradient(v)
    linear = {"area": at.x, "force outside Ω₀": at.y, "gap in Ω₀": at.w}
    return Trial(
        **at.split(v),
        objective=membrane.objective(v),
        terms={name: float(rates[part] @ v[part]) for name, part in linear.items() if rates[part].any()},
        touching=int(np.count_nonzero(membrane.contact(Point(**at.split(v))))),
    )


class Standing(StrEnum):
    BEHIND = "behind"
    LEVEL = "level"
    AHEAD = "ahead"


def standing(objective: float, rival: float) -> tuple[Standing, float]:
    """How a design's objective compares with the solver's, and by how much they differ."""
    gap = abs(objective - rival)
    if gap <= CLEAR * max(abs(rival), CLEAR):
        return Standing.LEVEL, gap
    return Standing.AHEAD if objective < rival else Standing.BEHIND, gap
