"""The methods side by side, as the page runs them."""

from dataclasses import replace

import pytest

import elastic
from dashboard.run import jobs
from dashboard.sharing import writing
from dashboard.sharing.reading import read_query
from dashboard.views import entries
from dashboard.views.comparison import ComparisonTable
from dashboard.views.status import describe
from dashboard.workers import WorkerError
from elastic.methods import TITLES
from tests.dashboard.driving import settle, wait_until

MODEL = "var y, w\nminimize (y - 2)^2 + (w + 1)^2\ny complements w"


@pytest.mark.slow
def test_a_comparison_stops_goes_on_outlives_a_worker_and_belongs_to_its_start(session):
    session.open(elastic.parse(MODEL), elastic.Options(t0=0.5, t_ratio=4), run=False)
    table, comparer = ComparisonTable(session), session.comparer
    table.press("begin")
    wait_until(lambda: comparer.rows, tick=session.tick)
    table.press("stop")
    settle(session)
    assert len(comparer.rows) == 1 and not comparer.running

    table.press("begin")
    lost = session._deliveries[-1]
    lost.job.cancel()
    lost.on_error(WorkerError("The worker <died>."))
    settle(session)
    assert [row.method for row in comparer.rows] == list(TITLES) and "The worker &lt;died&gt;." in table.shown
    others = [row for row in comparer.rows if row.method != "scholtes"]
    assert [row.objective for row in others] == pytest.approx([1] * 6)

    table.press("kadrani")
    settle(session)
    assert comparer.complete and [entries.label(step) for step in session.timeline[:2]] == [
        "t = 0.5",
        "t = 0.12",
    ]
    assert "Kadrani" in describe(session)[2] and "Uc" not in describe(session)[2]
    link = read_query(writing.write_query(session), "pr-1-8", ())
    assert link.options == replace(elastic.Options(t0=0.5, t_ratio=4), method="kadrani")

    session.open(session.problem, run=False, start=jobs.typed_point(session.problem, "0, 3"))
    assert not comparer.rows and "compare" not in writing.write_query(session)
