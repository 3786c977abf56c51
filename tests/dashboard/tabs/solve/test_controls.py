import pytest

import elastic
from dashboard import app, kinds
from dashboard.__main__ import main, panel_arguments
from dashboard.kit.form import Form
from dashboard.run.session import Session, State
from dashboard.tabs.solve.view import SolveTab
from elastic import Options
from elastic.records import Point


class Reader:
    """Uses the Solve tab's controls by their labels."""

    def __init__(self, session):
        self._tab = SolveTab(session).__panel__()

    def _form(self, label):
        return next((form for form in self._tab.select(Form) if label in form.controls), None)

    def __contains__(self, label):
        return self._form(label) is not None

    def __getitem__(self, label):
        return self._form(label).controls[label].value

    def __setitem__(self, label, value):
        self._form(label).use(label, value)

    def press(self, label):
        self[label] = None


@pytest.fixture
def session(session):
    session.open(elastic.load("pr-2-8"), run=False)
    return session


@pytest.fixture
def reader(session):
    return Reader(session)


def test_the_fast_preset_is_the_default_from_64_and_a_choice_is_kept(session, reader):
    session.open(session.problem, Options.paper(K=5), run=False)
    for n, options in [(48, Options.paper(K=5)), (64, Options.fast(K=5)), (8, Options.paper(K=5))]:
        reader["Grid"] = str(n)
        assert (session.problem.n, session.options, session.state) == (n, options, State.READY)
    reader["Preset"] = "fast"
    reader["Grid"] = "12"
    assert session.options == Options.fast()


def test_the_controls_follow_the_session_without_reopening_it(session, reader):
    problem = elastic.Membrane("pc", 1, 28, load=-2)
    session.open(problem, Options.fast(), run=False)
    assert [reader[name] for name in ("Family", "Obstacle", "Grid", "Preset")] == ["pc", "1", "28", "fast"]
    assert session.problem is problem
    session.open(elastic.parse("var x\nminimize x^2"), run=False)
    assert reader["Family"] == "" and "Grid" not in reader
    for family, name in [("tr", "tr-1-28"), ("oc-dome", "oc-dome-28"), ("oc-disc", "oc-disc-3")]:
        reader["Family"] = family
        assert session.problem.instance == name


@pytest.mark.parametrize("sent", [["Grid", "256"], ["Grid", ["8"]], ["Gone", None], [[], 1], "Grid", None])
def test_a_message_that_no_control_sends_changes_nothing(session, sent):
    problem = session.problem
    SolveTab(session).form._handle_msg(sent)
    assert session.problem is problem


def test_the_physics_last_through_a_change_of_grid_but_not_of_family(session, reader):
    reader.press("Physics")
    reader["Load"] -= 4
    reader["Compliance k"] += 3
    reader["Grid"] = "12"
    assert session.problem.definition() == elastic.Membrane("pr", 2, 12, load=-2, compliance=1).definition()
    reader["Weight r"] += 1
    assert session.problem.weight == 1e6
    reader["Family"] = "pc"
    assert session.problem.instance == "pc-2-12"


def test_physics_from_elsewhere_are_kept_exactly_and_can_be_restored(session, reader):
    session.open(elastic.Membrane("tr", 2, 8, load=-2.1), run=False)
    reader["Compliance k"] += 1
    assert (session.problem.load, session.problem.compliance) == (-2.1, 0.25)
    reader.press("Restore physics")
    assert session.problem.instance == "tr-2-8"


def test_typed_fields_outlast_a_new_grid_and_a_visit_to_another_family(session, reader):
    reader["Family"] = "oc-dome"
    for label, text in [("Load", "-s*t"), ("Cost α", "1e-2"), ("Highest u", "")]:
        reader[label] = text
    reader["Grid"] = "12"
    reader["Family"] = "oc-push"
    assert session.problem.instance == "oc-push-12"
    reader["Family"] = "oc-dome"
    assert [session.problem.given[name] for name in ("load", "cost", "upper")] == ["-s*t", 0.01, None]
    reader["Load"] = ""  # gives the example's own values back
    assert kinds.kind_of(session.problem).changes == {"cost": "0.01", "upper": "none"}


def test_a_refused_formula_stays_through_a_reload_and_holds_up_no_other_box(session, reader):
    reader["Family"] = "oc-push"
    reader["Target d"] = "sin(pi*s"
    reader["Cost α"] = "2"
    assert "target" in reader["error"] and reader["Target d"] == "sin(pi*s"
    assert (session.problem.given["target"], session.problem.cost) == (1, 2)

    reloaded = Session()
    reloaded.open(session.problem, run=False)
    again = Reader(reloaded)
    reloaded.drafts.receive(session.drafts.under(""))
    assert again["Target d"] == "sin(pi*s" and again["error"] == reader["error"]
    again["Target d"] = "sin(pi*s)"
    assert "error" not in again and reloaded.problem.given["target"] == "sin(pi*s)"


def test_a_bound_that_crosses_the_other_is_taken_once_that_one_moves(session, reader):
    reader["Family"] = "oc-push"
    reader["Lowest u"] = "1"
    assert "exceeds the upper bound" in reader["error"]
    reader["Highest u"] = "2"
    assert "error" not in reader and [session.problem.given[name] for name in ("lower", "upper")] == [1, 2]


def test_a_readers_start_shows_and_lasts_until_it_is_cleared_or_the_problem_changes(session, reader):
    start = Point(**session.problem.layout.split(session.problem.start))
    assert "Clear start" not in reader
    session.open(session.problem, run=False, start=start)
    reader.press("Advanced")
    reader["Preset"] = "thorough"
    reader["Recover"], reader["Second-order steps"], reader["Search time, s"] = False, True, "3"
    assert session.options == Options.thorough(recover=False, second_order_steps=True, search_seconds=3)
    reader["Search time, s"] = ""
    assert (session.options.search_seconds, session.start) == (None, start)
    reader.press("Clear start")
    assert session.start is None and "Clear start" not in reader
    session.open(session.problem, run=False, start=start)
    reader["Obstacle"] = "1"
    assert session.start is None


def test_a_method_has_its_own_parameters_and_outlasts_a_preset(session, reader):
    assert "First t" not in reader
    reader.press("Advanced")
    reader["Method"] = "kadrani"
    reader["First t"], reader["t shrinks by"] = "0.5", "1"
    assert "above 1" in reader["error"] and "Growth K" not in reader
    reader["t shrinks by"], reader["Preset"] = "4", "fast"
    assert session.options == Options.fast(method="kadrani", t0=0.5, t_ratio=4)
    assert "(y − t)(w − t) ≤ 0" in reader["method"]


def test_settings_outside_the_theory_get_a_caveat(reader):
    assert "warning" not in reader
    reader.press("Advanced")
    reader["Growth K"] = "12"
    assert reader["warning"] == Options(K=12).caveat


@pytest.mark.parametrize(
    ("label", "text", "cause"),
    [
        ("Growth K", "1", "above 1"),
        ("Exponent q", "2.5", "whole number"),
        ("First c₀", "nan", "finite"),
        ("First c₀", "ten", "must be a number"),
        ("Least ε", "1", "must not exceed"),
    ],
)
def test_a_bad_parameter_stays_in_its_box_beside_the_cause(session, reader, label, text, cause):
    reader.press("Advanced")
    reader[label] = text
    assert cause in reader["error"] and (reader[label], session.options) == (text, Options())
    reader.press("Restore preset")
    assert "error" not in reader


def test_a_tab_is_built_when_first_opened_and_only_then(session, monkeypatch):
    built = []
    for name in app.VIEWS:
        monkeypatch.setitem(app._VIEW_CLASSES, name, lambda session, name=name: built.append(name) or name)
    app.Dashboard(session)
    assert built == ["solve"]
    for tab in ("table", "solve", "table"):
        session.tab = tab
    assert built == ["solve", "table"]


def test_the_server_listens_on_loopback_unless_told_otherwise():
    assert "--address=127.0.0.1" in panel_arguments([])
    told = panel_arguments(["--address", "192.0.2.7", "--port", "80", "--basic-auth", "word"])
    assert {"--address=192.0.2.7", "--allow-websocket-origin=192.0.2.7:80"} <= set(told)
    assert told[-2:] == ["--basic-auth", "word"]


def test_a_bad_limit_stops_the_server_from_starting(monkeypatch, capsys):
    monkeypatch.setenv("ELASTIC_WORKERS", "none")
    assert main([]) == 2
    assert "ELASTIC_WORKERS" in capsys.readouterr().err
