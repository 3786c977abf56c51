"""Writes a file completely or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from elastic.errors import InputError


def write_atomically(path: Path, data: bytes) -> None:
    try:
        target = Path(os.path.realpath(path))  # write through a link, not over it
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {path}: it is a folder or a device, not a file.")
        _replace(target, data)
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
