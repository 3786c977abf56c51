"""Crossings whose every number is known."""

import math
import time

import numpy as np
import pytest

import elastic
from elastic.search.crossing import barriers, cross

ON_W = {"y": 0, "w": 1}


def one_pair(text):
    return elastic.parse(f"var y, w\n{text}\n0 <= y complements w >= 0")


@pytest.mark.parametrize("scale", [1e-6, 1, -1e6])
@pytest.mark.parametrize(
    ("pull", "outcome", "far", "corner"),
    [(2, "better", 1, "C"), (0.5, "worse", 1, "C"), (-1, "worse", 2, "W")],
)
def test_two_parabolas(pull, outcome, far, corner, scale):
    sense = "minimize" if scale > 0 else "maximize"
    problem = one_pair(f"{sense} {scale} * ((y - {pull})^2 + (w - 1)^2)")
    found = cross(problem, ON_W, 0)
    assert (found.outcome, found.corner) == (outcome, corner)
    assert (found.barrier, found.objective) == pytest.approx((abs(scale), scale * far))
    assert found.corner_multipliers == pytest.approx((-2 * pull * abs(scale), -2 * abs(scale)))
    positions = [station.position for station in found.profile]
    assert positions == sorted(positions) and positions[0] == -1 and 0 in positions and positions[-1] > 0
    for station in found.profile:
        assert station.objective == pytest.approx(scale * ((station.y - pull) ** 2 + (station.w - 1) ** 2))
    assert (found.landing is not None) == (outcome == "better")


def test_an_equally_good_arm_is_not_better():
    assert cross(one_pair("minimize (y - 1)^2 + (w - 1)^2"), ON_W, 0).outcome == "worse"


def test_the_rest_is_optimised_on_the_way_and_the_estimate_is_exact_for_a_quadratic():
    problem = elastic.parse("var x, y, w\nminimize (x - w)^2 + (x - 2)^2 + (y + 1)^2\ny complements w")
    result = elastic.solve(problem)
    found = cross(problem, result, "y ⊥ w")
    assert (found.barrier, found.stage) == (pytest.approx(2), len(result.timeline) - 1)
    for station in found.profile:
        assert problem.variables(station.vector(problem))["x"] == pytest.approx(1 + station.w / 2)
    assert barriers(problem, result) == pytest.approx([2])


def test_another_pair_changes_sides_where_it_must():
    problem = elastic.parse(
        "var y, w, p, q\nminimize (w - 2)^2 + (y - 3)^2\nq - p = w - 1\ny complements w\np complements q"
    )
    found = cross(problem, {"y": 0, "w": 2, "p": 0, "q": 1}, 0)
    assert (found.outcome, found.barrier, found.objective) == ("better", pytest.approx(4), pytest.approx(4))
    assert problem.variables(found.landing.v) == pytest.approx({"y": 3, "w": 0, "p": 1, "q": 0})


@pytest.mark.parametrize(
    ("text", "point", "stop"),
    [
        ("floor: w >= 0.4", ON_W, "“floor”"),
        ("var x\nx >= 0.2\nlink: w = 2*x", {**ON_W, "x": 0.5}, "x ≥ 0.2, “link”"),
        ("var x\nbowl: w = 0.4 + x^2", {**ON_W, "x": 0.6**0.5}, "“bowl”"),
    ],
)
def test_what_stops_the_pair_is_named(text, point, stop):
    found = cross(one_pair(f"minimize (y - 2)^2 + (w - 1)^2\n{text}"), point, 0)
    assert (found.outcome, found.barrier, found.objective) == ("unreachable", math.inf, None)
    assert f"stopped by {stop}." in found.sentence
    assert 0.4 <= found.profile[-1].w < 0.45


@pytest.mark.parametrize(("pull", "outcome"), [(2, "better"), (0.5, "unreachable")])
def test_an_arm_that_is_cut_off_from_the_corner_is_still_searched(pull, outcome):
    found = cross(one_pair(f"minimize (y - {pull})^2 + (w - 1)^2\ny + w >= 0.4"), ON_W, 0)
    assert (found.outcome, found.barrier, found.objective) == (outcome, math.inf, pytest.approx(1))


def test_a_hill_on_the_way_in_is_the_barrier():
    found = cross(one_pair("minimize y + w^2 * (w - 1)^2 + 0.01*(w - 1)^2"), ON_W, 0)
    assert (found.barrier, found.objective) == pytest.approx((0.0625 + 0.0025, 0.01))


def test_a_valley_behind_a_hill_on_the_other_arm_is_found():
    found = cross(one_pair("minimize (w - 1)^2 + y - 3*y^2 + y^3"), ON_W, 0)
    y = 1 + (2 / 3) ** 0.5
    assert (found.outcome, found.objective) == ("better", pytest.approx(1 + y - 3 * y**2 + y**3))


def test_a_biactive_pair_is_tried_on_both_arms():
    found = cross(one_pair("minimize (y - 1)^2 + (w - 2)^2"), {"y": 0, "w": 0}, 0)
    assert (found.outcome, found.barrier, found.objective) == ("better", 0, pytest.approx(1))
    assert found.profile[0].w > 2 and found.profile[-1].y > 1
    assert cross(one_pair("minimize y + w"), {"y": 0, "w": 0}, 0).outcome == "worse"


def test_an_arm_without_a_bottom():
    found = cross(one_pair("minimize (w - 1)^2 - y"), ON_W, 0)
    assert (found.outcome, found.objective, found.landing) == ("better", -math.inf, None)
    assert "without limit" in found.sentence


def test_what_cannot_be_finished_is_unknown():
    stopped = cross(one_pair("minimize y + (w - 1)^2"), ON_W, 0, callback=lambda inner: False)
    assert stopped.outcome == "unknown" and "because it was stopped" in stopped.sentence
    assert cross(one_pair("minimize y + w - log(w)"), ON_W, 0).outcome == "unknown"


@pytest.mark.parametrize(
    ("text", "barrier"),
    [
        ("minimize y + (w - 2)^2\nw <= 1", 3),
        ("minimize y - 5*w\nw <= 2", 10),
        ("var x\nminimize y + (x - 1)^2 + (w - x)^2\nx >= 0.8", 0.68),
        ("minimize y + (w - 2)^2\nw >= 1", math.inf),
    ],
)
def test_the_estimate_leaves_and_meets_constraints(text, barrier):
    problem = one_pair(text)
    result = elastic.solve(problem)
    assert barriers(problem, result, [0]) == pytest.approx([barrier], rel=1e-5)
    assert np.isnan(barriers(problem, result.steps[0])).all()
    with pytest.raises(elastic.InputError, match="positions from 0"):
        barriers(problem, result, [1])


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((ON_W, 1), {}, "no pair 1"),
        ((ON_W, -1), {}, "no pair -1"),
        ((ON_W, True), {}, "no pair True"),
        ((ON_W, "other"), {}, "no pair 'other'"),
        (({"y": 0.5, "w": 1}, 0), {}, "infeasible by 0.5"),
        ((ON_W, 0), {"stations": 10**6}, "stations must be"),
        ((ON_W, 0), {"time_limit": 0}, "time_limit must be"),
    ],
)
def test_bad_input(arguments, options, words):
    with pytest.raises(elastic.InputError, match=words):
        cross(one_pair("minimize y + w"), *arguments, **options)


def test_rounding_is_no_gain_over_a_global_minimum():
    problem = elastic.parse("var y, w; minimize y; 0.3*y complements w - y; y <= 3; w <= 3")
    assert cross(problem, {"y": 0, "w": 0}, 0).outcome == "worse"


def test_a_nearly_feasible_start_is_made_feasible_before_it_is_compared():
    found = cross(one_pair("minimize (y - 1)^2 + (w - 1)^2"), {"y": -1e-7, "w": 1}, 0)
    assert (found.outcome, found.origin) == ("worse", pytest.approx(1, abs=1e-12))


def test_only_a_time_limit_lets_the_clock_decide(monkeypatch):
    clock = time.perf_counter
    monkeypatch.setattr(time, "perf_counter", lambda: 1e6 * clock())
    problem = one_pair("minimize (y - 2)^2 + (w - 1)^2")
    found = cross(problem, ON_W, 0)
    assert (found.outcome, found.corner) == ("better", "C")
    assert "the time limit of 5 s ran out" in cross(problem, ON_W, 0, time_limit=5).sentence
