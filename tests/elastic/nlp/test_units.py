"""Natural units, and the problem written in them."""

import numpy as np
import pytest

import elastic
from benchmarks.random_models import FAMILIES, random_model
from elastic.nlp.scaling import equilibrated
from elastic.nlp.units import natural_units


@pytest.mark.parametrize("factor", [1e-3, 1e6])
def test_a_change_of_units_shifts_the_estimate_by_that_change(factor):
    def units(k):
        text = f"var x, y, w\nmin (x/{k} - 2)^2 + y\nx/{k} + 3*y - w = 1\ny complements w"
        problem = elastic.parse(text)
        return problem.variables(natural_units(problem))

    plain = units(1)
    assert units(factor) == pytest.approx({**plain, "x": factor * plain["x"]}, rel=0.05)


@pytest.mark.parametrize("family", FAMILIES)
def test_coefficients_that_span_many_decades_come_near_one(family):
    def decades(problem):
        return np.ptp(np.log10(np.abs(problem.jacobian_values(problem.start))))

    problem = random_model(family, 1, bad_units=True).problem()
    assert decades(equilibrated(problem)) < 3 < 8 < decades(problem)


def test_the_scaled_derivatives_are_those_of_the_scaled_functions():
    scaled = equilibrated(elastic.parse("var x, y\nmin 1e5*x^2*y + 1e3*x\ny complements 1e4*x*y + x^2 - 300"))
    rng = np.random.default_rng(0)
    u, step = rng.uniform(0.5, 1, scaled.layout.size), 1e-6 * rng.normal(size=scaled.layout.size)
    rows = rng.normal(size=scaled.layout.rows)

    def change(function):
        return pytest.approx((function(u + step) - function(u - step)) / 2, rel=1e-6, abs=1e-14)

    assert scaled.gradient(u) @ step == change(scaled.objective)
    assert scaled.jacobian(u) @ step == change(scaled.constraints)
    assert scaled.hessian(u, 1.0, rows) @ step == change(
        lambda at: scaled.gradient(at) + scaled.jacobian(at).T @ rows
    )


def test_a_limit_of_1e19_is_no_limit():
    problem = elastic.parse("var x, y\nmax x\nx <= 1e19\nx + y <= 1e20\ny complements x")
    assert elastic.solve(problem).status == "unbounded"
