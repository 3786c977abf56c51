"""Figures for a paper: what they draw, that they are vector, and that they fit a column."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import dashboard
import elastic
from tests.references import case


@cache
def solved(name):
    return elastic.solve(elastic.load(name) if "-" in name else case(name))


def line(figure, label):
    (found,) = (each for axes in figure.axes for each in axes.lines if each.get_label() == label)
    return found


@pytest.mark.parametrize(
    ("name", "kind", "options"),
    [
        ("pr-2-8", "traces", {}),
        ("pr-2-8", "membrane", {"pair": "(2,3)"}),
        ("pr-2-8", "multipliers", {}),
        ("oc-disc-2", "membrane", {"colour": "control"}),
        ("wedge", "multipliers", {}),
    ],
)
def test_a_figure_is_wholly_vector_and_legible_in_one_column(name, kind, options):
    figure = dashboard.figure(solved(name), kind, **options)
    figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert b"/Subtype /Image" not in pdf.getvalue() and b"/Type3" not in pdf.getvalue()
    assert figure.get_figwidth() <= 3.5
    FigureCanvasAgg(figure).draw()
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 7
    for part in [*figure.legends, *(axes for axes in figure.axes if axes.name != "3d")]:
        box = part.get_tightbbox()
        assert box.x0 >= -1 and box.x1 <= figure.bbox.x1 + 1 and box.y0 >= -1


def test_the_traces_show_each_step():
    result = solved("pr-2-8")
    penalty, *_, objective = dashboard.figure(result, "traces").axes
    heights = [[mark.get_ydata()[0] for mark in axes.lines] for axes in (penalty, objective)]
    assert heights[0][: len(result.steps)] == pytest.approx([np.log10(step.c) for step in result.steps])
    assert heights[1] == pytest.approx([stage.objective for stage in result.timeline])


def test_the_biactive_region_is_marked_where_it_lies():
    result = solved("oc-biactive-8")
    nodes = result.problem.nodes[list(result.certificate.biactive)]
    marks = line(dashboard.figure(result, "membrane", colour="class"), "biactive, S")
    assert nodes.size > 5 and np.array_equal(marks.get_data(), result.problem.mesh.p[:, nodes])


def test_the_plane_shows_all_the_multipliers_of_a_working():
    working = elastic.working(case("wedge"), {"y": 0, "w": 0, "z": 0})
    ends = line(dashboard.figure(working, "multipliers"), "all multipliers").get_xydata()
    assert np.array(sorted(ends.tolist())) == pytest.approx(np.array([[-3, 1], [1, -3]]))


def test_a_name_stays_text():
    working = elastic.working(case("wedge"), {"y": 0, "w": 0, "z": 0})
    odd = replace(working, sets=(replace(working.sets[0], sides=(r"$\frac$ a_b", "50$")),))
    dashboard.figure(odd, "multipliers").savefig(svg := io.StringIO(), format="svg")
    assert "frac" in svg.getvalue()


@pytest.mark.parametrize(
    ("name", "kind", "options", "cause"),
    [
        ("pr-2-8", "trace", {}, "Choose one of traces, membrane, multipliers"),
        ("wedge", "membrane", {}, "is not a membrane"),
        ("pr-2-8", "membrane", {"colour": "control"}, "cannot be coloured by 'control'"),
        ("pr-2-8", "membrane", {"stage": 99}, "no stage 99"),
        ("pr-2-8", "multipliers", {"pair": "(0,0)"}, "no pair"),
        ("pr-2-8", "traces", {"width": 0}, "width must be"),
    ],
)
def test_what_cannot_be_drawn_is_refused(name, kind, options, cause):
    with pytest.raises(elastic.InputError, match=cause):
        dashboard.figure(solved(name), kind, **options)


def test_a_view_saves_the_format_that_it_is_asked_for_or_says_why_not(tmp_path):
    dashboard.membrane(solved("oc-disc-2")).save(tmp_path / "view.pdf")
    with pytest.raises(elastic.InputError, match=r"dashboard\.figure"):
        dashboard.inspect(solved("wedge")).save(str(tmp_path / "other.pdf"))
    assert [path.name for path in tmp_path.iterdir()] == ["view.pdf"]
    assert (tmp_path / "view.pdf").read_bytes().startswith(b"%PDF")
