"""Problems from CasADi expressions, and their stored instruction lists."""

import json

import casadi
import numpy as np
import pytest
from casadi import MX, SX

import elastic
from tests.elastic.modelling.helpers import fingerprint, refusal

x, y = SX.sym("x"), SX.sym("y", 2)


@pytest.mark.parametrize("kind", [SX, MX])
def test_expressions_give_the_same_problem_as_text(kind):
    x, y = kind.sym("x"), kind.sym("y", 2)
    problem = elastic.from_casadi(
        [x, y],
        maximize=x * y[0] - casadi.sumsqr(y),
        constraints=[x >= -1, (None, y, [3, 4]), x + y[0] >= 0, x * y[1] == 0, (1, x**2 + y[0], 2)],
        pairs=[(y, 2 * y - x), ((-1, x, 5), y[0] + 1)],
        start={"x": 1, "y_1": 2},
        design=x,
    )
    text = """
        var x, y_0, y_1; design x; maximize x*y_0 - (y_0^2 + y_1^2); start x = 1, y_1 = 2
        x >= -1; y_0 <= 3; y_1 <= 4; x + y_0 >= 0; x*y_1 = 0; 1 <= x^2 + y_0 <= 2
        y_0 complements 2*y_0 - x; y_1 complements 2*y_1 - x; -1 <= x <= 5 complements y_0 + 1
    """
    assert fingerprint(problem) == fingerprint(elastic.parse(text))
    assert list(problem.variable_index) == ["x", "y_0", "y_1"]
    assert problem.pair_names[1] == "y_1 ⊥ pairs[0][1][1]"


def test_every_smooth_operation_survives_as_plain_json():
    unary = "sqrt exp expm1 log log10 log1p erf erfinv sin cos tan sinh cosh tanh asin acos atan asinh atanh"
    terms = [getattr(casadi, name)(x) for name in unary.split()]
    terms += [casadi.acosh(1 + x), 1 / x, -x, x + x, x**2, x**2.5, x ** y[0], x / y[0] - y[1]]
    terms += [casadi.atan2(x, y[0]), casadi.hypot(x, y[1])]
    rows = casadi.vertcat(*terms) * y[1]
    built = elastic.from_casadi([x, y], constraints=[(None, rows, 9)], start=[0.3, 0.6, 0.9])
    problem = elastic.from_definition(json.loads(json.dumps(built.definition(), allow_nan=False)))
    expected = casadi.Function("rows", [x, y], [rows])(0.3, [0.6, 0.9]).full().ravel()
    np.testing.assert_allclose(problem.constraints(problem.start), expected, rtol=1e-14)


def test_structural_zeros_and_trivial_comparisons_are_taken():
    problem = elastic.from_casadi(y, minimize=SX(1, 1), constraints=[y[0] ** 2 >= 0], pairs=[(y, SX(2, 1))])
    assert (problem.objective(problem.start), problem.layout.n_g, problem.layout.n_pairs) == (0, 0, 2)


@pytest.mark.parametrize(
    ("variables", "arguments", "cause"),
    [
        (x, {"minimize": x, "maximize": x}, "not both"),
        (x, {"minimize": casadi.sign(x)}, "“sign”, which is not smooth"),
        (x, {"minimize": casadi.floor(x)}, "“floor”, which is not smooth"),
        (x, {"minimize": x + y[0]}, "“y_0” is used, but is not among the variables"),
        (x, {"minimize": MX.sym("m")}, "like the variables"),
        (x, {"minimize": "x"}, "like the variables"),
        (x, {"minimize": x * np.inf}, "the constant inf"),
        (x, {"minimize": casadi.log(-1 - x**2)}, "cannot be evaluated at the start"),
        (y, {"minimize": y}, "must be a scalar"),
        ([], {}, "no variables"),
        (2 * x, {}, "must be symbols"),
        ([x, MX.sym("m")], {}, "must be symbols"),
        ([x, x], {}, "listed twice"),
        ([x, SX.sym("x")], {}, "Two variables are named “x”"),
        (x, {"design": y}, "not among the variables"),
        (x, {"constraints": [x]}, "constraints[0] must be a comparison"),
        (x, {"constraints": [x < 1]}, "constraints[0] must be a comparison"),
        (x, {"constraints": [(x, x, 1)]}, "lower limit of constraints[0] must be a number"),
        (x, {"constraints": [(2, x, 1)]}, "cannot be met"),
        (x, {"pairs": [x]}, "pairs[0] must be (a, b)"),
        (y, {"pairs": [(y[0] >= 0, y[1] >= 0)]}, "only as a whole constraint"),
        ([x, y], {"pairs": [(x, y)]}, "have 1 and 2 entries"),
        (y, {"start": [1, 2, 3]}, "each of the 2 entries"),
        (y, {"start": {"z": 1}}, "not a variable's name"),
    ],
)
def test_a_mistake_is_explained(variables, arguments, cause):
    assert cause in refusal(elastic.from_casadi, variables, **arguments).cause


@pytest.mark.parametrize(
    "instruction",
    [["variable", 1], ["constant", "1"], ["sin", 0], ["add"], ["__import__", "os"], ["constant", 10**400], 3],
)
def test_a_stored_instruction_is_validated(instruction):
    definition = elastic.from_casadi(x, minimize=x).definition() | {"instructions": [instruction]}
    assert "Instruction 0" in refusal(elastic.from_definition, definition).cause
