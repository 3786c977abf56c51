"""A working as HTML. Every piece of text is escaped here."""

import re
from collections.abc import Sequence
from functools import cache
from html import escape
from pathlib import Path

from elastic.examining.working.blocks import (
    SIDE,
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
from elastic.examining.working.svg import svg

_POWER = re.compile(r"\^(\d+(?:\.\d+)?)")
_MARKS = {"good": "✓", "descent": "↘", "open": "?"}


@cache
def _style() -> str:
    return Path(__file__).with_name("working.css").read_text(encoding="utf-8")


def as_html(sections: Sequence[Section]) -> str:
    body = "".join(
        "<section>"
        + f"<h4>{text(section.title)}</h4>" * bool(section.title)
        + f"{''.join(map(_block, section.blocks))}</section>"
        for section in sections
    )
    # The last two classes keep Jupyter from reading a name with dollar signs as a formula.
    return f'<div class="elastic-working tex2jax_ignore mathjax_ignore"><style>{_style()}</style>{body}</div>'


def text(plain: str) -> str:
    return SIDE.sub(r"η̂<sub>\1</sub>", _POWER.sub(r"<sup>\1</sup>", escape(typeset(plain))))


def _conditions(subject: str) -> str:
    """A line breaks between two conditions rather than inside one."""
    return " ".join(f"<span>{text(part)}</span>" for part in re.split(r"(?<= 0[,;]) ", subject))


def _cells(tag: str, cells: Sequence[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{text(cell)}</{tag}>' for cell in cells)}</tr>"


def _block(block: Block) -> str:
    match block:
        case Table(header, rows):
            body = "".join(_cells("td", row) for row in rows)
            return f'<table class="listed"><thead>{_cells("th", header)}</thead><tbody>{body}</tbody></table>'
        case Equations(lines):
            cells = [
                cell for label, left, right in lines for cell in (label and f"{label}:", left, "=", right)
            ]
            return f'<div class="equations">{"".join(f"<div>{text(cell)}</div>" for cell in cells)}</div>'
        case Formulas(formulas):
            body = "".join(f"<div>{text(cell)}</div>" for line in formulas for cell in line)
            return f'<div class="formulas">{body}</div>'
        case Vectors(terms):
            return f'<div class="vectors">{"".join(_term(*term) for term in terms)}</div>'
        case Findings(items):
            return "".join(
                f'<div class="finding is-{mark}"><i aria-hidden="true">{_MARKS[mark]}</i>'
                f"<div><b>{_conditions(subject)}</b><br/>{text(finding)}</div></div>"
                for subject, finding, mark in items
            )
        case Pictures(sets, key):
            return "".join(
                f'<figure data-pair="{found.pair}">'
                f"{svg(found)}<figcaption><b>{text(found.name)}</b><br/>"
                f"{text(found.sentence)}</figcaption></figure>"
                for found in sets
            ) + f"<p>{text(key)}</p>" * bool(key)
    return f"<p>{text(block)}</p>"


def _term(before: str, entries: Sequence[str]) -> str:
    column = "".join(f"<div>{text(entry)}</div>" for entry in entries)
    vector = f'<div class="entries">{column}</div>' * bool(entries)
    return f'<div class="term"><div>{text(before)}</div>{vector}</div>'
