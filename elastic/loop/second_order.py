"""`second_order_steps`: each subproblem's answer moves on until it passes the (ε, χ) test of §3."""

from dataclasses import replace
from itertools import product

import numpy as np

from elastic.arrays import Floats, largest
from elastic.loop.inner import Found, InnerSolver
from elastic.loop.subproblem import Penalised
from elastic.nlp import ipopt
from elastic.nlp.ipopt import Exit, Solution
from elastic.stationarity.step_curvature import StepCurvature, second_order_step
from elastic.tolerances import NEGLIGIBLE, ROUNDING

_MAX_MOVES = 100  # for one subproblem; separate saddles are left one at a time
_LENGTHS = (0.5, 1e-2, 10.0)  # of a move, beside the size of the variables that it moves
_BARRIER = 1e-2  # of ε; a larger one pulls the point back to the middle


class SecondOrderSolver(InnerSolver):
    def solve(self, n: int, c: float, eps: float) -> Found:
        found = super().solve(n, c, eps)
        if found.exit not in (Exit.CONVERGED, Exit.STALLED):
            return found
        said = f"{_moved(self._moves)}{self._test} {self._obstacle}".strip()
        draft = replace(found.draft, moves=self._moves, second_order=self._test.holds, curvature_note=said)
        return replace(found, draft=draft)

    def _solution(self, relaxed: Penalised, n: int, eps: float) -> Solution:
        found, self._moves, self._obstacle = super()._solution(relaxed, n, eps), 0, ""
        while found.solved:
            step = self._draft(relaxed, found, n, eps)
            self._test = test = second_order_step(self.problem, step, time_limit=self.monitor.time_left)
            if test.holds is not False:
                break
            if not _is_negative(test, relaxed.c):
                self._obstacle = "It could not be moved, since the subproblem is flat there."
                break
            if self._moves == _MAX_MOVES:
                self._obstacle = "No more moves are allowed for one step."
                break
            if (lower := self._lower(relaxed, found, test, eps)) is None:
                self._obstacle = "It could not be moved: nothing lower was found along that direction."
                break
            found, self._moves = lower, self._moves + 1
        return found

    def _lower(
        self, relaxed: Penalised, saddle: Solution, test: StepCurvature, eps: float
    ) -> Solution | None:
        """A better answer to the subproblem, or a run that diverges, from a start along the direction."""
        assert test.direction is not None
        height, mu = relaxed.objective(saddle.u), _BARRIER * eps
        for start in self._starts(relaxed.point(saddle.u), test.direction, test.chi):
            moved = ipopt.centred(relaxed, relaxed.start(start), saddle.rows, mu)
            found = self._minimise(relaxed, moved, eps, self.options.max_inner, ipopt.warm(mu, mu))
            if self.monitor.interruption:
                break
            fell = relaxed.objective(found.u) < height - ROUNDING * abs(height)
            left = largest(relaxed.point(found.u - saddle.u)) > 0.1 * largest(start - relaxed.point(saddle.u))
            if fell and left and (found.solved or found.exit is Exit.DIVERGED):
                return found
        return None

    def _starts(self, v: Floats, direction: Floats, chi: float) -> list[Floats]:
        """Both ways along the direction, inside the bounds."""
        unit = direction / largest(direction)
        size = max(largest(v * unit), chi)
        moved = (v + sign * length * size * unit for length, sign in product(_LENGTHS, (1, -1)))
        return [np.clip(start, self.problem.lower, self.problem.upper) for start in moved]


def _is_negative(test: StepCurvature, c: float) -> bool:
    """Beyond the rounding of the penalty's own curvature, which is c."""
    return test.curvature is not None and test.curvature < -NEGLIGIBLE * c


def _moved(moves: int) -> str:
    times = {1: "once", 2: "twice"}.get(moves, f"{moves} times")
    return f"The subproblem's answer was moved along negative curvature {times}. " * bool(moves)
