"""Numbers as they are written in a sentence or on a board.

Messages hold plain numbers, which a program can read back. `signs` sets them for a page.
"""

import math
import re

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# Neither may be part of a name, such as pr-2-16 or run-1e5.
_SCIENTIFIC = re.compile(r"(?<![\w.-])(\d+(?:\.\d+)?)e([+−-]?\d+)(?!\w|\.\w)")
_HYPHEN = re.compile(r"(?<![\w)\]-])-(?=\d|inf\b)")


def objective_text(value: float) -> str:
    """An objective or a bound on it, with the digits that every sentence gives it."""
    return f"{value:.7g}"


def as_typed(value: float) -> str:
    """A number of the user's model, with all the digits that they are likely to have typed."""
    return f"{value:.12g}"


def number(value: float, digits: int = 3) -> str:
    """Such as 0.25, −3 or 1.4×10⁻⁴, with so many significant digits."""
    if not math.isfinite(value):
        return "?" if math.isnan(value) else "−∞" if value < 0 else "∞"
    rounded = float(f"{value:.{digits}g}") + 0.0
    if rounded == 0 or 1e-3 <= abs(rounded) < 10 ** max(digits, 4):
        return signs(f"{rounded:.15g}")
    return signs(f"{value:.{digits - 1}e}")


def signs(text: str) -> str:
    """Plain text with true minus signs and powers of ten in its numbers."""

    def scientific(match: re.Match[str]) -> str:
        mantissa = match[1].rstrip("0").rstrip(".") if "." in match[1] else match[1]
        if mantissa == "0":
            return "0"
        return f"{mantissa}×" * (mantissa != "1") + power(int(match[2].replace("−", "-")))

    return _SCIENTIFIC.sub(scientific, _HYPHEN.sub("−", text))


def power(exponent: int) -> str:
    return f"10{str(exponent).translate(_RAISED)}"


def subscript(index: int) -> str:
    return str(index).translate(_LOWERED)
