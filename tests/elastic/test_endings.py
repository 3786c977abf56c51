"""Every way for a solve to end gets its own status, and keeps its steps."""

import pytest

import elastic
from elastic import Options
from elastic.nlp import ipopt
from elastic.records import Rule
from tests.references import CASES, case


def solve(*lines, **options):
    return elastic.solve(elastic.parse("\n".join(lines)), Options(**options))


@pytest.mark.parametrize("preset", ["paper", "fast"])
@pytest.mark.parametrize("name", CASES)
def test_cases(name, preset):
    result, row = elastic.solve(case(name), Options.preset(preset)), CASES[name]
    assert result.status == row["status"]
    if row["objective"]:
        assert result.objective == pytest.approx(float(row["objective"]), abs=1e-9)
        assert result.certificate.b_stationary is True
    else:
        assert result.certificate is None
        assert result.steps[-1].message.split(". ")[0] in result.message


@pytest.mark.parametrize(
    "constraints",
    [
        ["y >= 1", "w >= 1"],
        ["y + w <= -1"],
        ["y^2 + w^2 = -1"],
        ["y >= 1e-4", "w >= 1e-4"],  # passes the stop test, as yw = 1e-8
    ],
)
def test_infeasible_is_called_a_local_finding(constraints):
    result = solve("var y, w", "min y + w", *constraints, "y complements w")
    assert result.status == "infeasible"
    assert "local" in result.message


def test_an_infeasible_problem_with_a_free_fall_is_not_unbounded():
    result = solve("var u, v, y", "max u + v", "u - v >= 1", "y complements v - u", max_inner=200)
    assert result.status in ("infeasible", "failed", "limit")


def test_an_equation_without_a_root_is_infeasible():
    result = solve("var x, z", "design x", "min 50*(x - 2)^2", "z^2 + 1 = 0", "start z = 1")
    assert (result.status, result.steps[-1].zeta1) == ("infeasible", pytest.approx(1, rel=1e-3))


def test_a_steep_objective_is_not_taken_for_infeasibility():
    result = solve("var y, w", "max 1e7*(y + 2*w)", "y <= 1", "w <= 1", "y complements w")
    assert (result.status, result.objective) == ("solved", pytest.approx(2e7))


def test_a_symmetric_saddle_of_the_infeasibility_is_left():
    result = solve("var y, w", "y + w = 1", "y complements w", "start y = 0.5, w = 0.5")
    assert sorted(result.variables.values()) == pytest.approx([0, 1])


def test_a_subproblem_that_diverges_for_small_c_is_not_unboundedness():
    result = elastic.solve(case("zero-multipliers"), Options(c0=0.5))
    assert result.steps[0].rule is Rule.RAISE_DIVERGED
    assert (result.status, result.objective) == ("solved", pytest.approx(0, abs=1e-12))


@pytest.mark.parametrize("goal", ["max x", "min -x^2 - x", "min -exp(x)"])
def test_unbounded_through_a_slack(goal):
    assert solve("var x, y", goal, "y complements x + 1 - y", "y <= 0.5", max_inner=300).status == "unbounded"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"max_outer": 2}, "2 outer"),
        ({"max_inner": 2}, "2 inner"),
        ({"time_limit": 1e-9}, "time limit"),
        ({"c_max": 10}, "c_max"),
    ],
)
def test_limits(change, cause):
    result = elastic.solve(elastic.load("pr-2-8"), Options(**change))
    assert result.status == "limit"
    assert cause in result.message
    assert result.steps[-1].rule is Rule.GIVE_UP


def test_the_callback_can_stop():
    result = elastic.solve(elastic.load("pr-2-8"), callback=lambda inner: inner.n < 3)
    assert (result.status, len(result.steps)) == ("stopped", 3)


def test_an_interrupt_keeps_the_steps_and_the_next_solve_works():
    def interrupt(inner):
        if inner.n == 3:
            raise KeyboardInterrupt

    result = elastic.solve(elastic.load("pr-2-8"), callback=interrupt)
    assert (result.status, len(result.steps)) == ("stopped", 3)
    assert elastic.solve(case("strong")).status == "solved"


def test_an_error_in_the_callback_is_not_swallowed():
    with pytest.raises(ZeroDivisionError):
        elastic.solve(case("strong"), callback=lambda inner: 1 / 0)


@pytest.mark.parametrize(
    "method", ["objective", "gradient", "constraints", "jacobian", "hessian", "intermediate"]
)
def test_an_interrupt_or_error_in_any_of_ipopts_callbacks_ends_the_solve(method, monkeypatch):
    original, pending = getattr(ipopt.Callbacks, method), []

    def raise_once(*arguments):
        if pending:
            raise pending.pop()
        return original(*arguments)

    monkeypatch.setattr(ipopt.Callbacks, method, raise_once)
    pending.append(KeyboardInterrupt)
    assert elastic.solve(elastic.load("pr-1-8")).status == "stopped"
    pending.append(ZeroDivisionError)
    with pytest.raises(ZeroDivisionError):
        elastic.solve(elastic.load("pr-1-8"))


def test_a_model_that_cannot_be_evaluated_fails():
    class Broken(elastic.Membrane):
        def gradient(self, v):
            return super().gradient(v) * float("nan")

    result = elastic.solve(Broken("pr", 1, 8))
    assert result.status == "failed"
    assert "invalid number" in result.message


def test_a_minimum_that_is_very_far_out_is_not_unbounded():
    assert (
        elastic.solve(elastic.parse("var y, w; minimize 1e-18*y^2 - y + w; y complements w")).status
        != "unbounded"
    )
