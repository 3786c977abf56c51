"""The lower level: the membrane's contact problem at one fixed design."""

import numpy as np
from scipy import linalg, sparse

from elastic.arrays import Floats, Mask, largest
from elastic.membrane.equations import Equations

_MAX_PIVOTS = 5000


class Contact:
    """Solves y = Az − φ, w = z − χ + k·y, 0 ≤ y ⊥ w ≥ 0 at the design in v."""

    def __init__(self, equations: Equations, v: Floats) -> None:
        self._entries, self.phi = equations.system(v)
        self._at = at = equations.stiffness.pattern
        self.chi, self.k = equations.chi(v), equations.compliance
        below = at.rows > at.cols
        rows, cols = np.concatenate([at.rows, at.cols[below]]), np.concatenate([at.cols, at.rows[below]])
        self.A = sparse.coo_array((np.concatenate([self._entries, self._entries[below]]), (rows, cols)))

    def hold(self, touching: Mask) -> None:
        """Factorise the linear equations with w = 0 where `touching` and y = 0 elsewhere."""
        rows, cols = self._at.rows, self._at.cols
        band = np.zeros((int(np.max(rows - cols)) + 1, touching.size), order="F")
        if self.k:
            band[rows - cols, cols] = self._entries
            band[0, touching] += 1 / self.k
        else:
            band[rows - cols, cols] = self._entries * ~(touching[rows] | touching[cols])
            band[0, touching] = 1.0
        self.touching = touching
        self._factor = linalg.cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)

    def respond(self, phi: Floats, chi: Floats) -> tuple[Floats, Floats, Floats]:
        """(y, w, z) on the held contact set, for any load and obstacle, or columns of them."""
        touching = self.touching if phi.ndim == 1 else self.touching[:, None]
        held = np.where(touching, chi, 0.0)
        right = phi + held / self.k if self.k else np.where(touching, chi, phi - self.A @ held)
        z = linalg.cho_solve_banded((self._factor, True), right, check_finite=False)
        return np.where(touching, self.A @ z - phi, 0.0), np.where(touching, 0.0, z - chi), z

    def solve(self, touching: Mask) -> tuple[Floats, Floats, Floats]:
        """Block principal pivoting from a guess. Single pivots take over when the blocks make no
        progress (Júdice and Pires), which makes it finite."""
        fewest, patience = touching.size + 1, 0
        for _ in range(_MAX_PIVOTS):
            self.hold(touching)
            y, w, z = self.respond(self.phi, self.chi)
            wrong = np.flatnonzero(y + w < -1e-13 * max(largest(z), largest(self.chi)))
            if not wrong.size:
                return np.maximum(y, 0.0), np.maximum(w, 0.0), z
            fewest, patience = (wrong.size, 50) if wrong.size < fewest else (fewest, patience - 1)
            touching = touching.copy()
            touching[wrong if patience > 0 else wrong[-1]] ^= True
        raise ArithmeticError("The contact problem did not settle.")
