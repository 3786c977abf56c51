"""The loop with its start. For a large membrane that can be a solution refined from coarser grids."""

from collections.abc import Generator

import numpy as np

from elastic.algorithm import outer_loop
from elastic.arrays import Floats
from elastic.finishing.branch import Exact, smaller_is_w
from elastic.membrane import Membrane
from elastic.membrane.descent import descend
from elastic.membrane.refinement import coarser, refine
from elastic.monitor import Monitor
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Step
from elastic.status import Outcome

_SMALL_GRID = 16  # up to here Ipopt is as quick alone
_STRIDE = 0.03  # about as far as the best design moves from one grid to the next


def started_loop(problem: Problem, options: Options, monitor: Monitor) -> Generator[Step, None, Outcome]:
    start = None
    if options.coarse_start and isinstance(problem, Membrane) and problem.n > _SMALL_GRID:
        start = _from_coarse(problem, options, monitor)
    return (yield from outer_loop(problem, options, monitor, start))


def _from_coarse(problem: Membrane, options: Options, monitor: Monitor) -> Exact | Floats:
    """A stationary point, or failing that the best feasible point to go on from."""
    coarse = coarser(problem)
    if coarse is None:
        steps = list(outer_loop(problem, options, monitor))
        x = np.clip(steps[-1].x, problem.frame.lower, problem.frame.upper) if steps else problem.frame.start
        v = problem.state(x)
        touching = smaller_is_w(problem, v)
    else:
        with monitor.muted():
            found = _from_coarse(coarse, options, monitor)
        v, touching = refine(coarse, found.v if isinstance(found, Exact) else found, problem)
    return (
        descend(problem, touching, v[problem.layout.x], np.zeros(problem.layout.rows), monitor, _STRIDE) or v
    )
