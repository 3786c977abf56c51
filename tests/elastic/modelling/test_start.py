"""A start at which the model or a derivative is not finite is moved."""

import math

import numpy as np
import pytest

import elastic

VALVE = """
var H, q1, q2
80 - H = 900*q1*abs(q1)^0.852
q1 + q2 = 0.05
0 <= q2 complements H - 60 + 1200*q2^1.852 >= 0
minimize H
"""


@pytest.mark.parametrize(
    ("text", "best"),
    [
        (VALVE, 80 - 900 * 0.05**1.852),
        ("var x, y; minimize x - log(x - 500) - y - log(-y - 3)", 505),
        ("var x, y; minimize sqrt(x^2 + y^2); x + y >= 2", math.sqrt(2)),
        ("var x; minimize x^2 + 1/x^2", 2),
        ("var x, y; minimize (x - y)^2 + 1/(x - y)^2 + y^2", 2),
        ("var x; minimize x/(5*log(5)) - log(log(x - 2))", 7 / (5 * math.log(5)) - math.log(math.log(5))),
        ("var x; minimize -log(x) - log(1e-5 - x)", -2 * math.log(5e-6)),
        ("var x; minimize (acos(x - 7) - 1)^2", 0),
        ("var x; minimize x + exp(800 - x)", 801),
    ],
)
def test_the_start_is_moved_and_the_problem_solved(text, best):
    problem = elastic.parse(text)
    assert "moved" in problem.notes[-1]
    result = elastic.solve(problem)
    assert result.status == "solved" and result.objective == pytest.approx(best, abs=1e-6)


def test_only_the_variables_in_trouble_move():
    problem = elastic.parse("var x, y, z; minimize log(x) + log(y) + z^2; start x = 1e-4, y = 1, z = 5")
    assert problem.defined_near(problem.start) is problem.start
    moved = problem.variables(problem.defined_near(problem.lift({"x": 1e-4, "y": -3, "z": 5})))
    assert moved == pytest.approx({"x": 1e-4, "y": 0.01, "z": 5})


def test_many_domains_are_entered_at_once():
    problem = elastic.parse("var x {1..300}; minimize f: sum {i in 1..300} -log((-1)^i*x[i] - i);")
    assert np.abs(problem.start) == pytest.approx(np.arange(1, 301) + 0.01)


def test_a_model_that_is_nowhere_defined_is_refused():
    with pytest.raises(elastic.InputError, match=r"Line 2.*objective cannot be evaluated"):
        elastic.parse("var x\nminimize log(-1 - x^2)")
