"""AMPL text means what it means in AMPL."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from elastic.modelling import from_definition, read_bytes
from tests.elastic.modelling.helpers import fingerprint, is_feasible, refusal
from tests.elastic.modelling.text.samples import CHAIN, SAMPLES

SETS = "set I := 1..4; set S := {'a', 'b'}; set E := {(1,2), (1,3), (2,3)}; param p {i in I} := i^2;"


def number(expression, declarations=SETS, data=""):
    problem = elastic.parse(f"{declarations} var x := 1; minimize f: x * ({expression});", data=data)
    return problem.objective(problem.start)


@pytest.mark.parametrize("model", SAMPLES, ids=["market", "chain"])
def test_a_model_equals_its_expansion_by_hand(model):
    assert fingerprint(elastic.parse(model)) == fingerprint(elastic.parse(SAMPLES[model]))


@pytest.mark.slow
@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from(list(SAMPLES)), st.randoms(use_true_random=True), st.sampled_from([0.02, 0.2, 0.9]))
def test_a_line_end_means_nothing_where_statements_end_in_semicolons(model, random, share):
    words = re.findall(r"subject to|s\.t\.|'\w+'|(?<=\d )-\d(?= \d)|\d\.\d|\w+|[<>:]=|\.\.|\S", model)
    breaks = ["\n", "\n  ", " # a; b\n", " /* a;\n b */ "]
    text = "".join(word + (random.choice(breaks) if random.random() < share else " ") for word in words)
    assert fingerprint(elastic.parse(text)) == fingerprint(elastic.parse(model))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("sum {i in I} p[i] * 2 + 1", 61),
        ("sum {i in I} -i^2 - 1", -31),
        ("2 * sum {i in I} i / 5", 4),
        ("sum {i in I, j in i+1..4} 1", 6),
        ("sum {i in 4..1} i + prod {i in 4..1} i", 1),
        ("prod {i in 5..1 by -2} i", 15),
        ("card(0..0.3 by 0.1)", 4),
        ("sum {(i, j) in E} i * j", 11),
        ("sum {i in I} sum {(i, j) in E} j", 8),
        ("sum {(1, j) in E} j", 5),
        ("sum {i in I: i > 1 and not i = 3 or i = 1} i", 7),
        ("sum {i in I: exists {(i, j) in E} j = 3} i", 3),
        ("sum {i in I: forall {j in I} j <= i} i", 4),
        ("sum {i in I: (i, 3) not in E} i", 7),
        ("max {i in I} p[i] - min {i in I} -i", 20),
        ("card(I union 3..6) + 10 * card(I inter 3..6) + 100 * card(I symdiff 3..6)", 426),
        ("card(I diff {2}) + card(I cross S) + card(setof {(i, j) in E} j)", 13),
        ("first(I) + last(I) + next(2, I) + prevw(1, I) + ord('b', S) + member(2, I)", 16),
        ("if 1 > 2 then 3", 0),
        ("if 1 < 2 then 3 else 4 + 5", 3),
        ("1 + if 1 > 2 then 3 else if 2 in I then 4 else 5", 5),
        ("7 mod 4 + 7 div 2 + (2 less 5) + (5 less 2)", 9),
        ("floor(2.7) + ceil(2.1) + round(2.5) + trunc(-2.7) + round(1.26, 1) + abs(-1)", 7.3),
        ("1d1 + 4 * atan(1)", 10 + math.pi),
    ],
)
def test_expressions(expression, expected):
    assert number(expression) == pytest.approx(expected)


@pytest.mark.parametrize(
    "data",
    [
        "param a := 1 u 1  1 v 2  2 u 3;",
        "param a := [1,*] u 1 v 2 [2,*] u 3;",
        "param a := [*,u] 1 1, 2 3 [1,v] 2;",
        "param a: u v := 1 1 2  2 3 .;",
        "param a (tr): 1 2 := 'u' 1 3  \"v\" 2 .;",
        "param a: u := 1 1 2 3 : v := 1 2;",
        "data; param: a b := 1 u 1 . 1 v 2 7 2 u 3e0 8; end;",
        "let {i in 1..2} a[i,'u'] := 2*i - 1; let a[1,'v'] := 2;",
        "let a[1,'v'] := 2; for {i in 1..2} { if i = 1 then let a[i,'u'] := 1; else let a[i,'u'] := 3; }",
    ],
)
def test_every_form_of_data_gives_one_table(data):
    declarations = "set S; param a {1..2, S} default 4; param b {1..2, S};"
    digits = "1000*a[1,'u'] + 100*a[1,'v'] + 10*a[2,'u'] + a[2,'v']"
    assert number(digits, declarations, f"set S := u v; {data}") == 1234


@pytest.mark.parametrize(
    "members", [":= (1,2) (2,1) (2,2)", ":= 1 2, 2 1, 2 2", ":= (1,*) 2 (2,*) 1 2", ": 1 2 := 1 - + 2 + +"]
)
def test_every_form_of_data_gives_one_set(members):
    assert number("sum {(i, j) in E} 10^(2*i + j - 3)", "set E dimen 2;", f"set E {members};") == 1110


def test_let_changes_what_depends_on_it():
    model = "param a default 1; param b := 2 * a; param c; let c := b; let a := 5;"
    assert number("100 * c + b", model) == 210


def test_names_carry_their_subscripts():
    problem = elastic.parse("var x {1..2, {'a'}}; c {i in 1..2}: x[i,'a'] >= 0 complements x[i,'a'] <= i;")
    assert (list(problem.variable_index), problem.pair_names) == (["x[1,'a']", "x[2,'a']"], ("c[1]", "c[2]"))


def test_a_declared_bound_that_a_pair_repeats_is_one_bound():
    problem = elastic.parse("var x >= 0; var y >= 0; minimize f: x + y; c: x >= 0 complements y >= 0;")
    assert elastic.certify(problem, {"x": 0, "y": 0}).licq


def test_an_equation_leaves_its_partner_free():
    problem = elastic.parse("var x; var y; c: 0 = x - 1 complements y;")
    assert is_feasible(problem, x=1, y=-3) and not is_feasible(problem, x=2, y=0)


def test_fix_holds_a_variable_at_its_value():
    problem = elastic.parse("var x {1..3} := 2; fix x; fix x[1] := 5; unfix x[3];")
    assert (list(problem.lower), list(problem.upper)) == ([5, 2, -math.inf], [5, 2, math.inf])


def test_ampl_may_use_the_keywords_of_plain_lines():
    text = "param max := 2; var design <= max; var Start; minimize min: design; subj to start: Start = 1;"
    problem = elastic.parse(text)
    assert is_feasible(problem, design=2, Start=1) and not is_feasible(problem, design=2, Start=0)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            "option solver\n         elastic; solve; display\nx.rc > out.txt;",
            "“option”, “solve” and “display”",
        ),
        ("end; c: x >= 1;", "What follows “end” is not read."),
        ("minimize f: x; maximize g: x; objective g;", "The objective is “g”, and not “f”."),
        ("var y positive; c: y <= x;", "never used: “positive”"),
        ("var y = 1;", "“=” makes a constant of “y”"),
        ("c: x = 1 complements x;", "A side of “c” is an equation"),
    ],
)
def test_nothing_is_passed_over_in_silence(text, note):
    [found] = elastic.parse(f"var x; {text}").notes
    assert note in found


def test_a_data_file_is_found_or_named_and_kept(tmp_path):
    model, data = CHAIN.split("data;")
    for name, text in [("p.mod", model), ("p.dat", data), ("other.dat", "param n := 4;")]:
        (tmp_path / name).write_text(text)
    problem = elastic.load(tmp_path / "p.mod")
    assert fingerprint(problem) == fingerprint(elastic.parse(CHAIN))
    assert fingerprint(from_definition(problem.definition())) == fingerprint(problem)
    assert len(elastic.load(tmp_path / "p.mod", tmp_path / "other.dat").variable_index) == 8
    assert "holds only data" in refusal(elastic.load, tmp_path / "p.dat").cause


@pytest.mark.parametrize("commands", ["data p.dat; let x := x + a; solve;", "let x := 6; solve; end;"])
def test_a_data_file_is_read_where_the_model_asks_for_it_or_before_solve(commands):
    data = "param a := 3;" + "let x := 3;" * ("data" in commands)
    assert list(elastic.parse(f"param a; var x; {commands}", data=data).start) == [6]


def test_a_fault_in_a_data_file_is_placed_there():
    error = refusal(read_bytes, b"param a;\nvar x;\n", "p.mod", dat=b"\r\nparam a := one;")
    assert (error.in_data, error.line, error.column) == (True, 2, 12)
    assert str(error).startswith("In the data, line 2, column 12: Expected a number for “a”")
