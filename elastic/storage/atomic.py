"""Writes a file completely or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from elastic.errors import InputError
from elastic.files import require_writable


def write_atomically(path: Path, data: bytes, *, even_if_read: bool = False) -> None:
    """It replaces neither a read-only file nor a model, data or point that this process has read."""
    require_writable(path, even_if_read=even_if_read)
    try:
        _replace(Path(os.path.realpath(path)), data)  # write through a link, not over it
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None


def _replace(target: Path, data: bytes) -> None:
    partial = target.with_name(f".elastic-{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            if target.exists():
                shutil.copymode(target, partial)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
