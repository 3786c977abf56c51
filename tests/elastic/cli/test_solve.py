"""What `elastic solve` says of attempts, of its answer's scope, and of the working."""

import json
from xml.etree import ElementTree

import pytest

from elastic.cli import main
from tests.references import HERE, case_path

FAILING = HERE / "elastic" / "plan" / "failing"


@pytest.fixture
def solve(capfd):
    def call(*arguments):
        assert main(["solve", *map(str, arguments)]) == 0
        return " ".join(capfd.readouterr().out.split())

    return call


def test_each_attempt_is_printed_with_its_reason(solve):
    data = json.loads(solve(FAILING / "game-3x3.mpcc", "--json"))
    out = solve(FAILING / "game-3x3.mpcc")
    assert data["attempts"]
    for number, attempt in enumerate(data["attempts"], 1):
        assert f"attempt {number}: {attempt['method']}" in out and attempt["sentence"] in out


def test_a_local_answer_says_so_and_offers_the_search(solve):
    assert "This answer is local, and a better one may exist. --preset thorough" in solve(case_path("strong"))
    data = json.loads(solve(case_path("strong"), "--json"))
    assert (data["scope"], data["bound"]) == ("local", None)


def test_an_inflection_point_is_not_called_local(solve, tmp_path):
    (tmp_path / "a.mpcc").write_text("var x; min x^3; -1 <= x <= 1")
    out = solve(tmp_path / "a.mpcc", "--max-escapes", 0, "--no-recover")
    assert "This answer is local" not in out and "local minimum" in out


def test_multipliers_are_given_by_the_authors_names_and_scale(solve, tmp_path):
    (tmp_path / "a.mpcc").write_text(
        "var x, y, w; min (x - 3)^2 + y + (w + 1)^2; budget: 2*x <= 2; idle: x >= -4; p: y complements w"
    )
    assert "0): budget: 2 p: η̂_y = 1, η̂_w = 2 " in solve(tmp_path / "a.mpcc")
    verdict = json.loads(solve(tmp_path / "a.mpcc", "--json"))["certificate"]
    assert (verdict["local_minimum"], verdict["multipliers"]["budget"]) == (True, pytest.approx(2))


@pytest.mark.slow
def test_a_proved_answer_has_its_bound(solve):
    flags = ("--preset", "thorough", "--search-seconds", 300, "--json")
    data = json.loads(solve(FAILING / "far-minimum.mpcc", *flags))
    assert (data["scope"], data["objective"], data["bound"]) == ("global", *[pytest.approx(9, rel=1e-5)] * 2)


def test_the_working_is_given_on_request(solve):
    wedge = case_path("wedge")
    assert "The stationarity equation" in solve(wedge, "--working")
    assert "The stationarity equation" not in solve(wedge)
    assert json.loads(solve(wedge, "--working", "--json"))["working"]["stationarity"] == "M"


@pytest.mark.parametrize("flag", [(), ("--data",)])
def test_a_data_file(solve, flag, tmp_path):
    (tmp_path / "a.mod").write_text("param p; var y; minimize f: y; c: 0 <= y complements y - p >= 0;")
    (tmp_path / "b.dat").write_text("param p := 3;")
    data = json.loads(solve(tmp_path / "a.mod", *flag, tmp_path / "b.dat", "--json"))
    assert data["objective"] == pytest.approx(3)


def test_another_method_prints_its_t(solve):
    flags = ("--method", "scholtes", "--t0", 0.5, "--t-ratio", 4)
    out = solve(case_path("c-trap"), *flags)
    assert out.startswith("n t ") and " 0 0.5 " in out and " 1 0.125 " in out and "nan" not in out
    assert json.loads(solve(case_path("strong"), *flags, "--json"))["method"] == "scholtes"


def test_a_start_chooses_between_two_minima(solve):
    for start, y in [("y=1,w=0", 1), ("[0, 1]", 0)]:
        data = json.loads(solve(case_path("c-trap"), "--start", start, "--json"))
        assert data["variables"]["y"] == pytest.approx(y)


@pytest.mark.slow
def test_a_figure_is_written_beside_the_json(solve, tmp_path):
    path = tmp_path / "a.svg"
    assert json.loads(solve("pr-1-8", "--figure", path, "--figure-kind", "membrane", "--json"))
    drawing = ElementTree.parse(path).getroot()
    tags = {element.tag.partition("}")[2] for element in drawing.iter()}
    assert {"svg", "path"} <= tags and "image" not in tags


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--figure", "a.docx"], "must end in .pdf"),
        (["--figure", "a.pdf", "--figure-kind", "membrane"], "not a membrane"),
        (["--figure-kind", "traces"], "needs --figure"),
        (["--figure", "a.pdf", "--save", "a.pdf"], "Two outputs"),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused_before_the_solve(capsys, words, cause):
    assert main(["solve", case_path("strong"), *words]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out
