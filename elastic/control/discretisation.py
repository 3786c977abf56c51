"""The functions of a controlled membrane, over v = (u, y, w). Its height is z = w + χ.

minimise ½ Σ m (z − d)² + ½ Σ α m u²   subject to   F = (y − Az + m(f + u))/√m = 0,   lower ≤ u ≤ upper.

With √m, the length of F is the L² norm of the load that is out of balance. Without it, one ζ₁ would excuse
far more load on a fine mesh. With m itself, Ipopt jams on the rounding of such large rows.
"""

from collections.abc import Mapping
from functools import cached_property

import casadi
import numpy as np
from scipy import sparse

from elastic.arrays import Floats, frozen
from elastic.control.contact import Contact
from elastic.control.mesh import Triangulation
from elastic.errors import InputError
from elastic.layout import Layout, Pattern
from elastic.problem import Problem


class Discretisation(Problem):
    declares_design = True

    def __init__(self, mesh: Triangulation, fields: Mapping[str, Floats]) -> None:
        self.triangulation, self.A, self.m = mesh, mesh.stiffness, mesh.mass
        inside = {name: values[mesh.interior] for name, values in fields.items()}
        n, chi = mesh.interior.size, inside["obstacle"]
        self.layout = at = Layout(n, n, 0, 0, n)
        self.lower = frozen(np.concatenate([inside["lower"], np.zeros(2 * n)]))
        self.upper = frozen(np.concatenate([inside["upper"], np.full(2 * n, np.inf)]))
        # Every pair starts in its corner: from a state, the loop needs several times the iterations.
        self.start = frozen(np.clip(0.0, self.lower, self.upper))
        self.g_lower = self.g_upper = np.zeros(0)

        # f = ½ Σ curvature·(v − centre)², and scale·F = rows·v + offset, to which the solvers' θ belongs.
        self.scale = np.sqrt(self.m)
        self.curvature = np.concatenate([inside["cost"] * self.m, np.zeros(n), self.m])
        self.centre = np.concatenate([np.zeros(2 * n), inside["target"] - chi])
        self.rows = sparse.hstack([sparse.diags_array(self.m), sparse.eye_array(n), -self.A], format="csr")
        self.offset = self.m * inside["load"] - self.A @ chi

        entries, curved = self.rows.tocoo(), np.r_[at.x, at.w]
        self.jacobian_pattern = Pattern(entries.row.astype(np.intp), entries.col.astype(np.intp))
        self.hessian_pattern = Pattern(curved, curved)

    @cached_property
    def lower_level(self) -> Contact:
        return Contact(self.A)

    @cached_property
    def uncontrolled(self) -> Floats:
        """The state of the start's control."""
        return frozen(self.state(self.start[self.layout.x]))

    def objective(self, v: Floats) -> float:
        return float(self.curvature @ (v - self.centre) ** 2 / 2)

    def gradient(self, v: Floats) -> Floats:
        return self.curvature * (v - self.centre)

    def constraints(self, v: Floats) -> Floats:
        return self.imbalance(v) / self.scale

    def imbalance(self, v: Floats) -> Floats:
        """The force that is left over at each node."""
        return self.rows @ v + self.offset

    def jacobian_values(self, v: Floats) -> Floats:
        return self.rows.data / self.scale[self.jacobian_pattern.rows]

    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        return weight * self.curvature[self.hessian_pattern.rows]

    def formulas(self) -> casadi.Function:
        return self._formulas

    @cached_property
    def _formulas(self) -> casadi.Function:
        v = casadi.SX.sym("v", self.layout.size)
        objective = casadi.dot(casadi.DM(self.curvature), (v - self.centre) ** 2) / 2
        rows = casadi.mtimes(casadi.DM(sparse.csc_matrix(self.rows)), v) + self.offset
        return casadi.Function("formulas", [v], [objective, rows / self.scale])

    def state(self, x: Floats, guess: Floats | None = None) -> Floats:
        at = self.layout
        if np.shape(x) != (at.n_x,):
            raise InputError(f"A control of {self.name} has {at.n_x} values, not {np.size(x)}.")
        if not np.isfinite(x).all():
            raise InputError("A control must be finite at every node.")
        touching = np.zeros(at.n_pairs, dtype=bool) if guess is None else guess[at.y] > guess[at.w]
        return np.concatenate([x, *self.lower_level.solve(self.offset + self.m * x, touching)])
