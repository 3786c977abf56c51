"""Where each method ends by itself on a collection: python -m benchmarks.methods FOLDER"""

import os
import sys
from argparse import ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

import elastic
from benchmarks.collection import succeeds
from benchmarks.collection_files import best_values, read
from elastic.methods import TITLES

_CLASSES = ("S", "M", "C", "W")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.methods", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, default=os.environ.get("COLLECTION", "").split(os.pathsep)[0] or None
    )
    parser.add_argument("--methods", nargs="+", choices=TITLES, default=list(TITLES))
    parser.add_argument("--seconds", type=float, default=30.0, help="for each method on each problem")
    parser.add_argument("--pairs", type=int, default=sys.maxsize, help="leave out problems with more")
    given = parser.parse_args(arguments)
    if given.folder is None:
        print("Skipped: name a folder with a best.csv, as an argument or in $COLLECTION.")
        return
    counts, seconds, problems = defaultdict[str, Counter[str]](Counter), defaultdict[str, float](float), 0
    for path, best in best_values(given.folder).items():
        try:
            problem = read(path)
        except elastic.InputError:
            continue
        if problem.layout.n_pairs > given.pairs:
            continue
        problems += 1
        for row in elastic.compare(problem, given.methods, options=elastic.Options(time_limit=given.seconds)):
            violation = problem.violation(row.result.point.vector) if row.result.point else float("inf")
            good = succeeds(row.status, row.objective, violation, problem.sense, best)
            counts[row.method].update(["success"] * good + [row.stationarity or "no point"])
            seconds[row.method] += row.seconds
            print(
                path.stem,
                row.method,
                row.status,
                good,
                row.stationarity,
                f"{row.seconds:.2f}",
                file=sys.stderr,
            )
    print(
        f"| Of {problems} | Successes | Seconds | S | M | C | W | Other | No exact point |\n"
        + "|---" * 9
        + "|"
    )
    for method, count in counts.items():
        classes = [*(count[name] for name in _CLASSES), count["none"] + count["unknown"], count["no point"]]
        print(
            f"| `{method}` | {count['success']} | {seconds[method]:.0f} | {' | '.join(map(str, classes))} |"
        )


if __name__ == "__main__":
    main()
