"""The sets, parameters and variables that a text declares, and what has been given for them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from lark import Token, Tree

from elastic.errors import shorten
from elastic.modelling import limits
from elastic.modelling.errors import ModelError
from elastic.modelling.operations import UNARY
from elastic.modelling.text.advice import LIST_ADVICE, VECTOR_ADVICE, UnknownName, outside, suggestion
from elastic.modelling.text.arithmetic import DIRECTIONS
from elastic.modelling.text.sets import Member
from elastic.modelling.text.tokens import HEADINGS, fault, key

NOUNS = {"VAR": "variable", "PARAM": "parameter", "SET": "set"}
_OF_A_VARIABLE = ("lower", "upper", "definition", "default")
_FITTING = {
    "VAR": _OF_A_VARIABLE,
    "PARAM": (*_OF_A_VARIABLE, "other", "in", "integer", "binary", "logical", "symbolic"),
    "SET": ("definition", "default", "in", "dimen", "ordered", "circular"),
}
_ONCE = ("definition", "default", "dimen")
_DISCRETE = (
    "elastic solves only continuous problems, so a variable cannot be {}, here or in a .nl file. "
    "Relax it, fix it, or state a binary b as the pair “b complements 1 - b”."
)


@dataclass(frozen=True)
class Attribute:
    role: str
    word: Token
    value: Any = None  # a tree, unless the word stands alone


@dataclass
class Entity:
    kind: str  # a key of NOUNS
    name: Token
    indexing: Tree | None
    attributes: list[Attribute] = field(default_factory=list)
    given: dict[Member, tuple[Any, Token]] = field(default_factory=dict)  # by data or “let”, and where
    data_default: Any = None
    fixed: dict[Member, Token] = field(default_factory=dict)
    comma_in_digits: bool = False  # its data holds something like 1,5, which is two numbers
    override: float | None = None  # the caller's value for a scalar parameter
    used: bool = False
    changes_after_use: bool = False

    def expression(self, role: str) -> Any:
        return next((attribute.value for attribute in self.attributes if attribute.role == role), None)

    def has(self, role: str) -> bool:
        return any(attribute.role == role for attribute in self.attributes)

    @property
    def is_free_variable(self) -> bool:
        return self.kind == "VAR" and not self.has("definition")

    def require_settable(self, at: Token) -> None:
        if self.has("definition"):
            advice = "" if self.kind == "VAR" else " Declare it with “default” instead."
            raise fault(
                f"“{shorten(self.name)}” is defined in the model, so it takes no other value.{advice}", at
            )


class Scope:
    def __init__(self, may_shadow_keywords: bool, revision: int) -> None:
        self.entities: dict[str, Entity] = {}
        self.revision = revision
        self._may_shadow_keywords = may_shadow_keywords
        self._mentions: dict[int, tuple[frozenset[str], Tree]] = {}
        self._dependents: dict[str, set[str]] = {}
        self._variable_stems: set[str] = set()

    def declare(self, keyword: Token, *parts: Any) -> None:
        declared: list[Entity] = []
        after_comma = False
        for part in parts:
            if part.data == "entity":
                name, indexing = part.children
                if declared and declared[-1].attributes and not after_comma:
                    if name in ("coeff", "cover", "obj", "suffix"):
                        raise outside(f"“{name}” in a declaration", name)
                    raise fault(f"An operator or a comma is missing before “{shorten(name)}”.", name)
                declared.append(
                    self._add(keyword.type, name, indexing, alone=len(parts) == 1 or not declared)
                )
            elif part.data == "attribute":
                if not declared:
                    raise fault(f"A name must follow “{keyword}”.", part)
                _describe(declared[-1], *part.children)
            after_comma = part.data == "comma"
        if len(declared) > 1 and declared[-1].attributes and not declared[-2].attributes:
            word, name = declared[-1].attributes[0].word, shorten(declared[-2].name)
            raise fault(f"It is unclear whether this holds for “{name}” too. Declare each on its own.", word)

    def _add(self, kind: str, name: Token, indexing: Tree | None, alone: bool) -> Entity:
        if name == "∞" or (name.lower() in HEADINGS and not (self._may_shadow_keywords and alone)):
            raise fault(f"“{name}” is a keyword, so it cannot name a {NOUNS[kind]}.", name)
        if key(name) in self.entities:
            raise fault(f"“{shorten(name)}” is declared twice.", name)
        if "[" in name and (indexing or kind != "VAR"):
            raise fault(
                f"Subscripts are declared in braces, as in “{name.partition('[')[0]} {{1..2}}”.", name
            )
        entity = self.entities[key(name)] = Entity(kind, name, indexing)
        if kind == "VAR":
            self._variable_stems.add(key(name).partition("[")[0])
        limits.require_at_most(len(self.entities), limits.VARIABLES, "variables", name.line)
        return entity

    def find(self, name: Token, spelling: str | None = None) -> Entity:
        """The entity of that name, or of `spelling` where that includes the subscripts."""
        spelling = spelling or str(name)
        if entity := self.entities.get(key(spelling)):
            return entity
        raise self._unknown(name, spelling)

    def _unknown(self, name: Token, spelling: str) -> ModelError:
        if name.lower() in (*HEADINGS, "complements"):
            return fault(f"“{name}” is a keyword. It must begin a line, after a complete statement.", name)
        if name.lower() in (*UNARY, "abs"):
            return fault(f"“{name}” is a function. Write {name}(…).", name)
        known = [str(entity.name) for entity in self.entities.values()]
        stem = spelling.partition("[")[0]
        if "[" in spelling and any(other.partition("[")[0] == stem for other in known):
            advice = f"A declaration without braces makes one variable. {VECTOR_ADVICE}"
        else:
            listed = f", or use one of {shorten(', '.join(known))}" if known else ""
            advice = suggestion(spelling, known) or f"Declare it on a “var” line{listed}."
        if name == "e":
            advice += " For a power of Euler's number, write exp(…)."
        error = UnknownName(f"Unknown name “{shorten(spelling)}”. {advice}", name.line, name.column)
        error.name = name
        return error

    def mentions(self, tree: Tree) -> frozenset[str]:
        """The names that stand anywhere in a tree."""
        if id(tree) not in self._mentions:
            names = (key(token).partition("[")[0] for token in _tokens(tree) if token.type == "NAME")
            self._mentions[id(tree)] = frozenset(names), tree
        return self._mentions[id(tree)][0]

    def has_variables(self, tree: Tree, apart_from: frozenset[str] = frozenset()) -> bool:
        return bool((self.mentions(tree) - apart_from) & self._variable_stems)

    def dependents(self, name: str) -> set[str]:
        """The entities whose values may change with this one's."""
        if not self._dependents:
            self._dependents = {other: set() for other in self.entities}
            for user, entity in self.entities.items():
                for tree in filter(None, [entity.indexing, *(each.value for each in entity.attributes)]):
                    for used in self.mentions(tree) & self.entities.keys():
                        self._dependents[used].add(user)
        found: set[str] = set()
        waiting = [name]
        while waiting:
            new = self._dependents[waiting.pop()] - found
            found |= new
            waiting += new
        return found


def _tokens(tree: Tree) -> Iterator[Token]:
    nodes: list[Any] = [tree]
    for node in nodes:
        if isinstance(node, Tree):
            nodes += node.children
        elif node is not None:
            yield node


def _describe(entity: Entity, word: Token, value: Any = None) -> None:
    if word.type == "RELATION":
        role = {1: "upper", -1: "lower", 0: "definition", None: "other"}[DIRECTIONS.get(word)]
    elif word.type == "ASSIGN":
        role = "default" if entity.kind == "VAR" else "definition"
    else:
        role = "in" if word.type in ("IN", "WITHIN") else str(word)
    if entity.kind == "VAR":
        if role in ("integer", "binary"):
            raise fault(_DISCRETE.format(role), word)
        if role == "other":
            raise fault(f"“{word}” does not give a closed set. Use <= or >=.", word)
        if role == "in":
            raise outside("A variable “in” a set", word)
    if entity.kind == "PARAM" and role in _ONCE and value.data in ("indexing", "several") and entity.indexing:
        raise fault(LIST_ADVICE, value)
    if role not in _FITTING[entity.kind]:
        raise fault(f"“{word}” does not apply to a {NOUNS[entity.kind]}.", word)
    if entity.has(role) and (role in _ONCE or entity.kind == "VAR"):
        raise fault(f"The declaration of “{shorten(entity.name)}” says this twice.", word)
    entity.attributes.append(Attribute(role, word, value))
    if entity.has("definition") and len(entity.attributes) > 1 and entity.kind == "VAR":
        raise fault("A variable defined by “=” takes no bounds and no start. A start follows “:=”.", word)
    if entity.has("definition") and entity.has("default"):
        raise fault(f"“{shorten(entity.name)}” cannot have both a definition and a default.", word)
