"""Whatever could change the answer is carried out or refused by name. A saved run keeps its old reading."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from elastic.modelling.definitions import OUTDATED
from elastic.modelling.text.revisions import STRICT_REVISION
from elastic.modelling.text.rounding import rounded
from tests.elastic.modelling.helpers import is_feasible, refusal

HEAD = "param p default 1; var x := 1; minimize f: p * x;\n"


def p_after(commands, data=None):
    problem = elastic.parse(HEAD + commands, data=data)
    return problem.objective(problem.start)


@pytest.mark.parametrize(
    ("commands", "data", "p"),
    [
        ("let p := 2; quit; let p := 3;", None, 2),
        ("let p := 2\nexit 0\nlet p := 3", None, 2),
        ("let p := 2; solve; exit; What's left (is prose.", None, 2),
        ("quit; let p := 3;", "param p := 2;", 2),
        ("data p.dat; let p := 3;", "param p := 2; quit;", 2),
        ("for {k in 1..2} { let p := k; check p > 0; }", None, 2),
        ("for {k in 1..2} { let p := k; check {j in 1..k}: j <= p; }", None, 2),
        ("solve; for {k in 1..2} { if x > 0 then display x; else printf 'no'; } solve > log;", None, 1),
        ("option solver './bin/ipopt', display_1col 0; option knitro_options 'a=1'; option abc;", None, 1),
        ("display {k in 1..2: k >= 2}: x, (x >= 1) >> out.txt;", None, 1),
    ],
)
def test_commands_are_carried_out(commands, data, p):
    assert p_after(commands, data) == p


@pytest.mark.parametrize(
    ("commands", "name"),
    [
        ("for {k in 1..40} { let p := x; solve; }", "“solve” inside “for”"),
        ("for {k in 1..2} { solve; display x; }", "“solve” inside “for”"),
        ("if p > 0 then solve;", "“solve” inside “for” or “if”"),
        ("if p > 0 then quit; let p := 2;", "“quit” inside"),
        ("for {k in 1..2} { let p := k; exit 1; }", "“exit” inside"),
        ("if p > 0 then end; let p := 2;", "“end” inside"),
        ("solve other;", "“solve” followed by “other”"),
        ("option reset_initial_guesses 1;", "“option reset_initial_guesses”"),
        ("option solver elastic, solution_round 2;", "“option solution_round”"),
        ("option elastic_options 'preset=fast';", "“option elastic_options”"),
        ("display {i in 1..1}: x <= 1;", "reads like a constraint"),
        ("print = x;", "reads like a constraint"),
        ("show x complements x - 1;", "reads like a constraint"),
        ("for {k in 1..2} { let p := 1 - k; check p >= 0; let p := 1; }", "fails this check"),
        ("for {k in 1..2} check k < 2;", "fails this check"),
        ("display p let p := 2;", "“display” would swallow"),
        ("option solver minos maximize g: x;", "“option” would swallow"),
        ("if p > 5 then; let p := 2;", "A command must stand before"),
        ("cd models;", "The command “cd”"),
        ("var y in interval[0,1];", "“in” a set"),
        ("var y, in integer[0,5];", "“in” a set"),
        ("var y within Reals; c: sum {i in 1..2} y >= 0;", "“in” a set"),
        ("var y symbolic;", "“symbolic” does not apply"),
    ],
)
def test_what_cannot_be_carried_out_is_refused_by_name(commands, name):
    error = refusal(elastic.parse, HEAD + commands)
    assert name in error.cause and error.line == 2


@pytest.mark.parametrize("name", ["display", "print", "printf", "solve", "quit", "option", "start", "design"])
@pytest.mark.parametrize("indexing", ["", "{i in 1..1}"])
def test_a_constraint_may_be_named_like_a_command(name, indexing):
    problem = elastic.parse(f"var x; x >= -5; subject to {name} {indexing}: x = 1; c: x <= 5;")
    assert is_feasible(problem, x=1) and not is_feasible(problem, x=2) and not problem.notes


def test_a_variable_that_is_used_may_be_named_in():
    assert list(elastic.parse("var out in x\nminimize in^2 + out^2").variable_index) == ["out", "in", "x"]


@pytest.mark.parametrize(
    ("call", "value"),
    [
        *[("round(2.5)", 2), ("round(3.5)", 4), ("round(-0.5)", 0), ("round(0.49999999999999994)", 0)],
        *[("round(0.125, 2)", 0.12), ("round(2.675, 2)", 2.67), ("round(250, -2)", 200)],
        *[("trunc(0.29, 2)", 0.29), ("trunc(-1.159, 2)", -1.15), ("trunc(199, -2)", 100)],
        *[("trunc(0.1, 1e9)", 0.1), ("round(1.26, 1.9)", 1.3)],
    ],
)
def test_rounding_follows_the_solver_library(call, value):
    assert p_after(f"let p := {call};") == value


@settings(derandomize=True, deadline=None)
@given(st.integers(-(10**9), 10**9), st.integers(0, 9), st.integers(-3, 9))
def test_trunc_cuts_the_digits_as_they_are_written(whole, places, digits):
    x, scale = Fraction(whole, 10**places), Fraction(10) ** digits
    assert rounded("trunc", float(x), digits, STRICT_REVISION) == float(math.trunc(x * scale) / scale)


@pytest.mark.parametrize("revision", [1, 2])
@pytest.mark.parametrize(
    ("commands", "p", "variables"),
    [
        ("let p := 2; quit; let p := 3;", 3, 1),
        ("for {k in 1..4} { let p := k; solve; }", 4, 1),
        ("let p := round(2.5) + trunc(0.29, 2);", 3.28, 1),
        ("var y in interval[0,1];", 1, 4),
        ("subject to display {i in 1..1}: x <= 0;", 1, 1),
        ("option solution_round 2;", 1, 1),
    ],
)
def test_a_saved_text_keeps_its_old_reading_and_says_so(commands, p, variables, revision):
    saved = {"kind": "text", "name": "old", "source": HEAD + commands, "revision": revision}
    problem = elastic.from_definition(elastic.from_definition(saved).definition())
    assert (problem.objective(problem.start), len(problem.variable_index)) == (pytest.approx(p), variables)
    assert OUTDATED in problem.notes
