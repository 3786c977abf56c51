"""What a problem is. Every problem is held in one form, over the vector v = (x, y, w, z):

    minimise f(v)   subject to   lower ≤ v ≤ upper,   g_lower ≤ g(v) ≤ g_upper,
                                 F(v) = 0,            0 ≤ y ⊥ w ≥ 0.

The rows of g are the paper's g and h, and are never relaxed. The rows of F are relaxed by ζ₁.
The bounds of y and w are exactly [0, ∞): any other bound on them is a row of g.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from elastic.arrays import Floats, Ints, largest
from elastic.errors import InputError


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


class Problem(ABC):
    """An MPCC with exact sparse first and second derivatives.

    A subclass sets the attributes without a default and writes the abstract methods.
    """

    name: str
    layout: Layout
    lower: Floats
    upper: Floats
    g_lower: Floats
    g_upper: Floats
    start: Floats
    jacobian_pattern: Pattern
    hessian_pattern: Pattern  # lower triangle

    sense: int = 1  # −1 where the user maximises −f
    declares_design: bool = False  # x is the upper level, so that A2 and A3 have a meaning

    @abstractmethod
    def objective(self, v: Floats) -> float:
        """f, which is always minimised."""

    @abstractmethod
    def gradient(self, v: Floats) -> Floats:
        """∇f."""

    @abstractmethod
    def constraints(self, v: Floats) -> Floats:
        """The rows of g, then the rows of F."""

    @abstractmethod
    def jacobian_values(self, v: Floats) -> Floats:
        """The derivative of `constraints` on `jacobian_pattern`."""

    @abstractmethod
    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        """∇²(weight·f + multipliersᵀ constraints) on `hessian_pattern`."""

    def jacobian(self, v: Floats) -> sparse.csr_array:
        at = self.jacobian_pattern
        shape = (self.layout.rows, self.layout.size)
        return sparse.csr_array((self.jacobian_values(v), (at.rows, at.cols)), shape=shape)

    def hessian(self, v: Floats, weight: float, multipliers: Floats) -> sparse.csr_array:
        """Both triangles of the matrix of `hessian_values`."""
        at = self.hessian_pattern
        values = self.hessian_values(v, weight, multipliers)
        half = sparse.csr_array((values, (at.rows, at.cols)), shape=(self.layout.size,) * 2)
        return sparse.csr_array(half + sparse.tril(half, -1).T)

    @property
    def row_lower(self) -> Floats:
        return np.concatenate([self.g_lower, np.zeros(self.layout.n_F)])

    @property
    def row_upper(self) -> Floats:
        return np.concatenate([self.g_upper, np.zeros(self.layout.n_F)])

    def violation(self, v: Floats) -> float:
        """The largest unscaled violation of any bound, row or pair."""
        rows = self.constraints(v)
        parts = [
            v - np.clip(v, self.lower, self.upper),
            rows - np.clip(rows, self.row_lower, self.row_upper),
            np.minimum(v[self.layout.y], v[self.layout.w]),
        ]
        return largest(np.concatenate(parts))

    # The problem in its author's words.

    @property
    def variable_index(self) -> Mapping[str, int]:
        """The position in v of each of the author's variables. Slacks are not among them."""
        at = self.layout
        blocks = {"x": at.x, "y": at.y, "w": at.w, "z": at.z}
        return {
            f"{letter}{k - block.start}": k
            for letter, block in blocks.items()
            for k in range(block.start, block.stop)
        }

    @property
    def pair_names(self) -> Sequence[str]:
        return [f"y{k} ⊥ w{k}" for k in range(self.layout.n_pairs)]

    @property
    def row_names(self) -> Sequence[str | None]:
        """A name for each row of (g, F), or None for a row that only defines a slack."""
        return [f"g{k}" for k in range(self.layout.n_g)] + [f"F{k}" for k in range(self.layout.n_F)]

    def variables(self, v: Floats) -> dict[str, float]:
        """A point or a direction by the author's names."""
        return {name: float(v[k]) for name, k in self.variable_index.items()}

    def lift(self, values: Mapping[str, float]) -> Floats:
        """The vector v for the author's values. A subclass with slacks fills them in."""
        index = self.variable_index
        for problem, names in [
            ("The problem has no variable", [name for name in values if name not in index]),
            ("The point gives no value for", [name for name in index if name not in values]),
        ]:
            if names:
                raise InputError(f"{problem} {', '.join(map(str, names[:8]))}{', …' * (len(names) > 8)}.")
        v = np.zeros(self.layout.size)
        v[list(index.values())] = [values[name] for name in index]
        return v

    # What a problem may offer beyond its functions.

    def state(self, x: Floats, guess: Floats | None = None) -> Floats | None:
        """The vector v whose (y, w, z) solves the lower level at the design x, if the problem can tell."""
        return None

    def definition(self) -> dict[str, Any]:
        """Plain JSON data, with a "kind", from which `elastic.from_definition` rebuilds the problem."""
        raise InputError(f"A {type(self).__name__} has no definition(), so it cannot be saved.")
