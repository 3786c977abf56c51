import re
from dataclasses import astuple, replace

import numpy as np
import panel as pn
import pytest

import elastic
from dashboard.run.session import Session
from dashboard.tabs.solve import story
from elastic.control import EXAMPLES
from elastic.membrane import FAMILIES
from elastic.records import Inner


def texts(session):
    panes = story.Formulas(session).__panel__().select(pn.pane.HTML)
    return [re.sub(r"<[^>]*>", "", pane.object) for pane in panes if "formulas" in pane.object]


@pytest.mark.parametrize("name", [*(f"{f}-1-8" for f in FAMILIES), *(f"oc-{name}-4" for name in EXAMPLES)])
def test_every_family_says_what_is_chosen_and_minimised(name):
    session = Session()
    session.open(elastic.load(name), run=False)
    assert re.search("Choose.*minimise", story.in_words(session.problem))
    problem, subproblem = texts(session)
    assert f"{session.problem.layout.n_pairs} inner nodes" in problem and "c = 10." in subproblem
    assert not set("\\{}") & set(problem + subproblem)


def test_a_readers_own_model_stays_text():
    session = Session()
    session.open(elastic.parse("var y, w\nmaximize -y - w\ny complements w", name="<img src=x>"), run=False)
    words = story.in_words(session.problem)
    assert "maximise" in words and "<img" not in words
    assert "f is its negative" in texts(session)[0]


def test_the_subproblem_is_that_of_the_picture():
    session, result = Session(), elastic.solve(elastic.load("pr-2-8"))
    session.show(result)
    assert astuple(story.present_subproblem(session))[1:3] == (result.steps[-1].c, result.steps[-1].eps)
    for step in result.steps:
        session.cursor = step.n
        assert astuple(story.present_subproblem(session))[1:4] == (step.c, step.eps, step.eps_achieved)
    for step in result.steps:
        sides = dict.fromkeys("xywz", np.zeros(0))
        inner = Inner(**sides, n=step.n, iteration=2, objective=0)
        session.param.update(timeline=result.steps[: step.n], inner=inner)
        expected = (f"The subproblem at n = {step.n}", step.c, step.eps, None)
        assert astuple(story.present_subproblem(session))[:4] == expected


def test_a_subproblem_that_missed_its_tolerance_is_not_called_solved():
    session, step = Session(), next(iter(elastic.iterate(elastic.load("pr-2-8"))))
    session.open(elastic.load("pr-2-8"), run=False)
    for reached, said in [(0.048, "reached only 0.048"), (2e-4, "solved to ε = 0.001 or better")]:
        stage = replace(step, eps_achieved=reached)
        session.param.update(timeline=(stage,), stage=stage, cursor=0)
        assert said in texts(session)[1] and ("solved to" in texts(session)[1]) == (reached < step.eps)


@pytest.mark.parametrize("options", [elastic.Options.fast(), elastic.Options(method="scholtes", t0=0.01)])
def test_the_first_subproblem_is_announced_as_it_will_be_solved(options):
    session, problem = Session(), elastic.load("pr-2-8")
    session.open(problem, options, run=False)
    announced, step = story.present_subproblem(session), next(iter(elastic.iterate(problem, options)))
    assert (announced.c, announced.t) == (pytest.approx(step.c, nan_ok=True), step.t)
    assert ("y·w ≤ t" in texts(session)[1]) == (options.method == "scholtes") != ("ζ" in texts(session)[1])
