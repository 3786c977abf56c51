"""Every stationary point of a small problem, against closed forms and against linear programmes."""

import json
import math
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

import elastic
from elastic.cli import main
from elastic.examining import stationary
from elastic.examining.working import working
from tests.elastic.examining.faces import Quadratic
from tests.references import CASES, case, case_path

# Worked on paper: each point, in the order of the variables, with its class.
KNOWN = {
    "strong": {(0, 0): "S"},
    "weak-corner": {(1, 0): "S", (0, 0): "W"},
    "c-trap": {(1, 0): "S", (0, 1): "S", (0, 0): "C"},
    "m-trap": {(1, 0): "S", (0, 0): "M"},
    "no-strong-multiplier": {(0, 0): "M"},
    "wedge": {(0, 0, 0): "M"},
    "zero-multipliers": {(0, 0): "S"},
    "curved-pair": {(1, 0): "S"},
    "maximise": {(1, 0): "S", (0, 1): "S", (0, 0): "C"},
    "bound-inside-pair": {(1, 0): "S"},
    "constant-side": {(0, 0): "S"},
    "fixed-variable": {(1, 0): "S"},
    "two-pairs": {(1, 1, 0): "S"},
    "infeasible": {},
    "unbounded": {(0, 0): "W"},
}
NONLINEAR = {"m-trap", "curved-pair", "fixed-variable"}


def listed(*lines, **options):
    return elastic.stationary_points(elastic.parse("\n".join(lines)), **options)


def place(point):
    return tuple(point.variables.values())


@pytest.mark.parametrize("name", CASES)
def test_each_point_of_a_known_case_is_found_once_with_its_class(name):
    found = pickle.loads(pickle.dumps(elastic.stationary_points(case(name))))
    assert sorted((place(point), point.label) for point in found.points) == sorted(KNOWN[name].items())
    assert found.complete is (name not in NONLINEAR)
    assert not any(point.continuum for point in found.points)
    if CASES[name]["status"] == "solved":
        assert found.points[0].objective == pytest.approx(float(CASES[name]["objective"]))
    for point in found.points:
        assert working(case(name), point).certificate.stationarity == point.label


def test_maxima_saddles_and_traps_are_told_from_minima():
    found = listed("var x, y", "minimize x*y - x^2 - y^2", "-1 <= x <= 1", "-1 <= y <= 1")
    natures = {place(point): point.nature for point in found.points}
    assert len(natures) == 9 and found.complete
    assert (natures[1, -1], natures[0, 0]) == ("a local minimum", "a local maximum")
    assert natures[1, 0.5] == "B-stationary, but not a local minimum"
    assert elastic.stationary_points(case("c-trap")).points[-1].nature == "a trap, and a local maximum"
    assert elastic.stationary_points(case("maximise")).points[0].nature == "a local maximum"


@pytest.mark.parametrize(
    ("lines", "dimension", "words"),
    [
        (["minimize (y + w - 1)^2", "y >= 0", "w >= 0"], 1, "segment from (y = 0, w = 1) to (y = 1, w = 0)"),
        (["minimize w", "y complements w"], 1, "ray from (y = 0, w = 0) along Δy = 1"),
        (["minimize (0.1*y - 0.3*w)^2"], 1, "line along"),
        (["minimize 0.01*y^2 - 0.06*y*w + 0.09*w^2"], 1, "line along"),
        (["y complements w"], 1, "of dimension 1"),
        (["0 <= y <= 1", "0 <= w <= 1"], 2, "of dimension 2"),
    ],
)
def test_a_continuum_is_one_entry_that_says_so(lines, dimension, words):
    found = listed("var y, w", *lines)
    (entry,) = found.points
    assert found.complete and entry.continuum and entry.dimension == dimension and entry.pieces
    assert "continuum" in entry.sentence and words in entry.sentence


def test_continua_that_do_not_touch_are_two_entries():
    found = listed("var x, y", "x complements 1 - x")
    assert [(point.variables["x"], point.continuum) for point in found.points] == [(0, True), (1, True)]


def test_a_trap_at_the_end_of_a_continuum_is_listed():
    found = listed("var y, w", "minimize w^2 - w", "y complements w")
    assert [(point.label, point.continuum) for point in found.points] == [
        ("S", False),
        ("S", True),
        ("M", False),
    ]


def test_a_class_that_changes_along_a_continuum_is_named():
    # The multipliers are (x, −1).
    (entry,) = listed("var x, y, w", "minimize x*y - w", "y complements w").points
    assert entry.label == "M" and "C and W too" in entry.sentence


def test_points_that_are_very_near_or_very_far_stay_apart():
    found = listed("var y, w", "minimize (y - 1e-9)^2 + (w - 1e9)^2", "y complements w")
    assert sorted(map(place, found.points)) == [(0, 0), (0, 1e9), (1e-9, 0)] and found.complete


def test_rounded_coefficients_keep_their_continuum():
    a, b = math.pi, math.e  # (a·x + b·y − 1)², multiplied out
    found = listed(
        "var x, y", f"minimize {a * a}*x^2 + {2 * a * b}*x*y + {b * b}*y^2 - {2 * a}*x - {2 * b}*y"
    )
    assert [point.continuum for point in found.points] == [True] and found.complete


def test_a_tiny_term_is_not_taken_for_rounding(monkeypatch):
    monkeypatch.setattr(stationary, "MAX_SEARCHED_PATTERNS", 0)  # this is about the exact arithmetic alone
    found = listed("var x, y", f"minimize {math.pi * 1e15}*(x - y)^2 + (x - 1)^2")
    # Read as 10¹⁵π(x − y)² alone, it would have a whole line of minima, by exact arithmetic.
    assert not found.complete and "rounded" in found.sentence
    exact = listed("var x, y", "minimize 1e6*(x - y)^2 + (x - 1)^2")
    assert exact.complete and [(place(p), p.continuum) for p in exact.points] == [((1, 1), False)]


@pytest.mark.slow
def test_a_list_that_hangs_on_rounding_is_not_complete():
    a, b = math.pi, math.e  # the third equation is the sum of the others
    found = listed("var x, y", f"x + y = {a}", f"x - 2*y = {b}", f"2*x - y = {a + b}")
    assert not found.complete and "rounded" in found.sentence
    assert [*map(place, found.points)] == [pytest.approx(((2 * a + b) / 3, (a - b) / 3))]


def test_a_list_that_ran_out_of_time_is_not_complete():
    found = elastic.stationary_points(case("c-trap"), time_limit=0)
    assert not found.complete and "time limit" in found.sentence


def test_a_problem_without_formulas_is_searched(monkeypatch):
    problem = case("c-trap")
    monkeypatch.setattr(problem, "formulas", lambda: None)
    found = elastic.stationary_points(problem)
    assert {place(point): point.label for point in found.points} == KNOWN["c-trap"] and not found.complete


@pytest.mark.parametrize(
    ("pairs", "objective", "words"),
    [
        (10, "y0", "59,049 activity patterns"),
        (7, "y0^3", "nonlinear problem is 1,000"),
        (16, "y0", "32 variables"),
    ],
)
def test_a_problem_past_a_limit_is_refused(pairs, objective, words):
    lines = [f"var y{k}, w{k}\ny{k} complements w{k}" for k in range(pairs)]
    with pytest.raises(elastic.InputError, match=words):
        listed(*lines, f"minimize {objective}")


def test_many_constraints_on_few_variables_are_within_the_limit():
    tangents = [f"y >= {2 * k}*x - {k * k}" for k in range(-15, 16)]
    found = listed("var x, y", "minimize y - x/2", *tangents)
    assert [*map(place, found.points)] == [(0.5, 0)] and found.complete


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lines", "roots"),
    [
        (["minimize sin(x)", "-10 <= x <= 10"], [*(math.pi * (k + 0.5) for k in range(-3, 3)), 10]),
        (["minimize x^4"], [0]),
        (["minimize x^3 - 3*x^2 + 3*x"], [1]),
        (["minimize x*log(x)", "x >= 0"], [1 / math.e]),
        (["minimize (x/1000)^3 - 3*x/1000"], [-1000, 1000]),
        (["minimize 1e-6*((1000*x)^3 - 3000*x)"], [-0.001, 0.001]),
        (["minimize exp(-x)"], []),
        (["minimize tanh(x)"], []),
    ],
)
def test_the_roots_of_a_nonlinear_slope(lines, roots):
    found = listed("var x", *lines)
    assert sorted(point.variables["x"] for point in found.points) == pytest.approx(roots, rel=1e-9)
    assert not found.complete and not any(point.continuum for point in found.points)


@pytest.mark.slow
def test_an_inflection_that_is_found_roughly_is_no_extremum():
    (point,) = listed("var x", "minimize x^3 - 3*3.14159*x^2 + 3*3.14159^2*x").points
    assert point.variables["x"] == pytest.approx(3.14159, abs=1e-6) and "local" not in point.nature


@pytest.mark.slow
def test_a_circle_of_minima_is_one_entry_and_is_traced():
    ring, peak = listed("var x, y", "minimize (x^2 + y^2 - 1)^2").points
    assert (place(peak), peak.nature, peak.continuum) == ((0, 0), "a local maximum", False)
    (x, y), (_,) = ring.pieces[0].T, ring.pieces
    assert np.allclose(np.hypot(x, y), 1) and abs(np.ptp(np.unwrap(np.arctan2(y, x)))) == pytest.approx(
        2 * np.pi
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("objective", "minima", "saddles", "maxima"),
    [
        ("(x^2 + y - 11)^2 + (x + y^2 - 7)^2", 4, 4, 1),  # Himmelblau's function
        ("(4 - 2.1*x^2 + x^4/3)*x^2 + x*y + (4*y^2 - 4)*y^2", 6, 7, 2),  # the six-hump camel
    ],
)
def test_well_known_functions_have_all_their_points_found(objective, minima, saddles, maxima):
    natures = [point.nature for point in listed("var x, y", f"minimize {objective}").points]
    kinds = ("a local minimum", "B-stationary, but not a local minimum", "a local maximum")
    assert [*map(natures.count, kinds), len(natures)] == [minima, saddles, maxima, minima + saddles + maxima]


@pytest.mark.slow
def test_two_curves_that_cross_are_one_continuum_of_one_dimension():
    (entry,) = listed("var x, y", "minimize x^2*y^2").points
    assert (entry.dimension, entry.objective) == (1, 0)


def check_against_faces(seed, units):
    model, rng = Quadratic.random(seed), np.random.default_rng(seed)

    def drawn(count, decades):
        powers = rng.uniform(-decades, decades, count)
        return {"plain": np.ones(count), "decimal": 10.0 ** powers.round(), "odd": 10**powers}[units]

    (weight,), scales, unit = drawn(1, 6), drawn(len(model.levels), 4), drawn(len(model.corner.origin), 3)
    found = elastic.stationary_points(model.problem(weight, scales, unit))
    assert found.complete
    places = [unit * place(point) for point in found.points]
    for u, point in zip(places, found.points, strict=True):
        assert model.class_at(u) in ("S", "M", "C", "W")
        assert point.label == model.class_at(u) or (units != "plain" and point.label == "unknown")
    assert len(np.unique(np.round(places, 7), axis=0)) == len(places)

    faces = list(model.extremes())
    spread = [model.objective(low) for low, high in faces if not np.allclose(low, high)]
    continua = [model.objective(u) for u, point in zip(places, found.points, strict=True) if point.continuum]
    assert set(np.round(spread, 6)) == set(np.round(continua, 6))
    for u, _ in faces:
        if not np.isclose(continua, model.objective(u)).any():
            assert sum(np.allclose(u, other) for other in places) == 1
    return found


@pytest.mark.slow
@pytest.mark.parametrize("units", ["plain", "decimal", "odd"])
def test_random_quadratic_problems_agree_with_linear_programmes(units):
    lists = [check_against_faces(seed, units) for seed in range(30)]
    points = [point for found in lists for point in found.points]
    assert {point.label for point in points} >= set("SMCW") and any(point.continuum for point in points)


def check_search(seed):
    model = Quadratic.random(seed)
    exact, searched = (elastic.stationary_points(model.problem(hidden=hidden)) for hidden in (False, True))
    assert exact.complete and not searched.complete
    alone = [
        sorted((*np.round(place(point), 7), point.label) for point in found.points if not point.remark)
        for found in (exact, searched)
    ]
    assert alone[0] == alone[1]
    values = [{round(p.objective, 7) for p in found.points if p.continuum} for found in (exact, searched)]
    assert values[0] == values[1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_what_exact_arithmetic_does(seed):
    check_search(seed)


def test_the_command_prints_json(capsys):
    assert main(["points", case_path("c-trap"), "--json", "--working"]) == 0
    printed = json.loads(capsys.readouterr().out)
    trap = printed["points"][-1]
    assert printed["complete"] is True and len(printed["points"]) == 3
    assert (trap["variables"], trap["objective"]) == ({"y": 0, "w": 0}, 2)
    assert trap["certificate"]["stationarity"] == trap["working"]["stationarity"] == "C"


def test_the_command_refuses_a_membrane(capsys):
    assert main(["points", "pr-2-8"]) == 2
    assert "small problems only" in capsys.readouterr().err


@pytest.mark.slow
def test_the_command_keeps_its_columns_in_cp1252():
    command = [sys.executable, "-m", "elastic", "points", case_path("wedge"), "--working"]
    printed = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "cp1252"}).decode(
        "ascii"
    )
    assert "\\" not in printed
    lines = printed.splitlines()
    header = next(k for k, line in enumerate(lines) if "Multiplier" in line)
    cells = [line[lines[header].index("Multiplier") :] for line in lines[header + 1 : header + 5]]
    assert cells == ["lambda1 >= 0", "lambda2 >= 0", "eta_hat_y", "eta_hat_w"]
