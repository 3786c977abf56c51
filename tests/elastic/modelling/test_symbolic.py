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


@pytest.mark.parametrize("kind", [SX, MX])
def test_a_bound_beside_a_pair_counts_once_and_a_constraint_twice(kind):
    v = kind.sym("v", 2)
    model = {"minimize": v[0] - v[1], "pairs": {"p": (v[0], v[1])}}
    origin = {"v_0": 0, "v_1": 0}
    for lower in (0, [0, None], {"v": 0}, {"v_0": 0}):
        assert elastic.certify(elastic.from_casadi(v, lower=lower, **model), origin).stationarity == "W"
    certificate = elastic.certify(elastic.from_casadi(v, constraints=[v >= 0], **model), origin)
    assert (certificate.stationarity, certificate.biactive_names) == ("M", ("p",))


@pytest.mark.parametrize("kind", [SX, MX])
def test_parameters_reach_the_objective_the_limits_and_a_saved_run(kind, tmp_path):
    y, w, u, cap, aim = (*(kind.sym(name) for name in ("y", "w", "u", "cap")), kind.sym("aim", 2))
    problem = elastic.from_casadi(
        [y, w, u],
        minimize=(y - aim[0]) ** 2 + w + (u - aim[1]) ** 2,
        constraints={"budget": 2 * y <= cap},
        upper={"u": cap + 1},
        pairs=[(y, w)],
        parameters=[(cap, 2), (aim, [5, 9])],
    )
    changed = problem.with_parameters(cap=np.int64(4)).with_parameters(aim=[6, 7])
    assert problem.parameters == {"cap": 2, "aim_0": 5, "aim_1": 9}
    result = elastic.solve(changed)
    assert result.variables == pytest.approx({"y": 2, "w": 0, "u": 5})
    assert result.certificate.multipliers_by_name["budget"] == pytest.approx(4)
    elastic.save_run(result, tmp_path / "kept.run")
    assert elastic.load_run(tmp_path / "kept.run").problem.parameters == {"cap": 4, "aim_0": 6, "aim_1": 7}
    for values, cause in [
        ({"cup": 1}, "Its parameters are cap"),
        ({"cap": np.inf}, "finite"),
        ({"cap": "1"}, "finite"),
    ]:
        assert cause in refusal(problem.with_parameters, **values).cause


def test_the_two_sided_constraints_of_opti_are_taken():
    opti = casadi.Opti()
    v, top = opti.variable(2), opti.variable()
    model = {"minimize": (v[0] - 1) ** 2 + (v[1] - 2) ** 2, "pairs": [(v[0], v[1])], "start": [0, 1, 1]}
    for constraints in (
        [opti.bounded(0, v, 1.5)],
        [opti.bounded(casadi.DM([0, -np.inf]), v, [9, 1.5])],
        [opti.bounded(0, v, top), top == 1.5],
        [casadi.vertcat(v[1] <= 1.5, v[0] >= -1)],
    ):
        result = elastic.solve(
            elastic.from_casadi([v, top], constraints=constraints, **model), elastic.Options.thorough()
        )
        assert result.objective == pytest.approx(1.25)


def test_a_whole_opti_is_the_same_problem_as_its_text():
    opti = casadi.Opti()
    y, w, u, unused = (opti.variable() for _ in range(4))
    rate = opti.parameter()
    opti.minimize(rate * y + u**2)
    for constraint in (y >= 0, opti.bounded(-1, u, rate), y + u == rate, opti.bounded(0, y * u, 5)):
        opti.subject_to(constraint)
    opti.set_initial(u, 0.5)
    assert "has no value" in refusal(elastic.from_casadi, opti, pairs=[(y, w)]).cause
    opti.set_value(rate, 2)
    problem = elastic.from_casadi(opti, pairs=[(y, w)]).with_parameters(**{rate.name(): 3})
    text = "var y >= 0, w, u; minimize 3*y + u^2; -1 <= u <= 3; y + u = 3; 0 <= y*u <= 5; y complements w"
    assert fingerprint(problem) == fingerprint(elastic.parse(f"{text}; start u = 0.5"))
    opti.set_domain(unused, "integer")
    assert "integer" in refusal(elastic.from_casadi, opti, pairs=[(y, unused)]).cause
