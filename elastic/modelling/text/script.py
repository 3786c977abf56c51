"""From a text to the trees of its statements, with the commands of loops and conditions nested in them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lark import Token, Tree

from elastic.errors import shorten
from elastic.modelling import limits
from elastic.modelling.model import FIRST_REVISION
from elastic.modelling.text.advice import INDEX_ADVICE, outside
from elastic.modelling.text.cutting import Statement, cut
from elastic.modelling.text.joining import all_terminated, join
from elastic.modelling.text.revisions import STRICT_REVISION
from elastic.modelling.text.skipping import REPORTING, skipped_notes
from elastic.modelling.text.syntax import parse_statement
from elastic.modelling.text.tokens import HEADINGS, Scanned, fault, first, scan
from elastic.modelling.text.words import Words, outermost

_CONSTRAINT_STARTS = ("NAME", "NUMBER", "OPEN", "PLUS", "MINUS")
_STATEMENT_LENGTH = 400  # characters, for showing it


@dataclass
class Script:
    source: str  # the model's text, then that of its data
    trees: list[Tree] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    statements: list[str] = field(default_factory=list)  # the objective, constraints and pairs as typed
    is_ampl: bool = False  # every statement ends in “;”, and every constraint has a name

    def quote(self, first: Token, last: Token, length: int = 60) -> str:
        begin, end = first.start_pos or 0, last.end_pos or 0
        lines = self.source[begin : min(end, begin + 40 * length)].split("\n")
        return shorten(" ".join(line.partition("#")[0] for line in lines), length)


def read_script(text: str, data: str | None, revision: int) -> Script:
    script = Script(text if data is None else f"{text}\n{data}")
    parts = [scan(script.source, 0, len(text))]
    statements = _statements(parts[0], revision)
    if data is not None:
        parts.append(scan(script.source, len(text) + 1, len(script.source), in_data=True))
        begin, end = _place_of_data(statements)
        statements[begin:end] = _statements(parts[1], revision)
    if quitting := [k for k, statement in enumerate(statements) if statement.quits]:
        del statements[quitting[0] + 1 :]
        script.notes.append(f"The model ends at “{statements[-1].tokens[0]}”, and nothing after it is read.")
    constraints = [statement for statement in statements if statement.kind in _CONSTRAINT_STARTS]
    limits.require_at_most(len(constraints), limits.CONSTRAINTS, "constraints")
    named = [*constraints, *(statement for statement in statements if statement.kind == "SENSE")]
    script.is_ampl = revision != FIRST_REVISION and all_terminated(statements) and all(map(_has_name, named))

    script.notes += skipped_notes(statements, revision)
    if any(part.cut_short for part in parts):
        script.notes.append("What follows “end” is not read.")
    flat = [_tree(statement, script) for statement in statements]
    flat.reverse()
    while flat:
        script.trees += _nested(flat, 0, revision)
    return script


def _statements(part: Scanned, revision: int) -> list[Statement]:
    words = Words(part.tokens, revision)
    return join(cut(part.tokens, words), words, revision)


def _place_of_data(statements: list[Statement]) -> tuple[int, int]:
    """The statements that a data file replaces: “data NAME.dat”, or else none, before “solve” or “end”."""
    for k, statement in enumerate(statements):
        word, *rest = statement.tokens
        if word.type == "SKIPPED" and word == "data" and rest:
            return k, k + 1
        if word.type == "SKIPPED" and (word in ("solve", "end") or statement.quits):
            return k, k
    return len(statements), len(statements)


def _has_name(statement: Statement) -> bool:
    after = 1 if statement.kind == "SENSE" else 0
    return any(token.type == "_COLON" and k > after for k, token in outermost(statement.tokens))


def _tree(statement: Statement, script: Script) -> Tree:
    tokens = statement.tokens
    opening = tokens[0]
    if opening.type == "DATA":
        if not statement.terminated:
            raise fault("A data statement must end in “;”.", tokens[-1])
        return Tree("data", list(tokens))
    if opening.type in ("SKIPPED", "OTHERWISE", "BEGIN", "END"):
        return Tree(opening.type.lower(), [opening])
    if opening.type in HEADINGS.values() and opening.type != "SENSE" and tokens[1:2] == [":"]:
        signs = [token for _, token in outermost(tokens) if token in (",", "=")]
        lists = len(signs) > 1
        if opening.type == "_START" and script.is_ampl and not lists:
            opening.type = "NAME"
            script.notes.append(
                f"“{opening}:” names a constraint, as in AMPL. A start is written without “:”."
            )
        else:
            tokens = [opening, *tokens[2:]]
    tree = parse_statement(tokens)
    if tree.data in ("objective", "constraint", "pair"):
        script.statements.append(script.quote(opening, tokens[-1], _STATEMENT_LENGTH))
    return tree


def _nested(flat: list[Tree], depth: int, revision: int) -> list[Tree]:
    """Takes one statement or block from the end of `flat`."""
    tree = flat.pop()
    if tree.data in ("otherwise", "end"):
        raise fault(f"This “{tree.children[0]}” belongs to no “if” or “for”.", tree)
    if depth > limits.NESTING:
        raise fault(f"Commands are nested more than {limits.NESTING} deep, which is the limit.", tree)
    if tree.data == "begin":
        block = []
        while flat[-1].data != "end":
            block += _nested(flat, depth + 1, revision)
        flat.pop()
        return block
    if tree.data in ("repeat", "branch"):
        bodies = list(_bodies(tree, flat, depth, revision))
        acts = any(body.children for body in bodies)  # a loop that only displays is skipped with its body
        return [Tree(tree.data, [*tree.children[:2], *bodies])] if acts else []
    if depth:
        _require_nestable(tree, revision)
    return [] if tree.data == "skipped" else [tree]


def _require_nestable(tree: Tree, revision: int) -> None:
    opening = first(tree)
    if tree.data in ("constraint", "pair"):
        if tree.data == "pair" or not tree.children[0] or opening != "check":
            raise fault(INDEX_ADVICE, tree)
    elif tree.data == "skipped":
        if opening not in REPORTING and revision >= STRICT_REVISION:
            raise outside(f"“{opening}” inside “for” or “if”", tree)
    elif tree.data not in ("change", "check"):
        raise outside(f"“{opening}” inside “for” or “if”", tree)


def _bodies(header: Tree, flat: list[Tree], depth: int, revision: int) -> Iterator[Tree]:
    for turn in range(2 if header.data == "branch" else 1):
        if turn:
            if not flat or flat[-1].data != "otherwise":
                return
            flat.pop()
        if not flat:
            raise fault("A command must follow this.", header)
        yield Tree("block", _nested(flat, depth + 1, revision))
