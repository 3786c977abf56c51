"""The lower level: the obstacle problem under one load, by an active-set method."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from elastic.arrays import Floats, Mask, largest

_ROUNDING = 1e-13  # of a force or a gap, beside the terms that it is the sum of
_PATIENCE = 50  # block pivots without progress


def contact(A: sparse.csr_array, push: Floats, touching: Mask, pinned: Mask) -> tuple[Floats, Floats]:
    """The y and w with y = Aw − push and 0 ≤ y ⊥ w ≥ 0, from a guess of where w = 0.

    A `pinned` node keeps the side that it is guessed to have, which may then go negative.

    Block principal pivoting, after Júdice and Pires. Single pivots take over when it makes no progress, and
    they always end, since A is positive definite.
    """
    fewest, patience, touching = touching.size + 1, 0, touching.copy()
    while True:
        w = on_free_nodes(A, push, touching)
        y = np.where(touching, A @ w - push, 0.0)
        rounding = _ROUNDING * (largest(A.diagonal() * w) + largest(push))
        opening = y + A.diagonal() * w
        wrong = np.flatnonzero((opening < -rounding) & ~pinned)
        if not wrong.size:
            kept = np.abs(opening) > rounding
            return np.where(kept, y, 0.0), np.where(kept, w, 0.0)
        fewest, patience = (wrong.size, _PATIENCE) if wrong.size < fewest else (fewest, patience - 1)
        touching[wrong if patience > 0 else wrong[-1]] ^= True


def on_free_nodes(A: sparse.csr_array, right: Floats, touching: Mask) -> Floats:
    """The w that is zero where `touching`, and has Aw = right elsewhere."""
    free, w = np.flatnonzero(~touching), np.zeros(touching.size)
    if free.size:
        block = sparse.csc_array(A[free][:, free])
        w[free] = splu(block, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0).solve(right[free])
    return w
