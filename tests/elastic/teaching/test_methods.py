"""The lesson on the relaxations against closed forms."""

from math import log, sqrt

import numpy as np
import pytest

import elastic
from elastic.methods import METHODS
from elastic.teaching import methods
from elastic.teaching.relaxed import Quadratic, Relaxed

SOME_T = methods.T_VALUES[:5] + methods.T_VALUES[6::6]


def assert_kkt_points(method, t, objective, expected):
    found = Relaxed(METHODS[method], t).kkt_points(objective)
    assert [point.kind for point in found] == [kind for *_, kind in sorted(expected)]
    places = np.array([at for *at, _ in sorted(expected)])
    assert np.array([point.at for point in found]) == pytest.approx(places, rel=1e-4, abs=1e-12)


@pytest.mark.parametrize("t", SOME_T)
@pytest.mark.parametrize("method", ["scholtes", "smoothing", "lin-fukushima"])
def test_on_the_c_trap_the_point_on_the_hyperbola_splits_in_three(method, t):
    product = t**2 if method == "lin-fukushima" else t
    kind = "minimiser" if product > 0.25 else "flat" if product == 0.25 else "maximum"
    expected = [(sqrt(product), sqrt(product), kind)]
    if product < 0.25:
        small = (1 - sqrt(1 - 4 * product)) / 2
        expected += [(small, 1 - small, "minimiser"), (1 - small, small, "minimiser")]
    assert_kkt_points(method, t, methods.quadratic("C"), expected)


@pytest.mark.parametrize("t", SOME_T)
@pytest.mark.parametrize("method", ["kadrani", "kanzow-schwartz"])
def test_two_methods_have_no_way_into_the_c_trap_but_minimisers_that_run_into_the_m_trap(method, t):
    assert_kkt_points(method, t, methods.quadratic("C"), [(t, 1, "minimiser"), (1, t, "minimiser")])
    along_y = [(t / 2 + 1 / 8, t, "minimiser")] * (t < 0.25)
    assert_kkt_points(method, t, methods.quadratic("M"), [(t, 2 * t, "minimiser"), *along_y])


@pytest.mark.parametrize("t", SOME_T)
@pytest.mark.parametrize("method", ["scholtes", "smoothing", "lin-fukushima"])
def test_on_the_m_trap_the_hyperbola_has_one_point_and_it_keeps_away_from_the_corner(method, t):
    product = t**2 if method == "lin-fukushima" else t
    roots = np.roots([8, -1, 0, 0, -2 * product**2])  # of the slope of −y + (product/y − 2y)²
    (y,) = [root.real for root in roots if root.real > 0 and not root.imag]
    assert y > 1 / 8
    assert_kkt_points(method, t, methods.quadratic("M"), [(y, product / y, "minimiser")])


def test_at_an_s_point_smoothing_errs_by_the_root_of_t_and_scholtes_not_at_all():
    bowl = Quadratic(np.array([2.0, 2.0]), 2 * np.eye(2))
    assert_kkt_points("scholtes", 0.01, bowl, [(0, 0, "minimiser")])
    assert_kkt_points("smoothing", 0.01, bowl, [(0.1, 0.1, "minimiser")])


@pytest.mark.parametrize("trap", methods.OBJECTIVES)
def test_each_corner_is_of_its_class_and_no_minimum(trap):
    verdict = elastic.certify(methods.problem(trap), [0, 0])
    assert (verdict.stationarity, verdict.local_minimum) == (trap, False)
    assert elastic.certify(methods.problem(trap), {"C": [1, 0], "M": methods.M_MINIMISER}[trap]).local_minimum


@pytest.mark.parametrize("method", ["kadrani", "kanzow-schwartz"])
def test_a_tolerance_opens_a_way_into_the_c_trap(method, t=0.01):
    at = np.full((1, 2), t + t**2)
    values, gradients, _, _ = Relaxed(METHODS[method], t).constraints(at)
    weights = -methods.quadratic("C").gradient(at[0]) / gradients[0, 0]
    assert values.max() == pytest.approx(t**4) and weights[0] == weights[1] > 0


@pytest.mark.parametrize("t", [0.25, 0.01])
def test_the_relaxed_sets_have_their_areas(t, reach=1.6):
    def area(method):
        regions = Relaxed(METHODS[method], t).shape(reach).regions
        return sum(x @ np.roll(y, -1) - y @ np.roll(x, -1) for x, y in (region.T for region in regions)) / 2

    assert area("scholtes") == pytest.approx(t * (1 + log(reach**2 / t)), rel=0.01)
    assert area("kanzow-schwartz") == pytest.approx(2 * t * reach - t**2, rel=0.01)
    assert area("kadrani") == pytest.approx(4 * t * (reach - t), rel=0.01)
    (curve,) = Relaxed(METHODS["smoothing"], t).shape(reach).curves
    assert curve.prod(axis=1) == pytest.approx(t) and curve.min() > 0


@pytest.mark.parametrize(("trap", "method"), [("C", "scholtes"), ("M", "kanzow-schwartz")])
def test_ipopts_path_is_in_step_with_the_slider_and_ends_outside_the_trap(trap, method):
    study = methods.study(trap, method)
    first, *_ = study.kkt_points[methods.T_VALUES[0]]
    assert study.path[0] == pytest.approx(methods.STARTS[trap])
    assert study.path[1] == pytest.approx(first.at, abs=0.02)
    assert len(study.path) > len(methods.T_VALUES) and study.path[-1].max() > 0.1
