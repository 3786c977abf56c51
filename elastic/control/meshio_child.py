"""A script: writes the arrays of a mesh file to standard output, or exits with 1 and says why it cannot."""

import builtins
import codecs
import contextlib
import io
import sys
from typing import Any

import meshio
import numpy as np

_MOST_READS_AT_THE_END = 1000


class _Finite(io.FileIO):
    """Raises where a reader keeps asking for more at the end of a truncated file."""

    _reads_at_the_end = 0

    def readinto(self, buffer: Any) -> int | None:
        count = super().readinto(buffer)
        self._reads_at_the_end += not count
        if self._reads_at_the_end > _MOST_READS_AT_THE_END:
            raise EOFError
        return count


def _open(file: Any, mode: str = "r", *_: Any, **__: Any) -> Any:
    buffered = io.BufferedReader(_Finite(file))
    if buffered.peek(3).startswith(codecs.BOM_UTF8):
        buffered.read(3)
    return buffered if "b" in mode else io.TextIOWrapper(buffered, encoding="utf-8", errors="replace")


def _arrays(path: str) -> dict[str, Any]:
    mesh = meshio.read(path)
    triangles = [block.data for block in mesh.cells if block.type == "triangle"]
    others = {block.type for block in mesh.cells if block.dim > 1 and len(block)} - {"triangle"}
    return {
        "points": np.asarray(mesh.points, dtype=float),
        "triangles": np.concatenate([np.zeros((0, 3)), *triangles]).astype(np.int64),
        "other_cells": np.array(sorted(others), dtype=str),
    }


def main(path: str) -> int:
    builtins.open = _open
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            arrays = _arrays(path)
    except EOFError:
        print("it ends too early")
    except ImportError as error:
        print(f"its format needs the package {error.name}")
    except (Exception, SystemExit) as error:
        unknown = isinstance(error, meshio.ReadError) and "deduce" in str(error)
        print("its suffix names no format that meshio knows" if unknown else _DAMAGED)
    else:
        np.savez(packed := io.BytesIO(), **arrays)
        sys.stdout.buffer.write(packed.getvalue())
        return 0
    return 1


_DAMAGED = "it is damaged, or not in the format that its suffix names"

if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
