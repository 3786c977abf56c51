"""Carries out what changes the data of a model, in the order written: data, let, fix, for and if.

A “check” inside a loop is made there and then.
"""

from typing import Any

from lark import Token, Tree

from elastic.errors import shorten
from elastic.modelling.text import arithmetic
from elastic.modelling.text.data import read_data
from elastic.modelling.text.entities import NOUNS, Entity, Scope
from elastic.modelling.text.evaluation import Evaluator
from elastic.modelling.text.indexing import Indices, require_few_terms
from elastic.modelling.text.sets import Member, subscripted
from elastic.modelling.text.size import Size
from elastic.modelling.text.tokens import fault

KINDS = ("data", "change", "repeat", "branch")


class Commands:
    """In their expressions a variable stands for its start."""

    def __init__(self, scope: Scope) -> None:
        self.evaluator = Evaluator(scope)
        self._repeats = 1  # of the loops that are running

    def run(self, tree: Tree, bound: Indices) -> None:
        getattr(self, f"_{tree.data}")(bound, *tree.children)

    def _data(self, _bound: Indices, *tokens: Token) -> None:
        read_data(tokens, self.evaluator.values)

    def _check(self, bound: Indices, _check: Token, test: Tree) -> None:
        self._require(bound, None, test)

    def _constraint(self, bound: Indices, label: Tree, test: Any) -> None:
        """“check {i in I}: …”, which is parsed as a constraint of that name."""
        self._require(bound, label.children[1], test)

    def _require(self, bound: Indices, indexing: Any, test: Tree) -> None:
        for member, indices in self.evaluator.rows(indexing, bound):
            if not arithmetic.truth(self.evaluator.value(test, indices), test):
                raise fault(f"The data fails {subscripted('this check', member, 60)}.", test)

    def _block(self, bound: Indices, *commands: Tree) -> None:
        for command in commands:
            self.run(command, bound)

    def _repeat(self, bound: Indices, _for: Token, indexing: Tree, body: Tree) -> None:
        outer = self._repeats
        self._repeats *= self.evaluator.count(indexing, bound)
        require_few_terms(self._repeats, indexing)
        for _, indices in self.evaluator.rows(indexing, bound):
            self.run(body, indices)
        self._repeats = outer

    def _branch(self, bound: Indices, _if: Token, test: Tree, *bodies: Tree) -> None:
        outer, self._repeats = self._repeats, 1  # the branch may be taken only rarely
        holds = arithmetic.truth(self.evaluator.value(test, bound), test)
        self._block(bound, *(bodies[:1] if holds else bodies[1:]))
        self._repeats = outer

    def _change(
        self, bound: Indices, word: Token, indexing: Any, target: Tree, sign: Any, value: Any
    ) -> None:
        if (word == "let" and value is None) or (sign and sign not in (":=", "=")):
            raise fault(f"A value is given with “:=”, as in “{word} x := 1”.", sign or target)
        evaluator = self.evaluator
        Size(evaluator).terms(indexing, [value or target], bound, each=1)
        changes: dict[tuple[int, Member], tuple[Entity, Any]] = {}

        def refuse_own_change(entity: Entity, member: Member, at: Token) -> None:
            if (id(entity), member) in changes:
                cause = f"This “{word}” uses a value that it sets. To go in order, put it inside a “for”."
                raise fault(cause, at)

        parts: list[Any] = target.children
        evaluator.on_read = refuse_own_change
        for _, indices in evaluator.rows(indexing, bound):
            entity, member = evaluator.run(evaluator.target(indices, *parts))
            entity.require_settable(parts[0])
            if word != "let" and entity.kind != "VAR":
                raise fault(
                    f"Only a variable can be fixed, and “{shorten(entity.name)}” is a {NOUNS[entity.kind]}.",
                    target,
                )
            new = None if value is None else evaluator.value(value, indices)
            for each in members_named(evaluator, entity, member):
                changes[id(entity), each] = entity, new
        evaluator.on_read = None
        for (_, member), (entity, new) in changes.items():
            if new is not None:
                evaluator.values.give(entity, member, new, parts[0])
            if word == "fix":
                entity.fixed[member] = parts[0]
            elif word == "unfix":
                entity.fixed.pop(member, None)


def members_named(evaluator: Evaluator, entity: Entity, member: Member) -> list[Member]:
    """An indexed variable without a subscript stands for all its entries."""
    if entity.kind == "VAR" and entity.indexing and not member:
        return [each for each, _ in evaluator.rows(entity.indexing, {})]
    return [member]
