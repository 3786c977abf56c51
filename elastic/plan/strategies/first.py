"""The first strategy: the loop, or the method that the user chose, from its start."""

import math
from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from elastic.algorithm import outer_loop
from elastic.arrays import Floats, Mask, largest
from elastic.finishing.finish import finish_quickly
from elastic.finishing.guess import Guess, guess_from
from elastic.loop.homotopy import homotopy
from elastic.loop.inner import InnerSolver, WarmStart
from elastic.loop.second_order import SecondOrderSolver
from elastic.nlp.branch import smaller_is_w
from elastic.nlp.monitor import Monitor
from elastic.nlp.scaling import equilibrated
from elastic.options import Options
from elastic.plan.state import State
from elastic.plan.strategy import Strategy, allowance, to_the_end
from elastic.problem import Problem
from elastic.records import Exact, Level, Step
from elastic.status import Outcome, Reason, Status
from elastic.tolerances import NEARBY

_STRIDE = 0.03  # about as far as the best design moves from one level to the next
# After these a restart is the better bet. With F held hard, the loop is as quick as any unless it jams.
_WORK_WITH_F_RELAXED = 1.5
ITERATIONS_WITH_F_HARD = 700


def steps(state: State) -> Generator[Step, None, Guess | Outcome]:
    """Puts each step on the timeline. A loop that has the paper's guarantee is never cut short."""
    problem, options = state.problem, state.options
    # A stiff penalty is best where there is no branch to choose, or where the user has chosen it.
    stiff = problem.has_unique_state or (isinstance(state.given, np.ndarray) and state.start_is_feasible)
    options = options.for_pairs(problem.layout.n_pairs, stiff=stiff)
    work = _WORK_WITH_F_RELAXED if options.relax_equations else allowance(problem, 0, ITERATIONS_WITH_F_HARD)
    if not (options.recover and options.finish) or problem.has_unique_state or options.method != "elastic":
        work = math.inf
    exact = _exact_start(state, options)
    if (
        isinstance(exact, Exact)
        and options.finish
        and state.given is None
        and _needs_an_endless_penalty(problem, exact)
    ):
        state.loop = Reason.OWN_METHOD()
        return Guess(exact.v, exact.multipliers, exact=True)
    loop = _loop(state, options, exact)
    with state.monitor.sharing(work):
        try:
            while True:
                state.timeline.append(step := next(loop))
                yield step
        except StopIteration as end:
            state.loop = outcome = end.value
    if outcome.status is not Status.SOLVED:
        return outcome
    if isinstance(exact, Exact) and np.array_equal(step.vector, exact.v):
        return Guess(exact.v, exact.multipliers, exact=True)
    return guess_from(problem, step)


def _needs_an_endless_penalty(problem: Problem, exact: Exact) -> bool:
    """The loop would leave a point that is not strongly stationary, only to come back to it as c grows."""
    at, eta = problem.layout, np.minimum(exact.multipliers.eta_y, exact.multipliers.eta_w)
    corner = np.maximum(exact.v[at.y], exact.v[at.w]) == 0
    return bool(np.any(eta[corner] < -1e-6 * largest(exact.multipliers.bounds)))


def _loop(state: State, options: Options, exact: Exact | Floats | None) -> Generator[Step, None, Outcome]:
    problem, start = state.problem, state.given
    if options.method != "elastic":
        return homotopy(problem, options, state.monitor, state.start)
    if isinstance(exact, Exact):
        start = WarmStart(exact.v, exact.multipliers, start.c if isinstance(start, WarmStart) else 0.0)
    elif exact is not None:
        start = exact
    solver = SecondOrderSolver if options.second_order_steps else InnerSolver
    return outer_loop(problem, options, state.monitor, start, solver)


def _exact_start(state: State, options: Options) -> Exact | Floats | None:
    """A stationary point beside an earlier answer or from coarser grids, or the best point to go on from."""
    problem, monitor, given = state.problem, state.monitor, state.given
    if options.method != "elastic":
        return None
    if isinstance(given, WarmStart):
        return finish_quickly(problem, Guess(given.v, given.multipliers), monitor)
    if given is not None or not options.coarse_start:
        return None
    if exact := problem.solve_directly(monitor):
        return exact
    return _from_coarse(problem, levels, options, monitor) if (levels := problem.coarse_levels()) else None


def _from_coarse(
    problem: Problem, levels: Sequence[Problem], options: Options, monitor: Monitor
) -> Exact | Floats:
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
    taken = list(outer_loop(problem, options, monitor))
    v = np.clip(taken[-1].vector, problem.lower, problem.upper) if taken else problem.start
    state = problem.state(v[problem.layout.x])
    return v if state is None else state


def _settled(problem: Problem, v: Floats, shut_w: Mask, monitor: Monitor) -> Exact | None:
    return problem.solve_branch(shut_w, v, np.zeros(problem.layout.rows), monitor, _STRIDE)


def _last_step(state: State) -> Step:
    return [stage for stage in state.timeline if isinstance(stage, Step)][-1]


def _gave_up_nearly_feasible(state: State) -> bool:
    if not (state.timeline and state.loop) or state.loop.status is Status.SOLVED:
        return False
    return _nearly_feasible(state.problem, _last_step(state).vector)


def _nearly_feasible(problem: Problem, v: Floats) -> bool:
    """From further away, the finish takes any branch, however poor."""
    scaled = equilibrated(problem, v)
    return scaled.violation(scaled.inward(v)) <= NEARBY


def _go_on(state: State) -> Guess | Outcome:
    last = _last_step(state)
    options = replace(state.options, c0=last.c)
    return guess_or_outcome(state.problem, outer_loop(state.problem, options, state.monitor, last.vector))


def guess_or_outcome(problem: Problem, loop: Generator[Step, None, Outcome]) -> Guess | Outcome:
    """Runs a loop without putting its steps on the timeline. One that gives up may still have come close."""
    taken, outcome = to_the_end(loop)
    close = outcome.status is Status.SOLVED or (
        outcome.at is not None and _nearly_feasible(problem, outcome.at)
    )
    return guess_from(problem, taken[-1]) if taken and close else outcome


FINISH = Strategy(
    "finish",
    "the finish is tried from where it stands",
    lambda state: guess_from(state.problem, _last_step(state)),
    suits=_gave_up_nearly_feasible,
)
GO_ON = Strategy(
    "loop",
    "it goes on now that nothing else has helped",
    _go_on,
    suits=lambda state: bool(state.timeline) and isinstance(state.timeline[0], Step),
)
