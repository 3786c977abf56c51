"""Mesh files, which meshio reads in a process of its own.

On a damaged file meshio may print, call `sys.exit`, or wait at the end of the file for ever.
"""

import io
import subprocess
import sys
import tempfile
from os import PathLike
from pathlib import Path, PureWindowsPath

import numpy as np
import skfem

from elastic.control.mesh import Triangulation
from elastic.errors import InputError, shorten
from elastic.files import read_input

MAX_MESH_BYTES = 20_000_000  # twice what a mesh of the most nodes takes in Gmsh's text
# An upload must not name other files, as Abaqus and XDMF files can.
MESH_SUFFIXES = (".msh", ".vtk", ".vtu", ".obj", ".off", ".ply", ".stl", ".mesh")
_PATIENCE = 60  # seconds; the largest file takes about five


def read_mesh(content: bytes, filename: str) -> skfem.MeshTri:
    """The mesh in the bytes of a file, such as an upload.

    Parameters
    ----------
    content : bytes
        The file's content, of at most `MAX_MESH_BYTES`.
    filename : str
        Its name, whose suffix tells the format. It must be one of `MESH_SUFFIXES`.

    Returns
    -------
    skfem.MeshTri
        The mesh, with its nodes in the file's order.

    Raises
    ------
    InputError
        If the file cannot be read, or is not a flat mesh of triangles with an interior node.

    Examples
    --------
    >>> from elastic.control import read_mesh
    >>> text = b"v 0 0 0\\nv 1 0 0\\nv 0 1 0\\nv 0.3 0.3 0\\nf 1 2 4\\nf 2 3 4\\nf 3 1 4\\n"
    >>> read_mesh(text, "fan.obj").nelements
    3
    """
    name = PureWindowsPath(filename)
    if name.suffix.lower() not in MESH_SUFFIXES:
        raise InputError(f"{shorten(name.name)} is not a mesh file: use one of {', '.join(MESH_SUFFIXES)}.")
    if len(content) > MAX_MESH_BYTES:
        raise InputError(
            f"{shorten(name.name)} is larger than {MAX_MESH_BYTES // 1_000_000} MB, which is the limit."
        )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"mesh{name.suffix.lower()}")
        path.write_bytes(content)
        return _read(path, shorten(name.name)).mesh


def read_path(path: str | PathLike[str]) -> Triangulation:
    read_input(Path(path), MAX_MESH_BYTES)
    return _read(Path(path).absolute(), shorten(Path(path).name))


def _read(path: Path, name: str) -> Triangulation:
    if not path.stat().st_size:
        raise InputError(f"{name} is empty, so it holds no mesh.")
    command = [sys.executable, "-P", str(Path(__file__).with_name("meshio_child.py")), str(path)]
    try:
        child = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, timeout=_PATIENCE)
    except subprocess.TimeoutExpired:
        raise InputError(f"{name} could not be read as a mesh within {_PATIENCE} s.") from None
    if child.returncode:
        cause = shorten(child.stdout.decode(errors="replace"), 200) or "the reader crashed"
        raise InputError(f"{name} cannot be read as a mesh: {cause.rstrip('.')}.")
    found = np.load(io.BytesIO(child.stdout), allow_pickle=False)
    if others := found["other_cells"].tolist():
        raise InputError(
            f"{name} has cells of the type {' and '.join(others)}, and only triangles of three nodes will do."
        )
    try:
        return Triangulation(found["points"], found["triangles"])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
