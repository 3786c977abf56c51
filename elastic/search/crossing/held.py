"""Any problem with one pair held, solved by Ipopt branch after branch."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from elastic import claims
from elastic.arrays import Floats, Mask, largest
from elastic.nlp.monitor import Monitor
from elastic.nlp.tightened import solve_branch
from elastic.problem import Hold, Problem
from elastic.records import Exact
from elastic.status import Status
from elastic.tolerances import HOLDS, NEGLIGIBLE

_MAX_BRANCHES = 60  # for one hold. Each change of branch goes downhill, so few are needed
_MAX_SINGLE_FLIPS = 6
_BARRIER = 1e-6  # small, so that Ipopt stays in the valley that it starts in


class Held(Problem):
    """The hold as bounds on the open side, and as the objective where it drives."""

    def __init__(self, problem: Problem, hold: Hold) -> None:
        self._problem, self._drive, self._column = problem, hold.drive, hold.column(problem.layout)
        self.name, self.layout, self.declares_design = problem.name, problem.layout, problem.declares_design
        self.g_lower, self.g_upper = problem.g_lower, problem.g_upper
        self.jacobian_pattern, self.hessian_pattern = problem.jacobian_pattern, problem.hessian_pattern
        self.lower, self.upper = problem.lower.copy(), problem.upper.copy()
        self.lower[self._column], self.upper[self._column] = hold.limits

    @property
    def start(self) -> Floats:  # type: ignore[override]
        return np.clip(self._problem.start, self.lower, self.upper)

    def objective(self, v: Floats) -> float:
        return self._drive * float(v[self._column]) if self._drive else self._problem.objective(v)

    def gradient(self, v: Floats) -> Floats:
        return self._drive * (np.arange(v.size) == self._column) if self._drive else self._problem.gradient(v)

    def constraints(self, v: Floats) -> Floats:
        return self._problem.constraints(v)

    def jacobian_values(self, v: Floats) -> Floats:
        return self._problem.jacobian_values(v)

    def hessian_values(self, v: Floats, weight: float, multipliers: Floats) -> Floats:
        return self._problem.hessian_values(v, 0.0 if self._drive else weight, multipliers)

    @property
    def variable_index(self) -> Mapping[str, int]:
        return self._problem.variable_index

    @property
    def pair_names(self) -> Sequence[str]:
        return self._problem.pair_names


def solve_held(problem: Problem, hold: Hold, v: Floats, rows: Floats, monitor: Monitor) -> Exact | Status:
    """Solve v's branch, and change the side of each pair in its corner that pulls at its shut side."""
    held, at = Held(problem, hold), problem.layout
    shut_w = v[at.w] < v[at.y]
    shut_w[hold.pair] = hold.on_y
    best = solve_branch(held, shut_w, np.clip(v, held.lower, held.upper), rows, monitor, _BARRIER)
    tried = {shut_w.tobytes()}
    while isinstance(best, Exact):
        for flipped in _neighbours(problem, best, shut_w, hold.pair):
            if flipped.tobytes() in tried or len(tried) > _MAX_BRANCHES or monitor.interruption:
                continue
            tried.add(flipped.tobytes())
            found = solve_branch(held, flipped, best.v, best.multipliers.rows, monitor, _BARRIER)
            if found is Status.UNBOUNDED:
                return found
            if isinstance(found, Exact) and is_lower(held, found, best):
                best, shut_w = found, flipped
                break
        else:
            break
    return best


def is_lower(problem: Problem, found: Exact, other: Exact) -> bool:
    """By more than rounding can explain. It steers a walk, whose outcome `claims.better` decides."""
    gain = problem.objective(other.v) - problem.objective(found.v)
    return gain > 0 and gain > claims.gain_noise(problem, found.v, other.v)


def in_corner(problem: Problem, v: Floats) -> Mask:
    """The biactive pairs."""
    return np.maximum(v[problem.layout.y], v[problem.layout.w]) <= NEGLIGIBLE


def noise(found: Exact) -> float:
    """Multipliers below this have no sign."""
    return HOLDS * max(largest(found.multipliers.bounds), largest(found.multipliers.rows))


def _neighbours(problem: Problem, found: Exact, shut_w: Mask, held: int) -> Iterator[Mask]:
    """All the pulling pairs at once, then each alone: without MPCC-LICQ some of them pull in vain."""
    pull = np.where(shut_w, found.multipliers.eta_w, found.multipliers.eta_y)
    pulling = in_corner(problem, found.v) & (pull < -noise(found))
    pulling[held] = False
    yield shut_w ^ pulling
    for k in sorted(np.flatnonzero(pulling), key=lambda k: pull[k])[:_MAX_SINGLE_FLIPS]:
        yield shut_w ^ (np.arange(shut_w.size) == k)
