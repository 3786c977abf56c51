"""Bytes to text, however an editor saved them."""

import codecs
import re

from elastic.modelling.errors import ModelError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_LINE_END = re.compile("\r{1,2}\n|[\r\x85\u2028\u2029]")


def decode(data: bytes) -> str:
    """Reads UTF-8, UTF-16, UTF-32 with its mark, and Windows-1252. Every line ends in a line feed."""
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return normalise(text)
    raise ModelError("The file is not text in UTF-8, UTF-16 or Windows-1252. Save it as plain UTF-8 text.")


def normalise(text: str) -> str:
    """Without a byte-order mark or DOS's end-of-file mark, and with one kind of line end."""
    return _LINE_END.sub("\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _candidates(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 8:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    return ["utf-8", "cp1252"]
