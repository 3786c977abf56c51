"""What a strategy is, and a row of the plan."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from enum import Enum
from typing import TypeVar

from elastic.finishing.guess import Guess
from elastic.nlp.monitor import iteration_work
from elastic.plan.state import State
from elastic.problem import Problem
from elastic.status import Outcome

Item = TypeVar("Item")
End = TypeVar("End")


@dataclass(frozen=True)
class Strategy:
    name: str  # a word or two
    plan: str  # what it does, to complete "…, so …"
    find: Callable[[State], Guess | Outcome]  # a nearly feasible point, or why there is none
    work: float = math.inf
    suits: Callable[[State], bool] = lambda state: True
    remark: Callable[[State], str] = lambda state: ""  # on the point that it found
    iterations: int = 150  # which it gets beyond its work, on a large problem that has no answer yet


class Occasion(Enum):
    """Why a strategy is tried."""

    STALLED = "The loop stalled at an infeasible point"
    SLOW = "The loop used up the work that the plan allows it"
    LIMIT = "The loop reached a limit without converging"
    FAILED = "The loop failed on a subproblem"
    NOT_EXACT = "The loop converged, but no exact point was found beside it"
    NO_POINT = "There is still no feasible point"
    NOT_STATIONARY = "The best point so far is feasible but not stationary"
    UNCERTIFIED = "The answer could not be certified"
    HELD_BACK = "Another branch may be better"
    START_IS_BETTER = "The start is feasible, and better than the point that was reached"
    SEARCH = "A better point is not ruled out"


@dataclass(frozen=True)
class Row:
    strategy: Strategy
    when: Callable[[State], Occasion | None]
    times: int = 1
    while_it_gains: bool = False  # it is run again only after a gain


def allowance(problem: Problem, work: float, iterations: int = Strategy.iterations) -> float:
    return max(work, iterations * iteration_work(problem))


def to_the_end(stages: Generator[Item, None, End]) -> tuple[list[Item], End]:
    """All that a generator yields, and what it returns."""
    items = []
    try:
        while True:
            items.append(next(stages))
    except StopIteration as end:
        return items, end.value
