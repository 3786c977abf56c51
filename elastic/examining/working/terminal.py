"""A working as plain text, for a terminal."""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from elastic.examining.working.blocks import (
    GLUE,
    Block,
    Equations,
    Findings,
    Formulas,
    Pictures,
    Section,
    Table,
    Vectors,
    typeset,
)

WIDTH = 100
_HAT = "\u0302"  # takes no room of its own
_SPELLED = str.maketrans({"Δ": f"Δ{GLUE}", "·": "*", "×": "*", "“": '"', "”": '"'})
_FACTOR = re.compile(r"([\d)])(?=[λμη])")

Spell = Callable[[str], str]


def as_text(sections: Sequence[Section], spell: Spell = str) -> str:
    terminal = _Terminal(spell)
    return "\n\n".join(
        "\n".join(
            [section.title, *(f"  {line}".rstrip() for b in section.blocks for line in terminal.lines(b))]
        )
        for section in sections
    ).replace(GLUE, " ")


@dataclass(frozen=True)
class _Terminal:
    """Symbols are spelled out first, so that columns are measured as they will be printed."""

    spell: Spell

    def _set(self, text: str) -> str:
        text = typeset(text)
        if self.spell("Δ") != "Δ":  # a symbol that becomes a word must not run into its neighbour
            text = _FACTOR.sub(rf"\1{GLUE}", text).translate(_SPELLED)
        return GLUE.join(map(self.spell, text.split(GLUE)))

    def lines(self, block: Block) -> Iterator[str]:
        match block:
            case Table(header, rows):
                yield from (
                    f"  {line}" for line in aligned([[*map(self._set, row)] for row in (header, *rows)])
                )
            case Equations(lines):
                parts = [[*map(self._set, line)] for line in lines]
                width = max(_width(left) for _, left, _ in parts)
                cells = [
                    [label and f"{label}:", f"{' ' * (width - _width(left))}{left} = {right}"]
                    for label, left, right in parts
                ]
                yield from (f"  {line}" for line in aligned(cells))
            case Formulas(formulas):
                yield from aligned([[*map(self._set, line)] for line in formulas])
            case Vectors(terms):
                written = [
                    f"{before}({', '.join(entries)})" if entries else before for before, entries in terms
                ]
                yield from self._wrapped(" ".join(written), "  ", "    ")
            case Findings(items):
                for subject, finding, _ in items:
                    yield f"  {self._set(subject)}"
                    yield from self._wrapped(finding, "    ")
            case Pictures(sets):
                for found in sets:
                    yield from self._wrapped(f"{found.name}: {found.sentence}", "  ")
            case str():
                yield from self._wrapped(block)

    def _wrapped(self, text: str, indent: str = "", hanging: str = "") -> list[str]:
        return wrapped(self._set(text), indent, hanging)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(
            cell + " " * (width + 2 - _width(cell)) for cell, width in zip(row, widths, strict=True) if width
        ).rstrip()
        for row in rows
    ]


def _width(text: str) -> int:
    return len(text) - text.count(_HAT)


def wrapped(text: str, indent: str = "", hanging: str = "") -> list[str]:
    return textwrap.wrap(
        text,
        WIDTH - 2,
        initial_indent=indent,
        subsequent_indent=indent + hanging,
        break_on_hyphens=False,
        break_long_words=False,
    )
