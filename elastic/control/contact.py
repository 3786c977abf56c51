"""The lower level: the obstacle problem under one load, by an active-set method."""

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Mask, largest
from elastic.control.band import Band
from elastic.layout import Pattern
from elastic.tolerances import ROUNDING

_PATIENCE = 50  # block pivots without progress


class Contact:
    def __init__(self, A: sparse.csr_array) -> None:
        half = sparse.tril(A, format="coo")
        self.A, self._entries, self._band = A, half.data, Band(A, Pattern(half.row, half.col))

    def gap(self, right: Floats, touching: Mask) -> Floats:
        """The w that is zero where `touching`, and has Aw = right elsewhere."""
        return self._band.factorise(self._entries, ~touching)(right)

    def solve(self, push: Floats, touching: Mask, pinned: Mask | None = None) -> tuple[Floats, Floats]:
        """The y and w with y = Aw − push and 0 ≤ y ⊥ w ≥ 0, from a guess of where w = 0.

        A `pinned` node keeps the side that it is guessed to have, which may then go negative.

        This is block principal pivoting, after Júdice and Pires. Single pivots take over when it makes no
        progress, and they always end, since A is positive definite.
        """
        fewest, patience, touching, diagonal = touching.size + 1, 0, touching.copy(), self.A.diagonal()
        loose = True if pinned is None else ~pinned
        while True:
            w = self.gap(push, touching)
            y = np.where(touching, self.A @ w - push, 0.0)
            opening, rounding = y + diagonal * w, 10 * ROUNDING * (largest(diagonal * w) + largest(push))
            wrong = np.flatnonzero((opening < -rounding) & loose)
            if not wrong.size:
                kept = np.abs(opening) > rounding
                return np.where(kept, y, 0.0), np.where(kept, w, 0.0)
            fewest, patience = (wrong.size, _PATIENCE) if wrong.size < fewest else (fewest, patience - 1)
            touching[wrong if patience > 0 else wrong[-1]] ^= True
