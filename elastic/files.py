"""Reads a user's file within a limit, and knows which files an output must not replace."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from elastic.errors import InputError

_inputs: set[tuple[int, ...]] = set()  # the models, data and points that this process has read


def read_file(path: Path, limit: int) -> bytes:
    """The bytes of a file, which is refused unread if it is larger than `limit`."""
    data = bytearray()
    try:
        if path.stat().st_size <= limit:
            with path.open("rb") as file:  # a pipe has no size, so count as well
                while len(data) <= limit and (chunk := file.read(1 << 20)):
                    data += chunk
            if len(data) <= limit:
                return bytes(data)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    raise InputError(f"{path} is larger than {limit // 1_000_000:,} MB, which is the limit.")


def read_input(path: Path, limit: int) -> bytes:
    """Like `read_file`, for a file that no output of this process may then replace."""
    data = read_file(path, limit)
    with suppress(OSError):
        _inputs.add(_identity(path.stat()))
    return data


def require_writable(path: Path, *, even_if_read: bool = False) -> None:
    """Raises unless `path` is a new file in a writable folder, or a file that may be replaced."""
    if reason := _obstacle(path, even_if_read):
        raise InputError(f"Cannot save to {path}: {reason}.")


def _obstacle(path: Path, even_if_read: bool) -> str | None:
    try:
        target = Path(os.path.realpath(path))
        if target.exists():
            status = target.stat()
            if not stat.S_ISREG(status.st_mode):
                return "it is a folder or a device, not a file"
            if _identity(status) in _inputs and not even_if_read:
                return "that would overwrite a file that was read as input. Choose another name"
            # Replacing a file needs no right to write to it, and the superuser has every right.
            if not (status.st_mode & 0o222 and os.access(target, os.W_OK)):
                return "the file is read-only"
        if not (target.parent.is_dir() and os.access(target.parent, os.W_OK)):
            return f"the folder {path.parent} is missing or not writable"
    except (OSError, ValueError) as error:
        return str(getattr(error, "strerror", None) or error)
    return None


def _identity(status: os.stat_result) -> tuple[int, ...]:
    """The same under every name and link. The size and the time tell a new file on a reused inode."""
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns
