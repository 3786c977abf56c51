"""Crossings in the design space, against the same crossings by Ipopt."""

import numpy as np
import pytest

import elastic
from elastic.search.crossing import barriers, cross


class WithoutShortCut(elastic.Membrane):
    def solve_held(self, hold, v, rows, effort):
        return None


@pytest.fixture
def no_ipopt(monkeypatch):
    return lambda: monkeypatch.setattr(
        "elastic.nlp.ipopt.minimise", lambda *_, **__: pytest.fail("Ipopt ran")
    )


@pytest.mark.slow
@pytest.mark.parametrize("instance", [("tr", 2, 8), ("pc", 2, 8)])
def test_the_design_space_agrees_with_ipopt(instance, no_ipopt):
    problem = elastic.Membrane(*instance)
    result = elastic.solve(problem)
    near = elastic.near_m(result)
    pairs = [k for k in np.argsort(near.closeness) if not near.biactive[k]][:4]
    slow = [cross(WithoutShortCut(*instance), result, k, stations=2) for k in pairs]
    no_ipopt()
    decided = [expected for expected in slow if expected.outcome != "unknown"]
    assert len(decided) >= 3 and any(expected.outcome == "worse" for expected in decided)
    for expected in decided:
        found = cross(problem, result, expected.pair, stations=2)
        assert (found.outcome, found.corner) == (expected.outcome, expected.corner)
        assert (found.barrier, found.objective) == pytest.approx((expected.barrier, expected.objective))


@pytest.mark.slow
def test_the_suspicious_indices_of_tr_2_16_are_false_alarms(no_ipopt):
    problem = elastic.load("tr-2-16")
    result, at = elastic.solve(problem), problem.layout
    no_ipopt()
    found = {int(k): cross(problem, result, k, stations=2) for k in elastic.near_m(result).suspicious}
    assert {crossing.outcome for crossing in found.values()} == {"worse", "unreachable"}
    for k, crossing in found.items():
        assert crossing.corner == ("W" if crossing.outcome == "worse" else None)
        assert all(stop.endswith("≤ 1") for stop in crossing.stops)
        for station in crossing.profile:  # the contact problem knows nothing of the hold
            v = station.vector(problem)
            assert (v[at.y][k], v[at.w][k]) == pytest.approx((station.y, station.w), abs=1e-12)
            assert problem.objective(v) == pytest.approx(station.objective) and problem.violation(v) < 1e-12
    nearest = min(found, key=lambda k: found[k].barrier)
    assert (nearest, found[nearest].barrier) == (128, pytest.approx(3.2e-4, rel=0.02))
    assert barriers(problem, result, [nearest]) == pytest.approx([found[nearest].barrier], rel=0.05)
