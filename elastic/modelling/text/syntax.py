"""Parses one statement, and explains it when that fails."""

from difflib import get_close_matches
from functools import cache
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedToken

from elastic.errors import shorten
from elastic.modelling.errors import ModelError
from elastic.modelling.operations import UNARY
from elastic.modelling.text.advice import (
    DECIMAL_COMMA,
    INDEX_ADVICE,
    LIST_ADVICE,
    SUM_ADVICE,
    VECTOR_ADVICE,
    outside,
)
from elastic.modelling.text.tokens import HEADINGS, OPERAND_ENDS, fault
from elastic.modelling.text.words import COMMANDS, DECLARING

_OPERANDS = ("NAME", "NUMBER", "OPEN", "REDUCE")
_KEYWORDS = (*HEADINGS, "complements", "param")
_LOGICAL_WORDS = ("count", "numberof", "alldiff", "atmost", "atleast", "exactly")
_FOREIGN_WORDS = (*_LOGICAL_WORDS, "coeff", "cover", "obj", "suffix")
_OTHER_COMMANDS = ("cd", "remove", "unload", "xref", "csvdisplay", "_display", "solexpand")


@cache
def _grammar() -> Lark:
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", start="statement")


def parse_statement(tokens: list[Token]) -> Tree:
    parser = _grammar().parse_interactive("")
    for k, token in enumerate(tokens):
        try:
            parser.feed_token(token)
        except UnexpectedToken:
            raise _unexpected(tokens, k) from None
    last = tokens[-1]
    try:
        return parser.feed_eof(last)
    except UnexpectedToken:
        wanted = "a name" if last.type in (*DECLARING, "_DESIGN", "CHANGE", "CHOOSE") else "an expression"
        if tokens[0].type == "_START" and last.type != "RELATION":
            wanted = "a value, as in “start x = 1”,"
        elif sum((token.type == "IF") - (token.type == "THEN") for token in tokens):
            wanted = "“then”"
        cause = f"The statement ends too early: {wanted} must follow “{shorten(last)}”."
        raise ModelError(cause, last.end_line, last.end_column) from None


def _unexpected(tokens: list[Token], k: int) -> ModelError:
    first, token, before = tokens[0], tokens[k], tokens[max(k - 1, 0)]
    shown, previous = f"“{shorten(token)}”", f"“{shorten(before)}”"
    if token == "!" or (token == "/" and "/" in [*tokens[k + 1 : k + 2], *tokens[max(k - 1, 0) : k]]):
        return fault(f"{shown} cannot stand here. A comment begins with #.", token)
    if k == 0:
        return fault(f"A statement cannot begin with {shown}.", token)
    if error := _misplaced_comma(tokens, k) or _foreign_form(tokens, k):
        return error
    if before.type == "NAME" and before.lower() in UNARY and token.type in _OPERANDS:
        return fault(f"The argument of {previous} needs parentheses, as in {before}(x).", token)
    if first.type == "_DESIGN":
        return fault(f"“{first}” takes a list of names, so {shown} cannot stand here.", token)
    if token.type in _OPERANDS and before.type in OPERAND_ENDS:
        for word in (before, token) if k == 1 else (token,):
            if word.lower() in _KEYWORDS or (word in COMMANDS and word is token):
                return fault(f"“{word}” must begin a new line.", word)
            if len(word) > 2 and (meant := get_close_matches(word[:40].lower(), _KEYWORDS, 1, 0.65)):
                return fault(f"“{shorten(word)}” is not a keyword. Did you mean “{meant[0]}”?", word)
        if first.type in ("PARAM", "SET") and token.type != "OPEN":
            return fault(
                f"{shown} cannot follow {previous}. A value follows “:=”, a set is written {{1, 2, 3}}, "
                "and lists and tables belong after “data;”.",
                token,
            )
        return fault(f"An operator is missing between {previous} and {shown}. A product needs “*”.", token)
    if token.type == "COMPLEMENTS" and any(other.type == "COMPLEMENTS" for other in tokens[:k]):
        return fault("A pair has only two sides. Give each pair its own line.", token)
    if token.type == "RELATION" and first.type == "SENSE":
        return fault(f"The objective is one expression, so {shown} cannot stand in it.", token)
    if token.type == "_COLON" and first.type in ("PARAM", "SET"):
        return fault("A table belongs in the data. Put “data;” before it.", token)
    return fault(f"{shown} cannot follow {previous}.", token)


def _misplaced_comma(tokens: list[Token], k: int) -> ModelError | None:
    comma = k - 1 if tokens[k].type == "NUMBER" else k
    if tokens[comma].type != "_COMMA":
        return None
    if [token.type for token in tokens[comma - 1 : comma + 2 : 2]] == ["NUMBER", "NUMBER"]:
        return fault(DECIMAL_COMMA, tokens[comma])
    if comma < k:
        return None
    cause = "A comma cannot stand here. Give each constraint its own line, or part them with “;”."
    return fault(cause, tokens[k])


def _foreign_form(tokens: list[Token], k: int) -> ModelError | None:
    """For what is right in another language, or in the rest of AMPL."""
    first, token, before = tokens[0], tokens[k], tokens[k - 1]
    if k == 1 and first in _OTHER_COMMANDS:
        return outside(f"The command “{first}”", first)
    for word in tokens[max(k - 2, 0) : k + 1]:
        if word in _FOREIGN_WORDS or (word == "by" and before.type == "FLAG"):
            return outside(f"“{word}”, used like this,", word)
    if before.lower() in ("sum", "σ") or before.lower().startswith("sum_"):
        return fault(SUM_ADVICE, before)
    if token.type == "IN" and tokens[max(k - 3, 0) : k - 1] == ["sum", "("]:
        return fault(SUM_ADVICE, tokens[k - 3])
    if first.type == "VAR" and before.type == "IN":
        return fault("Bounds are declared as in “var x >= 0, <= 1”.", before)
    if first.type == "PARAM" and token.type == "OPEN_SQUARE" and before in (":=", "=", "default"):
        return fault(LIST_ADVICE, token)
    if first.type == "VAR" and before.type == "NAME" and token.type in ("OPEN", "OPEN_SQUARE"):
        return fault(VECTOR_ADVICE, token)
    if token == "for" or token.type == "QUANTIFIER":
        return fault(INDEX_ADVICE, token)
    for ahead, brace in zip([None, *tokens], tokens[: k + 1], strict=False):
        begins_line = ahead is None or (ahead.line != brace.line and ahead.type in OPERAND_ENDS)
        if brace.type == "OPEN_BRACE" and begins_line and (token is brace or before.type == "CLOSE_BRACE"):
            return fault(INDEX_ADVICE, brace)
    if before.type == "CLOSE_BRACE" and token.type in ("TIMES", "OVER", "POWER", "PLUS", "MINUS"):
        return fault("Braces hold a set. Group with round parentheses.", before)
    if token.type == "OPEN_SQUARE":
        return fault("Square brackets hold subscripts, as in x[i]. Group with round parentheses.", token)
    if token.type == "STRING" and before.type == "NAME":
        return outside("An alias after a name", token)
    return None
