"""python -m benchmarks [PART …] [ARGUMENT …]: the figures of docs/performance.md."""

import importlib
import os
import platform
import sys
from itertools import takewhile

PARTS = (
    "solvers",
    "scaling",
    "collection",
    "methods",
    "families",
    "certificates",
    "crossings",
    "control",
    "page",
    "sessions",
    "classroom",
)

if __name__ == "__main__":
    chosen = list(takewhile(PARTS.__contains__, sys.argv[1:]))
    del sys.argv[1 : 1 + len(chosen)]
    if sys.argv[1:] and len(chosen) != 1:
        sys.exit(f"The parts are {', '.join(PARTS)}. Further arguments need exactly one of them.")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for part in chosen or PARTS:
        print(f"\n## {part}\n", flush=True)
        importlib.import_module(f"benchmarks.{part}").main()
