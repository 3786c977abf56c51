"""What the 3D view is sent, without a browser."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

import elastic
from dashboard.run.session import Preview, Session
from dashboard.views.membrane import colourings, scene
from dashboard.views.membrane.view import MembraneView
from elastic.records import Inner, Level, Point


def start(problem):
    return Point(**problem.layout.split(problem.start))


def pose_of(problem, point):
    return scene.mesh(problem) | scene.shape(problem, point)


def kinds(pose):
    return np.array([scene.LOOK["kinds"][k]["kind"] for k in pose["kinds"]])


@pytest.fixture(scope="module")
def result():
    return elastic.solve(elastic.load("tr-2-8"))


@pytest.fixture(scope="module")
def disc():
    return elastic.solve(elastic.load("oc-disc-3"), elastic.Options.fast())


@pytest.fixture
def shown(result):
    session = Session(tau=0.3)
    session.show(result)
    return session, MembraneView(session)


def test_the_pose_is_where_the_model_has_the_membrane(result):
    problem, point = result.problem, result.point
    pose = pose_of(problem, point)
    s, z = (pose[axis].reshape(9, 9) for axis in "sz")
    assert s[:, -1] == pytest.approx(point.x)
    assert [z[j, i] for i, j in problem.nodes] == pytest.approx(point.z, abs=1e-7)
    assert (kinds(pose) == "contact").tolist() == (point.y > 1e-9).tolist()
    assert not pose["region"].size  # tracking has no Ω₀
    outline = {(node % 9, node // 9) for node in scene.mesh(elastic.load("pr-2-8"))["region"]}
    assert outline == {(i, j) for i in (2, 3, 4) for j in range(2, 7) if i != 3 or j in (2, 6)}
    assert pose["heights"][0] < pose["ground_z"].min() < z.min() < z.max() <= pose["heights"][1]


@pytest.mark.parametrize(("name", "compliance"), [("pc-2-8", 2), ("pr-1-8", 0)])
def test_only_a_compliant_obstacle_is_dented(name, compliance):
    problem = elastic.load(name)
    point = start(problem)
    pose = pose_of(problem, point)
    dent = -0.05 * pose["ground_s"] - pose["ground_z"]
    assert np.ptp(dent) == pytest.approx(compliance * point.y.max(), abs=1e-7)


@pytest.mark.parametrize("load", [-1e6, 0, 1e-9, 3])
def test_the_axis_holds_the_membrane_under_any_load(load):
    problem = elastic.Membrane("pc", 1, 8, load=load)
    pose = pose_of(problem, start(problem))
    low, high = pose["heights"]
    assert low < pose["z"].min() and pose["z"].max() <= high + 0.01 * (high - low)


def test_the_marks_follow_the_stage_and_the_thresholds(result, shown):
    session, view = shown
    for cursor, tau in [(len(result.timeline) - 1, 0.3), (2, 0.3), (2, 0.01)]:
        session.param.update(cursor=cursor, tau=tau)
        assert kinds(view.pose).tolist() == elastic.near_m(result.timeline[cursor], tau).kinds.tolist()


def test_an_inner_iterate_keeps_the_marks_of_the_step_before(result, shown):
    session, view = shown
    flagged = elastic.near_m(result, 0.3).flagged
    before = kinds(view.pose)
    session.inner = Inner(**result.problem.layout.split(result.problem.start), n=3, iteration=2, objective=0)
    assert view.pose["caption"] == "tr-2-8 · n = 3, inner iteration 2"
    assert flagged.any() and kinds(view.pose)[flagged].tolist() == before[flagged].tolist()


def test_a_previewed_node_in_its_corner_is_biactive(result, shown):
    session, view = shown
    pair, point = elastic.near_m(result, 0.3).ranking[0], result.point
    y, w = (np.where(np.arange(49) == pair, 0.0, side) for side in (point.y, point.w))
    session.preview = Preview(Point(x=point.x, y=y, w=w, z=point.z), "in the corner")
    assert (view.pose["caption"], kinds(view.pose)[pair]) == ("tr-2-8 · in the corner", "biactive")


def test_a_crossing_marks_its_node_on_the_stage_where_it_began(result, shown):
    session, view = shown
    pairs, last = elastic.near_m(result, 0.3).suspicious[:3], len(result.timeline) - 1
    crossings = tuple(
        elastic.Crossing(pair=int(pair), name="", outcome=outcome, origin=0.0, stage=last)
        for pair, outcome in zip(pairs, ("better", "worse", "unknown"), strict=True)
    )
    session.extend(replace(result, crossings=crossings))
    assert kinds(view.pose)[pairs].tolist() == ["pays", "cleared", "suspicious"]
    session.cursor = last - 1
    assert not {"pays", "cleared"} & set(kinds(view.pose))


def test_a_coarse_level_is_drawn_on_its_own_grid_and_cannot_be_picked():
    session, problem = Session(), elastic.load("pr-2-32")
    session.open(problem, run=False)
    view, coarse = MembraneView(session), problem.coarse_levels()[1]
    told = {"index": 1, "name": coarse.name, "objective": 1.0, "stationary": True}
    session.coarse_level = Level(**coarse.layout.split(coarse.start), **told)
    assert view.pose["caption"] == "pr-2-32 · coarse grid 16 × 16"
    assert (view.pose["z"].size, view.pose["pickable"], view.pose["flagged"]) == (17**2, False, False)


def test_only_the_certified_answer_has_classes():
    session, problem = Session(colouring="class"), elastic.load("oc-biactive-8")
    session.show(elastic.solve(problem, elastic.Options.fast()))
    session.result = deepcopy(session.result)  # a worker sends the stages and the result apart
    view, names = MembraneView(session), np.array(list(colourings.CLASSES))
    point = session.result.point
    cornered = np.maximum(point.y, point.w) < 1e-9
    assert cornered.any() and (names[view.pose["paint"]["classes"]] == "S").tolist() == cornered.tolist()
    session.cursor = 0
    assert not set("SMCW") & set(names[view.pose["paint"]["classes"]]) and view.pose["paint"]["remark"]


@pytest.mark.parametrize("name", ["control", "pressure", "eta_y", "eta_w"])
def test_a_field_has_the_colour_that_the_legend_gives_its_value(name, disc):
    session, problem, point = Session(colouring=name), disc.problem, disc.point
    session.show(disc)
    paint = MembraneView(session).pose["paint"]
    areas = problem.m
    values = {
        "control": point.x,
        "pressure": point.y / areas,
        "eta_y": point.eta_y,
        "eta_w": point.eta_w / areas,
    }[name]
    assert paint["values"] == pytest.approx(values, rel=1e-6, abs=1e-8)
    low, high = (float(paint["ticks"][k].replace("−", "-")) for k in (0, -1))
    place = paint["shades"][problem.nodes] / (colourings.SHADES - 1)
    read = (2 * place - 1) * np.abs(2 * place - 1) * high if "eta" in name else low + place * (high - low)
    assert read == pytest.approx(values, abs=0.1 * high)


def test_a_membrane_without_a_control_falls_back_to_its_kinds(shown):
    session, view = shown
    session.colouring = "control"
    assert view.pose["paint"] is None and "control" not in scene.mesh(session.problem)["colourings"]
