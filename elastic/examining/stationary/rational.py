"""A quadratic objective and linear rows, read from a problem's formulas in exact arithmetic."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import casadi

from elastic.algebra.instructions import instructions, stacked
from elastic.examining.stationary.patterns import Patterns
from elastic.examining.stationary.rounding import CANCELLED, short_form, with_simple_ratios
from elastic.problem import Problem

Polynomial = dict[tuple[int, ...], Fraction]  # by the sorted positions of the variables in each term

_MAX_INSTRUCTIONS = 20_000
_MAX_BITS = 4096  # of a coefficient, since squaring again and again doubles them


@dataclass(frozen=True)
class Quadratic:
    """Constants are left out of the polynomials."""

    objective: Polynomial
    bodies: list[Polynomial]  # of each entry of (v, constraints)
    levels: dict[tuple[int, float], Fraction]  # of a body, when its entry is at this limit
    rounded: bool  # some number, such as √2, had no short form


class _NotQuadratic(Exception):
    pass


def as_quadratic(problem: Problem, patterns: Patterns) -> Quadratic | None:
    """None unless the formulas show that the objective is quadratic and that every row is linear."""
    formulas, reader = problem.formulas(), _Reader()
    if formulas is None or formulas.n_instructions() > _MAX_INSTRUCTIONS:
        return None
    try:
        objective, *rows = reader.outputs(stacked(formulas))
    except _NotQuadratic:
        return None
    if any(len(term) > 1 for row in rows for term in row):
        return None
    variables: list[Polynomial] = [{(k,): Fraction(1)} for k in range(problem.layout.size)]
    bodies = [*variables, *rows]
    levels = {
        (k, limit): reader.number(limit) - body.get((), 0)
        for k, body in enumerate(bodies)
        for limit in (float(patterns.lower[k]), float(patterns.upper[k]))
        if math.isfinite(limit)
    }
    objective, *bodies = ({term: c for term, c in each.items() if term} for each in (objective, *bodies))
    quadratic = Quadratic(objective, bodies, levels, reader.rounded)
    if reader.rounded and not reader.lopsided:
        _simplify_ratios(quadratic)
    return quadratic


def _simplify_ratios(quadratic: Quadratic) -> None:
    """Each variable, each body and the objective has a unit of its own."""
    places: list[tuple[dict[Any, Fraction], Any, tuple[object, ...]]] = [
        *((body, term, (f"body {k}", *term)) for k, body in enumerate(quadratic.bodies) for term in body),
        *((quadratic.levels, at, (f"body {at[0]}",)) for at, level in quadratic.levels.items() if level),
        *(
            (quadratic.objective, term, ("objective", *term))
            for term in sorted(quadratic.objective, key=lambda term: (len(term), len(term) - len(set(term))))
        ),
    ]
    values = with_simple_ratios((table[key], Counter(units)) for table, key, units in places)
    for (table, key, _), value in zip(places, values, strict=True):
        table[key] = value


class _Reader:
    def __init__(self) -> None:
        self.rounded = False
        self.lopsided = False  # a sum had a tiny term, so the last digits of a coefficient mean something

    def number(self, value: float) -> Fraction:
        if not math.isfinite(value):
            raise _NotQuadratic
        short = short_form(Fraction(value))
        self.rounded |= short is None
        return Fraction(value) if short is None else short

    def outputs(self, function: casadi.Function) -> list[Polynomial]:
        work, outputs = list[Polynomial](), list[Polynomial]([{}] * function.nnz_out(0))
        for name, datum, reads in instructions(function):
            if name == "output":
                outputs[datum] = work[reads[0]]
            elif reads:
                work.append(self._apply(name, work[reads[0]], work[reads[-1]]))
            else:
                work.append({(datum,): Fraction(1)} if name == "input" else _constant(self.number(datum)))
        return outputs

    def _apply(self, operation: str, first: Polynomial, second: Polynomial) -> Polynomial:
        if operation in ("add", "twice"):
            return self._sum(first, second)
        if operation == "sub":
            return self._sum(first, _product(second, _constant(Fraction(-1))))
        if operation == "neg":
            return _product(first, _constant(Fraction(-1)))
        if operation in ("mul", "sq"):
            return _product(first, second)
        if operation == "div" and list(second) == [()]:
            return _product(first, _constant(1 / second[()]))
        if operation in ("pow", "constpow") and second in ({(): 1}, {(): 2}):
            return first if second[()] == 1 else _product(first, first)
        raise _NotQuadratic

    def _sum(self, first: Polynomial, second: Polynomial) -> Polynomial:
        ratios = (abs(value / first[term]) for term, value in second.items() if term in first)
        self.lopsided |= any(max(ratio, 1 / ratio) > CANCELLED for ratio in ratios)
        total = first | {term: first.get(term, 0) + value for term, value in second.items()}
        return {term: value for term, value in total.items() if value}


def _constant(value: Fraction) -> Polynomial:
    return {(): value} if value else {}


def _product(first: Polynomial, second: Polynomial) -> Polynomial:
    total: Polynomial = defaultdict(Fraction)
    for (left, a), (right, b) in product(first.items(), second.items()):
        value = a * b
        if len(left + right) > 2 or value.numerator.bit_length() + value.denominator.bit_length() > _MAX_BITS:
            raise _NotQuadratic
        total[tuple(sorted(left + right))] += value
    return {term: value for term, value in total.items() if value}
