import dataclasses
import itertools
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import nnls

import elastic
from elastic import Options
from elastic.finishing.candidate import Candidate
from elastic.finishing.finish import finish
from elastic.finishing.guess import guess_from
from elastic.nlp.monitor import Monitor
from tests.references import case, case_path, solved


def step_at(problem, **point):
    step = elastic.solve(problem, Options(finish=False)).steps[-1]
    return dataclasses.replace(step, **problem.layout.split(problem.lift(point)))


def test_the_finish_leaves_the_loop_alone_and_can_be_turned_off():
    finished, raw = elastic.solve(case("wedge")), elastic.solve(case("wedge"), Options(finish=False))
    assert finished.objective == 0
    assert raw.objective == pytest.approx(-2e-4, rel=1e-2)  # −2/c
    assert raw.finish is None
    assert [step.objective for step in raw.steps] == [step.objective for step in finished.steps]


@pytest.mark.parametrize(("name", "best"), [("c-trap", 1), ("m-trap", 0), ("weak-corner", 1)])
def test_solving_from_the_corner_ends_at_the_minimiser(name, best):
    text = Path(case_path(name)).read_text().partition("\nstart")[0]
    assert elastic.solve(elastic.parse(text)).objective == pytest.approx(best, abs=1e-12)


def conclude(problem, step, **options):
    candidate = Candidate(problem, Options(**options), Monitor(problem, None, None))
    return [step, *candidate.reach(guess_from(problem, step), work=10)], candidate.certificate


def test_an_escape_is_recorded():
    problem = case("m-trap")
    (_, finished, escape), certificate = conclude(problem, step_at(problem, y=0, w=1e-9))
    assert (finished.objective, escape.objective) == (1, 0)
    assert (escape.left_class, escape.left_objective, escape.opened) == ("M", 1, (0,))
    assert problem.variables(escape.direction) == {"y": 1, "w": 0}
    assert certificate.stationarity == "S"


def test_escapes_can_be_turned_off():
    problem = case("m-trap")
    stages, certificate = conclude(problem, step_at(problem, y=0, w=1e-9), max_escapes=0)
    assert (len(stages), certificate.stationarity, certificate.b_stationary) == (2, "M", False)


def test_a_bound_that_newton_only_creeps_towards_is_found():
    problem = elastic.parse("var y, w\nmin (y - 1)^2 + w^4\ny complements w\nstart w = 1")
    (_, finished, escape), _ = conclude(problem, step_at(problem, y=0, w=1e-3))
    assert (finished.w.tolist(), finished.objective, escape.objective) == ([0], 1, 0)


@pytest.mark.parametrize("name", ["wedge", "no-strong-multiplier"])
def test_the_finish_carries_multipliers_of_the_class_that_it_has(name):
    point = elastic.solve(case(name)).finish
    assert point.cstat == pytest.approx(0, abs=1e-12)
    assert point.mstat == pytest.approx(0, abs=1e-12)


def test_a_wrong_identification_is_repaired():
    problem = elastic.parse("var y, w\nmin y + w\ny >= 1e-6\ny complements w")
    found = finish(
        problem, guess_from(problem, step_at(problem, y=1e-6, w=2e-6)), Monitor(problem, None, None)
    )
    assert problem.variables(found.v) == pytest.approx({"y": 1e-6, "w": 0})
    assert found.repairs > 0


@pytest.mark.parametrize("name", ["pr-2-8", "pc-2-16", "is-2-8"])
def test_the_general_finish_agrees_with_the_membranes_own(name, monkeypatch):
    expected = solved(name)
    monkeypatch.setattr(elastic.Membrane, "solve_branch", lambda *_: None)
    result = elastic.solve(elastic.load(name))
    assert result.objective == pytest.approx(expected.objective, abs=1e-9)
    assert result.certificate.biactive == expected.certificate.biactive
    assert result.certificate.b_stationary is True


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_units_of_f_do_not_matter(scale):
    result = elastic.solve(elastic.parse(f"var y, w\nmin {scale}*((y - 1)^2 + (w + 1)^2)\ny complements w"))
    assert result.variables == pytest.approx({"y": 1, "w": 0}, abs=1e-12)


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from(["paper", "fast"]))
def test_answers_are_optimal_on_every_branch_that_they_lie_on(seed, preset):
    rng = np.random.default_rng(seed)
    matrix, target = rng.integers(-2, 3, (8, 6)) + 3 * np.eye(8, 6, dtype=int), rng.integers(-2, 3, 8)
    names = ["y0", "y1", "y2", "w0", "w1", "w2"]
    terms = [" + ".join(f"({a})*{name}" for a, name in zip(row, names, strict=True)) for row in matrix]
    goal = " + ".join(f"({term} - ({b}))^2" for term, b in zip(terms, target, strict=True))
    pairs = [f"y{k} complements w{k}" for k in range(3)]
    problem = elastic.parse("\n".join([f"var {', '.join(names)}", f"min {goal}", *pairs]))
    result = elastic.solve(problem, Options.preset(preset))
    point = np.array([result.variables[name] for name in names])
    branches = [list(kept) for kept in itertools.product((0, 3), (1, 4), (2, 5))]
    optima = [nnls(matrix[:, kept], target)[1] ** 2 for kept in branches if not np.delete(point, kept).any()]
    assert optima
    assert optima == pytest.approx([result.objective] * len(optima), abs=1e-9)
