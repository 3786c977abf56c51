"""SCIP's proofs, on models that tempt it to a false one. Too little time can only lose a proof."""

import math

import numpy as np
import pytest

import elastic
from benchmarks.landscapes import landscape
from elastic import claims
from elastic.nlp.monitor import Monitor
from elastic.search import scip

pytestmark = pytest.mark.slow

AMPLE, BRIEF = 300.0, 2.0  # seconds


def model(*lines):
    return elastic.parse("\n".join(["var x, z, y, w", *lines, "y complements w"]))


def best(problem, start, seconds):
    v = start and problem.lift({"x": 0, "z": 0, "y": 0, "w": 0} | start)
    return scip.best_point(problem, v, Monitor(problem, seconds, None))


def feasible(problem, seconds):
    return scip.feasible_point(problem, Monitor(problem, seconds, None))


@pytest.mark.parametrize(
    ("lines", "start", "better"),
    [
        (["min (y - 1)^2 + (w - 2)^2 + 1e9"], {"y": 1}, {"w": 2}),
        (["min 1e-12*((y - 1)^2 + (w - 2)^2)"], {"y": 1}, {"w": 2}),
        (["min (y - 1)^2 + (w - 1.0001)^2"], {"y": 1}, {"w": 1.0001}),
        (["min (y - 1)^2 - 1e-10*w"], {"y": 1}, {"w": 1e12}),
        (["min 1e9*x^2 + (y - 1)^2 + (w - 2)^2"], {"y": 1}, {"w": 2}),
        (["min (y - 1)^2 + x*w + w"], {"y": 1}, {"w": 1, "x": -9}),
        (["min x^2 - x^3/1e6"], {"x": 0}, {"x": 2e6}),
        (["min -exp(-x^2) - 0.015*log(1 + x^2)"], {"x": 0}, {"x": 1e20}),
        (["min x + 0.01*log(x)", "0 <= x <= 1"], {"x": 1e-9}, {"x": 1e-30}),
        (["min (x - 1)^2 + 1e-9/x", "start x = 1"], {"x": 1}, {"x": -1e-12}),
        (["min -1/(1 + x^2) - 2/(1 + (x - 1e7)^2)"], {"x": 0}, {"x": 1e7}),
        (
            ["min -x", "exp(x) - exp(z) <= 1", "0 <= x <= 200", "0 <= z <= 200"],
            {"x": 0},
            {"x": 200, "z": 200},
        ),
        (["min -x", "x^8 <= z^8", "0 <= x <= 1e4", "0 <= z <= 1e4"], {"x": 0}, {"x": 1e4, "z": 1e4}),
        (["min y - w/1e8", "w <= 1e12*x", "x <= 1"], {"x": 0}, {"x": 1, "w": 1e12}),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_better_point_is_never_ruled_out(lines, start, better):
    problem = model(*lines)
    finding = best(problem, start, BRIEF)
    here, there = (problem.lift({"x": 0, "z": 0, "y": 0, "w": 0} | point) for point in (start, better))
    assert problem.violation(there) == 0 and problem.objective(there) < problem.objective(here)
    assert not claims.closes_gap(problem, here, finding.bound, finding.gap)
    assert not claims.refutes_bound(problem.objective(there), finding.bound, finding.gap)


@pytest.mark.parametrize(
    "lines",
    [
        ["min exp(x)", "x >= 90"],
        ["min x", "z >= exp(x)", "x >= 60"],
        ["min x", "z >= exp(x)", "x^2 >= 3600", "x^3 + y - y^2 >= 0"],
        ["min x", "x >= 1e3", "z >= x^4", "y >= z^2"],
        ["min x", "x*z = 1", "x >= 1e12"],
        ["min x", "1e-11*x >= 1 + y", "z = x + y"],
        ["min x", "log(x) <= -40", "start x = 1"],
        ["min x", "log(x) >= 60", "start x = 1"],
        ["min x", "1/x >= 1e12", "start x = 1"],
        ["min x", "x + z = 1", "x + 1.0000000001*z = 2"],
        ["min x*z", "y + w >= 1"],
        ["min -y", "y - w >= x^2"],
    ],
    ids=lambda lines: ", ".join(lines),
)
def test_a_feasible_model_is_never_proved_infeasible(lines):
    assert not best(model(*lines), None, BRIEF).infeasible
    assert not feasible(model(*lines), BRIEF).infeasible


@pytest.mark.parametrize(
    "lines", [["y >= 1e-3", "w >= 1e6"], ["y*w + x^2 <= -1"], ["x^2 + y^2 + w^2 <= 1", "y + w >= 1.2"]]
)
def test_an_infeasible_model_is_proved_so(lines):
    assert feasible(model("min x", *lines), AMPLE).infeasible


@pytest.mark.parametrize(
    ("lines", "start", "optimum"),
    [
        (["min (x^2 - 1)^2 + (y - 1)^2 + w"], {"x": 0}, 0),
        (["max log(1 + y) + 2*log(1 + w)", "y + w <= 3"], {"y": 3}, -2 * math.log(4)),
        (["min 1e6*((y/1e3 - 1)^2 + (1e3*w - 2)^2)"], {"y": 1e3}, 1e6),
    ],
)
def test_a_closed_form_is_found_and_proved(lines, start, optimum):
    problem = model(*lines)
    finding = best(problem, start, AMPLE)
    assert problem.objective(finding.v) == pytest.approx(optimum, rel=1e-5, abs=1e-5)
    assert finding.complete and not claims.refutes_bound(optimum, finding.bound, finding.gap)
    assert finding.bound == pytest.approx(optimum, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("seed", [0, 2, 5, 9, 19, 29, 44, 94])
def test_no_bound_lies_above_the_grid(seed):
    own = landscape(seed)
    problem, weight = own.problem(bad_units=bool(seed % 2))
    assert np.isfinite(own.reachable)
    assert not own.refutes(best(problem, None, BRIEF).bound / weight)
