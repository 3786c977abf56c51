"""Text with formulas. Browsers draw MathML themselves, so it needs no script, font file or network."""

import re
from functools import cache
from html import escape
from inspect import cleandoc
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from dashboard.kit.tips import attributes, tip
from dashboard.views.glossary import MEANINGS
from elastic.formatting import number

_MARKS = {True: ("holds", "✓"), False: ("fails", "✗"), None: ("unknown", "?")}
WORDS = {
    "KKT": "The Karush–Kuhn–Tucker conditions: ∇f is a combination of the active constraints' gradients, "
    "with nonnegative weights on the inequalities.",
    "LICQ": "The linear independence constraint qualification: the active gradients are independent.",
    "MFCQ": "The Mangasarian–Fromovitz constraint qualification: one direction leads strictly into every "
    "active inequality.",
    "MPCC-LICQ": MEANINGS["LICQ"],
    "ULSC": "Upper-level strict complementarity: no multiplier of a biactive pair is zero.",
    "A3": "The paper's third assumption: the equations' derivative has the mixed P property.",
    "biactive": MEANINGS["biactive"],
}
_WORD = re.compile(rf"\b(?:{'|'.join(WORDS)})\b")
# By their LaTeX. A formula explains those that it holds.
SYMBOLS = {
    r"\\zeta_2": f"ζ₂: {MEANINGS['ζ₂']}",
    r"\\zeta(?!_)": "ζ: How far the equations and the pairs are violated, in all. It must go to zero.",
    r"\\hat\\eta_y": f"η̂_y: {MEANINGS['η̂_y']}",
    r"\\hat\\eta_w": f"η̂_w: {MEANINGS['η̂_w']}",
    r"\\varepsilon": f"ε: {MEANINGS['ε']}",
    r"\\delta": "δ: How far the problem is perturbed, and the gap that opens by it.",
    r"\\varphi": "φ: The function that gives w from y.",
    r"\\perp": "⊥: At least one of the two sides is zero.",
    r"(?<![a-z])c(?![a-z])": f"c: {MEANINGS['c']}",
    r"^f$": MEANINGS["f"],
    r"^y$": "The first side of the pair. On the y arm, w is zero.",
    r"^w$": "The second side of the pair. On the w arm, y is zero.",
}


def explained(text: str) -> str:
    """Plain text as markup, in which each technical word explains itself."""
    return _WORD.sub(lambda word: tip(word[0], WORDS[word[0]]), escape(text))


def _mathml(latex: str, options: dict[str, Any]) -> str:
    spaced = latex.replace(r"\perp", r"\;\perp\;")  # the converter does not space it as a relation
    formula = convert(spaced, display="block" if options["display_mode"] else "inline")
    meanings = " ".join(meaning for symbol, meaning in SYMBOLS.items() if re.search(symbol, latex))
    return f'<span class="explained" {attributes(meanings)}>{formula}</span>' if meanings else formula


# A browser would break the line between a formula and its comma.
_BEFORE_STOP = re.compile(r'(<span class="explained"[^>]*>)?<math(?:(?!</math>).)*</math>(?(1)</span>)[,.:;]')
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=_mathml)
_MARKDOWN.add_render_rule("text", lambda renderer, tokens, k, options, env: explained(tokens[k].content))


@cache
def render(markdown: str) -> str:
    """A lesson's own Markdown, with LaTeX between dollar signs, as HTML."""
    return _BEFORE_STOP.sub(r'<span class="unbroken">\g<0></span>', _MARKDOWN.render(cleandoc(markdown)))


def inline(markdown: str) -> str:
    """One line, without its paragraph."""
    return render(markdown).strip().removeprefix("<p>").removesuffix("</p>")


def point(*values: float, digits: int = 3) -> str:
    return "(" + ",\N{NO-BREAK SPACE}".join(number(value, digits) for value in values) + ")"


def mark(holds: bool | None, text: str = "") -> str:
    """A verdict that reads the same without its colour."""
    word, sign = _MARKS[holds]
    return f'<b class="{word}">{sign} {escape(text or word)}</b>'
