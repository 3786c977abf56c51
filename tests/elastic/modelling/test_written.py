"""The model as it was written: names, scale, terms and domains."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest

import elastic

PAIR = "; y complements w"


def multipliers(text, **point):
    problem = elastic.parse(text)
    return elastic.certify(problem, point).multipliers_by_name


def evaluated(text, **point):
    problem = elastic.parse(text)
    return problem.written.at(problem.lift(point))


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [
        ("2*x <= 2", 1),
        ("-4*x >= -4", 0.5),
        ("1 - x/10 >= 0.9", 20),
        ("-3 <= 2*x <= 2", 1),
        ("2*x^3 <= 2", 1 / 3),
        ("2*x = 2", -1),
        ("3 - 2*x = 1", 1),
    ],
)
@pytest.mark.parametrize("objective", ["minimize (x - 2)^2 + y + 3*w", "maximize -(x - 2)^2 - y - 3*w"])
def test_a_multiplier_has_the_scale_of_its_constraint(objective, constraint, expected):
    text = f"var x, y, w; {objective}; loose: 5*x <= 10; budget: {constraint}; p: y complements w"
    found = multipliers(text, x=1, y=0, w=0)
    assert found == {"loose": 0, "budget": pytest.approx(expected), "p": pytest.approx((1, 3))}


def test_constraints_that_are_written_alike_keep_a_multiplier_each():
    found = multipliers("var x; minimize 3*x; x >= 0; x >= 0", x=0)
    assert len(found) == 2 and sum(found.values()) == pytest.approx(3)


@pytest.mark.parametrize(
    "limits", ["a: x >= 1; b: x <= 1", "a: 2*x <= 2; b: 1 - x <= 0", "a: 0 <= x <= 1; b: x >= 1"]
)
def test_opposite_inequalities_stay_two(limits):
    result = elastic.solve(elastic.parse(f"var x, y, w; minimize x + y + w; {limits}{PAIR}"))
    assert result.status == "solved" and result.objective == pytest.approx(1)
    assert result.certificate.licq is False


def test_a_fixed_variable_is_one_equation():
    problem = elastic.parse(f"var x, y, w; minimize x + y + w; 1 <= x <= 1{PAIR}")
    assert elastic.certify(problem, {"x": 1, "y": 0, "w": 0}).licq


@pytest.mark.parametrize(
    "term", ["sqrt(x)^2", "sqrt(x)*sqrt(x)", "(x^0.5)^2", "x + 0*sqrt(x)", "x + 0*x^1.5", "x + 0*asin(x - 1)"]
)
def test_a_simplification_keeps_the_domain(term):
    problem = elastic.parse(f"var x; minimize {term} + x^2 + 2*x; start x = 1")
    result = elastic.solve(problem)
    assert result.status == "solved" and result.variables["x"] == pytest.approx(0, abs=1e-9)
    assert "domain" in problem.notes[0]
    assert elastic.from_definition(problem.definition()).written.names == problem.written.names


@pytest.mark.parametrize(
    "term", ["x/x", "0*log(x)", "exp(log(x))", "1/(1/x)", "0/x", "0*x^-2", "min(1/x^2, 1)"]
)
def test_a_pole_is_outside_the_domain_even_if_it_cancels(term):
    text = f"var x; minimize {term} + x^2; start x = 1"
    assert evaluated(text, x=0).outside and not evaluated(text, x=0.5).outside


@pytest.mark.parametrize("text", ["sqrt(x^2 + y^2)^2", "0*log(1 + x^2) + y^2", "sqrt(x)^2 + y^2; x >= 0"])
def test_no_constraint_is_added_where_the_domain_holds_anyway(text):
    assert not elastic.parse(f"var x, y; minimize {text}").notes


def test_each_row_is_sized_by_its_own_terms():
    text = "var x, y; minimize x; x - 3*y + 2*(x - y) <= 0; y*(x - y) = 0; log(x/y) >= 0; start x = 1, y = 1"
    rows = evaluated(text, x=1e-9, y=1e-9).rows
    assert rows.size == pytest.approx([8e-9, 2e-18, 1], rel=1e-6, abs=0)


def test_a_side_is_read_from_the_variables_and_not_from_its_slack():
    problem = elastic.parse("var x, y; minimize x; y complements 2*x - 1; start x = 1")
    v = problem.lift({"x": -1, "y": 0})
    v[problem.layout.w] = 7
    assert problem.written.at(v).w.value == [-3]


@pytest.mark.parametrize(("x", "lost"), [(700, False), (800, True), (-800, True)])
def test_underflow_and_overflow_are_seen(x, lost):
    assert evaluated("var x; minimize x; x*exp(-x) >= 0", x=x).rows.underflowed == [lost]


def test_the_bound_on_rounding_holds_against_exact_arithmetic():
    rng = np.random.default_rng(0)

    def expression(depth):
        if not depth:
            return rng.choice(["x", "y", "z", "x", "3"])
        form = rng.choice(
            ["({} + {})", "({} - {})", "({} - {})", "({}*{})", "({}/(1 + {}**2))", "(-{} - {})"]
        )
        return form.format(expression(depth - 1), expression(depth - 1))

    bodies = [f"{expression(4)} + x*y*z*z" for _ in range(40)]
    problem = elastic.parse("var x, y, z; minimize x; " + "; ".join(f"{body} <= 1" for body in bodies))
    for _ in range(10):
        point = dict(zip("xyz", 10.0 ** rng.integers(-3, 4) * (1 + 1e-9 * rng.normal(size=3)), strict=True))
        rows = problem.written.at(problem.lift(point)).rows
        exact = {name: Fraction(value) for name, value in point.items()}
        for body, value, rounding in zip(bodies, rows.value, rows.rounding, strict=True):
            truth = eval(body.replace("3", "three"), {"three": Fraction(3)}, exact)
            assert abs(Fraction(value) - truth) <= rounding < math.inf


def test_a_membrane_is_written_as_it_is_solved():
    problem = elastic.load("pr-1-8")
    written, v = problem.written, problem.start
    rows = written.at(v).rows
    assert rows.value[-problem.layout.rows :] == pytest.approx(problem.constraints(v))
    assert (rows.size >= np.abs(rows.value) * (1 - 1e-12)).all() and len(set(written.names)) == rows.size.size


def test_a_displayed_formula_reads_back_as_the_same_function():
    rng = np.random.default_rng(1)
    forms = [
        "{} + {}",
        "{} - {}",
        "{}*{}",
        "{}/(3 + {}^2)",
        "-{} - {}",
        "-2*{} + {}/3",
        "{}^2 - (1/3)*{}",
        "exp(-{}^2)*-{}",
    ]

    def expression(depth):
        parts = (f"({expression(depth - 1)})" if depth else rng.choice(["x", "y", "x", "(-3)"]) for _ in "ab")
        return rng.choice(forms).format(*parts)

    for _ in range(25):
        problem = elastic.parse(f"var x, y; maximize {expression(2)}")
        shown = re.sub(r"(?<=\d)(?=[xy(])", "*", problem.statement().objective)
        v = rng.normal(size=2)
        assert elastic.parse(f"var x, y; maximize {shown}").objective(v) == pytest.approx(
            problem.objective(v)
        )
