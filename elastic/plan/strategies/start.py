"""The start itself, where it is feasible and nothing better was found."""

from elastic.finishing.guess import Guess
from elastic.plan.state import State
from elastic.plan.strategy import Strategy


def _from_the_start(state: State) -> Guess:
    height = state.problem.objective(state.start)
    return Guess(state.start, ceiling=height + 1e-14 * abs(height))


OWN_START = Strategy("start", "the branch of the start is solved", _from_the_start)
