"""The paper's obstacle problems, and a tracking problem of our own."""

from elastic.membrane.families import FAMILIES
from elastic.membrane.model import MAX_GRID, Membrane
from elastic.surface import Surface

__all__ = ["FAMILIES", "MAX_GRID", "Membrane", "Surface"]
