"""The controlled membrane: `fast` beside Scholtes' homotopy, on our meshes and on unstructured ones.

Names given as arguments replace the usual rows. A name such as `scattered-disc-3000` is that example's data
on a Delaunay mesh of so many random nodes.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import skfem
from scipy.spatial import Delaunay
from threadpoolctl import threadpool_limits

import elastic
from benchmarks import peers
from elastic.control import ControlledMembrane

BESIDE_SCHOLTES = (
    *("oc-flat-48", "oc-flat-64", "oc-biactive-48", "oc-biactive-64", "oc-disc-5"),
    *("scattered-flat-2000", "scattered-disc-2000", "scattered-disc-4000"),
)
ALONE = ("oc-push-64", "oc-dome-64", "oc-flat-128", "oc-biactive-128", "oc-disc-6")


def main() -> None:
    print("| Problem | Nodes | `fast`, s | MB | Verdict | Objective | Scholtes, s | Objective | Ratio |")
    print("|---" * 9 + "|")
    for name in sys.argv[1:] or (*BESIDE_SCHOLTES, *ALONE):
        seconds, objective, verdict, megabytes = _in_a_fresh_process(name, peer=False)
        row = f"| {name} | {problem_named(name).nodes.size:,} | {seconds:.2f} | {megabytes:.0f} | {verdict}"
        beside = "| |"
        if name not in ALONE:
            theirs, reached, *_ = _in_a_fresh_process(name, peer=True)
            beside = f"{theirs:.1f} | {reached:.10g} | {seconds / theirs:.2f}"
        print(f"{row} | {objective:.10g} | {beside} |", flush=True)


def problem_named(name: str) -> ControlledMembrane:
    family, example, size = name.split("-")
    problem = elastic.load(f"oc-{example}-{size if family == 'oc' else 2}")
    assert isinstance(problem, ControlledMembrane)
    if family == "oc":
        return problem
    return ControlledMembrane(_scattered(int(size), example == "disc"), **problem.given)  # type: ignore[arg-type]


def _scattered(count: int, disc: bool) -> skfem.MeshTri:
    """A grid whose nodes are shaken and shuffled, cut to the unit disc or the unit square."""
    rng, cells = np.random.default_rng(0), round(np.sqrt(count * (4 / np.pi if disc else 1))) + 1
    points = np.mgrid[: cells + 1, : cells + 1].reshape(2, -1).T / cells
    inside = np.all((points > 0) & (points < 1), axis=1)
    points[inside] += rng.uniform(-0.35, 0.35, (inside.sum(), 2)) / cells
    if disc:
        points, angles = 2 * points - 1, np.linspace(0, 2 * np.pi, 3 * cells, endpoint=False)
        rim = np.column_stack([np.cos(angles), np.sin(angles)])
        points = np.vstack([points[np.hypot(*points.T) < 1 - 1 / cells], rim])
    points = rng.permutation(points)
    return skfem.MeshTri(points.T.copy(), Delaunay(points).simplices.T.copy())


def _in_a_fresh_process(name: str, peer: bool) -> tuple[float, float, str, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        return executor.submit(_measure, name, peer).result()


def _measure(name: str, peer: bool) -> tuple[float, float, str, float]:
    """Seconds of the processor, the objective at the control's exact state, the verdict, and peak memory."""
    with threadpool_limits(1):
        elastic.solve(elastic.load("oc-flat-8"), elastic.Options.fast())  # loads the libraries
        problem, began, wall = problem_named(name), time.process_time(), time.perf_counter()
        if peer:
            attempt = peers.scholtes(problem)
            # The peer's own seconds leave out the building of its model.
            share = attempt.seconds / (time.perf_counter() - wall)
            control, verdict = attempt.design, attempt.status
        else:
            result, share = elastic.solve(problem, elastic.Options.fast()), 1.0
            assert result.point and result.certificate
            control = result.point.x
            verdict = result.certificate.stationarity + ", B" * bool(result.certificate.b_stationary)
        seconds = share * (time.process_time() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return seconds, problem.objective(problem.state(control)), verdict, peak


if __name__ == "__main__":
    main()
