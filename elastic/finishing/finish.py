"""The finish: find the branch that a nearly feasible point stands for, and solve it to full precision."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from elastic.arrays import Floats, largest
from elastic.errors import InputError
from elastic.finishing.guess import Guess
from elastic.finishing.leaning import lean
from elastic.nlp.branch import Branch, smaller_is_w
from elastic.nlp.ipopt import Exit
from elastic.nlp.monitor import Monitor
from elastic.nlp.newton import polish
from elastic.nlp.scaling import equilibrated
from elastic.nlp.tightened import solve_scaled_branch
from elastic.problem import Problem
from elastic.records import Exact, Step
from elastic.status import Status

_FIRST_CORRECTIONS = 4  # if Newton's method needs more, a sharper guess is cheaper
_CORRECTIONS = 25
_WEIGHTS = (1e1, 1e3, 1e5)  # on the shut sides, beside derivatives of f that are about 1
_SHUT = 1e-7  # a pair whose sides are both larger has not been closed


def guess_from(problem: Problem, step: Step) -> Guess:
    """A step's own f is flattered by its infeasibility, by a small multiple of c·ζ."""
    if step.y.size and step.zeta == 0:  # no interior point: the loop was handed an exact one, and kept it
        return Guess(step.vector, step.multipliers, exact=True)
    state = _state(problem, step)
    v = step.vector if state is None else state
    worth = problem.objective(v) + (10 * step.c * abs(step.zeta) if state is None else 0.0)
    return Guess(v, step.multipliers, worth + 1e-9 * (1 + abs(worth)))


def finish(problem: Problem, guess: Guess, monitor: Monitor) -> Exact | Status:
    """The first exact point under the guess's ceiling, else the best one, else what stood in the way."""
    if guess.exact and guess.multipliers:
        return Exact(guess.v, guess.multipliers)
    worse: list[Exact] = []
    obstacles: list[Status] = []
    for repairs, found in enumerate(_tries(problem, guess, monitor)):
        if found is Status.UNBOUNDED:
            return found
        if isinstance(found, Status):
            obstacles.append(found)
        elif problem.objective(found.v) <= guess.ceiling:
            return replace(found, repairs=found.repairs + repairs)
        else:
            worse.append(replace(found, repairs=found.repairs + repairs))
        if monitor.interruption:
            break
    if worse:
        return min(worse, key=lambda exact: problem.objective(exact.v))
    return Status.INFEASIBLE if Status.INFEASIBLE in obstacles else Status.FAILED


def _state(problem: Problem, step: Step) -> Floats | None:
    try:
        return problem.state(step.x, step.vector)
    except InputError:
        return None


def _tries(problem: Problem, guess: Guess, monitor: Monitor) -> Iterator[Exact | Status]:
    v, known = guess.v, guess.multipliers
    rows = known.rows if known else np.zeros(problem.layout.rows)
    if exact := problem.solve_branch(smaller_is_w(problem, v), v, rows, monitor, 1.0):
        yield exact
    scaled = equilibrated(problem, v)
    tries = _general(scaled, Guess(scaled.inward(v), known and scaled.multipliers_inward(known)), monitor)
    while True:
        with monitor.in_units(scaled.unit):
            found = next(tries, None)
        if found is None:
            return
        yield scaled.exact_outward(found) if isinstance(found, Exact) else found


def _general(problem: Problem, guess: Guess, monitor: Monitor) -> Iterator[Exact | Status]:
    """The cheapest way first. The problem is well scaled."""
    at, first = problem.layout, guess
    if guess.multipliers:
        yield _polished(problem, guess, monitor, corrections=_FIRST_CORRECTIONS)
    for weight in _WEIGHTS:
        sharper, ending = lean(problem, smaller_is_w(problem, guess.v), guess, weight, monitor)
        if ending is Exit.INFEASIBLE:
            yield Status.INFEASIBLE
            return
        if ending in (Exit.DIVERGED, Exit.INTERRUPTED) or not np.isfinite(sharper.v).all():
            continue
        if largest(np.minimum(sharper.v[at.y], sharper.v[at.w])) <= _SHUT:
            guess = sharper
            corrections = _FIRST_CORRECTIONS if ending is Exit.ITERATIONS else _CORRECTIONS
            yield (found := _polished(problem, guess, monitor, corrections=corrections))
            if ending is Exit.CONVERGED and not isinstance(found, Exact):
                yield _polished(problem, guess, monitor, corrections=_FIRST_CORRECTIONS, rough=True)
    yield solve_scaled_branch(Branch(problem, smaller_is_w(problem, first.v)), first.v, monitor)


def _polished(
    problem: Problem, guess: Guess, monitor: Monitor, corrections: int, rough: bool = False
) -> Exact | Status:
    assert guess.multipliers
    branch, known = Branch(problem, smaller_is_w(problem, guess.v)), guess.multipliers
    found = polish(
        branch, guess.v, known.rows, known.bounds, monitor, pivot=True, rough=rough, corrections=corrections
    )
    return found or Status.FAILED
