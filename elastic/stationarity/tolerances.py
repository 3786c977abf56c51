"""Every threshold behind a verdict, and the clock. All are relative: docs/stationarity.md says to what.

They come in pairs. A quantity that falls between the two of a pair decides nothing.
"""

import copy
import math
import time
from numbers import Real

from elastic.errors import InputError

# Distances from a constraint, in units of the size of the variables.
ROUNDING = 1e-14
ON_BOUND = 1e-12
ON_SLACK_BOUND = 1e-11  # a slack inherits the rounding of its expression
ON_ROW = 1e-10
FEASIBLE = 1e-10
NEARLY_ACTIVE = 1e-6
NEARLY_ACTIVE_WHEN_FINISHED = 1e-9
MANY_PAIRS = 8  # from here on, a side can be measured against the same side of the other pairs

# The residual of the stationarity equation, in units of the terms that it sums.
HOLDS = 1e-10
FAILS = 1e-8
NEARLY_STATIONARY = 1e-5

# Singular values of the active gradients, each of which has length 1.
DEPENDENT = 1e-11
INDEPENDENT = 1e-9

# Eigenvalues of the Hessian of the Lagrangian, in units of the terms that it sums.
FLAT = 1e-11
CURVED = 1e-9

MAX_DENSE = 16_000_000  # entries of any one dense matrix: 128 MB
MAX_FACTORISED = 2000**3  # rows × columns × the lesser of them: some seconds, which cannot be interrupted
TIME_LIMIT = 30.0


class Undecided(Exception):
    """A verdict cannot be reached. The message is the reason, as a clause."""


class Clock:
    def __init__(self, limit: float | None) -> None:
        if limit is not None and (isinstance(limit, bool) or not isinstance(limit, Real) or not limit >= 0):
            raise InputError(f"time_limit must be a number of seconds or None, not {limit!r}.")
        self.limit = math.inf if limit is None else limit
        self.start, self.share = time.perf_counter(), 1.0

    @property
    def remaining(self) -> float:
        return self.share * self.limit - (time.perf_counter() - self.start)

    def half(self) -> "Clock":
        """The same clock, running out at half time, so that one search cannot starve the next."""
        earlier = copy.copy(self)
        earlier.share = 0.5
        return earlier

    def check(self) -> None:
        if self.remaining <= 0:
            raise Undecided(f"the time limit of {self.limit:g} s ran out")


def require_room(rows: int, columns: int) -> None:
    if rows * columns > MAX_DENSE or rows * columns * min(rows, columns) > MAX_FACTORISED:
        raise Undecided(f"it would take a dense matrix of {rows:,} × {columns:,}, which is past the limit")
