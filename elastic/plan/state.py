"""What a solve knows at each moment."""

import math
from dataclasses import dataclass, field
from functools import cached_property, partial

from elastic import claims
from elastic.arrays import Floats
from elastic.loop.inner import WarmStart
from elastic.nlp.monitor import Monitor
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Attempt, Progress, Stage
from elastic.search.scip import ScipReport
from elastic.stationarity.certificate import Certificate
from elastic.status import Outcome, Status


@dataclass(frozen=True, eq=False)
class Incumbent:
    """A feasible point with its certificate, and how the way down to it ended."""

    point: Stage
    certificate: Certificate | None
    outcome: Outcome

    @property
    def solved(self) -> bool:
        return self.outcome.status is Status.SOLVED

    @property
    def certified(self) -> bool:
        return bool(self.certificate and self.certificate.b_stationary)


@dataclass(frozen=True, eq=False)
class Trial:
    """How one strategy ended."""

    name: str
    outcome: Outcome
    kept: bool = False


@dataclass(eq=False)
class State:
    problem: Problem
    options: Options
    monitor: Monitor
    given: WarmStart | Floats | None = None  # the user's start
    timeline: list[Stage] = field(default_factory=list)
    trials: list[Trial] = field(default_factory=list)
    best: Incumbent | None = None
    loop: Outcome | None = None  # how the loop itself ended, before any finish
    unfinished: Certificate | None = None  # of the last step, where the finish is off
    phase_began: float = 0.0  # the seconds at which the recovery or the search began
    searched: bool = False
    scip: list[ScipReport] = field(default_factory=list)  # on the whole problem
    proof: str | None = None  # the sentence of any other proof that `best` is optimal, or that there is none

    @property
    def start(self) -> Floats:
        given = self.given
        return self.problem.start if given is None else given.v if isinstance(given, WarmStart) else given

    @cached_property
    def start_is_feasible(self) -> bool:
        return claims.feasible(self.problem, self.start)

    @property
    def certificate(self) -> Certificate | None:
        return self.best.certificate if self.best else self.unfinished

    @property
    def solved(self) -> bool:
        return bool(self.best and self.best.solved)

    @property
    def unbounded(self) -> bool:
        return any(trial.outcome.status is Status.UNBOUNDED for trial in self.trials)

    @property
    def attempts(self) -> list[Attempt]:
        return [stage for stage in self.timeline if isinstance(stage, Attempt)]

    def tried(self, name: str) -> bool:
        return any(attempt.method == name for attempt in self.attempts)

    def report(self, sentence: str, f: float = math.inf, bound: float = -math.inf) -> None:
        """Tell the listener what is being tried. `f` and `bound` are news that is not yet on record."""
        sense, seconds = self.problem.sense, self.monitor.seconds - self.phase_began
        f = min(f, sense * self.best.point.objective if self.best else math.inf)
        self.monitor.report_progress(
            Progress(
                sentence=sentence,
                seconds=seconds,
                budget=seconds + max(self.monitor.remaining, 0.0),
                objective=sense * f + 0.0 if math.isfinite(f) else math.nan,
                bound=sense * min(bound, f) + 0.0 if math.isfinite(bound) else None,
            )
        )

    def is_bettered_by(self, new: Incumbent) -> bool:
        """A solved point beats one that is only feasible, unless a feasible start is better than it."""
        if (old := self.best) is None:
            return True
        v, than, better = new.point.vector, old.point.vector, partial(claims.better, self.problem)
        if new.solved != old.solved:
            solved, other = (v, than) if new.solved else (than, v)
            return new.solved != (better(self.start, solved) and better(other, solved))
        return not better(than, v) if new.certified and not old.certified else better(v, than)
