"""The lower level: the obstacle problem under one load, by an active-set method."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from elastic.arrays import Floats, Mask, largest

ROUNDING = 1e-13  # of a force or a gap, beside the terms that it is the sum of
_PATIENCE = 50  # block pivots without progress


def contact(A: sparse.csr_array, push: Floats, touching: Mask) -> tuple[Floats, Floats]:
    """The y and w with y = Aw − push and 0 ≤ y ⊥ w ≥ 0, from a guess of where w = 0.

    Block principal pivoting, after Júdice and Pires. Single pivots take over when it makes no progress, and
    they always end, since A is positive definite.
    """
    fewest, patience, touching = touching.size + 1, 0, touching.copy()
    while True:
        free, w = np.flatnonzero(~touching), np.zeros(touching.size)
        if free.size:
            block = sparse.csc_array(A[free][:, free])
            w[free] = splu(block, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0).solve(push[free])
        y = np.where(touching, A @ w - push, 0.0)
        rounding = ROUNDING * (largest(A.diagonal() * w) + largest(push))
        opening = y + A.diagonal() * w
        wrong = np.flatnonzero(opening < -rounding)
        if not wrong.size:
            return np.where(opening > rounding, y, 0.0), np.where(opening > rounding, w, 0.0)
        fewest, patience = (wrong.size, _PATIENCE) if wrong.size < fewest else (fewest, patience - 1)
        touching[wrong if patience > 0 else wrong[-1]] ^= True
