"""What follows when the loop gives up, and what it leaves alone."""

import itertools
import math
import time

import numpy as np
import pytest

import elastic
from benchmarks.random_models import FAMILIES, random_model
from elastic import Options
from elastic.plan import occasions, table
from elastic.plan.strategies import first, scip
from elastic.plan.strategy import Row
from elastic.teaching.stalling import CUBICS
from tests.elastic.plan.test_failing import assert_certified, model
from tests.references import CASES, case

PLASTIC_NUMBER = 1.324717957244746  # t³ = t + 1


@pytest.fixture(scope="module")
def rescued():
    return elastic.solve(CUBICS[1].starting_at(0.0))


def test_a_stall_is_rescued_and_blamed_on_a3(rescued):
    assert_certified(rescued)
    assert rescued.variables["y"] == pytest.approx(1 + PLASTIC_NUMBER)
    assert "A3 (mixed P), which fails" in rescued.message
    assert ["A3" in attempt.sentence for attempt in rescued.attempts].count(True) == 1


def test_the_stall_keeps_its_steps(rescued):
    bare = elastic.solve(rescued.problem, Options(recover=False))
    assert (bare.status, bare.attempts) == ("infeasible", ())
    assert np.array_equal([step.vector for step in bare.steps], [step.vector for step in rescued.steps])


def test_each_attempt_says_why_it_began_and_is_saved(rescued, tmp_path):
    rescued.save(tmp_path / "a.run")
    timeline = elastic.load_run(tmp_path / "a.run").timeline
    assert [stage.sentence for stage in timeline] == [stage.sentence for stage in rescued.timeline]
    assert rescued.attempts[0].why.startswith("The loop stalled at an infeasible point, so ")
    assert [attempt.number for attempt in rescued.attempts] == list(range(1, len(rescued.attempts) + 1))
    assert rescued.point.finished and rescued.point is rescued.attempts[-1]


@pytest.mark.parametrize("name", [name for name, row in CASES.items() if row["status"] == "solved"])
def test_a_run_that_needs_no_recovery_gets_none(name):
    assert elastic.solve(case(name)).attempts == ()


@pytest.mark.slow
@pytest.mark.parametrize("bad_units", [False, True])
@pytest.mark.parametrize(("family", "seed"), list(itertools.product(FAMILIES, [0, 10])))
def test_random_models_end_certified(family, seed, bad_units):
    assert_certified(elastic.solve(random_model(family, seed, bad_units).problem()))


@pytest.mark.slow
def test_scip_finds_a_first_point(monkeypatch):
    monkeypatch.setattr(table, "after_the_loop", lambda _: [Row(scip.ANY_POINT, occasions.no_feasible_point)])
    result = elastic.solve(model("game-3x3"))
    assert_certified(result)
    assert [(each.method, each.kept) for each in result.attempts] == [("SCIP", True)]
    assert result.scope == "local"


@pytest.mark.parametrize("seed", range(4))
def test_redundant_equations(seed):
    rng = np.random.default_rng(seed)
    rows = rng.integers(-4, 5, (6, 2)) @ np.array([[1, 0, -1, 1], [0, 1, 1, 1]])  # of rank 2
    equations = [f"{a}*p + {b}*q + {c}*y + {d}*w = {a + 2 * b}" for a, b, c, d in rows]
    lines = ["var p, q, y, w", "min (p - 3)^2 + q^2", "y complements w", *equations]
    result = elastic.solve(elastic.parse(";\n".join(lines)))
    assert_certified(result)
    # p = 1 + y − w and q = 2 − y − w, so the arms' minima are at y = 2 and at the corner.
    assert result.variables == pytest.approx({"p": 3, "q": 0, "y": 2, "w": 0}, abs=1e-9)


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_an_infimum_that_no_point_attains_is_named(preset):
    problem = elastic.parse("var x, y\nmin 1/x + y\nx >= 1\ny complements x\nstart x = 2")
    assert "no point attains" in elastic.solve(problem, Options.preset(preset)).message


def test_negative_curvature_is_escaped_from():
    bare, result = (elastic.solve(model("hilltop"), Options(recover=on)) for on in (False, True))
    assert (bare.objective, bare.certificate.curvature) == (pytest.approx(1), "negative")
    assert [escape.curved for escape in result.escapes] == [True]
    assert (result.objective, result.certificate.second_order) == (pytest.approx(0, abs=1e-12), True)


def test_a_limit_that_the_user_lowered_ends_the_solve():
    result = elastic.solve(model("game-3x3"), Options(max_outer=2))
    assert (result.status, result.attempts) == ("limit", ())


def test_a_stop_during_the_recovery_acts_at_the_next_iterate():
    heard, late = [], []

    def stop_once_it_recovers(inner):
        late.extend(heard[:1])
        return not heard

    *_, result = elastic.stream(model("game-3x3"), callback=stop_once_it_recovers, on_progress=heard.append)
    assert (result.status, len(late)) == ("stopped", 1)


@pytest.mark.parametrize("limit", [20, 60, 150])
def test_the_time_limit_holds_wherever_it_falls(limit, monkeypatch):
    """On a clock that counts inner iterates."""
    iterates = []
    problem = model("game-3x3")
    monkeypatch.setattr(time, "perf_counter", lambda: 1.0 + len(iterates))
    monkeypatch.setattr(type(problem), "formulas", lambda _: None)  # SCIP keeps its own time
    result = elastic.solve(problem, Options(time_limit=limit), iterates.append)
    assert len(iterates) <= limit + 1
    assert result.status == "solved" or "time limit" in result.message


def three_pairs(start):
    pairs = [f"var y{k}, w{k}; y{k} complements w{k}; start y{k} = {start}, w{k} = 0" for k in range(3)]
    return elastic.parse(
        "\n".join(
            [*pairs, "min " + " + ".join(f"(y{k} - 1)^2 + (w{k} - 2)^2 + y{k}*sin(w{k})^2" for k in range(3))]
        )
    )


def test_a_gentle_start_finds_the_better_branch_by_itself():
    stiff, gentle = (Options.fast(second_look=False, **change) for change in ({"c0": 1e4}, {}))
    results = [elastic.solve(three_pairs(start=5), options) for options in (stiff, gentle)]
    assert [result.objective for result in results] == pytest.approx([12, 3])


def test_a_second_look_is_on_the_timeline_whether_or_not_it_gains():
    gained, in_vain = (elastic.solve(three_pairs(start)) for start in (5, 0))
    assert (gained.finish.objective, gained.objective, in_vain.objective) == pytest.approx((12, 3, 3))
    for result, kept in ((gained, True), (in_vain, False)):
        assert [(attempt.method, attempt.kept) for attempt in result.attempts] == [("Scholtes", kept)]
        assert result.iterations > result.attempts[0].iterations > 0


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["paper", "fast"])
@pytest.mark.parametrize("name", ["game-3x3", "too-many-equations", "friction-4-steps"])
def test_without_a_limit_no_clock_decides_anything(name, preset, monkeypatch):
    def story():
        result = elastic.solve(model(name), Options.preset(preset))
        entries = [(entry.sentence, entry.iterations, entry.vector.tolist()) for entry in result.timeline]
        return result.status, result.message, str(result.certificate), entries

    usual = story()
    for clock in ("perf_counter", "monotonic", "time", "process_time"):
        real = getattr(time, clock)
        monkeypatch.setattr(time, clock, lambda real=real: 1e6 * real())
    assert story() == usual


def test_a_time_limit_gives_the_beginning_of_the_same_timeline(monkeypatch):
    problem, iterates = model("game-3x3"), []
    whole = elastic.solve(problem, callback=iterates.append)
    limit, iterates[:] = len(iterates) - 10, []
    monkeypatch.setattr(time, "perf_counter", lambda: 1.0 + len(iterates))
    short = elastic.solve(problem, Options(time_limit=limit), iterates.append)
    assert len(short.timeline) > 3
    for entry, same in zip(short.timeline[:-1], whole.timeline, strict=False):
        assert (entry.sentence, entry.iterations) == (same.sentence, same.iterations)


def test_a_loop_that_was_cut_short_goes_on_when_nothing_else_helps(monkeypatch):
    monkeypatch.setattr(first, "_WORK_WITH_F_RELAXED", 0.005)
    monkeypatch.setattr(table, "after_the_loop", lambda _: [Row(first.GO_ON, occasions.cut_short)])
    result = elastic.solve(case("wedge"))
    assert result.steps[-1].rule == "give-up" and "used up the work" in result.attempts[0].why
    assert (result.status, result.objective) == ("solved", 0)


@pytest.mark.parametrize("preset", ["paper", "fast"])
@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("maximize y^6 + w; y <= 1000; w <= 1; start y = 1", 1e18),
        ("var x; maximize exp(x); x <= 60", np.exp(60)),
    ],
)
def test_a_steep_objective_on_a_box_is_not_unbounded(text, best, preset):
    result = elastic.solve(elastic.parse(f"var y, w; y complements w; {text}"), Options.preset(preset))
    assert (result.status, result.objective) == ("solved", pytest.approx(best))


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "var x, y\nmin x\nx*y = 1\nx >= 0\nstart x = 1, y = 1",
        "var a, b\nmin a\n0 <= a complements a*b - 1 >= 0\nb >= 0",
        "var x, y\nmin -log(x)\nx >= 1\ny complements x",
    ],
)
def test_a_feasible_problem_that_runs_off_is_not_called_infeasible(text):
    result = elastic.solve(elastic.parse(text))
    assert result.status == "limit" and "goes to ∞" in result.message


def test_a_far_bound_is_not_taken_for_none():
    result = elastic.solve(elastic.parse("var x, y\nmax x\n0 <= x <= 1e16\ny complements 1 - y"))
    assert (result.status, result.objective) == ("solved", 1e16)


@pytest.mark.parametrize(("costs", "sensitivity", "dearer"), [((100, 120, 90), 0.1, 4), ((20, 25), 1, 5)])
def test_logit_prices_are_found_from_a_start_at_which_nobody_buys(costs, sensitivity, dearer):
    """The markup equations p = c + 1/(b(1 − share)) are a contraction."""
    weights = [f"exp({2 + sensitivity * c} - {sensitivity}*p{k})" for k, c in enumerate(costs)]
    lines = [f"var {', '.join(f'p{k}' for k in range(len(costs)))}", "minimize p0"]
    for k, c in enumerate(costs):
        share = f"({weights[k]}/(1 + {' + '.join(weights)}))"
        lines.append(f"p{k} - {c} complements {sensitivity}*(p{k} - {c})*{share}*(1 - {share}) - {share}")
        lines.append(f"start p{k} = {dearer * c}")
    markup = 1.0
    for _ in range(200):
        markup = 1 / (1 - math.exp(2 - markup) / (1 + len(costs) * math.exp(2 - markup)))
    result = elastic.solve(elastic.parse("\n".join(lines)))
    assert (result.status, result.objective) == ("solved", pytest.approx(costs[0] + markup / sensitivity))


def test_a_side_with_a_bound_is_not_said_to_run_off():
    result = elastic.solve(elastic.parse("var y, w; maximize exp(y) + w; y <= 100; w <= 1; y complements w"))
    assert result.status != "unbounded" and "∞" not in result.message
