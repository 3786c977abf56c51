"""Optimal control of the obstacle problem: the comparison principle, and global optimality by convexity."""

import numpy as np
import pytest
from scipy.optimize import linprog

import elastic
from elastic import claims
from tests.elastic.stationarity.brute_force import Corner
from tests.elastic.stationarity.checks import check_descent, check_multipliers


@pytest.mark.parametrize(
    ("name", "biactive"), [("oc-push-8", 49), ("oc-dome-8", 13), ("oc-push-32", 961), ("oc-dome-32", 156)]
)
def test_the_minimisers_are_m_and_b_but_not_s(name, biactive):
    problem = elastic.load(name)
    v = problem.state(np.zeros(problem.layout.n_x))
    found = elastic.certify(problem, v)
    assert (found.stationarity, found.b_stationary, found.local_minimum) == ("M", True, True)
    assert len(found.pair_classes) == biactive
    assert "M" in found.pair_classes and set(found.pair_classes) <= {"M", "S"}
    check_multipliers(problem, v, found)


def test_the_comparison_principle_holds_for_a_typed_string_with_slacks():
    problem = elastic.parse(
        """param n := 300; var z {0..n+1}; var u {1..n} <= 0;
        minimize f: sum {i in 1..n} ((z[i] - 2)^2 + u[i]^2);
        s.t. left: z[0] = 1; s.t. right: z[n+1] = 1;
        s.t. contact {i in 1..n}: 0 <= 2*z[i] - z[i-1] - z[i+1] - u[i] complements z[i] - 1 >= 0;"""
    )
    found = elastic.certify(problem, {name: float("z" in name) for name in problem.variable_index})
    assert (found.stationarity, found.b_stationary, found.local_minimum) == ("M", True, True)


def test_a_load_that_can_only_lift_has_a_way_down():
    problem = elastic.load("oc-push-24").with_parameters(lower=0, upper=None)
    v = np.zeros(problem.layout.size)
    found = elastic.certify(problem, v)
    assert (found.b_stationary, found.local_minimum) == (False, False)
    check_descent(problem, v, found)


def test_a_side_that_is_said_not_to_open_opens_on_no_branch():
    said = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        A = np.diag(rng.integers(1, 6, 3)) + rng.choice([-2, -1, -1, 0, 0, 0, 0, 1], (3, 3)) * (1 - np.eye(3))
        load = rng.choice([-1, 1]) * rng.choice([-1, 0, 1, 1, 1, 1, 1], (3, 1))
        corner = Corner(
            np.zeros(4), np.eye(4), np.zeros((0, 4)), np.eye(4)[3:], np.hstack([A, load]), np.eye(4)[:3]
        )
        problem = corner.problem()
        shut = claims.cannot_open(claims.FirstOrder(problem, problem.lift(corner.origin)))
        for side in np.vstack([corner.left[shut[problem.layout.y]], corner.right[shut[problem.layout.w]]]):
            said += 1
            for equal, above in corner.branches():
                assert linprog(-side, -above, np.zeros(4), equal, np.zeros(3), (-1, 1)).fun > -1e-9, seed
    assert said >= 10


@pytest.mark.parametrize(
    ("name", "penalty"), [("oc-flat-32", 0.83), ("oc-biactive-16", 1.0), ("oc-disc-3", None)]
)
def test_a_convex_penalty_proves_a_global_minimum(name, penalty):
    result = elastic.solve(problem := elastic.load(name), elastic.Options.fast())
    with np.errstate(all="ignore"):
        here = claims.FirstOrder(problem, result.point.vector)
        assert claims.convex_penalty(here, result.certificate.multipliers) == pytest.approx(penalty, abs=0.01)


@pytest.mark.parametrize(
    ("objective", "point", "penalty"),
    [
        ("(y - 2)^2 + (w - 1)^2", (2, 0), 1.0),
        ("(y - 2)^2 + (w - 1)^2", (0, 1), None),
        ("exp(y) + w", (0, 0), 0.0),
        ("y + w - y^2", (0, 0), None),
    ],
)
def test_only_the_best_of_two_arms_is_proved(objective, point, penalty):
    problem, v = elastic.parse(f"var y, w; minimize {objective}; y complements w"), np.array(point, float)
    multipliers = elastic.certify(problem, v).multipliers
    assert claims.convex_penalty(claims.FirstOrder(problem, v), multipliers) == penalty
