"""Reads x·y = 0 and x·y ≤ 0 as the pair that they are, where the model fixes the sign of each factor.

As a plain constraint such a product has no gradient at the corner, so a minimiser there need not be a KKT
point. A sum of products that all have one sign is a pair for each.
"""

import math
from itertools import islice

import casadi
from casadi import SX

from elastic.modelling.formulas import formula
from elastic.modelling.graph import operands, summands
from elastic.modelling.model import Constraint, Model, Pair, listing
from elastic.modelling.signs import Signs

Product = tuple[float, SX, SX]  # a weight and two factors


def pair_products(model: Model) -> None:
    candidates = {k: products for k, row in enumerate(model.constraints) if (products := _products(row))}
    if not candidates:
        return
    signs, names = Signs(model), model.names()
    read: dict[int, str] = {}
    pairs: list[Pair] = []
    for k, products in candidates.items():
        row = model.constraints[k]
        found = [(math.copysign(1, weight), signs.of(a), signs.of(b)) for weight, a, b in products]
        overall = {math.prod(entry) for entry in found}
        if not ((overall == {1} and row.upper == 0) or (overall == {-1} and row.lower == 0)):
            continue
        for (_, a, b), (_, sign_a, sign_b) in zip(products, found, strict=True):
            left, right = sign_a * a, sign_b * b
            name = f"{formula(left, names)} ⊥ {formula(right, names)}"
            pairs.append(Pair(name, left, right, row.place))
            signs.hand_over(left)
            signs.hand_over(right)
        read[k] = str(row.name)
    if not read:
        return
    model.constraints = [row for k, row in enumerate(model.constraints) if k not in read]
    model.pairs += pairs
    model.rewritten += read.values()
    subject = listing([f"“{name}”" for name in read.values()]) + (" is" if len(read) == 1 else " are")
    reading = f"the pair {pairs[0].name}" if len(pairs) == 1 else "pairs"
    model.notes.append(
        f"{subject} read as {reading}, since the model "
        "fixes the sign of each factor. The certificate is about that form."
    )


def _products(row: Constraint) -> list[Product]:
    """The terms of a row with a limit of 0, if each is a product of two expressions."""
    if 0 not in (row.lower, row.upper) or row.lower > row.upper:
        return []
    products = []
    for weight, term in summands(row.body):
        if not (term.is_op(casadi.OP_MUL) and 0 < abs(weight) < math.inf):
            return []
        (first, left), (second, right) = map(_without_weight, operands(term))
        products.append((weight * first * second, left, right))
    return products


def _without_weight(factor: SX) -> tuple[float, SX]:
    """3·x gives 3 and x, so that x itself can be the side of the pair."""
    (weight, term), *others = islice(summands(factor), 2)
    return (1.0, factor) if others or not 0 < abs(weight) < math.inf else (weight, term)
