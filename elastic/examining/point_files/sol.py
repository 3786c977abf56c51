"""The primal values in the .sol file that an AMPL solver writes, as text or as binary records."""

import re
import struct
from collections.abc import Iterator

import numpy as np

from elastic.errors import InputError, shorten
from elastic.examining.point_files.values import number

_OPTIONS = re.compile(r"^[ \t]*Options[ \t]*\n", re.MULTILINE)
_ORDERS = {b"\6\0\0\0binary": "<", b"\0\0\0\6binary": ">"}
_CUT = "The .sol file ends too early. It may be truncated."
_NO_VALUES = "The .sol file holds no values of the variables. Its solver may have failed."


def is_binary(data: bytes) -> bool:
    return data[:10] in _ORDERS


def is_text(text: str) -> bool:
    return bool(_OPTIONS.search(text))


def text_primals(text: str) -> list[float]:
    """After “Options” come the options, four counts, perhaps a tolerance, the duals and the primals."""
    start = _OPTIONS.search(text)
    assert start
    first = text.count("\n", 0, start.end()) + 1
    lines = ((at, line) for at, line in enumerate(text[start.end() :].split("\n"), first) if line.strip())

    def take(whole: bool = False) -> float:
        at, line = next(lines, (0, ""))
        if not at:
            raise InputError(_CUT)
        if (value := number(line)) is None or (whole and not value.is_integer()):
            kind = "whole" if whole else "finite"
            raise InputError(f"Line {at} of the .sol file should be a {kind} number, not “{shorten(line)}”.")
        return value

    count = int(take(whole=True))
    has_tolerance = count > 4 and text[start.end() :].split(None, 3)[2:3] == ["3"]
    for _ in range(count - 2 * has_tolerance):
        take(whole=True)
    _, duals, _, primals = (int(take(whole=True)) for _ in range(4))
    for _ in range(duals + has_tolerance):
        if not next(lines, None):
            raise InputError(_CUT)
    if primals <= 0:
        raise InputError(_NO_VALUES)
    return [take() for _ in range(primals)]


def binary_primals(data: bytes) -> list[float]:
    """The records are “binary”, the message up to an empty one, the options, the duals and the primals."""
    order = _ORDERS[data[:10]]
    records = _records(data, order)
    while next(records):
        pass
    if next(records).startswith(b"Options"):
        next(records)
    primals = next(records)
    if not primals:
        raise InputError(_NO_VALUES)
    if len(primals) % 8 or not np.isfinite(values := np.frombuffer(primals, f"{order}f8")).all():
        raise InputError("The .sol file has a value that is not a finite number.")
    return values.tolist()


def _records(data: bytes, order: str) -> Iterator[bytes]:
    """Each has its length before it and after it."""
    at = 0
    while len(head := data[at : at + 4]) == 4:
        end = at + 4 + struct.unpack(f"{order}I", head)[0]
        if data[end : end + 4] != head:
            break
        yield data[at + 4 : end]
        at = end + 4
    raise InputError(_CUT)
