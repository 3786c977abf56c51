"""The result of a solve."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from elastic.formatting import objective_text
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Attempt, Escape, Finish, Level, Point, Run, Stage, Step
from elastic.search.crossing.record import Crossing
from elastic.stationarity.certificate import Certificate
from elastic.status import Scope, Status

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(Run):
    """What a solve found, and everything that it tried.

    Attributes
    ----------
    status, message
        How it ended, and why.
    objective, variables, point
        The answer's objective in the user's own sense, its values by name, and the whole entry that holds it.
    certificate
        What kind of point the answer is, or None if there is no exact point.
    scope, bound
        Whether the claim is proved for the whole problem, and a bound on the objective if a search found one.
    timeline, steps, finish, escapes, attempts
        Everything that was tried, in order and by kind.
    problem, options, parameters, start
        What it was solved with. `start` is None if the problem's own start was used.
    Uc, Ut
        The number of penalty updates and the last n, as in the paper's Table 6.1.
    iterations, evaluations, seconds
        What it cost in all.
    levels, crossings
        The coarse grids of a coarse start, and the pairs that were tested by crossing them.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> result = elastic.solve(problem)
    >>> result.objective, result.variables, result.Uc
    (1.0, {'y': 2.0, 'w': 0.0}, 0)
    """

    problem: Problem
    options: Options
    status: Status
    message: str
    steps: tuple[Step, ...]
    finish: Finish | None = None
    escapes: tuple[Escape, ...] = ()
    certificate: Certificate | None = None  # of `point`
    seconds: float = 0.0
    levels: tuple[Level, ...] = ()  # of a coarse start, the coarsest first
    attempts: tuple[Attempt, ...] = ()
    scope: Scope = Scope.LOCAL
    bound: float | None = None  # no feasible point has a better objective, by SCIP's proof
    start: Point | None = None  # where the solve was told to begin, if not at the problem's own start
    crossings: tuple[Crossing, ...] = ()  # the pairs that were tested by driving them across their corner

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.problem is not None and not self.problem.reports_design:  # workers send a result without it
            for stage in self.timeline:
                stage.name_variables(self.problem.variable_index)

    @classmethod
    def from_timeline(cls, stages: Iterable[Stage], **others: Any) -> "Result":
        """The result with this timeline. `seconds` defaults to the sum over its entries."""
        timeline = tuple(stages)
        return cls(
            steps=tuple(stage for stage in timeline if isinstance(stage, Step)),
            finish=next((stage for stage in timeline if isinstance(stage, Finish)), None),
            escapes=tuple(stage for stage in timeline if isinstance(stage, Escape)),
            attempts=tuple(stage for stage in timeline if isinstance(stage, Attempt)),
            **{"seconds": sum(stage.seconds for stage in timeline), **others},
        )

    @property
    def timeline(self) -> tuple[Stage, ...]:
        """The outer steps, then the finish, then escapes and attempts in the order in which they came."""
        later: list[tuple[int, Stage]] = [(attempt.after_escapes, attempt) for attempt in self.attempts]
        later += enumerate(self.escapes)
        ordered = (stage for _, stage in sorted(later, key=lambda entry: entry[0]))
        return (*self.steps, *([self.finish] if self.finish else []), *ordered)

    @property
    def objective(self) -> float:
        """In the user's own sense. NaN if the run ended before its first step."""
        return self.point.objective if self.point else np.nan

    @property
    def variables(self) -> dict[str, float]:
        return self.problem.variables(self.point.vector) if self.point else {}

    @property
    def parameters(self) -> dict[str, float]:
        """The values of the problem's parameters that it was solved with."""
        return dict(self.problem.parameters)

    @property
    def Uc(self) -> int:
        """The number of penalty updates."""
        return sum(step.raised for step in self.steps)

    @property
    def Ut(self) -> int:
        """The last n."""
        return self.steps[-1].n if self.steps else 0

    @property
    def iterations(self) -> int:
        return sum(stage.iterations for stage in self.timeline)

    @property
    def evaluations(self) -> int:
        return sum(stage.evaluations for stage in self.timeline)

    def summary(self) -> dict[str, Any]:
        """What `elastic solve --json` prints."""
        from elastic.summary import summarise

        return summarise(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the run to the file `path`, as `elastic.save_run` does."""
        from elastic.storage import save_run

        save_run(self, path)

    def steps_frame(self) -> "DataFrame":
        """A pandas DataFrame with a row for each entry of the timeline."""
        from elastic.export import steps_frame

        return steps_frame(self)

    def pairs_frame(self, stage: int = -1) -> "DataFrame":
        """A pandas DataFrame with a row for each pair, at the entry `stage` of the timeline."""
        from elastic.export import pairs_frame

        return pairs_frame(self, stage)

    def __repr__(self) -> str:
        return f"<Result of {self.problem.name}: {self.status}, objective {objective_text(self.objective)}>"
