"""Whether a point is a local minimum, and what the certificate says around that."""

import json
from contextlib import suppress

import numpy as np
import pytest

import elastic
from elastic.algebra.convexity import shapes
from elastic.modelling.errors import ModelError
from tests.elastic.stationarity.checks import CORNER, one_pair


def at_origin(text):
    problem = elastic.parse(text)
    return elastic.certify(problem, dict.fromkeys(problem.variable_index, 0.0))


@pytest.mark.parametrize(
    ("objective", "rows", "expected"),
    [
        ("w", [], True),
        ("y^4 + w", [], True),
        ("y^3 + w", [], True),
        ("exp(w) + (y - w)^6", [], True),
        ("w", ["y^2 + w^2 <= 4*w"], True),
        ("w - y^4", [], None),
        ("w - y^2", [], False),
        ("w - y", ["2*w >= 0", "w + y >= 0"], False),
        ("w - y", ["y^2 + y >= w", "y^3 + y >= w"], False),
        ("w - y", ["y^2 >= w^3"], False),
        ("w - y", ["y^2 <= w"], None),
        ("w - y", ["y^6 + 1 <= w + 1"], None),
        ("w - y", ["(y/1000)^4 + 1 <= w + 1"], None),
        ("w - y^2", ["y^3 <= w"], None),
        ("w", ["w >= -y^4"], None),
    ],
)
def test_a_local_minimum_is_claimed_or_denied_only_with_its_evidence(objective, rows, expected):
    found = elastic.certify(one_pair(objective, *rows), CORNER)
    assert found.local_minimum is expected
    assert f"because {found.local_minimum_reason}." in str(found)
    assert ("local_minimum" in found.reasons) is (expected is None)
    assert json.loads(json.dumps(found.summary()))["local_minimum"] is expected


def test_a_quadratic_is_multiplied_out_exactly():
    assert at_origin("var a, b; minimize a^2 - 2*a*b + b^2").local_minimum is True
    assert at_origin("var a, b; minimize (1e8*(a - b))^2 - b^2/1e6").local_minimum is not True


def test_what_the_rules_call_convex_lies_below_its_chords():
    rng, called = np.random.default_rng(0), 0
    forms = ["({}) + ({})", "({}) - ({})", "({})*({})", "-({})", "exp({})", "log({})", "sqrt({})", "1/({})"]
    forms += [f"({{}})^({power})" for power in (2, 2, 3, 4, 1.5, -2, -0.5)]

    def drawn(depth):
        leaf = rng.choice(["a", "b", "a + 1", "1 - b", "a - b"])
        return rng.choice(forms).format(drawn(depth - 1), drawn(depth - 1)) if depth else leaf

    for _ in range(150):
        text = f"var a >= 0, b; minimize {drawn(rng.integers(1, 4))}; start a = 0.7, b = 0.3"
        with suppress(ModelError), np.errstate(all="ignore"):
            if shapes(problem := elastic.parse(text)).convex_objective:
                called += 1
                for p, q in rng.uniform([0, -2], [2, 2], (30, 2, 2)):
                    chord = (problem.objective(p) + problem.objective(q)) / 2
                    assert not problem.objective((p + q) / 2) > chord + 1e-9 * (1 + abs(chord)), text
    assert called >= 20


def test_a_maximisation_speaks_of_a_maximum():
    assert "It is a local maximum, because" in str(at_origin("var y, w; maximize -w; y complements w"))


@pytest.mark.parametrize("x", [0, 1e-8, -1e-8])
def test_an_inflection_is_no_minimum(x):
    assert elastic.certify(elastic.parse("var x; minimize x^3; x >= -1"), {"x": x}).local_minimum is not True


@pytest.mark.parametrize("rest", ["w - y; y^2 <= w", "w - y^2; y^3 <= w"])
def test_a_minimiser_without_a_constraint_qualification_is_not_listed_as_a_trap(rest):
    listed = elastic.stationary_points(elastic.parse(f"var y, w; y complements w; minimize {rest}"))
    (origin,) = [point for point in listed.points if max(map(abs, point.variables.values())) < 1e-6]
    assert "trap" not in origin.nature and "not a local" not in origin.nature


@pytest.mark.parametrize("stiff", ["(1e6*x)^2", "(1e9*x)^2", "(1e6*x)^2 + x*y", "1e13*x^2 + (x - u)^2"])
def test_a_slope_is_not_lost_beside_a_stiff_variable(stiff):
    found = at_origin(f"var x, u, y, w; minimize {stiff} + y - w/1e4; y complements w")
    assert (found.stationarity, found.b_stationary, found.local_minimum) == ("W", False, False)


def test_a_slope_along_a_narrow_valley_is_not_lost():
    found = at_origin("var x, y, w; minimize (1e6*(x - w))^2 + y - w/1e4; y complements w")
    assert found.stationarity in ("W", "unknown") and not found.b_stationary


def test_opposite_inequalities_break_licq():
    assert at_origin("var x, y, w; minimize x + y + w; a: x >= 0; b: x <= 0; y complements w").licq is False


def test_multipliers_keep_the_names_and_the_scale_of_the_model(tmp_path):
    problem = elastic.parse("var x, y, w; minimize (x - 2)^2 + y + w; budget: 2*x <= 2; p: 4*y complements w")
    result = elastic.solve(problem)
    result.save(tmp_path / "run.elastic")
    named = elastic.load_run(tmp_path / "run.elastic").certificate.multipliers_by_name
    assert named == {"budget": pytest.approx(1), "p": pytest.approx((0.25, 1))}
    assert result.certificate.summary()["multipliers"]["p"] == pytest.approx([0.25, 1])


@pytest.mark.parametrize("side", ["y", "2*y + y^2"])
@pytest.mark.parametrize("repeat", ["y >= 0", "-3*y <= 0"])
def test_a_repeated_bound_gets_a_note(side, repeat):
    (note,) = at_origin(f"var y, w; minimize y - w; {repeat}; {side} complements w").notes
    assert "MPCC-LICQ" in note and "W without it and M with it" in note
    (note,) = at_origin(f"var y, w; minimize y + w; {repeat}; {side} complements w").notes
    assert "class" not in note
    assert not at_origin(f"var y, w; minimize y + w; y + w >= 0; {side} complements w").notes


def test_theorems_are_cited_only_where_they_say_something():
    trap = one_pair("(y - 1)^2 + w^2")
    assert "Theorem 3.1" in str(elastic.certify(trap, CORNER))
    for point in ({"y": 1, "w": 0}, {"y": 0.5, "w": 0}):
        assert "Theorem" not in str(elastic.certify(trap, point))
    assert "Theorem" not in str(at_origin("var x; minimize x^2"))
    by_scholtes = elastic.solve(one_pair("y + w"), elastic.Options(method="scholtes"))
    assert by_scholtes.certificate.biactive and "Theorem" not in str(by_scholtes.certificate)


@pytest.mark.parametrize("copies", [1, 500])
@pytest.mark.parametrize(
    ("rising", "level"),
    [
        ("X^3 - 6*X^2 + 12*X", 2 + 1e-8),
        ("X + sin(X)", 3.14159266),
        ("X^5 - 5*X^4 + 10*X^3 - 10*X^2 + 5*X", 1.00001),
    ],
)
def test_an_inflection_is_no_minimum_where_its_slope_has_rounded_to_zero(rising, level, copies):
    each = rising.replace("X", "x[i]")
    problem = elastic.parse(f"var x{{1..{copies}}}; minimize f: sum{{i in 1..{copies}}} ({each});")
    assert elastic.certify(problem, dict.fromkeys(problem.variable_index, level)).local_minimum is not True


@pytest.mark.parametrize(
    "text",
    [
        "var q, y, w; minimize 2*q + q^1.5 + y + w",
        "var q, z, y, w; minimize q + z + y + w; z = q^2.5",
        "var q, z, y, w; minimize y + w - z + q^2.5; q = -z^2",
        "var y, w; minimize w - y; y^2*(0.000001 - y) <= w",
    ],
)
def test_a_minimiser_is_not_denied_by_points_outside_the_domain_or_some_way_off(text):
    problem = elastic.parse(f"{text}; y complements w")
    assert elastic.certify(problem, dict.fromkeys(problem.variable_index, 0)).local_minimum is not False


@pytest.mark.parametrize("objective", ["(1e6*w)^2 + y - w", "1e6*w^2 + y - 1e-5*w", "(1e6*y)^2 + y - w/1e4"])
def test_the_stiffness_of_a_side_does_not_hide_its_slope(objective):
    found = elastic.certify(
        elastic.parse(f"var y, w; minimize {objective}; y complements w"), {"y": 0, "w": 0}
    )
    assert found.stationarity in ("W", "unknown") and found.local_minimum is not True


def test_opposite_inequalities_stay_two_when_they_meet_only_to_rounding():
    problem = elastic.parse("var x, y, w; minimize x + y + w; a: 3*x >= 0.3; b: x <= 0.1; y complements w")
    assert elastic.certify(problem, {"x": 0.1, "y": 0, "w": 0}).licq is False


@pytest.mark.parametrize(
    "text",
    [
        "var y, w; minimize w - y; cosh(y) <= 1 + w; start y = 1",
        "var x, z, y, w; minimize z + y + w; x^2 + z^2 <= 1; x >= 1; start z = 1",
        "var x, z, y, w; minimize z + y + w; (x - 1)^2 + z^2 <= 1; (x + 1)^2 + z^2 <= 1; start z = 1",
    ],
)
def test_constraints_that_only_touch_have_no_strong_multipliers(text):
    found = elastic.solve(elastic.parse(f"{text}; y complements w"), elastic.Options.fast()).certificate
    assert found is None or found.stationarity != "S"


def test_a_side_that_a_curved_equation_opens_counts_for_second_order():
    """Along w = x², with y = u = 0, the objective is −x²/2."""
    problem = elastic.parse("""
        set I := 1..8; var x{I}; var u{I} >= 0; var y{I}; var w{I};
        minimize f: sum{i in I} (y[i] - 2*w[i] + u[i] + 1.5*x[i]^2);
        s.t. e{i in I}: y[i] = w[i] + u[i] - x[i]^2; s.t. p{i in I}: 0 <= y[i] complements w[i] >= 0;
    """)
    assert elastic.certify(problem, dict.fromkeys(problem.variable_index, 0)).local_minimum is not True


def test_a_linear_programme_with_a_steep_row_is_not_denied_its_multipliers():
    problem = elastic.parse("var x, z; minimize z; x >= 0; 1e6*x <= z")
    assert elastic.certify(problem, {"x": 0, "z": 0}).stationarity in ("S", "unknown")
    assert elastic.solve(problem).certificate.stationarity == "S"
