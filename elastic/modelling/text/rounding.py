"""round(x, digits) and trunc(x, digits), with the results of AMPL's solver library."""

import math
from decimal import ROUND_DOWN, Decimal

from elastic.modelling.text.revisions import STRICT_REVISION

_ALL_DIGITS = 400  # no float has a digit further from the decimal point


def rounded(function: str, x: float, digits: float, revision: int) -> float:
    """A half goes to the even neighbour. “trunc” cuts the number as it is written, so 0.29 stays 0.29."""
    if revision < STRICT_REVISION:
        scaled = x * (scale := math.pow(10.0, digits))
        return math.copysign(math.floor(abs(scaled) + (0.5 if function == "round" else 0.0)), x) / scale
    places = max(-_ALL_DIGITS, min(int(digits), _ALL_DIGITS))
    if function == "round":
        return round(x, places)
    return float(Decimal(repr(x)).scaleb(places).to_integral_value(ROUND_DOWN).scaleb(-places))
