"""Gives each constraint and pair of a text its meaning in the model."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from casadi import OP_SUB, SX
from lark import Token, Tree

from elastic.modelling.model import Constraint, Model, Pair, Place, difference
from elastic.modelling.text import arithmetic
from elastic.modelling.text.advice import INDEX_ADVICE, outside
from elastic.modelling.text.arithmetic import DIRECTIONS, Quantity
from elastic.modelling.text.evaluation import Evaluator
from elastic.modelling.text.indexing import Indices
from elastic.modelling.text.script import Script
from elastic.modelling.text.tokens import fault, first, last

_LOGICAL = ("connective", "negated", "inside")


@dataclass(frozen=True)
class Term:
    value: Quantity
    tree: Tree

    @property
    def constant(self) -> float | None:
        """Its value, if it is written without variables."""
        return None if isinstance(self.value, SX) else self.value

    @property
    def body(self) -> SX:
        return arithmetic.as_sx(arithmetic.finite(self.value, self.tree))


@dataclass(frozen=True)
class Chain:
    """Expressions joined by relations that all point one way."""

    terms: list[Term]
    relations: list[Token]

    @property
    def direction(self) -> int:
        """1 for ≤, −1 for ≥ and 0 for =."""
        return DIRECTIONS[self.relations[0]]

    @property
    def rising(self) -> list[Term]:
        return self.terms[::-1] if self.direction < 0 else self.terms

    @property
    def limits(self) -> tuple[float, float] | None:
        """lo and hi, if this is lo ≤ expression ≤ hi between constants."""
        if len(self.terms) != 3 or self.direction == 0:
            return None
        lower, upper = self.rising[0].constant, self.rising[2].constant
        return None if lower is None or upper is None else (lower, upper)


class Statements:
    """`name` is a statement's label with its subscripts, or None."""

    def __init__(self, model: Model, script: Script, evaluator: Evaluator) -> None:
        self._model, self._script, self._evaluator = model, script, evaluator
        self.equations: list[str] = []  # the pairs that had one for a side
        self._quotes: dict[tuple[int, int], str] = {}  # an indexed statement has the same text each time

    def constraint(self, name: str | None, indices: Indices, tree: Tree) -> None:
        chain = self._chain(tree, indices)
        if not chain.relations:
            raise fault(
                "This expression states nothing. Compare it with <=, >= or =, or put “minimize” before it.",
                tree,
            )
        self._add(name, chain)

    def _add(self, name: str | None, chain: Chain) -> None:
        rows, terms = self._model.constraints, chain.terms
        if chain.limits:
            name = name or self._quote(terms[0], terms[-1])
            rows.append(Constraint(name, terms[1].body, *chain.limits, place(terms[0].tree)))
            return
        for left, right in pairwise(terms):
            if right.constant is not None:
                body, limit, direction = left.body, right.constant, chain.direction
            elif left.constant is not None:
                body, limit, direction = right.body, left.constant, -chain.direction
            else:
                body, limit, direction = _minus(left, right), 0.0, chain.direction
            lower, upper = (-math.inf if direction > 0 else limit), (math.inf if direction < 0 else limit)
            rows.append(Constraint(name or self._quote(left, right), body, lower, upper, place(left.tree)))

    def pair(
        self, name: str | None, indices: Indices, left_tree: Tree, _word: Token, right_tree: Tree
    ) -> None:
        left, right = self._chain(left_tree, indices), self._chain(right_tree, indices)
        for side, opposite in [(left, right), (right, left)]:
            if side.relations and side.direction == 0:
                if name is None or opposite.relations or len(side.terms) > 2:
                    raise fault(
                        "An equation cannot be a side of a pair. State it on its own line.", side.relations[0]
                    )
                self._add(name, side)  # as in AMPL, where the other side is then free
                self.equations.append(f"“{name}”")
                return
        box, other = (left, right) if len(left.terms) > 2 else (right, left)
        if len(box.terms) > 2:
            self._box_pair(name, box, other, place(left_tree))
        else:
            self._plain_pair(name, left, right, place(left_tree))

    def _plain_pair(self, name: str | None, left: Chain, right: Chain, at: Place) -> None:
        sides = [self._side(left, right), self._side(right, left)]
        if sides[0] and sides[1]:
            (y, y_name), (w, w_name) = sides[0], sides[1]
            self._model.pairs.append(Pair(name or f"{y_name} ⊥ {w_name}", y, w, at))
        elif tight := sides[0] or sides[1]:  # the other can never be
            self._model.constraints.append(Constraint(name or tight[1], tight[0], 0.0, 0.0, at))
        else:
            raise fault(
                "Both limits of this pair are infinite, so neither side can be tight.", left.terms[0].tree
            )

    def _box_pair(self, name: str | None, box: Chain, other: Chain, at: Place) -> None:
        if box.limits is None:
            raise fault(
                "A two-sided pair needs a number at each end, as in “0 <= x <= 1”.", box.terms[0].tree
            )
        if other.relations:
            raise fault(
                "Opposite two limits, a side takes no inequality: it is ≥ 0 at the lower limit, "
                "≤ 0 at the upper one and 0 between them.",
                other.relations[0],
            )
        body, free = box.terms[1], other.terms[0]
        limited = Constraint(self._quote(body, body), body.body, *box.limits, at)
        self._model.add_box_pair(limited, free.body, self._quote(free, free), name)

    def _side(self, side: Chain, opposite: Chain) -> tuple[SX, str] | None:
        """The quantity that a side keeps nonnegative and its text, or None if its limit is infinite."""
        if not side.relations:
            return side.terms[0].body, self._quote(side.terms[0], side.terms[0])
        low, high = side.rising
        if not opposite.relations and low.constant is None and high.constant is not None:
            # Modelling languages disagree on the sign that an upper limit implies.
            raise fault("Say whether this side is >= 0 or <= 0.", opposite.terms[0].tree)
        lower, upper = self._model.limits(min(low.constant or 0.0, 0.0), max(high.constant or 0.0, 0.0))
        if math.isinf(lower) or math.isinf(upper):
            return None
        return _minus(high, low), difference(self._quote(high, high), self._quote(low, low))

    def _chain(self, tree: Tree, indices: Indices) -> Chain:
        if tree.data == "iterated" and tree.children[0] == "forall":
            raise fault(INDEX_ADVICE, tree)
        if tree.data in _LOGICAL:
            raise outside("A logical constraint", tree)
        parts: list[Any] = tree.children if tree.data == "chain" else [tree]
        terms = [
            Term(arithmetic.quantity(self._evaluator.value(part, indices), part), part)
            for part in parts[0::2]
        ]
        relations = parts[1::2]
        for relation in relations:
            if relation not in DIRECTIONS:
                raise fault(f"“{relation}” does not give a closed set. Use <=, >= or =.", relation)
            if DIRECTIONS[relation] != DIRECTIONS[relations[0]]:
                raise fault("The relations in a chain must all be the same, as in “0 <= x <= 1”.", relation)
        return Chain(terms, relations)

    def _quote(self, opening: Term, closing: Term) -> str:
        span = id(opening.tree), id(closing.tree)
        if span not in self._quotes:
            self._quotes[span] = self._script.quote(first(opening.tree), last(closing.tree))
        return self._quotes[span]


def _minus(left: Term, right: Term) -> SX:
    return left.body if right.constant == 0 else SX.binary(OP_SUB, left.body, right.body)


def place(at: Token | Tree) -> Place:
    return first(at).line, first(at).column
