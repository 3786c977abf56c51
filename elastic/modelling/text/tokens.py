"""Cuts a text into statements, each a list of tokens with its keywords marked."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedCharacters

from elastic.modelling import limits
from elastic.modelling.errors import ModelError

KEYWORDS = {
    **dict.fromkeys(["var", "vars", "variable", "variables"], "_VAR"),
    **dict.fromkeys(["min", "minimize", "minimise", "max", "maximize", "maximise"], "SENSE"),
    "design": "_DESIGN",
    "start": "_START",
    "complements": "COMPLEMENTS",
}

# A line that ends in one of these goes on.
_OPEN_ENDED = {"PLUS", "MINUS", "TIMES", "OVER", "POWER", "RELATION", "COMPLEMENTS", "_COMMA", "_COLON"}
_HINTS = {
    "|": " An absolute value is not smooth.",
    "?": " If it was ⊥, ≤ or a Greek letter, save the file as UTF-8.",
    "√": " Write sqrt(…).",
    **dict.fromkeys("[]{}", " Group with round parentheses."),
    **dict.fromkeys("%!", " A comment begins with #."),
}


@cache
def grammar() -> Lark:
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    unused = ("SUBJECT_TO", "SEMICOLON", "NEWLINE")
    return Lark(text, parser="lalr", lexer="basic", start="statement", postlex=_Keep(unused))


class _Keep:
    """Makes Lark keep terminals that no rule uses."""

    def __init__(self, terminals: tuple[str, ...]) -> None:
        self.always_accept = terminals

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream


def fault(cause: str, token: Token) -> ModelError:
    return ModelError(cause, token.line, token.column)


def statements(text: str) -> Iterator[list[Token]]:
    current: list[Token] = []
    opened: list[Token] = []
    broken = False  # the statement has just crossed a line end, outside parentheses
    for token in _tokens(text):
        if token.type == "NEWLINE" and (opened or _is_open_ended(current)):
            broken = not opened
            continue
        if broken:
            _require_indent(current, token)
            broken = False
        if token.type in ("NEWLINE", "SEMICOLON", "SUBJECT_TO"):
            if opened:
                break
            if current:
                yield _mark_keyword(current)
            current = []
            continue
        if token.type == "OPEN":
            opened.append(token)
            if len(opened) > limits.NESTING:
                raise fault(
                    f"Parentheses are nested more than {limits.NESTING} deep, which is the limit.", token
                )
        elif token.type == "CLOSE":
            if not opened:
                raise fault("This “)” closes nothing.", token)
            opened.pop()
        elif token.type == "NAME" and token.lower() == "complements":
            token.type = "COMPLEMENTS"
        current.append(token)
    if opened:
        raise fault("This “(” is never closed.", opened[-1])
    if current:
        yield _mark_keyword(current)


def _is_open_ended(statement: list[Token]) -> bool:
    lone_keyword = len(statement) == 1 and statement[0].lower() in KEYWORDS
    return lone_keyword or (bool(statement) and statement[-1].type in _OPEN_ENDED)


def _require_indent(statement: list[Token], following: Token) -> None:
    """Without this rule an unfinished line would silently swallow the next statement."""
    last = statement[-1]
    if last.type != "_COMMA" and (following.column or 0) <= (statement[0].column or 0):
        cause = f"The statement ends too early, after “{last}”. If it goes on, indent the next line further."
        raise ModelError(cause, last.end_line, last.end_column)


def _tokens(text: str) -> Iterator[Token]:
    try:
        yield from grammar().lex(text)
    except UnexpectedCharacters as error:
        letter = error.char
        shown = f"“{letter}”" if letter.isprintable() else f"U+{ord(letter):04X}"
        cause = f"The character {shown} has no meaning here.{_HINTS.get(letter, '')}"
        raise ModelError(cause, error.line, error.column) from None


def _mark_keyword(statement: list[Token]) -> list[Token]:
    first = statement[0]
    if first.type == "NAME" and first.lower() in KEYWORDS and not _calls_with_several_arguments(statement):
        first.type = KEYWORDS[first.lower()]
        if first.type != "SENSE" and statement[1:] and statement[1].type == "_COLON":
            del statement[1]
    return statement


def _calls_with_several_arguments(statement: list[Token]) -> bool:
    """Tells the function in “min(x, y) >= 0” from the keyword in “min (x - y)^2”."""
    depth = 0
    for token in statement[1:]:
        depth += (token.type == "OPEN") - (token.type == "CLOSE")
        if depth == 0 or (depth == 1 and token.type == "_COMMA"):
            return depth == 1
    return False
