"""The two-variable picture against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from elastic.teaching import landscape

WINDOW = ((-2, 2), (-2, 2))


def model(*lines):
    return elastic.parse("\n".join(["var x, y", *lines]))


def feasible(*lines):
    return landscape.survey(model(*lines), WINDOW).feasible


def length(lines):
    return sum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)


def area(shape):
    return sum(x @ np.roll(y, -1) - y @ np.roll(x, -1) for x, y in (r.T for r in shape.regions)) / 2


@pytest.mark.parametrize(
    ("lines", "expected_area", "expected_length", "points"),
    [
        (["x complements y"], 0, 4, []),
        (["x - 0.3 complements y + 0.1"], 0, 1.7 + 2.1, []),
        (["x^2 + y^2 <= 1"], np.pi, 0, []),
        (["x^2 + y^2 = 1"], 0, 2 * np.pi, []),
        (["0.3 <= x <= 0.3"], 0, 4, []),
        (["x + y >= 0.1", "x + y <= 0.1"], 0, 3.9 * 2**0.5, []),
        (["y complements 1 - x^2 - y^2"], 0, 2 + np.pi, []),
        (["x complements y", "x + y = 0.7"], 0, 0, [[0, 0.7], [0.7, 0]]),
        (["x complements x + 2", "y complements 2"], 0, 0, [[0, 0]]),
        (["x complements 0"], 8, 0, []),
        (["-1 <= x <= 1 complements y - 0.3"], 0, 1.7 + 2 + 2.3, []),
        (["x complements y", "x >= 0.5", "y >= 0.5"], 0, 0, []),
        (["sqrt(x) + y^2 >= -1", "start x = 1"], 8, 0, []),
    ],
)
def test_each_part_keeps_its_dimension_and_size(lines, expected_area, expected_length, points):
    shape = feasible(*lines)
    assert area(shape) == pytest.approx(expected_area, rel=2e-3)
    assert length(shape.curves) == pytest.approx(expected_length, rel=2e-3)
    assert np.array(sorted(shape.points.round(6).tolist())) == pytest.approx(np.array(points))


def test_a_region_has_its_boundary_for_edges():
    assert length(feasible("x^2 + y^2 <= 1").edges) == pytest.approx(2 * np.pi, rel=2e-3)


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.floats(0, 6), st.floats(0.4, 2.7), st.floats(-0.6, 0.6), st.floats(-0.6, 0.6))
def test_a_pair_of_lines_gives_two_radii_of_a_disc(angle, opening, a, b):
    x, y = f"(x - ({a}))", f"(y - ({b}))"
    left, right = (f"({np.cos(t)})*{x} + ({np.sin(t)})*{y}" for t in (angle, angle + opening))
    problem = model(f"{left} complements {right}", f"{x}^2 + {y}^2 <= 1")
    curves = landscape.survey(problem, WINDOW).feasible.curves
    assert length(curves) == pytest.approx(2, rel=5e-3)
    assert max(problem.violation(problem.lift({"x": p, "y": q})) for p, q in np.vstack(curves)) < 1e-5


def test_contours_are_in_the_users_sense_with_the_best_first():
    contours = landscape.survey(model("maximize 3 - x^2 - y^2"), WINDOW).contours
    levels = [contour.level for contour in contours]
    assert len(levels) > 10 and levels == sorted(levels, reverse=True)
    for contour in contours:
        assert 3 - (np.vstack(contour.lines) ** 2).sum(axis=1) == pytest.approx(contour.level, abs=3e-3)
    assert landscape.survey(model("x complements y"), WINDOW).contours == ()


def test_the_path_is_in_the_authors_order():
    problem = model("minimize (x - 1)^2 + (y + 2)^2", "y complements x", "start x = 3, y = 0.5")
    points = landscape.path(problem, elastic.solve(problem).timeline)
    assert points[[0, -1]] == pytest.approx(np.array([[3, 0.5], [1, 0]]))


def test_a_window_frames_its_path_but_not_a_runaway():
    points = np.array([[1.0, 1.0], [4.0, -2.0], [1e19, 0.0], [np.nan, 0.0]])
    window = landscape.window_around(points)
    assert landscape.frames(window, points) and np.ptp(window, axis=1).max() < 10
    assert not landscape.frames(window, np.array([[1.0, 1.0], [9.0, 0.0]]))


def test_three_variables_are_refused():
    with pytest.raises(elastic.InputError, match="two variables"):
        landscape.survey(elastic.parse("var a, b, c\na complements b"), WINDOW)
