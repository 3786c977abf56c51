"""Optimal control of the obstacle problem, on any triangle mesh."""

from elastic.control.examples import EXAMPLES
from elastic.control.mesh import MAX_NODES
from elastic.control.mesh_files import MAX_MESH_BYTES, MESH_SUFFIXES, read_mesh
from elastic.control.model import ControlledMembrane

__all__ = ["EXAMPLES", "MAX_MESH_BYTES", "MAX_NODES", "MESH_SUFFIXES", "ControlledMembrane", "read_mesh"]
