"""Gives a tree its value: a number, a string, a condition, a set, or a CasADi expression.

A method yields each tree whose value it needs and is sent that value, so that neither a long sum nor a
parameter that is defined by recursion deepens Python's stack.
"""

import math
from collections.abc import Callable
from types import GeneratorType
from typing import Any, TypeVar

from casadi import SX
from lark import Token, Tree

from elastic.errors import shorten
from elastic.modelling import limits
from elastic.modelling.text import arithmetic, set_operations
from elastic.modelling.text.arithmetic import CONSTANTS, finite, truth
from elastic.modelling.text.entities import NOUNS, Entity, Scope
from elastic.modelling.text.indexing import (
    Indices,
    Row,
    Steps,
    expand,
    require_at_most,
    require_few_terms,
    set_of,
    whole,
)
from elastic.modelling.text.sets import Listed, Member, Members, subscripted
from elastic.modelling.text.tokens import fault, first, key, number, unquote
from elastic.modelling.text.values import Values

T = TypeVar("T")
_SET_EXPRESSIONS = ("combined", "indexing")  # worth remembering
_FOLDS = {"sum": ("PLUS", 0.0), "prod": ("TIMES", 1.0), "min": ("min", math.inf), "max": ("max", -math.inf)}


class Evaluator:
    def __init__(self, scope: Scope) -> None:
        self.values = Values(scope)
        self.kinks: list[tuple[SX, Token, Token]] = []  # each abs, min and max without indices, and its span
        self.on_read: Callable[[Entity, Member, Token], None] | None = None
        self._scope = scope
        self._plans: dict[int, tuple[Callable[..., Any], list[Any], Tree]] = {}

    def value(self, tree: Tree, bound: Indices) -> Any:
        return self.run(_ask(tree, bound))

    def rows(self, indexing: Tree | None, bound: Indices, most: float = math.inf) -> list[Row]:
        return [((), bound)] if indexing is None else self.run(self._rows(indexing, bound, most))

    def count(self, indexing: Tree | None, bound: Indices) -> int:
        return 1 if indexing is None else int(self.value(indexing, bound).size)

    def count_up_to(self, indexing: Tree | None, most: int) -> int:
        """The size of a declaration's indexing, or some number above `most` if it is larger."""
        if indexing is None:
            return 1
        clauses = self.values.indexing(indexing, {})
        if clauses.is_product and not clauses.condition:
            return self.count(indexing, {})
        rows = self.rows(indexing, {}, most + 1)
        if len(rows) <= most:
            self.values.sets[id(indexing),] = Listed(member for member, _ in rows)
        return len(rows)

    def run(self, steps: Steps[T]) -> T:
        stack: list[Any] = [steps]
        answer: Any = None
        values, plans = self.values, self._plans
        try:
            while stack:
                try:
                    tree, bound = stack[-1].send(answer)
                except StopIteration as done:
                    stack.pop()
                    answer = done.value
                    continue
                values.spend(1, tree)
                if (plan := plans.get(id(tree))) is None:
                    plan = plans[id(tree)] = self._plan(tree)
                answer = plan[0](bound, *plan[1])
                if type(answer) is GeneratorType:
                    stack.append(answer)
                    answer = None
                    if len(stack) > limits.TEXT_BYTES:
                        require_at_most(len(stack), limits.TEXT_BYTES, "levels of definitions", tree)
        finally:
            for unfinished in reversed(stack):
                unfinished.close()
        return answer

    def _plan(self, tree: Tree) -> tuple[Callable[..., Any], list[Any], Tree]:
        """The method for a tree and its arguments, found once, since an indexed tree is met many times."""
        if tree.data in _SET_EXPRESSIONS:
            return self._remembered, [tree], tree
        if tree.data == "number":
            value = self._number({}, first(tree))
            return lambda _: value, [], tree
        return getattr(self, f"_{tree.data}"), tree.children, tree

    def target(self, bound: Indices, name: Token, *rest: Any) -> Steps[tuple[Entity, Member]]:
        """The entity and the subscript that a reference names."""
        entities, spelling = self._scope.entities, key(name)
        if not rest and spelling in entities:
            return entities[spelling], ()
        stem, _, digits = spelling.partition("[")
        entries: list[Any] = [float(entry) for entry in digits[:-1].split(",")] if digits else []
        for tree in rest[1:-1]:
            entries.append(arithmetic.atom((yield tree, bound), tree))
        if digits and rest:
            raise fault("Subscripts stand in one pair of brackets, as in x[1,2].", rest[0])
        if stem in entities and entities[stem].indexing:
            return entities[stem], tuple(entries)
        return self._scope.find(name, subscripted(stem, tuple(entries)) if rest else None), ()

    def _reference(self, bound: Indices, name: Token, *rest: Any) -> Any:
        if not rest:
            if (spelling := key(name)) in bound:
                return bound[spelling]
            if not self.on_read and (value := self.values.scalar(spelling)) is not None:
                return value
            if name.lower() in CONSTANTS and spelling not in self._scope.entities:
                return CONSTANTS[name.lower()]
        return self._read(bound, name, *rest)

    def _read(self, bound: Indices, name: Token, *rest: Any) -> Steps[Any]:
        entity, member = yield from self.target(bound, name, *rest)
        if self.on_read:
            self.on_read(entity, member, name)
        return (yield from self.values.fetch(entity, member, name))

    def _number(self, _bound: Indices, token: Token) -> float:
        if math.isinf(value := number(token)):
            raise fault(f"The number {shorten(token)} is too large.", token)
        return value

    def _string(self, _bound: Indices, token: Token) -> str:
        return unquote(token)

    def _group(self, bound: Indices, _opening: Token, inner: Tree, _closing: Token) -> Steps[Any]:
        return (yield inner, bound)

    def _several(self, bound: Indices, _opening: Token, *rest: Any) -> Steps[tuple[Any, ...]]:
        return tuple((yield from _ask_all(rest[:-1], bound)))

    def _sign(self, bound: Indices, sign: Token, inner: Tree) -> Steps[Any]:
        value = arithmetic.quantity((yield inner, bound), inner)
        return value if sign.type == "PLUS" else -value if isinstance(value, SX) else 0.0 - value

    def _superscript(self, bound: Indices, base: Tree, exponent: Token) -> Steps[Any]:
        value = finite((yield base, bound), base)
        return arithmetic.binary("POWER", value, self._number(bound, exponent), exponent)

    def _binary(self, bound: Indices, left: Tree, operator: Token, right: Tree) -> Steps[Any]:
        a = finite((yield left, bound), left)
        return arithmetic.binary(operator.type, a, finite((yield right, bound), right), operator)

    def _call(self, bound: Indices, name: Token, _opening: Token, *rest: Any) -> Steps[Any]:
        trees = rest[:-1]
        if name in set_operations.FUNCTIONS:
            return (yield from self._call_on_set(bound, name, trees))
        try:
            function = arithmetic.function_name(name)
        except ValueError:
            if entity := self._scope.entities.get(key(name)):
                advice = "Subscripts go in square brackets." if entity.indexing else "A product needs “*”."
                raise fault(
                    f"“{shorten(name)}” is a {NOUNS[entity.kind]}, not a function. {advice}", name
                ) from None
            raise
        arguments = yield from _ask_all(trees, bound)
        value = arithmetic.call(function, name, arguments, trees, self._scope.revision)
        if function in ("abs", "min", "max") and isinstance(value, SX) and not bound:
            self.kinks.append((value, name, rest[-1]))
        return value

    def _call_on_set(self, bound: Indices, name: Token, trees: tuple[Tree, ...]) -> Steps[Any]:
        arguments = yield from _ask_all(trees, bound)
        own_set = bound.get(set_of(key(first(trees[0])))) if trees[0].data == "reference" else None
        if len(arguments) == 1 and own_set and set_operations.FUNCTIONS[name][0] == 2:
            arguments.append(own_set)  # “next(i)” means within the set that i runs over
        circular = (
            members
            for spelling, entity in self._scope.entities.items()
            if entity.has("circular")
            for members in self.values.known[spelling].values()
        )
        wraps = name in ("next", "prev") and any(members in arguments[1:2] for members in circular)
        return set_operations.call(name, arguments, wraps)

    def _conditional(
        self, bound: Indices, _if: Token, test: Tree, _then: Token, *branches: Any
    ) -> Steps[Any]:
        chosen = branches[0] if truth((yield test, bound), test) else branches[1]
        return 0.0 if chosen is None else (yield chosen, bound)

    def _connective(self, bound: Indices, left: Tree, word: Token, right: Tree) -> Steps[bool]:
        if truth((yield left, bound), left) == (word.type == "OR"):
            return word.type == "OR"
        return truth((yield right, bound), right)

    def _negated(self, bound: Indices, _not: Token, inner: Tree) -> Steps[bool]:
        return not truth((yield inner, bound), inner)

    def _chain(self, bound: Indices, *parts: Any) -> Steps[bool]:
        terms = yield from _ask_all(parts[0::2], bound)
        return all(map(arithmetic.compare, terms, parts[1::2], terms[1:]))

    def _inside(self, bound: Indices, left: Tree, negation: Any, word: Token, right: Tree) -> Steps[bool]:
        value, source = (yield left, bound), arithmetic.members((yield right, bound), right)
        if isinstance(value, Members) and word.type == "WITHIN":
            require_few_terms(value.size, word)
            self.values.spend(value.size, word)
            return all(member in source for member in value) == (negation is None)
        if source.dimension not in (None, len(member := arithmetic.member(value, left))):
            raise fault(f"The members of this set have {source.dimension} entries, not {len(member)}.", right)
        return (member in source) == (negation is None)

    def _range(self, bound: Indices, low: Tree, dots: Token, high: Tree, by: Tree | None) -> Steps[Members]:
        ends = []
        for tree in (low, high, by):
            ends.append(
                1.0 if tree is None else arithmetic.constant((yield tree, bound), tree, "A range's end")
            )
        return set_operations.span(ends[0], ends[1], ends[2], dots)

    def _remembered(self, bound: Indices, tree: Tree) -> Any:
        used = [bound[name] for name in self._scope.mentions(tree) if name in bound]
        situation = (id(tree), *used)
        return self.values.sets.get(situation) or self._remember(tree, bound, situation)

    def _remember(self, tree: Tree, bound: Indices, situation: tuple[Any, ...]) -> Steps[Members]:
        if tree.data == "combined":
            parts: list[Any] = tree.children
            left, word, right = parts
            sides = [
                arithmetic.members((yield left, bound), left),
                arithmetic.members((yield right, bound), right),
            ]
            found = set_operations.combine(sides[0], word, sides[1], self.values.spend)
        else:
            indexing = self.values.indexing(tree, bound)
            product = None if indexing.condition else (yield from whole(indexing, bound))
            found = product or Listed(member for member, _ in (yield from self._rows(tree, bound)))
        self.values.sets[situation] = found
        return found

    def _rows(self, tree: Tree, bound: Indices, most: float = math.inf) -> Steps[list[Row]]:
        return expand(self.values.indexing(tree, bound), bound, self.values.spend, most)

    def _iterated(self, bound: Indices, word: Token, indexing: Tree, body: Tree) -> Steps[Any]:
        rows = yield from self._rows(indexing, bound)
        if word.type == "QUANTIFIER":
            for _, indices in rows:
                if truth((yield body, indices), body) == (word == "exists"):
                    return word == "exists"
            return word == "forall"
        values = []
        for _, indices in rows:
            values.append((yield body, indices))
        if word.type != "REDUCE":
            return set_operations.gather(word, values, self.values.spend)
        result: float | SX
        operation, result = _FOLDS[word]
        for value in values:
            term = arithmetic.quantity(value, body) if word in ("min", "max") else finite(value, body)
            result = arithmetic.binary(operation, result, term, word)
        return result


def _ask(tree: Tree, bound: Indices) -> Steps[Any]:
    return (yield tree, bound)


def _ask_all(trees: tuple[Tree, ...], bound: Indices) -> Steps[list[Any]]:
    values = []
    for tree in trees:
        values.append((yield tree, bound))
    return values
