"""Evidence that is made by hand, and then spoilt: the checker must notice."""

from itertools import product

import numpy as np
import pytest

import elastic
from elastic import claims
from elastic.algebra.cones import can_be_positive, positive_on_cone
from elastic.records import Multipliers
from elastic.work import Budget

WEDGE = "var z, y, w; minimize y + w - z; z <= 4*y; z <= 4*w; y complements w"


def origin(text):
    problem = elastic.parse(text)
    return claims.FirstOrder(problem, np.zeros(problem.layout.size))


def leaf(here, rows, *shut):
    """The bounds take up what the rows leave."""
    rows = np.array(rows, dtype=float)
    multipliers = Multipliers.from_vectors(here.problem.layout, rows, here.gradient + rows @ here.jacobian)
    return claims.Leaf(
        multipliers, np.isin(np.arange(here.v.size), [here.problem.variable_index[n] for n in shut])
    )


def covered(here, *blocks):
    return claims.covers_every_branch(here, blocks, np.zeros(here.v.size, dtype=bool))


def test_b_stationarity_needs_right_multipliers_for_every_branch():
    here = origin(WEDGE)
    on_y, on_w = leaf(here, [0, 1], "w"), leaf(here, [1, 0], "y")
    assert covered(here, [on_y, on_w])
    assert not covered(here, [on_y])
    assert not covered(here, [on_y, on_y])
    assert not covered(here, [on_y, leaf(here, [1, 0])])  # a side that may open has a negative multiplier
    assert not covered(here, [on_y, leaf(here, [0.5, 0], "y")])  # z is out of balance
    assert not covered(here, [on_y, leaf(here, [2, -1], "y")])  # a row pulls


def test_blocks_combine_only_if_they_share_no_constraint():
    here = origin(WEDGE + "; var c, a, b; c <= 4*a; c <= 4*b; a complements b")
    first = leaf(here, [0, 1, 0, 0], "w")
    assert covered(here, [first, leaf(here, [1, 0, 0, 0], "y")])
    assert not covered(
        here, [first, leaf(here, [1, 0, 0, 0], "y")], [first, leaf(here, [0.1, 0.9, 0, 0], "w")]
    )


def upwards(text, held="", directions=None):
    here = origin(text)
    names, size = here.problem.variable_index, here.v.size
    mask = np.isin(np.arange(size), [names[name] for name in held])
    basis = np.eye(size)[:, ~mask if directions is None else [names[name] for name in directions]]
    span = claims.Span(mask, np.ones(size), basis, lambda force: np.zeros(0))
    return claims.curves_upwards(here, [[leaf(here, [])]], span, np.zeros(size, dtype=bool), Budget())


@pytest.mark.parametrize(
    ("objective", "held", "directions", "expected"),
    [
        ("x^2 + y^2 + w^2", "", None, True),
        ("x^2 + y^2 + w^2 - 9*y*w", "", None, True),  # the pair keeps that product at zero
        ("x^2 + y^2 + w^2 - 9*x*w", "", None, None),
        ("x^2 + y - y^2 + w^2", "y", None, True),
        ("x^2 - y^2 + w^2", "y", None, None),  # nothing holds y
        ("y^2 + w^2 - x^2", "", "yw", None),  # a direction is left out
        ("x^4 + y^2 + w^2", "", None, None),
    ],
)
def test_second_order_needs_every_critical_direction(objective, held, directions, expected):
    assert upwards(f"var x, y, w; minimize {objective}; y complements w", held, directions) is expected


@pytest.mark.parametrize("seed", range(40))
def test_cones_agree_with_their_whole_points(seed):
    """With entries this small, every edge of the cone goes through a point of the grid."""
    rng, grid = np.random.default_rng(seed), np.array(list(product(range(-2, 3), repeat=3)), dtype=float)
    sides = rng.integers(-1, 2, (rng.integers(2, 7), 3)).astype(float)
    inside = grid[(grid @ sides.T >= 0).all(axis=1) & grid.any(axis=1)]
    opens = can_be_positive(sides, np.ones(len(sides), dtype=bool), Budget())
    assert opens.tolist() == (inside @ sides.T > 0).any(axis=0).tolist()
    empty = not ((inside @ sides[0]) * (inside @ sides[1]) == 0).any()
    assert positive_on_cone(-np.eye(3), sides, np.array([[0, 1]]), Budget()) is empty


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("minimize (y - 1)^2 + (w - 2)^2; y <= 5; w <= 5", [{"y": 0, "w": 2}]),
        (
            "maximize y^2 + w^2; -1 <= y - w <= 1",
            [{"y": 0, "w": 1}, {"y": 1, "w": 0}],
        ),  # only the pair bounds it
        ("minimize w - y^2 + 2*y; w <= 1", []),  # the origin is a local minimum, and f has no lower bound
        ("minimize (y - 1)^4 + w; y <= 5; w <= 5", []),  # the list may be incomplete
    ],
)
def test_a_complete_list_on_a_compact_set_holds_the_global_optimum(rest, expected):
    found = elastic.stationary_points(elastic.parse(f"var y, w; y complements w; {rest}"))
    assert found.points and [point.variables for point in found.points if point.is_global] == expected
    assert ("globally optimal" in found.sentence) is bool(expected)


def test_a_gap_is_closed_only_by_a_feasible_point_at_the_bound():
    problem, gap = (
        elastic.parse("var y, w; minimize (y - 1)^2 + (w - 2)^2; y complements w"),
        claims.GapTolerance(),
    )
    assert claims.closes_gap(problem, np.array([0.0, 2.0]), 1 - 1e-7, gap)
    assert not claims.closes_gap(problem, np.array([0.0, 2.0]), 0.99, gap)
    assert not claims.closes_gap(problem, np.array([1.0, 1.0]), 1.0, gap)


def test_noise_in_a_direction_is_no_descent():
    here = origin("var a, b; minimize a; a >= 0")
    assert not here.descends(np.array([-1e-17, 1.0]))
    assert origin("var a, b; minimize a").descends(np.array([-1e-6, 1.0]))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("var x, z; minimize z - z^2; x >= 0; 1e7*x <= z", 0),  # a thin wedge goes on for ever
        ("var x; minimize x/x - (x - 0.9)^2; 0 <= x <= 1", 0),  # the infimum is at 0, outside the domain
        ("var y, w; minimize 1e18 + (y - 2)^2 + (w - 1)^2; y <= 3; w <= 3; y complements w", 1),
    ],
)
def test_no_point_is_global_merely_because_none_looks_better(text, count):
    points = elastic.stationary_points(elastic.parse(text)).points
    assert [point.is_global for point in points] == [k < count for k in range(len(points))] != []
