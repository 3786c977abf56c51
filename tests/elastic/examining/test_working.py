"""The working, checked line by line with the author's own matrices, and against the certificate."""

import json
import pickle
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import elastic
from elastic.examining.numerals import numeral
from elastic.examining.working import working
from elastic.examining.working.sets import class_of
from tests.elastic.examining.faces import Quadratic
from tests.elastic.stationarity.brute_force import Corner
from tests.references import CASES, case, solved

ORIGIN = {"y": 0, "w": 0, "z": 0}


def said(found):
    return " ".join(str(found).split())


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-1 / 3, "−1/3"),
        (0.1 + 0.2, "3/10"),
        (22 / 123, "22/123"),
        (0.37, "0.37"),
        (-0.0, "0"),
        (0.333333, "0.333333"),
        (2**0.5, "1.4142"),
        (1 + 1e-9, "1.0000"),
        (12345.6789, "12345.7"),
        (1e-9, "10⁻⁹"),
        (-2.5e12, "−2.5×10¹²"),
    ],
)
def test_a_fraction_is_shown_only_where_it_is_exact(value, text):
    assert numeral(value) == text


def test_the_wedge_is_worked_as_on_paper():
    text = said(working(case("wedge"), ORIGIN))
    for line in [
        "z ≤ 4·y (4, 0, −1) λ₁ ≥ 0",
        "The gradients of “z ≤ 4·y”, “z ≤ 4·w”, “y ≥ 0” and “w ≥ 0” are dependent",
        "(4, 0, −1) − (0, 4, −1) − 4(1, 0, 0) + 4(0, 1, 0) = 0",
        "y: 1 = 4λ₁ + η̂_y w: 1 = 4λ₂ + η̂_w z: −1 = −λ₁ − λ₂",
        "for 0 ≤ λ₁ ≤ 1: λ₂ = 1 − λ₁ η̂_y = 1 − 4λ₁ η̂_w = −3 + 4λ₁",
        "The point is M-stationary",
        "It is B-stationary",
    ]:
        assert line in text


@pytest.mark.parametrize("name", [name for name, row in CASES.items() if row["point"]])
def test_each_known_case_travels_and_ends_in_its_verdict(name):
    row = CASES[name]
    point = {key: float(value) for key, value in (part.split("=") for part in row["point"].split())}
    found = pickle.loads(pickle.dumps(working(case(name), point)))
    summary = json.loads(json.dumps(found.summary(), allow_nan=False))
    assert summary["stationarity"] == row["stationarity"]
    assert any(branch["descent"] for branch in summary["branches"]) == (row["b_stationary"] == "false")
    assert bool(summary["dependencies"]) == (not found.certificate.licq)
    assert list(summary["gradient"]) == list(point)
    assert len(ElementTree.fromstring(found.html()).findall(".//figure")) == len(found.certificate.biactive)


def check_working(seed, bad_units):
    corner, rng = Corner.random(seed), np.random.default_rng(seed)
    weight, scales = (
        10.0 ** (bad_units * rng.integers(-6, 7)),
        10 ** (bad_units * rng.uniform(-4, 4, len(corner.rows))),
    )
    found = working(corner.problem(weight, scales), corner.origin)
    assert not found.gaps and found.certificate.stationarity == corner.stationarity()

    def dense(entries):
        return np.array([entries.get(name, 0.0) for name in corner.origin])

    def vanishes(weights, vectors):
        terms = np.array(weights)[:, None] * vectors
        return np.abs(terms.sum(axis=0)).max() <= 1e-9 * np.abs(terms).max()

    normals = np.array([dense(row.gradient) for row in found.constraints])
    symbols, gradient = [row.symbol for row in found.constraints], weight * corner.gradient
    signed = [row.symbol for row in found.constraints if row.kind == "inequality"]
    assert np.allclose(dense(found.gradient), gradient, rtol=1e-12, atol=0)
    pairs = 2 * len(corner.left)
    assert np.allclose(normals[-pairs:], (scales[:, None] * corner.rows)[-pairs:], rtol=1e-12, atol=0)

    def solves(values, nonnegative):
        sums = vanishes([-1, *(values[symbol] for symbol in symbols)], np.vstack([gradient, normals]))
        return sums and all(values[symbol] >= 0 for symbol in nonnegative)

    if found.certificate.stationarity != "none":
        chosen = {row.symbol: row.multiplier for row in found.constraints}
        assert solves(chosen, signed)
        y, w = np.array([each.chosen for each in found.sets]).T
        assert [*zip(y, w, strict=True)] == [tuple(chosen[s] for s in each.symbols) for each in found.sets]
        strong = (y >= 0) & (w >= 0)
        allowed = {"S": strong, "M": strong | (y * w == 0), "C": y * w >= 0, "W": True}
        assert np.all(allowed[found.certificate.stationarity])
    if family := found.family:
        free = rng.standard_normal(len(family.free)) * weight
        others = {name: level + free @ family.slopes[name] for name, level in family.constants.items()}
        assert solves(dict(zip(family.free, free, strict=True)) | others, [])
        assert len(free) == len(normals) - np.linalg.matrix_rank(
            normals / np.abs(normals).max(axis=1)[:, None]
        )
    assert bool(found.dependencies) == (not corner.licq())
    for dependency in found.dependencies:
        gradients = np.array([dense(row.gradient) for row in dependency.constraints])
        assert vanishes(dependency.coefficients, gradients)

    for branch, (equal, above) in zip(found.branches, reversed([*corner.branches()]), strict=True):
        if branch.descent:
            way = dense(branch.descent)
            assert gradient @ way == pytest.approx(branch.slope) and branch.slope < 0
            assert np.abs(equal @ way).max() <= 1e-9 and (above @ way).min() >= -1e-9
        else:
            assert solves(branch.multipliers, [*signed, *branch.opened])
    assert any(branch.descent for branch in found.branches) != found.certificate.b_stationary
    return found


@pytest.mark.slow
@pytest.mark.parametrize("bad_units", [False, True])
def test_every_line_of_a_random_working_holds(bad_units):
    classes = {check_working(seed, bad_units).certificate.stationarity for seed in range(40, 80)}
    assert classes == {"S", "M", "C", "W", "none"}


def check_away_from_the_origin(seed, bad_units):
    model, rng = Quadratic.random(seed), np.random.default_rng(seed)
    sizes = [(6, 1), (4, len(model.levels)), (3, len(model.corner.origin))]
    (weight,), scales, units = (10 ** (bad_units * rng.uniform(-most, most, count)) for most, count in sizes)
    problem = model.problem(weight, scales, units)
    for point in elastic.stationary_points(problem).points:
        found, certificate = working(problem, point), point.certificate
        assert not found.gaps and found.certificate.stationarity == certificate.stationarity
        u = units * list(point.variables.values())
        gradient = model.corner.gradient + model.corner.hessian @ u
        assert np.allclose(list(found.gradient.values()) / (weight * units), gradient)
        for name, slope, unit in zip(found.gradient, gradient, units, strict=True):
            total = sum(row.multiplier * row.gradient.get(name, 0.0) for row in found.constraints)
            assert total / (weight * unit) == pytest.approx(slope, abs=1e-7)
        assert all(row.multiplier >= 0 for row in found.constraints if row.kind == "inequality")
        classes = [class_of(*each.chosen) for each in found.sets]
        assert min(classes, key="WCMS".index, default="S") == certificate.stationarity
        assert all(each.shape != "unknown" for each in found.sets)
        assert not any(branch.reason for branch in found.branches)
        assert any(branch.descent for branch in found.branches) != certificate.b_stationary
        assert bool(found.dependencies) != certificate.licq


@pytest.mark.slow
@pytest.mark.parametrize("bad_units", [False, True])
def test_the_working_of_a_random_stationary_point_bears_out_its_certificate(bad_units):
    for seed in range(40):
        check_away_from_the_origin(seed, bad_units)


def test_projections_that_each_meet_s_do_not_make_the_point_strong():
    # η̂_y1 + η̂_y2 = −1, so either may be positive, but not both.
    problem = elastic.parse("var a, b, c, d\nminimize -a + b + d\na = c\na complements b\nc complements d")
    found = working(problem, dict.fromkeys("abcd", 0))
    assert [each.strongest for each in found.sets] == ["S", "S"]
    assert found.certificate.stationarity == "W"
    assert "each set is a projection" in said(found) and "one joint choice" in said(found)
    assert sum(each.chosen[0] for each in found.sets) == pytest.approx(-1)


def test_an_infeasible_point_is_told_what_it_violates():
    found = working(case("wedge"), {"y": 1, "w": 0.5, "z": 3})
    assert {row.name: row.by for row in found.violations} == {
        "z <= 4*w": 1,
        "y ⊥ w (both sides are positive)": 0.5,
    }
    assert "only a feasible point can be stationary" in said(found)


def test_a_point_that_is_not_stationary_gets_its_equation_and_a_way_down():
    found = working(case("wedge"), {"y": 1, "w": 0, "z": 0})
    assert "y: 1 = 0" in said(found) and "This has no solution" in said(found)
    assert [branch.descent for branch in found.branches] == [{"y": -1}]


def test_an_unknown_class_is_not_guessed():
    found = working(case("c-trap"), {"y": 1 + 1e-8, "w": 0})
    assert found.certificate.stationarity == "unknown"
    assert not found.sets and not found.branches
    assert found.certificate.reasons["stationarity"] in said(found)


def test_the_certificate_of_another_point_is_not_used():
    problem = case("c-trap")
    found = working(problem, {"y": 0, "w": 0}, certificate=elastic.certify(problem, {"y": 1, "w": 0}))
    assert found.certificate.stationarity == "C"


def test_a_model_that_cannot_be_evaluated_says_so():
    found = working(elastic.parse("var x\nminimize log(x)\nstart x = 1"), {"x": -1})
    assert "cannot be evaluated" in said(found)


@pytest.mark.parametrize(("x", "u", "gradient"), [(0, 0, {"u": 1}), (0.5, 0, {"u": 1}), (1, -2, {"u": -1})])
def test_a_two_sided_pair_shows_no_slack(x, u, gradient):
    problem = elastic.parse("var x, u\nminimize (u + 2)^2 + (x - 1/2)^2\n0 <= x <= 1 complements u")
    found = working(problem, {"x": x, "u": u})
    assert list(found.gradient) == ["x", "u"]
    assert [row.gradient for row in found.constraints if "u" in row.gradient] == [gradient] * (u == 0)
    assert found.certificate.licq and found.active == 1 + (x == 0)


def test_a_typed_minus_is_printed_as_one_and_a_hyphen_stays():
    text = said(working(elastic.parse("var x, y\nminimize 2*x - y\nx >= 0\ny complements y-x"), [0, 0, 0]))
    assert "y ⊥ y−x" in text and "MPCC-LICQ" in text and "M-stationary" in text and "half-axes" in text


def test_a_polygon_meets_an_axis_in_a_segment():
    limits = "z <= 4*y\nz <= 4*w\nz <= 3*y + 3*w"
    problem = elastic.parse(f"var y, w, z\nminimize y + w - z\n{limits}\ny complements w")
    assert "from (−2, 0) to (−8/3, 0) and from (0, −2) to (0, −8/3)" in said(working(problem, ORIGIN))


def test_a_maximised_objective_is_negated_and_says_so():
    found = working(case("maximise"), {"x": 0, "y": 0})
    assert found.gradient == {"x": -1, "y": -1} and "f below is its negative" in said(found)


def test_past_four_biactive_pairs_the_branches_are_those_of_the_weakest():
    names = [(f"y{k}", f"w{k}") for k in range(5)]
    lines = [f"var {y}, {w}\n{y} complements {w}" for y, w in names]
    objective = " + ".join(f"{y} + {w}" for y, w in names)
    problem = elastic.parse("\n".join([*lines, f"minimize {objective} - 3*w3"]))
    found = working(problem, np.zeros(10))
    assert (len(found.sets), found.picked.index, found.held) == (5, 3, 4)
    assert [branch.descent for branch in found.branches] == [None, {"w3": 1}]


@pytest.mark.slow
def test_a_membrane_is_worked_for_one_pair():
    result = solved("pr-2-8", "fast")
    problem, multipliers = result.problem, result.certificate.multipliers
    for k in (result.certificate.biactive[0], 0):
        found = working(problem, result, pair=k)
        assert (found.whole, found.picked.name) == (False, problem.pair_names[k])
        assert found.sets[0].chosen == pytest.approx((multipliers.eta_y[k], multipliers.eta_w[k]))
        for name, slope in found.gradient.items():
            terms = [row.multiplier * row.gradient.get(name, 0) for row in found.constraints]
            assert sum(terms) == pytest.approx(slope, abs=1e-9)
        assert len(found.gradient) == 2 and len(str(found).splitlines()) < 60


def test_names_stay_text(monkeypatch):
    markup = '<img src=x onerror="alert(1)">'
    problem = case("wedge")
    monkeypatch.setattr(problem, "written", replace(problem.written, names=(markup, markup)))
    monkeypatch.setattr(problem, "_pair_names", (markup,))
    monkeypatch.setattr(
        problem, "_variable_index", {f"<b id='{n}'>": k for n, k in problem.variable_index.items()}
    )
    tree = ElementTree.fromstring(working(problem, np.zeros(3)).html())
    assert not [node for node in tree.iter() if node.tag.endswith("img") or node.get("id")]
    assert markup in "".join(tree.itertext()).replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("constraint", "name", "gradient", "multiplier"),
    [
        ("budget: 2*x <= 2", "budget", -2, 1),
        ("budget: -8 <= -4*x + 12 <= 99; x <= 1", "x <= 1", -1, 2),
        ("budget: 8 <= 12 - 4*x <= 99", "budget (lower limit)", -4, 0.5),
        ("budget: 3 - 4*x = -1", "budget", -4, 0.5),
    ],
)
def test_a_constraint_that_became_a_bound_keeps_its_name_and_scale(constraint, name, gradient, multiplier):
    problem = elastic.parse(f"var x, y, w; minimize (x - 2)^2 + y + w; {constraint}; y complements w")
    row = working(problem, {"x": 1, "y": 0, "w": 0}).constraints[0]
    assert (row.name, row.gradient, row.multiplier) == (name, {"x": gradient}, pytest.approx(multiplier))
    (missed,) = working(problem, {"x": 1.5, "y": 0, "w": 0}).violations
    assert (missed.name, missed.by) == (name, -gradient / 2)


def test_the_deciding_pair_comes_first_unless_another_is_asked_for():
    problem = elastic.parse("var a, b, c, d; min a + b - c - d; good: a complements b; bad: c complements d")
    assert [found.name for found in working(problem, np.zeros(4)).sets] == ["bad", "good"]
    assert [found.name for found in working(problem, np.zeros(4), pair="good").sets] == ["good", "bad"]
    with pytest.raises(elastic.InputError, match="no pair 'ugly'"):
        working(problem, np.zeros(4), pair="ugly")
