"""Reads a model from a file, or from the bytes of one."""

import re
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path, PureWindowsPath
from typing import Any

from elastic.files import read_input
from elastic.modelling import limits
from elastic.modelling.decoding import decode
from elastic.modelling.errors import ModelError
from elastic.modelling.model import REVISION
from elastic.modelling.nl import binary
from elastic.modelling.nl.header import HEADER_LINES
from elastic.modelling.nl.reading import NlFile
from elastic.modelling.text import read_text
from elastic.problem import Problem

_NL_HEADER = re.compile(rb"[gb]\d+ +\d+ +\d+")
_DATA_COMMAND = re.compile(rb"""(?m)^(?:[^#\n]{0,200};)?[ \t]*data[ \t]+["']?([^\s;#"']{1,200}\.[A-Za-z]+)""")


def read(
    path: str | PathLike[str],
    data: str | PathLike[str] | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> Problem:
    """Read the problem in a file.

    Parameters
    ----------
    path
        A ``.mpcc``, ``.mod`` or ``.nl`` file. The ``.col`` and ``.row`` files beside a ``.nl`` file give
        its names.
    data
        The path of a ``.dat`` file. The default is ``NAME.dat``, if that lies beside ``NAME.mod``.
    parameters
        Values for scalar parameters, in place of those that the model or its data give.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If a file cannot be read or is too large. A fault in the model is a `ModelError`.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("p.mod").write_text("param a; var x; minimize f: (x - a)^2;")
    >>> elastic.modelling.read("p.mod", parameters={"a": 3}).parameters
    {'a': 3.0}
    """
    path = Path(path)
    content = read_input(path, limits.NL_BYTES)
    dat = None if data is None else read_input(Path(data), limits.TEXT_BYTES)
    col = row = None
    if _is_nl(content, path.name):
        col, row = beside(path, ".col"), beside(path, ".row")
    elif dat is None and path.suffix.lower() == ".mod" and not _asks_for_other_data(content, path):
        dat = beside(path, ".dat", limits.TEXT_BYTES)
    return read_bytes(content, path.name, col=col, row=row, dat=dat, parameters=parameters)


def read_bytes(
    data: bytes,
    filename: str,
    *,
    col: bytes | None = None,
    row: bytes | None = None,
    dat: bytes | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> Problem:
    """Read the problem in the bytes of a file, such as an upload. No file is touched.

    Parameters
    ----------
    data
        The content of a ``.mpcc``, ``.mod`` or ``.nl`` file.
    filename
        Its name, which gives only the format and the problem's name.
    col, row
        The contents of the files that name a ``.nl`` file's variables and constraints.
    dat
        The content of a ``.mod`` file's data file.
    parameters
        Values for scalar parameters, in place of those that the model or its data give.

    Returns
    -------
    Problem

    Raises
    ------
    ModelError
        If the bytes are not a valid model, or are past a limit.

    Examples
    --------
    >>> elastic.modelling.read_bytes(b"var y, w; y complements w", "corner.mpcc")
    <Problem corner: 2 variables, 1 pairs>
    """
    path = PureWindowsPath(filename)  # splits at either kind of slash
    name = path.stem or "problem"
    if data.startswith(b"PK\x03\x04"):
        raise ModelError(
            "This is a ZIP file, not a model. If it is a saved run, open it with elastic.load_run."
        )
    if data.startswith(b"\x1f\x8b"):
        raise ModelError("This file is compressed with gzip. Unpack it first.")
    if path.suffix.lower() == ".dat":
        raise ModelError("A .dat file holds only data. Give the .mod file, with this one beside it.")
    if not _is_nl(data, filename):
        limits.require_at_most(len(data), limits.TEXT_BYTES, "bytes")
        limits.require_at_most(len(dat or b""), limits.TEXT_BYTES, "bytes in its .dat file")
        return read_text(decode(data), name, _companion(dat, ".dat"), REVISION, parameters)
    if dat is not None:
        raise ModelError("A .nl file holds its own data, so it takes no .dat file.")
    if parameters:
        raise ModelError("A .nl file has only numbers in place of parameters, so none can be set.")
    file = read_nl(data, name, col, row)
    if file.warning:
        warnings.warn(file.warning, stacklevel=2)
    return file.problem


def read_nl(data: bytes, name: str, col: bytes | None, row: bytes | None) -> NlFile:
    for content in (data, col or b"", row or b""):
        limits.require_at_most(len(content), limits.NL_BYTES, "bytes in one file")
    names = _companion(col, ".col"), _companion(row, ".row")
    if not re.match(rb"b\d", data):
        return NlFile(decode(data), name, *names)
    try:
        return NlFile(binary.as_text(data), name, *names)
    except ModelError as error:
        raise error if (error.line or 0) <= HEADER_LINES else ModelError(error.cause) from None


def beside(path: Path, suffix: str, limit: int = limits.NL_BYTES) -> bytes | None:
    for candidate in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
        if candidate.is_file():
            return read_input(candidate, limit)
    return None


def _asks_for_other_data(model: bytes, path: Path) -> bool:
    """In place of “data q.dat;” the file p.dat must not be read just because it lies beside p.mod."""
    named = (PureWindowsPath(name.decode(errors="replace")) for name in _DATA_COMMAND.findall(model))
    return any(name.stem.lower() != path.stem.lower() for name in named)


def _is_nl(data: bytes, filename: str) -> bool:
    return filename.lower().endswith(".nl") or bool(_NL_HEADER.match(data))


def _companion(data: bytes | None, suffix: str) -> str | None:
    try:
        return None if data is None else decode(data)
    except ModelError:
        raise ModelError(f"The {suffix} file is not text. Write it again, or remove it.") from None
