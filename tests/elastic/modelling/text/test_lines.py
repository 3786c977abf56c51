"""The text format: what it means, however it is typed, and what it says of a mistake."""

import math
import pickle

import pytest

import elastic
from elastic.modelling import limits
from elastic.modelling.operations import UNARY
from tests.elastic.modelling.helpers import fingerprint, refusal, value_of

PLAIN = "var x, y\nminimize (x - 1)^2 + 2*y\nx <= 3\n0 <= y complements y - x >= 0\nstart x = -1, y = 2\n"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-x^2", -9),
        ("2^x^y", 512),
        ("x^-1", 1 / 3),
        ("-x**-y*4", -4 / 9),
        ("x - y - 1", 0),
        ("x/y/3", 0.5),
        ("x/y*4", 6),
        ("x² + y³ − x⁻¹", 17 - 1 / 3),
        ("(x + y)¹⁰", 5**10),
        ("2^y²", 16),
        ("x × y · 2 ÷ 4", 3),
        ("x - -y + +1", 6),
        ("1e-3*x + .5 + 2. + 1E+1 + 1e−1", 12.603),
        ("ln(x) + LOG(y) + log10(x)", math.log(6) + math.log10(3)),
        ("atan2(x, y) + pow(x, y) + pi", math.atan2(3, 2) + 9 + math.pi),
        ("(x +\ny)*\n  2", 10),
    ],
)
def test_expressions_follow_the_rules_of_arithmetic(expression, expected):
    assert value_of(expression, x=3.0, y=2.0) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("function", UNARY)
def test_functions_agree_with_the_standard_library(function):
    x = 1.4 if function == "acosh" else 0.4
    assert value_of(f"{function}(x)", x=x) == pytest.approx(getattr(math, function)(x), rel=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        "VAR x y;\nMinimise (x − 1)² + 2·y;\nSubject To\n x ≤ 3;\n 0 ≤ y ⊥ y − x ≥ 0;\nSTART x=−1, y=2;",
        "var x; var y; min (x-1)**2 + 2*y; s.t. 3 >= x; y COMPLEMENTS y - x; start x = -1; start y = 2",
        "min: (x - 1)^2 + 2*y subject to: x =< 3\ny >= 0 ⟂ y >= x\nstart x = -1 y = 4/2\nvar x,\ny",
        "var x, y # two\nmin f:\n\t(x-1)^2 + # more\n\n\t2*y\nc: x <= 3\ny _|_ y - x\nstart y=2,x=-1",
        PLAIN.replace("x <= 3", "st:\nx <= 3").replace("complements", "perp"),
        PLAIN.replace("x <= 3", "st:\n  c: x \\le 3").replace("complements", "\\perp"),
        PLAIN.replace("x <= 3", "subject\u00a0to x <= 3"),
        "\ufeff" + PLAIN.replace("\n", "\r\n").replace(" ", "\u00a0") + "\x1a",
        PLAIN.replace("\n", "\r").replace("x", "λ").replace("y", "μ₁").replace("μ₁", "\u00b5₁", 1),
        PLAIN.replace("x", "x[1]").replace("y", "x[2,1]"),
    ],
)
def test_spellings_of_one_model_give_one_problem(text):
    assert fingerprint(elastic.parse(text)) == fingerprint(elastic.parse(PLAIN))


def test_names_are_the_authors():
    problem = elastic.parse(
        "var α, y\nα + y <= 1 # note\ncap: α*y <= 2\nα >= 1 complements y <= 2 + α\nkkt: y ⊥ α", name="mine"
    )
    assert problem.name == "mine"
    assert list(problem.variables(problem.start)) == ["α", "y"]
    assert problem.pair_names == ("α - 1 ⊥ 2 + α - y", "kkt")
    assert problem.row_names == ("α + y <= 1", "cap", None, None)


@pytest.mark.parametrize(
    ("statement", "column", "cause"),
    [
        ("minimize price + 2*pirce", 20, "Did you mean “price”?"),
        ("minimize X", 10, "Did you mean “x”?"),
        ("minimize z", 10, "Declare it on a “var” line, or use one of x, y, price."),
        ("minimze x", 1, "Did you mean “minimize”?"),
        ("x complemnts y", 3, "Did you mean “complements”?"),
        ("minimize sqr(x)", 10, "Did you mean “sqrt”?"),
        ("minimize 1 + floor(x)", 14, "not smooth"),
        ("minimize 2x", 11, "A product needs “*”"),
        ("minimize x(1 + y)", 10, "A product needs “*”"),
        ("minimize sin x", 14, "needs parentheses"),
        ("minimize sin(x, y)", 10, "one argument, not 2"),
        ("minimize (x + 1", 10, "never closed"),
        ("minimize x + 1)", 15, "closes nothing"),
        ("minimize x +", 13, "ends too early"),
        ("0 <= x complements\ny >= 0", 19, "ends too early"),
        ("minimize x/0", 11, "divides by zero"),
        ("minimize x*log(-1)", 12, "not a finite number"),
        ("minimize 1e999*x", 10, "too large"),
        ("minimize x*inf", 12, "only be a limit"),
        ("minimize x $ 2", 12, "“$” has no meaning"),
        ("minimize __import__('os')", 10, "Unknown function"),
        ("min x; max y", 8, "already has an objective, on line 2"),
        ("x + y", 1, "states nothing"),
        ("x < 1", 3, "Use <=, >= or ="),
        ("0 <= x >= 1", 8, "must all be the same"),
        ("x <= 1,5", 7, "decimals with a point"),
        ("2 <= x <= 1", 1, "cannot be met"),
        ("x - x >= 1", 1, "can never hold"),
        ("var x", 5, "declared twice"),
        ("var start", 5, "is a keyword"),
        ("var a, b >= 0", 10, "whether this holds for “a” too"),
        ("design q", 8, "Unknown name “q”"),
        ("start x = y", 11, "must be a number"),
        ("start x = 1, x = 2", 14, "given twice"),
        ("x complements y complements price", 17, "only two sides"),
        ("x = 0 complements y", 3, "An equation cannot be a side"),
        ("x <= 1 complements y", 20, "whether this side is >= 0 or <= 0"),
        ("0 <= x <= 1 complements y >= 0", 27, "takes no inequality"),
        ("0 <= x <= price complements y", 1, "a number at each end"),
        ("minimize log(-1 - x^2)", 1, "The objective cannot be evaluated at the start (x = 0"),
        ("minimize sqrt(-x^2)", 1, "its derivative is not a finite number"),
        ("x + log(-y^2) <= 1", 1, "“x + log(-y^2) <= 1” cannot be evaluated at the start (x = 0, y = 0)"),
        ("x complements log(-1 - x^2)", 1, "A side of a pair cannot be evaluated at the start (x = 0)"),
    ],
)
def test_a_mistake_is_placed_and_explained(statement, column, cause):
    error = refusal(elastic.parse, f"var x, y, price\r\n{statement}\r\n")
    assert cause in error.cause
    assert (error.line, error.column) == (2, column)
    assert str(error) == f"Line 2, column {column}: {error.cause}"


@pytest.mark.parametrize(
    ("text", "cause"), [(" \n# nothing\n", "empty"), ("min 1", "no variables"), (b"", "str")]
)
def test_a_text_without_a_model_is_refused(text, cause):
    assert cause in refusal(elastic.parse, text).cause


def test_an_error_keeps_its_place_between_processes():
    error = pickle.loads(pickle.dumps(refusal(elastic.parse, "var x\nmin y")))
    assert (error.line, error.column) == (2, 5)
    assert error.cause.startswith("Unknown name")


def test_long_chains_need_no_recursion():
    assert value_of(" + ".join(["x*y"] * 1500), x=1.0, y=2.0) == 3000
    assert value_of("-" * 1501 + "x", x=1.0) == -1


def test_nesting_is_limited():
    assert value_of("(" * limits.NESTING + "x" + ")" * limits.NESTING, x=2.0) == 2
    error = refusal(elastic.parse, "var x\nmin " + "(" * 100_000 + "x" + ")" * 100_000)
    assert f"more than {limits.NESTING} deep" in error.cause
    assert error.column == 5 + limits.NESTING


def test_size_is_limited(monkeypatch):
    assert "1,000,000 characters" in refusal(elastic.parse, "var x\n#" + "x" * limits.TEXT_BYTES).cause
    monkeypatch.setattr(limits, "VARIABLES", 2)
    monkeypatch.setattr(limits, "CONSTRAINTS", 2)
    assert elastic.parse("var x, y; x + y <= 1; x complements y").layout.size == 2
    assert "2 variables" in refusal(elastic.parse, "var x, y, z").cause
    assert "2 constraints" in refusal(elastic.parse, "var x, y; x <= 1; y <= 1; x complements y").cause
