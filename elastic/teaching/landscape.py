"""The geometry of a problem with two variables: level curves, the feasible set and the iterates' path.

Every function of the problem is sampled on a grid and taken as linear on each half of a cell. The
feasible part of such a triangle is then found exactly, by clipping, so that regions, curves and
isolated points all keep their dimension.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator
from numpy.typing import ArrayLike

from elastic.arrays import Floats, Ints
from elastic.errors import InputError
from elastic.problem import Problem
from elastic.records import Point

Window = tuple[tuple[float, float], tuple[float, float]]
Lines = tuple[Floats, ...]  # each of shape (k, 2)

CELLS = 48  # at least this many along each axis
RUNAWAY = 1e4  # an iterate this many times farther out than the start does not widen the window
LEAST_ROOM, MOST_ROOM = 0.2, 0.5  # beside the points that a window frames, as shares of their spread


@dataclass(frozen=True, eq=False)
class Contour:
    level: float
    lines: Lines


@dataclass(frozen=True, eq=False)
class Shape:
    """A subset of the plane."""

    regions: Lines  # convex polygons, anticlockwise
    edges: Lines  # of the regions
    curves: Lines
    points: Floats  # (k, 2), the isolated ones


@dataclass(frozen=True, eq=False)
class Terrain:
    names: tuple[str, ...]
    window: Window
    contours: tuple[Contour, ...]  # in the user's own sense, from the best level to the worst
    feasible: Shape


def is_planar(problem: Problem) -> bool:
    return len(problem.variable_index) == 2


def path(problem: Problem, points: Sequence[Point], start: Point | None = None) -> Floats:
    """The start, by default the problem's own, then each point, in the author's two variables."""
    vectors = [start.vector if start else problem.start, *(point.vector for point in points)]
    return np.array(vectors)[:, list(problem.variable_index.values())]


def window_around(points: Floats, feasible: Floats | None = None) -> Window:
    """A window with room around some points, square unless the variables differ much in scale.

    Given points of the `feasible` set, it leaves less room on a side where there are none.
    """
    near = _within_reach(points)
    low, high = near.min(axis=0), near.max(axis=0)
    unit = np.maximum(1, 1e-4 * np.abs(near).max(axis=0))
    apart = high - low > 0.01 * unit  # any nearer, they are one point to the eye
    size = np.where(apart, high - low, np.minimum((high - low)[apart].max(initial=0) or 2, 2) * unit)
    if size.max() < 5 * size.min():
        size[:] = size.max()
    spare = (size - (high - low)) / 2
    start, end = low - spare - MOST_ROOM * size, high + spare + MOST_ROOM * size
    if feasible is None:
        return _window((start + end) / 2, (end - start) / 2)
    seen = np.vstack([near, feasible[np.all((start <= feasible) & (feasible <= end), axis=1)]])
    start = np.maximum(start, seen.min(axis=0) - LEAST_ROOM * size)
    end = np.minimum(end, seen.max(axis=0) + LEAST_ROOM * size)
    return _window((start + end) / 2, size * np.max((end - start) / size) / 2)


def neighbourhood(points: Floats) -> Window:
    """A wide window, in which to look for what else a picture of these points should show."""
    near = _within_reach(points)
    half = np.maximum(2.25 * np.ptp(near, axis=0) + 3.75, 1e-3 * np.abs(near).max(axis=0))
    return _window((near.min(axis=0) + near.max(axis=0)) / 2, half)


def frames(window: Window, points: Floats) -> bool:
    """Whether a window still shows a path well, with none of it at the very edge."""
    middle, size = np.mean(window, axis=1), np.ptp(window, axis=1)
    return bool(np.all(np.abs(_within_reach(points) - middle) <= 0.42 * size))


def within(window: Window, points: Floats) -> bool:
    return bool(np.all(np.abs(points - np.mean(window, axis=1)) <= np.ptp(window, axis=1) / 2))


def widened(window: Window, factor: float = 2.0) -> Window:
    middle, half = np.mean(window, axis=1), factor * np.ptp(window, axis=1) / 2
    return _window(middle, half)


def contours(
    function: Callable[[Floats, Floats], Floats], window: Window, count: int = 12
) -> tuple[Contour, ...]:
    """Level curves of a function that takes arrays, from the lowest level up."""
    grid = _grid(window)
    return _contours(grid, function(grid[..., 0], grid[..., 1]), count)


def survey(problem: Problem, window: Window, cells: int = CELLS) -> Terrain:
    """The objective's level curves and the feasible set."""
    grid = _grid(window, cells)
    vectors = _lifted(problem, grid)
    values = np.array([problem.objective(v) for v in vectors]).reshape(grid.shape[:2])
    levels = tuple(Contour(problem.sense * c.level, c.lines) for c in _contours(grid, values, 14))
    feasible = _shape(grid, _slacks(problem, vectors), _sides(problem, vectors))
    return Terrain(tuple(problem.variable_index), window, levels, feasible)


def boundaries(problem: Problem, window: Window) -> Callable[[Floats], Floats]:
    """From points of the plane to smooth functions, on whose zeros every edge of the feasible set lies.

    The last ones are the two sides of each pair.
    """
    sample = _lifted(problem, _grid(window, cells=16))

    def values(points: Floats) -> Floats:
        vectors = _lifted(problem, points)
        return np.column_stack([_slacks(problem, vectors), _sides(problem, vectors, sample)])

    return values


def _window(middle: Floats, half: Floats) -> Window:
    (left, bottom), (right, top) = (middle - half).tolist(), (middle + half).tolist()
    return (left, right), (bottom, top)


def _within_reach(points: Floats) -> Floats:
    return points[np.abs(points).max(axis=1) <= RUNAWAY * (1 + np.abs(points[0]).max())]


def _grid(window: Window, cells: int = CELLS) -> Floats:
    """Nodes at multiples of a power of two, so that lines such as y = 0 are sampled exactly."""
    axes = []
    for low, high in window:
        step = 2.0 ** np.floor(np.log2((high - low) / cells))
        axes.append(step * np.arange(np.floor(low / step), np.ceil(high / step) + 1))
    return np.stack(np.meshgrid(*axes), axis=-1)


def _lifted(problem: Problem, grid: Floats) -> Floats:
    if not is_planar(problem):
        raise InputError(
            f"Only a problem with two variables can be drawn, not {len(problem.variable_index)}."
        )
    first, second = problem.variable_index
    return np.array([problem.lift({first: a, second: b}) for a, b in grid.reshape(-1, 2).tolist()])


def _contours(grid: Floats, values: Floats, count: int) -> tuple[Contour, ...]:
    finite = values[np.isfinite(values)]
    if not finite.size or finite.min() == finite.max():
        return ()
    # Quantiles spread the curves over the picture however steep the function is.
    levels = np.unique(np.quantile(finite, ((np.arange(count) + 0.6) / count) ** 1.6))
    tracer = contour_generator(grid[..., 0], grid[..., 1], np.ma.masked_invalid(values))
    return tuple(Contour(level, tuple(map(np.asarray, tracer.lines(level)))) for level in levels.tolist())


def _slacks(problem: Problem, vectors: Floats) -> Floats:
    """A column for each finite bound and limit, nonnegative where it holds."""
    own = [k for k, name in enumerate(problem.row_names) if name is not None]
    values = np.column_stack([vectors, np.array([problem.constraints(v)[own] for v in vectors])])
    lower = np.concatenate([problem.lower, problem.row_lower[own]])
    upper = np.concatenate([problem.upper, problem.row_upper[own]])
    below, above = np.isfinite(lower), np.isfinite(upper)
    return np.column_stack([values[:, below] - lower[below], upper[above] - values[:, above]])


def _sides(problem: Problem, vectors: Floats, sample: Floats | None = None) -> Floats:
    """Two columns for each pair, nonpositive where that side may be zero."""
    at = problem.layout

    def side_by_side(rows: Floats) -> Floats:
        return np.stack([rows[:, at.y], rows[:, at.w]], axis=-1).reshape(len(rows), -1)

    sides, known = side_by_side(vectors), side_by_side(vectors if sample is None else sample)
    # A two-sided pair splits one expression into its positive and negative parts. Their difference
    # is smooth, and tells where each part reaches zero between two nodes.
    known = known[np.isfinite(known).all(axis=1)]
    positive = known > 0
    parts = np.flatnonzero((known >= 0).all(axis=0) & positive.any(axis=0) & ~positive.all(axis=0))
    levels = sides.copy()
    for k in parts:
        opposite = max(parts, key=lambda other: np.sum(positive[:, k] ^ positive[:, other]))
        if not np.any(positive[:, k] & positive[:, opposite]):
            levels[:, k] -= sides[:, opposite]
    return levels


def _triangles(rows: int, columns: int) -> Ints:
    corner = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].reshape(-1, 1)
    return (corner + np.array([0, 1, columns, columns + 1, columns, 1])).reshape(-1, 3)


def _shape(grid: Floats, slacks: Floats, sides: Floats) -> Shape:
    """Where every slack is nonnegative and one side of each pair is nonpositive."""
    table = np.column_stack([grid.reshape(-1, 2), slacks, -sides])
    limits = range(2, 2 + slacks.shape[1])
    choices = [(k,) for k in limits] + [(k, k + 1) for k in range(limits.stop, table.shape[1], 2)]
    triangles = _triangles(*grid.shape[:2])
    possible = np.isfinite(np.abs(table).max(axis=1))[triangles].all(axis=1)
    inside = possible.copy()
    for choice in choices:
        values = table[:, choice][triangles]
        possible &= values.max(axis=(1, 2)) >= 0
        inside &= np.any((values.min(axis=1) > 0) | ~values.any(axis=1), axis=1)
    whole = np.all(inside.reshape(len(grid) - 1, -1, 2), axis=2)  # cells that need no clipping
    inside = np.repeat(whole, 2)

    found: dict[int, dict[bytes, Floats]] = {1: {}, 2: {}, 3: {}}
    edges = []
    cell = grid[1, 1] - grid[0, 0]
    for triangle in triangles[possible & ~inside]:
        for piece in _pieces(table[triangle], choices):
            corners = np.unique(np.round(piece[:, :2] / cell, 6) + 0.0, axis=0)
            found[min(len(corners), 3)][corners.tobytes()] = (
                piece[:, :2] if len(corners) > 2 else corners * cell
            )
            if len(corners) > 2:
                edges += _tight_edges(piece)

    def corners_of(size: int) -> list[set[tuple[float, ...]]]:
        return [set(map(tuple, np.round(piece / cell, 5).tolist())) for piece in found[size].values()]

    nodes = table[np.unique(triangles[inside]), :2]
    in_region = set(map(tuple, np.round(nodes / cell, 5).tolist())).union(*corners_of(3))
    covered = in_region.union(*corners_of(2))
    curves = [c for c, ends in zip(found[2].values(), corners_of(2), strict=True) if not ends <= in_region]
    points = [p for p, spot in zip(found[1].values(), corners_of(1), strict=True) if not spot <= covered]
    regions = (*_strips(grid, whole), *found[3].values())
    return Shape(regions, tuple(edges), tuple(curves), np.reshape(points, (-1, 2)))


def _strips(grid: Floats, cells: ArrayLike) -> list[Floats]:
    """Each unbroken run of these cells along a row, as a rectangle."""
    rows, ends = np.nonzero(np.diff(cells, prepend=False, append=False))
    runs = zip(rows[::2], ends[::2], ends[1::2], strict=True)
    return [grid[[row, row, row + 1, row + 1], [left, right, right, left]] for row, left, right in runs]


def _pieces(triangle: Floats, choices: Sequence[tuple[int, ...]]) -> Iterator[Floats]:
    """The convex pieces on which one column of each choice is nonnegative. A row is a corner."""
    noise = 1e-9 * np.abs(triangle).max(axis=0)
    noise[:2] = 0
    pending = [(triangle, 0)]
    while pending:
        piece, done = pending.pop()
        holds = piece.min(axis=0) >= 0
        undecided = next((k for k in range(done, len(choices)) if not holds[list(choices[k])].any()), None)
        if undecided is None:
            yield piece
        else:
            parts = [_clipped(piece, column, noise) for column in choices[undecided]]
            pending += [(part, undecided + 1) for part in parts if len(part)]


def _clipped(piece: Floats, column: int, noise: Floats) -> Floats:
    """One step of Sutherland and Hodgman's clipping."""
    kept = []
    for here, there in zip(piece, np.roll(piece, -1, axis=0), strict=True):
        a, b = here[column], there[column]
        if a >= 0:
            kept.append(here)
        if min(a, b) < 0 < max(a, b):
            crossing = here + a / (a - b) * (there - here)
            kept.append(np.where(np.abs(crossing) <= noise, 0.0, crossing))
    return np.array(kept)


def _tight_edges(piece: Floats) -> list[Floats]:
    zero = piece[:, 2:] == 0
    zero &= ~zero.all(axis=0)
    tight = (zero & np.roll(zero, -1, axis=0)).any(axis=1)
    return [piece[[k, (k + 1) % len(piece)], :2] for k in np.flatnonzero(tight)]
