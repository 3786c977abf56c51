"""Numbers and sentences as they would be written on a board."""

import re
from html import escape

from elastic.formatting import number, power, signs

__all__ = ["number", "plain", "power", "signs"]

_SUBSCRIPT = re.compile(r"(?<=[^\x00-\x7f])_([a-z])\b")


def plain(text: str) -> str:
    """Plain text as markup, with `signs`, and with the letter after a Greek one's underscore lowered."""
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", escape(signs(text)))
