"""How the fast preset's time and memory grow with the grid."""

from benchmarks.measure import measure
from benchmarks.solvers import KINDS

_REPEATS = {32: 5, 64: 3, 128: 1}


def main() -> None:
    print(
        "| Problem | Seconds | Certificate | Peak MB | True objective | Ending |\n|---|---|---|---|---|---|"
    )
    totals = {}
    for n, repeats in _REPEATS.items():
        runs = []
        for name in (f"{kind}-{n}" for kind in KINDS):
            runs.append(run := measure("fast", name, repeats))
            figures = f"{run.seconds:.2f} | {run.certificate_seconds:.2f} | {run.megabytes:.0f}"
            print(f"| {name} | {figures} | {run.objective:.7f} | {run.verdict} |", flush=True)
        totals[n] = sum(run.seconds for run in runs), max(run.megabytes for run in runs)
    print()
    for n, (seconds, megabytes) in totals.items():
        half = totals.get(n // 2)
        growth = f" (× {seconds / half[0]:.1f} and × {megabytes / half[1]:.1f})" if half else ""
        print(f"n = {n}: {seconds:.1f} s in all, at most {megabytes:.0f} MB{growth}")
