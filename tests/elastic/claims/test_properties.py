"""Every claim against brute force in exact arithmetic, on each model as drawn and as restated."""

from collections import Counter

import pytest

from tests.elastic.claims import families


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "trials", "claims"),
    [
        (families.curved_constraints, 25, {"class": 40, "B": 40, "LICQ": 40, "local minimum": 25}),
        (families.hidden_minima, 10, {"class": 15, "B": 15}),
        (families.stiff_beside_slack, 25, {"class": 35, "B": 35, "local minimum": 25}),
        (families.ends_of_the_range, 60, {"feasible": 40, "class": 40}),
        (families.two_points, 30, {"better": 80, "unbounded": 1, "locally infeasible": 10}),
        (families.whole_solves, 6, {"status": 5, "global": 1}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_no_claim_is_false_and_silence_does_not_buy_that(family, trials, claims):
    counts = Counter()
    assert [false for seed in range(trials) for false in families.tally(family, seed, counts)] == []
    assert {claim: min(counts[claim, "true"], least) for claim, least in claims.items()} == claims
