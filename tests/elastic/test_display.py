"""Rich displays show the record's own numbers, and keep users' names as text."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import elastic

MARKUP = '<img src=x onerror="alert(1)">'
C_TRAP = "var y, w\nminimize (y - 1)^2 + (w - 1)^2\n0 <= y complements w >= 0\nstart y = 1\n"


def tree(record):
    return ElementTree.fromstring(record._repr_html_().replace("&emsp;", " "))


def text(record):
    return " ".join(tree(record).itertext())


def rows(record):
    header, *body = ([cell.text or "" for cell in row] for row in tree(record).iter("tr"))
    return [dict(zip(header, row, strict=True)) for row in body]


def chips(record):
    return [chip.text for chip in tree(record).iter("span")]


@pytest.fixture(scope="module")
def result():
    return elastic.solve(elastic.parse(C_TRAP, "trap"))


def test_a_step_shows_its_numbers_and_its_sentence(result):
    step = result.steps[0]
    (row,) = rows(step)
    assert (row[""], row["c"], row["ε"], row["rule"]) == ("n = 0", "10", "0.001", "keep")
    assert float(row["ζ₂"]) == pytest.approx(step.y @ step.w, rel=0.01)
    assert step.sentence in text(step)


def test_a_result_shows_its_timeline_answer_and_verdict(result):
    assert [row[""] for row in rows(result)] == [stage.label for stage in result.timeline]
    assert (rows(result)[-1]["objective"], rows(result)[-1]["c"]) == ("1", "")
    assert "trap: solved, objective 1" in text(result)
    assert "y = 1, w = 0" in text(result)
    assert chips(result)[:5] == ["W ✓", "C ✓", "M ✓", "S ✓", "B ✓"]


def test_a_certificate_shows_the_ladder_and_every_sentence(result):
    corner = elastic.certify(result.problem, {"y": 0, "w": 0})
    assert chips(corner) == ["W ✓", "C ✓", "M ✗", "S ✗", "B ✗", "LICQ ✓", "ULSC ✓", "2nd order ✗"]
    assert [item.text for item in tree(corner).iter("li")] == corner.sentences()


def test_an_undecided_verdict_is_not_shown_as_a_failure():
    unknown = elastic.Certificate(feasible=True, violation=0, objective=0, stationarity="unknown")
    assert {chip[-1] for chip in chips(unknown)} == {"?"}


def test_a_run_without_steps_or_pairs_shows_no_nan(result):
    empty = elastic.solve(result.problem, callback=lambda inner: False)
    assert not empty.steps and "stopped" in text(empty)
    pairless = elastic.solve(elastic.parse("var x\nminimize (x - 1)^2"))
    assert "nan" not in (text(empty) + text(pairless)).split()


def test_a_large_problem_does_not_list_its_variables():
    names = [f"v{k}" for k in range(40)]
    problem = elastic.parse(f"var {', '.join(names)}\nminimize {' + '.join(f'{v}^2' for v in names)}")
    shown = text(elastic.solve(problem))
    assert "40 variables" in shown and "v39" not in shown


def test_names_stay_text(result, monkeypatch):
    problem = elastic.parse(C_TRAP, MARKUP)
    monkeypatch.setattr(problem, "variables", lambda v: {MARKUP: 1.0})
    corner = elastic.certify(problem, {"y": 0, "w": 0})
    corner = replace(corner, biactive_names=(MARKUP,), licq=None, reasons={"licq": MARKUP})
    step = replace(result.steps[0], rule=type(result.steps[0].rule).GIVE_UP, message=MARKUP)
    named = replace(result, problem=problem, message=MARKUP, certificate=corner)
    for record, count in [(step, 1), (corner, 3), (named, 6)]:
        assert not list(tree(record).iter("img"))
        assert text(record).count(MARKUP) == count
    assert any(MARKUP in chip.get("title") for chip in tree(corner).iter("span"))


def test_a_result_says_how_far_its_answer_reaches(result):
    assert "The answer is local" in text(result)
    assert "The answer is global" in text(replace(result, scope=type(result.scope).GLOBAL))


def test_a_working_and_a_set_of_multipliers_draw_the_set(result):
    corner = {"y": 0, "w": 0}
    for record in (
        elastic.working(result.problem, corner),
        elastic.multiplier_set(result.problem, corner, 0),
    ):
        assert len(tree(record).findall(".//figure")) == 1
        assert "can only be (−2, −2)" in " ".join(text(record).split())


def test_stationary_points_are_a_table(result):
    found = elastic.stationary_points(result.problem)
    assert [(row["class"], row["objective"]) for row in rows(found)] == [("S", "1"), ("S", "1"), ("C", "2")]
    assert "y = 0, w = 0" in text(found.points[-1]) and chips(found.points[-1])[:3] == ["W ✓", "C ✓", "M ✗"]


def test_a_snapped_point_shows_how_far_it_moved(result):
    (row,) = rows(elastic.snap(result.problem, {"y": 3e-5, "w": 3e-5}))
    assert (float(row["distance"]), row["point"]) == (3e-5, "y = 0, w = 0")


def test_a_crossing_shows_its_profile_and_keeps_its_name_as_text(result):
    crossing = replace(elastic.cross(result.problem, result, 0), name=MARKUP)
    (line,) = tree(crossing).iter("polyline")
    places = [tuple(map(float, place.split(","))) for place in line.get("points").split()]
    assert len(places) == len(crossing.profile) and places == sorted(places)
    assert min(places, key=lambda place: place[1])[0] == 240  # the corner is the highest point
    for record in (crossing, replace(result, crossings=(crossing,))):
        assert crossing.sentence in text(record) and MARKUP in text(record)


def test_a_problem_shows_its_formulas_and_parameters():
    text = "param c := 3; var x, y; min (x - c)^2 - (y - x)/3; cap: -2*x >= -c; y complements abs(1 - x)"
    shown = " ".join(
        re.sub(r"<style.*?</style>|<[^>]*>", "", elastic.parse(text)._repr_html_(), flags=re.DOTALL).split()
    )
    for formula in ["(x − 3)2 − (y − x)/3", "−2x ≥ −3cap", "0 ≤ y ⊥ abs(1 − x) ≥ 0", "c = 3"]:
        assert formula in shown
    assert len(elastic.parse("var x {1..5000}; minimize f: sum {i in 1..5000} x[i]^2;")._repr_html_()) < 9000


def test_a_step_shows_the_authors_variables_as_it_arrives_and_once_it_is_loaded(tmp_path):
    problem = elastic.parse("var sold, spare; min (sold - 3)^2 + spare; sold complements 2*spare")
    elastic.solve(problem).save(tmp_path / "kept.run")
    for step in (next(elastic.iterate(problem)), elastic.load_run(tmp_path / "kept.run").steps[0]):
        assert step.variables == pytest.approx({"sold": 3, "spare": 0}, abs=1e-2) and "sold = " in text(step)


def test_near_m_lists_its_indices():
    problem = elastic.parse("var a, b, y, w; min (a - 1)^2 + b + y^2 + w; a complements b; y complements w")
    assert "1 biactive" in text(elastic.near_m(elastic.solve(problem)))
