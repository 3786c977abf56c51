"""Why a point has its verdict, as one would write it on paper."""

from elastic.examining.working.checking import MultiplierCheck, check_multipliers
from elastic.examining.working.composing import multiplier_set, working
from elastic.examining.working.record import Working
from elastic.examining.working.sets import MultiplierSet
from elastic.examining.working.typed import Asked, asked_multipliers

__all__ = [
    "Asked",
    "MultiplierCheck",
    "MultiplierSet",
    "Working",
    "asked_multipliers",
    "check_multipliers",
    "multiplier_set",
    "working",
]
