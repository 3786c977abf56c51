"""A point under “Your problem”, however it is given, without a browser."""

import re

import panel as pn
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from dashboard.run import examining, jobs, solving
from dashboard.tabs.problem import Editor
from dashboard.tabs.problem.rows import PickRows
from dashboard.tabs.problem.search import scope_html
from dashboard.tabs.problem.source import EXAMPLES
from elastic import storage
from elastic.records import Point
from tests.dashboard.driving import settle, wait_until
from tests.dashboard.run import endless

C_TRAP = "var y, w\nminimize (y - 1)^2 + (w - 1)^2\ny complements w"
# By Theorem 3.3, the S-point (0, 1e-5) lies beside the corner, whose multipliers are (−1, −2e-5).
TWO_READINGS = "var y, w\nminimize -y + (w - 1e-5)^2\ny complements w"

FAR_MINIMUM = "var y, w\nminimize (y - 1)^2 + 2*w - w^2 + w^3/15\ny complements w\nstart y = 1"
SOL = b"Ipopt: solved\n\nOptions\n3\n1\n1\n0\n0\n0\n2\n2\n%g\n%g\nobjno 0 0\n"
MANY_PAIRS = "var y {1..40}; var w {1..40}; s.t. p {i in 1..40}: 0 <= y[i] complements w[i] >= 0;"


class Tab:
    def __init__(self, session, text, run=False):
        session.tab = "problem"
        session.open(elastic.parse(text), run=run)
        self.session, self.editor = session, Editor(session)
        self.examiner = self.editor.examiner
        settle(session)

    def parts(self, kind):
        return self.editor.__panel__().select(kind)

    def button(self, label):
        return next(each for each in self.parts(pn.widgets.Button) if each.label == label)

    def press(self, label):
        assert self.button(label).visible
        self.button(label).clicks += 1
        settle(self.session)

    def give(self, how, *arguments):
        getattr(self.examiner, how)(*arguments)
        settle(self.session)

    @property
    def found(self):
        reading = self.examiner.reading
        return reading and (self.session.point, reading.certificate.stationarity)


@pytest.mark.slow
def test_a_typed_trap_is_classified_and_a_solve_starts_there(session):
    tab = Tab(session, C_TRAP)
    tab.give("type", "(0, 0)")
    assert tab.found == ("(0, 0)", "C") and tab.examiner.view == "working" and session.result is None
    tab.give("type", "y = 0, v = 1")
    assert tab.found is None and "v" in tab.examiner.fault

    for start, answer in [("y = 0, w = 3", {"y": 0, "w": 1}), ("y = 3, w = 0", {"y": 1, "w": 0})]:
        tab.give("type", start)
        assert tab.found == (start, "none")
        tab.press("Solve from here")
        assert jobs.point_text(session.problem, session.start) == start
        assert session.result.variables == pytest.approx(answer)
    tab.examiner.show("working")
    settle(session)
    assert tab.found == ("", "S")

    tab.give("type", "y = 3e-5, w = 3e-5")
    tab.press("Snap it")
    assert tab.found == ("y = 0, w = 0", "C")
    session.open(elastic.parse(TWO_READINGS), run=False)
    assert (session.point, tab.found) == ("", None)


@pytest.mark.slow
def test_an_uploaded_point_has_both_its_readings_and_opens_in_the_inspector(session):
    tab = Tab(session, TWO_READINGS)
    tab.give("upload", [("knitro.sol", SOL % (6e-6, 1e-7)), ("knitro.col", b"w\ny\n")])
    assert [reading.certificate.stationarity for reading in tab.examiner.readings] == ["S", "C"]
    chooser = next(each for each in tab.parts(pn.widgets.RadioButtonGroup) if "readings" in each.css_classes)
    chooser.value = 1
    assert chooser.visible and tab.found == ("y = 0, w = 0", "C")

    tab.give("upload", [("knitro.col", b"w\ny\n")])
    assert tab.examiner.fault.startswith("Choose one")
    tab.give("upload", [("far.csv", b"y,1\nw,1\n")])
    assert tab.examiner.fault.startswith("far.csv: The point is infeasible") and tab.found is None
    tab.give("type", "y = 0, w = 0")

    tab.press("Open in the inspector")
    saved = storage.loads(storage.dumps(session.result))
    assert (session.tab, saved.variables, saved.certificate.stationarity) == (
        "inspector",
        {"y": 0, "w": 0},
        "C",
    )
    assert (saved.point.eta_y[0], saved.point.eta_w[0]) == pytest.approx((-1, -2e-5))
    assert scope_html(session.result) == ""


def test_a_click_beside_the_ring_means_the_answer_unless_a_corner_is_nearer():
    curved = elastic.solve(elastic.parse(EXAMPLES["curved-branches"]))
    view, beside = ((-1, 2), (-1, 2)), [value + 0.03 for value in curved.variables.values()]
    (reading,) = examining.clicked(curved.problem, None, view, beside, [curved.point])
    assert reading.certificate.stationarity == "S" and reading.working.variables == curved.variables

    trap = elastic.parse(C_TRAP)
    (reading,) = examining.clicked(trap, None, view, (0.01, 0), [jobs.typed_point(trap, "0.1, 0")])
    assert reading.text == "y = 0, w = 0"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.sol", SOL % (3e-5, 2e-5)),
        ("a.json", b"[3e-5, 2e-5]"),
        ("a.csv", b"name,value\nw,2e-5\ny,3e-5\n"),
    ],
)
def test_each_kind_of_file_gives_the_trap_beside_it(name, content):
    (reading,) = examining.snapped_file(elastic.parse(C_TRAP), name, content)
    assert (reading.text, reading.certificate.stationarity, reading.distance) == ("y = 0, w = 0", "C", 3e-5)


@pytest.mark.slow
def test_each_listed_point_opens_its_own_working(session):
    tab = Tab(session, C_TRAP)
    tab.press("All stationary points")
    rows = next(each for each in tab.parts(PickRows) if "stationary" in each.css_classes)
    seen = set()
    for k, row in enumerate(rows.rows):
        tab.give("pick_stationary", k)
        assert rows.picked == k and tab.found[0] in row
        seen.add(tab.found)
    assert seen == {("y = 0, w = 0", "C"), ("y = 1, w = 0", "S"), ("y = 0, w = 1", "S")}

    session.open(elastic.parse(TWO_READINGS), run=False)
    assert not rows.rows


@pytest.mark.slow
def test_a_local_answer_says_so_and_the_search_proves_the_better_one(session):
    tab = Tab(session, "var a, b\nminimize (a - 1)^2 + (b - 2)^2\na complements b\nstart a = 9, b = 0")
    tab.give("upload", [("local.json", b'{"a": 1, "b": 0}')])
    tab.press("Open in the inspector")
    session.param.update(tab="problem", options=elastic.Options(search_seconds=600))
    tab.press("Search for the best")
    assert session.result.variables == pytest.approx({"a": 0, "b": 2})
    assert "This answer is global" in re.sub("<[^>]*>", "", scope_html(session.result))
    assert not tab.button("Search for the best").visible and tab.examiner.view == "attempts"
    tab.give("type", "0, 0")
    assert not tab.editor._findings._scope.visible  # “This answer is global” must not stand over the trap
    tab.give("type", "1/2, 0")
    assert tab.button("Open in the inspector").disabled


@pytest.mark.slow
def test_a_search_shows_its_progress_and_stopping_it_keeps_the_better_point(session, monkeypatch):
    tab = Tab(session, FAR_MINIMUM, run=True)
    line = next(each for each in tab.parts(pn.pane.HTML) if 'class="note scope"' in (each.object or ""))
    assert "a better one may exist" in line.object and session.result.variables["w"] == 0
    monkeypatch.setattr(solving, "search", endless.search)
    tab.button("Search for the best").clicks += 1
    wait_until(lambda: "SCIP is at work" in line.object, tick=session.tick)
    assert '<progress value="1.0" max="10.0"' in line.object and "is −2.5" in line.object
    tab.press("Stop the search")
    assert session.result.variables["y"] == 0 and "a better one may exist" in line.object


@pytest.mark.slow
def test_the_working_of_a_large_model_follows_the_picked_pair(session):
    tab = Tab(session, MANY_PAIRS + "minimize f: sum {i in 1..40} (i*y[i] + w[i]);")
    tab.give("type", ", ".join("0" * 80))
    chooser = next(each for each in tab.parts(pn.widgets.Select) if each.label == "Pair")
    assert chooser.visible and "y[37]" not in tab.examiner.reading.working.html()
    chooser.value = 36
    settle(session)
    assert session.selected == 36 and "y[37]" in tab.examiner.reading.working.html()
    tab.press("All stationary points")
    assert "limit" in tab.examiner.listing_fault and not tab.examiner.listing and tab.found[1] == "S"


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.floats(0, 1e12) | st.fractions(0, 9, max_denominator=50).map(float), min_size=2, max_size=2)
)
def test_the_text_of_a_point_loses_no_digit(values):
    problem = elastic.parse(C_TRAP)
    point = Point(**problem.layout.split(problem.lift(dict(zip("yw", values, strict=True)))))
    again = jobs.typed_point(problem, jobs.point_text(problem, point))
    assert list(problem.variables(again.vector).values()) == values
