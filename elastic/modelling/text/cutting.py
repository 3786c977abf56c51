"""Parts tokens into statements, which end at “;” or with a line that can end them."""

from dataclasses import dataclass, field

from lark import Token

from elastic.modelling import limits
from elastic.modelling.errors import ModelError
from elastic.modelling.text import arithmetic, set_operations
from elastic.modelling.text.advice import SUM_ADVICE, outside, require_known
from elastic.modelling.text.tokens import CLOSING, HEADINGS, OPENING, OPERAND_ENDS, fault, key
from elastic.modelling.text.words import ITERATED, SPECIAL, Words, outermost

_LINE_STARTS = ("NUMBER", "PLUS", "MINUS", "SUBJECT_TO", "DATA", "ODD")  # and some names, “(” and “:”
_LINE_ENDS = (*OPERAND_ENDS, "FLAG", "SKIPPED", "ODD", "WORD")
_FUNCTIONS = frozenset({*arithmetic.FUNCTIONS, *set_operations.FUNCTIONS})
_WITH_ARGUMENTS = ("display", "print", "printf", "option", "options", "expand", "show")
_BRACES = ("OPEN_BRACE", "CLOSE_BRACE")
_TAKE_INDEXING = (*ITERATED.values(), "CHANGE")
_COMMANDS = ("SKIPPED", "FOR", "IF_COMMAND", "OTHERWISE", "BEGIN", "END", "DATA")


@dataclass
class Statement:
    tokens: list[Token] = field(default_factory=list)
    terminated: bool = False  # by “;”
    after_subject_to: bool = False
    needs_semicolon: Token | None = None  # since it goes on after this token, in a line that might be another
    quits: bool = False  # nothing after it is read

    @property
    def kind(self) -> str:
        return self.tokens[0].type

    @property
    def is_command(self) -> bool:
        return self.kind in _COMMANDS

    @property
    def compares(self) -> bool:
        return any(token.type in ("RELATION", "COMPLEMENTS") for _, token in outermost(self.tokens))


def cut(tokens: list[Token], words: Words) -> list[Statement]:
    """A line that opens with a sign begins a statement here. joining.py decides whether it stays one."""
    return _Cutter(tokens, words).statements()


class _Cutter:
    def __init__(self, tokens: list[Token], words: Words) -> None:
        self._tokens, self._words = tokens, words
        self._done: list[Statement] = []
        self._current = Statement()
        self._opened: list[tuple[Token, str]] = []  # each bracket, and the type of the token before it
        self._blocks: list[Token] = []
        self._operand_is_due = False  # as after “sum {i in I}”

    def statements(self) -> list[Statement]:
        for k, token in enumerate(self._tokens):
            current = self._current.tokens
            if token.type == "NAME" and token.lower() in SPECIAL:
                self._mark(k, token)
            if token.type == "NEWLINE":
                if current and not self._opened:
                    self._break_line(k + 1)
            elif token.type in ("SEMICOLON", "SUBJECT_TO"):
                if self._words.is_strict and not current and self._follows_header() and token == ";":
                    raise fault(
                        "A command must stand before this “;”, or the next would take its place.", token
                    )
                self._current.terminated = token.type == "SEMICOLON"
                self._end()
                self._current.after_subject_to = token.type == "SUBJECT_TO"
            elif token.type == "_COLON" and not current and k and self._tokens[k - 1].lower() == "st":
                continue
            elif token.type not in _BRACES or not self._is_block_edge(token):
                self._add(token)
            if self._done and self._done[-1].quits:
                return self._done
        self._end()
        if self._blocks:
            raise fault("This “{” is never closed.", self._blocks[-1])
        return self._done

    def _mark(self, k: int, name: Token) -> None:
        current = self._current.tokens
        names_objective = [token.type for token in current] == ["SENSE"]
        opens = self._words.is_st(k) or self._words.is_subj_to(k)
        if opens and not (self._opened or names_objective or self._is_skipped()):
            name.type = "SUBJECT_TO"
        elif current:
            name.type = self._words.inner(k, current) or "NAME"
        else:
            name.type = self._words.heading(k, self._current.after_subject_to) or "NAME"

    def _is_skipped(self) -> bool:
        return bool(self._current.tokens) and self._current.kind == "SKIPPED"

    def _follows_header(self) -> bool:
        return bool(self._done) and self._done[-1].kind in ("FOR", "IF_COMMAND", "OTHERWISE")

    def _is_block_edge(self, token: Token) -> bool:
        """Takes the braces around the commands of a “for” or an “if” as statements of their own."""
        if token.type == "OPEN_BRACE" and self._follows_header() and not self._current.tokens:
            token.type = "BEGIN"
            self._blocks.append(token)
        elif token.type == "CLOSE_BRACE" and self._blocks and not self._opened:
            token.type, self._current.terminated = "END", True
            self._blocks.pop()
        else:
            return False
        self._end()
        self._done.append(Statement([token]))
        return True

    def _add(self, token: Token) -> None:
        current, kind = self._current.tokens, token.type
        if token.type == "DATA":
            self._end()
            current = self._current.tokens
        if kind == "REFUSED":
            raise outside(f"The command “{token}”", token)
        if kind in ("ODD", "FOREIGN") and not self._is_skipped():
            require_known(token, current)
        self._operand_is_due = False
        if kind in OPENING:
            self._opened.append((token, current[-1].type if current else ""))
            if len(self._opened) > limits.NESTING:
                raise fault(
                    f"Brackets are nested more than {limits.NESTING} deep, which is the limit.", token
                )
        elif kind in CLOSING:
            if not self._opened:
                raise fault(f"This “{token}” closes nothing.", token)
            if OPENING[self._opened[-1][0].type] != kind:
                raise self._never_closed()
            self._operand_is_due = self._opened.pop()[1] in _TAKE_INDEXING and kind == "CLOSE_BRACE"
        elif self._opened and token == "for" and current[-1].type in OPERAND_ENDS:
            raise fault(SUM_ADVICE, token)
        current.append(token)
        ends_header = (current[0].type, kind) in (("FOR", "CLOSE_BRACE"), ("IF_COMMAND", "THEN"))
        if kind == "OTHERWISE" or (ends_header and not self._opened):
            self._end()

    def _break_line(self, k: int) -> None:
        """k is the position of the next line's first token."""
        if k == len(self._tokens):
            return
        statement, following = self._current, self._tokens[k]
        opening, last = statement.tokens[0], statement.tokens[-1]
        if self._is_skipped() and self._has_more_arguments(k):
            statement.needs_semicolon = statement.needs_semicolon or last
        elif statement.kind in ("FOR", "IF_COMMAND"):
            return  # since it ends at “}” or “then”
        elif self._operand_is_due or last.type not in _LINE_ENDS:
            if last.type != "_COMMA" and (following.column or 0) <= (opening.column or 0):
                statement.needs_semicolon = statement.needs_semicolon or last
        elif following.type == "NAME":
            if not self._words.continues(k, statement.tokens) or self._is_else_command(following):
                self._end()
        elif following.type == "OPEN":
            if last.lower() not in _FUNCTIONS or key(last) in self._words.declared:
                self._end()
        elif following.type == "_COLON":
            if last.type != "CLOSE_BRACE" and not (last.type == "NAME" and self._words.is_label(k - 2)):
                self._end()
        elif following.type in _LINE_STARTS:
            self._end()

    def _has_more_arguments(self, k: int) -> bool:
        """Whether a command such as “display” goes on with the name at k. It must then end in “;”."""
        (opening, *arguments), following = self._current.tokens, self._tokens[k]
        if opening not in _WITH_ARGUMENTS or following.type != "NAME":
            return False
        indented = (following.column or 0) > (opening.column or 0)
        return (indented or not arguments) and not (self._words.is_label(k) or self._words.heading(k))

    def _is_else_command(self, word: Token) -> bool:
        return word == "else" and not any(token.type == "IF" for token in self._current.tokens)

    def _end(self) -> None:
        if self._opened:
            raise self._never_closed()
        if self._current.tokens:
            if self._words.is_strict and self._is_skipped() and self._current.tokens[0] in ("quit", "exit"):
                self._current.quits = not self._blocks and not self._follows_header()
            self._done.append(self._current)
            _settle_heading(self._current)
        self._current = Statement()

    def _never_closed(self) -> ModelError:
        return fault(f"This “{self._opened[-1][0]}” is never closed.", self._opened[-1][0])


def _settle_heading(statement: Statement) -> None:
    """“max(x, y) <= 1” and “max: x <= 1” are constraints, though they begin like an objective."""
    opening, *rest = statement.tokens
    if opening.lower() not in HEADINGS or not rest:
        return
    labels = rest[0].type == "_COLON" and opening.type != "_START"
    calls = rest[0].type == "OPEN" and opening.lower() in ("min", "max")
    if (labels or calls) and statement.compares:
        opening.type = "NAME"
    elif opening.lower() in ITERATED and rest[0].type == "OPEN_BRACE":
        labelled = any(token.type == "_COLON" for _, token in outermost(statement.tokens))
        opening.type = "NAME" if labelled else "REDUCE"
