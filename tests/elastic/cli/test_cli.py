import json
import os
import subprocess
import sys

import pytest

import elastic
from elastic.cli import main
from elastic.cli.classify import parse_point
from tests.references import CASES, case_path


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.fixture
def run(capfd):
    def call(*arguments):
        return main([str(argument) for argument in arguments]), *capfd.readouterr()

    return call


def test_solve_prints_a_line_for_each_outer_iteration(run, tmp_path):
    code, out, _ = run("solve", "pr-2-8", "--save", tmp_path / "a.run")
    saved = elastic.load_run(tmp_path / "a.run")
    lines = out.split("\n\n")[0].splitlines()[1:]
    assert code == 0
    assert [line.split()[0] for line in lines] == [*map(str, range(saved.Ut + 1)), "finish"]
    assert out.count("c →") == saved.Uc > 0
    assert "0.780404" in lines[-1]


@pytest.mark.parametrize("problem", ["pr-1-8", *map(case_path, ["maximise", "fixed-variable", "unbounded"])])
def test_json_has_the_promised_keys(run, problem):
    code, out, _ = run("solve", problem, "--json")
    data = strict_json(out)
    keys = "status message objective Uc Ut zeta1 zeta2 cstat mstat iterations evaluations seconds certificate"
    assert data.keys() >= {*keys.split(), "design" if problem == "pr-1-8" else "variables"}
    assert code == (data["status"] != "solved")


def test_json_is_in_the_users_names_and_sense(run):
    data = strict_json(run("solve", case_path("maximise"), "--json", "--preset", "fast")[1])
    assert (data["objective"], sorted(data["variables"])) == (1, ["x", "y"])


def test_flags_change_the_preset(run):
    code, out, _ = run("solve", "pr-1-8", "--json", "--c0", "50", "--max-outer", "1")
    assert (code, strict_json(out)["c"], strict_json(out)["status"]) == (1, 50, "limit")


@pytest.mark.parametrize("name", [name for name, row in CASES.items() if row["point"]])
def test_classify(run, name):
    row = CASES[name]
    data = strict_json(run("classify", case_path(name), "--at", row["point"].replace(" ", ","), "--json")[1])
    assert (data["stationarity"], data["b_stationary"]) == (
        row["stationarity"],
        json.loads(row["b_stationary"]),
    )
    assert not row["licq"] or data["licq"] == json.loads(row["licq"])


def test_classify_takes_a_membranes_design(run):
    design = strict_json(run("solve", "pr-1-8", "--json")[1])["design"]
    point = ",".join(f"a{j}={a!r}" for j, a in enumerate(design))
    assert strict_json(run("classify", "pr-1-8", "--at", point, "--json")[1])["stationarity"] == "S"
    assert strict_json(run("classify", "pr-1-8", "--at", "start", "--json")[1])["b_stationary"] is False


def test_points_as_people_type_them():
    assert parse_point(" x[1,'a b'] = −1e-3; y=2, λ=3 ") == {"x[1,'a b']": -1e-3, "y": 2, "λ": 3}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "pr-2-9"], "multiple of 4"),
        (["solve", "missing.mpcc"], "missing.mpcc"),
        (["solve", "pr-1-8", "--K", "0.5"], "K must"),
        (["solve", "pr-1-8", "--save", "missing/a.run"], "missing"),
        (["solve", case_path("strong"), "--save", case_path("strong") + "/.."], "Cannot save"),
        (["classify", case_path("strong"), "--at", "y=0"], "w"),
        (["classify", case_path("strong"), "--at", "y=0,w=a"], "not a number"),
        (["classify", case_path("strong"), "--at", "y=0,w=nan"], "w"),
        (["classify", case_path("strong"), "--at", "y=0,y=1"], "twice"),
        (["classify", case_path("strong"), "--at", ""], "name=value"),
        (["table", "--jobs", "0"], "at least 1"),
    ],
)
def test_bad_input_gets_one_message_and_exit_code_2(run, arguments, cause):
    code, out, err = run(*arguments)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err


def test_saving_never_overwrites_the_model(run, tmp_path):
    model = tmp_path / "a.mpcc"
    model.write_text("var x\nmin x^2\n")
    assert run("solve", model, "--save", model)[0] == 2
    assert model.read_text() == "var x\nmin x^2\n"


def test_table_shows_ours_beside_the_papers(run):
    code, out, err = run("table", "pr-1-8", "tr-1-8")
    header, printed, ours = out.splitlines()[:3]
    assert code == 0
    assert header.split()[-4:] == ["Class", "B", "Biactive", "LICQ"]
    assert "0.787932 (0.7879)" in printed
    assert printed.split()[-4:] == ["S", "yes", "2", "yes"]
    assert "(" not in ours
    assert "[4/4]" in err


@pytest.mark.slow
def test_table_in_parallel(run):
    rows = strict_json(run("table", "pr-2-8", "pc-2-8", "--jobs", "2", "--json")[1])
    assert [row["objective"] for row in rows] == pytest.approx([0.780404, 0.673117], abs=1e-6)
    assert [row["paper"]["kfeval"] for row in rows] == [33, 1421]
    assert all(row["baseline"]["objective"] >= row["objective"] - 1e-9 for row in rows)


def test_a_legacy_console_does_not_crash():
    command = [sys.executable, "-m", "elastic", "solve", case_path("strong")]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, done.stderr) == (0, b"")
