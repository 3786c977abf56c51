import numpy as np
import pytest

import elastic
from elastic.records import Multipliers

# y, w, η̂_y, η̂_w and the kind. The largest y is 2 and the largest w is 0.5.
PAIRS = [
    (2.0, 0.0, 0.0, -7.0, "contact"),
    (0.0, 0.5, -7.0, 0.0, "free"),
    (0.0, 0.0, 1.0, 2.0, "biactive"),
    (0.0, 0.02, 3.0, 0.0, "harmless"),
    (1.039e-5, 1.42e-4, -0.14, -0.0103, "suspicious"),  # the paper's k = 19
    (0.09, 0.0, 0.0, -0.4, "suspicious"),
    (0.0, 0.03, -1.0, 0.0, "free"),
    (1e-3, 1e-3, -1.0, -0.2, "free"),
    (0.0, 1e-3, -1e-15, 0.0, "harmless"),
]


def finish(pairs):
    y, w, eta_y, eta_w = np.array([pair[:4] for pair in pairs], dtype=float).reshape(-1, 4).T
    none = np.zeros(0)
    multipliers = Multipliers(g=none, theta=none, x=none, z=none, eta_y=eta_y, eta_w=eta_w)
    costs = dict.fromkeys(["objective", "iterations", "evaluations", "seconds", "repairs"], 0)
    return elastic.Finish(x=none, y=y, w=w, z=none, multipliers=multipliers, **costs)


def test_kinds_box_and_ranking():
    found = elastic.near_m(finish(PAIRS))
    assert found.kinds.tolist() == [pair[4] for pair in PAIRS]
    assert found.box == pytest.approx((0.1, 0.025))
    assert found.ranking.tolist() == [5, 4, 8, 3]
    assert (found.suspicious.tolist(), found.harmless.tolist(), found.why_empty) == ([5, 4], [8, 3], None)
    assert 7 in elastic.near_m(finish(PAIRS), rho=0.2).suspicious


def test_counts_are_those_of_each_tau():
    taus = [0, 1e-3, 0.04, 0.05, 0.06, 1]
    harmless, suspicious = elastic.near_m(finish(PAIRS)).counts(taus)
    each = [elastic.near_m(finish(PAIRS), tau) for tau in taus]
    assert harmless.tolist() == [found.harmless.size for found in each]
    assert suspicious.tolist() == [found.suspicious.size for found in each] == [0, 1, 1, 2, 3, 5]


@pytest.mark.parametrize(
    ("index", "words"),
    [
        (0, "not nearly biactive"),
        (2, "are of class S"),
        (3, "harmless: η̂_y = 3 is positive"),
        (4, "perturbed to close its gap w = 1.4×10⁻⁴ (Theorem 3.3), η̂_y = −0.14 would mean M and not S"),
        (7, "in class C"),
        (8, "zero to within noise"),
    ],
)
def test_the_sentence_on_one_index(index, words):
    assert words in elastic.near_m(finish(PAIRS)).sentence(index)


def test_a_single_pair_is_measured_against_one():
    assert elastic.near_m(finish([(0, 1e-4, -2, 0)])).kinds.tolist() == ["suspicious"]
    assert elastic.near_m(finish([(0, 0, -2, 0)])).kinds.tolist() == ["suspicious"]
    assert elastic.near_m(finish([(1, 0, 0, -2)])).kinds.tolist() == ["contact"]


def test_a_side_that_is_zero_throughout_takes_the_other_scale():
    found = elastic.near_m(finish([(1e-17, w, 1, 0) for w in np.linspace(0.01, 4, 10)]))
    assert found.box == pytest.approx((0.2, 0.2))
    assert found.harmless.tolist() == [0]


@pytest.mark.parametrize(
    ("pairs", "why"),
    [([], "no complementarity pair"), (PAIRS[1:2], "needs τ = 0.5"), (PAIRS[2:3], "needs ρ = 0.5")],
)
def test_why_the_list_is_empty(pairs, why):
    assert why in elastic.near_m(finish(pairs)).why_empty


def test_bad_input():
    for arguments in ({"tau": -1}, {"rho": np.nan}, {"tau": "0.1"}):
        with pytest.raises(elastic.InputError, match="from 0 to 1"):
            elastic.near_m(finish(PAIRS), **arguments)
    with pytest.raises(elastic.InputError, match="no pair 9"):
        elastic.near_m(finish(PAIRS)).sentence(9)
