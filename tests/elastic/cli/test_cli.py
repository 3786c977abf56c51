import json
import multiprocessing
import os
import subprocess
import sys
import threading
import time
from contextlib import redirect_stdout
from pathlib import Path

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
        (["solve", "pr-1-8", "--set", "load"], "NAME=VALUE"),
        (["solve", "pr-1-8", "--set", "load=1,load=2"], "twice"),
        (["solve", case_path("strong"), "--set", "rate=1"], "no parameter “rate”"),
        (["table", "--jobs", "0"], "at least 1"),
    ],
)
def test_bad_input_gets_one_message_and_exit_code_2(run, arguments, cause):
    code, out, err = run(*arguments)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.mod").write_text("param a; param b := 1; var x; minimize f: (x - a)^2 + b;")
    Path("p.dat").write_text("param a := 2;")
    return tmp_path


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        *((name, "read as input") for name in ("p.mod", "p.dat", "soft", "hard")),
        ("kept.run", "read-only"),
        ("p.col", "would be read as part of p.mod"),
    ],
)
def test_no_output_replaces_an_input_or_a_read_only_file(run, folder, target, cause):
    Path("soft").symlink_to("p.dat")
    Path("hard").hardlink_to("p.mod")
    Path("kept.run").touch(0o444)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    code, out, err = run("solve", "p.mod", "--save", target)
    assert (code, out) == (2, "") and cause in err
    if target != "p.col":
        with pytest.raises(elastic.InputError, match=cause):
            elastic.solve(elastic.load("p.mod")).save(target)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_run_may_replace_a_run(run, folder):
    assert [run("solve", "p.mod", "--save", "a.run")[0] for _ in range(2)] == [0, 0]
    elastic.load_run("a.run").save("a.run")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    "words", [["solve", "p.mod", "--save", "a.run"], ["solve", "p.mod", "--json"], ["-v"]]
)
def test_a_full_standard_output_gets_a_message_and_costs_no_run(folder, capsys, words):
    with Path("/dev/full").open("w") as full, redirect_stdout(full):
        assert main(words) == 2
    assert capsys.readouterr().err == "elastic: Cannot write the output: No space left on device.\n"
    assert Path("a.run").exists() == ("--save" in words)


def test_an_oversized_data_file_is_named(run, folder):
    Path("p.dat").write_bytes(b" " * 1_000_001)
    assert "p.dat is larger than 1 MB" in run("solve", "p.mod")[2]


def test_the_data_beside_a_model_does_not_stand_in_for_another_file(run, folder):
    model = Path("p.mod").read_text()
    for name, code in [("p.dat", 0), ("other.dat", 2)]:
        Path("p.mod").write_text(f"{model} data {name};")
        assert run("solve", "p.mod")[0] == code


def test_set_changes_parameters_and_fills_those_without_a_value(run, folder):
    Path("p.dat").unlink()
    for words in (["--set", "a=3", "--set", "b=-1e1"], ["--set", "a = 3, b=-10"]):
        data = strict_json(run("solve", "p.mod", "--json", *words)[1])
        assert (data["variables"]["x"], data["objective"]) == pytest.approx((3, -10))
    assert strict_json(run("classify", "p.mod", "--set", "a=4", "--at", "[4]", "--json")[1])["objective"] == 1
    assert strict_json(run("points", "p.mod", "--set", "a=4", "--json")[1])["points"][0]["variables"] == {
        "x": 4
    }


def test_set_changes_a_membrane(run):
    data = strict_json(run("solve", "oc-push-4", "--set", "obstacle=-max(s, t)/9, cost=0.5", "--json")[1])
    changed = elastic.load("oc-push-4").with_parameters(obstacle="-max(s, t)/9", cost=0.5)
    assert data["objective"] == pytest.approx(elastic.solve(changed).objective)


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
def test_a_killed_worker_costs_the_table_one_row(run):
    def kill_one_worker():
        while not (workers := set(multiprocessing.active_children()) - others):
            time.sleep(0.01)
        time.sleep(0.2)  # it has its job by now, and is still importing
        workers.pop().kill()

    others = set(multiprocessing.active_children())
    threading.Thread(target=kill_one_worker, daemon=True).start()
    code, out, _ = run("table", "pr-1-8", "pr-1-8", "pr-2-8", "--jobs", "2", "--json")
    rows = strict_json(out)
    assert code == 1 and sorted(row["status"] for row in rows) == ["failed", "solved", "solved"]
    assert [row["paper"]["kfeval"] for row in rows[1:]] == [81, 33]
    assert rows[2]["baseline"]["objective"] == pytest.approx(0.780404, abs=1e-6)
    assert rows[2]["objective"] == pytest.approx(0.780404, abs=1e-6)


def test_a_legacy_console_does_not_crash():
    command = [sys.executable, "-m", "elastic", "solve", case_path("strong")]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, done.stderr) == (0, b"")
