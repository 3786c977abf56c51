"""Other ways to a nearly feasible point. A restart is a small value, and a new kind is a new file here."""

from typing import Protocol

from elastic.arrays import Floats
from elastic.finishing.guess import Guess
from elastic.nlp.monitor import Monitor
from elastic.nlp.scaling import equilibrated
from elastic.problem import Problem
from elastic.search.restarts.penalty import Penalty
from elastic.search.restarts.scholtes import Scholtes
from elastic.status import Outcome


class Restart(Protocol):
    @property
    def name(self) -> str:
        """A word or two."""

    @property
    def how(self) -> str:
        """Completes "The solve begins again …"."""

    def run(self, problem: Problem, start: Floats, monitor: Monitor) -> Guess | Outcome:
        """A nearly feasible point of a well scaled problem, or why there is none."""


RESTARTS: tuple[Restart, ...] = (
    Scholtes(),
    Penalty("hard F", "with F = 0 held hard", c0=1.0),
    Penalty("stiff penalty", "with a far stiffer first penalty", c0=1e3, relax_equations=True),
)


def restart(method: Restart, problem: Problem, start: Floats, monitor: Monitor) -> Guess | Outcome:
    """Run a restart in the problem's natural units. The start and the answer are in the user's."""
    scaled = equilibrated(problem)
    with monitor.in_units(scaled.unit):
        found = method.run(scaled, scaled.inward(start), monitor)
    if isinstance(found, Outcome):
        return found
    multipliers = found.multipliers and scaled.multipliers_outward(found.multipliers)
    return Guess(scaled.outward(found.v), multipliers, found.ceiling * scaled.objective_unit)
