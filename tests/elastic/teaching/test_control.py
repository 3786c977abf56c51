"""The claims of the lesson on controlled membranes."""

from itertools import groupby

import numpy as np
import pytest

from elastic.teaching import control


@pytest.fixture(scope="module")
def dome():
    return control.run(control.DOME)


def test_doing_nothing_is_the_domes_minimiser_and_is_m_but_not_s(dome):
    verdict = dome.certificate
    assert not dome.point.x.any() and dome.objective == pytest.approx(0.005 * (15 / 16) ** 2)
    assert (verdict.stationarity, verdict.holds("S"), verdict.licq) == ("M", False, False)
    assert list(verdict.pair_classes) == ["M"] * 39
    assert verdict.b_stationary and verdict.local_minimum


def test_on_the_dome_the_violation_sticks_until_c_rises(dome):
    stuck = {c: [step.zeta for step in steps][-2:] for c, steps in groupby(dome.steps, lambda step: step.c)}
    assert list(stuck) == [10, 100, 1000, 10_000] and dome.steps[-1].n == 9
    for c in (10, 100, 1000):
        assert np.array(stuck[c]) * c**2 == pytest.approx([2e-5, 2e-5], rel=0.25)


def test_a_larger_biactive_region_is_s_and_its_penalty_stays_put():
    result = control.run(control.BIACTIVE)
    assert (
        result.objective == pytest.approx(308.3508193) and list(result.certificate.pair_classes) == ["S"] * 70
    )
    assert [step.c for step in result.steps] == [10] * 10
    assert all(step.zeta <= step.eps for step in result.steps)
