"""The lower level: the membrane's contact problem at one fixed design."""

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Mask, largest
from elastic.membrane.banded import Banded
from elastic.membrane.equations import Equations

_MAX_PIVOTS = 5000


class Contact:
    """Solves y = Az − φ and w = z − χ + k·y, with w = 0 where `touching` and y = 0 elsewhere.

    It changes `touching` until 0 ≤ y ⊥ w ≥ 0 holds. A `pinned` node is never changed, and may go negative.
    """

    def __init__(self, equations: Equations, x: Floats, touching: Mask, pinned: Mask | None = None) -> None:
        v = np.concatenate([x, np.zeros(equations.layout.size - x.size)])
        self._entries, phi = equations.system(v)
        self._at, self._k, chi = equations.stiffness.pattern, equations.compliance, equations.chi(v)
        self.A = sparse.csr_array((self._entries, self._at.cols, equations.stiffness_rows))
        loose = True if pinned is None else ~pinned

        # Block principal pivoting. Single pivots take over when it makes no progress (Júdice and Pires).
        fewest, patience = touching.size + 1, 0
        for _ in range(_MAX_PIVOTS):
            self._hold(touching)
            z = self.height(phi, chi)
            y, w = np.where(touching, self.A @ z - phi, 0.0), np.where(touching, 0.0, z - chi)
            self.rounding = 2e-14 * max(largest(z), largest(chi))
            wrong = np.flatnonzero((y + w < -self.rounding) & loose)
            if not wrong.size:
                self.x, self.open, self.v = x, y + w, np.concatenate([x, y, w, z])
                return
            fewest, patience = (wrong.size, 50) if wrong.size < fewest else (fewest, patience - 1)
            touching = touching.copy()
            touching[wrong if patience > 0 else wrong[-1]] ^= True
        raise np.linalg.LinAlgError("The contact problem did not settle.")

    def _hold(self, touching: Mask) -> None:
        lower = self._at.rows >= self._at.cols
        rows, cols, entries = self._at.rows[lower], self._at.cols[lower], self._entries[lower]
        band = np.zeros((int(np.max(rows - cols)) + 1, touching.size), order="F")
        if self._k:
            band[rows - cols, cols] = entries
            band[0, touching] += 1 / self._k
        else:
            band[rows - cols, cols] = entries * ~(touching[rows] | touching[cols])
            band[0, touching] = 1.0
        self.touching, self._factor = touching, Banded(band)

    def height(self, phi: Floats, chi: Floats) -> Floats:
        """z on this contact set for any load and obstacle, or for columns of them."""
        touching = self.touching if phi.ndim == 1 else self.touching[:, None]
        held = chi * touching
        return self._factor.solve(
            phi + held / self._k if self._k else np.where(touching, chi, phi - self.A @ held)
        )
