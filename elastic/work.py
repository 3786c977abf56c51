"""The budget of a computation: work that is counted, and the time limit that a user may add.

Work is counted from sizes and iterations, never from a clock, so every machine decides alike. Its unit is
about one second of a laptop. A time limit only cuts a computation short.
"""

import math
import time
from enum import Enum, auto
from numbers import Real

from elastic.errors import InputError

_OVERHEAD = 4e-4  # of one iteration, node or small factorisation, however small its problem
_PER_NONZERO = 1e-6  # of a sparse iteration
_PER_PRODUCT = 1e-9  # of a dense factorisation


def sparse_work(nonzeros: int, times: int = 1) -> float:
    """The work of iterations, nodes or factorisations on matrices with so many nonzeros."""
    return times * (_OVERHEAD + _PER_NONZERO * nonzeros)


def dense_work(rows: int, columns: int) -> float:
    """The work of one dense factorisation."""
    return _PER_PRODUCT * rows * columns * min(rows, columns)


class Shortage(Enum):
    WORK = auto()
    TIME = auto()


class Stopwatch:
    """Counts the seconds since it was made, less its pauses."""

    def __init__(self) -> None:
        self._began = time.perf_counter()
        self._paused_at: float | None = None

    @property
    def seconds(self) -> float:
        return (time.perf_counter() if self._paused_at is None else self._paused_at) - self._began

    def pause(self) -> None:
        self._paused_at = self._began + self.seconds

    def resume(self) -> None:
        self._began, self._paused_at = time.perf_counter() - self.seconds, None


class Budget:
    """So much work, within so many seconds. What a share spends, the whole has spent too."""

    def __init__(self, work: float = math.inf, time_limit: float | None = None) -> None:
        if time_limit is not None and (
            isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not time_limit >= 0
        ):
            raise InputError(f"time_limit must be a number of seconds or None, not {time_limit!r}.")
        self.work, self.spent = work, 0.0
        self.time_limit = self._deadline = math.inf if time_limit is None else float(time_limit)
        self.stopwatch = Stopwatch()
        self._whole: Budget | None = None

    def share(self, work: float = math.inf, time_limit: float | None = None) -> "Budget":
        """A budget for one part of the computation, which also ends when this one does."""
        part = Budget(work, time_limit)
        part._whole, part.stopwatch = self, self.stopwatch
        part._deadline += self.stopwatch.seconds
        if self._deadline <= part._deadline:
            part.time_limit, part._deadline = self.time_limit, self._deadline
        return part

    def half(self) -> "Budget":
        """Half of the work that is left, so that one search cannot starve the next."""
        return self.share(self.work_left / 2)

    def spend(self, work: float) -> None:
        self.spent += work
        if self._whole:
            self._whole.spend(work)

    @property
    def work_left(self) -> float:
        return min(self.work - self.spent, self._whole.work_left if self._whole else math.inf)

    @property
    def seconds_left(self) -> float:
        """Infinite without a time limit, and then no clock is read."""
        return math.inf if self._deadline == math.inf else self._deadline - self.stopwatch.seconds

    @property
    def shortage(self) -> Shortage | None:
        """What has run out, if anything has."""
        if self.seconds_left <= 0:
            return Shortage.TIME
        return Shortage.WORK if self.work_left <= 0 else None

    def lacks(self, work: float) -> Shortage | None:
        """What would run out during a piece of work that cannot be interrupted."""
        if work > self.seconds_left + 0.5:  # so small an overrun is better than no answer
            return Shortage.TIME
        return Shortage.WORK if work > self.work_left else self.shortage

    def name(self, shortage: Shortage) -> str:
        """The limit in words, to complete "… ran out"."""
        if shortage is Shortage.TIME:
            return f"the time limit of {float(f'{self.time_limit:.3g}'):g} s"
        return "the work that it may spend"
