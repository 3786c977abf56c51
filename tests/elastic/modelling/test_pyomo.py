"""`from_pyomo` and SolverFactory("elastic"), against Pyomo's own values and against closed forms."""

import itertools
import subprocess
import sys
from io import StringIO

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, ComplementarityList, complements

import elastic
from elastic.modelling.pyomo.registration import register
from elastic.storage import dumps, loads
from tests.elastic.cli.test_ampl import least_cost, market
from tests.elastic.modelling.helpers import assert_derivatives_match_differences, is_feasible, refusal


def plane(pair=None):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(), pyo.Var()
    m.cost = pyo.Objective(expr=(m.x + 1) ** 2 + (m.y - 2) ** 2)
    if pair:
        m.pair = Complementarity(expr=complements(*pair(m.x, m.y)))
    return m


def listing(model):
    model.pprint(ostream=(text := StringIO()))
    return text.getvalue()


def box(x, y):
    return y == min(max(y - x, 0), 1)


@pytest.mark.parametrize(
    ("pair", "meaning"),
    [
        (lambda x, y: (x >= 0, y >= 0), lambda x, y: min(x, y) == 0),
        (lambda x, y: (x <= 1, y >= -1), lambda x, y: min(1 - x, y + 1) == 0),
        (lambda x, y: (x >= y, y <= 1), lambda x, y: min(x - y, 1 - y) == 0),
        (lambda x, y: (x <= 1, x + y <= 1), lambda x, y: min(1 - x, 1 - x - y) == 0),
        (lambda x, y: (pyo.inequality(0, y, 1), x), box),
        (lambda x, y: (x, pyo.inequality(0, y, 1)), box),
        (lambda x, y: (pyo.inequality(0, y, None), x >= 0), lambda x, y: min(x, y) == 0),
        (lambda x, y: (x + y == 1, y), lambda x, y: x + y == 1),
    ],
)
@pytest.mark.parametrize("transformed", [False, True])
def test_every_form_of_a_pair(pair, meaning, transformed):
    m = plane(pair)
    if transformed:
        pyo.TransformationFactory("mpec.standard_form").apply_to(m)
    problem = elastic.from_pyomo(m)
    grid = list(itertools.product([-2, -1, 0, 0.5, 1, 2], repeat=2))
    assert [at for at in grid if is_feasible(problem, x=at[0], y=at[1])] == [
        at for at in grid if meaning(*at)
    ]


def test_the_two_sided_pair_is_solved_loaded_back_and_saved():
    m = plane(lambda x, y: (pyo.inequality(0, y, 1), x))
    before = listing(m)
    result = elastic.solve(elastic.from_pyomo(m))
    assert listing(m) == before
    assert result.variables == pytest.approx({"x": -1, "y": 1})
    assert result.problem.pair_names == ("pair (lower)", "pair (upper)")
    elastic.to_pyomo(loads(dumps(result)), m)
    assert pyo.value(m.cost) == pytest.approx(1)


def test_pyomos_own_transformation_of_that_pair_draws_a_warning(tmp_path):
    m = plane(lambda x, y: (pyo.inequality(0, y, 1), x))
    pyo.TransformationFactory("mpec.nl").apply_to(m)
    m.write(str(tmp_path / "m.nl"))
    with pytest.warns(UserWarning, match="5 0.*from_pyomo"):
        assert "Pyomo writes it by mistake" in elastic.load(tmp_path / "m.nl").notes[0]


def test_functions_parameters_blocks_and_what_is_switched_off():
    m = pyo.ConcreteModel("plant")
    m.x = pyo.Var([1, 2], initialize={1: 0.3, 2: 0.8}, bounds=(-1, 1e20))
    m.unused, m.on = pyo.Var(), pyo.Var(domain=pyo.Binary)
    m.on.fix(1)
    m.rate = pyo.Param(initialize=0.25, mutable=True)
    m.shared = pyo.Expression(expr=m.on * m.x[1] * m.x[2] + m.rate * m.x[1])
    m.unit = pyo.Block()
    names = ["sqrt", "exp", "log", "log10", "sin", "cos", "tanh", "asin", "atanh"]
    m.unit.rows = pyo.Constraint(
        names, rule=lambda _, name: getattr(pyo, name)(m.shared) - m.x[2] <= 9 * m.rate
    )
    m.chosen = pyo.Constraint(expr=pyo.Expr_if(m.on >= 1, m.x[1] / m.x[2], 5) + pyo.floor(m.on) * m.x[1] == 1)
    m.off = pyo.Constraint(expr=m.unused >= 3)
    m.off.deactivate()
    m.profit = pyo.Objective(expr=7 - m.shared**2 + 2 ** m.x[2], sense=pyo.maximize)
    problem = elastic.from_pyomo(m)

    assert (problem.name, problem.variables(problem.start)) == ("plant", {"x[1]": 0.3, "x[2]": 0.8})
    assert -problem.objective(problem.start) == pytest.approx(pyo.value(m.profit), rel=1e-14)
    rows = dict(zip(problem.row_names, problem.constraints(problem.start), strict=True))
    assert rows == pytest.approx({row.name: pyo.value(row.body) for row in [*m.unit.rows.values(), m.chosen]})
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([-1, -1], [float("inf")] * 2)
    assert_derivatives_match_differences(problem, problem.start)


def test_bards_bilevel_problem_reaches_its_published_minimum_with_no_helper_variables():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.dual = pyo.Var(range(3), domain=pyo.NonNegativeReals)
    m.cost = pyo.Objective(expr=(m.x - 5) ** 2 + (2 * m.y + 1) ** 2)
    m.follower = pyo.Constraint(expr=2 * (m.y - 1) - 1.5 * m.x + m.dual[0] - 0.5 * m.dual[1] + m.dual[2] == 0)
    m.pairs = ComplementarityList()
    for k, slack in enumerate([3 * m.x - m.y - 3, 4 - m.x + 0.5 * m.y, 7 - m.x - m.y]):
        m.pairs.add(complements(slack >= 0, m.dual[k] >= 0))
    result = elastic.solve(elastic.from_pyomo(m, design=[m.x]))
    assert result.variables == pytest.approx(
        {"x": 1, "y": 0, "dual[0]": 3.5, "dual[1]": 0, "dual[2]": 0}, abs=1e-9
    )
    assert result.problem.declares_design and result.problem.layout.n_g == 0


def test_a_root_that_cancels_keeps_its_domain():
    m = plane()
    m.cost.expr = (pyo.sqrt(m.x) ** 2 + 1) ** 2 + m.y**2
    assert elastic.solve(elastic.from_pyomo(m)).objective == pytest.approx(1)


def test_abs_becomes_a_pair():
    m = plane()
    m.cost.expr += 4 * abs(m.x)
    result = elastic.solve(elastic.from_pyomo(m))
    assert result.variables == pytest.approx({"x": 0, "y": 2}, abs=1e-9)
    assert result.problem.pair_names == ("abs(x)",)


@pytest.mark.parametrize(
    ("component", "cause"),
    [
        (lambda m: pyo.Objective(expr=m.x), "both active"),
        (lambda m: pyo.Constraint(expr=pyo.floor(m.x) <= 1), "“added” uses floor"),
        (lambda m: pyo.Constraint(expr=m.count <= 1), "“count” is an integer"),
        (lambda m: pyo.Constraint(expr=m.x * m.unset <= 1), "unset has no numeric value"),
        (lambda m: Complementarity(expr=complements(m.x >= 0, m.y)), "exactly two finite limits"),
        (lambda m: Complementarity(expr=complements(pyo.inequality(0, m.x, m.y), m.y)), "must not depend"),
        (lambda m: pyo.SOSConstraint(var=m.many, sos=1), "SOSConstraint"),
        (lambda m: Disjunction(expr=[[m.x == 0], [m.y == 0]]), "Disjunct"),
    ],
)
def test_what_is_not_understood_is_refused_by_name(component, cause):
    m = plane()
    m.count, m.many, m.unset = pyo.Var(domain=pyo.Integers), pyo.Var([1, 2]), pyo.Param(mutable=True)
    m.added = component(m)
    assert cause in refusal(elastic.from_pyomo, m).cause


def test_only_a_concrete_model_and_its_own_answer_are_taken():
    assert "create_instance" in refusal(elastic.from_pyomo, pyo.AbstractModel()).cause
    assert "not str" in refusal(elastic.from_pyomo, "model.py").cause
    m = plane()
    with pytest.raises(elastic.InputError, match="no variable z"):
        elastic.to_pyomo({"x": 1.0, "z": 2.0}, m)
    assert m.x.value is None


def bounded(bounds, side, target):
    m = pyo.ConcreteModel()
    m.y, m.w = pyo.Var(bounds=bounds), pyo.Var()
    m.goal = pyo.Objective(expr=(m.y - target) ** 2 + (m.w + 1) ** 2)
    m.pair = Complementarity(expr=complements(m.w >= 0, side(m.y)))
    return m


@pytest.mark.parametrize(
    ("bounds", "side", "target", "y"),
    [
        ((0, 10), lambda y: y <= 5, 8, 5),
        ((0, 3), lambda y: y <= 5, 8, 3),
        ((2, None), lambda y: y >= 0, 1, 2),
    ],
)
def test_a_pair_on_a_bounded_variable_keeps_its_meaning_and_the_model_its_form(bounds, side, target, y):
    m, solver = bounded(bounds, side, target), pyo.SolverFactory("elastic")
    before, results = listing(m), solver.solve(m, load_solutions=False)
    assert solver.available() and pyo.check_optimal_termination(results) and listing(m) == before
    m.solutions.load_from(results)
    assert (m.y.value, m.w.value, m.y.bounds) == (pytest.approx(y), 0, bounds)
    assert results.problem.upper_bound == solver.result.objective == pytest.approx(pyo.value(m.goal))


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_duals_are_the_slopes_of_the_optimal_value(sense):
    m = market(sense)
    m.extra = pyo.Var([1, 2], bounds=(1, 2))
    m.goal.expr += int(sense) * (3 * m.extra[1] - 5 * m.extra[2])
    m.rc, m.ipopt_zU_out = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    pyo.SolverFactory("elastic").solve(m, options={"preset": "fast", "recover": 0}, keepfiles=False)
    for k, row in enumerate([m.cap, m.floor, m.balance, m.slack]):
        up, down = (least_cost(*(step * (j == k) for j in range(4))) for step in (1e-3, -1e-3))
        assert m.dual[row] == pytest.approx(sense * (up - down) / 2e-3, abs=1e-8)
    found = [suffix[variable] for suffix in (m.rc, m.ipopt_zU_out) for variable in m.extra.values()]
    assert found == pytest.approx([3 * sense, -5 * sense, 0, -5 * sense])


def test_options_come_from_the_solver_and_the_call_wins(capsys):
    solver, m = pyo.SolverFactory("elastic"), bounded((0, 10), lambda y: y <= 5, 8)
    solver.options["max_outer"], solver.options["c0"] = 1, 7
    results = solver.solve(m, options_string="recover=no", tee=True)
    assert results.solver.termination_condition == "maxIterations" and "n = 0" in capsys.readouterr().out
    assert pyo.check_optimal_termination(solver.solve(m, options={"max_outer": 50}, timelimit=600))
    assert (solver.result.options.c0, solver.result.options.time_limit) == (7, 600)
    for wrong in ({"options": {"colour": 1}}, {"colour": 1}):
        with pytest.raises(elastic.InputError, match="colour"):
            solver.solve(m, **wrong)


def test_an_infeasible_model_is_not_optimal():
    m = bounded((0, 10), lambda y: y <= 5, 8)
    m.far = pyo.Constraint(expr=m.y + m.w <= -1)
    assert pyo.SolverFactory("elastic").solve(m).solver.termination_condition == "infeasible"


def test_special_ordered_sets_are_refused_as_suffixes_too():
    m = bounded((0, 10), lambda y: y <= 5, 8)
    m.sosno, m.ref = (pyo.Suffix(direction=pyo.Suffix.EXPORT) for _ in range(2))
    assert elastic.from_pyomo(m).layout.n_pairs == 1
    m.sosno[m.y], m.sosno[m.w], m.ref[m.y], m.ref[m.w] = 1, 1, 1, 2
    with pytest.raises(elastic.InputError, match="sosno"):
        pyo.SolverFactory("elastic").solve(m)


@pytest.mark.slow
def test_pyomo_stays_optional_and_may_be_imported_later():
    code = "import sys, elastic.cli; assert 'pyomo' not in sys.modules; import pyomo.environ as pyo; "
    code += "print(type(pyo.SolverFactory('elastic')).__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "ElasticSolver"


def test_pyomo_may_be_imported_first():
    pyo.SolverFactory.unregister("elastic")
    register()
    assert type(pyo.SolverFactory("elastic")).__name__ == "ElasticSolver"
