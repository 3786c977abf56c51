"""The controlled membrane's functions, fields and definition."""

import json
import pickle

import numpy as np
import pytest
import skfem

import elastic
from elastic.control import ControlledMembrane
from tests.elastic.control.independent import assemble, height, scattered

SQUARE = skfem.MeshTri().refined(2)


def bump(s, t):
    return 0.05 * np.exp(-9 * (s - 0.4) ** 2) - 0.1 * t - 0.02


@pytest.mark.parametrize(
    "mesh", [scattered(40, 0), scattered(25, 1), skfem.MeshTri.init_lshaped().refined(2)]
)
def test_the_state_and_the_objective_are_those_of_another_assembly(mesh):
    inside, A, m = assemble(mesh)
    s, t = mesh.p[:, inside]
    problem = ControlledMembrane(mesh, bump, load=-2 - mesh.p[0], target="s*t/9", cost=0.3)
    u = np.random.default_rng(0).normal(0, 3, inside.size)
    z, v = height(A, m * (u - 2 - s), bump(s, t)), problem.state(u)
    sides = problem.layout.split(v)
    assert np.array_equal(problem.nodes, inside) and 0 < np.count_nonzero(sides["y"]) < inside.size
    assert sides["w"] == pytest.approx(z - bump(s, t), abs=1e-11)
    assert sides["y"] == pytest.approx(A @ z - m * (u - 2 - s), abs=1e-11)
    assert problem.objective(v) == pytest.approx(m @ (z - s * t / 9) ** 2 / 2 + 0.3 * m @ u**2 / 2)
    assert problem.violation(v) < 1e-9


def test_the_derivatives_and_the_formulas_agree_with_the_functions():
    problem = ControlledMembrane(scattered(12, 2), bump, -1, "s", "1 + t")
    v, d = np.random.default_rng(1).normal(size=(2, problem.layout.size))
    curvature = problem.hessian(v, 1.0, np.ones(problem.layout.rows))
    rise = problem.gradient(v) @ d + d @ curvature @ d / 2
    assert problem.objective(v + d) - problem.objective(v) == pytest.approx(rise)
    assert problem.constraints(v + d) - problem.constraints(v) == pytest.approx(problem.jacobian(v) @ d)
    objective, rows = problem.formulas()(v)
    assert np.append(objective.full(), rows.full()) == pytest.approx(
        np.append(problem.objective(v), problem.constraints(v))
    )


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("-s^2 + 2**-t − π/4", lambda s, t: -(s**2) + 2**-t - np.pi / 4),
        ("max(0, 0.3 - abs(s - t), t²/9)", lambda s, t: np.max([0 * s, 0.3 - abs(s - t), t * t / 9], axis=0)),
        ("if s < 0.5 and not t > 0.6 then 1 else -t", lambda s, t: np.where((s < 0.5) & (t <= 0.6), 1, -t)),
        ("3*(0.25 <= s <= 0.5) + floor(2*t)", lambda s, t: 3 * ((s >= 0.25) & (s <= 0.5)) + np.floor(2 * t)),
        ("ln(s) + atan2(t, s)\n + arcsin(t)", lambda s, t: np.log(s) + np.arctan2(t, s) + np.arcsin(t)),
        ("1e-2", lambda s, t: 0.01),
    ],
)
def test_a_formula_means_what_the_function_does(formula, function):
    typed, coded = (ControlledMembrane(SQUARE, obstacle=field).surface() for field in (formula, function))
    assert typed.obstacle == pytest.approx(coded.obstacle, abs=1e-14) and typed.obstacle.any()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"load": "__import__('os').getcwd()"}, "load's formula cannot be read"),
        ({"load": "x + y"}, "at character 1. “x” is unknown. The coordinates are s and t"),
        ({"load": "2s"}, "A product needs"),
        ({"load": "sine(s)"}, "Unknown function"),
        ({"load": "sin(s, t)"}, "takes one argument"),
        ({"load": "0,5*s"}, "decimal"),
        ({"load": "(s"}, "ends too early"),
        ({"load": "s = t"}, "without “=”"),
        ({"load": "sum {i in 1..9999999999} s"}, "cannot be read"),
        ({"load": "-" * 1999 + "s"}, "nested too deeply"),
        ({"load": "s+" * 2000}, "more than 2,000 characters"),
        ({"load": " "}, "empty"),
        ({"target": "1/(s - 0.5)"}, r"target must be a finite number, but is inf at node \d+ \(s = 0.5"),
        ({"target": np.nan}, "target must be a finite number"),
        ({"target": [1, 2]}, "one value for each of the mesh's 25 nodes"),
        ({"target": None}, "must be a number, a formula"),
        ({"target": 1j}, "must be a number, a formula"),
        ({"obstacle": lambda s: s}, "function failed on the arrays"),
        ({"cost": 0}, "cost must be a positive number"),
        ({"lower": np.inf}, "lower bound must be a finite number"),
        ({"lower": "s", "upper": 0.6}, "lower bound 0.75 exceeds the upper bound 0.6 at node"),
    ],
)
def test_a_bad_field_is_refused_by_name(given, cause):
    with pytest.raises(elastic.InputError, match=cause):
        ControlledMembrane(SQUARE, **given)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("oc-roof-8", "Choose one of oc-biactive"),
        ("oc-dome-1", "from 2 to 256"),
        ("oc-disc-16", "refinements"),
    ],
)
def test_a_bad_example_is_refused(name, cause):
    with pytest.raises(elastic.InputError, match=cause):
        elastic.load(name)


def test_a_run_is_saved_with_its_mesh_and_fields(tmp_path):
    upper = lambda s, t: np.where(s < 0.5, 0.2, np.inf)  # noqa: E731
    problem = ControlledMembrane(scattered(20, 3), bump, -2, "-s/50", 0.01, upper=upper)
    result = elastic.solve(problem, elastic.Options.fast())
    elastic.save_run(result, tmp_path / "own.run")
    for again in (elastic.load_run(tmp_path / "own.run").problem, pickle.loads(pickle.dumps(problem))):
        assert np.array_equal(again.mesh.p, problem.mesh.p) and np.array_equal(again.upper, problem.upper)
        assert again.objective(result.point.vector) == result.objective and again.given["target"] == "-s/50"
        assert np.array_equal(
            again.constraints(result.point.vector), problem.constraints(result.point.vector)
        )
    assert result.summary()["design"] == result.point.x.tolist()


def test_an_example_keeps_its_name_until_a_field_changes():
    dome = elastic.load("oc-dome-8")
    changed = dome.with_parameters(cost=2, upper=None)
    assert (changed.instance, changed.with_parameters(cost=1, upper=0).instance) == (None, "oc-dome-8")
    again = elastic.from_definition(json.loads(json.dumps(changed.definition())))
    assert again.parameters == {"cost": 2} and np.array_equal(again.given["load"], dome.given["load"])
    with pytest.raises(elastic.InputError, match="no parameter “weight”"):
        dome.with_parameters(weight=1)
