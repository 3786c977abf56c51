"""The commands whose output goes into a paper or a problem sheet."""

import csv
import json
import signal
from pathlib import Path

import pytest

from elastic.cli import compare, main
from elastic.comparison import compared
from elastic.modelling.problem import SymbolicProblem
from tests.references import case_path

BUDGET = "var x, y, w; min (x - 3)^2 + y + (w + 1)^2; my_budget: 2*x <= 2; p: y complements w"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("budget.mpcc").write_text(BUDGET)
    Path("corner.mpcc").write_text("param a; var y, w; min (y - a)^2 + (w + 2*a)^2; y complements w")

    def call(*arguments, code=0):
        assert main(list(arguments)) == code
        printed = capsys.readouterr()
        return printed.err if code == 2 else printed.out

    return call


@pytest.mark.parametrize("words", [["solve"], ["classify", "--at", "1,0,0", "--pair", "p"], ["points"]])
def test_latex_is_one_whole_document_and_nothing_else(run, words):
    out = run(words[0], "budget.mpcc", *words[1:], "--latex").strip()
    assert out.startswith(r"\documentclass") and out.endswith(r"\end{document}")
    assert out.count(r"\begin{document}") == 1 and r"my\_budget" in out


def test_each_stationary_point_has_its_section(run):
    assert run("points", case_path("c-trap"), "--latex").count(" of 3}") == 3


@pytest.mark.parametrize(("budget", "holds"), [(2, True), (4, False)])
def test_a_students_multipliers_are_checked_without_the_working(run, budget, holds):
    words = ("classify", "budget.mpcc", "--at", "1,0,0", "--multipliers", f"my_budget={budget}, p=(1,2)")
    check = json.loads(run(*words, "--json"))["check"]
    assert check["holds"] is holds and run(*words).strip() == check["sentence"]


@pytest.mark.parametrize("over", ["a=-0.2,-0.1,0,0.1", "a = -0.2..0.1 by 0.1"])
def test_a_sweep_follows_the_closed_form_through_the_corner(run, over):
    rows = list(csv.DictReader(run("sweep", "corner.mpcc", "--over", over, "--csv").splitlines()))
    assert [float(row["a"]) for row in rows] == [-0.2, -0.1, 0, 0.1]
    assert [float(row["objective"]) for row in rows] == pytest.approx([0.04, 0.01, 0, 0.04])
    assert [row["biactive"] for row in rows] == ["0", "0", "1", "0"]


def test_the_other_forms_of_a_sweep(run):
    words = ("sweep", "corner.mpcc", "--over", "a=1..2")
    assert [row["result"]["variables"]["y"] for row in json.loads(run(*words, "--json"))] == pytest.approx(
        [1, 2]
    )
    assert run(*words, "--latex").startswith(r"\begin{tabular}") and run(*words).count("solved") == 2


def test_a_comparison_shows_each_methods_own_limit(run):
    """The wedge's minimiser has the value 0, and is M and B but not S."""
    words = ("compare", case_path("wedge"), "--methods", "elastic,direct", "--start", "y=1,w=0,z=0")
    table = [line.split() for line in run(*words).splitlines()[1:3]]
    assert [row[:2] + row[3:5] for row in table] == [
        [name, "solved", "M", "yes"] for name in ("elastic", "direct")
    ]
    for rows in (json.loads(run(*words, "--json")), csv.DictReader(run(*words, "--csv").splitlines())):
        assert {row["method"]: float(row["objective"]) for row in rows} == pytest.approx(
            {"elastic": 0, "direct": 0}
        )


@pytest.fixture
def at_a_terminal():
    """A process that a shell starts in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("at_a_terminal")
@pytest.mark.parametrize(("where", "last"), [("between", "elastic"), ("within", "scholtes")])
def test_ctrl_c_keeps_the_rows_so_far(run, monkeypatch, where, last):
    def interrupt(*arguments):
        signal.raise_signal(signal.SIGINT)
        return hessian(*arguments)

    hessian = SymbolicProblem.hessian_values

    def rows(problem, *arguments, **keywords):
        for row in compared(problem, *arguments, **keywords):
            yield row
            if where == "between":
                signal.raise_signal(signal.SIGINT)
            monkeypatch.setattr(SymbolicProblem, "hessian_values", interrupt)

    monkeypatch.setattr(compare, "compared", rows)
    found = json.loads(run("compare", case_path("c-trap"), "--json", code=1))
    assert (found[0]["status"], found[-1]["method"]) == ("solved", last)


def test_a_sheet_from_ones_own_models_and_points(run):
    Path("point.csv").write_text("x,1\ny,0\nw,0\n")
    exercises = (case_path("c-trap"), "y=0,w=0", "budget.mpcc", "point.csv")
    run("sheet", *exercises, "--out", "a.html", "--title", "Week <7>")
    run("sheet", *exercises, "--out", "a.tex", "--no-solutions")
    page, document = (Path(name).read_text(encoding="utf-8") for name in ("a.html", "a.tex"))
    assert "Week &lt;7&gt;" in page and "Solution 1: the point is C-" in page and "2: the point is S-" in page
    assert "Exercise 2" in document and "Solution" not in document


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["sweep", "corner.mpcc", "--over", "a"], "--over is like"),
        (["sweep", "corner.mpcc", "--over", "a=0..1 by 0"], "from 1 to 10,000 values"),
        (["sweep", "corner.mpcc", "--over", "a=0..1e300"], "from 1 to 10,000 values"),
        (["sweep", "corner.mpcc", "--over", "b=1"], "no parameter “b”"),
        (["compare", "budget.mpcc", "--methods", "elastic,newton"], "no method 'newton'"),
        (["solve", "budget.mpcc", "--method", "newton"], "no method 'newton'"),
        (["sheet", "budget.mpcc", "--out", "a.tex"], "followed by its point"),
        (["sheet", "budget.mpcc", "1,0", "--out", "a.tex"], "Exercise 1: "),
        (["sheet", "budget.mpcc", "1,0,0", "--out", "budget.mpcc"], "read as input"),
    ],
)
def test_bad_input(run, words, cause):
    assert cause in run(*words, code=2)
