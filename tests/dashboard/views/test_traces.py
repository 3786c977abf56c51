import gc
import json
import re
import weakref

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from dashboard.run.session import Session
from dashboard.views.traces import axes as trace_axes
from dashboard.views.traces.charts import CHARTS, PINNED_ALPHA, HorizontalAxis, draw
from dashboard.views.traces.charts import PENALTY as C
from dashboard.views.traces.charts import RELAXATION_PARAMETER as T
from dashboard.views.traces.view import Traces
from tests.dashboard.browser import ROOT

PENALTY, RELAXATION, STATIONARITY, OBJECTIVE = CHARTS
_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


@pytest.fixture(scope="module")
def paper():
    return elastic.solve(elastic.load("pr-2-8"))


@pytest.fixture(scope="module")
def fast():
    return elastic.solve(elastic.load("pr-2-8"), elastic.Options.fast())


def points(drawing, series=None):
    table = pd.DataFrame(drawing.layers["points"])
    return table[table.color == series.colour] if series else table


def read_tick(label):
    plain = label.translate(_DIGITS)
    sign, plain = (-1, plain[1:]) if plain.startswith("-") else (1, plain)
    return sign * (10.0 ** int(plain[2:]) if len(plain) > 2 else float(plain))


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e300, 1e300), max_size=8))
def test_an_axis_holds_every_value_in_order_and_its_ticks_tell_the_truth(values):
    values = np.sort(values)
    for fit, shown in [
        (trace_axes.signed, values),
        (trace_axes.with_zero, values[values >= 0]),
        (trace_axes.logarithmic, values[values > 1e-300]),
    ]:
        axis = fit(shown)
        heights = axis.height(shown)
        assert np.all(np.diff(heights) >= 0)
        assert np.all((axis.limits[0] < heights) & (heights < axis.limits[1]))
        assert 1 <= len(axis.ticks) <= 6
        assert axis.height([read_tick(text) for text in axis.ticks.values()]) == pytest.approx([*axis.ticks])
        if fit is not trace_axes.logarithmic:
            assert np.array_equal(np.sign(heights), np.sign(shown))


def test_each_penalty_update_is_marked(paper):
    drawn = points(draw(PENALTY, paper.timeline), PENALTY.series[0])
    assert list(10**drawn.y) == pytest.approx([step.c for step in paper.steps])
    assert list(drawn.x[drawn.marker == "triangle"]) == [step.n for step in paper.steps if step.raised] != []


def test_an_exact_zero_is_drawn_on_the_tick_for_zero(fast):
    drawing = draw(RELAXATION, fast.timeline)
    assert [drawing.axis.ticks[y] for y in points(drawing, RELAXATION.series[0]).y] == ["0"] * len(fast.steps)


def test_a_pinned_run_is_faint_and_the_two_finishes_line_up(paper, fast):
    drawing = draw(OBJECTIVE, fast.timeline, pinned=paper.timeline, paper=0.5)
    runs = dict(list(points(drawing).groupby("alpha")))
    assert list(runs[PINNED_ALPHA].y) == [stage.objective for stage in paper.timeline]
    assert list(runs[1].y) == [stage.objective for stage in fast.timeline]
    assert {drawing.places.ticks[run.x.iloc[-1]] for run in runs.values()} == {"fin"}
    assert drawing.layers["guides"]["y0"] == [0.5]


@pytest.mark.parametrize("method", ["scholtes", "direct"])
def test_a_method_shows_t_where_there_is_no_c_and_a_pinned_run_brings_its_own(method):
    problem, session = elastic.load(ROOT / "tests/cases/c-trap.mpcc"), Session()
    plots = Traces(session).__panel__()

    def shown():
        marks = pd.DataFrame(json.loads(plots.drawings)["penalty"]["points"]["data"])
        heights = {series.label: marks[marks.color == series.colour] for series in (C, T)}
        legends = " ".join(legend for legend, _ in json.loads(plots.cursors))
        return {label: list(10**rows.y) for label, rows in heights.items()}, re.sub("<.*?>", "", legends)

    relaxed, plain = (elastic.solve(problem, elastic.Options(method=m)) for m in (method, "elastic"))
    t = pytest.approx([step.t for step in relaxed.steps if step.t])
    session.show(relaxed)
    values, legends = shown()
    assert values == {"c": [], "t": t}
    assert "■ t" in legends and "■ c" not in legends and "threshold" not in legends
    session.pin()
    session.show(plain)
    values, legends = shown()
    assert values == {"c": pytest.approx([step.c for step in plain.steps]), "t": t}
    assert "■ t" in legends and "■ c" in legends and method in legends.lower()


def test_escapes_follow_the_finish():
    result = elastic.solve(elastic.load(ROOT / "tests/cases/c-trap.mpcc"))
    places = HorizontalAxis(result.timeline)
    assert [places.of(stage) for stage in result.timeline] == list(range(len(result.timeline)))
    assert len(points(draw(STATIONARITY, result.timeline))) == 2 * len(result.timeline)


def test_a_problem_without_pairs_draws_and_its_name_stays_text():
    session = Session()
    session.show(elastic.solve(elastic.parse("var x\nminimize (x - 1)^2", name='"><img src=x>')))
    session.pin()
    plots = Traces(session).__panel__()
    assert json.loads(plots.drawings)["stationarity"]["points"]["data"]["y"] == []
    assert "&lt;img" in plots.cursors and "<img" not in plots.cursors


def test_sessions_share_the_drawing_of_a_run_without_keeping_it_alive():
    result = elastic.solve(elastic.load(ROOT / "tests/cases/strong.mpcc"))
    sessions = [Session(), Session()]
    for session in sessions:
        session.show(result)
    first, second = (Traces(session).__panel__().drawings for session in sessions)
    assert first is second
    last = weakref.ref(result.timeline[-1])
    del result, sessions, session
    gc.collect()
    assert last() is None
