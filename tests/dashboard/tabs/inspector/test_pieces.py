"""The planes, the verdict and the inspector's edge cases, without a browser."""

import html
import re

import numpy as np
import panel as pn
import pytest
from bokeh.models import ColumnDataSource, Plot
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from dashboard.tabs.inspector import Inspector
from dashboard.tabs.problem.search import scope_html
from dashboard.views.pairs.mesh import COLOURINGS
from dashboard.views.planes import SignedLog
from dashboard.views.run_verdict import RunVerdict
from dashboard.views.status import describe
from dashboard.views.verdict import verdict_html
from tests.dashboard.driving import settle
from tests.references import HERE

TESTS = HERE


def states(markup):
    return {name: state for state, name in re.findall(r'class="chip ([\w ]+)" data-verdict="(\w+)"', markup)}


def text(view):
    return html.unescape(" ".join(str(pane.object) for pane in view.__panel__().select(pn.pane.HTML)))


@settings(derandomize=True)
@given(st.floats(-1e100, 1e100), st.floats(-1e100, 1e100))
def test_the_signed_scale_keeps_order_and_sets_zero_apart(a, b):
    low, high = SignedLog()(sorted([a, b]))
    assert low <= high
    assert np.sign(SignedLog()(a)) == np.sign(a) and (a == 0 or abs(SignedLog()(a)) >= 1)


def test_the_signed_scale_gives_a_unit_to_each_decade():
    assert SignedLog(-10)([-1, 1e-10, 1e-3]) == pytest.approx([-12, 2, 9])


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("strong", ["holds", "holds", "holds", "holds strongest", "holds"]),
        ("m-trap", ["holds", "holds", "holds strongest", "fails", "fails"]),
        ("c-trap", ["holds", "holds strongest", "fails", "fails", "fails"]),
        ("weak-corner", ["holds strongest", "fails", "fails", "fails", "fails"]),
    ],
)
def test_the_ladder_stops_at_the_class(case, expected):
    certificate = elastic.certify(elastic.load(TESTS / f"cases/{case}.mpcc"), {"y": 0, "w": 0})
    shown = states(verdict_html(certificate))
    assert [shown[name] for name in ("W", "C", "M", "S", "b_stationary")] == expected


def test_what_is_unknown_or_flat_is_not_shown_as_failed():
    unknown = elastic.Certificate(feasible=True, violation=0, objective=0, stationarity="unknown")
    assert (
        set(states(verdict_html(unknown)).values()) == set(states(verdict_html(None)).values()) == {"unknown"}
    )
    valley = elastic.parse("var y, w\nminimize w\ny complements w")
    assert states(verdict_html(elastic.certify(valley, {"y": 1, "w": 0})))["second_order"] == "flat"


@pytest.mark.parametrize(
    ("objective", "state", "words"),
    [("minimize w", "holds", "a local minimum"), ("maximize -w", "holds", "a local maximum")],
)
def test_the_verdict_says_whether_it_is_a_local_optimum_and_why(objective, state, words):
    certificate = elastic.certify(elastic.parse(f"var y, w\n{objective}\ny complements w"), {"y": 0, "w": 0})
    markup = verdict_html(certificate)
    assert states(markup)["local_minimum"] == state and f"It is {words}, because" in markup.split("<p")[1]


def test_an_inflection_is_not_called_a_local_minimum_and_a_limit_is_told_once(session):
    session.show(
        elastic.solve(elastic.parse("var x\nminimize x^3\nstart x = 0"), elastic.Options(max_escapes=0))
    )
    assert session.result.certificate.local_minimum is not True
    for said in (describe(session)[2], re.sub("<[^>]*>", "", scope_html(session.result))):
        assert "is local" not in said and "is a local" not in said and "local minimum" in said
    session.show(elastic.solve(elastic.load("pr-2-8"), elastic.Options(max_outer=2)))
    assert " ".join(describe(session)).count("2 outer iterations") == 1


def test_the_verdict_follows_the_cursor_across_an_escape(session):
    result = elastic.load_run(TESTS / "runs/version-1-text.run")
    session.show(result)
    pane = RunVerdict(session).__panel__()
    assert states(pane.object)["S"] == "holds strongest"
    session.cursor -= 1
    settle(session)
    assert states(pane.object)["M"] == "holds strongest" and "At finish" in pane.object
    session.cursor = 0
    assert states(pane.object)["S"] == "holds strongest" and "At the end of the run" in pane.object


@pytest.mark.slow
def test_it_takes_runs_of_any_outcome_one_after_another(session):
    inspector = Inspector(session, tab=None)
    pairs = inspector._plots.marks.pairs
    for case in ("two-pairs", "fixed-variable", "infeasible", "unbounded"):
        result = elastic.solve(elastic.load(TESTS / f"cases/{case}.mpcc"))
        session.show(result)
        count = result.problem.layout.n_pairs
        session.selected = count - 1 if count else None
        for by in COLOURINGS.values():
            inspector._colouring.value = by
            assert len(pairs.data["pair"]) == count
            assert all(np.isfinite(column).all() for column in pairs.data.values())
        assert ("no complementarity pair" in text(inspector)) == (not count)
        assert ("There is no certificate" in text(inspector)) == (result.certificate is None)
    session.open(elastic.load("pr-1-8"), run=False)
    assert len(pairs.data["pair"]) == 0 and "Nothing has run yet" in text(inspector)


def test_a_pick_resends_no_marks_and_a_hidden_tab_does_nothing(session):
    session.tab = "inspector"
    session.show(elastic.solve(elastic.load("pr-1-8")))
    root, changed = Inspector(session).__panel__().get_root(), []
    for source in root.select({"type": ColumnDataSource}):
        source.on_change("data", lambda attr, old, new, name=source.name: changed.append(name))
    plots = set(root.select({"type": Plot}))
    session.selected = 3
    assert sorted(changed) == ["picked", "picked-path"]
    session.tab = "solve"
    session.cursor = 0
    assert len(changed) == 2
    session.tab = "inspector"
    assert "pairs" in changed and len(plots) == 6 and set(root.select({"type": Plot})) == plots


def test_multipliers_that_are_not_unique_say_so(session):
    inspector = Inspector(session, tab=None)
    for case, dependent in [("no-strong-multiplier", True), ("strong", False)]:
        session.show(elastic.solve(elastic.load(TESTS / f"cases/{case}.mpcc")))
        session.selected = 0
        assert ("not unique: the verdict M rests on" in text(inspector)) == dependent
