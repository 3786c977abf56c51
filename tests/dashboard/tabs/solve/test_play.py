"""Moving the frame by hand, without a browser."""

from dataclasses import replace

import numpy as np
import pytest

import elastic
from dashboard.tabs.solve.play import Play, score_html, solvers_own
from dashboard.views.membrane.view import MembraneView
from elastic.teaching.playing import trial
from tests.dashboard.driving import settle

pytestmark = pytest.mark.slow
BARS = []


def table(session, name):
    session.open(elastic.load(name), run=False)
    view = MembraneView(session)
    return Play(session, view, BARS.append), view


def score():
    return BARS[-1].controls["score"].value


def test_a_design_is_scored_against_the_solver_and_then_solved_from(session):
    play, view = table(session, "pr-2-8")
    problem, best = session.problem, elastic.solve(session.problem)
    play.begin()
    assert "still at work" in score()
    play.pull([[4, 0.9], [4, -5]])
    design = session.preview.point
    assert design.x == pytest.approx([1, 1, 1, 0.975, 0.6, 0.975, 1, 1, 1])
    assert np.abs(problem.constraints(design.vector)[problem.layout.F]).max() < 1e-12
    assert view.pose["s"][view.pose["handles"]["nodes"]] == pytest.approx(design.x)
    settle(session)
    assert f"{best.objective:.7g}" in score() and 'data-standing="behind"' in score()

    play.solve()
    assert not play.playing and "handles" not in view.pose
    assert view.pose["caption"] == "pr-2-8 · your start"
    settle(session)
    assert session.result.start.x == pytest.approx(design.x)
    play.begin()
    assert session.preview.point.x == pytest.approx(design.x)


def test_the_solver_can_be_matched_and_beaten():
    problem = elastic.load("pr-2-8")
    result = elastic.solve(problem)
    played = trial(problem, result.point.x)
    assert 'data-standing="level"' in score_html(played, result, "")
    weaker = elastic.solve(elastic.Membrane("pr", 2, 8, load=-0.5))
    assert weaker.objective > played.objective and "You beat it" in score_html(played, weaker, "")


def test_the_readers_own_start_is_not_credited_to_the_solver():
    result = elastic.solve(elastic.load("pr-2-8"))
    assert solvers_own(result) is result.point
    assert solvers_own(replace(result, start=result.point)) is None


def test_on_a_fine_grid_a_worker_finds_the_state_of_the_latest_design(session):
    play, _ = table(session, "pr-1-36")
    session.options = elastic.Options.fast()
    play.begin()
    for to in (0.9, 0.8, 0.7):
        play.pull([[18, to]])
    assert session.preview is None and play.playing
    settle(session)
    assert session.preview.point.x[18] == 0.7


@pytest.mark.parametrize("name", ["pr-1-8", "pr-1-36"])
@pytest.mark.parametrize("leave", ["tab", "problem", "run"])
def test_play_ends_when_the_page_turns_to_something_else(session, name, leave):
    play, view = table(session, name)
    play.begin()
    {
        "tab": lambda: session.param.update(tab="inspector"),
        "problem": lambda: session.open(elastic.load("is-1-8"), run=False),
        "run": session.run,
    }[leave]()
    play.pull([[0, 0.7]])
    assert not play.playing and session.preview is None and "handles" not in view.pose
