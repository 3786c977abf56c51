"""Our presets beside Scholtes' homotopy, on public collections such as MacMPEC, MPECLib and NOSBENCH.

    python -m benchmarks.collection FOLDER… [--solvers paper fast] [--problems 'gnash*'] [--rows FILE]

Each folder has a best.csv with the best known objectives. Reading a model is not timed.
"""

import csv
import math
import os
import sys
import time
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import asdict, dataclass, fields
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

import elastic
from benchmarks.collection_files import best_values, read
from benchmarks.collection_peer import CLOSED, FEASIBLE, scholtes
from elastic.options import PRESETS

SOLVERS = ("scholtes", *PRESETS)
_CLOSE = 1e-4  # to the best known objective, relative to max(1, |best|)


@dataclass(frozen=True)
class Row:
    problem: str
    solver: str
    status: str
    success: bool = False
    objective: float = math.nan
    seconds: float = 0.0
    cpu: float = 0.0
    iterations: int = 0
    certified: bool = False
    scope: str = "local"
    attempts: str = ""


def succeeds(
    status: str, objective: float, violation: float, sense: int, best: str, allowed: float = FEASIBLE
) -> bool:
    if best == "infeasible":
        return status == best
    good = not best or sense * (objective - float(best)) <= _CLOSE * max(1.0, abs(float(best)))
    return status == "solved" and violation <= allowed and good


def run(problem: elastic.Problem, name: str, solver: str, best: str, limit: float) -> Row:
    began, used = time.perf_counter(), time.process_time()
    own: dict[str, Any] = {}
    if solver == "scholtes":
        status, v, iterations = scholtes(problem, limit)
    else:
        search = {"search_seconds": 10.0} if PRESETS[solver].get("search") else {}
        result = elastic.solve(problem, elastic.Options.preset(solver, time_limit=limit, **search))
        if result.status is elastic.Status.STOPPED:
            raise KeyboardInterrupt
        status, iterations = result.status.value, result.iterations
        v = result.point.vector if result.point else problem.start
        own = {
            "certified": bool(result.certificate and result.certificate.b_stationary),
            "scope": result.scope.value,
            "attempts": "; ".join(attempt.method + "*" * attempt.kept for attempt in result.attempts),
        }
    seconds, cpu = time.perf_counter() - began, time.process_time() - used
    if solver == "scholtes":  # its limit is for each of its solves, and must not count against it
        seconds, cpu = min(seconds, limit), min(cpu, limit)
    objective = problem.sense * problem.objective(v)
    allowed = CLOSED if solver == "scholtes" else FEASIBLE
    success = succeeds(status, objective, problem.violation(v), problem.sense, best, allowed)
    return Row(name, solver, status, success, objective, seconds, cpu, iterations, **own)


def _rows_of(path: Path, solvers: Sequence[str], best: str, limit: float) -> Iterator[Row]:
    try:
        problem = read(path)
    except elastic.InputError:
        return (Row(path.stem, solver, "refused") for solver in solvers)
    return (run(problem, path.stem, solver, best, limit) for solver in solvers)


def _totals(rows: Sequence[Row], solver: str) -> str:
    own = [row for row in rows if row.solver == solver]
    missed = ", ".join(f"{row.problem} ({row.status})" for row in own if not row.success)
    peer = {row.problem: row.cpu for row in rows if row.solver == "scholtes" and row.success}
    both = [row for row in own if row.success and row.problem in peer]
    ratio = sum(row.cpu for row in both) / sum(peer[row.problem] for row in both) if both else math.nan
    return (
        f"{solver}: {sum(row.success for row in own)} of {len(own)} "
        f"in {sum(row.seconds for row in own):.1f} s ({sum(row.cpu for row in own):.1f} s of CPU), "
        f"{sum(row.certified for row in own)} certified, "
        f"{ratio:.2f} times Scholtes' CPU time where both succeed. Missed: {missed or 'none'}."
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.collection", description=__doc__.partition("\n")[0])
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--problems", nargs="+", default=["*"], metavar="PATTERN")
    parser.add_argument("--skip", nargs="+", default=[], metavar="PATTERN")
    parser.add_argument("--seconds", type=float, default=30.0, help="for each problem")
    parser.add_argument("--rows", type=Path, metavar="FILE", help="write each row here as it comes, as CSV")
    given = parser.parse_args(arguments)
    folders = given.folders or [
        Path(name) for name in os.environ.get("COLLECTION", "").split(os.pathsep) if name
    ]
    if not folders:
        print("Skipped: name folders that have a best.csv, as arguments or in $COLLECTION.")
        return
    for folder in folders:
        if not (folder / "best.csv").is_file():
            sys.exit(f"There is no best.csv in {folder}.")

    def is_chosen(name: str) -> bool:
        wanted, skipped = (
            any(fnmatchcase(name, each) for each in some) for some in (given.problems, given.skip)
        )
        return wanted and not skipped

    rows: dict[Path, list[Row]] = {folder: [] for folder in folders}
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for CasADi's own BLAS, which loads later
    print(
        "| Problem | Solver | Status | Success | Objective | Seconds | CPU | Attempts |\n" + "|---" * 8 + "|"
    )
    with given.rows.open("w", 1, newline="") if given.rows else nullcontext() as file, threadpool_limits(1):
        if writer := file and csv.DictWriter(file, [field.name for field in fields(Row)]):
            writer.writeheader()
        for folder in folders:
            chosen = {path: best for path, best in best_values(folder).items() if is_chosen(path.stem)}
            for row in (
                row for path in chosen for row in _rows_of(path, given.solvers, chosen[path], given.seconds)
            ):
                rows[folder].append(row)
                figures = f"{row.objective:.7g} | {row.seconds:.2f} | {row.cpu:.2f} | {row.attempts}"
                success = "yes" if row.success else "NO"
                print(f"| {row.problem} | {row.solver} | {row.status} | {success} | {figures} |", flush=True)
                if writer:
                    writer.writerow(asdict(row))
    for folder, own in rows.items():
        print("", folder.name, *(_totals(own, solver) for solver in given.solvers), sep="\n")


if __name__ == "__main__":
    main()
