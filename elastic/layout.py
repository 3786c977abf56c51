"""Where things lie in a problem's vectors and sparse matrices."""

from dataclasses import dataclass
from typing import Any

from elastic.arrays import Floats, Ints

MANY_PAIRS = 8  # from here on, a side can be measured against the same side of the other pairs


@dataclass(frozen=True)
class Layout:
    """The sizes of a problem, and where each block lies in v and in the stacked rows (g, F)."""

    n_x: int
    n_pairs: int
    n_z: int
    n_g: int
    n_F: int

    @property
    def size(self) -> int:
        return self.n_x + 2 * self.n_pairs + self.n_z

    @property
    def rows(self) -> int:
        return self.n_g + self.n_F

    @property
    def x(self) -> slice:
        return slice(0, self.n_x)

    @property
    def y(self) -> slice:
        return slice(self.n_x, self.n_x + self.n_pairs)

    @property
    def w(self) -> slice:
        return slice(self.y.stop, self.y.stop + self.n_pairs)

    @property
    def z(self) -> slice:
        return slice(self.w.stop, self.size)

    @property
    def g(self) -> slice:
        return slice(0, self.n_g)

    @property
    def F(self) -> slice:
        return slice(self.n_g, self.rows)

    def split(self, v: Floats) -> dict[str, Any]:
        return {"x": v[self.x], "y": v[self.y], "w": v[self.w], "z": v[self.z]}


@dataclass(frozen=True, eq=False)
class Pattern:
    """The fixed positions of a sparse matrix's entries. Entries at one position add up."""

    rows: Ints
    cols: Ints
