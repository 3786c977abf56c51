"""Our two presets and our peers, on the paper's six 32×32 problems."""

import csv
from pathlib import Path

from benchmarks.measure import PEERS, measure

KINDS = [f"{family}-{obstacle}" for family in ("is", "pc", "pr") for obstacle in (1, 2)]
_REPEATS = {"fast": 5, "paper": 3, "scholtes": 3, "direct": 1}
_REFERENCE = Path(__file__).parent.parent / "tests" / "reference.csv"


def main() -> None:
    rows = csv.DictReader(_REFERENCE.read_text().splitlines())
    highest = {row["name"]: float(row["accept_up_to"]) for row in rows}
    print("| Solver | Problem | Seconds | True objective | Accepted | Ending |\n|---|---|---|---|---|---|")
    runs = {}
    for name in (f"{kind}-32" for kind in KINDS):  # by turns, so that a busy spell slows them alike
        for solver, repeats in _REPEATS.items():
            run = runs[solver, name] = measure(solver, name, repeats)
            accepted = "yes" if run.objective <= highest[name] else "NO"
            cells = [solver, name, f"{run.seconds:.2f}", f"{run.objective:.7f}", accepted, run.verdict]
            print(f"| {' | '.join(cells)} |", flush=True)

    print()
    scholtes = sum(run.seconds for (solver, _), run in runs.items() if solver == "scholtes")
    for solver in _REPEATS:
        own = [run for (other, _), run in runs.items() if other == solver]
        total = sum(run.seconds for run in own)
        print(f"{solver}: {total:.2f} s, {total / scholtes:.3f} of Scholtes' time")
        if solver not in PEERS:
            print(f"  callbacks: {sum(run.callback_seconds for run in own) / total:.1%} of that")
            print(f"  slowest certificate: {max(run.certificate_seconds for run in own):.3f} s")
