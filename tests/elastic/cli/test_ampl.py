"""elastic as an AMPL solver, called by Pyomo. Duals are held to differences of the optimal value."""

import os
import sysconfig
from dataclasses import fields, replace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.mpec import Complementarity, complements
from pyomo.opt import ReaderFactory

import elastic
from elastic.cli import main
from elastic.modelling.nl.protocol import result_code
from tests.elastic.modelling.helpers import nl_file


def market(sense, shifts=(0, 0, 0, 0)):
    m = pyo.ConcreteModel()
    m.a, m.b, m.c, m.d, m.y, m.w = (pyo.Var(initialize=1) for _ in range(6))
    cost = (m.a - 3) ** 2 + (m.b + 2) ** 2 + (m.c - 4) ** 2 + m.d**2 + (m.y - 2) ** 2 + (m.w + 1) ** 2
    m.goal = pyo.Objective(expr=int(sense) * cost, sense=sense)
    m.cap = pyo.Constraint(expr=m.a + m.y <= 3 + shifts[0])
    m.floor = pyo.Constraint(expr=-2 * m.b <= 1 + shifts[1])  # becomes a bound
    m.balance = pyo.Constraint(expr=m.c - m.d == 1 + shifts[2])
    m.slack = pyo.Constraint(expr=m.a**2 + m.b >= -5 + shifts[3])
    m.pair = Complementarity(expr=complements(m.w >= 0, m.y >= 0))
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def least_cost(cap, floor, balance, _):
    return (2 - cap) ** 2 / 2 + (2 - (1 + floor) / 2) ** 2 + (3 - balance) ** 2 / 2 + 1


@pytest.mark.slow
def test_pyomo_calls_the_installed_command(monkeypatch):
    sense = pyo.maximize
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"])
    solver, m = pyo.SolverFactory("asl:elastic"), market(sense)
    # Pyomo waits 5 s for the version, which a busy machine may not manage at first.
    assert any(solver.available(exception_flag=False) for _ in range(10))
    answer = solver.solve(m, options={"preset": "fast", "time_limit": 600, "recover": False})
    assert answer.solver.termination_condition == "optimal"
    assert "S-stationary" in answer.solver.message
    assert pyo.value(m.goal) == pytest.approx(sense * least_cost(0, 0, 0, 0))
    for k, row in enumerate([m.cap, m.floor, m.balance, m.slack]):
        up, down = (least_cost(*(step * (j == k) for j in range(4))) for step in (1e-3, -1e-3))
        assert m.dual[row] == pytest.approx(sense * (up - down) / 2e-3, abs=1e-8)


@pytest.fixture
def call(tmp_path):
    def solved(nl, *words):
        (tmp_path / "stub.nl").write_bytes(nl)
        assert main([str(tmp_path / "stub"), "-AMPL", *words]) == 0
        return (tmp_path / "stub.sol").read_text(encoding="ascii")

    return solved


def ending(sol):
    return int(sol.partition("objno 0")[2].split()[0])


def suffix(sol, name, size):
    values, lines = np.zeros(size), sol.split("\n")
    if name in lines:
        at = lines.index(name)
        word, kind, count, length, *table = lines[at - 1].split()
        assert (word, kind, int(length), table) == ("suffix", "4", len(name) + 1, ["0", "0"])
        for k, value in map(str.split, lines[at + 1 : at + 1 + int(count)]):
            values[int(k)] = value
    return values.tolist()


@pytest.mark.parametrize(
    ("kind", "bounds", "target", "dual"),
    [(1, "2 0", -3, 3), (2, "1 9", 3, -3), (3, "0 0 9", -3, 3), (3, "0 0 9", 3, -3)],
)
def test_the_dual_of_a_complementarity_row(call, kind, bounds, target, dual):
    """9(v0 − 4)² + (v1 − target)² with v0 ⊥ 2·v1 has its minimum at (4, 0), where ∂f/∂v1 = 2·dual."""
    body = f"C0, n0, O0 0, o0, o2, n9, o5, o0, v0, n-4, n2, o5, o0, v1, n{-target}, n2, x1, 0 4,"
    body += f"r, 5 {kind} 1, b, {bounds}, 3, J0 1, 1 2"
    sol = call(nl_file(body, variables=2, constraints=1, jacobian=1)).partition("objno")[0].split()
    assert sol[-12:-3] == ["Options", "3", "1", "1", "0", "1", "1", "2", "2"]
    assert [*map(float, sol[-3:])] == pytest.approx([dual, 4, 0], abs=1e-9)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize(
    ("flags", "bounds", "slope"),
    [(1, "2 0", 7), (2, "1 9", -7), (3, "0 0 9", 7), (3, "0 0 9", -7), (1, "0 0 9", -7), (2, "0 0 9", 7)],
)
def test_the_duals_of_bounds_are_the_slopes_of_a_linear_objective(call, sense, flags, bounds, slope):
    """v0 complements a row that is 0 at no cost, and v1, v2 and v3 have ordinary bounds."""
    slopes = [slope, 2, -3, 5]
    body = f"C0, n0, O0 {int(sense < 0)}, o2, n{sense}, o5, v4, n2, r, 5 {flags} 1,"
    body += f"b, {bounds}, 0 1 2, 0 1 2, 4 3, 3, J0 1, 4 1, G0 4,"
    body += ",".join(f"{k} {sense * each}" for k, each in enumerate(slopes))
    sol = call(nl_file(body, variables=5, constraints=1, jacobian=1, gradient=4))
    for names, side in [
        (("lower_bound_duals", "ipopt_zL_out"), max),
        (("upper_bound_duals", "ipopt_zU_out"), min),
    ]:
        expected = pytest.approx([sense * side(each, 0) for each in [*slopes, 0]], abs=1e-7)
        assert [suffix(sol, name, 5) for name in names] == [expected] * 2


@pytest.mark.parametrize(
    ("nl", "words", "code", "said"),
    [
        (nl_file("C0, o5, v0, n2, O0 0, v0, r, 1 -1, b, 3", constraints=1), [], 200, "infeasible"),
        (nl_file("O0 0, v0, b, 3"), [], 300, "unbounded"),
        (nl_file("O0 0, o5, v0, n2, b, 3"), ["max_outer=1", "recover", "no"], 400, "limit"),
        (
            nl_file("C0, o5, v0, n2, O0 0, v0, r, 1 -1, b, 3", constraints=1),
            ["time_limit=1e-9"],
            470,
            "limit",
        ),
        (nl_file("O0 0, v0, b, 0 0 1", discrete=1), [], 500, "integer or binary"),
        (b"", [], 500, "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_ending_has_its_code_in_a_file_that_pyomo_reads(call, tmp_path, nl, words, code, said):
    assert ending(call(nl, *words)) == code
    assert said in ReaderFactory("sol")(str(tmp_path / "stub.sol")).solver.message


def test_a_pair_that_pyomo_mangles_is_called_doubtful(call, tmp_path):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(), pyo.Var()
    m.cost = pyo.Objective(expr=(m.x + 1) ** 2 + (m.y - 2) ** 2)
    m.pair = Complementarity(expr=complements(pyo.inequality(0, m.y, 1), m.x))
    pyo.TransformationFactory("mpec.nl").apply_to(m)
    m.write(str(tmp_path / "m.nl"))
    sol = call((tmp_path / "m.nl").read_bytes())
    assert ending(sol) == 100 and "from_pyomo" in sol


@pytest.mark.parametrize(
    ("bounds", "side", "code"),
    [((0, 10), lambda y: y <= 5, 100), ((2, None), lambda y: y >= 0, 100), ((0, 10), lambda y: y >= 0, 0)],
)
def test_so_is_a_pair_whose_limit_pyomo_may_have_replaced_by_a_bound(call, tmp_path, bounds, side, code):
    m = pyo.ConcreteModel()
    m.y, m.w = pyo.Var(bounds=bounds), pyo.Var()
    m.cost = pyo.Objective(expr=(m.y - 8) ** 2 + (m.w + 1) ** 2)
    m.pair = Complementarity(expr=complements(m.w >= 0, side(m.y)))
    pyo.TransformationFactory("mpec.nl").apply_to(m)
    m.write(str(tmp_path / "m.nl"))
    sol = call((tmp_path / "m.nl").read_bytes())
    assert ending(sol) == code and 'SolverFactory("elastic")' in sol


def test_an_unbounded_run_promises_a_feasible_point_only_if_it_has_one():
    result = elastic.solve(elastic.parse("var x, y; min x; y >= 1"))
    elsewhere = replace(result, problem=elastic.parse("var x, y; min x; y <= -1"))
    assert (result_code(result), result_code(elsewhere)) == (300, 350)


@pytest.mark.parametrize("target", [-8, 27])
@pytest.mark.parametrize("power", [1.5, 3])
def test_signpow(call, target, power):
    nl = nl_file(f"C0, o80, v0, n{power}, O0 0, n0, x1, 0 1, r, 4 {target}, b, 3", constraints=1)
    found = float(call(nl).partition("objno")[0].split()[-1])
    assert found == pytest.approx(np.sign(target) * abs(target) ** (1 / power))


def test_a_col_file_may_name_the_defined_variables(call, tmp_path):
    (tmp_path / "stub.col").write_text("x\nshifted\n")
    assert ending(call(nl_file("V1 1 0, 0 1, n-2, O0 0, o5, v1, n2, b, 3", defined=1))) == 0
    assert list(elastic.load(tmp_path / "stub.nl").variable_index) == ["x"]


def test_the_method_is_an_option(call, capsys):
    assert ending(call(nl_file("O0 0, o5, v0, n2, b, 3"), "method=kadrani", "t0=0.25", "outlev=1")) == 0
    assert "t = 0.25" in capsys.readouterr().out


def test_the_options_are_listed(capsys):
    assert main(["-="]) == 0
    keys = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert {"preset", "outlev", *(option.name for option in fields(elastic.Options))} <= set(keys)


def test_the_files_own_options_are_repeated(call):
    sol = call(nl_file("O0 0, o5, v0, n2, b, 3").replace(b"g3 1 1 0", b"g3 0 3 0 1e-05"))
    assert sol.partition("Options\n")[2].split()[:9] == ["5", "0", "3", "0", "0", "0", "1", "1", "1e-05"]


def test_options_come_from_the_environment_and_the_command_line_wins(call, monkeypatch, capsys):
    monkeypatch.setenv("elastic_options", "max_outer 1 recover=0 outlev=1")
    nl = nl_file("O0 0, o5, v0, n2, b, 3")
    assert (ending(call(nl)), ending(call(nl, "max_outer=50"))) == (400, 0)
    assert "n = 0: " in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["colour=red"], "no option 'colour'"),
        (["c0=big"], "c0 must be a number"),
        (["c0"], "key=value"),
        ([], "stub.nl"),
    ],
)
def test_a_wrong_call_is_bad_input(tmp_path, capsys, words, cause):
    assert main([str(tmp_path / "stub"), "-AMPL", *words]) == 2
    assert cause in capsys.readouterr().err


def test_the_version_is_dotted(capsys):
    with pytest.raises(SystemExit):
        main(["-v"])
    assert all(part.isdigit() for part in capsys.readouterr().out.strip().split("."))
