"""Meshes as objects and as files, good and bad."""

import meshio
import numpy as np
import pytest
import skfem

import elastic
from elastic.control import ControlledMembrane, read_mesh
from elastic.control.mesh import MAX_NODES, Triangulation
from tests.elastic.control.independent import scattered

MESH = scattered(9, 0)
POINTS, TRIANGLES = np.column_stack([*MESH.p, np.zeros(MESH.nvertices)]), MESH.t.T
INNER = MESH.interior_nodes()[0]


def moved(node, to):
    points = POINTS.copy()
    points[node] = to
    return points


def written(path, cells=(("triangle", TRIANGLES),), **options):
    meshio.write(path, meshio.Mesh(POINTS, list(cells)), **options)
    return path


def test_unused_nodes_orientation_and_repeated_triangles_change_nothing():
    plain = ControlledMembrane(MESH, "-s/20", -1, 0.1)
    triangles = np.vstack([TRIANGLES[::2, ::-1], TRIANGLES[1::2], TRIANGLES[:3]]) + 1
    points = np.vstack([(50, 50), MESH.p.T, (0.5, 0.5)])
    other = ControlledMembrane(skfem.MeshTri(points.T.copy(), triangles.T.copy()), "-s/20", -1, 0.1)
    assert np.array_equal(other.nodes, plain.nodes + 1) and other.uncontrolled == pytest.approx(
        plain.uncontrolled
    )
    assert other.surface().s.max() == 1


@pytest.mark.parametrize(
    ("points", "triangles", "cause"),
    [
        (moved(INNER, (*POINTS[INNER, :2], 0.1)), TRIANGLES, "not flat"),
        (moved(TRIANGLES[0, 0], POINTS[TRIANGLES[0, 1]]), TRIANGLES, "degenerate"),
        (moved(INNER, (3, 2.1, 0)), TRIANGLES, "folds over itself"),
        (moved(INNER, np.nan), TRIANGLES, f"Node {INNER} .* not a finite number"),
        (POINTS, TRIANGLES[:2], "no interior node"),
        (POINTS, TRIANGLES[:0], "no triangles"),
        (POINTS[:-1], TRIANGLES, "names node"),
        (np.zeros((MAX_NODES + 1, 2)), TRIANGLES, "the limit is 70,000"),
    ],
)
def test_a_bad_mesh_is_refused_with_its_cause(points, triangles, cause):
    with pytest.raises(elastic.InputError, match=cause):
        Triangulation(points, triangles)


@pytest.mark.parametrize(
    ("mesh", "cause"),
    [
        (skfem.MeshQuad(), "triangles"),
        (skfem.MeshTet(), "triangles"),
        (3, "MeshTri"),
        ("no.msh", "Cannot read"),
    ],
)
def test_what_is_no_triangle_mesh_is_refused(mesh, cause):
    with pytest.raises(elastic.InputError, match=cause):
        ControlledMembrane(mesh)


def test_a_file_gives_the_same_problem_in_silence(tmp_path, capfd):
    cells = [("line", TRIANGLES[:2, :2]), ("triangle", TRIANGLES)]
    gmsh = written(tmp_path / "plate.msh", cells, file_format="gmsh22")
    upload = b"\xef\xbb\xbf" + written(tmp_path / "a.obj").read_bytes().replace(b"\n", b"\r\n")
    capfd.readouterr()
    for mesh in (gmsh, read_mesh(upload, r"C:\meshes\A.OBJ")):
        assert ControlledMembrane(mesh, load=-1).uncontrolled == pytest.approx(
            ControlledMembrane(MESH, load=-1).uncontrolled
        )
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (b"no mesh", "a.vtk", "a.vtk cannot be read as a mesh: it is damaged"),  # meshio exits on this
        (b"OFF\n", "a.off", "ends too early"),  # and waits for ever on this
        (b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n", "a.obj", "cells of the type quad"),
        (b"", "a.msh", "empty"),
        (b"*INCLUDE, INPUT=other.inp", "a.inp", "not a mesh file"),
        (bytes(20_000_001), "a.stl", "larger than 20 MB"),
    ],
    ids=["damaged", "truncated", "quadrilaterals", "empty", "suffix", "large"],
)
def test_a_bad_file_is_refused_with_its_cause(content, name, cause):
    with pytest.raises(elastic.InputError, match=cause):
        read_mesh(content, name)
