"""Convex sets of stationary points, and the connected sets that they form."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from elastic.arrays import Floats, largest
from elastic.examining.stationary.candidates import Candidate
from elastic.examining.stationary.cone import Arithmetic, Cone, Vector, negated
from elastic.undecided import check

_FAR = 1e3  # times the size of its ends: how far a ray is drawn


class Polyhedron:
    """The points v for which (1, v) is a nonnegative combination of the generators."""

    def __init__(self, arithmetic: Arithmetic, generators: Iterable[Vector]) -> None:
        self.generators = sorted(generators)
        self._space = Cone.everything(arithmetic, len(self.generators[0]))

    @cached_property
    def _faces(self) -> Cone:
        """Its lines are the equations of the polyhedron, and its rays the inequalities."""
        return self._space.where(nonnegative=self.generators)

    @cached_property
    def _frame(self) -> Cone:
        """The generators without those that others make up."""
        return self._space.where(self._faces.lines, self._faces.rays)

    @property
    def dimension(self) -> int:
        return len(self._space.lines) - 1 - len(self._faces.lines)

    def holds(self, generators: Sequence[Vector]) -> bool:
        dot, faces = self._space.arithmetic.dot, self._faces
        return not any(
            any(dot(row, vector) for row in faces.lines) or any(dot(row, vector) < 0 for row in faces.rays)
            for vector in generators
        )

    def meets(self, other: "Polyhedron") -> bool:
        return any(ray[0] > 0 for ray in self._frame.where(other._faces.lines, other._faces.rays).rays)

    @cached_property
    def vertices(self) -> list[Floats]:
        return [as_point(ray) for ray in sorted(self._frame.rays) if ray[0]]

    @property
    def directions(self) -> list[Floats]:
        """In which it is unbounded. Those of a line come first, and their opposites last."""
        lines = self._frame.lines
        rays = [*lines, *(ray for ray in self._frame.rays if not ray[0]), *map(negated, lines)]
        return [as_point((max(map(abs, ray)), *ray[1:])) for ray in rays]

    @property
    def stride(self) -> float:
        return 10.0 ** np.ceil(np.log10(max(1.0, *map(largest, self.vertices))))

    @property
    def inside(self) -> Floats:
        return np.mean(self.vertices, axis=0) + self.stride * sum(self.directions)

    @property
    def samples(self) -> list[Floats]:
        inside = self.inside
        outwards = [inside + far * self.stride * way for way in self.directions for far in (1, 100)]
        return [inside, *((inside + 15 * vertex) / 16 for vertex in self.vertices), *outwards]

    def outline(self, columns: Sequence[int]) -> list[Floats]:
        """A polyline for a segment, or around a region of a problem with two variables."""
        far = (vertex + _FAR * self.stride * way for vertex in self.vertices for way in self.directions)
        if self.dimension == 1:
            return [np.array([*self.vertices, *far][-2:])]
        points = np.array([*self.vertices, *far])
        with suppress(QhullError):  # a sliver
            if len(columns) == 2:
                around = ConvexHull(points[:, columns]).vertices
                return [points[[*around, around[0]]]]
        return []


def as_point(vector: Vector) -> Floats:
    return np.array([float(Fraction(entry, vector[0])) for entry in vector[1:]])


def connected(
    arithmetic: Arithmetic, sets: set[frozenset[Vector]], columns: Sequence[int]
) -> Iterator[Candidate]:
    """One entry for each connected part of the union of these polyhedra."""
    points = sorted(vector for generators in sets if len(generators) == 1 for vector in generators)
    wide = [Polyhedron(arithmetic, generators) for generators in sorted(map(sorted, sets)) if generators[1:]]
    widest: list[Polyhedron] = []
    for piece in sorted(wide, key=lambda piece: -piece.dimension):
        check(arithmetic.budget)
        if not any(other.holds(piece.generators) for other in widest):
            widest = [*(other for other in widest if not piece.holds(other.generators)), piece]
    yield from (Candidate(as_point(p)) for p in points if not any(piece.holds([p]) for piece in widest))
    while widest:
        part = [widest.pop(0)]
        for piece in part:  # which grows meanwhile
            check(arithmetic.budget)
            touching = [other for other in widest if piece.meets(other)]
            part += touching
            widest = [other for other in widest if other not in touching]
        within = [piece for piece in wide if any(other.holds(piece.generators) for other in part)]
        marked = [as_point(p) for p in points if any(piece.holds([p]) for piece in part)]
        yield _continuum(arithmetic, part, within, marked, columns)


def _continuum(
    arithmetic: Arithmetic,
    part: list[Polyhedron],
    within: list[Polyhedron],
    marked: list[Floats],
    columns: Sequence[int],
) -> Candidate:
    # With a line in it, a polyhedron has no corner.
    corners = [*marked, *(vertex for piece in within if not piece._frame.lines for vertex in piece.vertices)]
    found = Candidate(
        part[0].inside,
        part[0].dimension,
        corners=tuple(np.unique(corners, axis=0)) if corners else (),
        samples=tuple(sample for piece in within for sample in piece.samples),
        pieces=tuple(line for piece in part for line in piece.outline(columns)),
    )
    hull = Polyhedron(arithmetic, {vector for piece in part for vector in piece.generators})
    if found.dimension > 1 or hull.dimension > 1:
        return found
    ways = hull.directions
    return replace(found, ends=tuple(hull.vertices) * (len(ways) < 2), direction=ways[0] if ways else None)
