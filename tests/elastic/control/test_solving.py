"""The examples' known values, and the structured solver against brute force and the optimality conditions."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import lsq_linear

import elastic
from elastic.control import ControlledMembrane
from elastic.nlp.monitor import Monitor
from tests.elastic.control.independent import assemble, height, scattered

# Those of flat and disc were found by Scholtes' homotopy. The others are closed forms.
BEST = {
    "oc-biactive-16": 308.3508193,
    "oc-biactive-32": 349.2769023,
    "oc-biactive-64": 360.9898795,
    "oc-flat-16": 0.009685413737,
    "oc-flat-64": 0.01145229788,
    "oc-push-8": (7 / 8) ** 2 / 2,
    "oc-push-32": (31 / 32) ** 2 / 2,
    "oc-dome-8": 0.005 * (7 / 8) ** 2,
    "oc-dome-32": 0.005 * (31 / 32) ** 2,
    "oc-disc-3": 0.003689130046,
    "oc-disc-5": 0.006338612504,
}


def directly(problem):
    return problem.solve_directly(Monitor(problem, None, None))


@pytest.mark.parametrize("name", BEST)
def test_the_structured_solver_reaches_the_best_value(name):
    problem = elastic.load(name)
    exact = directly(problem)
    assert problem.objective(exact.v) == pytest.approx(BEST[name], rel=1e-9)
    assert elastic.claims.feasible(problem, exact.v)


@pytest.mark.parametrize(
    ("name", "stationarity", "biactive"),
    [("oc-biactive-16", "S", 70), ("oc-flat-16", "S", 0), ("oc-disc-3", "S", 1)],
)
def test_the_default_reaches_it_too(name, stationarity, biactive):
    result = elastic.solve(elastic.load(name))
    assert result.objective == pytest.approx(BEST[name], rel=1e-9)
    verdict = result.certificate
    assert (verdict.stationarity, verdict.b_stationary, len(verdict.biactive)) == (
        stationarity,
        True,
        biactive,
    )


@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_best_of_all_branches(seed):
    mesh, rng = scattered(6, seed), np.random.default_rng(seed)
    chi, d = rng.uniform(-0.06, 0, (2, mesh.nvertices))
    inside, A, m = assemble(mesh)
    problem, chi, d = ControlledMembrane(mesh, chi, -1, d, 1e-3), chi[inside], d[inside]

    # In (y, w), the objective is a sum of squares, and a branch keeps one column of each pair.
    control = np.hstack([-np.eye(6), A]) * np.sqrt(1e-3 / m)[:, None]
    squares = np.vstack([control, np.hstack([0 * A, np.diag(np.sqrt(m))])])
    aims = np.concatenate([-(A @ chi + m) * np.sqrt(1e-3 / m), (d - chi) * np.sqrt(m)])
    branches = (np.arange(6) + 6 * np.array(free) for free in product([0, 1], repeat=6))
    best = min(lsq_linear(squares[:, kept], aims, (0, np.inf), "bvls").cost for kept in branches)
    assert problem.objective(directly(problem).v) == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_with_bounds_no_nearby_control_is_better(seed):
    mesh, rng = scattered(40, seed), np.random.default_rng(seed)
    inside, A, m = assemble(mesh)
    (s, t), upper = mesh.p[:, inside], np.where(mesh.p[0] < 0.2, -0.5, 1.5)
    problem = ControlledMembrane(mesh, "-0.02 - s/20", -2, "-sin(7*t)/20 - 0.02", 1e-4, -0.5, upper)

    def objective(u):
        z = height(A, m * (u - 2), -0.02 - s / 20)
        return m @ (z + np.sin(7 * t) / 20 + 0.02) ** 2 / 2 + 1e-4 * m @ u**2 / 2

    exact = directly(problem)
    u = exact.v[problem.layout.x]
    assert objective(u) == pytest.approx(problem.objective(exact.v), rel=1e-9) and (u == 1.5).any()
    for step in 1e-4 * np.vstack([np.eye(40), -np.eye(40), rng.normal(size=(20, 40))]):
        assert objective(np.clip(u + step, -0.5, upper[inside])) >= objective(u) * (1 - 1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_a_cheap_control_between_tight_bounds_in_any_units(seed):
    rng = np.random.default_rng(seed)
    length, rise = 10.0 ** rng.integers(-3, 3, 2)
    force, mesh = rise / length**2, scattered(100, seed).scaled(float(length))
    wave = rise * np.sin(rng.uniform(0, 8, 2) @ mesh.p / length)
    problem = ControlledMembrane(mesh, (wave - rise) / 30, -force, wave, 1e-6 * length**4, -force, force)
    exact = directly(problem)
    pushes = problem.gradient(exact.v) + problem.jacobian(exact.v).T @ exact.multipliers.rows
    assert elastic.claims.feasible(problem, exact.v)
    assert pushes == pytest.approx(exact.multipliers.bounds, abs=1e-9 * np.abs(pushes).max())
    assert problem.objective(exact.v) < problem.objective(problem.uncontrolled)


def test_nothing_to_do_is_solved_at_once():
    assert elastic.solve(ControlledMembrane(scattered(5, 0)), elastic.Options.fast()).objective == 0


def test_a_crossing_finds_what_ipopt_does():
    problem = elastic.load("oc-disc-3")
    stiff = elastic.solve(problem, elastic.Options(c0=1000))
    assert stiff.objective == pytest.approx(0.003698961142, rel=1e-9)
    pair = int(elastic.near_m(stiff).suspicious[0])
    structured = elastic.cross(problem, stiff, pair, stations=0)
    problem.solve_held = lambda *arguments: None
    general = elastic.cross(problem, stiff, pair, stations=0)
    assert structured.outcome == general.outcome == "better"
    assert (structured.barrier, structured.objective) == pytest.approx((general.barrier, general.objective))


def test_bounds_on_the_control_can_keep_a_node_from_its_corner():
    problem = ControlledMembrane(scattered(30, 0), "-0.02 - s/5", -2, -0.02, 1e-3, -0.2, 0.2)
    result = elastic.solve(problem, elastic.Options.fast())
    for side, bound in [(result.point.w, "≥ −0.2"), (result.point.y, "≤ 0.2")]:
        crossing = elastic.cross(problem, result, int(side.argmax()))
        assert crossing.outcome == "unreachable" and crossing.stops[0].endswith(bound)
