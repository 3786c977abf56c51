"""The multipliers of a .nl file's rows and bounds, signed as AMPL signs them.

With them ∇objective = Σ dual·∇row + the duals of the bounds, whether it is minimised or maximised. So a dual
is the rate at which the objective grows with its limit.
"""

from dataclasses import dataclass

import numpy as np

from elastic.arrays import Floats
from elastic.modelling.nl.reading import NlFile, PairSide
from elastic.records import Multipliers
from elastic.result import Result
from elastic.written import describe_bounds, separate_limits


@dataclass(frozen=True)
class Duals:
    rows: Floats
    lower: Floats  # of the variables' bounds
    upper: Floats


def best_multipliers(result: Result) -> Multipliers:
    assert result.point
    return (result.certificate and result.certificate.multipliers) or result.point.multipliers


def coefficients(result: Result) -> dict[str, float]:
    """By the name of each constraint and bound. For the minimised objective, so positive on a lower limit."""
    written = result.problem.written
    return dict(zip(written.names, written.coefficients(best_multipliers(result)).tolist(), strict=True))


def duals(file: NlFile, result: Result) -> Duals:
    """A product that was read as a pair has no multiplier of its own, and gets 0."""
    multipliers, by_name = best_multipliers(result), coefficients(result)
    rows, (lower, upper) = np.zeros(len(file.rows)), np.zeros((2, len(file.bounds)))
    for k, (name, *limits) in enumerate(file.bounds):
        for stated in {tuple(limits), *separate_limits(*limits)}:
            pull = by_name.get(describe_bounds(name, *stated), 0.0)
            (lower if pull > 0 else upper)[k] += pull
    for k, row in enumerate(file.rows):
        if isinstance(row, PairSide):
            rows[k] = row.sign * multipliers.eta_w[row.pair]
            (lower if row.sign > 0 else upper)[row.variable] += row.sign * multipliers.eta_y[row.pair]
            if row.two_sided:
                upper[row.variable] -= multipliers.eta_y[row.pair + 1]
        elif row:
            rows[k] = by_name.get(str(row.name), 0.0)
    return Duals(*(result.problem.sense * part + 0.0 for part in (rows, lower, upper)))
