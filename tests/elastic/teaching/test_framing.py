"""What a picture of a problem frames."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from elastic.teaching import landscape
from elastic.teaching.framing import framed


def over_the_l(objective):
    return elastic.parse(f"var y, w\nminimize {objective}\n0 <= y complements w >= 0")


def shares(window, points):
    """Where the points lie in the window, from 0 to 1."""
    return (np.array(points) - np.min(window, axis=1)) / np.ptp(window, axis=1)


@pytest.mark.parametrize("given_points", [[(0, 0)], [(1, 1), (0.1, 0.1), (0, 1)], [(1, 0)]])
def test_the_c_trap_fills_its_picture_with_both_minimisers_well_inside(given_points):
    window, _ = framed(over_the_l("(y - 1)^2 + (w - 1)^2"), np.array(given_points, dtype=float))
    corner, *minimisers = shares(window, [(0, 0), (1, 0), (0, 1)])
    assert corner == pytest.approx([0.12, 0.12], abs=0.03)
    assert np.max(minimisers, axis=1) == pytest.approx([0.7, 0.7], abs=0.06)


@pytest.mark.parametrize("objective", ["0", "-y", "y + w"])
def test_a_plateau_or_a_slope_has_no_minimiser_to_widen_the_picture(objective):
    window, _ = framed(over_the_l(objective), np.zeros((1, 2)))
    assert np.ptp(window, axis=1) == pytest.approx([2.4, 2.4])


def test_a_problem_without_feasible_points_is_still_framed():
    problem = elastic.parse("var y, w\nminimize y\n0 <= y complements w >= 0\ny + w <= -1")
    assert landscape.frames(framed(problem, np.ones((1, 2)))[0], np.ones((1, 2)))


SPOTS = st.lists(st.tuples(*[st.floats(-1e7, 1e7)] * 2), min_size=1, max_size=4).map(np.array)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(SPOTS, SPOTS)
def test_a_window_always_frames_its_points_or_the_page_would_survey_for_ever(points, feasible):
    assert landscape.frames(landscape.window_around(points, feasible), points)
    assert landscape.frames(landscape.window_around(points), points)
