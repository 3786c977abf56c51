"""Certifies what a search found, and says what kind of point each is."""

from collections.abc import Iterator
from copy import copy
from typing import Any

import numpy as np

from elastic.arrays import Floats
from elastic.examining.numerals import assignments, listing
from elastic.examining.stationary.candidates import Candidate
from elastic.examining.stationary.record import StationaryPoint
from elastic.problem import Problem
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.certification import certify, certify_within
from elastic.tolerances import EXACT
from elastic.work import Budget

_SAMPLES = 24  # points of a continuum that are certified, and as many of its corners
_WORK = 5.0  # for one certificate
_NAMED = 6  # variables in a sentence


def entries(problem: Problem, found: Candidate, budget: Budget) -> Iterator[StationaryPoint]:
    """A continuum is one entry. A corner of it with a class of its own, such as a trap, is another."""

    def certified(vectors: tuple[Floats, ...]) -> list[tuple[Floats, Certificate]]:
        spread = vectors[:: -(-len(vectors) // _SAMPLES) or 1]
        return [(v, certify_within(problem, v, budget.share(_WORK))) for v in spread if not budget.shortage]

    certificate = certify(problem, found.v)
    if not found.dimension:
        yield _entry(problem, found.v, certificate, found.degenerate)
        return
    corners = certified(found.corners)
    apart = [
        (v, c) for v, c in certified(found.samples) if not any(np.array_equal(v, at) for at, _ in corners)
    ]
    along = {c.stationarity for _, c in apart} | {certificate.stationarity}
    others = [name for name in "SMCW" if name in along and name != certificate.stationarity]
    remark = (
        f"It stands for a continuum of stationary points with the same objective{_shape(problem, found)}."
    )
    remark += f" The class changes along it: {listing(others, separator=' and ')} too." * bool(others)
    columns = list(problem.variable_index.values())
    pieces = tuple(piece[:, columns] for piece in found.pieces)
    yield _entry(problem, found.v, certificate, dimension=found.dimension, remark=remark, pieces=pieces)
    for v, own in corners:
        if own.multipliers is not None and own.stationarity not in along:
            yield _entry(problem, v, own, remark="It lies on a continuum, but has a class of its own.")


def _entry(
    problem: Problem, v: Floats, certificate: Certificate, degenerate: bool = False, **more: Any
) -> StationaryPoint:
    # At a rounded root of a sum of squares, the objective is 10⁻³⁰ where it means 0.
    noise = abs(problem.objective(v * (1 + EXACT * np.cos(np.arange(v.size)))) - problem.objective(v))
    return StationaryPoint(
        objective=0.0 if abs(certificate.objective) <= noise else certificate.objective,
        **problem.layout.split(v + 0.0),
        variables=problem.variables(v + 0.0),
        certificate=certificate,
        nature=_nature(problem, v, certificate, degenerate),
        **more,
    )


def _shape(problem: Problem, found: Candidate) -> str:
    ends = [f"({assignments(problem.variables(end), _NAMED)})" for end in found.ends]
    if found.direction is not None:
        moves = {name: value for name, value in problem.variables(found.direction).items() if value}
        along = f"along {assignments(moves, _NAMED, 'Δ')}"
        return f": the ray from {ends[0]} {along}" if ends else f": the line {along}"
    return f": the segment from {ends[0]} to {ends[1]}" if ends else f", of dimension {found.dimension}"


def _nature(problem: Problem, v: Floats, certificate: Certificate, degenerate: bool) -> str:
    best, worst = ("minimum", "maximum")[:: problem.sense]
    convex = certificate.local_minimum and not certificate.second_order
    if degenerate and certificate.b_stationary and certificate.licq and not convex:
        return "B-stationary, and degenerate"
    if certificate.local_minimum:
        return f"a local {best}"
    trap = certificate.b_stationary is False
    if certificate.local_minimum is False:
        if certify(_opposite(problem), v).second_order:
            return f"a trap, and a local {worst}" if trap else f"a local {worst}"
        return f"a trap, not a local {best}" if trap else f"B-stationary, but not a local {best}"
    if trap:
        return f"not B-stationary, yet possibly a local {best}"
    if certificate.b_stationary:
        remarks = {"flat": ", and flat to second order", "negative": f", and possibly a local {best}"}
        return "B-stationary" + remarks.get(certificate.curvature or "", "")
    return "stationary, of a kind that is undecided"


def _opposite(problem: Problem) -> Problem:
    """The same constraints with −f, whose minima are the maxima of f."""
    opposite = copy(problem)
    vars(opposite).update(
        formulas=lambda: None,
        objective=lambda v: -problem.objective(v),
        gradient=lambda v: -problem.gradient(v),
        hessian_values=lambda v, weight, multipliers: problem.hessian_values(v, -weight, multipliers),
    )
    return opposite
