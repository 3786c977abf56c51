"""Any text as ASCII that pdflatex prints and never obeys. Symbols become mathematics, and names stay text."""

import re
import unicodedata
from itertools import groupby

_TEXT = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"[": "{[}", "]": "{]}", "`": "{`}", '"': r'\texttt{"}', "-": "{-}", "\u00a0": "~"},
    **{"“": "``", "”": "''", "‘": "`", "’": "'", "…": r"\dots{}", "–": "--", "—": "---"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}"},
}
_MATH = {
    **{sign: f"{{{sign}}}" for sign in "<>|*+="},
    **{"−": "{-}", "·": r"{\cdot}", "×": r"{\times}", "≤": r"{\le}", "≥": r"{\ge}", "≠": r"{\ne}"},
    **{"⊥": r"{\perp}", "∇": r"\nabla ", "∞": r"\infty ", "☐": r"\square ", "√": r"\surd ", "→": r"{\to}"},
    **{"λ": r"\lambda ", "Λ": r"\Lambda ", "ς": r"\varsigma ", "µ": r"\mu "},
    **{letter: f"\\{unicodedata.name(letter).split()[-1].lower()} " for letter in "αβγδεζηθικμνξπρστυφχψω"},
    **{letter: f"\\{unicodedata.name(letter).split()[-1].title()} " for letter in "ΓΔΘΞΠΣΥΦΨΩ"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "01234567890123456789+-")
# No English word is one of these letters, so each is a variable.
_PIECE = re.compile(
    r"η̂_(?P<side>[yw]\d*)|(?P<lowered>[₀-₉]+)|(?P<raised>[⁰¹²³⁴-⁹⁺⁻]+)|\^(?P<power>\d+(?:\.\d+)?)"
    r"|(?P<letter>(?<![A-Za-z_'’À-ɏ])[b-z](?![A-Za-z_'’À-ɏ\d]))|.",
    re.DOTALL,
)
_STACKED, _IN_ONE = re.compile(r"(\{\}_\{\d+\})\{\}\^"), r"\1^"  # x₁² has one above the other


def as_latex_text(text: str) -> str:
    pieces = map(_piece, _PIECE.finditer(text))
    runs = (
        (is_math, "".join(code for _, code in run)) for is_math, run in groupby(pieces, lambda each: each[0])
    )
    return "".join(f"${_STACKED.sub(_IN_ONE, code.strip())}$" if is_math else code for is_math, code in runs)


def _piece(match: re.Match[str]) -> tuple[bool, str]:
    """Whether it is mathematics, and its code."""
    found = match[match.lastgroup or 0]
    forms = {
        "side": r"\hat\eta_{%s}",
        "lowered": "{}_{%s}",
        "raised": "{}^{%s}",
        "power": "{}^{%s}",
        "letter": "%s",
    }
    if match.lastgroup:
        return True, forms[match.lastgroup] % found.translate(_PLAIN)
    return (True, _MATH[found]) if found in _MATH else (False, _character(found))


def _character(found: str) -> str:
    if found in _TEXT:
        return _TEXT[found]
    if found.isspace() or found.isascii():
        return found if found.isprintable() and found.isascii() else " "
    base, *accents = list(unicodedata.normalize("NFD", found))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return f"{{[}}U+{ord(found):04X}{{]}}"  # pdflatex's own fonts do not have it
