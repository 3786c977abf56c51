"""Each pair's barrier from the reduced Hessian, for the price of one factorisation.

On the point's branch, solve the equations for as many variables as they determine. In the others, take the
quadratic model of the Lagrangian and the linearised bounds and rows. The estimate is the model's least cost
of closing the pair's open side. The other pairs are no obstacle, since they may change sides.
"""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from elastic import claims
from elastic.algebra.subspaces import null_space
from elastic.arrays import Floats, Ints, largest
from elastic.errors import InputError
from elastic.nlp.quadratic import Face, Quadratic
from elastic.problem import Problem
from elastic.records import Run, Snapshot
from elastic.search.crossing.held import in_corner
from elastic.search.crossing.record import Crossing
from elastic.stationarity.fitting import FREE
from elastic.stationarity.indicators import NearM
from elastic.stationarity.linearisation import Linearisation
from elastic.stationarity.points import as_vector, last_point
from elastic.stationarity.reduced import Reduced
from elastic.tolerances import HOLDS, NEGLIGIBLE
from elastic.undecided import MAX_DENSE, Undecided, afford, budget_for, require_room
from elastic.work import Budget

_MAX_FREE = 1000  # directions. Each pair costs a dense quadratic programme of this size
_LEAST_CURVATURE = 1e-7  # of the model's scale: enough to make it strictly convex, and too little to show


def barriers(
    problem: Problem,
    point: Snapshot | Run,
    pairs: ArrayLike | None = None,
    *,
    time_limit: float | None = None,
) -> Floats:
    """An estimate of `cross(...).barrier` for these pairs, or for all, at an exact point of a run.

    Parameters
    ----------
    problem : Problem
        The problem that the point belongs to.
    point : Result or an entry of its timeline
        A feasible point with its multipliers.
    pairs : sequence of int, optional
        The pairs' positions, from 0. By default, all of them.
    time_limit : float, optional
        Seconds. Without it, a fixed amount of work is the limit.

    Returns
    -------
    array
        One estimate for each pair. It is infinite where the linearised constraints keep the pair from its
        corner. It is NaN where the point is infeasible or the model too large, and for the pairs that are
        left when the limit is reached.

    Raises
    ------
    InputError
        If the point has no multipliers, or a pair does not exist.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize y + (w - 2)^2; y complements w")
    >>> elastic.barriers(problem, elastic.solve(problem)).round(4)
    array([4.])
    """
    stage, count = last_point(point), problem.layout.n_pairs
    if not isinstance(stage, Snapshot):
        raise InputError(f"barriers needs a result or a finish, not a {type(stage).__name__}.")
    chosen = np.arange(count) if pairs is None else np.ravel(pairs)
    if chosen.size and not (chosen.dtype.kind in "iu" and 0 <= chosen.min() <= chosen.max() < count):
        raise InputError(f"pairs must be positions from 0, and the problem has {count}.")
    v, estimates = as_vector(problem, stage), np.full(chosen.size, np.nan)
    budget = budget_for(time_limit)
    with suppress(Undecided, np.linalg.LinAlgError), np.errstate(all="ignore"):
        model = _Model(problem, v, stage.multipliers.rows, budget)
        for k, pair in enumerate(chosen.tolist()):
            afford(budget, *model.hessian.shape)
            estimates[k] = model.cost_of_closing(pair)
    return estimates


def ranked(near: NearM, estimates: Floats | None, crossings: Mapping[int, Crossing]) -> Ints:
    """The flagged and the crossed indices: those that pay, then the suspicious ones by estimated barrier."""
    pairs = np.append(near.ranking, np.setdiff1d(list(crossings), near.ranking)).astype(int)
    gains = np.array([crossings[k].gain if k in crossings else 0.0 for k in pairs.tolist()])
    heights = np.zeros(pairs.size) if estimates is None else estimates[pairs]
    return pairs[np.lexsort((heights, ~np.isin(pairs, near.suspicious), -gains))]


class _Model:
    def __init__(self, problem: Problem, v: Floats, rows: Floats, budget: Budget) -> None:
        self.problem, self.v, self._cornered = problem, v, in_corner(problem, v)
        if not claims.feasible(problem, v):
            raise Undecided("the point is infeasible")
        linear = Linearisation(problem, v)
        system = Reduced(linear, linear.activity(), budget)
        self._moving, free = system.moving, system.gradient.size
        if free > _MAX_FREE or self._moving.size * free > 3 * MAX_DENSE:
            raise Undecided("there are too many free directions")
        self._moves = moves = system.elimination.extend(null_space(system.normals[:, system.signs == FREE].T))
        moves[np.abs(moves) <= NEGLIGIBLE] = 0.0
        moves *= linear.unit[self._moving, None]

        self.gradient = problem.gradient(v)[self._moving] @ moves
        hessian = moves.T @ (problem.hessian(v, 1.0, rows)[self._moving][:, self._moving] @ moves)
        if not np.isfinite(hessian).all():
            raise Undecided("the second derivatives cannot be evaluated")
        self.normals, self.room = self._inequalities()
        active = self.room <= HOLDS * np.linalg.norm(self.normals, axis=1)
        self.room[active] = 0.0
        scale = max(largest(hessian), largest(self.gradient) / max(1.0, largest(v))) or 1.0
        self.hessian = _convexified(hessian, self.normals[active], _LEAST_CURVATURE * scale)

    def _inequalities(self) -> tuple[Floats, Floats]:
        """The gradient and the value of each finite limit that moves, but for the pairs' open sides."""
        problem, at = self.problem, self.problem.layout
        lower, upper = (
            np.append(*limits)
            for limits in [(problem.lower, problem.g_lower), (problem.upper, problem.g_upper)]
        )
        lower[at.y][~self._cornered] = lower[at.w][~self._cornered] = -np.inf
        values = np.append(self.v, problem.constraints(self.v)[at.g])
        forms = sparse.vstack([sparse.eye_array(at.size), problem.jacobian(self.v)[at.g]], format="csr")
        room = np.append(values - lower, upper - values)
        limits = np.flatnonzero(np.isfinite(room) & np.tile(lower < upper, 2))
        require_room(limits.size, self._moves.shape[1])
        normals = forms[limits % values.size][:, self._moving] @ self._moves
        normals[limits >= values.size] *= -1
        moved = normals.any(axis=1)
        return normals[moved], room[limits[moved]]

    def cost_of_closing(self, pair: int) -> float:
        at, v = self.problem.layout, self.v
        if self._cornered[pair]:
            return 0.0
        column = max(at.y.start + pair, at.w.start + pair, key=lambda k: v[k])
        slope = self._moves[self._moving == column].sum(axis=0)
        if not slope.any():
            return np.inf
        normals = np.vstack([self.normals, -slope])
        closed = Face(normals, np.array([self.room.size]))
        solution = Quadratic(self.gradient, self.hessian, normals).solve(
            np.append(self.room, -v[column]), closed
        )
        if solution is None:
            return np.inf
        d = solution[0]
        return max(float(self.gradient @ d + d @ self.hessian @ d / 2), 0.0)


def _convexified(hessian: Floats, active: Floats, least: float) -> Floats:
    """The Hessian, with no curvature below `least` along the active constraints or in leaving them."""

    def lacking(matrix: Floats, basis: Floats) -> Floats:
        values, vectors = np.linalg.eigh(matrix)
        vectors = basis @ vectors
        return (vectors * np.maximum(least - values, 0.0)) @ vectors.T

    along = null_space(active / np.linalg.norm(active, axis=1, keepdims=True))
    across = null_space(along.T)
    hessian = hessian + lacking(along.T @ hessian @ along, along)
    coupling = along.T @ hessian @ across
    leaving = across.T @ hessian @ across - coupling.T @ np.linalg.solve(along.T @ hessian @ along, coupling)
    return hessian + lacking(leaving, across)
