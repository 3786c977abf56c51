"""Random problems with dependent constraints, against brute force and against rescaled copies."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import elastic
from elastic.stationarity import branching, certification, large, second_order, strongly_active
from elastic.stationarity.joining import Findings
from elastic.stationarity.verdicts import NAMES
from elastic.undecided import Undecided
from tests.elastic.stationarity.brute_force import Corner
from tests.elastic.stationarity.checks import check_descent, check_multipliers, verdicts

seeds = st.integers(0, 2**32 - 1)
NOTHING = Findings({}, dict.fromkeys(NAMES, Undecided("it is switched off")))


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None)


@pytest.mark.slow
@seeded(120)
@given(seeds)
def test_every_verdict_agrees_with_enumeration(seed):
    corner = Corner.random(seed)
    problem = corner.problem()
    certificate = elastic.certify(problem, corner.origin)
    assert certificate.stationarity == corner.stationarity()
    assert certificate.b_stationary is corner.b_stationary()
    assert certificate.licq is corner.licq()
    assert certificate.ulsc is corner.ulsc()
    assert certificate.curvature == (corner.curvature() if certificate.b_stationary else None)
    if certificate.stationarity != "none":
        check_multipliers(problem, problem.lift(corner.origin), certificate)
    if not certificate.b_stationary:
        check_descent(problem, problem.lift(corner.origin), certificate)


@pytest.mark.slow
def test_the_random_problems_reach_every_class():
    corners = map(Corner.random, range(120))
    found = [elastic.certify(corner.problem(), corner.origin) for corner in corners]
    assert {certificate.stationarity for certificate in found} == {"S", "M", "C", "W", "none"}
    assert {certificate.b_stationary for certificate in found if certificate.stationarity == "M"} == {
        True,
        False,
    }
    assert {certificate.licq for certificate in found} == {True, False}


@pytest.mark.slow
@seeded(100)
@given(seeds, st.integers(-10, 10))
def test_rescaling_f_and_the_constraints_changes_no_verdict(seed, power):
    corner = Corner.random(seed)
    scales = 10 ** np.random.default_rng(seed).uniform(-7, 7, len(corner.rows))
    plain, scaled = corner.problem(), corner.problem(10.0**power, scales)
    assert verdicts(elastic.certify(scaled, corner.origin)) == verdicts(elastic.certify(plain, corner.origin))


@pytest.mark.slow
@seeded(100)
@given(seeds)
@example(124)  # HiGHS's presolve calls one of its programmes infeasible
def test_the_routes_for_large_problems_give_the_same_verdicts(seed):
    corner = Corner.random(seed)
    problem = corner.problem()
    expected = verdicts(elastic.certify(problem, corner.origin))
    with (
        patch.object(strongly_active, "MANY", 0),
        patch.object(branching, "MAX_NODES", 1),
        patch.object(second_order, "_SPARSE_FROM", 1),
    ):
        certificate = elastic.certify(problem, corner.origin)
    assert verdicts(certificate) == expected
    if certificate.multipliers:
        check_multipliers(problem, problem.lift(corner.origin), certificate)


@pytest.mark.slow
def test_the_sparse_route_alone_never_contradicts_the_dense_one():
    decided = 0
    for seed in range(80):
        corner = Corner.random(seed)
        problem = corner.problem()
        expected = verdicts(elastic.certify(problem, corner.origin))
        with patch.object(large, "LARGE", -1), patch.object(certification, "_examined", return_value=NOTHING):
            found = verdicts(elastic.certify(problem, corner.origin))
        assert all(found[name] in (expected[name], None, "unknown") for name in found), seed
        decided += found["stationarity"] != "unknown"
    assert decided >= 30


def test_a_bound_stated_twice_breaks_licq():
    for lines in ("u >= 0\nu = 0", "u = 0\nu >= 0", "u >= 0\n2*u >= 0"):
        result = elastic.solve(elastic.parse(f"var u\nmin u\n{lines}"))
        assert (result.variables, result.certificate.licq) == ({"u": 0}, False)
