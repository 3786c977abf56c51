"""The printed exercises."""

import re

import pytest

from elastic import InputError
from elastic.teaching.practice import LEVELS, exercise, hand
from elastic.teaching.sheet import problem_sheet, sheet_html, statement_html, worked


def words(html):
    return " ".join(re.sub(r"<style.*?</style>|<[^>]*>", "", html, flags=re.DOTALL).split())


@pytest.mark.parametrize("level", LEVELS)
def test_the_printed_formulas_read_back_as_the_exercise(level):
    for seed in range(1, 25):
        dealt = exercise(seed, level)
        printed = [words(line) for line in re.findall("<dd>(.*?)</dd>", statement_html(dealt))]
        signs = str.maketrans({"≤": "<=", "≥": ">=", "⊥": "complements", "²": "^2", "−": "-"})
        typed = [re.sub(r"(?<=\d)x", "*x", line.translate(signs)) for line in printed]
        assert typed == [dealt.objective, *dealt.constraints, dealt.place]


@pytest.mark.slow
def test_the_tasks_come_first_and_each_solution_shows_the_verdict_of_its_heading():
    tasks, *solutions = sheet_html(11, 3).split('<article class="solution">')
    assert re.findall(r"Exercise (\d+)", tasks) == [str(seed) for seed in range(9, 17)]
    assert "-stationary but" not in tasks and "-stationary and" not in tasks
    for seed, solution in zip(hand(11), solutions, strict=True):
        dealt, shown = worked(seed, 3)
        verdict = shown.certificate
        assert (verdict.stationarity, verdict.b_stationary) == (dealt.stationarity, dealt.b_stationary)
        assert f"Solution {seed}: the point is {dealt.answer}" in solution
        assert words(shown.html()) in words(solution)
    assert not re.search(r"<script|\b(src|href)=", "".join([tasks, *solutions]))


def test_a_sheet_of_own_models_can_leave_its_solutions_out(tmp_path):
    text = "param c := 3; var x, y; max c*x - (y - 1/3)^2; cap: 2*x <= c; y complements 1 - x"
    sheet = problem_sheet(
        [(text, {"x": 0, "y": 0}, "<b>one</b>"), (text, {"x": 1, "y": 1 / 3})], title="A & B"
    )
    asked = sheet.html(solutions=False)
    assert "<b>one" not in asked and "Solution" not in asked + sheet.latex(solutions=False)
    for line in [
        "maximise3x − (y − 1/3)2",
        "2x ≤ 3(cap)",
        "0 ≤ y ⊥ 1 − x ≥ 0",
        "x = 1, y = 1/3",
        "Exercise 2",
    ]:
        assert line in words(asked)
    for whole in (sheet.html(), sheet.latex()):
        assert "Solution 1: the point is not stationary" in whole and "Solution 2: the point is S" in whole
    with pytest.raises(InputError, match="Exercise 2: The point gives no value for y"):
        problem_sheet([(text, {"x": 0, "y": 0}), (text, {"x": 0})])
    with pytest.raises(InputError, match=r"\.html or \.tex"):
        sheet.save(tmp_path / "sheet.pdf")
