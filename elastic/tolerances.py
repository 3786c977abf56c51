"""The one set of tolerances. Each is relative to the terms of the quantity that it judges.

Some come in pairs, and a quantity that falls between the two decides nothing.
"""

import sys

EPSILON = sys.float_info.epsilon  # what one operation leaves
ROUNDING = 1e-14  # what a few dozen operations leave
EXACT = 1e-12  # two computed numbers that are this close are the same, as a variable and its bound are

# After a factorisation: a singular value, a curvature or a distance is zero up to the first, and not from
# the second on.
NEGLIGIBLE, DISTINCT = 1e-11, 1e-9
# An equation holds if it misses by no more than the first, and fails if it misses by more than the second.
HOLDS, FAILS = 1e-10, 1e-8

CLEAR = 1e-6  # a larger miss is more than an inner solver's inaccuracy
NEARLY = 1e-5  # a point that misses by less is nearly feasible, or nearly stationary
NEARBY = 1e-3  # a step to a point nearby, over which a slope must last
PROBE = 1e-2  # a step over which the change of a slope is measured

# These two are absolute.
TINY = 1e-290  # below it, a term has underflowed or soon will
FAR = 1e12  # beside a variable this large, rounding hides numbers of ordinary size
