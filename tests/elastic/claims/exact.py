"""Small polynomial MPCCs in rational arithmetic, and their verdicts at the origin by brute force.

It shares no code with the product. A polynomial maps each sorted tuple of variables to its coefficient.
"""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

import elastic

FREE, PLUS, MINUS, ZERO = (1, -1), (1,), (-1,), ()
BOXES = {
    "W": [(FREE, FREE)],
    "C": [(PLUS, PLUS), (MINUS, MINUS)],
    "M": [(PLUS, PLUS), (ZERO, FREE), (FREE, ZERO)],
    "S": [(PLUS, PLUS)],
}


def in_cone(target, generators):
    """Phase one of the simplex method, with Bland's rule."""
    table = [
        [Fraction(entry) * (-1 if row[-1] < 0 else 1) for entry in row]
        for row in zip(*generators, target, strict=True)
    ]
    count = len(generators)
    basis = [count + k for k in range(len(table))]
    while True:
        artificial = [row for row, k in zip(table, basis, strict=True) if k >= count]
        entering = next((j for j in range(count) if sum(row[j] for row in artificial) > 0), None)
        if entering is None:
            return not any(row[-1] for row in artificial)
        ratios = [(row[-1] / row[entering], basis[i], i) for i, row in enumerate(table) if row[entering] > 0]
        leaving = min(ratios)[2]
        pivot = [entry / table[leaving][entering] for entry in table[leaving]]
        table = [[a - row[entering] * b for a, b in zip(row, pivot, strict=True)] for row in table]
        table[leaving], basis[leaving] = pivot, entering


def value(polynomial, u):
    return sum(c * math.prod(u[j] for j in key) for key, c in polynomial.items())


def linear(coefficients):
    return {(j,): Fraction(c) for j, c in enumerate(np.asarray(coefficients).tolist()) if c}


@dataclass
class Model:
    """min f + Σ K·form²  with  equal = 0,  above ≥ 0  and  0 ≤ left ⊥ right ≥ 0."""

    size: int
    objective: dict
    equal: list
    above: list
    pairs: list
    stiff: tuple = ()  # of (K, form)

    @property
    def rows(self):
        return [*self.equal, *self.above, *itertools.chain(*self.pairs)]

    def height(self, u):
        return value(self.objective, u) + sum(K * value(form, u) ** 2 for K, form in self.stiff)

    def is_feasible(self, u):
        return (
            not any(value(row, u) for row in self.equal)
            and all(value(row, u) >= 0 for row in self.above)
            and all(min(value(a, u), value(b, u)) == 0 for a, b in self.pairs)
        )

    # At the origin, where every row is zero.

    def slope(self, polynomial):
        return [polynomial.get((j,), 0) for j in range(self.size)]

    def _cone(self, signs):
        return [
            [s * c for c in self.slope(row)] for row, own in zip(self.rows, signs, strict=True) for s in own
        ]

    def _has_multipliers(self, boxes):
        signs = [FREE] * len(self.equal) + [PLUS] * len(self.above) + list(itertools.chain(*boxes))
        return in_cone(self.slope(self.objective), self._cone(signs))

    def _choices(self, boxes):
        return map(self._has_multipliers, itertools.product(boxes, repeat=len(self.pairs)))

    def stationarity(self):
        return ["none", *itertools.takewhile(lambda name: any(self._choices(BOXES[name])), BOXES)][-1]

    def b_stationary(self):
        return all(self._choices([(FREE, PLUS), (PLUS, FREE)]))

    def licq(self):
        return not any(
            in_cone(self.slope(row), self._cone([FREE if j < k else ZERO for j in range(len(self.rows))]))
            for k, row in enumerate(self.rows)
        )

    def has_better_points_nearby(self):
        """Along the arcs t·d and t·d + t²·e, for small whole d and a few e. False proves nothing."""
        t, bends = Fraction(1, 10**40), [(0, 0), *itertools.product(range(self.size), (-9, 9))]
        for d in itertools.product((0, 1, -1), repeat=self.size):
            if self._is_tangent(d):
                for j, e in bends:
                    u = [t * each + t * t * e * (k == j) for k, each in enumerate(d)]
                    if self.is_feasible(u) and self.height(u) < 0:
                        return True
        return False

    def _is_tangent(self, d):
        rates = [sum(c * each for c, each in zip(self.slope(row), d, strict=True)) for row in self.rows]
        return not any(rates[: len(self.equal)]) and min(rates, default=0) >= 0


class Statement:
    """One way to type a model: its own names and order, a scale for everything, and another origin."""

    def __init__(self, model, rng=None):
        self.model, plain = model, rng is None
        rng = rng or np.random.default_rng(0)

        def scales(count, decades):
            return 10.0 ** (rng.integers(-decades, decades + 1, count) * (not plain and rng.random() < 0.6))

        self.unit, rows, (weight,) = scales(model.size, 3), scales(len(model.rows), 6), scales(1, 8)
        self.shift = rng.integers(-2, 3, model.size) * (not plain and rng.random() < 0.5)
        self.names = [f"{rng.choice(list('abc'))}{k}" for k in rng.permutation(model.size)]
        texts = iter([self._text(row, scale) for row, scale in zip(model.rows, rows, strict=True)])
        lines = [f"{next(texts)} = 0" for _ in model.equal] + [f"{next(texts)} >= 0" for _ in model.above]
        lines += [" complements ".join(rng.permutation([next(texts), next(texts)])) for _ in model.pairs]
        terms = [self._text(model.objective), *(f"{K:g}*({self._text(form)})^2" for K, form in model.stiff)]
        sense = "minimize " if plain or rng.random() < 0.8 else "maximize -"
        head = [f"var {', '.join(sorted(self.names))}", f"{sense}{weight:g}*({' + '.join(terms)})"]
        self.text = "; ".join(head + list(rng.permutation(lines)))
        self.problem = elastic.parse(self.text)

    def _text(self, polynomial, scale=1.0):
        def factor(j):
            scaled = self.names[j] if self.unit[j] == 1 else f"{self.unit[j]:g}*{self.names[j]}"
            return f"({scaled} - ({self.shift[j]}))" if self.shift[j] else f"({scaled})"

        terms = [
            "*".join([f"({float(c)!r})"] * (c != 1 or not key) + [*map(factor, key)])
            for key, c in polynomial.items()
        ]
        text = " + ".join(terms) or "0"
        return text if scale == 1 else f"{scale:g}*({text})"

    def vector(self, u):
        values = (np.array(u, dtype=float) + self.shift) / self.unit
        return self.problem.lift(dict(zip(self.names, values, strict=True)))

    def coordinates(self, v):
        values = self.problem.variables(v)
        return np.array([values[name] for name in self.names]) * self.unit - self.shift
