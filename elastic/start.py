"""Where the first subproblem starts."""

from elastic.arrays import Floats
from elastic.monitor import Monitor
from elastic.options import Options
from elastic.problem import Problem


def starting_point(problem: Problem, options: Options, monitor: Monitor) -> Floats:
    return problem.start
