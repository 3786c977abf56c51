"""MPCC-LICQ and upper-level strict complementarity."""

import numpy as np

from elastic.algebra.cones import can_be_positive
from elastic.algebra.subspaces import null_space
from elastic.arrays import Mask
from elastic.stationarity.fitting import FREE, PLUS, Fit
from elastic.stationarity.reduced import Reduced
from elastic.tolerances import DISTINCT, FAILS, HOLDS
from elastic.undecided import Undecided


def licq(system: Reduced) -> bool:
    if system.rank < system.signs.size:
        return False
    smallest = system.singular_values.min(initial=1.0)
    if smallest < DISTINCT:
        raise Undecided(f"the active gradients are within {smallest:.1g} of being dependent")
    return True


def ulsc(system: Reduced, found: Fit) -> bool:
    """Whether some weak multiplier is nonzero on both sides of every biactive pair.

    The weak multipliers form a convex set, so it is enough that none of these entries vanishes on all of it.
    """
    sides = system.pairs.ravel()
    size = np.abs(found.multipliers) / system.resolution
    nonzero = size > FAILS
    if nonzero[sides].all():
        return True
    at_zero = (system.signs == PLUS) & ~nonzero
    at_zero[sides] = False
    stuck = at_zero & ~can_be_positive(system.dependencies, at_zero, system.budget)
    freedom = system.dependencies @ null_space(system.dependencies[stuck])
    pinned = sides[~nonzero[sides] & (np.linalg.norm(freedom[sides], axis=1) <= DISTINCT)]
    if pinned.size and size[pinned].min() > HOLDS:
        raise Undecided("a biactive multiplier is too small to be told from zero")
    return not pinned.size


def firmly_active(system: Reduced, found: Fit) -> Mask:
    """Equalities, and inequalities whose multiplier is clearly positive."""
    return (found.signs == FREE) | (found.multipliers > FAILS * system.resolution)
