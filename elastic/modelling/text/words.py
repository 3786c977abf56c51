"""Tells keywords from names. AMPL's words are keywords only in a text that does not declare them."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from lark import Token

from elastic.modelling.model import FIRST_REVISION
from elastic.modelling.text.arithmetic import CONSTANTS
from elastic.modelling.text.revisions import STRICT_REVISION
from elastic.modelling.text.tokens import CLOSING, HEADINGS, OPENING, OPERAND_ENDS, key

OPERATORS = {
    **{word: word.upper() for word in ["in", "within", "and", "or", "not", "if", "then", "less"]},
    **{"union": "UNION", "diff": "UNION", "symdiff": "UNION", "inter": "INTER", "cross": "CROSS"},
    **{"else": "_ELSE", "by": "_BY", "mod": "MOD", "div": "MOD", "perp": "COMPLEMENTS"},
}
ITERATED = {  # before “{”
    **dict.fromkeys(["sum", "prod", "min", "max"], "REDUCE"),
    **{
        "exists": "QUANTIFIER",
        "forall": "QUANTIFIER",
        "union": "GATHER",
        "inter": "GATHER",
        "setof": "SETOF",
    },
}
ATTRIBUTES = {  # in a declaration
    **dict.fromkeys(["default", "dimen"], "ATTRIBUTE"),
    **dict.fromkeys(["integer", "binary", "logical", "symbolic", "ordered", "circular"], "FLAG"),
}
_SKIPPED = "solve display print printf option options expand show write close reset quit exit end data model"
_REFUSED = (
    "repeat while break continue include commands read table drop restore delete purge redeclare update "
    "problem environ suffix function load node arc shell call solution"
)
COMMANDS = {
    **{"param": "PARAM", "set": "SET", "check": "CHECK", "objective": "CHOOSE"},
    **{"for": "FOR", "if": "IF_COMMAND", "else": "OTHERWISE"},
    **dict.fromkeys(["let", "fix", "unfix"], "CHANGE"),
    **dict.fromkeys(_SKIPPED.split(), "SKIPPED"),
    **dict.fromkeys(_REFUSED.split(), "REFUSED"),
}
SPECIAL = frozenset(
    {*HEADINGS, *OPERATORS, *ITERATED, *ATTRIBUTES, *COMMANDS, "complements", "st", "subj", "to"}
)
DECLARING = ("VAR", "PARAM", "SET")
_ENDS = ("NEWLINE", "SEMICOLON", "SUBJECT_TO")


class Words:
    def __init__(self, tokens: list[Token], revision: int) -> None:
        self._tokens = tokens
        self.is_strict = revision >= STRICT_REVISION
        self._closing = _closing_braces(tokens)
        self.constants = {  # the names of sets and parameters
            key(name)
            for k, (word, name) in enumerate(pairwise(tokens))
            if word.value in ("param", "set") and name.type == "NAME" and not _joins_sides(name)
            if not k or tokens[k - 1].type in (*_ENDS, "CLOSE_BRACE")
        }
        lists = list(self._variable_lists())
        self.declared = self.constants | {key(name) for names in lists for name in names}
        if revision != FIRST_REVISION:
            self.declared -= self._attributes_in(lists)
        if self.is_strict:
            self.declared -= self._keywords_in(lists)

    def _variable_lists(self) -> Iterator[list[Token]]:
        """The names after each “var”: all of a plain list, and otherwise the first."""
        tokens = self._tokens
        for k, token in enumerate(tokens):
            if HEADINGS.get(token.lower()) != "VAR" or (k and tokens[k - 1].type not in _ENDS):
                continue
            names: list[Token] = []
            for at in range(k + 1, len(tokens)):
                kind = tokens[at].type
                goes_on = kind == "NEWLINE" and (not names or tokens[at - 1].type == "_COMMA")
                if kind == "NAME" and not (names and tokens[at].lower() in HEADINGS):
                    names.append(tokens[at])
                elif kind not in ("_COMMA", "_COLON") and not goes_on:
                    names = names if kind in _ENDS else names[:1]
                    break
            yield names

    def _attributes_in(self, lists: list[list[Token]]) -> set[str]:
        """“var x binary” and “var x in S” look like lists, but declare one variable."""
        later = Counter(str(name) for names in lists for name in names[1:])
        uses = Counter(str(token) for token in self._tokens if token.value in ("integer", "binary"))
        found = {word for word in uses if uses[word] == later[word] or (later[word] and self.constants)}
        for names in lists:
            found |= {str(word) for word, name in pairwise(names[1:]) if key(name) in self.constants}
        return found

    def _keywords_in(self, lists: list[list[Token]]) -> set[str]:
        """In “var x in interval[0,1]” the word “in” is a variable only if an expression uses it as one."""
        later = {str(name) for names in lists for name in names[1:] if name in (*ATTRIBUTES, "in", "within")}
        listed = {id(name) for names in lists for name in names}
        for before, token in pairwise(self._tokens if later else []):
            follows_operand = before.type in OPERAND_ENDS and before.lower() not in (*HEADINGS, "complements")
            if not follows_operand and id(token) not in listed:
                later.discard(str(token))
        return later

    def is_label(self, k: int) -> bool:
        """Whether the name at k is followed by “:”, perhaps after an indexing."""
        after = self._next(k)
        if after in self._closing:
            after = self._next(self._closing[after])
        return self._type(after) == "_COLON"

    def heading(self, k: int, after_subject_to: bool = False) -> str | None:
        """The keyword with which the name at k begins a statement."""
        word, after = self._tokens[k], self._next(k)
        if after_subject_to and self.is_strict and word.lower() not in ITERATED and self.is_label(k):
            return None
        if word.lower() in HEADINGS:
            return None if self._type(after) == "OPEN_BRACE" else HEADINGS[word.lower()]
        if word not in COMMANDS:
            return self.inner(k, [])
        takes_colon = word in ("print", "printf", "display") and self._type(after) == "OPEN_BRACE"
        if self.is_label(k) and not takes_colon:
            return None
        if word in self.declared and self._type(k + 1) not in (*_ENDS, "OPEN_BRACE", ""):
            names_something = self._type(k + 1) == "NAME" and not _joins_sides(self._tokens[k + 1])
            return COMMANDS[word] if names_something else None
        return COMMANDS[word]

    def inner(self, k: int, statement: list[Token]) -> str | None:
        """The keyword that the name at k is, after the tokens of `statement`."""
        word = self._tokens[k]
        if word.lower() not in SPECIAL:
            return None
        if word.lower() == "complements" or (word in ("PERP", "Perp") and not self._is_named(k)):
            return "COMPLEMENTS"
        if word not in OPERATORS and word not in ITERATED and word not in ATTRIBUTES:
            return None
        before = statement[-1].type if statement else "SENSE"
        if before in DECLARING or (before == "SENSE" and self.is_label(k)):
            return None
        if word in ITERATED and self._type(self._next(k)) == "OPEN_BRACE":
            infix = word in OPERATORS and before in OPERAND_ENDS
            return OPERATORS[word] if infix else ITERATED[word]
        if word in self.declared:
            return None
        if word in ATTRIBUTES:
            return ATTRIBUTES[word] if statement and statement[0].type in DECLARING else None
        if word == "if" and before == "OPEN_BRACE" and not self._has_then(k - 1):
            return "_ONLY_IF"
        return OPERATORS.get(word)

    def continues(self, k: int, statement: list[Token]) -> bool:
        """Whether the name at k, which begins a line, cannot begin a statement."""
        kind = self.inner(k, statement)
        return kind is not None and kind not in ("IF", "NOT", *ITERATED.values()) and not self.is_label(k)

    def is_st(self, k: int) -> bool:
        """Whether the name at k is “st” for “subject to”. Before a colon it may name a constraint."""
        if self._tokens[k].lower() != "st" or self._tokens[k] in self.declared:
            return False
        if not self.is_label(k):
            return True
        if self._type(k + 2) != "NEWLINE" or not self._type(k + 3):
            return False
        indented = (self._tokens[k + 3].column or 0) > (self._tokens[k].column or 0)
        return not indented or self.is_label(k + 3)

    def is_subj_to(self, k: int) -> bool:
        """Whether the name at k is either word of “subj to”."""
        at = k - (self._tokens[k] == "to")
        return "subj" not in self.declared and self._tokens[max(at, 0) : at + 2] == ["subj", "to"]

    def _is_named(self, k: int) -> bool:
        return key(self._tokens[k]) in self.declared or self.is_label(k)

    def _has_then(self, brace: int) -> bool:
        return any(self._tokens[at] == "then" for at in range(brace, self._closing.get(brace, brace)))

    def _type(self, k: int) -> str:
        return self._tokens[k].type if k < len(self._tokens) else ""

    def _next(self, k: int) -> int:
        """The position after k, past a line end if a label or an indexing goes on there."""
        following = self._type(k + 2) if self._type(k + 1) == "NEWLINE" else ""
        is_value = key(self._tokens[k]) in self.declared or self._tokens[k].lower() in CONSTANTS
        return k + 1 + (following == "OPEN_BRACE" or (following == "_COLON" and not is_value))


def _joins_sides(name: Token) -> bool:
    return name.lower() in ("complements", "perp")


def _closing_braces(tokens: list[Token]) -> dict[int, int]:
    closing, opened = {}, []
    for k, token in enumerate(tokens):
        if token.type == "OPEN_BRACE":
            opened.append(k)
        elif token.type == "CLOSE_BRACE" and opened:
            closing[opened.pop()] = k
    return closing


def outermost(statement: list[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens outside all brackets and conditions, with their positions."""
    depth = 0
    for k, token in enumerate(statement):
        depth += token.type in OPENING or token.type == "IF"
        if not depth:
            yield k, token
        depth -= token.type in CLOSING or token.type == "THEN"
