"""How long the certificate takes on large models at their corner, and how well it keeps a time limit."""

import time
from collections.abc import Callable

import casadi
import numpy as np

import elastic


def squares(count: int) -> elastic.Problem:
    """Σ(y² + w²), where every multiplier is zero."""
    y, w = casadi.SX.sym("y", count), casadi.SX.sym("w", count)
    return _problem([y, w], casadi.sumsqr(y) + casadi.sumsqr(w), [])


def wedges(count: int, coupled: bool = False) -> elastic.Problem:
    """Σ(y + w − z) under z ≤ a·y and z ≤ b·w, with slopes of their own. Each wedge is B and M, but not S."""
    y, w, z = (casadi.SX.sym(letter, count) for letter in "ywz")
    a, b = map(casadi.DM, np.random.default_rng(0).uniform(3, 9, (2, count)))
    rows = [a * y - z, b * w - z, *[casadi.sum1(a * y - z)] * coupled]
    return _problem([y, w, z], casadi.sum1(y + w - z), rows)


def _problem(blocks: list[casadi.SX], objective: casadi.SX, nonnegative: list[casadi.SX]) -> elastic.Problem:
    constraints = [row >= 0 for row in nonnegative]
    return elastic.from_casadi(blocks, minimize=objective, constraints=constraints, pairs=[tuple(blocks[:2])])


_CASES: list[tuple[str, Callable[[], elastic.Problem], float | None]] = [
    ("Σ(y² + w²), 1,000 pairs", lambda: squares(1000), None),
    ("Σ(y² + w²), 10,000 pairs", lambda: squares(10_000), None),
    ("1,000 separate wedges", lambda: wedges(1000), None),
    ("10,000 separate wedges", lambda: wedges(10_000), None),
    ("10,000 separate wedges", lambda: wedges(10_000), 2.0),
    ("oc-push-32", lambda: elastic.load("oc-push-32"), None),
    ("oc-dome-32", lambda: elastic.load("oc-dome-32"), None),
    ("oc-dome-64", lambda: elastic.load("oc-dome-64"), None),
    ("200 coupled wedges", lambda: wedges(200, coupled=True), 2.0),
    ("300 coupled wedges", lambda: wedges(300, coupled=True), 2.0),
    ("500 coupled wedges", lambda: wedges(500, coupled=True), 2.0),
]


def main() -> None:
    print("| Model | Time limit | Seconds | CPU seconds | Class | B | Second order |\n" + "|---" * 7 + "|")
    for name, build, limit in _CASES:
        problem = build()
        state = problem.state(np.zeros(problem.layout.n_x))
        wall, cpu = time.perf_counter(), time.process_time()
        found = elastic.certify(
            problem, np.zeros(problem.layout.size) if state is None else state, time_limit=limit
        )
        times = f"{time.perf_counter() - wall:.2f} | {time.process_time() - cpu:.2f}"
        verdicts = f"{found.stationarity} | {found.b_stationary} | {found.second_order}"
        print(f"| {name} | {limit or 'none'} | {times} | {verdicts} |", flush=True)
