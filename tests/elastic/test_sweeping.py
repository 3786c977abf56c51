"""Sweeps over a parameter."""

import pickle

import pytest

import elastic
from elastic.sweeping import sweep

# The projection of (a, −a) on the L: y = max(a, 0) and w = max(−a, 0), with the objective a².
CORNER = elastic.parse("param a := 0; var y, w; min (y - a)^2 + (w + a)^2; p: y complements w")


def test_the_table_shows_where_a_pair_passes_through_its_corner(capsys):
    results = sweep(CORNER, "a", [-2, -1, 0, 1, -1], progress=True)
    frame = pickle.loads(pickle.dumps(results)).frame()
    assert isinstance(results, list) and [each.problem.parameters for each in results[:1]] == [{"a": -2}]
    assert frame["objective"].tolist() == pytest.approx([4, 1, 0, 1, 1])
    assert frame["biactive_pairs"].tolist() == ["", "", "p", "", ""]
    assert frame["switched"].tolist() == [0, 0, 0, 1, 1] and set(frame["stationarity"]) == {"S"}
    assert results.csv().splitlines()[3].startswith("0.0,solved,")
    assert results.latex().count(r"\\") == 6 and "1 (p)" in str(results)
    assert "5/5  a = -1: solved" in "".join(capsys.readouterr())


def test_a_value_without_an_answer_does_not_end_the_sweep():
    problem = elastic.parse("param b := 1; var y, w; min y + 2*w; y + w = b; y complements w")
    seen = []
    results = sweep(problem, "b", [1, -1, 2], progress=seen.append)
    assert [each.status == "solved" for each in seen] == [True, False, True]
    assert results[2].objective == pytest.approx(2) and results.rows()[1]["switched"] is None


def test_a_parameter_may_change_the_size():
    text = "param n := 2; var y {1..n}; var w {1..n}; minimize f: sum {i in 1..n} (y[i] - i)^2 + w[i];"
    problem = elastic.parse(
        text.replace("(y[i] - i)^2 + w[i]", "((y[i] - i)^2 + w[i])")
        + " p {i in 1..n}: y[i] complements w[i];"
    )
    results = sweep(problem, "n", [2, 3, 1])
    assert [each.variables[f"y[{n}]"] for each, n in zip(results, [2, 3, 1], strict=True)] == pytest.approx(
        [2, 3, 1]
    )
    assert [row["switched"] for row in results.rows()] == [0, 0, 0]


def test_an_interrupt_keeps_what_was_solved():
    def interrupt(result):
        raise KeyboardInterrupt

    assert sweep(CORNER, "a", [1, 2, 3], progress=interrupt).values == [1]


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("b", [1], "no parameter “b”"),
        ("a", 1, "list of numbers"),
        ("a", [1, "2"], "list of numbers"),
        ("a", [1, float("nan")], "finite"),
    ],
)
def test_bad_input_is_refused_before_any_solve(name, values, cause):
    with pytest.raises(elastic.InputError, match=cause):
        sweep(CORNER, name, values, progress=pytest.fail)


def test_a_gentle_sweep_of_a_membrane_gives_the_cold_answers_in_half_the_iterations():
    membrane, loads = elastic.load("pr-2-8"), [-1, -1.02, -1.04, -1.06]
    warm = sweep(membrane, "load", loads)
    cold = [elastic.solve(membrane.with_parameters(load=load)) for load in loads]
    assert [each.objective for each in warm] == pytest.approx([each.objective for each in cold], rel=1e-9)
    assert 2 * sum(each.iterations for each in warm) <= sum(each.iterations for each in cold)
