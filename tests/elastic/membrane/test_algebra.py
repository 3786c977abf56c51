"""The pieces of the design-space method, each against a slower and plainer route."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elastic
from elastic.membrane.banded import Banded
from elastic.membrane.contact import Contact
from elastic.membrane.reduction import Reduction
from elastic.membrane.refinement import refine
from elastic.nlp import quadratic
from tests.references import solved

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.integers(1, 6), st.integers(2, 5))
def test_the_block_solve_agrees_with_a_dense_one(seed, width, blocks):
    rng, order = np.random.default_rng(seed), width * blocks
    band = np.asfortranarray(rng.uniform(-1, 1, (width + 1, order)))
    band[0] = 2 * width + 1
    lower = sum(np.diag(band[k, : order - k], -k) for k in range(width + 1))
    right = rng.normal(size=(order, 3))
    assert Banded(band).solve(right) == pytest.approx(np.linalg.solve(lower + np.tril(lower, -1).T, right))


def enumerated(g, H, normals, room):
    for count in range(g.size + 1):
        for active in map(list, itertools.combinations(range(room.size), count)):
            kkt = np.block([[H, -normals[active].T], [normals[active], np.zeros((count, count))]])
            d, pushes = np.split(np.linalg.solve(kkt, -np.concatenate([g, room[active]])), [g.size])
            if np.all(pushes >= 0) and np.all(normals @ d + room >= -1e-9):
                return d
    return None


@settings(max_examples=150)
@given(SEEDS)
def test_quadratic_programmes_agree_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    root, g, normals = rng.normal(size=(3, 3)), rng.normal(size=3), rng.normal(size=(8, 3))
    H, room = root @ root.T + 0.1 * np.eye(3), rng.normal(0.5, 1, 8)
    found = quadratic.Quadratic(g, H, normals).solve(room, quadratic.Face(normals, np.arange(seed % 3)))
    expected = enumerated(g, H, normals, room)
    assert (found is None) == (expected is None)
    assert found is None or found[0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("name", ["pr-2-8", "pc-1-8", "is-2-8", "tr-2-8"])
def test_reduced_derivatives_match_finite_differences(name):
    problem = elastic.load(name)
    at, x = problem.layout, problem.frame.start - 0.03
    touching, pinned = np.arange(at.n_pairs) % 3 == 0, np.ones(at.n_pairs, dtype=bool)

    def local(design):
        return Reduction(problem, Contact(problem.equations, design, touching, pinned))

    def differences(read):
        return np.array([read(local(x + h)) - read(local(x - h)) for h in 1e-6 * np.eye(x.size)]).T / 2e-6

    here = local(x)
    assert here.gradient == pytest.approx(
        differences(lambda r: problem.objective(r.state.v)), rel=1e-5, abs=1e-6
    )
    assert here.normals(np.arange(at.n_pairs)) == pytest.approx(differences(lambda r: r.state.open), abs=1e-8)
    assert here.hessian(here.unpushed.rows) == pytest.approx(
        differences(lambda r: r.gradient), rel=1e-5, abs=1e-5
    )


def test_a_refined_design_keeps_the_frames_limits():
    result, fine = solved("is-2-12", "fast"), elastic.load("is-2-20")
    assert fine.coarse_levels()[-1].name == "is-2-12"
    assert fine.violation(refine(result.problem, result.point.vector, fine)[0]) < 1e-12
