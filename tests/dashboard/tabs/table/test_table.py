"""Table 6.1 on the page."""

import psutil
import pytest
from playwright.sync_api import expect

import elastic
from dashboard.run.session import Session
from dashboard.tabs.table import view as table
from dashboard.workers import Limits, Phase, Pool
from elastic.status import Status
from elastic.table.baseline import Baseline, solve_directly
from tests.dashboard import jobs
from tests.dashboard.browser import DESKTOP, PHONE, PROJECTOR
from tests.dashboard.driving import settle, wait_until
from tests.dashboard.plotting import assert_fits


def cells(view):
    return {row["name"]: row["cells"] for row in view.__panel__().select(table.Rows)[0].rows}


@pytest.mark.parametrize(
    ("status", "excess", "cell"),
    [
        (Status.SOLVED, 1e-9, "7"),
        (Status.SOLVED, -0.1, "7"),
        (Status.SOLVED, 1e-3, "‡ 7"),
        (Status.LIMIT, 1, "† 7"),
    ],
)
def test_a_direct_solve_that_fell_short_is_marked(status, excess, cell):
    result = elastic.solve(elastic.load("pc-1-8"))
    cost = {"evaluations": 7, "iterations": 5, "seconds": 0.1}
    direct = Baseline(name="pc-1-8", status=status, objective=result.objective + excess, **cost)
    assert table.Row("pc-1-8", result=result, baseline=direct).cells(running=False)["cells"][14] == cell


@pytest.fixture
def two_rows(monkeypatch):
    monkeypatch.setattr(table, "PAPER", {name: table.PAPER[name] for name in ("pr-1-8", "pr-2-8")})


def test_rows_hold_our_values_beside_the_printed_ones(session, two_rows):
    view = table.Table(session, tab=None)
    assert cells(view)["pr-2-8"][:4] == ["pr-2-8", "waiting", "", "0.7804"]
    settle(session)
    problem = elastic.load("pr-2-8")
    result, row = elastic.solve(problem), cells(view)["pr-2-8"]
    assert row[3:16:2] == ["0.7804", "1", "6", "3.20e−18", "1.46e−06", "183", "33"]
    assert float(row[2]) == pytest.approx(result.objective, rel=1e-5)
    assert [row[4], row[6], row[12]] == [str(count) for count in (result.Uc, result.Ut, result.evaluations)]
    assert row[14].endswith(str(solve_directly(problem).evaluations))
    assert row[16:] == ["S", "yes", str(len(result.certificate.biactive)), "yes"]


def test_it_gives_way_to_a_run_and_survives_a_dead_worker(monkeypatch):
    def load(*instance):
        return jobs.Stuck() if instance == ("is", 1, 8) else elastic.Membrane(*instance)

    monkeypatch.setattr(table, "Membrane", load)
    pool = Pool(Limits(workers=1))
    try:
        session = Session(pool=pool, pace=0)
        view = table.Table(session, tab=None)
        job = view._job
        run = pool.submit(jobs.spin)
        wait_until(lambda: run.phase is Phase.RUNNING)
        assert job.phase in (Phase.QUEUED, Phase.SUSPENDED)
        run.cancel()
        wait_until(lambda: job.pid)
        psutil.Process(job.pid).kill()
        wait_until(lambda: cells(view)["is-2-8"][1] == "solved", tick=session.tick)
        assert cells(view)["is-1-8"][1] == "failed"
    finally:
        pool.close()


def test_rows_fill_in_and_a_click_opens_the_run(visit):
    tab = visit("?problem=pr-1-8&tab=table", touch=True)
    rows = tab.page.locator("tbody tr")
    expect(rows).to_have_count(18)
    row = tab.page.locator("tr[data-name='is-2-8']")
    expect(row).to_have_attribute("data-state", "solved")
    ours, printed = (float(text) for text in row.locator("td").all_inner_texts()[2:4])
    assert printed == 0.004517 and ours == pytest.approx(printed, abs=1e-6)
    tab.button("Stop").click()
    expect(tab.button("Go on")).to_be_visible()
    expect(tab.page.locator("tr[data-state=running]")).to_have_count(0)
    for size in (DESKTOP, PROJECTOR):
        assert_fits(tab, "td, .note, .bk-btn", size)
    tab.page.locator("th", has_text="Uc").hover()
    expect(tab.tip()).to_contain_text("penalty c grew")
    tab.resize(PHONE)
    row.locator("td").first.tap()
    tab.wait_for_state("ended")
    expect(tab.page.locator(".half .caption").first).to_contain_text("is-2-8")
    expect(tab.tip()).to_have_count(0)  # the row’s explanation has not stayed behind
