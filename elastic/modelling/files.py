"""Reads a model from a file, or from the bytes of one."""

from os import PathLike
from pathlib import Path, PureWindowsPath

from elastic.errors import InputError
from elastic.modelling import limits
from elastic.modelling.decoding import decode
from elastic.modelling.text import parse
from elastic.problem import Problem


def read(path: str | PathLike[str]) -> Problem:
    path = Path(path)
    try:
        return read_bytes(path.read_bytes(), path.name)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_bytes(data: bytes, filename: str, *, col: bytes | None = None, row: bytes | None = None) -> Problem:
    limits.require_at_most(len(data), limits.TEXT_BYTES, "bytes")
    return parse(decode(data), PureWindowsPath(filename).stem)
