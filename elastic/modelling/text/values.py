"""The value of a set, a parameter or a variable at one subscript, found when it is first needed."""

from collections import defaultdict
from typing import Any

from lark import Token, Tree

from elastic.errors import shorten
from elastic.modelling import limits
from elastic.modelling.text import arithmetic
from elastic.modelling.text.advice import DECIMAL_COMMA, VECTOR_ADVICE
from elastic.modelling.text.entities import NOUNS, Attribute, Entity, Scope
from elastic.modelling.text.indexing import (
    Indexing,
    Indices,
    Steps,
    locate,
    read_indexing,
    require_at_most,
    require_few_terms,
)
from elastic.modelling.text.sets import Member, subscripted, written
from elastic.modelling.text.tokens import fault, key

_PENDING = object()


class Values:
    """A variable that has not been given a symbol in `known` stands for its start, as it does in “let”."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.known: dict[str, dict[Member, Any]] = defaultdict(dict)
        self.sets: dict[tuple[Any, ...], Any] = {}  # the values of set expressions
        self.steps = 0
        self._indexings: dict[int, Indexing] = {}

    def spend(self, steps: int, at: Token | Tree) -> None:
        self.steps += steps
        if self.steps > limits.EXPANSION_STEPS:
            require_at_most(self.steps, limits.EXPANSION_STEPS, "steps to work out", at)

    def scalar(self, name: str) -> Any:
        """The value of a name without subscripts if it has been worked out, and otherwise None."""
        value = self.known[name].get(()) if name in self.known else None
        return None if value is _PENDING else value

    def indexing(self, tree: Tree, bound: Indices) -> Indexing:
        if id(tree) not in self._indexings:
            self._indexings[id(tree)] = read_indexing(tree, bound, self.scope)
        return self._indexings[id(tree)]

    def give(self, entity: Entity, member: Member, value: Any, at: Token) -> None:
        entity.given[member], entity.changes_after_use = (value, at), entity.used
        name = key(entity.name)
        self.known[name].pop(member, None)
        for dependent in self.scope.dependents(name):
            self.known[dependent].clear()
        self.sets.clear()

    def indices(self, entity: Entity, member: Member, at: Token) -> Steps[Indices]:
        """The indices of the entity's declaration at a subscript, which must be one of its own."""
        if entity.indexing is None:
            if member:
                raise fault(f"“{shorten(entity.name)}” is declared without subscripts.", at)
            return {}
        bound = yield from locate(self.indexing(entity.indexing, {}), member)
        if bound is None and not member:
            raise fault(f"“{shorten(entity.name)}” needs a subscript, as in {shorten(entity.name)}[i].", at)
        if bound is None:
            shown = subscripted(entity.name, member, 60)
            cause = f"There is no {shown}: the subscript is outside the {NOUNS[entity.kind]}'s set."
            if entity.comma_in_digits and member in entity.given:
                cause += f" {DECIMAL_COMMA}"
            elif [getattr(part, "data", None) for part in entity.indexing.children[1:-2]] == ["number"]:
                cause += f" That set has one member. {VECTOR_ADVICE}"
            raise fault(cause, at)
        return bound

    def fetch(self, entity: Entity, member: Member, at: Token) -> Steps[Any]:
        known = self.known[key(entity.name)]
        if known.get(member) is _PENDING:
            raise fault(f"“{subscripted(entity.name, member, 60)}” is defined in terms of itself.", at)
        if member not in known:
            known[member] = _PENDING
            try:
                value = yield from self._work_out(entity, member, at)
            finally:
                del known[member]
            known[member] = value
        return known[member]

    def _work_out(self, entity: Entity, member: Member, at: Token) -> Steps[Any]:
        value, place = entity.given.get(member, (entity.data_default, entity.name))
        if entity.override is not None:
            value, place = entity.override, entity.name
        entity.used = True
        bound = yield from self.indices(entity, member, at)
        if value is None and (tree := entity.expression("definition") or entity.expression("default")):
            value, place = (yield tree, bound), tree
        name = subscripted(entity.name, member, 60)
        if entity.kind == "VAR":
            return 0.0 if value is None else arithmetic.finite(value, place)
        if value is None:
            raise fault(f"“{name}” has no value. Give one with “:=”, after “data;” or in a .dat file.", at)
        if entity.kind == "SET":
            arithmetic.members(value, place)
        elif entity.has("symbolic"):
            arithmetic.atom(value, place)
        else:
            value = arithmetic.constant(
                float(value) if isinstance(value, bool) else value, place, "A parameter"
            )
        for attribute in entity.attributes:
            if attribute.role not in ("definition", "default"):
                yield from self._check(name, value, attribute, bound, place)
        return value

    def _check(
        self, name: str, value: Any, rule: Attribute, bound: Indices, place: Token | Tree
    ) -> Steps[None]:
        other = None if rule.value is None else (yield rule.value, bound)
        is_single = isinstance(value, float | str)
        entries = [(value,)] if is_single else value
        if rule.word.type == "RELATION":
            if not arithmetic.compare(value, rule.word, other):
                cause = f"“{name}” is {_shown(value)}, but is declared {rule.word} {_shown(other)}."
                raise fault(cause, place)
        elif rule.role == "in":
            allowed = arithmetic.members(other, rule.value)
            if not is_single:
                require_few_terms(value.size, place)
                self.spend(value.size // 10, place)
            for stray in (entry for entry in entries if entry not in allowed):
                raise fault(f"“{name}” has {_shown(*stray)}, which its declaration does not allow.", place)
        elif rule.role == "dimen" and value.dimension not in (None, other):
            raise fault(f"The members of “{name}” do not have the declared number of entries.", place)
        elif rule.role in ("integer", "binary", "logical"):
            whole = isinstance(value, float) and value.is_integer()
            if not whole or (rule.role != "integer" and value not in (0, 1)):
                raise fault(f"“{name}” is {_shown(value)}, but is declared {rule.word}.", place)


def _shown(*entries: Any) -> str:
    return shorten(written(entries))
