"""The tests' own assembly and state solver, which share no code with the product's."""

import numpy as np
import skfem
from scipy.optimize import nnls
from scipy.spatial import Delaunay


def scattered(count, seed):
    """A Delaunay mesh of the unit square, with random nodes in random order."""
    rng, ticks = np.random.default_rng(seed), np.linspace(0, 1, round(count**0.5) + 2)
    rim = np.array([(s, t) for s in ticks for t in ticks if {s, t} & {0, 1}])
    points = rng.permutation(np.vstack([rim, rng.uniform(0.06, 0.94, (count, 2))]))
    return skfem.MeshTri(points.T.copy(), Delaunay(points).simplices.T.copy())


def assemble(mesh):
    """The interior nodes, A by the cotangent formula, and a third of each triangle's area for its nodes."""
    points, count = mesh.p.T, mesh.p.shape[1]
    A, m, turn = np.zeros((count, count)), np.zeros(count), np.zeros(count)
    for triangle in mesh.t.T:
        for i, j, k in (np.roll(triangle, shift) for shift in range(3)):
            a, b = points[j] - points[i], points[k] - points[i]
            twice_the_area = abs(a[0] * b[1] - a[1] * b[0])
            A[np.ix_([j, k], [j, k])] += a @ b / twice_the_area / 2 * np.array([[1, -1], [-1, 1]])
            m[i] += twice_the_area / 6
            turn[i] += np.arctan2(twice_the_area, a @ b)
    inside = np.flatnonzero(np.isclose(turn, 2 * np.pi))
    return inside, A[np.ix_(inside, inside)], m[inside]


def height(A, force, obstacle):
    """The z ≥ χ of least energy, as a nonnegative least-squares problem."""
    root = np.linalg.cholesky(A)
    return obstacle + nnls(root.T, np.linalg.solve(root, force - A @ obstacle))[0]
