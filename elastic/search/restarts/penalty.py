"""The paper's loop again, with another penalty or with F = 0 held hard."""

from dataclasses import dataclass

from elastic.algorithm import outer_loop
from elastic.arrays import Floats
from elastic.finishing.finish import guess_from
from elastic.finishing.guess import Guess
from elastic.nlp.monitor import Monitor
from elastic.options import Options
from elastic.problem import Problem
from elastic.status import Outcome, Status

_MAX_INNER = 400  # a well scaled subproblem that needs more is jammed
_MAX_GROWTH = 1e7  # of c: in natural units f has long ceased to matter by then
_WORTH_FINISHING = 1e-4  # ζ of a loop that gave up


@dataclass(frozen=True)
class Penalty:
    name: str
    how: str
    c0: float
    relax_equations: bool = False

    def run(self, problem: Problem, start: Floats, monitor: Monitor) -> Guess | Outcome:
        options = Options.fast(
            c0=self.c0,
            c_max=_MAX_GROWTH * self.c0,
            relax_equations=self.relax_equations,
            max_inner=_MAX_INNER,
        )
        loop, step, n = outer_loop(problem, options, monitor, start), None, monitor.n
        try:
            while True:
                step = next(loop)
        except StopIteration as end:
            outcome: Outcome = end.value
        finally:
            monitor.n = n
        if step is None or outcome.status is Status.UNBOUNDED or monitor.interruption:
            return outcome
        close = max(step.zeta, problem.violation(step.vector) ** 2) <= _WORTH_FINISHING
        return guess_from(problem, step) if close else outcome
