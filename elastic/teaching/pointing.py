"""The feasible point that a click on the picture means: a corner, a point of an edge, or one inside.

Distances are fractions of the view, as the eye judges them.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np

from elastic.arrays import Floats
from elastic.errors import InputError
from elastic.problem import Problem
from elastic.teaching.landscape import Shape, Window, boundaries, within
from elastic.tolerances import EXACT

REACH = 0.045  # a fingertip on a phone
STEPS = 40  # across the view, at least: a free coordinate is rounded to one of them
NEAREST = 12  # boundaries that may form a corner; each side of a pair counts twice, with its bound
NEWTON_STEPS = 60  # a tangency gains only one bit in each


def aim(problem: Problem, feasible: Shape, view: Window, click: Sequence[float]) -> dict[str, float]:
    """`feasible` is the set as it is drawn, which is close. The point that comes back is exact."""
    plane, spot = _Plane(problem, view), np.array(click, dtype=float)
    with np.errstate(all="ignore"):
        inside = plane.is_feasible(spot)
        near = spot if inside else closest(feasible, spot, plane.size)
        for group in (plane.corners(near), plane.edges(near), [plane.rounded(near)], [near]):
            found = [p for p in group if plane.distance(p, near) <= REACH and plane.is_feasible(p)]
            if found:
                return plane.named(min(found, key=lambda point: plane.distance(point, near)))
    raise InputError("No feasible point was found near the click. Type one instead.")


def corners(problem: Problem, window: Window) -> Floats:
    """Feasible points of the window where a pair is biactive. Of curved pairs, some may be missed."""
    plane = _Plane(problem, window)
    starts = np.mean(window, axis=1) + plane.size * np.array([(0.1, 0.05), (-0.1, 0.1), (0.05, -0.1)])
    with np.errstate(all="ignore"):
        found = [point for start in starts for point in plane.biactive(start) if within(window, point)]
        return np.reshape([point for point in found if plane.is_feasible(point)], (-1, 2))


def marked(spots: Floats, view: Window, click: Sequence[float]) -> int | None:
    """Which of these spots a click hits, if any."""
    distances = np.linalg.norm((np.reshape(spots, (-1, 2)) - click) / np.ptp(view, axis=1), axis=1)
    return int(distances.argmin()) if distances.size and distances.min() <= REACH else None


class _Plane:
    def __init__(self, problem: Problem, view: Window) -> None:
        self._problem, self._values = problem, boundaries(problem, view)
        self.size = np.ptp(view, axis=1)
        self._step = np.array([_round_step(length / STEPS) for length in self.size])

    def named(self, point: Floats) -> dict[str, float]:
        return dict(zip(self._problem.variable_index, (point + 0.0).tolist(), strict=True))

    def distance(self, first: Floats, second: Floats) -> float:
        return float(np.linalg.norm((first - second) / self.size))

    def is_feasible(self, point: Floats) -> bool:
        v = self._problem.lift(self.named(point))
        noise = EXACT * np.max(np.abs(self._problem.jacobian(v)) @ np.abs(v), initial=np.abs(v).max())
        return bool(self._problem.violation(v) <= noise and np.isfinite(self._problem.objective(v)))

    def rounded(self, point: Floats) -> Floats:
        return np.array([float(f"{value:.15g}") for value in self._step * np.round(point / self._step)])

    def corners(self, near: Floats) -> Iterator[Floats]:
        close, slopes = self._close(near)
        for two in map(list, combinations(close, 2)):
            if abs(np.linalg.det(slopes[two])) > 1e-7:  # or they are one curve
                yield self._zero(two, [0, 1], near)

    def biactive(self, start: Floats) -> Iterator[Floats]:
        end = self._values(start[None]).size  # the sides come last
        for k in range(min(self._problem.layout.n_pairs, NEAREST)):
            yield self._zero([end - 2 * k - 2, end - 2 * k - 1], [0, 1], start)

    def edges(self, near: Floats) -> Iterator[Floats]:
        """On each curve, a point with one round coordinate."""
        close, slopes = self._close(near)
        for k in close:
            yield self._zero([k], [int(np.abs(slopes[k]).argmax())], self.rounded(near))

    def _close(self, near: Floats) -> tuple[list[int], Floats]:
        """The boundaries that pass by, and the unit normal of every one."""
        values, slopes = self._linearised(near)
        lengths = np.linalg.norm(slopes, axis=1)
        distances = np.abs(values) / lengths
        close = [k for k in np.argsort(distances).tolist() if distances[k] <= 2 * REACH]
        return close[:NEAREST], slopes / lengths[:, None]

    def _linearised(self, point: Floats) -> tuple[Floats, Floats]:
        width = 1e-6
        shifts = np.diag(width * self.size)
        table = self._values(np.vstack([point, point + shifts, point - shifts]))
        return table[0], (table[1:3] - table[3:]).T / (2 * width)

    def _zero(self, curves: list[int], moving: list[int], start: Floats) -> Floats:
        point = start.copy()
        for _ in range(NEWTON_STEPS):
            values, slopes = self._linearised(point)
            try:
                step = np.linalg.solve(slopes[curves][:, moving], -values[curves])
            except np.linalg.LinAlgError:
                break
            point[moving] += step * self.size[moving]
            if not 1e-17 < np.abs(step).max() < 1:
                break
        return self._tidied(curves, point)

    def _tidied(self, curves: list[int], point: Floats) -> Floats:
        """The small fractions that Newton's method was heading for, if it was."""
        if not np.isfinite(point).all():
            return point
        tidy = np.array([float(Fraction(value).limit_denominator(1000)) for value in point.tolist()])
        values, slopes = self._linearised(tidy)
        exact = np.abs(values[curves]) <= 1e-15 * np.linalg.norm(slopes[curves], axis=1)
        return tidy if exact.all() and self.distance(tidy, point) < 1e-4 else point


def _round_step(most: float) -> float:
    power = 10.0 ** np.floor(np.log10(most))
    return float(max(factor * power for factor in (1, 2, 5) if factor * power <= most * (1 + EXACT)))


def closest(shape: Shape, spot: Floats, size: Floats) -> Floats:
    """The point of the shape's outline that is nearest, in a view of this size."""
    lines = [*shape.edges, *shape.curves, *shape.regions, *(np.array([p, p]) for p in shape.points)]
    if not lines:
        raise InputError("The picture shows no feasible point. Type one instead.")
    starts = (np.concatenate([line[:-1] for line in lines]) - spot) / size
    along = np.concatenate([np.diff(line, axis=0) for line in lines]) / size
    share = np.nan_to_num(-np.sum(starts * along, axis=1) / np.sum(along**2, axis=1))
    feet = starts + np.clip(share, 0, 1)[:, None] * along
    return spot + size * feet[np.linalg.norm(feet, axis=1).argmin()]
