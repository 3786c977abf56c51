"""Small dense convex quadratic programmes, solved exactly on their active set."""

import numpy as np
from scipy import linalg
from scipy.optimize import nnls

from elastic.arrays import Floats, Ints


class Face:
    """The constraints `active`, held as equations, and orthonormal bases across and along them."""

    def __init__(self, normals: Floats, active: Ints) -> None:
        self.active = active
        Q, R = np.linalg.qr(normals[active].T, mode="complete")
        self.across, self.along, self._R = Q[:, : active.size], Q[:, active.size :], R[: active.size]

    def reach(self, room: Floats) -> Floats:
        """The shortest step onto the face, given the values of its constraints."""
        return self.across @ linalg.solve_triangular(self._R, -room, trans="T", check_finite=False)

    def minimise(self, g: Floats, H: Floats, room: Floats) -> tuple[Floats, Floats]:
        """The step, and the multipliers of the active constraints."""
        d, along = self.reach(room[self.active]), self.along
        d -= along @ np.linalg.solve(along.T @ H @ along, along.T @ (g + H @ d))
        return d, linalg.solve_triangular(self._R, self.across.T @ (g + H @ d), check_finite=False)

    def convexified(self, H: Floats, slope: float) -> Floats:
        """A positive definite stand-in for H, equal to it along the face where it is convex there."""
        result = np.zeros_like(H)
        for basis, least in [(self.across, 1e-2 * slope), (self.along, 1e-7 * slope)]:
            values, vectors = np.linalg.eigh(basis.T @ H @ basis)
            vectors = basis @ vectors
            result += (vectors * np.maximum(np.abs(values), least)) @ vectors.T
        return result + 1e-13 * np.max(np.abs(result)) * np.eye(len(H))


class Quadratic:
    """Minimise gᵀd + ½dᵀHd subject to normals @ d + room ≥ 0, for a positive definite H."""

    def __init__(self, g: Floats, H: Floats, normals: Floats) -> None:
        self.g, self.H, self.normals = g, H, normals
        self._lengths = np.sqrt(np.einsum("ij,ij->i", normals, normals))

    def solve(self, room: Floats, guess: Face) -> tuple[Floats, Floats, Face] | None:
        """The step, the multipliers of its active constraints and their face. None if no step is feasible."""
        face, seen = guess, np.zeros(room.size, dtype=bool)
        seen[face.active] = True
        while True:  # few constraints matter, so take them in as they are violated, the worst first
            # In the original variables a short step keeps its digits.
            d, pushes = face.minimise(self.g, self.H, room)
            slack = np.where(seen, np.inf, (self.normals @ d + room) / self._lengths)
            if not np.any(slack < 0) and (face is not guess or np.all(pushes >= 0)):
                return d, np.maximum(pushes, 0.0), face
            seen[np.argsort(slack)[: d.size]] = True
            active = self._active_set(self.normals[seen], room[seen])
            if active is None:
                return None
            face = Face(self.normals, np.flatnonzero(seen)[active])

    def _active_set(self, normals: Floats, room: Floats) -> Ints | None:
        """With H = LLᵀ this is Lawson and Hanson's least-distance problem, with NNLS as its dual."""
        L = linalg.cholesky(self.H, lower=True, check_finite=False)
        centre = -linalg.solve_triangular(L, self.g, lower=True, check_finite=False)
        turned = linalg.solve_triangular(L, normals.T, lower=True, check_finite=False)
        lengths = np.linalg.norm(turned, axis=0)
        shortfall = -(room + centre @ turned) / lengths
        scale = max(float(np.max(shortfall)), float(np.linalg.norm(centre)), 1e-300)
        matrix, target = np.vstack([turned / lengths, shortfall / scale]), np.append(np.zeros(len(L)), 1.0)
        try:
            weights, distance = nnls(matrix, target, maxiter=20 * room.size)
        except (RuntimeError, ValueError):  # it cycled, or the data overflowed
            return None
        return np.flatnonzero(weights) if distance > 1e-7 and np.count_nonzero(weights) <= len(L) else None
