"""The .nl reader on files written by hand, for what Pyomo does not write."""

import itertools
import math

import pytest

import elastic
from elastic.modelling import limits, read_bytes
from tests.elastic.modelling.helpers import fingerprint, is_feasible, nl_file, refusal

# minimise (v0 − 1)² + 3·v1 subject to v0 + v1 ≤ 4 and 0 ≤ v1 ⊥ 2·v1 − v0 − 1 ≥ 0
SMALL = nl_file(
    "C0, n0, C1, n-1, O0 0, o5, o0, v0, n-1, n2, x1, 0 0.5, r, 1 4, 5 1 2, b, 3, 2 0, k1, 2,"
    "J0 2, 0 1, 1 1, J1 2, 0 -1, 1 2, G0 2, 0 0, 1 3",
    variables=2,
    constraints=2,
    jacobian=4,
    gradient=2,
)


def read(data, **names):
    return read_bytes(data, "p.nl", **names)


def test_a_file_gives_the_same_problem_as_its_text():
    text = "var a, b; minimize (a - 1)^2 + 3*b; a + b <= 4; b complements 2*b - a - 1; start a = 0.5"
    problem = read(SMALL, col=b"a\nb\n", row=b"cap\nkkt\ncost\n")
    assert fingerprint(problem) == fingerprint(elastic.parse(text))
    assert (problem.pair_names, problem.row_names) == (("b ⊥ kkt",), ("cap", None))
    assert elastic.from_definition(problem.definition()).pair_names == problem.pair_names


@pytest.mark.parametrize(
    ("kind", "bounds", "meaning"),
    [
        (1, "2 0", lambda x, body: min(x, body) == 0),
        (1, "2 -1", lambda x, body: min(x + 1, body) == 0),
        (2, "1 1", lambda x, body: min(1 - x, -body) == 0),
        (3, "0 -1 1", lambda x, body: x == min(max(x - body, -1), 1)),
        (3, "4 1", lambda x, body: x == 1),
        (3, "2 1", lambda x, body: min(x - 1, body) == 0),
        (0, "3", lambda x, body: body == 0),
        # A bound that the row does not flag is an ordinary bound.
        (1, "0 0 1", lambda x, body: min(x, body) == 0 and x <= 1),
        (2, "0 0 1", lambda x, body: min(1 - x, -body) == 0 and x >= 0),
    ],
)
@pytest.mark.filterwarnings("ignore:A complementarity row on a free variable")
def test_every_kind_of_complementarity_row(kind, bounds, meaning):
    body = f"C0, n-1, r, 5 {kind} 1, b, {bounds}, 3, J0 1, 1 2"
    problem = read(nl_file(body, variables=2, constraints=1, objectives=0, jacobian=1))
    grid = list(itertools.product([-2, -1, -0.5, 0, 0.5, 1, 2], repeat=2))
    expected = [(x, u) for x, u in grid if meaning(x, 2 * u - 1)]
    assert [(x, u) for x, u in grid if is_feasible(problem, v0=x, v1=u)] == expected


def test_a_variable_may_complement_two_rows():
    body = "C0, v1, C1, v2, r, 5 1 1, 5 1 1, b, 2 1, 3, 3"
    problem = read(nl_file(body, variables=3, constraints=2, objectives=0))
    assert is_feasible(problem, v0=1, v1=1, v2=1)
    assert not is_feasible(problem, v0=2, v1=0, v2=1)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("o1, v0, s2", -1.5),
        ("o48, v0, l2", math.atan2(0.5, 2)),
        ("o76, v0, n3", 0.125),
        ("o77, v0", 0.25),
        ("o78, n4, v0", 2),
        ("o79, v0", 1 / (1 + math.exp(-0.5))),
        ("o79, o2, n-4000, v0", 0),
        ("o15, o16, v0", 0.5),
        ("o39, o5, o16, v0, n2", 0.5),
        ("o11, 3, n2, v0, n1", 0.5),
        ("o12, 3, n-2, v0, n1", 1),
        ("o0, o6, n2, v0, o6, v0, n2", 1.5),
        ("o54, 4, v0, o16, v0, o54, 0, o54, 1, n1e+1", 10),
        ("o0, n1, " * 3000 + "v0", 3000.5),
    ],
    ids=lambda value: str(value)[:20],
)
def test_operators_that_pyomo_does_not_write(expression, expected):
    problem = read(nl_file(f"O0 0, {expression}, b, 3, x1, 0 0.5"))
    assert problem.objective(problem.start) == pytest.approx(expected, rel=1e-14)


def test_defined_variables_suffixes_duals_and_further_objectives():
    body = (
        "S0 1 sstatus, 0 1, S4 1 scale, 0 2.5, b, 3, d0, x1, 0 3,"
        "V1 1 0, 0 2, o5, v0, n2, V2 1 0, 1 -1, o2, v1, v0, O0 1, v2, O1 0, v0, G1 1, 0 7"
    )
    problem = read(nl_file(body, objectives=2, defined=2, gradient=1))
    assert (problem.sense, problem.objective(problem.start)) == (-1, -(15 * 3 - 15))


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (b"z3 1 1 0\t# problem p\n 1 0 1 0 0\n", 1, "rare binary form"),
        (nl_file("O0 0, v0, b, 0 0 1", discrete=1), 7, "relax_integrality"),
        (nl_file("O0 0, o35, v0, b, 3"), 12, "if-then-else (o35), which is not smooth. State it with"),
        (nl_file("O0 0, o12, 0, b, 3"), 13, "at least one operand"),
        (nl_file("O0 0, o13, v0, b, 3"), 12, "floor (o13)"),
        (nl_file("O0 0, o999, v0, b, 3"), 12, "o999 is not known"),
        (nl_file("F0 1 -1 gsl_sf_gamma, O0 0, f0 1, v0, b, 3"), 11, "imported function"),
        (nl_file("S0 1 sosno, 0 1, O0 0, v0, b, 3"), 11, "special ordered sets"),
        (nl_file("O0 0, v1, b, 3", defined=1), 12, "neither a variable nor defined"),
        (nl_file("O0 0, nnan, b, 3"), 12, "finite number"),
        (nl_file("O0 0, o43, o16, o44, v0, b, 3"), 11, "cannot be evaluated at the start (v0 = 0)"),
        (nl_file("O0 0, v0, O0 0, v0, b, 3"), 13, "O0 appears twice"),
        (nl_file("O0 0, v0, b, 3, x1, 1 0"), 16, "no variable 1"),
        (nl_file("O0 0, v0, b, 0 2 1"), None, "cannot be met"),
        (nl_file("", variables=10**9), 2, f"{limits.VARIABLES:,} variables"),
        (SMALL.replace(b"5 1 2", b"5 1 3"), 25, "A complementarity row is"),
        (SMALL.replace(b"5 1 2", b"5 0 2"), 13, "flags none of that variable's bounds"),
        (SMALL.replace(b"5 1 2", b"5 2 2"), 13, "flags none of that variable's bounds"),
        (SMALL.replace(b" 2 2 1 0 0", b" 2 2 1 0 0 1"), 2, "logical constraints"),
        (SMALL.replace(b"\n 0 0\n", b"\n 0 1 2 0\n", 1), 40, "declares 2 complementarity rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_solved_is_refused_with_advice(data, line, cause):
    error = refusal(read, data)
    assert cause in error.cause
    assert error.line == line


def test_a_file_cut_anywhere_is_refused():
    for length in range(len(SMALL) - 1):
        refusal(read, SMALL[:length])


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ({"col": b"a\n"}, ".col file has 1 names, but the .nl file has 2 variables"),
        ({"col": b"a\na\n"}, "two variables “a”"),
        ({"row": b"c\n"}, ".row file has 1 names"),
        ({"row": b"\0\0\0\0"}, ".row file is not text"),
    ],
)
def test_names_that_do_not_fit_are_refused(names, cause):
    assert cause in refusal(read, SMALL, **names).cause
