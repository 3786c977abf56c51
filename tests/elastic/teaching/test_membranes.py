"""The claims of lessons 5 and 7 about membranes."""

import numpy as np
import pytest

import elastic
from elastic.teaching import membranes


def test_the_papers_doubtful_index_is_not_biactive_and_the_solution_is_strongly_stationary():
    index = membranes.doubtful_index()
    *_, last_step, (y, w) = index.sides
    assert index.name == "(1,1)" and last_step[0] > 0 == y
    assert w == pytest.approx(membranes.PRINTED_W, rel=0.03)
    assert (index.certificate.stationarity, index.certificate.biactive_names) == ("S", ("(8,4)", "(8,12)"))


@pytest.fixture(scope="module")
def tracking():
    return membranes.solved("tr-2-16")


def test_a_node_that_touches_is_on_the_y_arm_and_a_free_one_on_the_w_arm(tracking):
    membrane, point = tracking.problem, tracking.point
    surface = membrane.surface(point)
    touches = (surface.z - surface.obstacle)[membrane.interior] < 1e-12
    assert touches.any() and not touches.all()
    assert (point.y[touches] > 0).all() and not point.w[touches].any()
    assert (point.w[~touches] > 0).all() and not point.y[~touches].any()


def test_nodes_near_the_corner_lie_along_the_edge_of_the_contact_region(tracking):
    nodes, touches = tracking.problem.nodes, tracking.point.y > 0
    for k in np.flatnonzero(elastic.near_m(tracking).nearly_biactive):
        assert np.abs(nodes[touches != touches[k]] - nodes[k]).max(axis=1).min() <= 2


@pytest.mark.slow
def test_each_corner_that_a_triangle_reaches_is_a_worse_w_point_with_nothing_better_beyond(tracking):
    answer = tracking.point.vector.tobytes()
    crossings = [membranes.closed("tr-2-16", answer, int(k)) for k in elastic.near_m(tracking).suspicious]
    reached = [each for each in crossings if each.outcome != "unreachable"]
    assert {(each.outcome, each.corner, each.barrier > 0) for each in reached} == {("worse", "W", True)}


def test_suspicious_nodes_have_the_signs_of_the_m_trap_and_yet_the_solution_is_s(tracking):
    suspicious, point = elastic.near_m(tracking).suspicious, tracking.point
    assert membranes.pair_at(tracking.problem, 9, 9) in suspicious
    low, high = np.sort([point.eta_y[suspicious], point.eta_w[suspicious]], axis=0)
    assert (low < -1e-4).all() and np.abs(high).max() < 1e-10
    assert (tracking.certificate.stationarity, tracking.certificate.biactive) == ("S", ())
