"""Points of models from chemistry and pricing, where logarithms and exponentials are near their limits."""

import json

import pytest
from scipy import optimize, special

import elastic

SULPHIDE = """
var metal, sulphide, solid
maximize log10(sulphide)
metal + solid = 0.001; sulphide + solid = 0.0004; metal >= 0; sulphide >= 0
0 <= solid complements -28 - log10(metal) - log10(sulphide) >= 0
start metal = 0.001, sulphide = 0.0004
"""
SHARE = "exp(17.5 - 0.4*{0})/(1 + exp(17.5 - 0.4*p) + exp(17.5 - 0.4*q))"
REPLY = "{0} - 40 complements 0.4*({0} - 40)*{1}*(1 - {1}) - {1}"
PRICES = "\n".join(["var p, q; minimize p", *(REPLY.format(name, SHARE.format(name)) for name in "pq")])


def dissolved(sulphide):
    return {"metal": 6e-4 + sulphide, "sulphide": sulphide, "solid": 4e-4 - sulphide}


def test_a_trace_concentration_is_certified_only_where_its_logarithm_is_right():
    problem, answer = elastic.parse(SULPHIDE), 1e-28 / 6e-4
    assert elastic.certify(problem, dissolved(answer)).local_minimum is True
    for wrong in (1.8e-9, 1e-15, 2 * answer):
        found = elastic.certify(problem, dissolved(wrong))
        assert (found.feasible, found.stationarity) == (False, "none")
    snapped = elastic.snap(problem, dissolved(1.667e-25))
    assert snapped.variables["sulphide"] == pytest.approx(answer, rel=1e-9, abs=0)


@pytest.mark.parametrize(("rival", "words"), [(200, "so are all the terms"), (1e6, "underflowed")])
def test_a_price_at_which_nobody_buys_is_no_equilibrium(rival, words):
    alone = optimize.brentq(lambda p: 0.4 * (p - 40) * special.expit(0.4 * p - 17.5) - 1, 40, 60, xtol=1e-15)
    found = elastic.certify(elastic.parse(PRICES), {"p": alone, "q": rival})
    assert not found.feasible and not found.holds("W") and not found.inexact
    assert words in json.dumps(found.summary(), ensure_ascii=False, allow_nan=False)


@pytest.mark.parametrize("exponent", [20, 24, 30])
def test_the_only_point_of_an_equimolar_solution_is_not_denied(exponent):
    text = SULPHIDE.replace("0.0004", "0.001").replace("28", str(exponent))
    trace = 10 ** (-exponent / 2)
    found = elastic.certify(elastic.parse(text), {"metal": trace, "sulphide": trace, "solid": 1e-3 - trace})
    assert found.feasible and found.stationarity != "none" and found.local_minimum is not False


def test_an_objective_that_has_underflowed_is_no_answer():
    result = elastic.solve(elastic.parse("var p; maximize (p - 1)*exp(-p^2); p >= 1; start p = 40"))
    assert result.status != "solved" or result.variables["p"] == pytest.approx((1 + 3**0.5) / 2)
