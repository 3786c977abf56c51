"""What leaves the format is refused by name, and what is too large before it is built."""

import casadi
import pytest

import elastic
from elastic.modelling import limits
from tests.elastic.modelling.helpers import refusal

HEAD = "var x {1..3}; var y; param p {1..2};\n"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("minimize f: <<0; -1, 1>> y;", "piecewise-linear"),
        ("c: y >= 0 or y <= -1;", "logical constraint"),
        ("c: y >= 0 ==> x[1] = 0;", "implication"),
        ("c: y >= 0; drop c;", "“drop”"),
        ("repeat { let y := 1; } until y > 0;", "“repeat”"),
        ("include other.mod;", "“include”"),
        ("node n: net_in = 0;", "“node”"),
        ("function f;", "“function”"),
        ("let y.sstatus := 1;", "suffix"),
        ("var z := Uniform(0, 1);", "“Uniform”"),
        ("var z in 1..2;", "“in” a set"),
        ("var z 'alias';", "alias"),
        ("var z >= 0, obj f 1;", "“obj”"),
        ("var z binary;", "binary"),
        ("var z {1..2} >= 0, integer;", "integer"),
        ("minimize f {i in 1..2}: x[i];", "indexed objective"),
        ("solve; let y := 1; solve;", "after “solve”"),
    ],
)
def test_the_rest_of_ampl_is_refused_by_name(text, name):
    error = refusal(elastic.parse, HEAD + text)
    assert name in error.cause and ".nl file" in error.cause
    assert error.line == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("min 0,5*y", "decimals with a point"),
        ("min max(y, 1,5)", "decimals with a point"),
        ("min exp(0,5*y)", "decimals with a point"),
        ("var z >= 1,5", "decimals with a point"),
        ("data; param p := 1 1,5 2 2,5;", "decimals with a point"),
        ("min sum(x)", "A sum is written"),
        ("min sum(i in 1..3) x[i]", "A sum is written"),
        ("min sum {i = 1..3} x[i]", "its index with “in”"),
        ("min sum {i in 1..3} x[i] + x[i]^2", "ends at the next + or −"),
        ("var z {1:3}", "two dots"),
        ("var z {1...3}", "two dots"),
        ("var z {1..n}", "param n := 3"),
        ("var z[1..3]", "A vector is declared"),
        ("var z {3}; min z[1]", "That set has one member"),
        ("var z in [0, 1]", "var x >= 0, <= 1"),
        ("var z {i in 1..2: y > 0}", "cannot depend on a variable"),
        ("x[i] >= 0", "after a constraint's name"),
        ("{i in 1..3}: x[i] >= 0", "after a constraint's name"),
        ("for {i in 1..3} x[i] >= 0", "after a constraint's name"),
        ("forall {i in 1..3} x[i] >= 0", "after a constraint's name"),
        ("x[i] >= 0 for i in 1..3", "after a constraint's name"),
        ("x >= 0", "needs a subscript"),
        ("c {i in 1..3}: x[i+1] >= 0", "There is no x[4]"),
        ("min p[1]*y", "“p[1]” has no value"),
        ("min if y > 0 then y", "not smooth"),
        ("min y // the cost", "A comment begins with #"),
        ("min {y + 1}*2", "round parentheses"),
        ("param q {1..2} := [3, 4]", "listed after “data;”"),
        ("param q {1..2} := {3, 4}", "listed after “data;”"),
        ("param q := q + 1; min q*y", "in terms of itself"),
        ("param q := 1; let q := 2;", "Declare it with “default”"),
        ("param q > 0; data; param q := -1;", "is declared > 0"),
        ("param q := 1; check q > 1;", "fails this check"),
        ("data; param p := 1 1 3 2;", "There is no p[3]"),
        ("data; param p := 1 1 1 2;", "given twice"),
        ("data; param p := 1 1 2;", "middle of a row"),
        ("data; param p := 1 1\nparam q := 2;", "“;” is missing"),
        ("data; param q := 2;", "does not declare it"),
        ("data p.dat;", "cannot fetch a file"),
        ("option solver elastic\n  y >= 1", "End it with “;”"),
        ("/* min y", "never closed"),
    ],
)
def test_a_message_names_the_real_cause(text, cause):
    assert cause in refusal(elastic.parse, HEAD + text).cause


@pytest.mark.parametrize(
    "lines",
    [
        "0 <= x complements y\n- z >= 0",
        "0 <= x\n- y <= 2",
        "x <= y\n  - z <= 2",
        "start x = 1\n  y = 2",
    ],
)
def test_a_line_with_two_readings_is_refused(lines):
    error = refusal(elastic.parse, f"var x, y, z\n{lines}")
    assert "ambiguous" in error.cause and error.line == 3


@pytest.mark.parametrize(
    ("lines", "statements"),
    [
        ("min x\n  + y", ["min x + y"]),
        ("x = 1\n- y", ["x = 1 - y"]),
        ("min x\n-y <= 2", ["min x", "-y <= 2"]),
        ("x >= 0\n-y <= 2", ["x >= 0", "-y <= 2"]),
        ("x complements y\n-1 <= x <= 2", ["x complements y", "-1 <= x <= 2"]),
        ("0 <= x complements y;\n-y >= -1", ["0 <= x complements y", "-y >= -1"]),
    ],
)
def test_a_line_with_one_reading_gets_it(lines, statements):
    assert list(elastic.parse(f"var x, y\n{lines}").statements) == statements


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("var z {1..1e9};", limits.VARIABLES),
        ("var z {1..1e3, 1..1e3};", limits.VARIABLES),
        ("c {i in 1..100001}: y >= i;", limits.CONSTRAINTS),
        ("c {i in 1..40000}: 0 <= y <= i <= 2*i;", limits.CONSTRAINTS),
        ("min sum {i in 1..1e3, j in 1..1e3, k in 1..1e3} y", limits.OPERATIONS),
        ("min sum {i in 1..999, j in 1..999, k in 1..999: i < j} y", limits.OPERATIONS),
        ("min sum {i in 1..999} sum {j in 1..999} sum {k in 1..999} y", limits.OPERATIONS),
        ("min sum {i in 1..999} if i > 1 then sum {j in 1..999} sum {k in 1..999} i*y", limits.OPERATIONS),
        ("c {i in 1..999}: sum {j in 1..999} sum {k in 1..999} y = 0;", limits.OPERATIONS),
        ("param q {1..999} := sum {j in 1..999, k in 1..999} j;", limits.OPERATIONS),
        ("param q {i in 1..1e9} := if i > 1 then q[i-1]; min q[1e8]*y", limits.OPERATIONS),
        ("param q {1..1e9}; let {i in 1..1e9} q[i] := 2;", limits.OPERATIONS),
        ("for {i in 1..1e4} for {j in 1..1e4} let y := 1;", limits.OPERATIONS),
    ],
)
def test_a_limit_is_met_before_the_work(text, limit, monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_STEPS", 20_000)
    assert f"more than {limit:,}" in refusal(elastic.parse, HEAD + text).cause


def test_derivatives_past_the_limit_are_refused_before_any_is_built(monkeypatch):
    monkeypatch.setattr(limits, "DERIVATIVE_OPERATIONS", 2000)
    monkeypatch.setattr(casadi, "jacobian", lambda *_: pytest.fail("a row was differentiated"))
    text = "var x {1..40}; var s = sum {i in 1..40} sin(x[i]); c {k in 1..40}: s * x[k] <= k;"
    assert "operations in its derivatives" in refusal(elastic.parse, text).cause


def test_other_work_is_bounded_too(monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_STEPS", 1000)
    text = "param q {1..99} default sum {j in 1..99} j; min sum {i in 1..99} q[i] * y"
    assert "1,000 steps" in refusal(elastic.parse, HEAD + text).cause


def test_a_recursive_parameter_needs_no_stack():
    problem = elastic.parse("param q {i in 0..3000} := if i then q[i-1] + 1; var y := 1; min q[3000] * y")
    assert problem.objective(problem.start) == 3000
