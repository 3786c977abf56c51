"""Convex sets in a plane, held as conv(vertices) + cone(rays)."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from elastic.arrays import Floats
from elastic.tolerances import DISTINCT, NEGLIGIBLE
from elastic.undecided import Undecided, check
from elastic.work import Budget

_FAR = 1e4  # how far past the window a ray is followed
_PROGRAMME = 2e-3  # the work of one small linear programme
_AXES = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]])
_HIGHS = {"presolve": False, "primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


@dataclass(frozen=True, eq=False)
class _Shadow:
    """The points  plane @ t  with  limits @ t ≤ room."""

    plane: Floats
    limits: Floats
    room: Floats
    budget: Budget

    def furthest(self, direction: Floats) -> Floats:
        check(self.budget)
        self.budget.spend(_PROGRAMME)
        cost = -(direction / np.linalg.norm(direction)) @ self.plane
        found = optimize.linprog(
            cost, self.limits, self.room, bounds=(None, None), method="highs-ds", options=_HIGHS
        )
        if found.status != 0:
            raise Undecided("a linear programme over the multipliers did not converge")
        return without_rounding(self.plane @ found.x, np.abs(self.plane) @ np.abs(found.x))

    def chain(self, directions: Floats) -> Floats:
        """The boundary between the furthest points in these directions, which turn anticlockwise."""
        ends = [self.furthest(direction) for direction in directions]
        found, edges = list(ends), list(pairwise(ends))
        while edges:
            start, end = edges.pop()
            size = np.abs([start, end]).max()
            if np.abs(end - start).max() > DISTINCT * size:
                outward = -_left(end - start) / np.linalg.norm(end - start)
                if outward @ ((point := self.furthest(outward)) - start) > DISTINCT * size:
                    found.append(point)
                    edges += [(start, point), (point, end)]
        return np.array(found)


def project(
    point: Floats, plane: Floats, slack: Floats, slopes: Floats, budget: Budget
) -> tuple[Floats, Floats]:
    """The vertices and rays of  {point + plane @ t : slack + slopes @ t ≥ 0},  where slack ≥ 0."""
    if not plane.any():
        return point[None], np.zeros((0, 2))
    stretch = _peaks(plane)
    lengths = _peaks(slopes)
    reach = float((slack / lengths).max(initial=0.0)) or 1.0
    shadow = _Shadow(plane / stretch[:, None], -slopes / lengths[:, None], slack / lengths / reach, budget)
    rays, directions = _recession(shadow)
    if len(rays) == len(_AXES):  # the whole plane
        return np.zeros((1, 2)), _AXES
    lined = len(rays) > 1 and not (rays[0] + rays[-1]).any()
    moves = np.array([shadow.furthest(way) for way in directions]) if lined else shadow.chain(directions)
    moves = _extreme(moves, rays) * stretch * reach
    vertices, rays = without_rounding(point + moves, np.abs(point) + np.abs(moves)), rays * stretch
    if lined:  # a line is named by the point where it meets an axis
        across = int(np.abs(rays[0] / stretch).argmax())
        slid = np.outer(vertices[:, across] / rays[0, across], rays[0])
        vertices = without_rounding(vertices - slid, np.abs(vertices))
    return vertices, rays / _peaks(rays)[:, None] + 0.0


def _recession(shadow: _Shadow) -> tuple[Floats, Floats]:
    """The rays, and directions that sweep anticlockwise over all in which the set is bounded."""
    limits = np.vstack([shadow.limits, _AXES @ shadow.plane])
    room = np.append(np.zeros(len(shadow.limits)), np.ones(4))
    corners = _Shadow(shadow.plane, limits, room, shadow.budget).chain(_AXES[[0, 1, 2, 3, 0]])
    corners = corners[np.abs(corners).max(axis=1) > 0.5]  # those on the square that cuts the cone off
    if not len(corners):
        return np.zeros((0, 2)), _AXES[[0, 1, 2, 3, 0]]
    angles = np.arctan2(corners[:, 1] + 0.0, corners[:, 0])
    corners, angles = corners[np.argsort(angles)], np.sort(angles)
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    widest = int(gaps.argmax())
    last, first = corners[widest], corners[(widest + 1) % len(corners)]
    if gaps[widest] < np.pi - DISTINCT:
        return _AXES, np.zeros((0, 2))
    if gaps[widest] < np.pi + DISTINCT:
        if np.count_nonzero(gaps > np.pi - DISTINCT) == 2:
            return np.array([first, -first]), np.array([_left(first), -_left(first)])
        return np.array([first, _left(first), -first]), -_left(first)[None]
    rays = np.array([first] if gaps[widest] > 2 * np.pi - DISTINCT else [first, last])
    behind = -(first / np.linalg.norm(first) + last / np.linalg.norm(last))
    return rays, np.array([_left(last), behind, -_left(first)])


def _extreme(points: Floats, rays: Floats) -> Floats:
    """The corners of the hull, without those that lie behind another along the rays."""
    kept = list(hull(points))
    size = np.abs(points).max() or 1.0
    for k in reversed(range(len(kept)) if len(rays) else ()):
        if others := kept[:k] + kept[k + 1 :]:
            generators = np.vstack(
                [np.c_[np.array(others) / size, np.ones(len(others))], np.c_[rays, 0 * rays[:, 0]]]
            )
            if optimize.nnls(generators.T, np.append(kept[k] / size, 1.0))[1] <= DISTINCT:
                del kept[k]
    return np.array(kept)


def hull(points: Floats) -> Floats:
    """The corners, anticlockwise: one for a point and two for a segment, which Qhull refuses."""
    near = DISTINCT * np.abs(points).max(initial=0.0)
    distinct: list[Floats] = []
    for point in points:
        if all(np.abs(point - other).max() > near for other in distinct):
            distinct.append(point)
    if len(distinct) < 2:
        return np.array(distinct).reshape(-1, 2)
    # Along the longest chord, rounding cannot reorder the points of a segment.
    start, end = max(combinations(distinct, 2), key=lambda ends: np.linalg.norm(ends[1] - ends[0]))
    start, end = sorted((start, end), key=tuple)
    ordered = sorted(distinct, key=lambda point: float(point @ (end - start)))

    def half(sequence: list[Floats]) -> list[Floats]:
        kept: list[Floats] = []
        for point in sequence:
            while len(kept) > 1 and _left(chord := point - kept[-2]) @ (kept[-2] - kept[-1]) <= (
                near * np.linalg.norm(chord)
            ):
                kept.pop()
            kept.append(point)
        return kept[:-1]

    return np.array(half(ordered) + half(ordered[::-1]))


def clipped(vertices: Floats, rays: Floats, extent: ArrayLike) -> Floats:
    """The corners of the part within ±extent, which is one number or one for each axis."""
    scale = np.broadcast_to(np.asarray(extent, dtype=float), 2)
    points, rays = vertices / scale, rays / scale
    if len(rays):
        rays = rays / np.linalg.norm(rays, axis=1, keepdims=True)
        middle = rays.sum(axis=0)  # without it, a wide cone would be cut off close to its tip
        if (length := np.linalg.norm(middle)) > DISTINCT:
            rays = np.vstack([rays, middle / length])
        far = _FAR * max(1.0, np.abs(points).max()) * rays
        points = np.vstack([points, (points[:, None] + far).reshape(-1, 2)])
    corners = list(hull(points))
    for normal in _AXES:
        inside = []
        for start, end in pairwise(corners + corners[:1]):
            before, after = start @ normal - 1, end @ normal - 1
            inside += [start] * bool(before <= 0)
            if before * after < 0:
                inside.append(start + before / (before - after) * (end - start))
        corners = inside
    return hull(np.array(corners).reshape(-1, 2)) * scale


def on_axis(vertices: Floats, rays: Floats, axis: int) -> tuple[float, float] | None:
    """The interval that the set has in common with this axis, if any."""
    generators = np.vstack([np.c_[vertices, np.ones(len(vertices))], np.c_[rays, np.zeros(len(rays))]])
    height = generators[:, 1 - axis]
    found = list(generators[height == 0])
    for above in generators[height > 0]:
        for below in generators[height < 0]:
            parts = np.array([above * -below[1 - axis], below * above[1 - axis]])
            found.append(without_rounding(parts.sum(axis=0), np.abs(parts).sum(axis=0)))
    places = [float(entry[axis] / entry[2]) for entry in found if entry[2]]
    ways = [entry[axis] for entry in found if not entry[2]]
    if not places:
        return None
    low = -np.inf if min(ways, default=0) < 0 else min(places)
    high = np.inf if max(ways, default=0) > 0 else max(places)
    return (low, low) if np.isclose(low, high, rtol=DISTINCT, atol=0) else (low, high)


def without_rounding(values: Floats, terms: Floats) -> Floats:
    """Zero wherever terms of this size cancel."""
    return np.where(np.abs(values) <= NEGLIGIBLE * terms, 0.0, values)


def _left(direction: Floats) -> Floats:
    return np.array([-direction[1], direction[0]])


def _peaks(rows: Floats) -> Floats:
    peaks = np.abs(rows).max(axis=1, initial=0.0)
    return np.where(peaks > 0, peaks, 1.0)
