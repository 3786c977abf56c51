"""Which formulas are affine, convex or concave, by the rules of disciplined convex programming.

The rules are sufficient and no more. A quadratic that they miss is multiplied out in exact arithmetic.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import NamedTuple
from weakref import WeakKeyDictionary

import casadi
import numpy as np

from elastic.algebra.instructions import instructions
from elastic.arrays import Floats, Mask
from elastic.problem import Problem

_MAX_INSTRUCTIONS = 1_000_000
_MAX_EXPANDED = 40  # variables of a quadratic that is multiplied out

Polynomial = dict[tuple[int, ...], Fraction]  # each monomial is the sorted tuple of its variables


class _Shape(NamedTuple):
    """The expression is `quadratic` plus a rest, which is convex, concave, both (affine) or neither."""

    convex: bool = False
    concave: bool = False
    nonnegative: bool = False
    constant: float | None = None
    quadratic: Polynomial | None = None  # None where it is not tracked
    rest: tuple[bool, bool] | None = None  # None where there is no rest
    base: "_Shape | None" = None  # CasADi writes a whole power as products, so one remembers its base
    degree: int = 1


class Shapes:
    def __init__(self, formulas: casadi.Function, lower: Floats) -> None:
        self._v, self._lower = casadi.SX.sym("v", lower.size), lower
        self._objective, self._rows = (casadi.densify(part) for part in formulas(self._v))

    def _involves(self, expression: casadi.SX, order: int, by_row: bool) -> Mask:
        if not expression.numel():
            return np.zeros(0, dtype=bool)
        return np.array(casadi.which_depends(expression, self._v, order, by_row), dtype=bool)

    @cached_property
    def affine(self) -> Mask:
        """Over the rows."""
        return ~self._involves(self._rows, 2, True)

    @cached_property
    def in_objective(self) -> Mask:
        """Over the variables."""
        return self._involves(self._objective, 1, False)

    @cached_property
    def quadratic_objective(self) -> bool:
        return not self._involves(casadi.gradient(self._objective, self._v), 2, True).any()

    @cached_property
    def convex_objective(self) -> bool:
        return next(self._bends(self._objective))[0]

    def rows_bend_inwards(self, low: Mask, high: Mask) -> bool:
        """Whether the rows `low` are concave and the rows `high` convex."""
        rows = np.flatnonzero((low | high) & ~self.affine)
        bends = zip(rows, self._bends(self._rows[rows.tolist()]), strict=True) if rows.size else ()
        return all((convex or not high[k]) and (concave or not low[k]) for k, (convex, concave) in bends)

    def _bends(self, expressions: casadi.SX) -> Iterator[tuple[bool, bool]]:
        """Whether each is convex, and whether it is concave."""
        function = casadi.Function("f", [self._v], [expressions])
        expand = self._involves(expressions, 1, False).sum() <= _MAX_EXPANDED
        found, work = [_Shape()] * expressions.numel(), list[_Shape]()
        for name, datum, reads in (
            instructions(function) if function.n_instructions() <= _MAX_INSTRUCTIONS else ()
        ):
            if name == "output":
                found[datum] = work[reads[0]]
            elif name == "input":
                own: Polynomial | None = {(datum,): Fraction(1)} if expand else None
                work.append(_Shape(True, True, bool(self._lower[datum] >= 0), None, own))
            else:
                work.append(_apply(name, work[reads[0]], work[reads[-1]]) if reads else _constant(datum))
        for shape in found:
            rest, terms = shape.rest or (True, True), shape.quadratic
            yield (
                shape.convex or (terms is not None and rest[0] and _semidefinite(terms, 1)),
                shape.concave or (terms is not None and rest[1] and _semidefinite(terms, -1)),
            )


_known: WeakKeyDictionary[Problem, Shapes | None] = WeakKeyDictionary()


def shapes(problem: Problem) -> Shapes | None:
    """None for a problem that offers no formulas."""
    if problem not in _known:
        formulas = problem.formulas()
        _known[problem] = None if formulas is None else Shapes(formulas, problem.lower)
    return _known[problem]


def _constant(value: float) -> _Shape:
    return _Shape(True, True, value >= 0, value, {(): Fraction(value)}) if np.isfinite(value) else _Shape()


def _apply(name: str, a: _Shape, b: _Shape) -> _Shape:
    match name:
        case "add" | "twice":
            return _sum(a, b)
        case "sub":
            return _sum(a, _times(b, Fraction(-1)))
        case "neg":
            return _times(a, Fraction(-1))
        case "mul" if a.constant is not None:
            return _times(b, Fraction(a.constant))
        case "mul" | "div" if b.constant:
            return _times(a, Fraction(b.constant) ** (1 if name == "mul" else -1))
        case "mul" if (a.base or a) is (b.base or b):
            return _whole_power(a.base or a, a.degree + b.degree)
        case "mul":
            return _expanded(_atom(False, False, a.nonnegative and b.nonnegative), a, b)
        case "div" if a.constant is not None:
            return _times(_whole_power(b.base or b, -b.degree), Fraction(a.constant))
        case "sq" | "inv":
            return _whole_power(a.base or a, a.degree * (2 if name == "sq" else -1))
        case "sqrt":
            return _power(a, 0.5)
        case "pow" | "constpow" if b.constant is not None:
            return _power(a, b.constant)
        case "exp":
            return _atom(a.convex, False, True)
        case "cosh":
            return _atom(a.convex and a.concave, False, True)
        case "log" | "log1p":
            return _atom(False, a.concave, False)
    return _atom(False, False, False)


def _atom(convex: bool, concave: bool, nonnegative: bool) -> _Shape:
    return _Shape(convex, concave, nonnegative, None, {}, (convex, concave))


def _whole_power(base: _Shape, degree: int) -> _Shape:
    return _power(base, degree)._replace(base=base, degree=degree)


def _power(a: _Shape, exponent: float) -> _Shape:
    """A fractional power has values only where its base is nonnegative."""
    affine, positive = a.convex and a.concave, a.nonnegative or exponent % 1 != 0
    if exponent >= 1:
        even = exponent % 2 == 0
        shape = _atom(
            (affine and (even or positive)) or (a.convex and a.nonnegative), False, even or positive
        )
        return _expanded(shape, a, a) if exponent == 2 else shape
    return _atom(exponent < 0 and positive and a.concave, exponent > 0 and a.concave, positive)


def _sum(a: _Shape, b: _Shape) -> _Shape:
    terms = None
    if a.quadratic is not None and b.quadratic is not None:
        terms = a.quadratic | {key: a.quadratic.get(key, 0) + value for key, value in b.quadratic.items()}
    rest = (a.rest[0] and b.rest[0], a.rest[1] and b.rest[1]) if a.rest and b.rest else a.rest or b.rest
    nonnegative = a.nonnegative and b.nonnegative
    return _Shape(a.convex and b.convex, a.concave and b.concave, nonnegative, None, terms, rest)


def _times(a: _Shape, factor: Fraction) -> _Shape:
    terms = a.quadratic and {key: factor * value for key, value in a.quadratic.items()}
    if factor >= 0:
        return _Shape(a.convex, a.concave, a.nonnegative, None, terms, a.rest)
    return _Shape(a.concave, a.convex, False, None, terms, a.rest and (a.rest[1], a.rest[0]))


def _expanded(shape: _Shape, a: _Shape, b: _Shape) -> _Shape:
    """The shape of a·b, with its terms if both are affine."""
    if a.rest or b.rest or not (a.quadratic and b.quadratic) or max(map(len, a.quadratic | b.quadratic)) > 1:
        return shape
    terms: Polynomial = defaultdict(Fraction)
    for (left, p), (right, q) in product(a.quadratic.items(), b.quadratic.items()):
        terms[tuple(sorted(left + right))] += p * q
    return shape._replace(quadratic=terms, rest=None)


def _semidefinite(terms: Polynomial, sign: int) -> bool:
    """By symmetric elimination: no pivot is negative, and one that is zero has a zero row."""
    place = {j: k for k, j in enumerate({j for key in terms if len(key) == 2 for j in key})}
    matrix = np.full((len(place),) * 2, Fraction(0))
    for key, value in terms.items():
        if len(key) == 2:
            matrix[place[key[0]], place[key[1]]] += sign * value
    matrix = matrix + matrix.T
    while matrix.size:
        pivot, row = matrix[0, 0], matrix[0, 1:]
        if pivot < 0 or (pivot == 0 and any(row)):
            return False
        matrix = matrix[1:, 1:] - np.outer(row, row) / (pivot or 1)
    return True
