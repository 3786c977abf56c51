"""From doubles back to the numbers that their author meant."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction

from elastic.tolerances import EPSILON

# A sum that is this many times smaller than its terms may be a zero that rounding has spoilt.
CANCELLED = 10**9

_IN_A_NUMBER, _IN_A_RATIO = 4, 32  # roundings
_DIGITS, _DENOMINATOR = 10, 10_000


def short_form(value: Fraction, roundings: int = _IN_A_NUMBER) -> Fraction | None:
    """The short decimal, or small fraction times a power of ten, that equals it but for rounding."""
    if not value:
        return value
    decade = Fraction(10) ** math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator))
    mantissa = value / decade
    forms = (round(mantissa, _DIGITS - 1), mantissa.limit_denominator(_DENOMINATOR))
    return next((form * decade for form in forms if abs(form / mantissa - 1) <= roundings * EPSILON), None)


def with_simple_ratios(coefficients: Iterable[tuple[Fraction, Counter[Hashable]]]) -> Iterator[Fraction]:
    """Each coefficient, moved within its rounding so that a ratio which is free of units is exactly simple.

    Each comes with the powers of the units that it carries. In odd units every coefficient is rounded, and
    rows that were meant to be dependent no longer are. This restores them.
    """
    basis: list[tuple[Hashable, Counter[Hashable], Fraction]] = []
    for value, units in coefficients:
        ratio, left = value, units.copy()
        for pivot, powers, factor in basis:
            times, rest = divmod(left[pivot], powers[pivot])
            if times and not rest:
                ratio /= factor**times
                left.subtract({unit: times * power for unit, power in powers.items()})
        if remaining := [unit for unit, power in left.items() if power]:
            basis.append((min(remaining, key=lambda unit: abs(left[unit])), left, ratio))
            yield value
        else:
            yield value * (short_form(ratio, _IN_A_RATIO) or ratio) / ratio
