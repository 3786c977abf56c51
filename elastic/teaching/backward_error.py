"""An M-stationary corner and the strongly stationary point that Theorem 3.3 puts beside it."""

from functools import cache

from elastic.problem import Problem
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify
from elastic.stationarity.perturbation import Perturbation, perturb
from elastic.teaching.corner import Bowl
from elastic.teaching.one_pair import CORNER

DELTAS = (1.0, 0.5, 0.2, 0.1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-13, 1e-16)


@cache
def original() -> Problem:
    return Bowl(1.0, 0.0).problem()


@cache
def corner() -> Certificate:
    return certify(original(), CORNER)


@cache
def nearby(delta: float) -> tuple[Perturbation, Certificate]:
    """The perturbed problem with its point, and what the certificate makes of that point."""
    found = perturb(original(), CORNER, delta)
    return found, certify(found.problem, found.point)


def tilted_bowl(found: Perturbation) -> Bowl:
    """Subtracting a linear term moves a round bowl by that term's gradient, and changes f by a constant."""
    along_y, along_w = found.problem.tilt.tolist()
    return Bowl(1.0 + along_y, along_w)
