"""python -m benchmarks [PART …]: the figures of docs/performance.md."""

import importlib
import os
import platform
import sys

PARTS = ("solvers", "scaling", "page", "classroom")

if __name__ == "__main__":
    chosen, sys.argv[1:] = sys.argv[1:] or list(PARTS), []
    if not set(chosen) <= set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for part in chosen:
        print(f"\n## {part}\n", flush=True)
        importlib.import_module(f"benchmarks.{part}").main()
