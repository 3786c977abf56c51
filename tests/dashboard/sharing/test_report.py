"""What the report says of a run, beside its plots."""

import re
from dataclasses import replace
from html import unescape

import pytest

import elastic
from dashboard.sharing.report import report_html
from dashboard.views.working import working_html
from elastic.status import Scope
from tests.references import case

VALLEYS = "var a, b\nminimize (a - 1)^2 + (b - 2)^2\na complements b\nstart a = 3"


def said(result):
    markup = re.sub(r"<(script|style)\b.*?</\1>", "", report_html(result, 0.05, 0.1), flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", markup)).split())


@pytest.mark.slow
def test_it_shows_the_working_and_the_scope():
    result = elastic.solve(case("wedge"))
    text = said(result)
    assert "segment from (−3, 1) to (1, −3)" in text and "The answer is local" in text
    assert "no feasible point is better than −2" in said(replace(result, bound=-2.0))
    assert "The answer is global" in said(replace(result, scope=Scope.GLOBAL))


@pytest.mark.slow
def test_it_says_why_each_attempt_began():
    result = elastic.solve(case("infeasible"))
    text = said(result)
    assert result.attempts and "The answer is" not in text
    for attempt in result.attempts:
        assert f"{attempt.label} ({attempt.method}). {attempt.why[:20]}" in text


@pytest.mark.slow
def test_it_shows_a_crossing_and_keeps_its_name_as_text():
    result = elastic.solve(elastic.parse(VALLEYS))
    crossing = replace(elastic.cross(result.problem, result, 0), name="<i>a</i>")
    text = said(replace(result, crossings=(crossing,)))
    assert f"<i>a</i>: {crossing.outcome}" in text and "the corner is C-stationary" in text


def test_the_picture_of_a_working_explains_itself():
    shown = working_html(elastic.working(case("wedge"), {"y": 0, "w": 0, "z": 0}))
    assert re.search(r'<svg data-explain="[^"]*half-axes[^>]*class="multiplier-set"', shown)


def test_it_draws_a_controlled_membrane_and_lists_its_control():
    result = elastic.solve(elastic.load("oc-disc-1"))
    html = report_html(result, 0.05, 0.1)
    assert html.count('<img class="still membrane"') == 2 and '<img class="still traces"' in html
    assert f"u_{result.problem.nodes[0]} = " in html and f"w_{result.problem.nodes[0]} = " not in html
