"""Anitescu's elastic-mode algorithm for MPCCs, with a certificate of stationarity for every answer."""

from elastic import display as display  # which registers what Jupyter shows
from elastic.batch import solve_many
from elastic.comparison import compare
from elastic.console import printable
from elastic.control import ControlledMembrane
from elastic.errors import InputError
from elastic.examining.point_files import load_point
from elastic.examining.snap import snap
from elastic.examining.stationary import stationary_points
from elastic.examining.working import check_multipliers, multiplier_set, working
from elastic.loading import from_definition, load
from elastic.membrane import Membrane
from elastic.modelling import from_casadi, parse
from elastic.modelling.pyomo import from_pyomo, to_pyomo
from elastic.options import Options
from elastic.problem import Problem
from elastic.records import Attempt, Escape, Finish, Inner, Progress, Step
from elastic.result import Result
from elastic.search.crossing import Crossing, cross
from elastic.search.crossing.estimate import barriers
from elastic.solving import iterate, search_on, solve, stream
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify
from elastic.stationarity.hypotheses import assumptions
from elastic.stationarity.indicators import near_m
from elastic.stationarity.partition import mixed_p
from elastic.stationarity.perturbation import perturb
from elastic.stationarity.step_curvature import second_order_step
from elastic.status import Scope, Status
from elastic.storage import load_run, save_run
from elastic.sweeping import sweep
from elastic.teaching.sheet import problem_sheet

__all__ = [
    "Attempt",
    "Certificate",
    "ControlledMembrane",
    "Crossing",
    "Escape",
    "Finish",
    "Inner",
    "InputError",
    "Membrane",
    "Options",
    "Problem",
    "Progress",
    "Result",
    "Scope",
    "Status",
    "Step",
    "assumptions",
    "barriers",
    "certify",
    "check_multipliers",
    "compare",
    "cross",
    "from_casadi",
    "from_definition",
    "from_pyomo",
    "iterate",
    "load",
    "load_point",
    "load_run",
    "mixed_p",
    "multiplier_set",
    "near_m",
    "parse",
    "perturb",
    "printable",
    "problem_sheet",
    "save_run",
    "search_on",
    "second_order_step",
    "snap",
    "solve",
    "solve_many",
    "stationary_points",
    "stream",
    "sweep",
    "to_pyomo",
    "working",
]
