"""All the multipliers that one pair can have, as a set in the plane of (η̂_y, η̂_w)."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from elastic.arrays import Floats, largest
from elastic.examining.numerals import listing, vector
from elastic.examining.working import polygon, svg
from elastic.records import Record

Shape = Literal["point", "segment", "ray", "line", "polygon", "region", "empty", "unknown"]

_MARGIN = 1.35  # of a picture, around the corners of the set
_LISTED = 8


def class_of(eta_y: float, eta_w: float) -> str:
    """The strongest class that these multipliers of a biactive pair allow."""
    if min(eta_y, eta_w) >= 0:
        return "S"
    return "M" if 0 in (eta_y, eta_w) else "C" if max(eta_y, eta_w) < 0 else "W"


def _on_axis(span: tuple[float, float], axis: int) -> str:
    far, near = (vector(np.roll([end, 0.0], axis)) for end in span)
    return f"at {near}" if far == near else f"from {near} {'onwards' if math.isinf(span[0]) else f'to {far}'}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MultiplierSet(Record):
    """Every (η̂_y, η̂_w) that one pair has in some solution of the stationarity equation.

    Attributes
    ----------
    pair, name
        The pair's position from 0, and its name.
    vertices, rays
        The set is the convex hull of the vertices plus the cone of the rays. Each is a row of two numbers.
    chosen
        The multipliers on which the verdict rests.
    projection
        Other pairs are biactive too, so a choice in this set limits the choices in theirs.
    """

    pair: int
    name: str
    sides: tuple[str, str]
    symbols: tuple[str, str] = ("η̂_y", "η̂_w")
    biactive: bool = False
    projection: bool = False  # other pairs are biactive too, so one cannot choose in this set alone
    vertices: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    rays: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    chosen: tuple[float, float] | None = None  # the multipliers on which the verdict rests
    empty: bool = False  # there are no multipliers
    reason: str = ""  # why it is empty or unknown, as a clause

    @property
    def shape(self) -> Shape:
        """One of point, segment, ray, line, polygon, region, empty and unknown."""
        corners, rays = len(self.vertices), len(self.rays)
        if not corners:
            return "empty" if self.empty else "unknown"
        if not rays:
            return "point" if corners == 1 else "segment" if corners == 2 else "polygon"
        if corners == 1 and rays == 1:
            return "ray"
        return "line" if corners == 1 and rays == 2 and not self.rays.sum(axis=0).any() else "region"

    @property
    def on_axes(self) -> list[tuple[float, float] | None]:
        """The interval of η̂_y where η̂_w = 0, and that of η̂_w where η̂_y = 0."""
        return [polygon.on_axis(self.vertices, self.rays, axis) for axis in (0, 1)]

    @property
    def strongest(self) -> str | None:
        """The strongest class whose region it meets. A convex set can change regions only on an axis."""
        if not len(self.vertices):
            return None
        found = [class_of(*self.vertices[0]), *(class_of(span[1], 0.0) for span in self.on_axes if span)]
        return max(found, key="WCMS".index)

    @property
    def landmarks(self) -> Floats:
        """Its corners, the chosen point, and where it meets the axes."""
        ends = [
            np.roll([end, 0.0], axis)
            for axis, span in enumerate(self.on_axes)
            for end in span or ()
            if math.isfinite(end)
        ]
        return np.array([*self.vertices, *[self.chosen] * (self.chosen is not None), *ends]).reshape(-1, 2)

    @property
    def extent(self) -> float:
        """The half-width of a square that shows all of its landmarks."""
        return _MARGIN * (largest(self.landmarks) or 1.0)

    def outline(self, extent: ArrayLike) -> Floats:
        """The corners, in order, of the part within ±extent: one for a point, two for a piece of a line."""
        return polygon.clipped(self.vertices, self.rays, extent)

    def svg(self) -> str:
        """The set drawn over the regions of W, C, M and S."""
        return svg.svg(self)

    @property
    def sentence(self) -> str:
        """What the set is, and which regions it meets."""
        if self.shape == "empty":
            return f"There are no multipliers, because {self.reason}."
        if self.shape == "unknown":
            return f"The set of multipliers is unknown, because {self.reason}."
        regions = (
            self._regions() if self.biactive else "The pair is not biactive, so their signs do not matter."
        )
        return f"({', '.join(self.symbols)}) {self._extension()}. {regions}"

    def _extension(self) -> str:
        corners, rays = [vector(corner) for corner in self.vertices], [vector(ray) for ray in self.rays]
        listed = listing(corners, _LISTED)
        if self.shape == "point":
            return f"can only be {listed}"
        if self.shape == "segment":
            return f"ranges over the segment from {corners[0]} to {corners[1]}"
        if self.shape == "polygon":
            return f"ranges over the polygon with corners {listed}"
        if self.shape in ("ray", "line"):
            start = "ray from" if self.shape == "ray" else "line through"
            return f"ranges over the {start} {listed} along {rays[0]}"
        if len(rays) == 4:
            return "ranges over the whole plane"
        if len(rays) == 3:
            return f"ranges over the half-plane whose edge runs through {listed} along {rays[0]}"
        if not self.rays.sum(axis=0).any():
            return f"ranges over the strip between the lines through {' and '.join(corners)} along {rays[0]}"
        noun = "corner" if len(corners) == 1 else "corners"
        return f"ranges over the region with {noun} {listed}, unbounded along {' and '.join(rays)}"

    def _regions(self) -> str:
        strongest, spans = self.strongest, self.on_axes
        if self.shape == "point":
            return {
                "S": "Neither is negative, so it lies in S.",
                "M": "One is zero and the other negative, so it lies on an M half-axis and misses S.",
                "C": "Both are negative, so it lies in C and misses M and S.",
            }.get(str(strongest), "Their signs are opposite, so it lies in W and misses C, M and S.")
        if strongest == "S":
            return "It meets S."
        if strongest == "M":
            places = [_on_axis(span, axis) for axis, span in enumerate(spans) if span]
            if len(places) == 2:
                return f"It crosses C, meets both M half-axes, {' and '.join(places)}, and misses S."
            return f"It meets one M half-axis, {places[0]}, and misses S."
        if strongest == "C":
            return "Both are negative all over it, so it lies in C and misses M and S."
        return "Their signs are opposite all over it, so it lies in W and misses C, M and S."

    def summary(self) -> dict[str, Any]:
        """The set as plain data that JSON can hold."""
        return {
            "pair": self.name,
            "index": self.pair,
            "biactive": self.biactive,
            "shape": self.shape,
            "vertices": self.vertices.tolist(),
            "rays": self.rays.tolist(),
            "chosen": list(self.chosen) if self.chosen else None,
            "strongest": self.strongest,
            "projection": self.projection,
            "sentence": self.sentence,
        }

    def __str__(self) -> str:
        return self.sentence

    def __repr__(self) -> str:
        return f"<MultiplierSet of {self.name}: {self.shape}>"
