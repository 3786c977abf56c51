"""The finish: find the branch that a nearly feasible point stands for, and solve it to full precision."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from elastic import claims
from elastic.arrays import largest
from elastic.finishing.guess import Guess
from elastic.finishing.penalised_branch import solve_penalised_branch
from elastic.nlp.active_set import polish
from elastic.nlp.branch import Branch, smaller_is_w
from elastic.nlp.monitor import Monitor
from elastic.nlp.scaling import Scaled, equilibrated
from elastic.nlp.tightened import by_ipopt
from elastic.problem import Problem
from elastic.records import Exact, Multipliers
from elastic.status import Status
from elastic.tolerances import NEARBY


def finish(problem: Problem, guess: Guess, monitor: Monitor) -> Exact | Status:
    """The first feasible point under the ceiling, else the better of two, else what stood in the way."""
    if guess.exact and guess.multipliers:
        return Exact(guess.v, guess.multipliers)
    feasible: list[Exact] = []
    for repairs, found in enumerate(_tries(problem, guess, monitor)):
        if found is Status.UNBOUNDED:
            return found
        if isinstance(found, Exact) and claims.feasible(problem, found.v):
            feasible.append(replace(found, repairs=found.repairs + repairs))
            if problem.objective(found.v) <= guess.ceiling:
                return feasible[-1]
        if monitor.interruption or len(feasible) == 2:
            break
    if claims.feasible(problem, guess.v):
        feasible.append(Exact(guess.v, guess.multipliers or Multipliers.zeros(problem.layout)))
    return min(feasible, key=lambda exact: problem.objective(exact.v), default=Status.FAILED)


def finish_quickly(problem: Problem, guess: Guess, monitor: Monitor) -> Exact | None:
    """By the finish's first way alone, which is enough for a guess that is nearly exact."""
    found = next(_tries(problem, guess, monitor))
    return found if isinstance(found, Exact) and claims.feasible(problem, found.v) else None


def finish_in_place(problem: Problem, guess: Guess, monitor: Monitor) -> Exact | Status:
    """The point that a method was heading for, even where a branch leads downhill from it.

    The ordinary finish slides off a trap. Holding the pairs that are near their corner keeps it there.
    """
    found, scaled, at = finish(problem, guess, monitor), equilibrated(problem, guess.v), problem.layout
    u = scaled.inward(guess.v)
    if not guess.multipliers or (isinstance(found, Exact) and largest(scaled.inward(found.v) - u) <= NEARBY):
        return found
    branch, corner = Branch(scaled, smaller_is_w(problem, u)), np.maximum(u[at.y], u[at.w]) <= NEARBY
    branch.upper[at.y][corner] = branch.upper[at.w][corner] = 0.0
    held = corner.any() and polish(branch, u, scaled.multipliers_inward(guess.multipliers), monitor)
    if held and largest(held.v - u) <= 10 * NEARBY and claims.feasible(problem, scaled.outward(held.v)):
        return scaled.exact_outward(held)
    return found


def _tries(problem: Problem, guess: Guess, monitor: Monitor) -> Iterator[Exact | Status]:
    """The cheapest way first."""
    v, known, at = guess.v, guess.multipliers, problem.layout
    rows = known.rows if known else np.zeros(at.rows)
    if exact := problem.solve_branch(smaller_is_w(problem, v), v, rows, monitor, 1.0):
        yield exact
    scaled = equilibrated(problem, v)
    u = scaled.inward(v)
    if known:
        yield _polished(scaled, Guess(u, scaled.multipliers_inward(known)), monitor)
    with monitor.in_units(scaled.unit):
        sharper = solve_penalised_branch(scaled, u, monitor)
    if sharper:
        yield _polished(scaled, sharper, monitor, corners=False)
    yield by_ipopt(problem, smaller_is_w(problem, u), v, monitor)


def _polished(scaled: Scaled, guess: Guess, monitor: Monitor, corners: bool = True) -> Exact | Status:
    assert guess.multipliers
    branch = Branch(scaled, smaller_is_w(scaled, guess.v))
    found = polish(branch, guess.v, guess.multipliers, monitor, pivot=True, corners=corners)
    return scaled.exact_outward(found) if found else Status.FAILED
