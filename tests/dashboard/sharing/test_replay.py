"""A link gives its receiver the sender's screen, and a replaced run comes back."""

import re
from dataclasses import replace

import numpy as np
import pytest

import elastic
from dashboard.kit.drafts import Drafts
from dashboard.run import examining, jobs
from dashboard.run.session import Session
from dashboard.sharing import open_address, writing
from dashboard.tabs.inspector.trials import Trials
from dashboard.views.status import describe
from tests.dashboard.driving import settle
from tests.dashboard.tabs.inspector.test_crossing import THREE_PAIRS


def received(sender, pool, change=lambda query: query):
    receiver = Session(pool=pool)
    open_address(receiver, change(writing.write_query(sender)), "pr-1-8", ())()
    settle(receiver)
    return receiver


def screen(session):
    crossings = {(each.stage, each.pair): each.sentence for each in session.result.crossings}
    return describe(session), session.problem.name, session.position, session.selected, session.tab, crossings


@pytest.fixture
def crossed(session):
    session.open(elastic.parse(THREE_PAIRS, "three"), elastic.Options(c0=1e4, second_look=False))
    settle(session)
    trials = Trials(session)
    trials.cross([2, 0])
    settle(session)
    trials.go_there(trials.found[0])
    settle(session)
    trials.cross([1])
    settle(session)
    assert session.result.objective == pytest.approx(1.25) and len(session.result.crossings) == 3
    return session


@pytest.mark.slow
def test_a_link_repeats_the_crossings_and_tells_if_it_ends_elsewhere(crossed, pool):
    crossed.param.update(selected=1, tab="inspector", cursor=1)
    receiver = received(crossed, pool)
    assert screen(receiver) == screen(crossed) and not receiver.notice and not writing.left_out(crossed)
    assert writing.write_query(receiver) == writing.write_query(crossed)

    receiver = received(crossed, pool, lambda query: re.sub(r"go-\d+", "go-99", query))
    assert "saw the objective 1.25, but the run here ends at 4.25" in receiver.notice


@pytest.mark.slow
def test_a_run_with_crossings_comes_back_and_step_leaves_it(crossed):
    before = screen(crossed)
    crossed.step()
    assert screen(crossed) == before and not crossed.replaced
    crossed.run()
    crossed.open(elastic.load("pr-1-8"), run=False)
    assert [each.sentence for each in crossed.replaced] == [
        "The run of “three” was replaced, with its 3 crossings."
    ]
    crossed.undo()
    assert screen(crossed) == before and not crossed.replaced

    loaded = replace(crossed.result, crossings=())
    crossed.show(loaded, uploaded=True)
    crossed.undo()
    assert screen(crossed) == before
    crossed.undo()
    assert crossed.result is loaded


@pytest.mark.slow
def test_a_link_carries_a_given_point_and_a_design(session, pool):
    problem = elastic.parse("var y, w\nminimize (y - 1)^2 + (w - 1)^2\ny complements w")
    session.show(examining.as_result(problem, elastic.Options(), *examining.typed(problem, "0, 0")))
    assert screen(received(session, pool)) == screen(session) and describe(session)[0] == "Given"

    membrane = elastic.load("pr-1-8")
    design = membrane.frame.start + 1 / 30
    session.open(membrane, run=False, start=jobs.typed_design(membrane, " ".join(map(str, design))))
    assert np.array_equal(received(session, pool).start.x, design)


def test_both_ends_of_a_link_hear_what_it_leaves_out(pool):
    sender = Session(problem=elastic.parse("var x\nminimize x^2\n#" + "long " * 1000), tab="problem")
    sender.pin()
    receiver = Session(pool=pool)
    open_address(receiver, writing.write_query(sender), "pr-1-8", ())
    for said in (writing.left_out(sender), receiver.notice):
        assert "the problem" in said and "the pinned run" in said


def test_drafts_wait_for_the_browser_and_newer_ones_win():
    drafts, recalled = Drafts(), []
    for name in ("lesson/a", "lesson/b", "lesson/c"):
        drafts.recall(name, recalled.append)
    drafts.keep("lesson/b", "new")
    drafts.keep("lesson/d", None)
    drafts.receive({"lesson/a": [1], "lesson/ab": 2, "lesson/b": "old", "lesson/d": 4, "other": 5})
    assert recalled == [[1]] and drafts.under("lesson/") == {"a": [1], "ab": 2, "b": "new"}
