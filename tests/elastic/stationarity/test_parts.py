"""A model that falls into independent parts, against enumeration of each part."""

import time
from itertools import count
from unittest.mock import patch

import numpy as np
import pytest
from scipy.linalg import block_diag

import elastic
from benchmarks.certificates import squares, wedges
from elastic.stationarity import parts, reduced
from elastic.stationarity.certification import certify_within
from elastic.work import Budget
from tests.elastic.stationarity.brute_force import Corner
from tests.elastic.stationarity.checks import check_descent, check_multipliers, verdicts


def side_by_side(*corners):
    matrices = ("hessian", "equal", "above", "left", "right")
    blocks = [block_diag(*(getattr(corner, name) for corner in corners)) for name in matrices]
    return Corner(np.concatenate([corner.gradient for corner in corners]), *blocks)


def at_origin(problem, **options):
    return elastic.certify(problem, np.zeros(problem.layout.size), **options)


@pytest.mark.slow
@pytest.mark.parametrize("bundle", [1, parts.BUNDLE], ids=["alone", "together"])
@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_the_whole_is_as_weak_as_its_weakest_part(seed, bundle):
    corners = Corner.random(seed), Corner.random(seed + 1)
    whole = side_by_side(*corners)
    problem = whole.problem()
    with patch.object(parts, "BUNDLE", bundle):
        certificate = elastic.certify(problem, whole.origin)
    classes = [corner.stationarity() for corner in corners]
    assert certificate.stationarity == min(classes, key=["none", *"WCMS"].index)
    assert certificate.b_stationary is all(corner.b_stationary() for corner in corners)
    assert certificate.licq is all(corner.licq() for corner in corners)
    assert certificate.ulsc is all(corner.ulsc() for corner in corners)
    if certificate.stationarity != "none":
        check_multipliers(problem, problem.lift(whole.origin), certificate)
    if certificate.b_stationary:
        signs = [corner.curvature() for corner in corners]
        assert certificate.curvature == min(signs, key=["negative", "flat", "positive"].index)
    else:
        check_descent(problem, problem.lift(whole.origin), certificate)


@pytest.mark.parametrize(
    "coupling",
    ["minimize y1^2 + y2^2 - 3*y1*y2 + w1 + w2", "minimize y1^2 + y2^2 + w1 + w2 + u\nu >= -3*y1*y2"],
    ids=["in the objective", "in a constraint"],
)
def test_a_second_derivative_alone_joins_two_parts(coupling):
    problem = elastic.parse(f"var y1, w1, y2, w2, u\n{coupling}\ny1 complements w1\ny2 complements w2")
    with patch.object(parts, "BUNDLE", 1):
        assert at_origin(problem).curvature == "negative"


def test_a_row_without_a_moving_variable_is_a_part_that_breaks_licq():
    problem = elastic.parse("var y, w\nminimize (y - 1)^2 + w\nw + w^2 = 0\ny complements w")
    with patch.object(parts, "BUNDLE", 1):
        certificate = elastic.certify(problem, {"y": 1, "w": 0})
    assert (certificate.stationarity, certificate.licq, certificate.second_order) == ("S", False, True)


def test_a_doubt_in_one_part_does_not_hide_a_way_down_in_another():
    problem = elastic.parse("var u, y, w\nminimize (u - 1e-9)^2 + (y - 1)^2 + w^2\ny complements w")
    with patch.object(parts, "BUNDLE", 1):
        certificate = at_origin(problem)
    assert (certificate.stationarity, certificate.b_stationary) == ("unknown", False)
    assert certificate.descent_by_name == {"y": 1}


@pytest.mark.slow
@pytest.mark.parametrize(("build", "size", "expected"), [(squares, 10_000, "S"), (wedges, 1000, "M")])
def test_thousands_of_parts_are_decided_without_a_large_dense_matrix(build, size, expected):
    problem = build(size)
    with patch.object(reduced, "svd", wraps=reduced.svd) as factorise:
        certificate = at_origin(problem, time_limit=None)
    assert (certificate.stationarity, certificate.b_stationary) == (expected, True)
    assert certificate.second_order is True
    largest = max((max(call.args[0].shape) for call in factorise.call_args_list), default=0)
    assert (0 < largest <= parts.BUNDLE) if build is wedges else largest == 0
    check_multipliers(problem, np.zeros(problem.layout.size), certificate)


def test_a_factorisation_that_would_overrun_the_budget_is_not_begun():
    problem = wedges(70, coupled=True)
    certificate = certify_within(problem, np.zeros(problem.layout.size), Budget(0.005))
    assert certificate.stationarity == "unknown"
    assert "would take it past the work" in certificate.reasons["stationarity"]


def test_work_that_runs_out_midway_leaves_no_wrong_verdict():
    problem, ample = wedges(3), Budget()
    origin = np.zeros(problem.layout.size)
    with patch.object(parts, "BUNDLE", 1):
        expected = verdicts(certify_within(problem, origin, ample))
        cut = [
            verdicts(certify_within(problem, origin, Budget(ample.spent * k / 8))) for k in range(0, 25, 2)
        ]
    assert all(found[name] in (expected[name], None, "unknown") for found in cut for name in found)
    assert cut[0]["stationarity"] == "unknown" and cut[-1] == expected
    assert any(found not in (cut[0], expected) for found in cut)


def test_without_a_time_limit_a_racing_clock_changes_nothing():
    problem = wedges(8, coupled=True)
    expected = verdicts(at_origin(problem))
    with patch.object(time, "perf_counter", count(step=1e6).__next__):
        assert verdicts(at_origin(problem)) == expected
    assert expected["b_stationary"] is True


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_the_units_of_the_variables_change_no_verdict(seed):
    corner = Corner.random(seed)
    unit = 10.0 ** np.random.default_rng(seed).integers(-6, 4, corner.gradient.size)
    rows = (matrix * unit for matrix in (corner.equal, corner.above, corner.left, corner.right))
    scaled = Corner(corner.gradient * unit, corner.hessian * np.outer(unit, unit), *rows)
    expected = verdicts(elastic.certify(corner.problem(), corner.origin))
    assert verdicts(elastic.certify(scaled.problem(), corner.origin)) == expected


@pytest.mark.parametrize("others", ["", "+ (u - 1)^2", "+ (1e5*u - 1)^2"])
def test_a_small_slope_is_not_mistaken_for_a_small_unit(others):
    problem = elastic.parse(f"var u, y, w\nminimize (y - 1e-9)^2 + w {others}\ny complements w")
    point = {"y": 0, "w": 0, "u": 1e-5 if "1e5" in others else 1}
    assert elastic.certify(problem, point).stationarity in ("W", "unknown")
