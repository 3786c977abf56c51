"""A membrane as the views draw it: nodes, triangles, the boundary, each pair's node, and named fields."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from elastic.arrays import Floats, Ints, Mask
from elastic.records import Point, Snapshot

FIELDS = {
    "control": "control u",
    "pressure": "contact pressure",
    "gap": "gap w",
    "eta_y": "multiplier of the force",
    "eta_w": "multiplier of the gap, per area",
}


@dataclass(frozen=True, eq=False)
class Surface:
    """The shape of a membrane at one point of a solve, as `problem.surface(point)` gives it.

    Attributes
    ----------
    s, t : array
        The position of every node, the boundary included.
    z, obstacle : array
        The heights of the membrane and of the obstacle at every node.
    pressed : array
        The height of the obstacle as the contact force deforms it.
    triangles : array of shape (k, 3)
        The nodes of each triangle, anticlockwise.
    boundary : array of shape (e, 2)
        The nodes of each edge of the boundary, around holes too.
    pair_nodes : array
        The node of each pair.
    region : array of bool, or None
        The nodes of the target region Ω₀, if the problem has one.
    fields : mapping
        More values at every node, by the names in `FIELDS`, with NaN where a node has none. "pressure" is y
        per area, and "eta_w" is η̂_w per area, so neither depends on the mesh.

    Examples
    --------
    >>> surface = elastic.load("pr-2-8").surface()
    >>> surface.s.size, surface.triangles.shape, surface.pair_nodes.size
    (81, (128, 3), 49)
    """

    s: Floats
    t: Floats
    z: Floats
    obstacle: Floats
    pressed: Floats
    triangles: Ints = field(default_factory=lambda: np.zeros((0, 3), dtype=np.intp))
    boundary: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=np.intp))
    pair_nodes: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    region: Mask | None = None
    fields: Mapping[str, Floats] = field(default_factory=dict)


def pair_fields(
    point: Point, areas: Floats, pair_nodes: Ints, size: int, **more: Floats
) -> dict[str, Floats]:
    """The fields of a point over `size` nodes. `areas` is each pair's share of the membrane."""
    values = {**more, "pressure": point.y / areas, "gap": point.w}
    if isinstance(point, Snapshot):
        values |= {"eta_y": point.eta_y, "eta_w": point.eta_w / areas}
    fields = {name: np.full(size, np.nan) for name in values}
    for name, at_pairs in values.items():
        fields[name][pair_nodes] = at_pairs
    return fields


def boundary_edges(triangles: Ints) -> Ints:
    """The edges that belong to one triangle alone, each in that triangle's direction."""
    edges = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    keys = edges.min(axis=1).astype(np.int64) * (edges.max() + 1) + edges.max(axis=1)
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    return edges[first[counts == 1]]


def signed_areas(s: Floats, t: Floats, triangles: Ints) -> Floats:
    """The area of each triangle, negative where its nodes run clockwise."""
    a, b, c = triangles.T
    return ((s[b] - s[a]) * (t[c] - t[a]) - (s[c] - s[a]) * (t[b] - t[a])) / 2
