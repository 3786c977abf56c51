"""The field's other methods, against closed forms, and side by side."""

import csv
import io
import json
import math
from itertools import islice

import numpy as np
import pytest

import elastic
from elastic import Options, storage
from elastic.loop.relaxed_pairs import RelaxedPairs
from elastic.methods import METHODS
from tests.references import case, solved


def pair(objective, start="y = 1, w = 1"):
    return elastic.parse(f"var y, w; min {objective}; y complements w; start {start}")


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_derivatives_match_differences(method):
    relaxed, rng = RelaxedPairs(case("two-pairs"), method, 0.3), np.random.default_rng(0)
    size, count = relaxed.lower.size, relaxed.row_lower.size

    def dense(pattern, values, rows):
        matrix = np.zeros((rows, size))
        np.add.at(matrix, (pattern.rows, pattern.cols), values)
        return matrix

    def jacobian(u):
        return dense(relaxed.jacobian_pattern, relaxed.jacobian_values(u), count)

    for u in rng.uniform(0, 0.6, (8, size)):
        weights, steps = rng.normal(size=count), 1e-6 * np.eye(size)
        slopes = [relaxed.constraints(u + step) - relaxed.constraints(u - step) for step in steps]
        bends = [weights @ (jacobian(u + step) - jacobian(u - step)) for step in steps]
        hessian = dense(relaxed.hessian_pattern, relaxed.hessian_values(u, 0.0, weights), size)
        assert jacobian(u) == pytest.approx(np.transpose(slopes) / 2e-6, abs=1e-8)
        assert hessian == pytest.approx(np.tril(bends) / 2e-6, abs=1e-8)


def test_scholtes_follows_the_diagonal_of_the_c_trap():
    options = Options(method="scholtes", t0=0.64, t_ratio=2)
    for step, t in zip(elastic.iterate(pair("(y - 1)^2 + (w - 1)^2"), options), (0.64, 0.32), strict=False):
        root = math.sqrt(t)
        assert (step.t, *step.y, *step.w) == pytest.approx((t, root, root), abs=1e-6)
        assert (step.cstat, step.mstat) == pytest.approx((4 * (1 - root) ** 2, 2 * (1 - root)), abs=1e-5)


def test_smoothing_is_out_by_the_root_of_t():
    for step in islice(elastic.iterate(pair("(y + 1)^2 + (w + 1)^2"), Options(method="smoothing")), 5):
        assert [*step.y, *step.w] == pytest.approx([math.sqrt(step.t)] * 2, rel=1e-3)


@pytest.mark.parametrize("method", ["kadrani", "kanzow-schwartz"])
def test_the_l_shaped_relaxations_stand_at_t_and_one(method):
    steps = elastic.iterate(pair("(y - 1)^2 + (w - 1)^2", "y = 2, w = 0"), Options(method=method, t0=0.1))
    for step in islice(steps, 3):
        assert sorted([*step.y, *step.w]) == pytest.approx([step.t, 1], abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_each_method_solves_a_membrane_and_its_run_is_saved(method):
    result = elastic.solve(elastic.load("pr-1-8"), Options(method=method))
    assert (result.status, result.objective) == (
        "solved",
        pytest.approx(solved("pr-1-8").objective, abs=1e-3),
    )
    assert not result.certificate.cites_theorems
    again = storage.loads(storage.dumps(result))
    assert (again.options.method, [step.t for step in again.steps]) == (
        method,
        [step.t for step in result.steps],
    )
    assert json.dumps(result.summary(), allow_nan=False)


def test_a_comparison_shows_each_methods_own_limit():
    # From a small t on the diagonal, Scholtes' relaxation is drawn into the trap.
    problem = pair("(y - 1)^2 + (w - 1)^2", "y = 1e-5, w = 1e-5")
    [trapped] = elastic.compare(problem, ["smoothing"], options=Options(t0=1e-9))
    assert (trapped.objective, trapped.stationarity, trapped.b_stationary) == (2, "C", False)
    assert (trapped.result.escapes, trapped.result.attempts) == ((), ())


@pytest.mark.slow
def test_a_comparison_has_a_row_for_each_method_and_goes_to_files():
    heard = []
    rows = elastic.compare(case("strong"), progress=heard.append)
    assert [row.method for row in rows] == ["elastic", *METHODS] and heard == rows
    assert {(row.status, row.stationarity, row.b_stationary) for row in rows} == {("solved", "S", True)}
    assert [row["method"] for row in csv.DictReader(io.StringIO(rows.csv()))] == list(rows.frame()["method"])
    assert [row["objective"] for row in json.loads(rows.json())] == [row.objective for row in rows]


def test_a_method_that_fails_costs_only_its_own_row():
    problem = elastic.parse("var y, w; min (y - 1)^2; w <= 0; y complements w")  # y·w = t has no point
    failed, fine = elastic.compare(problem, ["smoothing", "scholtes"], options=Options(max_inner=100))
    assert failed.status in ("failed", "limit") and math.isnan(failed.objective) and failed.message
    assert (fine.status, fine.objective) == ("solved", pytest.approx(0, abs=1e-12))


def test_a_stop_keeps_the_rows_so_far():
    heard = []
    rows = elastic.compare(case("strong"), callback=lambda _: not heard, progress=heard.append)
    assert [row.status for row in rows] == ["solved", "stopped"]


@pytest.mark.parametrize("methods", [["scholtes", "newton"], 3, [None]])
def test_unknown_methods_are_refused_at_once(methods):
    with pytest.raises(elastic.InputError, match="method"):
        elastic.compare(case("strong"), methods, callback=lambda _: pytest.fail("it ran"))
