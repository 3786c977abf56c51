"""Text for a stream whose encoding lacks the paper's symbols, such as redirected output on Windows."""

import re
import sys
import unicodedata
from typing import Any, TextIO

# A power, a letter with its hat, or any other character beyond ASCII.
_SYMBOL = re.compile(r"[⁺⁻⁰¹²³⁴-⁹ⁿᵀ]+|.\u0302|[^\x00-\x7f]")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
_SIGNS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("·×", "*"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’′", "'"),
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+-", "→": "->", "⇒": "=>", "⁄": "/", "‖": "||"},
    **{"⊥": "perp", "∇": "grad ", "∞": "inf", "∈": "in", "√": "sqrt ", "§": "section ", "∂": "d"},
    **{"✓": "yes", "✗": "no", "\u0302": "_hat"},
}


def printable(value: object, stream: TextIO | None = None) -> str:
    """Give the text of a value in a form that a stream can print.

    Parameters
    ----------
    value
        Anything that has a text, such as a certificate or a step's sentence.
    stream
        Where it will be printed. The default is standard output.

    Returns
    -------
    str
        `str(value)`, with an ASCII name for each symbol that the stream cannot encode.

    Examples
    --------
    >>> import io
    >>> elastic.printable("ζ₁ + ζ₂", io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    'zeta1 + zeta2'
    """
    return _encodable(str(value), getattr(stream or sys.stdout, "encoding", None) or "utf-8")


def in_ascii(text: str) -> str:
    return _encodable(text, "ascii")


def _encodable(text: str, encoding: str) -> str:
    def spelled(symbol: re.Match[str]) -> str:
        try:
            symbol[0].encode(encoding)
        except UnicodeEncodeError:
            power = unicodedata.decomposition(symbol[0][0]).startswith("<super>")
            return "^" * power + "".join(map(_spelled_out, unicodedata.normalize("NFKC", symbol[0])))
        return symbol[0]

    return _SYMBOL.sub(spelled, text)


def _spelled_out(letter: str) -> str:
    if greek := _GREEK.fullmatch(unicodedata.name(letter, "")):
        name = greek[2].lower().replace("lamda", "lambda").replace("epsilon", "eps")
        return name if greek[1] == "SMALL" else name.capitalize()
    return _SIGNS.get(letter) or letter.encode("ascii", "backslashreplace").decode()


class Spelling:
    """A stream that writes everything through `printable`."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(printable(text, self._stream))
        return len(text)

    def flush(self) -> None:
        self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
