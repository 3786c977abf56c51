"""Crossings from the inspector: the findings join the run, and every view tells of them."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import elastic
from dashboard.tabs.inspector import Inspector
from dashboard.tabs.inspector.trials import Trials
from elastic.membrane import examples
from elastic.storage import loads
from tests.dashboard.browser import LAPTOP, PHONE
from tests.dashboard.driving import settle, wait_until
from tests.dashboard.plotting import download, expect_class, unpace

# From the start, each pair sits at w = 1. The first costs 1 to close and then gains 4, the second gains ¼,
# and the third cannot close.
THREE_PAIRS = """
var y1, w1, y2, w2, y3, w3
minimize (y1 - 2)^2 + (w1 - 1)^2 + (y2 - 0.5)^2 + (w2 - 1)^2 + y3 + (w3 - 1)^2
floor: w3 >= 0.5
y1 complements w1
y2 complements w2
y3 complements w3
start w1 = 1, w2 = 1, w3 = 1
"""


@pytest.fixture(scope="module")
def local():
    result = elastic.solve(elastic.parse(THREE_PAIRS), elastic.Options(c0=1e4, second_look=False))
    assert result.objective == pytest.approx(4.25)
    return result


@pytest.fixture
def inspector(session, local):
    session.show(local)
    return Inspector(session, tab=None)


@pytest.mark.slow
def test_findings_join_the_run_and_a_better_point_can_be_adopted(session, inspector):
    trials, finish = inspector._trials, session.cursor
    trials.cross([2, 1, 0])
    settle(session)
    assert [trials.found[k].outcome for k in range(3)] == ["better", "worse", "unreachable"]
    rows = inspector._listing.table.rows
    assert (rows["pair"][0], rows["mark"][0], sorted(rows["barrier"])) == (0, "pays", ["1", "1", "∞"])

    session.selected = 0
    crossing, slider = trials.found[0], inspector._crossing._slider
    slider.value = slider.end
    assert session.preview.point.y[0] == crossing.profile[-1].y > 2
    session.selected = 1
    assert session.preview is None and slider.value == 0 and not inspector._crossing._go.visible

    trials.go_there(crossing)
    settle(session)
    assert (session.result.objective, session.result.certificate.stationarity) == (pytest.approx(1.25), "S")
    assert session.stage.method == "crossing" and not trials.found
    assert inspector._listing.table.rows["outcome"] == ["was better", "was worse", "was unreachable"]
    assert "from 4.25 to 1.25, a gain of 3." in trials.gain
    session.cursor = finish
    assert len(trials.found) == 3 and not trials.improves(crossing)


@pytest.mark.slow
def test_stop_keeps_what_was_found_and_another_run_gets_nothing(session, local):
    session.show(local)
    trials = Trials(session)
    trials.param.watch(lambda event: len(event.new) == 2 and trials.stop(), "waiting")
    trials.cross([0, 1, 2])
    wait_until(lambda: not trials.busy, tick=session.tick)
    settle(session)
    assert list(trials.found) == [0]

    trials.cross([1])
    session.show(replace(local, finish=replace(local.finish)))
    settle(session)
    assert not trials.busy and session.result.crossings == ()


def test_a_step_cannot_be_crossed(session, local):
    session.show(local)
    session.cursor = 0
    trials = Trials(session)
    trials.cross([0])
    assert not trials.busy and "exact point" in trials.hindrance


def test_a_problem_that_cannot_reach_a_worker_is_still_shown(session):
    class Local(elastic.Membrane):
        def __reduce__(self):
            return Local, ()

    session.show(elastic.solve(Local("tr", 2, 8), elastic.Options.fast()))
    inspector = Inspector(session, tab=None)
    session.selected = 0
    inspector._trials.cross([0])
    assert len(inspector._plots.marks.pairs.data["pair"]) == 49
    assert (
        "cannot be sent" in inspector._trials.fault and "cannot be sent" in inspector._working._view.message
    )


def test_from_the_offer_of_an_example_to_its_better_point(visit):
    tab = visit("?problem=pr-1-8&tab=inspector")
    page = tab.page
    tab.button("An example that pays").click()
    expect(page.locator(".inspected")).to_contain_text("load −2.1")
    unpace(tab)
    expect_class(tab, "S")
    expect(page.locator(".body .estimate").first).not_to_be_empty()
    page.locator(".body .row").first.click()
    tab.button("Cross").click()
    expect(page.locator(".picked .finding")).to_have_attribute("data-outcome", "worse")
    expect(page.locator(".legend:visible [data-kind=cleared] b")).to_have_text("1")
    expect(tab.button("Go there")).to_be_hidden()

    tab.button("Test all").click()
    expect(page.locator(".legend:visible [data-kind=suspicious] b")).to_have_text("0")
    table = pd.read_csv(io.BytesIO(download(tab, "CSV")[1]), encoding="utf-8-sig")
    best = table.iloc[0]
    assert {"better", "worse"} <= set(table.outcome) and best.far_objective == table.far_objective.min()
    page.locator(".list").evaluate("(list) => list.scrollTop = 0")
    page.locator(f".row[data-pair='{best.pair}']").click()
    expect(page.locator(".picked .finding")).to_have_attribute("data-outcome", "better")
    tab.wait_until(lambda: min(tab.columns("profile-way")["y"]) < 0)
    tab.wait_until(lambda: tab.columns("picked")["pair"] == [best.pair])
    expect(page.locator(".half .highlight")).to_have_attribute("data-node", best["name"])
    assert max(tab.columns("profile-way")["y"]) == pytest.approx(best.barrier)

    before, ring = tab.columns("picked"), page.locator(".half .highlight").bounding_box()
    page.locator(".along .noUi-handle").press("End")
    expect(page.locator(".half .caption:visible")).to_contain_text(f"{best['name']} at")
    tab.wait_until(lambda: np.sign(tab.columns("picked")["y"]) != np.sign(before["y"]))
    assert tab.columns("picked")["s"] != before["s"]
    tab.wait_until(lambda: page.locator(".half .highlight").bounding_box() != ring)
    for size in (PHONE, LAPTOP):
        tab.assert_reflows(size)
    page.locator(".page").evaluate("(page) => page.scrollTop = 0")
    expect(page.locator(".picked .sentence")).to_be_in_viewport(ratio=1)

    tab.button("Go there").click()
    expect(page.locator(".half .caption:visible")).to_contain_text("attempt 1")
    saved = loads(download(tab, "Save run")[1])
    assert saved.problem.definition() == examples.hidden_valleys().definition()
    assert saved.objective <= best.far_objective + 1e-9 < saved.finish.objective
    assert saved.certificate.b_stationary and saved.problem.violation(saved.point.vector) < 1e-9
    assert {c.pair: c.outcome for c in saved.crossings} == dict(table[["pair", "outcome"]].dropna().values)

    def seen(visitor):
        parts = (".inspected", ".gain", ".tally", ".note.picked")
        return [visitor.page.locator(part).inner_text() for part in parts]

    expect(page.locator(".gain")).to_contain_text(f"to {saved.objective:.7g}, a gain of")
    expect(page.locator(".gain")).to_be_in_viewport()
    later = pd.read_csv(io.BytesIO(download(tab, "CSV")[1]), encoding="utf-8-sig").dropna(subset="outcome")
    assert len(later) == len(saved.crossings) and set(later.crossed_at) == {"finish"}
    tab.wait_until(lambda: "_go-" in page.url)
    sent, receiver = seen(tab), visit("?" + page.url.partition("?")[2])
    receiver.wait_until(lambda: seen(receiver) == sent)

    tab.button("Run").click()
    expect(page.locator(".gain")).to_be_hidden()
    tab.button("Undo").click()
    tab.wait_until(lambda: seen(tab) == sent)
