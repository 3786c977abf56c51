"""A student's multipliers, marked against closed forms and the author's own matrices."""

import pytest

import elastic
from elastic.examining.working import asked_multipliers, check_multipliers
from tests.elastic.stationarity.brute_force import Corner

BUDGET = elastic.parse("var x, y, w; min (x - 2)^2 + w; budget: 2*x <= 2; floor: x >= -5; p: y complements w")
WEDGE = elastic.parse("var y, w, z; min y + w - z; a: z <= 4*y; z <= 4*w; p: y complements w")
AT_ONE, ORIGIN = {"x": 1, "y": 0, "w": 0}, [0, 0, 0]


@pytest.mark.parametrize(
    "given",
    [
        {"budget": 1, "p": (0, 1)},
        {"budget": "2/2", "p": "(0, 1)", "floor": 0},
        {"λ": 1, "eta_w": "1"},
        {"budget": 1, "p": (2e-16, 1)},
        "budget=1, p=(0,1)",
        "budget = 1.0000001\np: (−0, 1)",
    ],
)
def test_right_multipliers_pass_however_they_are_typed(given):
    check = check_multipliers(BUDGET, AT_ONE, given)
    assert check.holds and check.stationarity == "S" and check.pairs["p"] == pytest.approx((0, 1))


@pytest.mark.parametrize(
    ("point", "given", "fault"),
    [
        (AT_ONE, {"budget": 2, "p": (0, 1)}, "In the row of x, ∇f has −2, but they give −4."),
        (AT_ONE, {"budget": 1, "p": (1, 0)}, "In the row of w"),
        (AT_ONE, {"budget": 1.001, "p": (0, 1)}, "more digits"),
        (AT_ONE, {"budget": -1, "p": (0, 1)}, "“budget” is −1"),
        (AT_ONE, {"budget": 1, "floor": 2, "p": (0, 1)}, "“floor” is not active"),
        (AT_ONE | {"w": 1}, {"budget": 1, "p": (0, 1)}, "w is positive, so η̂_w must be 0"),
        (AT_ONE | {"x": 2}, {"p": (0, 1)}, "not feasible"),
    ],
)
def test_the_row_or_sign_that_fails_is_named(point, given, fault):
    check = check_multipliers(BUDGET, point, given)
    assert not check.holds and check.stationarity == "none" and fault in check.sentence


@pytest.mark.parametrize(("share", "shown"), [(0, "W"), (0.25, "M"), (0.5, "C"), (0.75, "M"), (1.5, "none")])
def test_multipliers_may_show_less_than_the_point_has(share, shown):
    given = {"a": share, "z ≤ 4·w": 1 - share, "p": (1 - 4 * share, 4 * share - 3)}
    check = check_multipliers(WEDGE, ORIGIN, given)
    assert (check.stationarity, check.point_stationarity) == (shown, "M")
    assert ("Other multipliers show that it is M-stationary" in check.sentence) == (shown in "WC")


def test_nearly_right_multipliers_never_show_more_than_is_true():
    problem = elastic.parse("var x, y, w; min x + 0.9999999*y + w; a: x + y >= 0; p: y complements w")
    check = check_multipliers(problem, ORIGIN, {"a": 1, "p": (0, 1)})
    assert (check.holds, check.point_stationarity) == (False, "W")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"budgit": 1}, "Did you mean “budget”"),
        ({"p": 1}, "two numbers"),
        ({"budget": "1/0"}, "one number"),
        ({"budget": 1, "λ": 1}, "twice"),
        ("budget is 1", "is no multiplier"),
        ([1, 0, 1], "by name"),
    ],
)
def test_bad_input_is_explained(given, cause):
    with pytest.raises(elastic.InputError, match=cause):
        check_multipliers(BUDGET, AT_ONE, given)


def test_only_active_constraints_and_pairs_are_asked_for():
    asked = asked_multipliers(BUDGET, AT_ONE)
    assert [(each.name, each.symbols) for each in asked] == [("budget", ("λ",)), ("p", ("η̂_y", "η̂_w"))]


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("var x, u; min x + (u - 1)^2; 0 <= x <= 1 complements u", [0, 1]),
        ("var x, u; max -abs(x) - (u - 3)^2; c: 3 - 2*u = 1", [0, 1]),
        ("var x >= 1, u <= 2; min abs(x) - 3*u; -4 <= -2*x - u <= 7; x >= 1", [1, 2]),
    ],
)
def test_the_certificate_and_the_check_share_one_convention(text, point):
    problem = elastic.parse(text)
    point = dict(zip("xu", point, strict=True))
    certificate = elastic.certify(problem, point)
    check = check_multipliers(problem, point, certificate.multipliers_by_name)
    assert check.holds and check.stationarity == certificate.stationarity


def test_random_multipliers_pass_only_as_long_as_they_are_not_changed():
    for seed in range(40, 60):
        corner = Corner.random(seed)
        problem = corner.problem()
        if (certificate := elastic.certify(problem, corner.origin)).multipliers is None:
            continue
        given = dict(certificate.multipliers_by_name)
        check = check_multipliers(problem, corner.origin, given, certificate=certificate)
        assert check.stationarity == corner.stationarity()
        y, w = given[pair := problem.written.pair_names[0]]
        assert not check_multipliers(
            problem, corner.origin, given | {pair: (y + 1, w)}, certificate=certificate
        )


def test_huge_multipliers_that_cancel_excuse_nothing():
    problem = elastic.parse("var x; minimize x; a: x >= 0; b: x <= 0")
    assert check_multipliers(problem, [0], {"a": 1e7 + 1, "b": 1e7})
    assert not check_multipliers(problem, [0], {"a": 1e7, "b": 1e7})
