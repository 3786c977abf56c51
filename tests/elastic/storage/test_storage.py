"""Saved runs: they come back whole, and a bad file gets a clear message."""

import io
import json
import math
import os
import pickle
import zipfile
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace

import casadi
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from elastic.errors import InputError
from elastic.modelling import read_bytes
from elastic.storage import archive, dumps, loads
from tests.elastic.modelling.helpers import fingerprint, nl_file
from tests.references import HERE

FIXTURES = HERE / "runs"
TRAP = "var y, w\nminimize (y - 1)^2 + (w - 1)^2\n0 <= y complements w >= 0\nstart y = 1, w = 1\n"


@pytest.fixture(scope="module")
def result():
    return elastic.load_run(FIXTURES / "version-1-text.run")


def assert_same(found, expected):
    if is_dataclass(expected):
        assert type(found) is type(expected)
        for field in fields(expected):
            assert_same(getattr(found, field.name), getattr(expected, field.name))
    elif isinstance(expected, elastic.Problem):
        assert fingerprint(found) == fingerprint(expected)
        assert (found.name, found.variable_index) == (expected.name, expected.variable_index)
    elif isinstance(expected, tuple):
        assert isinstance(found, tuple)
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, np.ndarray):
        assert found.tobytes() == expected.tobytes() and not found.flags.writeable
    elif isinstance(expected, float) and math.isnan(expected):
        assert math.isnan(found)
    else:
        assert found == (dict(expected) if isinstance(expected, Mapping) else expected)


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as file:
        return json.loads(file.read("run.json"), parse_constant=pytest.fail), file.read("arrays.bin")


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return packed.getvalue()


def altered(data, path, value):
    manifest, arrays = unzipped(data)
    holder = manifest
    for key in path[:-1]:
        holder = holder[key]
    if value is ...:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return zipped({"run.json": json.dumps(manifest), "arrays.bin": arrays})


def casadi_problem():
    x = casadi.SX.sym("x", 2)
    return elastic.from_casadi(x, maximize=-casadi.sumsqr(x - 2), pairs=[((0, x[0], 1), x[1])], name="box")


PROBLEMS = {
    "text": lambda: elastic.parse(TRAP, name="Größe ⊥"),
    "infeasible": lambda: elastic.parse("var y, w; y >= 1; w >= 1; y complements w"),
    "nl without pairs": lambda: read_bytes(nl_file("O0 0, o77, v0, b, 2 1"), "p.nl", col=b"height\n"),
    "casadi": casadi_problem,
    "membrane": lambda: elastic.Membrane("pc", 2, 8, compliance=3.0, load=-1.5),
    "perturbed": lambda: (
        elastic.perturb(
            elastic.parse("var y, w; min (y - 1)^2 + w^2; y complements w"), {"y": 0, "w": 0}, 0.01
        ).problem
    ),
}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_run_comes_back_whole(kind, tmp_path):
    solved = elastic.solve(PROBLEMS[kind](), elastic.Options(c0=12.5, time_limit=600))
    solved.save(tmp_path / "a.run")
    loaded = elastic.load_run(tmp_path / "a.run")
    assert solved.steps
    assert_same(loaded, solved)
    assert dumps(loaded) == (tmp_path / "a.run").read_bytes()


def test_a_run_without_steps_and_numbers_that_are_not_finite(result):
    wild = replace(
        result.steps[0], objective=-math.inf, merit=math.nan, y=np.array([math.inf]), c=np.float32(2)
    )
    for steps in [(), (wild,)]:
        run = replace(result, steps=steps, finish=None, escapes=(), certificate=None)
        unzipped(dumps(run))  # strict JSON
        assert_same(loads(dumps(run)), run)


def test_version_1_of_a_text_run_stays_readable(result):
    assert (result.status, result.objective) == ("solved", pytest.approx(0))
    assert result.variables == pytest.approx({"y": 1, "w": 0})
    assert (result.steps[0].c, result.steps[0].eps) == (1e9, 1e-3)
    assert [escape.left_class for escape in result.escapes] == ["M"]
    assert result.certificate.stationarity == "S"
    assert (result.options.recover, result.attempts, result.scope) == (False, (), "local")
    assert [*result.certificate.multipliers_by_name.values()] == [pytest.approx((0, 0))]


def test_version_1_of_a_membrane_run_stays_readable():
    result = elastic.load_run(FIXTURES / "version-1-membrane.run")
    v = result.point.vector
    assert (result.problem.name, result.problem.layout.n_pairs) == ("pr-2-8", 49)
    # Both fail if the order of a membrane's variables ever changes.
    assert result.problem.objective(v) == pytest.approx(result.objective)
    assert result.problem.violation(v) < 1e-8


def test_a_field_with_a_default_may_be_absent(result):
    assert loads(altered(dumps(result), ["result", "options", "K"], ...)).options.K == elastic.Options().K


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (["version"], 4, "version 4, by a newer elastic"),
        (["version"], "1", "no format version"),
        (["format"], "other", "not a saved run"),
        (["problem"], {"kind": "pickle"}, "“pickle” is not known"),
        (["problem", "source"], "var y\nmin q", "cannot be rebuilt. Line 2"),
        (["problem", "source"], "var y", "does not have the sizes"),
        (["result", "options", "K"], 0.5, "options are not valid"),
        (["result", "status"], "great", "result.status has a value of the wrong kind"),
        (["result", "steps", 0, "c"], ..., r"result.steps\[0\].c is missing"),
        (["result", "steps", 0, "colour"], 1, "only a newer elastic"),
        (["result", "steps", 0, "y", "count"], 0, "y has 0 entries"),
        (["result", "finish", "multipliers", "eta_w", "count"], 0, "eta_w has 0 entries"),
        (["result", "escapes", 0, "direction", "offset"], 10**9, "outside the stored numbers"),
        (["result", "escapes", 0, "opened"], [1], "a pair that the problem does not have"),
        (["result", "certificate", "stationarity"], "<script>", "wrong kind"),
    ],
)
def test_an_altered_run_is_refused(result, path, value, cause):
    with pytest.raises(InputError, match=cause):
        loads(altered(dumps(result), path, value))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (TRAP.encode(), "not a saved run"),
        (pickle.dumps({"format": "elastic-run"}), "not a saved run"),
        (zipped({"x.npy": "1"}), "not a saved run"),
        (zipped({"run.json": "[" * 100_000}), "not valid JSON"),
        (zipped({"run.json": "{}"}, zipfile.ZIP_BZIP2), "other than Deflate"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_foreign_file_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        loads(data)


def test_a_file_cut_anywhere_is_called_truncated(result):
    data = dumps(result)
    for length in range(1, len(data)):
        with pytest.raises(InputError, match="truncated"):
            loads(data[:length])


def test_a_flipped_byte_is_refused_or_harmless(result):
    data = dumps(result)
    for at in [*range(0, len(data), 37), *range(len(data) - 140, len(data))]:
        try:
            loaded = loads(data[:at] + bytes([data[at] ^ 0x81]) + data[at + 1 :])
        except InputError:
            continue
        assert dumps(loaded) == data


def test_nothing_large_is_unpacked(result, monkeypatch):
    manifest = json.dumps(unzipped(dumps(result))[0])
    with pytest.raises(InputError, match="larger than the run can need"):
        loads(zipped({"run.json": manifest, "arrays.bin": bytes(1_000_000)}))
    monkeypatch.setitem(archive.MAX_BYTES, "run.json", 1_000_000)
    with pytest.raises(InputError, match="limit of 1 MB"):
        loads(zipped({"run.json": manifest + " " * 1_000_000}))


def paths(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else []
    return [found for key, child in children for found in [(*path, key), *paths(child, (*path, key))]]


@pytest.fixture(scope="module")
def saved_casadi_run():
    solved = elastic.solve(casadi_problem())
    return dumps(replace(solved, steps=solved.steps[:1]))


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(
    st.data(), st.sampled_from([..., None, True, -1, 0, 2, 10**400, 0.5, math.nan, "", "inf", [], [[]], {}])
)
def test_any_altered_manifest_loads_or_is_refused(saved_casadi_run, data, value):
    path = data.draw(st.sampled_from(paths(unzipped(saved_casadi_run)[0])))
    try:
        loaded = loads(altered(saved_casadi_run, path, value))
    except InputError:
        return
    assert all(stage.sentence for stage in loaded.timeline)
    assert dumps(loads(dumps(loaded))) == dumps(loaded)
    assert len(loaded.steps_frame()) == len(loaded.timeline)


def test_a_failed_write_leaves_the_old_file(result, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.run"
    path.write_bytes(b"precious")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        result.save(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"precious")


@pytest.mark.skipif(os.name != "posix", reason="needs links and permissions")
def test_saving_again_keeps_links_and_permissions(result, tmp_path):
    target, link = tmp_path / "a.run", tmp_path / "latest.run"
    target.touch(0o600)
    link.symlink_to(target)
    result.save(link)
    assert link.is_symlink()
    assert (target.stat().st_mode & 0o777, target.read_bytes()) == (0o600, dumps(result))


def test_a_bad_path_is_named(result, tmp_path):
    for path in (tmp_path, tmp_path / "absent" / "a.run"):
        with pytest.raises(InputError, match=r"Cannot (write|save)"):
            result.save(path)
        with pytest.raises(InputError, match="Cannot read"):
            elastic.load_run(path)
