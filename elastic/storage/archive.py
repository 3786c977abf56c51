"""The container of a saved run: a ZIP file of a JSON manifest and a run of numbers."""

import io
import json
import zipfile
import zlib
from typing import Any

from elastic.errors import InputError
from elastic.storage.codec import Damaged

FORMAT = "elastic-run"
VERSION = 3
MANIFEST, ARRAYS = "run.json", "arrays.bin"
MAX_BYTES = {MANIFEST: 64_000_000, ARRAYS: 1_000_000_000}  # unpacked
MAX_FILE_BYTES = sum(MAX_BYTES.values())

_FOREIGN = "This is not a saved run. Runs are written by “elastic solve --save” and by Result.save."
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


def pack(manifest: dict[str, Any], arrays: bytes | bytearray) -> bytes:
    whole = {"format": FORMAT, "version": VERSION, **manifest}
    try:
        members = {MANIFEST: json.dumps(whole, allow_nan=False).encode(), ARRAYS: arrays}
    except (TypeError, ValueError) as error:
        raise InputError(f"The run cannot be saved, because it is not plain JSON data: {error}.") from None
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            _require_within_limit(name, len(content))
            # A bare ZipInfo has a fixed date, so one result always gives the same bytes.
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()


class Archive:
    """Opening reads the manifest alone, so that it can say how many numbers to expect."""

    def __init__(self, data: bytes) -> None:
        if not data:
            raise InputError("The file is empty, so it is not a saved run.")
        if not b"PK\x03\x04".startswith(data[:4]):
            raise InputError(_FOREIGN)
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_FAULTS:
            raise Damaged("the file is truncated or its end is corrupt") from None
        if MANIFEST not in self._zip.namelist():
            raise InputError(_FOREIGN)
        content = self.read(MANIFEST)
        try:
            manifest = json.loads(content)
        except (ValueError, RecursionError):
            raise Damaged(f"{MANIFEST} is not valid JSON") from None
        if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
            raise InputError(_FOREIGN)
        version = manifest.get("version")
        if type(version) is not int or version < 1:
            raise Damaged("it has no format version")
        if version > VERSION:
            raise InputError(
                f"This run was saved in format version {version}, by a newer elastic. "
                f"This one reads up to version {VERSION}: upgrade it."
            )
        self.manifest: dict[str, Any] = manifest

    def read(self, name: str, at_most: int | None = None) -> bytes:
        if name not in self._zip.namelist():
            raise Damaged(f"{name} is missing")
        member = self._zip.getinfo(name)
        _require_within_limit(name, member.file_size)
        if at_most is not None and member.file_size > at_most:
            raise Damaged(f"{name} is larger than the run can need")
        # Only these two methods stop unpacking at the size that is asked for.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Damaged(f"{name} is packed by a method other than Deflate")
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size + 1)
        except _ZIP_FAULTS:
            raise Damaged(f"{name} cannot be unpacked") from None


def _require_within_limit(name: str, size: int) -> None:
    if size > MAX_BYTES[name]:
        raise InputError(f"The run's {name} exceeds the limit of {MAX_BYTES[name] // 1_000_000:,} MB.")
