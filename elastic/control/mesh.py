"""A checked triangle mesh, with its P1 stiffness matrix and lumped mass."""

from functools import cached_property
from typing import Any

import numpy as np
import skfem
from scipy import sparse
from skfem.models.poisson import laplace

from elastic.arrays import Floats, Ints
from elastic.errors import InputError
from elastic.surface import boundary_edges, signed_areas

MAX_NODES = 70_000  # a square of 256 cells a side fits
MAX_TRIANGLES = 2 * MAX_NODES  # more cannot lie side by side
MAX_NEIGHBOURS = 200  # of one node, all of which the factorisations couple with each other
_THINNEST = 1e-10  # a triangle's height over its longest edge; below it, rounding decides its stiffness
_FLAT = 1e-6  # of the mesh's width: the rounding of a file in single precision


class Triangulation:
    """Nodes keep their numbers, used or not. `points` has a row for each node, and `triangles` one for each
    triangle."""

    def __init__(self, points: Any, triangles: Any) -> None:
        points, triangles = _arrays(points, triangles)
        self.used = np.bincount(triangles.ravel(), minlength=len(points)) > 0
        self.s, self.t = _in_the_plane(points, self.used)
        self.triangles = _anticlockwise(self.s, self.t, triangles)
        _require_side_by_side(self.triangles)
        self.boundary = boundary_edges(self.triangles)
        self.interior = np.setdiff1d(np.flatnonzero(self.used), self.boundary)
        if not self.interior.size:
            raise InputError(
                "The mesh has no interior node, so the membrane cannot move. "
                "Refine it, and see that neighbouring triangles share their nodes."
            )

    @classmethod
    def of(cls, mesh: Any) -> "Triangulation":
        if not isinstance(mesh, skfem.Mesh):
            raise InputError(f"The mesh must be a skfem.MeshTri or a file's path, not {type(mesh).__name__}.")
        if mesh.elem is not skfem.ElementTriP1:
            raise InputError(
                f"The mesh must consist of triangles of three nodes, but is a {type(mesh).__name__}."
            )
        return cls(mesh.p.T, mesh.t.T)

    @cached_property
    def mesh(self) -> skfem.MeshTri:
        return skfem.MeshTri(np.array([self.s, self.t]), np.ascontiguousarray(self.triangles.T))

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """A, on the interior nodes."""
        basis = skfem.Basis(self.mesh, skfem.ElementTriP1(), intorder=1)
        A = sparse.coo_array(laplace.assemble(basis).tocsr()[self.interior][:, self.interior])
        # Across the hypotenuse of two right triangles the entry is zero but for rounding.
        A.data[np.abs(A.data) < 1e-13 * np.sqrt(A.diagonal()[A.row] * A.diagonal()[A.col])] = 0.0
        A.eliminate_zeros()
        return sparse.csr_array((A + A.T) / 2)

    @cached_property
    def mass(self) -> Floats:
        """m, the integral of each interior node's hat function."""
        thirds = np.repeat(signed_areas(self.s, self.t, self.triangles), 3) / 3
        return np.bincount(self.triangles.ravel(), thirds)[self.interior].astype(float)

    def everywhere(self, at_interior: Floats) -> Floats:
        """Values at every node, with zero where the node is not interior."""
        values = np.zeros(self.s.size)
        values[self.interior] = at_interior
        return values

    def place(self, node: int) -> str:
        return f"node {node} (s = {self.s[node]:.4g}, t = {self.t[node]:.4g})"


def require_small(nodes: int, triangles: int) -> None:
    for count, limit, what in [(nodes, MAX_NODES, "nodes"), (triangles, MAX_TRIANGLES, "triangles")]:
        if count > limit:
            raise InputError(f"The mesh has {count:,} {what}, and the limit is {limit:,}.")


def _arrays(points: Any, triangles: Any) -> tuple[Floats, Ints]:
    try:
        points, triangles = np.array(points, dtype=float), np.array(triangles)
    except (TypeError, ValueError, OverflowError):
        raise InputError("The mesh's nodes and triangles must be tables of numbers.") from None
    if not triangles.size:
        raise InputError("The mesh has no triangles.")
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise InputError("Each node of the mesh must have two or three coordinates.")
    if triangles.ndim != 2 or triangles.shape[1] != 3 or triangles.dtype.kind not in "iu":
        raise InputError("Each triangle of the mesh must be three numbers of nodes.")
    require_small(len(points), len(triangles))
    if (stray := triangles[(triangles < 0) | (triangles >= len(points))]).size:
        raise InputError(f"A triangle names node {stray[0]}, but the mesh has {len(points)} nodes, from 0.")
    # Gmsh lists a triangle once for each physical group that it belongs to.
    _, first = np.unique(np.sort(triangles, axis=1), axis=0, return_index=True)
    return points, triangles[np.sort(first)].astype(np.intp)


def _in_the_plane(points: Floats, used: Any) -> tuple[Floats, Floats]:
    if (odd := np.flatnonzero(used & ~(np.abs(points) < 1e30).all(axis=1))).size:
        raise InputError(
            f"Node {odd[0]} of the mesh has a coordinate that is not a finite number below 1e30."
        )
    extent = np.ptp(points[used], axis=0)
    if extent.size == 3 and extent[2] > _FLAT * extent.max():
        low, high = points[used, 2].min(), points[used, 2].max()
        raise InputError(
            f"The mesh is not flat in the plane of its first two coordinates: the third runs from {low:.4g} "
            f"to {high:.4g}."
        )
    s, t = np.nan_to_num(points[:, :2].T, posinf=0.0, neginf=0.0)
    return s, t


def _anticlockwise(s: Floats, t: Floats, triangles: Ints) -> Ints:
    areas, following = signed_areas(s, t, triangles), np.roll(triangles, 1, axis=1)
    longest = np.hypot(s[triangles] - s[following], t[triangles] - t[following]).max(axis=1)
    if (thin := np.flatnonzero(2 * np.abs(areas) <= np.maximum(_THINNEST * longest**2, 1e-60))).size:
        a, b, c = triangles[thin[0]]
        raise InputError(f"The mesh is degenerate: the triangle of the nodes {a}, {b} and {c} has no area.")
    return np.where(areas[:, None] > 0, triangles, triangles[:, ::-1])


def _require_side_by_side(triangles: Ints) -> None:
    """Two anticlockwise triangles that run along one edge the same way lie on the same side of it."""
    keys = triangles.astype(np.int64) * MAX_NODES + np.roll(triangles, 1, axis=1)
    edges, counts = np.unique(keys, return_counts=True)
    if counts.max() > 1:
        a, b = sorted(divmod(int(edges[counts.argmax()]), MAX_NODES))
        raise InputError(f"The mesh folds over itself: triangles overlap at the edge from node {a} to {b}.")
    around = np.bincount(triangles.ravel())
    if around.max() > MAX_NEIGHBOURS:
        raise InputError(
            f"{around.max():,} triangles meet at node {around.argmax()}, and the limit is {MAX_NEIGHBOURS}."
        )
