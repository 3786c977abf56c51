"""Numbers as a student would write them: a small fraction where that is exact, else a decimal."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from elastic.formatting import number, signs
from elastic.tolerances import EXACT

# So few such fractions equal a number but for rounding that a chance hit is below one in a million.
_DENOMINATOR, _NUMERATOR = 999, 9999
_PLAIN_DENOMINATOR, _PLAIN_NUMERATOR = 16, 99  # past these, 0.37 reads better than 37/100
_WHOLE = 99  # the largest entry of a vector that is scaled to whole numbers
_TYPED = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(?:/(\d+\.?\d*))?", re.ASCII)


def fraction(value: float) -> Fraction | None:
    """The small fraction that equals the value but for rounding, if there is one."""
    if not abs(value) <= _NUMERATOR:
        return None
    near = Fraction(value).limit_denominator(_DENOMINATOR)
    return near if abs(near.numerator) <= _NUMERATOR and _equal(float(near), value) else None


def numeral(value: float) -> str:
    """A rounded number keeps its trailing zeros, so 1.0000 is close to 1 and is not 1."""
    value = float(value) + 0.0
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else number(value)
    near, short = fraction(value), f"{value:.6g}"
    ends = _equal(float(short), value)
    if near is not None and (
        not ends or (near.denominator <= _PLAIN_DENOMINATOR and abs(near.numerator) <= _PLAIN_NUMERATOR)
    ):
        return signs(str(near))
    return signs(short if ends else f"{value:#.{6 if 9999 < abs(value) < 99999 else 5}g}")


def _equal(first: float, second: float) -> bool:
    return abs(first - second) <= EXACT * abs(second)


def read_numeral(text: str) -> float:
    """The value of a typed number such as −1/3 or 2.5e-3, or NaN."""
    typed = (
        _TYPED.fullmatch(re.sub(r"\s*/\s*", "/", text.strip().replace("−", "-"))) if len(text) < 100 else None
    )
    return float(typed[1]) / (float(typed[2] or 1) or math.nan) if typed else math.nan


def vector(values: Iterable[float]) -> str:
    return f"({', '.join(map(numeral, values))})"


def listing(items: Sequence[str], most: int | None = None, separator: str = ", ") -> str:
    if most is None or len(items) <= most:
        return separator.join(items)
    return f"{separator.join(items[:most])} and {len(items) - most:,} more"


def assignments(values: Mapping[str, float], most: int | None = None, prefix: str = "") -> str:
    """Such as "y = 1/2, w = 0"."""
    shown = [f"{prefix}{name} = {numeral(values[name])}" for name in list(values)[:most]]
    more = len(values) - len(shown)
    return ", ".join(shown) + f" and {more:,} more" * (more > 0)


def signed(coefficient: float, first: bool) -> str:
    """What stands before a symbol in a sum: "", "−", "+ 4" or "− (1/2)"."""
    size = numeral(abs(coefficient))
    size = "" if size == "1" else f"({size})" if "/" in size else size
    if first:
        return "−" * (coefficient < 0) + size
    return f"{'−' if coefficient < 0 else '+'} {size}"


def combination(terms: Iterable[tuple[float, str]], constant: float = 0.0) -> str:
    """Such as "1 − 4λ₁ + η̂_y"."""
    parts = [numeral(constant)] * bool(constant)
    for coefficient, symbol in terms:
        if coefficient:
            parts.append(signed(coefficient, first=not parts) + symbol)
    return " ".join(parts) or "0"


def whole_numbers(values: Sequence[float]) -> list[float] | None:
    """The smallest positive multiple that has small whole entries, if there is one."""
    peak = max(map(abs, values), default=0.0)
    parts = [fraction(value / peak) for value in values] if peak else [None]
    exact = [part for part in parts if part is not None]
    common = math.lcm(*(part.denominator for part in exact))
    return [float(part * common) for part in exact] if len(exact) == len(parts) and common <= _WHOLE else None
