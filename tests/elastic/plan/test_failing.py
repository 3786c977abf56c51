"""Models on which the bare loop fails, each with the answer that it must get."""

import math
from pathlib import Path

import pytest

import elastic
from elastic import Options
from elastic.records import Attempt

slow = pytest.mark.slow


def model(name):
    [path] = (Path(__file__).parent / "failing").glob(f"{name}.m*")
    return elastic.load(path)


def assert_certified(result):
    assert (result.status, result.certificate.b_stationary) == ("solved", True)
    assert result.certificate.feasible and result.certificate.stationarity != "none"


@pytest.mark.parametrize("preset", [pytest.param("paper", marks=slow), "fast"])
@pytest.mark.parametrize(
    ("name", "objective", "variables"),
    [
        ("budget-2e9", 0, {"x": 2e9, "m": 1}),
        ("friction-4-steps", 47.023783, {}),
        ("game-3x3", 0, {}),
        ("hilltop", 0, {}),
        ("monotone-follower", -388 / 3, {}),
        ("pair-limit-1e20", 0, {"x": 3.5}),
        ("repeated-equation", 2, {"x": 1, "y": 1}),
        ("resource-4-periods", 0, {"rent": 0.22 / (1 + 1.05 + 1.05**2 + 1.05**3)}),
        ("shrinking-gaps", 0.5, {"u1": 0.5 / 30, "u6": 0.5 / 30**6}),
        ("singular-market", -400, {}),
    ],
)
def test_is_solved_and_certified(name, objective, variables, preset):
    problem = model(name)
    result = elastic.solve(problem, Options.preset(preset))
    assert_certified(result)
    assert problem.violation(result.point.vector) <= 1e-6
    assert result.objective == pytest.approx(objective, rel=1e-7, abs=1e-12)
    assert {name: result.variables[name] for name in variables} == pytest.approx(variables, rel=1e-9, abs=0)


REPORTS = {
    "american-put": 5.01064334,  # by policy iteration, one time step after another
    "idle-supplier": 8,
    "logit-dear-start": 43.15790770,  # by the markup equations
    "logit-prices": 43.15790770,
    "pipe-check-valve": 80 - 900 * 0.05**1.852,
    "routes-3x3": 67.34668512,  # by route equilibration
    "sulphide-most": -28 - math.log10(0.0006),
    "sulphide-trace": 24.7 + math.log10(0.0006),
}


@slow
@pytest.mark.parametrize("preset", ["paper", "fast"])
@pytest.mark.parametrize(("name", "objective"), REPORTS.items())
def test_models_from_chemistry_finance_and_traffic(name, objective, preset):
    result = elastic.solve(model(name), Options.preset(preset))
    assert (result.status, result.objective) == ("solved", pytest.approx(objective, rel=1e-8))
    assert result.certificate.feasible and result.certificate.b_stationary is not False


@slow
@pytest.mark.parametrize("name", ["idle-supplier", "routes-3x3"])
def test_a_search_keeps_their_answers(name):
    result = elastic.solve(model(name), Options.thorough(search_seconds=0.5))
    assert (result.status, result.objective) == ("solved", pytest.approx(REPORTS[name], rel=1e-8))


BEST = {
    "far-minimum": 9,
    "friction-20-steps": 46.667133,
    "friction-1500kg": 105001048.6,
    "offer-kilowatts": 2000,
    "offer-watts": 2000,
}


@slow
@pytest.mark.parametrize("name", BEST)
def test_the_default_finds_a_local_answer(name):
    result = elastic.solve(model(name))
    assert_certified(result)
    assert (result.scope, result.bound) == ("local", None)


@slow
@pytest.mark.parametrize(("name", "best"), BEST.items())
def test_thorough_finds_the_best(name, best):
    """The search is left at that point, so its budget can be one that no machine is too slow for."""
    stages = elastic.stream(model(name), Options.thorough(search_seconds=300))
    exact = (stage for stage in stages if not isinstance(stage, elastic.Result) and stage.finished)
    assert any(stage.objective == pytest.approx(best, rel=1e-6) for stage in exact)


@slow
def test_too_many_equations_are_infeasible():
    result = elastic.solve(model("too-many-equations"))
    assert result.status == "infeasible"
    assert not any(stage.kept for stage in result.timeline if isinstance(stage, Attempt))


@slow
@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_a_feasible_point_at_infinity_is_not_an_answer(preset):
    result = elastic.solve(model("cone-apex"), Options.preset(preset))
    assert result.status == "failed"
    assert "as b goes to ∞" in result.message
