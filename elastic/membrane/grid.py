"""The undeformed unit square: its triangles, and P1 operators on them from scikit-fem."""

import numpy as np
import skfem
from scipy import sparse

from elastic.arrays import Floats
from elastic.surface import boundary_edges


class Grid:
    """Node (i, j) has the number j(n + 1) + i."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.j, self.i = np.divmod(np.arange((n + 1) ** 2), n + 1)
        self.t = self.j / n
        corner = np.flatnonzero((self.i < n) & (self.j < n))
        east, north = corner + 1, corner + n + 1
        self.triangles = np.concatenate(
            [np.column_stack([corner, east, north]), np.column_stack([north + 1, north, east])]
        )
        self.interior = np.flatnonzero((self.i % n > 0) & (self.j % n > 0))
        self.target_rows = (n // 4 <= self.j) & (self.j <= 3 * n // 4)
        self.region = self.target_rows & (n // 4 <= self.i) & (self.i <= n // 2)
        self.target = self.region[self.interior]
        self.boundary = boundary_edges(self.triangles)
        self.area = 0.5 / n**2

        mesh = skfem.MeshTri(np.array([self.i / n, self.t]), np.ascontiguousarray(self.triangles.T))
        centroid = (np.full((2, 1), 1 / 3), np.array([0.5]))
        basis = skfem.Basis(mesh, skfem.ElementTriP1(), quadrature=centroid)
        hats = [hat for (hat,) in basis.basis]

        def per_triangle(values: list[Floats]) -> sparse.csr_array:
            data = np.array(values).ravel()
            rows = np.tile(np.arange(mesh.nelements), 3)
            kept = np.abs(data) > 1e-9  # the others are zero but for rounding
            entries = (data[kept], (rows[kept], basis.element_dofs.ravel()[kept]))
            return sparse.csr_array(entries, shape=(mesh.nelements, mesh.nvertices))

        self.d_xi = per_triangle([hat.grad[0] for hat in hats])
        self.d_eta = per_triangle([hat.grad[1] for hat in hats])
        self.mean = per_triangle([np.asarray(hat) for hat in hats])
