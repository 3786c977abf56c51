"""The thorough search: what it finds, what it claims, and how it ends."""

import math
from dataclasses import replace

import pytest

import elastic
from benchmarks.enumeration import matches
from benchmarks.random_models import FAMILIES, random_model
from elastic.plan import table
from elastic.plan.strategies import restarts, scip
from elastic.records import Attempt
from elastic.search.scip import ScipReport
from elastic.solving import _resumed, search_on

pytestmark = pytest.mark.slow

THOROUGH = elastic.Options.thorough(search_seconds=300)  # each search here ends by itself, long before
ONE_LOOK = elastic.Options.fast(second_look=False)
TWO_MINIMA = "var y, w\nmin (y - 1)^2 + (w - 2)^2\ny complements w"


@pytest.fixture
def no_starts(monkeypatch):
    whole, kept = table.search, ("crossing", "SCIP", "pairs")
    monkeypatch.setattr(table, "search", lambda: [row for row in whole() if row.strategy.name.endswith(kept)])


def scip_says(monkeypatch, finding):
    monkeypatch.setattr(scip, "best_point", lambda *_, **__: finding)


def searched(result, **options):
    return list(search_on(result, seconds=300, **options))[-1]


def at_the_worse_minimum():
    problem = elastic.parse("var y, w\nmin (y - 1)^2 + (w - 1.1)^2\ny complements w")
    result = elastic.solve(problem, ONE_LOOK, start={"y": 1, "w": 0})
    assert (result.objective, result.scope, result.bound) == (pytest.approx(1.21), "local", None)
    return result


@pytest.mark.parametrize(("seed", "bad_units"), [(0, False), (1, True)])
@pytest.mark.parametrize("family", FAMILIES)
def test_it_matches_enumeration_and_proves_it(family, seed, bad_units):
    model = random_model(family, seed, bad_units)
    result = elastic.solve(model.problem(), THOROUGH)
    assert matches(family, seed, model, result.objective)
    assert (result.status, result.scope, result.certificate.b_stationary) == ("solved", "global", True)
    assert model.sense * result.bound <= model.sense * result.objective
    assert result.bound == pytest.approx(result.objective, rel=1e-5)


def test_a_crossing_reaches_the_neighbouring_branch(no_starts):
    heard = []
    result = searched(at_the_worse_minimum(), on_progress=heard.append)
    assert [attempt.method for attempt in result.attempts if attempt.kept] == ["crossing"]
    assert (result.objective, result.scope) == (pytest.approx(1), "global")
    assert [news.seconds for news in heard] == sorted(news.seconds for news in heard)
    assert heard[0].objective == pytest.approx(1.21) and heard[-1].objective == pytest.approx(1)


def test_scips_point_is_finished_and_certified(no_starts):
    problem = elastic.parse("var x\nmin (x^2 - 1)^2 + (x - 1)^2/10\nstart x = -1")
    result = elastic.solve(problem, THOROUGH)
    assert [attempt.method for attempt in result.attempts if attempt.kept] == ["SCIP"]
    assert result.variables["x"] == pytest.approx(1, abs=1e-10)
    assert (result.scope, result.certificate.second_order) == ("global", True)


def test_a_patch_moves_two_pairs_that_neither_can_alone(no_starts):
    # With either pair on the arm of w the other must follow, and the eighteen others are far from a corner.
    lines = ["var " + ", ".join(f"y{k}, w{k}" for k in range(20)), "w0 = w1"]
    lines += [f"y{k} complements w{k}" for k in range(20)]
    terms = [f"(y{k} - 1)^2 + (w{k} - 1.1)^2" if k < 2 else f"(y{k} - 9)^2 + w{k}" for k in range(20)]
    problem = elastic.parse("\n".join([*lines, "min " + " + ".join(terms)]))
    start = {f"y{k}": 1 for k in range(20)} | {f"w{k}": 0 for k in range(20)}
    first = elastic.solve(problem, ONE_LOOK, start=start)
    patch = next(search_on(first, seconds=300))
    assert (first.objective, patch.objective, patch.method) == (
        pytest.approx(2.42),
        pytest.approx(2),
        "8 pairs",
    )


def test_infeasibility_is_global_once_it_is_proved():
    problem = elastic.parse(f"{TWO_MINIMA}\ny >= 1\nw >= 1")
    result = elastic.solve(problem, replace(THOROUGH, recover=False))
    assert (result.status, result.scope, result.bound) == ("infeasible", "global", None)


@pytest.mark.parametrize("bound", [2.0, math.inf])
def test_a_proof_that_our_own_point_contradicts_is_dropped(monkeypatch, no_starts, bound):
    scip_says(monkeypatch, ScipReport("SCIP closed its gap.", bound=bound, complete=True))
    result = elastic.solve(elastic.parse(TWO_MINIMA), THOROUGH)
    assert (result.status, result.scope, result.bound) == ("solved", "local", None)
    assert "that SCIP's result rules out" in result.message


def test_an_open_gap_gives_the_bound_until_a_later_search_closes_it(monkeypatch, no_starts):
    problem = elastic.parse("var y, w\nmax 5 - (y - 1)^2 - (w - 2)^2\ny complements w")
    with monkeypatch.context() as patch:
        scip_says(patch, ScipReport("SCIP ran out of time.", bound=-4.5))
        first = elastic.solve(problem, THOROUGH)
    assert (first.objective, first.scope, first.bound) == (pytest.approx(4), "local", 4.5)
    assert "none is better than 4.5" in first.message
    second = searched(first)
    assert (second.scope, second.bound) == ("global", pytest.approx(4, rel=1e-5))
    assert "not ruled out" not in second.message


def test_a_model_that_scip_cannot_take_stays_local(no_starts):
    result = elastic.solve(elastic.parse("var y, w\nmin (y - 1)^2 + atan(w)\ny complements w"), THOROUGH)
    assert (result.status, result.scope, result.bound) == ("solved", "local", None)
    assert "uses atan" in result.message


def test_a_branch_without_a_floor_is_not_called_global():
    problem = elastic.parse("var y, w\nmin (y - 1)^2 + 9*w - w^2\ny complements w\nstart y = 1")
    result = elastic.solve(problem, THOROUGH)
    assert (result.status, result.scope, result.bound) == ("unbounded", "local", None)


@pytest.mark.parametrize("by_keyboard", [False, True])
def test_a_stop_while_scip_runs_keeps_the_best_point(by_keyboard, no_starts):
    heard = [None]

    def go_on(_):
        if by_keyboard and heard[-1] and "SCIP" in heard[-1].sentence:
            raise KeyboardInterrupt
        return not (heard[-1] and "SCIP" in heard[-1].sentence)

    *stages, result = elastic.stream(elastic.parse(TWO_MINIMA), THOROUGH, go_on, on_progress=heard.append)
    assert (result.status, result.scope, result.objective) == ("stopped", "local", pytest.approx(1))
    assert result.certificate.b_stationary
    assert any(isinstance(stage, Attempt) for stage in stages)


def test_ipopt_does_not_hang_where_its_numbers_overflow():
    problem = elastic.parse("var x, y, w; minimize y + w; exp(x) >= x^12 + 10; x >= 2; y complements w")
    result = elastic.solve(problem, start={"x": 673, "y": 0, "w": 0})
    assert restarts.LOOSENING.find(_resumed(result)).status == "failed"
    assert elastic.solve(problem, elastic.Options.thorough(search_seconds=1)).objective == 0


def test_convexity_proves_a_point_global_without_scip(monkeypatch):
    monkeypatch.setattr(scip, "best_point", lambda *_, **__: pytest.fail("SCIP ran"))
    result = elastic.solve(elastic.parse(TWO_MINIMA), THOROUGH)
    assert (result.objective, result.bound, result.scope) == (pytest.approx(1), pytest.approx(1), "global")
    assert [attempt.method for attempt in result.attempts] == ["convexity"] and "convexity" in result.message
