"""The two membranes that the lessons visit."""

from dataclasses import dataclass

import numpy as np

from elastic.arrays import Floats
from elastic.errors import InputError
from elastic.loading import load
from elastic.membrane import Membrane
from elastic.result import Result
from elastic.search.crossing import Crossing, cross
from elastic.solving import solve
from elastic.stationarity.certificate import Certificate

DOUBTFUL_INSTANCE, DOUBTFUL_NUMBER = ("pr", 1, 16), 19
PRINTED_Y, PRINTED_W = 1.039e-5, 1.42e-4  # of that index, in §6 of the paper


@dataclass(frozen=True, eq=False)
class Index:
    """One pair over a run."""

    name: str
    stages: tuple[str, ...]
    sides: Floats  # a row (y, w) for each stage
    certificate: Certificate  # of the answer


def solved(name: str) -> Result:
    return solve(load(name))


def closed(name: str, answer: bytes, pair: int) -> Crossing:
    """What closing one gap does. `answer` is the solution's vector, as bytes so that it can key a cache."""
    return cross(load(name), np.frombuffer(answer), pair)


def doubtful_index() -> Index:
    """The one whose class the paper left open."""
    membrane = Membrane(*DOUBTFUL_INSTANCE)
    k, result = int(np.flatnonzero(membrane.macmpec == DOUBTFUL_NUMBER)[0]), solve(membrane)
    if result.certificate is None:
        raise InputError(result.message)
    sides = np.array([(stage.y[k], stage.w[k]) for stage in result.timeline])
    return Index(
        membrane.pair_names[k], tuple(stage.label for stage in result.timeline), sides, result.certificate
    )


def pair_at(membrane: Membrane, i: int, j: int) -> int:
    return int(np.flatnonzero((membrane.nodes == (i, j)).all(axis=1))[0])
