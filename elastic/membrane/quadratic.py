"""Small dense convex quadratic programmes, solved exactly on their active set."""

import numpy as np
from scipy import linalg
from scipy.optimize import nnls

from elastic.arrays import Floats


class Quadratic:
    """Minimise gᵀd + ½dᵀHd subject to normals @ d + room ≥ 0, for H positive definite.

    With H = LLᵀ this is a least-distance problem, whose dual is nonnegative least squares (Lawson and Hanson).
    """

    def __init__(self, g: Floats, H: Floats, normals: Floats) -> None:
        self._g, self._H, self._normals = g, H, normals
        self._L = linalg.cholesky(H, lower=True, check_finite=False)
        self._centre = -linalg.solve_triangular(self._L, g, lower=True, check_finite=False)
        turned = linalg.solve_triangular(self._L, normals.T, lower=True, check_finite=False)
        self._lengths = np.linalg.norm(turned, axis=0)
        self._turned = turned / self._lengths

    def solve(self, room: Floats) -> tuple[Floats, Floats] | None:
        """The step and the multipliers, or None if no step is feasible."""
        shortfall = -room / self._lengths - self._centre @ self._turned
        scale = max(float(np.max(shortfall)), float(np.linalg.norm(self._centre)), 1e-300)
        target = np.append(np.zeros(self._g.size), 1.0)
        try:
            weights, distance = nnls(
                np.vstack([self._turned, shortfall / scale]), target, maxiter=20 * room.size
            )
        except RuntimeError:
            return None
        if distance < 1e-7:
            return None
        active = np.flatnonzero(weights)
        d, pushes = self._on_active_set(self._normals[active], room[active])
        multipliers = np.zeros(room.size)
        multipliers[active] = np.maximum(pushes, 1e-300)  # positive marks it as active
        return d, multipliers

    def _on_active_set(self, normals: Floats, room: Floats) -> tuple[Floats, Floats]:
        """Solve again in the original variables, where a short step keeps all its digits."""
        count = room.size
        Q, R = linalg.qr(normals.T, check_finite=False) if count else (np.eye(self._g.size), np.zeros((0, 0)))
        across, along, R = Q[:, :count], Q[:, count:], R[:count]
        d = across @ linalg.solve_triangular(R, -room, trans="T", check_finite=False)
        d -= along @ np.linalg.solve(along.T @ self._H @ along, along.T @ (self._g + self._H @ d))
        return d, linalg.solve_triangular(R, across.T @ (self._g + self._H @ d), check_finite=False)


def convexified(H: Floats, held: Floats, slope: float) -> Floats:
    """A positive definite stand-in for H, equal to it along the `held` constraints if it is convex there."""
    Q = linalg.qr(held.T, check_finite=False)[0] if held.size else np.eye(len(H))
    result = np.zeros_like(H)
    for basis, least in [(Q[:, : len(held)], 1e-2 * slope), (Q[:, len(held) :], 1e-7 * slope)]:
        if basis.size:
            values, vectors = np.linalg.eigh(basis.T @ H @ basis)
            vectors = basis @ vectors
            result += (vectors * np.maximum(np.abs(values), least)) @ vectors.T
    return result + 1e-13 * np.max(np.abs(result)) * np.eye(len(H))
