"""Second order at a point, with curved constraints, and the (ε, χ) test of a step."""

import numpy as np
import pytest

import elastic
from elastic.records import Multipliers, Rule
from tests.elastic.stationarity.checks import CORNER, case, one_pair


@pytest.mark.parametrize(
    ("objective", "expected"),
    [
        ("y^2 + w^2 - 9*y*w", "positive"),  # indefinite only off the feasible set
        ("y - 5*y^2 + w^2", "positive"),  # concave only where the slope is positive
        ("y + w^4", "flat"),
        ("y - w^4", "flat"),
        ("0*y", "flat"),
        ("y^2 - w^2", "negative"),
    ],
)
def test_curvature_at_a_corner(objective, expected):
    certificate = elastic.certify(one_pair(objective), CORNER)
    assert (certificate.stationarity, certificate.curvature) == ("S", expected)
    assert certificate.second_order is (expected == "positive")
    said = {"positive": "strict local minimum", "flat": "neither confirms", "negative": "not a local minimum"}
    assert said[expected] in str(certificate)


@pytest.mark.parametrize(("bend", "expected"), [(2, "positive"), (1, "flat"), (0.5, "negative")])
def test_the_curvature_of_a_pair_counts(bend, expected):
    problem = elastic.parse(f"var t, y, w\nminimize y - t^2 + w\ny - {bend}*t^2 complements w")
    assert elastic.certify(problem, {"t": 0, **CORNER}).curvature == expected


@pytest.mark.parametrize(("bend", "expected"), [(1, "positive"), (-1, "negative")])
def test_second_order_without_a_strong_multiplier(bend, expected):
    problem = one_pair(f"y + w - z + ({bend})*t^2", "z <= 4*y", "z <= 4*w", "var z, t")
    certificate = elastic.certify(problem, {**CORNER, "z": 0, "t": 0})
    assert (certificate.stationarity, certificate.curvature) == ("M", expected)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (("y^2 - w^2 + t^2 + z^2",), {"w": 1}),
        (("y + w - t^2 + z^2", "z = t/2 - y", "z^2 <= 1", "t <= 0"), {"t": -1, "z": -0.5}),
        (("y + w - z - t^2", "z <= 4*y", "z <= 4*w", "t >= 0"), {"t": 1}),
    ],
)
def test_negative_curvature_comes_with_its_direction(model, expected):
    problem = one_pair(*model, "var z, t")
    certificate = elastic.certify(problem, {**CORNER, "z": 0, "t": 0})
    direction = problem.variables(certificate.curvature_direction)
    assert direction == pytest.approx(dict.fromkeys("ywzt", 0) | expected)


def test_a_failure_that_depends_on_the_choice_of_multiplier_is_not_reported():
    # A strict minimiser, which only some of the multipliers show.
    problem = elastic.parse("var a, b\nminimize b\nb >= -9*a^2\nb >= a^2")
    assert elastic.certify(problem, {"a": 0, "b": 0}).second_order is not False


@pytest.mark.parametrize("slope", [1e-9, 3e-9, 1e-8])
@pytest.mark.parametrize(
    "model",
    [
        ("{}*y - y^2 + w + t^2 + z^2",),
        ("{}*t - t^2 + y + w + z^2", "t >= 0"),
        ("{}*t - t^2 + y + w - z", "t >= 0", "z <= 4*y", "z <= 4*w"),
    ],
    ids=["pair", "bound", "without a strong multiplier"],
)
def test_a_strict_minimiser_held_by_a_tiny_multiplier_is_not_called_a_saddle(model, slope):
    problem = one_pair(model[0].format(slope), *model[1:], "var z, t")
    certificate = elastic.certify(problem, {**CORNER, "z": 0, "t": 0})
    assert certificate.second_order is None
    assert "multiplier that is too small" in certificate.reasons["second_order"]


def test_a_tiny_multiplier_does_not_hide_a_saddle_in_another_direction():
    problem = one_pair("3e-9*y - y^2 + w - t^2", "var t")
    assert elastic.certify(problem, {**CORNER, "t": 0}).curvature == "negative"


def exact_step(y, w, c, eta):
    """A stationary point of the subproblem of a problem that is one pair alone."""
    none = np.zeros(0)
    multipliers = Multipliers(
        g=none, theta=none, x=none, z=none, eta_y=np.array(eta[:1]), eta_w=np.array(eta[1:])
    )
    costs = {"objective": 0, "iterations": 0, "evaluations": 0, "seconds": 0, "merit": 0, "merit_before": 0}
    return elastic.Step(
        x=none, y=np.array([y]), w=np.array([w]), z=none, multipliers=multipliers, c=c, next_c=c,
        rule=Rule.KEEP, n=0, eps=1e-4, eps_achieved=0.0, zeta1=0.0, zeta2=y * w, threshold=1e-2, **costs,
    )  # fmt: skip


@pytest.mark.parametrize("c", [10.0, 1e3, 1e7])
def test_the_saddle_of_the_c_trap_fails_however_near_the_corner(c):
    t = 2 / (2 + c)
    test = elastic.second_order_step(case("c-trap"), exact_step(t, t, c, [-c * t, -c * t]))
    assert test.holds is False
    assert test.curvature == pytest.approx(2 - c)
    assert np.sort(test.direction) == pytest.approx([-(0.5**0.5), 0.5**0.5])


def test_minimisers_of_the_subproblem_pass():
    on_branch = elastic.second_order_step(case("c-trap"), exact_step(1.0, 1e-9, 10.0, [0.0, -2.0]))
    assert (on_branch.holds, on_branch.curvature) == (True, pytest.approx(2))
    at_corner = elastic.second_order_step(case("strong"), exact_step(0.0, 0.0, 10.0, [2.0, 4.0]))
    assert (at_corner.holds, at_corner.curvature) == (True, None)
    assert "no direction free" in str(at_corner)


def test_an_active_relaxed_equation_lets_zeta_move():
    # min 50(x − 2)² + c·ζ₁ with |z² + 1| ≤ ζ₁: along z the curvature is 2c, and only with ζ₁ following.
    problem = elastic.parse("var x, z\ndesign x\nminimize 50*(x - 2)^2\nz^2 + 1 = 0")
    test = elastic.second_order_step(problem, next(elastic.iterate(problem)))
    assert (test.holds, test.curvature) == (True, pytest.approx(20, rel=1e-3))


def test_the_test_needs_a_step_and_a_valid_chi():
    with pytest.raises(elastic.InputError, match="needs a step"):
        elastic.second_order_step(case("strong"), CORNER)
    with pytest.raises(elastic.InputError, match="chi"):
        elastic.second_order_step(case("strong"), exact_step(0.0, 0.0, 10.0, [2.0, 4.0]), chi=-1)
