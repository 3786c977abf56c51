"""The tab for a reader's own problem."""

import numpy as np
import panel as pn
import pyomo.environ as pyo
import pytest
from playwright.sync_api import expect
from pyomo.mpec import Complementarity, complements

import elastic
from dashboard.kit import theme
from dashboard.kit.files import Upload
from dashboard.tabs.problem.source import EXAMPLES, CodeArea, Source
from elastic.modelling import TEXT_BYTES
from tests.dashboard.browser import DESKTOP, PROJECTOR
from tests.dashboard.driving import settle
from tests.dashboard.plotting import (
    count_painted,
    expect_class,
    on_screen,
    screen,
    unpace,
    upload,
)
from tests.elastic.modelling.nl.test_binary import binary

MARKUP = "<img src=x>"  # if it became an element, the browser would log a failed request
OWN = "var a, b\nminimize (a - 3)^2 + (b + 1)^2\na complements b"

MOD = """param c {1..2}; var x {1..2} >= 0;
minimize f: sum {i in 1..2} (x[i] - c[i])^2;
subject to either: x[1] * x[2] = 0;
"""
DAT = "param c := 1 4  2 -1;"


def nl_files(folder):
    model = pyo.ConcreteModel()
    model.a, model.b = pyo.Var(bounds=(0, None)), pyo.Var(initialize=1)
    model.cost = pyo.Objective(expr=(model.a - 2) ** 2 + (model.b + 1) ** 2)
    model.pair = Complementarity(expr=complements(model.a >= 0, model.b >= 0))
    pyo.TransformationFactory("mpec.nl").apply_to(model)
    model.write(str(folder / "mine.nl"), io_options={"symbolic_solver_labels": True})
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    for name in ("mine.col", "mine.row"):
        files[name] = files[name].replace(b"\n", MARKUP.encode() + b"\n")
    files["mine.nl"] = files["mine.nl"].replace(b"#", b"#" * 2_500_000, 1)  # it travels in several pieces
    return files


@pytest.mark.parametrize(
    ("name", "answer", "stationarity"),
    [
        ("leader-and-follower", {"x": 5, "q": 0}, "S"),
        ("two-minima", {"a": 2, "b": 0}, "S"),
        ("growing-penalty", {"u": 0, "s": 0}, "M"),
        ("curved-branches", {"x": 0.772167, "y": 0.635419}, "S"),
        ("saturation", {"e": 0.5, "u": 1}, "S"),
        ("toll-road", {"toll": 37 / 6, "m": 3.7}, "S"),
    ],
)
def test_each_example_solves(name, answer, stationarity):
    result = elastic.solve(elastic.parse(EXAMPLES[name]))
    assert {key: result.variables[key] for key in answer} == pytest.approx(answer, abs=1e-5)
    assert (result.certificate.stationarity, result.certificate.b_stationary) == (stationarity, True)
    assert result.Uc >= 2 or name != "growing-penalty"


def test_the_other_start_finds_the_other_minimum():
    text = EXAMPLES["two-minima"].replace("start a = 3, b = 1", "start a = 0, b = 3")
    assert elastic.solve(elastic.parse(text)).variables == pytest.approx({"a": 0, "b": 1.5})


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ([("a.col", b"x")], "Choose one"),
        ([("a.nl", b""), ("b.nl", b"")], "Choose one"),
        ([("a.mpcc", b"\0\0\0\xff\0")], "not text"),
        ([("a.nl", b"b3 1 1 0")], "a.nl: "),
        ([("a.mpcc", b"x" * (TEXT_BYTES + 1))], "limit"),
    ],
)
def test_a_bad_upload_leaves_the_text_and_the_run(session, files, complaint):
    source = Source(session)
    area = source.__panel__().select(CodeArea)[0]
    source.receive(files)
    settle(session)
    assert complaint in area.fault["message"] and not area.fault.get("line")
    assert (area.offer, area.busy, session.problem) == ({}, False, None)


@pytest.mark.slow
def test_data_go_with_the_text_and_a_binary_file_says_that_it_is_not_the_text(session):
    source = Source(session)
    notes = source.__panel__().select(pn.pane.HTML)[-1]
    source.receive([("m.DAT", DAT.encode()), ("m.mod", MOD.encode())])
    settle(session)
    assert session.result.variables == pytest.approx({"x[1]": 4, "x[2]": 0}) and "pair" in notes.object
    source.receive([("other.dat", b"param c := 1 -1  2 7;")])
    settle(session)
    assert session.result.variables == pytest.approx({"x[1]": 0, "x[2]": 7})
    source.receive([("theirs.nl", binary())])
    settle(session)
    assert session.result.variables == pytest.approx({"v0": 2, "v1": 0.5})
    assert "“theirs”, which is not the text above" in notes.object


def test_names_of_files_on_the_server_are_only_text(session, tmp_path):
    (tmp_path / "real.mpcc").write_text("var elsewhere")
    source = Source(session)
    source.receive([(str(tmp_path / "real.mpcc"), OWN.encode("utf-16"))])
    settle(session)
    assert (session.problem.name, list(session.result.variables)) == ("real", ["a", "b"])
    source.receive([("path.mpcc", str(tmp_path / "real.mpcc").encode())])
    settle(session)
    assert session.problem.name == "real" and source.__panel__().select(CodeArea)[0].fault["line"] == 1


def test_an_upload_past_its_limit_is_refused_before_or_while_it_arrives():
    received, refused = [], []
    button = Upload("Upload", received.append, refused.append, most_bytes=4)
    piece = {"position": 0, "piece": "YWJj"}
    for messages in (
        [{"files": [["a", 5]]}],
        [{"files": [["a", 3]]}, piece, piece],
        [{"files": [["a", 3]]}, piece],
    ):
        for message in [*messages, {"end": True}]:
            button._take(message)
    assert received == [[("a", b"abc")]] and len(refused) == 2 and not button.busy


def test_examples_typing_errors_and_uploads_in_a_browser(visit, tmp_path):
    tab = visit("?problem=pr-1-8&tab=problem")
    page = tab.page
    area, values = page.get_by_label("Model"), page.locator(".variables")
    expect(page.locator(".format")).to_be_visible()
    tab.button("Solve this text").click()
    unpace(tab)
    expect_class(tab, "S")
    expect(values).to_have_text("x = 5q = 0")
    tab.wait_until(lambda: tab.columns("landscape-curves")["x"])
    tab.wait_until(lambda: tab.columns("landscape-current")["x"] == pytest.approx([5]))
    curves = tab.columns("landscape-curves")
    x, q = np.array([curves["x"], curves["y"]], dtype=float)
    assert np.nanmax(np.abs(q - np.maximum(0, (5 - x) / 2))) < 1e-6
    tab.wait_until(lambda: tab.columns("landscape-path")["x"][-1] == pytest.approx(5))
    path = tab.columns("landscape-path")
    assert (path["x"][0], path["y"][0]) == (2, 3)
    for colour, spot in [(theme.FEASIBLE, (2, 1.5)), (theme.SELECTED, (5, 0))]:
        tab.wait_until(lambda: count_painted(screen(page), colour, on_screen(tab, "landscape", *spot)) > 40)  # noqa: B023
    tab.wait_until(lambda: len(tab.columns("trace-objective-points")["x"]) == len(path["x"]) - 1)
    for size in (DESKTOP, PROJECTOR):
        tab.assert_reflows(size, scrolls=False)
    tab.wait_until(lambda: page.locator(".bk-Figure:visible").first.bounding_box()["height"] > 300)

    faulty = OWN.replace("(b + 1)", "(bb + 1)")
    area.fill(faulty)
    area.press("Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("Line 2, column 23")
    expect(page.locator(".text .stripe")).to_be_visible()
    expect(area).to_have_value(faulty)

    page.get_by_label("Example").select_option(label="A penalty that keeps growing")
    expect_class(tab, "M")
    expect(page.get_by_role("alert")).to_be_hidden()
    page.get_by_label("Example").select_option(label="Your text")
    expect(area).to_have_value(faulty)

    upload(tab, "upload-model", {"own.mpcc": OWN.encode()})
    expect(values).to_have_text("a = 3b = 0")
    expect(area).to_have_value(OWN)

    upload(tab, "upload-model", {"m.mod": MOD.encode(), "m.dat": b"param c := 1 4 2 five;"})
    expect(page.get_by_role("alert")).to_contain_text("In the data, line 1")
    expect(page.locator(".dat .stripe")).to_be_visible()
    page.get_by_label("Data", exact=True).fill(DAT)
    tab.button("Solve this text").click()
    expect(values).to_have_text("x[1] = 4x[2] = 0")
    expect(page.locator(".model-notes")).to_contain_text("pair")

    upload(tab, "upload-model", nl_files(tmp_path))
    expect(values).to_contain_text(f"a{MARKUP} = 2")
    tab.button("Open in the inspector").click()
    expect(page.locator(".inspected")).to_contain_text("mine")
    page.locator(".tau .noUi-handle").press("End")
    page.locator(".body .row").first.click()
    expect(page.locator(".note.picked h3")).to_contain_text(MARKUP)

    def hover_names_the_pair():
        for x in (0.2, 0):  # the mesh may still be moving into place
            page.mouse.move(*on_screen(tab, "mesh", x, 0))
        return any(MARKUP in text for text in page.locator(".bk-tooltip-content:visible").all_inner_texts())

    tab.wait_until(hover_names_the_pair)
    assert page.locator("img").count() == 0
