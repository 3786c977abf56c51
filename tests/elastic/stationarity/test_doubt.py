"""Rounding changes no verdict, and what is numerically unclear is unknown, with a reason."""

import json

import pytest

import elastic
from tests.elastic.stationarity.checks import CORNER, case, one_pair


@pytest.mark.parametrize(
    ("name", "point", "expected"),
    [
        ("two-pairs", {"x": 1 + 2e-16, "p": 1 - 1e-16, "q": 1e-17}, "S"),
        ("curved-pair", {"x": 1 - 1e-16, "y": 0}, "S"),
        ("zero-multipliers", {"y": 1e-16, "w": 0}, "S"),
        ("m-trap", {"y": -1e-17, "w": 1e-16}, "M"),
        ("c-trap", {"y": 1 + 1e-13, "w": 0}, "S"),
    ],
)
def test_rounding_in_the_point_is_forgiven(name, point, expected):
    assert elastic.certify(case(name), point).stationarity == expected


def test_a_curved_constraint_forgives_rounding_too():
    problem = elastic.parse("var a, b\nminimize -b\na^2 + b^2 <= 1")
    certificate = elastic.certify(problem, {"a": 1e-13, "b": 1})
    assert (certificate.stationarity, certificate.second_order) == ("S", True)


@pytest.mark.parametrize(
    ("name", "point", "reason"),
    [
        ("c-trap", {"y": 1 + 1e-7, "w": 0}, "nearly stationary"),
        ("c-trap", {"y": 1e-9, "w": 0}, "nearly active"),
        ("strong", {"y": 1e-8, "w": 1e-8}, "nearly feasible"),
        ("m-trap", {"y": 0, "w": 5e-13}, "too close to its corner"),
        ("bound-inside-pair", {"x": 1 + 1e-8, "y": 0}, "nearly active"),
    ],
)
def test_an_unclear_point_is_unknown(name, point, reason):
    certificate = elastic.certify(case(name), point)
    assert (certificate.stationarity, certificate.b_stationary) == ("unknown", None)
    assert reason in certificate.reasons["stationarity"]
    assert reason in str(certificate)


def test_a_multiplier_of_unclear_sign_is_unknown():
    certificate = elastic.certify(one_pair("(y - 1e-9)^2 + w"), CORNER)
    assert (certificate.stationarity, certificate.b_stationary, certificate.licq) == ("unknown", None, True)


def test_a_nearly_active_constraint_that_blocks_the_descent_is_doubted():
    assert elastic.certify(one_pair("-y", "y <= 1e-9"), CORNER).stationarity == "unknown"
    assert elastic.certify(one_pair("-y", "y <= 1e-3"), CORNER).stationarity == "M"


def test_a_small_gap_is_real_when_the_point_is_stationary_with_it():
    certificate = elastic.certify(one_pair("-y + (w - 1e-10)^2"), {"y": 0, "w": 1e-10})
    assert (certificate.stationarity, certificate.biactive, certificate.margin) == ("S", (), 1e-10)


def test_a_small_multiplier_keeps_its_sign_beside_a_large_one():
    assert elastic.certify(one_pair("1e4*y - 1e-7*w"), CORNER).stationarity == "W"


def test_nearly_dependent_gradients_leave_licq_open():
    def licq(angle):
        return elastic.certify(one_pair("y + w", f"y + {angle}*t >= 0", "var t"), {**CORNER, "t": 0}).licq

    assert [licq(angle) for angle in (1e-6, 1e-10, 1e-15)] == [True, None, False]


def test_a_vanishing_gradient_breaks_licq_and_offers_no_multiplier():
    certificate = elastic.certify(elastic.parse("var x\nminimize x\nx^2 <= 0"), {"x": 1e-17})
    assert (certificate.licq, certificate.stationarity) == (False, "none")


@pytest.mark.parametrize(
    ("model", "x", "expected"),
    [
        ("1/x + 1e6*x\nx >= 1e-9", 2e-3, ("none", None)),
        ("1/x + 1e6*x\nx >= 1e-9", 1e-3, ("S", "positive")),
        ("1/x + 1e6*x", 2e-3, ("none", None)),
        ("exp(5000*x)", 0, ("none", None)),
        ("exp(5000*x) + exp(-5000*x)", 1e-4, ("none", None)),
        ("exp(5000*x) + exp(-5000*x)", 0, ("S", "positive")),
        ("-x\nexp(5000*x) <= 1", 0, ("S", "positive")),
        ("x^4", 1e-6, ("S", "flat")),
        ("x^3", 1e-8, ("S", "flat")),
    ],
)
def test_steep_surroundings_do_not_pass_for_rounding(model, x, expected):
    certificate = elastic.certify(elastic.parse(f"var x\nminimize {model}\nstart x = {x}"), {"x": x})
    assert (certificate.stationarity, certificate.curvature) == expected


def test_a_derivative_that_does_not_exist():
    certificate = elastic.certify(one_pair("sqrt(y) + w", "start y = 1"), CORNER)
    assert (certificate.feasible, certificate.stationarity, certificate.biactive) == (True, "unknown", (0,))
    assert "cannot be evaluated" in json.dumps(certificate.summary(), allow_nan=False)


def test_out_of_time():
    certificate = elastic.certify(case("wedge"), {**CORNER, "z": 0}, time_limit=0)
    assert (certificate.stationarity, certificate.b_stationary, certificate.biactive) == (
        "unknown",
        None,
        (0,),
    )
    assert "time limit" in certificate.reasons["b_stationary"]
    with pytest.raises(elastic.InputError, match="time_limit"):
        elastic.certify(case("strong"), CORNER, time_limit=-1)
