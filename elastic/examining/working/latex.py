"""A working as LaTeX, for pdflatex with amsmath, amssymb and TikZ. Every piece of text is escaped here."""

from collections.abc import Iterable, Sequence

from elastic.examining.working.blocks import (
    Block,
    Drawn,
    Equations,
    Findings,
    Formulas,
    Pictures,
    Section,
    Table,
    Vectors,
    typeset,
)
from elastic.examining.working.latex_text import as_latex_text
from elastic.examining.working.picture import HEIGHT, WIDTH, Dot, Label, Mark, marks

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=22mm]{geometry}
\usepackage{amsmath,amssymb}
\usepackage{tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\raggedright
"""
_MARKS = {"good": r"$\checkmark$", "descent": r"$\searrow$", "open": "?"}
_HANGING = r"\raggedright\hangindent=1.5em\relax "
_POINTS = 0.6  # in one unit of a picture


def document(body: str) -> str:
    return f"{_PREAMBLE}\\begin{{document}}\n\n{body}\n\\end{{document}}\n"


def as_latex(sections: Sequence[Section]) -> str:
    parts = []
    for section in sections:
        parts += [rf"\subsubsection*{{{text(section.title)}}}", *map(block, section.blocks)]
    return "\n\n".join(parts) + "\n"


def text(plain: str) -> str:
    return as_latex_text(typeset(plain))


def block(given: Block) -> str:
    match given:
        case Table(header, rows):
            shares = [0.42, 0.36, 0.14] if len(header) == 3 else [0.7, 0.24]
            lines = [[_HANGING + text(cell) for cell in row] for row in (header, *rows)]
            return _tabular("".join(rf"p{{{share}\linewidth}}" for share in shares), lines, ruled=True)
        case Equations(equations):
            lines = [
                [text(label and f"{label}:"), text(left), _HANGING + text(right)]
                for label, left, right in equations
            ]
            return _tabular(r"lr@{${}={}$}p{0.6\linewidth}", lines)
        case Formulas(formulas):
            lines = [
                [text(word), _HANGING + text(formula) + rf" \qquad ({text(name)})" * bool(name)]
                for word, formula, name in formulas
            ]
            return _tabular(r"lp{0.8\linewidth}", lines)
        case Vectors(terms):
            return (
                "\\begin{quote}\\raggedright\n" + "\n".join(_term(*term) for term in terms) + "\n\\end{quote}"
            )
        case Findings(items):
            entries = (
                rf"\item[{_MARKS[mark]}] {text(subject)}\\ {text(finding)}"
                for subject, finding, mark in items
            )
            return "\n".join([r"\begin{itemize}", *entries, r"\end{itemize}"])
        case Pictures(sets, key):
            return "\n\n".join([*map(_figure, sets), *[text(key)] * bool(key)])
    return text(given)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], columns: str) -> str:
    """Short cells, which are not wrapped."""
    lines = (" & ".join(map(as_latex_text, row)) + r" \\" for row in (header, *rows))
    first, *others = lines
    rule = r"\hline"
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", rule, first, rule, *others, rule, r"\end{tabular}", ""]
    )


def _tabular(columns: str, lines: Iterable[Sequence[str]], *, ruled: bool = False) -> str:
    first, *others = (" & ".join(cells) + r" \tabularnewline" for cells in lines)
    rows = [first + r" \hline\noalign{\smallskip}" * ruled, *others]
    return "\n".join([rf"\begin{{tabular}}{{@{{}}{columns}@{{}}}}", *rows, r"\end{tabular}\smallskip"])


def _term(before: str, entries: Sequence[str]) -> str:
    column = r" \\ ".join(rf"\text{{{text(entry)}}}" for entry in entries)
    vector = rf"$\begin{{pmatrix}}{column}\end{{pmatrix}}$" * bool(entries)
    return rf"\mbox{{{text(before)}{{}}{vector}}}"


def _figure(found: Drawn) -> str:
    return "\n".join(
        [
            rf"\begin{{minipage}}[c]{{{WIDTH * _POINTS:g}pt}}",
            rf"\begin{{tikzpicture}}[x={_POINTS}pt, y=-{_POINTS}pt, line cap=round, line join=round]",
            rf"\useasboundingbox (0,0) rectangle ({WIDTH},{HEIGHT});",
            *map(_drawn, marks(found)),
            r"\end{tikzpicture}",
            rf"\end{{minipage}}\hfill\begin{{minipage}}[c]{{\dimexpr\linewidth-{WIDTH * _POINTS + 14:g}pt}}",
            rf"\raggedright {text(found.name)}\par\smallskip {text(found.sentence)}",
            r"\end{minipage}",
        ]
    )


def _drawn(mark: Mark) -> str:
    red, green, blue = bytes.fromhex(mark.colour[1:])
    colour = f"color={{rgb,255:red,{red};green,{green};blue,{blue}}}"
    if isinstance(mark, Dot):
        return rf"\fill[{colour}] ({mark.x:.1f},{mark.y:.1f}) circle[radius={mark.radius * _POINTS:.1f}pt];"
    if isinstance(mark, Label):
        place = {"middle": "anchor=base", "end": "anchor=base east", "upright": "anchor=base, rotate=90"}
        font = (r"\normalsize" if mark.size > 14 else r"\footnotesize") + r"\bfseries\boldmath" * mark.bold
        look = f"{colour}, {place[mark.place]}, inner sep=0pt, font={font}"
        return rf"\node[{look}] at ({mark.x:.1f},{mark.y:.1f}) {{{as_latex_text(mark.text)}}};"
    verb = rf"\draw[line width={mark.width * _POINTS:.1f}pt, " if mark.width else r"\fill["
    points = " -- ".join(f"({x:.1f},{y:.1f})" for x, y in mark.points)
    return f"{verb}{colour}, opacity={mark.opacity:g}] {points};"
