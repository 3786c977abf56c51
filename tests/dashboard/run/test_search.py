"""What the Session shows beside the loop: a reader's start, coarse grids, a recovery and a search."""

import re
from dataclasses import replace

import pytest

import elastic
from dashboard.run import solving
from dashboard.run.session import Session, State
from dashboard.views.run_verdict import RunVerdict
from dashboard.views.status import describe
from dashboard.views.timeline import Timeline
from dashboard.views.traces.charts import CHARTS, draw
from elastic.records import Attempt, Point
from tests.dashboard import jobs
from tests.dashboard.driving import settle, take_step, wait_until
from tests.dashboard.run import endless

# The arm w = 0 has the minimum 20, where the loop ends, and the arm y = 0 has 9.
TWO_ARMS = "var y, w\nminimize (y - 3)^2 + 0.05*(w - 20)^2\ny complements w"
# The loop stalls. The follower's function rises in y and is negative at y = 4, so the best x is 4.
STALLS = """var x, y
minimize x - 300*x/(1 + x + y)
0 <= x <= 4
0 <= y <= 4 complements 1 + y/4 - 100/(x + y)
start x = 1"""
AMPLE = elastic.Options(search_seconds=600)  # the search ends when it has its proof


@pytest.fixture(scope="module")
def local():
    result = elastic.solve(elastic.parse(TWO_ARMS), AMPLE)
    assert result.objective == pytest.approx(20)
    return result


def scope_chip(verdict):
    found = re.search(r'data-verdict="scope"[^>]*>([^<]*)', verdict.__panel__().object)
    return found and found[1]


def test_a_start_decides_the_answer_and_is_not_served_from_another_runs_cache(session, local):
    problem = local.problem
    session.open(problem)
    settle(session)
    start = Point(x=local.point.x, y=[0.0], w=[20.0], z=local.point.z)
    session.open(problem, run=False, start=start)
    assert "from your starting point" in describe(session)[1]
    session.run()
    settle(session)
    assert session.result.objective == pytest.approx(9)
    assert list(session.result.start.vector) == list(start.vector)
    session.open(problem, run=False)
    assert session.start is None


def test_coarse_grids_come_one_by_one_before_the_loop(session):
    session.open(elastic.load("pr-2-32"), elastic.Options.fast(), run=False)
    slider, stages_only = Timeline(session, coarse=True).__panel__(), Timeline(session).__panel__()
    for position, (n, printed) in enumerate([(8, 0.7804), (16, 1.085)]):  # Table 6.1
        take_step(session)
        assert (session.position, session.stage) == (position, None)
        assert session.coarse_level.objective == pytest.approx(printed, abs=1e-3)
        assert f"coarse grid {n} × {n}" in describe(session)[1]
    session.run()
    settle(session)
    assert (session.coarse_level, session.stage.label) == (None, "finish")
    assert [stop["tick"] for stop in slider.stops] == ["8×8", "16×16", "0", "finish"]
    assert [stop["tick"] for stop in stages_only.stops] == ["0", "finish"]
    marks = [draw(chart, session.entries).layers["points"]["marker"].count("diamond") for chart in CHARTS]
    assert marks == [0, 0, 0, 2]

    session.go_to(0)
    assert (session.coarse_level.index, slider.cursor) == (0, 0)
    session.tab = "inspector"  # which cannot draw another grid
    assert (session.coarse_level, session.stage.n) == (None, 0)
    loaded = Session()
    loaded.show(session.result)
    assert len(loaded.entries) == 4


def test_each_attempt_of_a_recovery_has_its_stop_and_its_sentence(session):
    session.open(elastic.parse(STALLS))
    slider = Timeline(session).__panel__()
    settle(session)
    assert session.result.objective == pytest.approx(4 - 1200 / 9)
    attempts = {k: stage for k, stage in enumerate(session.timeline) if isinstance(stage, Attempt)}
    for k, attempt in attempts.items():
        session.go_to(k)
        assert attempt.why in describe(session)[1]
        assert slider.stops[k]["kind"] == ("kept" if attempt.kept else "dropped")
    last_kept = [attempt for attempt in attempts.values() if attempt.kept][-1]
    assert f"It comes from attempt {last_kept.number} " in describe(session)[2]
    assert any("A3" in stop["sentence"] for stop in slider.stops)


@pytest.mark.slow
def test_a_search_adds_to_the_run_and_makes_its_verdict_global(session, local):
    session.show(local)
    verdict = RunVerdict(session)
    assert (scope_chip(verdict), session.can_search) == ("global ?", True)
    session.search()
    assert (session.searching, describe(session)[0], scope_chip(verdict)) == (True, "Searching", None)
    settle(session)
    assert session.timeline[: len(local.timeline)] == local.timeline
    assert session.stage.objective == session.result.objective == pytest.approx(9)
    assert (scope_chip(verdict), session.can_search) == ("global ✓", False)
    assert describe(session)[2].endswith("It is proved global.")
    session.cursor = len(local.steps)  # the first answer, of which the proof says nothing
    settle(session)
    assert "At finish" in verdict.__panel__().object and scope_chip(verdict) is None


def test_a_bound_stands_beside_a_local_verdict(local):
    session = Session()
    session.show(replace(local, bound=-2.5))
    assert scope_chip(RunVerdict(session)) == "global ? bound −2.5"
    assert describe(session)[2].endswith("It is a local minimum. The bound is -2.5.")


def test_stop_ends_a_stuck_search_at_once_and_keeps_the_answer(session):
    solved = elastic.solve(elastic.load("pr-1-8"))
    session.show(replace(solved, problem=jobs.Stuck()))
    session.search()
    job = session._live.job
    wait_until(lambda: job.pid, session.tick)
    session.stop()
    assert (session.state, session.result.status) == (State.ENDED, "solved")
    assert session.result.certificate is solved.certificate
    assert session.result.message.startswith("You stopped the search.")
    job.wait()


@pytest.mark.parametrize("job", ["solve", "search"])
def test_a_stopped_search_has_its_best_point_certified_and_stays_local(session, local, monkeypatch, job):
    monkeypatch.setattr(solving, job, getattr(endless, job))
    if job == "solve":
        session.open(local.problem, elastic.Options.paper(search=True))
    else:
        session.show(local)
        session.search()
    wait_until(lambda: session.progress, session.tick)
    word, _, remark = describe(session)
    assert (word, remark) == ("Searching", "SCIP is at work. The best so far is 9. The bound is -2.5.")
    session.stop()
    assert (session.result.status, session.result.certificate) == ("stopped", None)
    settle(session)
    result = session.result
    assert (result.status, result.certificate.stationarity, result.scope) == ("solved", "S", "local")
    assert result.objective == pytest.approx({"solve": 20, "search": 9}[job])


def test_only_a_finished_run_is_searched_or_extended(session, local):
    session.open(local.problem, run=False)
    session.search()
    assert (session.state, session.tick()) == (State.READY, False)
    with pytest.raises(ValueError, match="finished run"):
        session.extend(local)
