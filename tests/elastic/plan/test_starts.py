import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from elastic import storage
from tests.references import MEMBRANES, solved


def test_coarse_levels_are_reported_before_the_first_step_and_saved():
    seen = []
    for event in elastic.stream(elastic.load("pr-2-32"), elastic.Options.fast(), on_level=seen.append):
        assert [level.name for level in seen] == ["pr-2-8", "pr-2-16"]
        result = event
    for level, again in zip(seen, storage.loads(storage.dumps(result)).levels, strict=True):
        assert level.stationary
        assert level.objective == pytest.approx(float(MEMBRANES[level.name]["best_known"]), abs=1e-6)
        assert np.array_equal(level.vector, again.vector)


def test_a_small_grid_has_no_levels():
    assert solved("pr-1-8", "fast").levels == ()


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_a_result_lends_its_multipliers_and_its_penalty(preset):
    cold = solved("pr-2-8", preset)
    warm = elastic.solve(cold.problem, elastic.Options.preset(preset), start=cold)
    assert warm.objective == pytest.approx(cold.objective, abs=1e-10)
    assert warm.steps[0].c >= cold.steps[-1].c
    assert 3 * warm.iterations < cold.iterations


@pytest.mark.parametrize("y", [1, 1.01])
def test_a_feasible_start_that_is_better_than_the_methods_answer_is_kept(y):
    # The method leaves the narrow well at y = 1 for the other arm, whose best value is 1 − 0.6.
    problem = elastic.parse("var y, w; min 1 - exp(-50*(y - 1)^2) - 0.2*w; w <= 3; y <= 9; y complements w")
    result = elastic.solve(problem, elastic.Options(method="smoothing", t0=20), start={"y": y, "w": 0})
    assert (result.finish.objective, result.objective) == pytest.approx((0.4, 0), abs=1e-9)
    assert result.status == "solved" and "The start was feasible" in result.message


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from(["paper", "fast"]))
def test_no_answer_is_worse_than_a_feasible_start(seed, preset):
    rng = np.random.default_rng(seed)
    a, b, c = rng.integers(1, 6, 3)
    problem = elastic.parse(
        f"var x, y, w; min sin({a}*x) + cos({b}*y) + sin({c}*w) + (x^2 + y^2 + w^2)/20; y complements w"
    )
    start = {"x": rng.uniform(-3, 3), "y": 0, "w": 0} | {rng.choice(["y", "w"]): rng.uniform(0, 3)}
    result = elastic.solve(problem, elastic.Options.preset(preset), start=start)
    assert result.objective <= problem.objective(problem.lift(start)) + 1e-12


def test_a_start_with_an_infinite_derivative_is_moved():
    problem = elastic.parse("var x, y; min (sqrt(x) - 2)^2 + y; y complements x; start x = 1")
    assert elastic.solve(problem, start={"x": 0, "y": 0}).variables == pytest.approx({"x": 4, "y": 0})


def test_the_finish_bears_the_cost_of_a_problems_own_method():
    result = elastic.solve(elastic.load("oc-dome-8"), elastic.Options.fast())
    assert (result.status, result.steps, result.certificate.stationarity) == ("solved", (), "M")
    assert result.finish.iterations > 0
