"""The commands that are passed over. Only one that is known to leave the answer alone may be."""

from fnmatch import fnmatchcase
from itertools import pairwise

from lark import Token

from elastic.errors import shorten
from elastic.modelling.model import listing
from elastic.modelling.text.advice import outside
from elastic.modelling.text.arithmetic import DIRECTIONS
from elastic.modelling.text.cutting import Statement
from elastic.modelling.text.revisions import STRICT_REVISION
from elastic.modelling.text.tokens import HEADINGS, fault
from elastic.modelling.text.words import outermost

# These only report, so they may stand anywhere, even in a loop.
REPORTING = ("display", "print", "printf", "expand", "show", "write", "close", "option", "options")
_CHANGING = (*HEADINGS, "let", "fix", "unfix", "drop", "objective")
_AFTER_SOLVE = ("DATA", "PARAM", "SET", "SKIPPED", "FOR", "IF_COMMAND", "OTHERWISE", "BEGIN", "END")
# They govern AMPL's output, its presolve, or another solver. No variable is integer, and nothing is random.
_HARMLESS_OPTIONS = (
    "solver *_options *_auxfiles auxfiles *_oopt display_* print_* printf_* omit_zero_* expand_* "
    "csvdisplay_* objective_precision gutter_width show_* *times solver_msg log_* prompt* cautions eexit "
    "*_warn* version "
    "presolve* substout linelim var_bounds nl_* outopt send_* relax_integrality randseed ampl_include TMPDIR"
)


def skipped_notes(statements: list[Statement], revision: int) -> list[str]:
    """Says which commands are skipped. Raises for one that could change the answer."""
    skipped: dict[str, None] = {}
    begun = late_data = False
    for statement in statements:
        word, *rest = statement.tokens
        if "“solve”" in skipped and word.type not in _AFTER_SOLVE:
            raise outside("A change to the model after “solve”", word)
        if word.type != "SKIPPED":
            begun, late_data = True, late_data or (word.type == "DATA" and "“solve”" in skipped)
            continue
        if word in ("data", "model") and rest:
            cause = (
                f"“{word}” cannot fetch a file. Load the .mod file itself, and give its .dat file with it."
            )
            raise fault(cause, word)
        if word == "reset" and begun:
            raise outside("A “reset” in the middle of a model", word)
        if revision >= STRICT_REVISION:
            _require_harmless(word, rest)
        if not statement.quits and (rest or word not in ("data", "model", "end")):
            skipped[f"“{word}”"] = None
    notes = [f"Skipped, as no part of the model: {listing(list(skipped), 8)}."] if skipped else []
    return notes + ["The data that follows “solve” is read before the solve."] * late_data


def _require_harmless(word: Token, arguments: list[Token]) -> None:
    sets_options = word in ("option", "options")
    for _, token in outermost(arguments):
        compares = (
            token.type == "RELATION" and token in DIRECTIONS and (DIRECTIONS[token] or not sets_options)
        )
        if compares or token.type == "COMPLEMENTS":
            raise fault(
                f"“{word}” is a command of AMPL, but this reads like a constraint. If it is one, "
                "put “subject to” and a name before it. If not, put the comparison in parentheses.",
                word,
            )
    for token, following in pairwise(arguments):
        if following.type == "ASSIGN" or (token.lower() in _CHANGING and following.type == "NAME"):
            raise fault(f"“{word}” would swallow the statement that follows it. End it with “;”.", word)
    if sets_options:
        _require_harmless_options(arguments)
    elif word not in (*REPORTING, "exit", "reset") and arguments and arguments[0] != ">":
        raise outside(f"“{word}” followed by “{shorten(arguments[0])}”", word)


def _require_harmless_options(arguments: list[Token]) -> None:
    """“option a 1, b 2” sets two. A name without a value only shows it."""
    starts = [0, *(k + 1 for k, token in enumerate(arguments) if token.type == "_COMMA")]
    for begin, end in zip(starts, [*starts[1:], len(arguments) + 1], strict=True):
        if end - 1 - begin < 2:
            continue
        name = arguments[begin]
        if name == "elastic_options":
            cause = (
                "“option elastic_options” is not read from a model. Give these options to the solve itself."
            )
            raise fault(cause, name)
        if not any(fnmatchcase(name, pattern) for pattern in _HARMLESS_OPTIONS.split()):
            raise fault(
                f"“option {shorten(name)}” might change the answer, and elastic cannot carry it out. "
                "Remove it, or have AMPL write a .nl file, with “write gNAME;”, and load that.",
                name,
            )
