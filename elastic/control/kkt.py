"""Newton systems of the controlled membrane, condensed to the gap and factorised by Cholesky's method.

With a diagonal h = (h_u, h_y, h_w) and the penalty c on yᵀw, the system in (u, y, w, θ) is

    h_u·u + m·θ = r_u,    h_y·y + c·w + θ = r_y,    h_w·w + c·y − Aθ = r_w,    m·u + y − Aw = r_F.

The unknowns u, y and θ couple only within a node. Eliminating them leaves one symmetric matrix for w with the
pattern of A², which is positive definite exactly where the Hessian is so on the null space of the equations.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from elastic.arrays import Floats
from elastic.control.band import Band
from elastic.control.discretisation import Discretisation
from elastic.membrane.assembly import Assembly

Solve = Callable[[Floats, Floats], tuple[Floats, Floats]]

# A row with none of its own variables free may be redundant, so it yields a little, beside what a free
# control would. Iterative refinement takes that out again.
_YIELD = 1e-8


class KKT:
    def __init__(self, problem: Discretisation) -> None:
        self.A, self.m, n = problem.A, problem.m, problem.m.size
        sag = self.m.sum() / 20  # about the height that a unit of control raises
        self._least = _YIELD * self.m / (problem.curvature[:n] / self.m + sag**2)
        unit = sparse.eye_array(n, format="csr")
        self._assembly = Assembly([(self.A, self.A), (self.A, unit), (unit, unit)], symmetric=True)
        self._band = Band(self.A, self._assembly.pattern)

    def factorise(self, h: Floats, c: float = 0.0) -> Solve:
        """A variable whose h is infinite does not move. Raises LinAlgError unless the Hessian is convex."""
        A, m, (h_u, h_y, h_w) = self.A, self.m, np.split(h, 3)
        moves, shut = np.isfinite(h_w), np.isinf(h_y)
        give = np.where(np.isinf(h_u) & shut, self._least, m * m / h_u)  # of a row, by its control
        share = np.where(shut, 0.0, 1 / (1 + give * np.where(shut, 0.0, h_y)))  # that y takes of a residual
        stiffness = np.divide(1.0, give, out=np.where(shut, 0.0, h_y) * share, where=shut)

        entries = self._assembly.values(
            [stiffness, c * share, np.where(moves, h_w, 0.0) - c * c * give * share]
        )
        for_the_gap = self._band.factorise(entries, moves)

        def solve(r: Floats, r_F: Floats) -> tuple[Floats, Floats]:
            r_u, r_y, r_w = np.split(r, 3)
            q = m * r_u / h_u - r_F
            w = for_the_gap(r_w + A @ (stiffness * q + share * r_y) + c * share * (q - give * r_y))
            q, r_y = q - A @ w, r_y - c * w
            theta = stiffness * q + share * r_y
            return np.concatenate([(r_u - m * theta) / h_u, share * (give * r_y - q), w]), theta

        return solve
