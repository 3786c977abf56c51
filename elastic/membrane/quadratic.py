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


def solve(
    g: Floats, H: Floats, normals: Floats, room: Floats, guess: Face
) -> tuple[Floats, Floats, Face] | None:
    """Minimise gᵀd + ½dᵀHd subject to normals @ d + room ≥ 0. None if no d is feasible."""
    face, seen = guess, np.zeros(room.size, dtype=bool)
    seen[face.active] = True
    lengths = np.linalg.norm(normals, axis=1)
    while True:  # few constraints matter, so take them in as they are violated, the worst first
        d, pushes = face.minimise(
            g, H, room
        )  # in the original variables, where a short step keeps its digits
        slack = np.where(seen, np.inf, (normals @ d + room) / lengths)
        violated = np.argsort(slack)[: min(np.count_nonzero(slack < 0), 2 * g.size)]
        if not violated.size and (face is not guess or np.all(pushes >= 0)):
            return d, np.maximum(pushes, 0.0), face
        seen[violated] = True
        seen[np.argsort(slack)[: g.size]] = True
        active = _active_set(g, H, normals[seen], room[seen])
        if active is None:
            return None
        face = Face(normals, np.flatnonzero(seen)[active])


def _active_set(g: Floats, H: Floats, normals: Floats, room: Floats) -> Ints | None:
    """With H = LLᵀ it is a least-distance problem, whose dual is nonnegative least squares (Lawson and Hanson)."""
    L = linalg.cholesky(H, lower=True, check_finite=False)
    centre = -linalg.solve_triangular(L, g, lower=True, check_finite=False)
    turned = linalg.solve_triangular(L, normals.T, lower=True, check_finite=False)
    lengths = np.linalg.norm(turned, axis=0)
    shortfall = -(room + centre @ turned) / lengths
    scale = max(float(np.max(shortfall)), float(np.linalg.norm(centre)), 1e-300)
    matrix, target = np.vstack([turned / lengths, shortfall / scale]), np.append(np.zeros(g.size), 1.0)
    try:
        weights, distance = nnls(matrix, target, maxiter=20 * room.size)
    except RuntimeError:
        return None
    return np.flatnonzero(weights) if distance > 1e-7 and np.count_nonzero(weights) <= g.size else None
