"""The solve begins again: by Scholtes' relaxation or with another penalty, and from other starts."""

from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np

from elastic.algorithm import outer_loop
from elastic.arrays import Floats
from elastic.finishing.guess import Guess
from elastic.loop.homotopy import homotopy
from elastic.nlp.monitor import Monitor, iteration_work
from elastic.nlp.newton import Newton
from elastic.nlp.scaling import equilibrated
from elastic.nlp.units import natural_units, unlimited
from elastic.options import Options
from elastic.plan.state import State
from elastic.plan.strategies.first import ITERATIONS_WITH_F_HARD, guess_or_outcome
from elastic.plan.strategy import Strategy
from elastic.problem import Problem
from elastic.records import Step
from elastic.status import Outcome, Reason, Status

Loop = Callable[[Problem, Floats, Monitor], Generator[Step, None, Outcome]]

_SMALL = 0.0075  # the work of one iteration, up to which a second look is cheap
_WIDTH = 3.0  # natural units on either side of the start, for a random start without bounds


def _scholtes(problem: Problem, start: Floats, monitor: Monitor) -> Generator[Step, None, Outcome]:
    return homotopy(problem, Options(method="scholtes"), monitor, start, rough=True)


def _penalty(c0: float, relax_equations: bool = False) -> Loop:
    # In natural units, a subproblem that needs more iterations is jammed, and f is lost long before c_max.
    options = Options.fast(c0=c0, c_max=1e7 * c0, relax_equations=relax_equations, max_inner=400)
    return lambda problem, start, monitor: outer_loop(problem, options, monitor, start)


def _as_written(state: State) -> Guess | Outcome:
    return guess_or_outcome(state.problem, _scholtes(state.problem, state.start, state.monitor))


def _gently(state: State) -> Guess | Outcome:
    problem, options = state.problem, Options.fast().for_pairs(state.problem.layout.n_pairs)
    return guess_or_outcome(problem, outer_loop(problem, options, state.monitor, state.start))


def _as_in_the_paper(state: State) -> Guess | Outcome:
    return guess_or_outcome(state.problem, outer_loop(state.problem, Options(), state.monitor, state.start))


def _in_natural_units(loop: Loop, state: State, start: Floats | None = None) -> Guess | Outcome:
    scaled, monitor = equilibrated(state.problem), state.monitor
    with monitor.in_units(scaled.unit):
        u = scaled.inward(state.start if start is None else start)
        found = guess_or_outcome(scaled, loop(scaled, u, monitor))
    if isinstance(found, Outcome):
        return found if found.at is None else replace(found, at=scaled.outward(found.at))
    multipliers = found.multipliers and scaled.multipliers_outward(found.multipliers)
    return Guess(scaled.outward(found.v), multipliers, found.ceiling * scaled.objective_unit)


def _from_a_random_start(state: State) -> Guess | Outcome:
    """On a random branch, or with the exact state of a random design where the problem offers that."""
    problem, at, turn = state.problem, state.problem.layout, len(state.timeline)
    rng, reach = np.random.default_rng(turn), _WIDTH * natural_units(problem)
    lower, upper = unlimited(problem.lower), unlimited(problem.upper)
    centre, boxed = np.clip(problem.start, lower, upper), upper - lower <= 100 * reach
    v = rng.uniform(
        np.where(boxed, lower, np.maximum(lower, centre - reach)),
        np.where(boxed, upper, np.minimum(upper, centre + reach)),
    )
    shut_w = rng.random(at.n_pairs) < 0.5
    v[at.w][shut_w] = v[at.y][~shut_w] = 0.0
    exact = problem.state(v[at.x])
    loop = (_scholtes, _penalty(1.0), _penalty(1e3, relax_equations=True))[turn % 3]
    return _in_natural_units(loop, state, v if exact is None else exact)


def _from_shut_pairs(state: State) -> Guess | Outcome:
    """Where every y is zero, as solvers of complementarity problems begin. The bounds are left aside."""
    scaled, at = equilibrated(state.problem), state.problem.layout
    levels = np.full(at.size + at.rows, np.nan)
    levels[at.y] = levels[at.size + at.n_g :] = 0.0
    shut = Newton(scaled, scaled.inward(state.start), state.monitor, objective=False).solve(levels).v
    start, stiff = (
        scaled.outward(np.clip(shut, scaled.lower, scaled.upper)),
        Options.fast().for_pairs(0, stiff=True),
    )
    return guess_or_outcome(state.problem, outer_loop(state.problem, stiff, state.monitor, start))


def _may_help(name: str) -> Callable[[State], bool]:
    """Each is tried once. The larger a problem, the fewer findings of infeasibility end the restarts."""

    def suits(state: State) -> bool:
        findings = sum(trial.outcome.status is Status.INFEASIBLE for trial in state.trials)
        hopeless = state.tried("Scholtes") and findings * iteration_work(state.problem) > 2 * _SMALL
        return not state.tried(name) and (state.searched or not hopeless)

    return suits


def _again(name: str, how: str, find: Callable[[State], Guess | Outcome], work: float) -> Strategy:
    return Strategy(name, f"the solve begins again {how}", find, work, _may_help(name))


SCHOLTES = _again("Scholtes", "with Scholtes' relaxation y·w ≤ t, for a t that shrinks", _as_written, 12.0)
GENTLE_PENALTY = replace(
    _again("gentle penalty", "with a gentle penalty, and F = 0 held hard", _gently, 1.0),
    iterations=ITERATIONS_WITH_F_HARD,
    suits=lambda state: (
        state.options.relax_equations and state.trials[0].outcome.reason is Reason.OUT_OF_WORK
    ),
)
PAPER = replace(
    _again("paper", "with the paper's own settings", _as_in_the_paper, 1.5),
    suits=lambda state: state.options.c0 != Options.c0 and _may_help("paper")(state),
)
SECOND_LOOK = replace(
    SCHOLTES,
    work=1.0,
    suits=lambda state: not state.tried("Scholtes") and iteration_work(state.problem) <= _SMALL,
)
SCALED_SCHOLTES = _again(
    "scaled Scholtes",
    "with Scholtes' relaxation, in the model's natural units",
    lambda state: _in_natural_units(_scholtes, state),
    2.0,
)
HARD_F = _again("hard F", "with F = 0 held hard", lambda state: _in_natural_units(_penalty(1.0), state), 1.0)
SHUT_START = _again("shut start", "from a point at which every y is zero", _from_shut_pairs, 1.0)
LOOSENING = Strategy(
    "loosening",
    "the pairs of the best point are loosened, to let several change sides together",
    lambda state: _in_natural_units(_scholtes, state, state.best.point.vector if state.best else None),
    1.0,
    lambda state: state.best is not None,
)
RANDOM_START = Strategy("random start", "the solve begins again at a random point", _from_a_random_start, 1.0)
