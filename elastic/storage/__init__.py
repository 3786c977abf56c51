"""Saved runs. docs/saved-runs.md describes the format."""

from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any

from elastic.errors import InputError
from elastic.files import read_file
from elastic.layout import Layout
from elastic.loading import from_definition
from elastic.result import Result
from elastic.storage import archive, consistency, migration
from elastic.storage.archive import MAX_FILE_BYTES
from elastic.storage.atomic import write_atomically
from elastic.storage.codec import DOUBLE, Damaged, Decoder, Encoder

__all__ = ["MAX_FILE_BYTES", "dumps", "load_run", "loads", "save_run"]


def save_run(result: Result, path: str | PathLike[str]) -> None:
    """Write a run to one file. If that fails, what was in the file stays.

    Parameters
    ----------
    result
        What `solve` gave.
    path
        The file to write.

    Raises
    ------
    InputError
        If the file cannot be written, or the problem is of a class that cannot be saved.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> elastic.save_run(elastic.solve(problem), "pair.run")
    """
    write_atomically(Path(path), dumps(result))


def load_run(path: str | PathLike[str]) -> Result:
    """Read a run that this or any earlier release saved. Nothing in the file is executed.

    Parameters
    ----------
    path
        The file to read.

    Returns
    -------
    Result
        The whole run, with its problem.

    Raises
    ------
    InputError
        If the file is missing, damaged, of another kind, or from a newer release.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> elastic.solve(problem).save("pair.run")
    >>> elastic.load_run("pair.run").objective
    1.0
    """
    return loads(read_file(Path(path), MAX_FILE_BYTES))


def dumps(result: Result) -> bytes:
    """Give the bytes that `save_run` would write.

    Parameters
    ----------
    result
        What `solve` gave.

    Returns
    -------
    bytes
        A ZIP archive.

    Raises
    ------
    InputError
        If `result` is no result, or its problem is of a class that cannot be saved.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> elastic.storage.dumps(elastic.solve(problem))[:2]
    b'PK'
    """
    if not isinstance(result, Result):
        raise InputError(f"Only the Result of a solve can be saved, not a {type(result).__name__}.")
    encoder = Encoder()
    stored = {field.name: getattr(result, field.name) for field in fields(result) if field.name != "problem"}
    manifest = {
        "problem": result.problem.definition(),
        "layout": encoder.encode(result.problem.layout),
        "result": encoder.encode(stored),
    }
    return archive.pack(manifest, encoder.arrays)


def loads(data: bytes) -> Result:
    """Read a run from its bytes. Nothing in them is executed, and no file is read.

    Parameters
    ----------
    data
        What `dumps` gave, or the contents of a saved run.

    Returns
    -------
    Result
        The whole run, with its problem.

    Raises
    ------
    InputError
        If the bytes are damaged, of another kind, or from a newer release.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 2)^2 + (w + 1)^2; y complements w")
    >>> elastic.storage.loads(elastic.storage.dumps(elastic.solve(problem))).objective
    1.0
    """
    try:
        return _restore(archive.Archive(data))
    except Damaged as fault:
        raise InputError(f"The saved run is damaged: {fault}.") from None


def _restore(saved: archive.Archive) -> Result:
    layout = Decoder(b"").record(Layout, saved.manifest.get("layout"), "layout")
    try:
        problem = from_definition(saved.manifest.get("problem", {}))
    except InputError as error:
        raise InputError(f"The problem in the saved run cannot be rebuilt. {error}") from None
    except RecursionError:
        raise Damaged("its problem is nested too deeply") from None
    if problem.layout != layout:
        raise Damaged("its problem does not have the sizes that were saved with it")
    stored = migration.current(saved.manifest.get("result"), saved.manifest["version"])
    decoder = Decoder(saved.read(archive.ARRAYS, at_most=_bytes_needed(stored, layout)))
    try:
        result: Result = decoder.record(Result, stored, "result", problem=problem)
    except InputError as error:
        raise Damaged(f"its options are not valid ({str(error).rstrip('.')})") from None
    consistency.check(result)
    return migration.with_names(result)


def _bytes_needed(stored: Any, layout: Layout) -> int:
    """A generous bound: each record holds a few vectors over the variables and the rows."""
    if not isinstance(stored, dict):
        raise Damaged("it holds no result")
    records = sum(map(_count, stored.values()))
    if isinstance(crossings := stored.get("crossings"), list):
        records += sum(
            _count(crossing.get("profile")) for crossing in crossings if isinstance(crossing, dict)
        )
    return records * 8 * (layout.size + layout.rows) * DOUBLE.itemsize


def _count(records: Any) -> int:
    return len(records) if isinstance(records, list) else 1
