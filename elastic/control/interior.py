"""A path to a good minimiser: the penalty c·yᵀw grows from where it is convex, while a barrier falls.

Each step is one primal-dual Newton step on  f + c·yᵀw − μ Σ m·log(distance to a bound),  with F = 0.
The weights m make the path the same on every mesh.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from elastic.arrays import Floats, Mask
from elastic.control.discretisation import Discretisation
from elastic.control.kkt import KKT, Solve
from elastic.problem import Effort

_BARRIER_RATIO = 0.3  # from one stage to the next
_PENALTY_RATIO = 1.5  # slow beside the barrier, so that the nodes choose their sides one after the other
_APART = 2  # c grows while a pair is this much further open than the barrier alone would hold it
_FAR_APART = 100  # and beyond this the barrier waits for it, or the steps would jam on the bounds
_STEPS_A_STAGE = 3
_MAX_STAGES = 200
_GUESSES = (18, 26, 34, 42)  # after so many falls, the barrier is low enough to show the active set
_TO_THE_BOUNDARY = 0.99
_FULL_STEP = 0.9  # a step this long ends a stage
_LEAST_SHIFT = 0.01


@dataclass(frozen=True, eq=False)
class Guess:
    shut_w: Mask
    v: Floats
    theta: Floats
    active: Mask  # the variables that clearly press on a bound
    last: bool


class CentralPath:
    """Distances and their multipliers are stacked: first those from the lower bounds, then from the upper."""

    def __init__(self, problem: Discretisation, kkt: KKT, effort: Effort) -> None:
        self.problem, self.kkt, self.effort, self.at = problem, kkt, effort, problem.layout
        lower, upper, m = problem.lower, problem.upper, problem.m
        self.fixed = lower == upper
        self.limited = np.isfinite([lower, upper]) & ~self.fixed
        self.weights = self.limited * np.tile(m, 3)

        cost = problem.curvature[self.at.x] / m
        self.mu = problem.objective(problem.uncontrolled) / m.sum()
        self.c = float(np.sqrt(cost.min()))  # f + c·yᵀw is convex up to here on every mesh
        margin = np.sqrt(self.mu / np.concatenate([cost, cost / m**2, np.ones(m.size)]))
        margin = np.minimum(margin, (upper - lower) / 2)
        self.v, self.theta = np.clip(problem.uncontrolled, lower + margin, upper - margin), np.zeros(m.size)
        # Kept beside v, in which rounding would take a small one to zero.
        self.distances = np.where(self.limited, [self.v - lower, upper - self.v], 1.0)
        self.duals = self.mu * self.weights / self.distances
        self._shift, self._steps = 0.0, 0

    def guesses(self) -> Iterator[Guess]:
        """Ever sharper guesses at the minimiser that the path leads to."""
        level, before = 0, self._tapia()
        for _ in range(_MAX_STAGES):
            if not self._centre():
                return
            y, w = self.v[self.at.y], self.v[self.at.w]
            apart = np.max(self.c * y * w / (self.mu * self.problem.m))
            if apart > _APART:
                self.c *= _PENALTY_RATIO
            if apart > _FAR_APART:
                continue
            level += 1
            if level in _GUESSES:
                yield self._guess(self._tapia() / before, last=level == _GUESSES[-1])
            if level == _GUESSES[-1]:
                return
            self.mu, before = self.mu * _BARRIER_RATIO, self._tapia()

    def _tapia(self) -> Floats:
        return self.distances / np.where(self.limited, self.duals, 1.0)

    def _centre(self) -> bool:
        """Step towards the path at the present μ and c. False means stop."""
        for _ in range(_STEPS_A_STAGE):
            try:
                length = self._step()
            except np.linalg.LinAlgError:
                return False
            self.effort.iterations += 1
            self._steps += 1
            if not self.effort(self._steps, self.v.copy):
                return False
            if length > _FULL_STEP and not self._shift:
                break
        return True

    def _step(self) -> float:
        problem, at, v, distances = self.problem, self.at, self.v, self.distances
        pushes = self.mu * self.weights / distances
        gradient = problem.gradient(v) + self.theta @ problem.rows - pushes[0] + pushes[1]
        gradient[at.y] += self.c * v[at.w]
        gradient[at.w] += self.c * v[at.y]
        solve = self._convexified(problem.curvature + (self.duals / distances).sum(axis=0))
        d, d_theta = solve(-gradient, -problem.imbalance(v))
        d_distances = self.limited * [d, -d]
        d_duals = pushes - self.duals * (1 + d_distances / distances)
        primal, dual = _longest(distances, d_distances), _longest(self.duals + ~self.limited, d_duals)
        self.v, self.theta = v + primal * d, self.theta + primal * d_theta
        self.distances, self.duals = distances + primal * d_distances, self.duals + dual * d_duals
        return min(primal, dual)

    def _convexified(self, h: Floats) -> Solve:
        """A shift of 1 makes each pair's own block of the Hessian semidefinite, which is always enough."""
        y, w = self.distances[0][self.at.y], self.distances[0][self.at.w]
        h, bend = np.where(self.fixed, np.inf, h), self.c * np.concatenate([0 * y, w / y, y / w])
        self._shift = self._shift / 3 * (self._shift > _LEAST_SHIFT)
        while True:
            self.effort.evaluations += 1
            try:
                return self.kkt.factorise(h + self._shift * bend, self.c)
            except np.linalg.LinAlgError:
                if self._shift > 1:
                    raise
                self._shift = max(3 * self._shift, _LEAST_SHIFT)

    def _guess(self, trend: Floats, last: bool) -> Guess:
        """Tapia's indicator: distance over multiplier falls with the barrier on an active bound, rises on an
        inactive one, and stays on one that is active with no multiplier. Those last are best left free."""
        at = self.at
        active = (self.limited & (trend < np.sqrt(_BARRIER_RATIO))).any(axis=0)
        return Guess(active[at.w] & (trend[0][at.w] < trend[0][at.y]), self.v, self.theta, active, last)


def _longest(values: Floats, changes: Floats) -> float:
    """The share of a step that keeps the values positive."""
    return _TO_THE_BOUNDARY / max(float(np.max(-changes / values)), _TO_THE_BOUNDARY)
