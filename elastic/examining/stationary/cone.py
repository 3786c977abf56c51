"""Polyhedral cones in whole numbers, by Motzkin's double description method."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import mul

from elastic.examining.stationary.rounding import CANCELLED
from elastic.undecided import check
from elastic.work import Budget

Vector = tuple[int, ...]
_PER_PRODUCT = 1e-7  # the work of one operation on whole numbers in Python


@dataclass
class Arithmetic:
    """Is exact. With `watchful`, it notes whether anything came close to cancelling."""

    budget: Budget
    watchful: bool = False
    doubtful: bool = field(default=False, init=False)

    def dot(self, row: Vector, vector: Vector) -> int:
        total = sum(map(mul, row, vector))
        if self.watchful and total:
            self.doubtful |= abs(total) * CANCELLED < max(map(abs, map(mul, row, vector)))
        return int(total)

    def combine(self, a: int, first: Vector, b: int, second: Vector) -> Vector:
        """A positive multiple of a·first − b·second, for a > 0."""
        if not b:
            return first
        entries = [a * p - b * q for p, q in zip(first, second, strict=True)]
        if self.watchful:
            self.doubtful |= any(
                0 < abs(e) * CANCELLED < abs(a * p) for e, p in zip(entries, first, strict=True)
            )
        return lowest_terms(entries)


@dataclass(frozen=True)
class Cone:
    """Every combination of the lines, plus every nonnegative one of the rays."""

    arithmetic: Arithmetic
    lines: tuple[Vector, ...]
    rays: tuple[Vector, ...] = ()
    tight: tuple[int, ...] = ()  # for each ray, a bit for each cut on which it lies
    cuts: int = 0

    @classmethod
    def everything(cls, arithmetic: Arithmetic, size: int) -> "Cone":
        return cls(arithmetic, tuple(tuple(int(i == j) for i in range(size)) for j in range(size)))

    def where(self, zero: Iterable[Vector] = (), nonnegative: Iterable[Vector] = ()) -> "Cone":
        cone = self
        for row in zero:
            cone = cone.cut(row, equation=True)
        for row in nonnegative:
            cone = cone.cut(row, equation=False)
        return cone

    def cut(self, row: Vector, *, equation: bool) -> "Cone":
        """The part on which the row is zero, or else nonnegative."""
        dot, combine, bit = self.arithmetic.dot, self.arithmetic.combine, 1 << self.cuts
        self.arithmetic.budget.spend(_PER_PRODUCT * len(row) * (len(self.lines) + len(self.rays)))
        slopes, heights = [dot(row, line) for line in self.lines], [dot(row, ray) for ray in self.rays]
        lines, marked = self.lines, list(zip(self.rays, self.tight, heights, strict=True))
        if (k := next((k for k, slope in enumerate(slopes) if slope), None)) is not None:
            rising, slope = lines[k] if slopes[k] > 0 else negated(lines[k]), abs(slopes[k])
            lines = tuple(combine(slope, line, slopes[j], rising) for j, line in enumerate(lines) if j != k)
            kept = [(combine(slope, ray, height, rising), on | bit) for ray, on, height in marked]
            kept += [] if equation else [(rising, bit - 1)]
        else:
            kept = [(ray, on | bit) for ray, on, height in marked if not height]
            kept += [(ray, on) for ray, on, height in marked if height > 0 and not equation]
            below = [entry for entry in marked if entry[2] < 0]
            for high, on_high, height in (entry for entry in marked if entry[2] > 0):
                self.arithmetic.budget.spend(_PER_PRODUCT * len(below) * len(self.tight))
                check(self.arithmetic.budget)
                for low, on_low, depth in below:
                    shared = on_high & on_low
                    if sum(on & shared == shared for on in self.tight) == 2:  # an edge joins the two
                        kept.append((combine(height, low, depth, high), shared | bit))
        rays, tight = tuple(ray for ray, _ in kept), tuple(on for _, on in kept)
        return Cone(self.arithmetic, lines, rays, tight, self.cuts + 1)


def negated(vector: Vector) -> Vector:
    return tuple(-entry for entry in vector)


def lowest_terms(entries: Sequence[int]) -> Vector:
    common = math.gcd(*entries) or 1
    return tuple(entry // common for entry in entries)


def whole(entries: Sequence[Fraction]) -> Vector:
    """The smallest positive multiple with whole entries."""
    common = math.lcm(*(entry.denominator for entry in entries))
    return lowest_terms([int(entry * common) for entry in entries])
