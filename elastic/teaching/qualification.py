"""One pair as ordinary inequalities, y ≥ 0, w ≥ 0 and yw ≤ ζ₂, and their constraint qualifications."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from elastic.arrays import Floats
from elastic.teaching.landscape import Shape
from elastic.teaching.one_pair import FAR
from elastic.tolerances import DISTINCT


@dataclass(frozen=True, eq=False)
class Qualification:
    """The active inequalities at one point. Each normal is a gradient, signed to point inwards."""

    names: tuple[str, ...]
    normals: Floats

    @property
    def licq(self) -> bool:
        return not self.names or bool(np.linalg.matrix_rank(self.normals) == len(self.names))

    @property
    def mfcq(self) -> bool:
        """Whether one direction enters every active constraint strictly."""
        count, size = self.normals.shape
        bounds = [(None, None)] * size
        return bool(linprog(np.zeros(size), -self.normals, -np.ones(count), bounds=bounds).success)

    def allowed(self) -> tuple[Floats, ...]:
        """The unit directions of the plane that the linearised constraints allow, as arcs in 1° steps."""
        angles = np.radians(np.arange(-135, 225))  # the seam points out of the quadrant, where nothing fits
        directions = np.column_stack([np.cos(angles), np.sin(angles)])
        kept = np.flatnonzero((directions @ self.normals.T >= -DISTINCT).all(axis=1))
        return tuple(np.split(directions[kept], np.flatnonzero(np.diff(kept) > 1) + 1))

    @property
    def opening(self) -> int:
        """The angle, in degrees, that the allowed directions fill."""
        return sum(len(arc) - 1 for arc in self.allowed())


def held(y: float, w: float, zeta: float) -> Qualification:
    """In the variables (y, w), with ζ₂ a constant. At ζ₂ = 0 this is the MPCC itself."""
    whole = elastic(y, w, zeta)
    kept = [k for k, name in enumerate(whole.names) if name != "ζ₂ ≥ 0"]
    return Qualification(tuple(whole.names[k] for k in kept), whole.normals[kept, :2])


def elastic(y: float, w: float, zeta: float) -> Qualification:
    """In the variables (y, w, ζ₂) of the elastic subproblem."""
    slacks_and_normals = {
        "y ≥ 0": (y, (1, 0, 0)),
        "w ≥ 0": (w, (0, 1, 0)),
        "yw ≤ ζ₂": (zeta - y * w, (-w, -y, 1)),
        "ζ₂ ≥ 0": (zeta, (0, 0, 1)),
    }
    active = {name: normal for name, (slack, normal) in slacks_and_normals.items() if slack <= DISTINCT}
    return Qualification(tuple(active), np.array(list(active.values()), dtype=float).reshape(-1, 3))


def relaxed_set(zeta: float) -> Shape | None:
    """Where y, w ≥ 0 and yw ≤ ζ₂, if that is more than the L."""
    if zeta <= 0:
        return None
    y = np.geomspace(zeta / FAR, FAR, 400)
    edge = np.column_stack([y, zeta / y])
    region = np.vstack([[0, 0], [FAR, 0], edge[::-1], [0, FAR]])
    return Shape((region,), (edge,), (), np.empty((0, 2)))
