"""The loop with its start, which can be a solution refined from coarser versions of the problem."""

from collections.abc import Generator, Sequence
from itertools import pairwise

import numpy as np

from elastic.algorithm import outer_loop
from elastic.arrays import Floats, Mask
from elastic.loop.inner import InnerSolver
from elastic.nlp.branch import smaller_is_w
from elastic.nlp.monitor import Monitor
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Exact, Level, Point, Step
from elastic.search.curvature import SecondOrderSolver
from elastic.status import Outcome

_STRIDE = 0.03  # about as far as the best design moves from one level to the next


def started_loop(
    problem: Problem, options: Options, monitor: Monitor, given: Point | None = None
) -> Generator[Step, None, Outcome]:
    solver = SecondOrderSolver if options.second_order_steps else InnerSolver
    if given:
        return (yield from outer_loop(problem, options, monitor, given.vector, solver))
    levels = problem.coarse_levels() if options.coarse_start else ()
    start = _from_coarse(problem, levels, options, monitor) if levels else None
    return (yield from outer_loop(problem, options, monitor, start, solver))


def _from_coarse(
    problem: Problem, levels: Sequence[Problem], options: Options, monitor: Monitor
) -> Exact | Floats:
    """A stationary point, or failing that the best point to go on from."""
    with monitor.muted():
        v = _loop_alone(levels[0], options, monitor)
        shut_w = smaller_is_w(levels[0], v)
        for index, (coarse, fine) in enumerate(pairwise([*levels, problem])):
            exact = _settled(coarse, v, shut_w, monitor)
            v = exact.v if exact else v
            found = {"objective": coarse.sense * coarse.objective(v), **coarse.layout.split(v)}
            monitor.report_level(Level(**found, index=index, name=coarse.name, stationary=bool(exact)))
            v, shut_w = fine.refine(coarse, v)
    return _settled(problem, v, shut_w, monitor) or v


def _loop_alone(problem: Problem, options: Options, monitor: Monitor) -> Floats:
    steps = list(outer_loop(problem, options, monitor))
    v = np.clip(steps[-1].vector, problem.lower, problem.upper) if steps else problem.start
    state = problem.state(v[problem.layout.x])
    return v if state is None else state


def _settled(problem: Problem, v: Floats, shut_w: Mask, monitor: Monitor) -> Exact | None:
    return problem.solve_branch(shut_w, v, np.zeros(problem.layout.rows), monitor, _STRIDE)
