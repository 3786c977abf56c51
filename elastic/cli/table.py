"""`elastic table`: Table 6.1 recomputed beside the printed values."""

import itertools
import multiprocessing
import sys
from argparse import Namespace
from dataclasses import asdict
from math import nan
from typing import Any

from elastic.batch import Processes, run_all, solve_many
from elastic.cli.arguments import add_formats, add_options, options_from
from elastic.cli.printing import WORDS, print_json, print_table
from elastic.errors import InputError
from elastic.loading import load
from elastic.result import Result
from elastic.status import Status
from elastic.table.baseline import Baseline, solve_directly
from elastic.table.printed import PAPER, paper_row

_LEGEND = (
    "The paper's values are in brackets. Direct is Ipopt on the unrelaxed problem (the paper used KNITRO):\n"
    "KFeval counts its evaluations, and its objective is that of the exact state of its design."
)


def register(commands: Any) -> None:
    parser = commands.add_parser("table", help="recompute the paper's Table 6.1")
    parser.add_argument("problems", nargs="*", metavar="PROBLEM", help="default: the paper's 18")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes to solve in")
    parser.add_argument("--no-baseline", action="store_true", help="leave out the slow KFeval column")
    add_formats(parser)
    add_options(parser)
    parser.set_defaults(run=run)


def run(given: Namespace) -> int:
    if given.jobs < 1:
        raise InputError(f"--jobs must be at least 1, not {given.jobs}.")
    options, problems = options_from(given), [load(name) for name in given.problems or PAPER]
    total, done = len(problems) * (1 if given.no_baseline else 2), itertools.count(1)

    def report(answer: Result | Baseline) -> None:
        name = answer.problem.name if isinstance(answer, Result) else f"{answer.name}, direct"
        print(f"[{next(done)}/{total}] {name}: {answer.status} in {answer.seconds:.1f} s", file=sys.stderr)

    def failed(problem: Any, error: Exception) -> Baseline:
        return Baseline(
            name=problem.name, status=Status.FAILED, objective=nan, evaluations=0, iterations=0, seconds=0
        )

    workers = Processes(given.jobs, multiprocessing.get_context("spawn")) if given.jobs > 1 else None
    results = solve_many(problems, options, executor=workers, progress=report)
    baselines = [] if given.no_baseline else run_all(solve_directly, problems, workers, failed, report)
    rows = [_row(result, baseline) for result, baseline in itertools.zip_longest(results, baselines)]
    if given.json:
        print_json(rows)
    else:
        print_table([_cells(row) for row in rows])
        print(f"\n{_LEGEND}")
    return 0 if all(result.status is Status.SOLVED for result in results) else 1


def _row(result: Result, baseline: Baseline | None) -> dict[str, Any]:
    printed = paper_row(result.problem)
    return result.summary() | {
        "paper": printed and asdict(printed),
        "baseline": baseline and asdict(baseline),
    }


def _cells(row: dict[str, Any]) -> dict[str, str]:
    paper, direct, certificate = row["paper"] or {}, row["baseline"] or {}, row["certificate"] or {}

    def beside(ours: Any, style: str, key: str, printed_style: str = "") -> str:
        printed = f" ({paper[key]:{printed_style or style}})" if paper else ""
        return ("–" if ours is None else f"{ours:{style}}") + printed

    return {
        "Problem": row["problem"],
        "Obj": beside(row["objective"], ".6g", "objective", ".4g"),
        "Uc": beside(row["Uc"], "d", "Uc"),
        "Ut": beside(row["Ut"], "d", "Ut"),
        "Cstat": beside(row["cstat"], ".0e", "cstat"),
        "Mstat": beside(row["mstat"], ".0e", "mstat"),
        "Feval": beside(row["evaluations"], "d", "feval"),
        "KFeval": beside(direct.get("evaluations"), "d", "kfeval"),
        "Direct": f"{direct['status']} {direct['objective']:.6g}" if direct else "–",
        "Class": certificate.get("stationarity", "–") if row["status"] == Status.SOLVED else row["status"],
        "B": WORDS[certificate.get("b_stationary")],
        "Biactive": str(len(certificate["biactive"])) if certificate else "–",
        "LICQ": WORDS[certificate.get("licq")],
    }
