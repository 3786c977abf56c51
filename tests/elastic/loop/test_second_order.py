"""`second_order_steps`."""

import pytest

import elastic
from elastic import Options
from elastic.loop import second_order
from tests.references import CASES, case

CURVED = Options(second_order_steps=True)
SADDLES = "var a, b, y, w\nmin (a^2 - 1)^2 + (b^2 - 4)^2 + (y - 1)^2 + (w - 1)^2\ny complements w"


def test_the_loop_alone_leaves_the_c_trap():
    problem = case("c-trap")
    plain, steps = list(elastic.iterate(problem)), list(elastic.iterate(problem, CURVED))
    assert not any(elastic.second_order_step(problem, step).holds for step in plain[:2])
    assert all(elastic.second_order_step(problem, step).holds for step in steps)
    assert plain[0].y == pytest.approx(plain[0].w) and steps[0].objective == pytest.approx(1, abs=1e-2)
    assert steps[0].moves == 1 and "moved along negative curvature once" in steps[0].sentence
    assert not any(step.raised for step in steps)


@pytest.mark.parametrize("name", [name for name, row in CASES.items() if row["objective"]])
def test_every_step_passes_and_no_escape_is_needed(name):
    result = elastic.solve(case(name), CURVED)
    assert all(step.second_order for step in result.steps)
    assert (result.objective, result.escapes) == (
        pytest.approx(float(CASES[name]["objective"]), abs=1e-9),
        (),
    )


def test_separate_saddles_are_all_left_in_one_step():
    first = next(elastic.iterate(elastic.parse(SADDLES), CURVED))
    assert first.second_order and first.moves > 1
    assert first.objective == pytest.approx(1, abs=1e-3)


def test_a_step_says_that_it_could_not(monkeypatch):
    flat = next(elastic.iterate(elastic.parse("var x, y, w\nmin y + w\ny complements w"), CURVED))
    assert flat.second_order is False and "could not be moved, since the subproblem is flat" in flat.sentence
    monkeypatch.setattr(second_order, "_MAX_MOVES", 1)
    cut_short = next(elastic.iterate(elastic.parse(SADDLES), CURVED))
    assert cut_short.second_order is False and "No more moves" in cut_short.sentence
