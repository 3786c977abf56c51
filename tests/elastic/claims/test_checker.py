"""The checker on points whose truth can be seen by hand."""

import numpy as np
import pytest

import elastic
from elastic import claims
from elastic.nlp.unboundedness import ray


def at(text, *points):
    problem = elastic.parse(text)
    names = list(problem.variable_index)
    with np.errstate(all="ignore"):
        return problem, *(problem.lift(dict(zip(names, point, strict=True))) for point in points)


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("var a, b; minimize a; a - b = 0", (1e-17, 0), True),
        ("var a, b; minimize a; 1e8*(a - b) = 0", (1e-17, -3e-18), True),
        ("var a, b; minimize a; a - b = sin(3.141592653589793)", (0, 0), True),
        ("var a, b; minimize a; a*b = 1e-14", (0.1, 0), False),
        ("var a; minimize a; cos(a) + a^2 = 0.1*3/0.3", (0,), True),
        ("var a, b; minimize a; a/a + b = 1; start a = 1", (0, 0), False),
        ("var a, b; minimize a; a - b = 0", (1e-7, 0), False),
        ("var a, b; minimize a; a + b = 3e9", (1e9, 2e9 + 1e-6), True),
        ("var a, b; minimize a; 1e-20*(a + b) = 1e-20", (1, 1), False),
        ("var a, b; minimize a; 1e20*a + b = 1", (0, 0), False),
        ("var a, b; minimize a; a*b = 1e-28", (1e-3, 1e-20), False),
        ("var a, b; minimize a; a*b = 1e-28", (1e-3, 1e-25), True),
        ("var a, b, y; minimize a; y complements 1e-28 - a*b", (6e-4, 4e-14, 1), False),
        ("var a; minimize a; sin(a) = 0", (np.pi,), True),
        ("var a; minimize a; (a - 1)^2 <= 0", (1,), True),
        ("var s, y; minimize y; y complements -25 - log10(s); start s = 1", (1e-15, 0), False),
        ("var s, y; minimize y; y complements -25 - log10(s); start s = 1", (1e-25, 1), True),
        ("var s, y; minimize y; y complements 1e-6*(log10(s) + 17.03); start s = 1", (1.4e-17, 1), False),
        ("var s, y; minimize y; y complements -25 - log10(1 - s)", (1 - 1e-14, 0), False),
        ("var p, y; minimize y; y complements exp(-p)", (60, 1), False),
        ("var p, y; minimize y; y complements exp(-p)", (60, 0), True),
        ("var p, y; minimize y; y complements exp(-p)", (1e6, 1), False),
        ("var p, y, w; minimize y; y complements w; w = exp(-p)", (60, 1, np.exp(-60)), False),
        ("var a, y; minimize y; y complements 1e6*a - 1e6", (1 + 1e-14, 2), True),
        ("var b, t; minimize b; b*t = 1; t^2 = 0", (1e11, 1e-11), False),
        ("var y, w; minimize y; y complements w; y^2 <= w", (1e-6, 1e-12), False),
        ("var a, b; minimize a; a - b = 1; a - b = 2", (1e20, 1e20), False),
        ("var a, b, y; minimize a; a - b >= 1; y complements b - a", (1e11 + 1, 1e11, 0), False),
        ("var a, b; minimize a; a + b = 3e15", (1e15, 2e15), True),
        ("var a, b; minimize a; sqrt(a) + b >= 0; start a = 1", (0, 0), True),
        ("var a, b; minimize a; sqrt(a) + b >= 0; start a = 1", (-1, 5), False),
    ],
)
def test_each_row_is_judged_against_its_own_terms(text, point, expected):
    assert claims.feasible(*at(text, point)) is expected


@pytest.mark.parametrize(
    ("text", "point", "than", "expected"),
    [
        ("var y, w; minimize y; y complements w", (-7e-27, 1), (0, 0), False),
        ("var y, w; minimize 1e-20*y; y complements w", (0, 1), (1, 0), True),
        ("var y, w; minimize 1e12*y - w/1e6; y complements w", (0, 1), (0, 0), True),
        ("var y, w; minimize -y - w; y complements w", (1, 1), (0, 0), False),
        ("var a; minimize 1e9 + a", (0,), (1e-7,), False),
        ("var a; minimize 1e9 + a", (0,), (1e-3,), True),
        ("var y, w; minimize w - y; cosh(y) <= 1 + w; y complements w", (1e-8, 0), (0, 0), False),
        ("var y, w; minimize w - y; 1 + y^4 <= 1 + w; y complements w", (1e-4, 0), (0, 0), False),
        ("var a; minimize exp(a) - 1 - a", (1e-17,), (0,), False),
        ("var a; minimize (1 + a)^2 - 1 - 2*a", (1e-17,), (0,), False),
    ],
)
def test_a_gain_must_exceed_rounding(text, point, than, expected):
    assert claims.better(*at(text, point, than)) is expected


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("minimize -y", True),
        ("minimize -log(1 + y)", True),
        ("maximize exp(y)", True),
        ("minimize -y; a = 2*y + 1", True),
        ("minimize 1/(1 + y)", False),
        ("maximize y^6; y <= 1000", False),
        ("minimize -y; 1e-50*y <= 1e12", False),
        ("minimize -y; log10(1 + y) <= 60", False),
        ("minimize -y + 1e-30*y^2", False),
        ("minimize -y; a = 2*y + 1; a = 2*y + 2", False),
    ],
)
def test_unbounded_needs_feasible_points_that_run_off(rest, expected):
    problem, origin, later = at(f"var a, y, w; y complements w; {rest}", (1, 0, 0), (21, 10, 0))
    assert claims.unbounded(problem, ray(problem, origin, later)) is expected


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("var a; minimize a; a^2 + 1 = 0", (1e-6,), True),
        ("var a; minimize a; a^2 + 1 = 0", (0.5,), False),
        ("var a; minimize a; a^2 = 1", (0,), False),
        ("var y, w; minimize y; y complements w; y >= 1; w >= 1", (1, 1), True),
        ("var y, w; minimize y; y complements w; y >= 1", (1, 1), False),
        ("var a, b; minimize a; a + b = 1; a + b = 2", (0.7, 0.7), True),
        ("var a, b; minimize a; a + b = 1; a + b = 1 + 1e-9", (0.5, 0.5), False),
        ("var a, b; minimize a; 1e-7*(a + b) = 1", (0, 0), False),
        ("var a; minimize a; exp(-a) = 0", (30,), False),
        ("var a; minimize a; a >= 0; log10(a) <= -25; start a = 1", (1e-9,), False),
    ],
)
def test_locally_infeasible_needs_a_large_violation_that_cannot_fall(text, point, expected):
    assert claims.locally_infeasible(*at(text, point)) is expected


def test_an_objective_that_is_level_does_not_fall_by_its_rounding():
    text = "var a, b; maximize 3*(1000*a - 2) - 300*b; a >= 0.002; 100*a - 10*b - 0.1 complements 1000*a - 1"
    for step in np.linspace(1, 2, 20):
        problem, origin, later = at(text, (0.002, 0.01), (0.002 + step / 1000, 0.01 + step / 100))
        assert not claims.unbounded(problem, ray(problem, origin, later))
