"""MPCC-LICQ and upper-level strict complementarity."""

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Mask
from elastic.stationarity.fitting import FREE, PLUS, Fit, null_space
from elastic.stationarity.highs import linear_programme
from elastic.stationarity.reduced import Reduced
from elastic.tolerances import DISTINCT, FAILS, HOLDS
from elastic.undecided import Undecided
from elastic.work import Budget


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


def strongly_active(system: Reduced, found: Fit) -> Mask:
    """Equalities, and inequalities to which some multiplier with the signs of `found` gives weight."""
    firm = (found.signs == FREE) | (found.multipliers > FAILS * system.resolution)
    return firm if firm.all() else firm | can_be_positive(system.dependencies, ~firm, system.budget)


def can_be_positive(forms: Floats, among: Mask, budget: Budget) -> Mask:
    """The rows `among` that are positive somewhere on the cone where all of them are nonnegative."""
    lengths = np.linalg.norm(forms, axis=1)
    rows = np.flatnonzero(among & (lengths > DISTINCT))
    positive = np.zeros(among.size, dtype=bool)
    if rows.size:
        # Maximise Σu under forms·t ≥ u and 0 ≤ u ≤ 1. On a cone, each u ends at 0 or at 1.
        scaled, count = forms[rows] / lengths[rows, None], forms.shape[1]
        answer = linear_programme(
            budget,
            scaled.size,
            np.append(np.zeros(count), -np.ones(rows.size)),
            A_ub=sparse.hstack([sparse.csr_array(-scaled), sparse.eye_array(rows.size)]),
            b_ub=np.zeros(rows.size),
            bounds=[(-1e6, 1e6)] * count + [(0, 1)] * rows.size,
        )
        if not answer.success:
            raise Undecided("the linear programme over the multipliers did not converge")
        positive[rows] = answer.x[count:] > 0.5
    return positive
