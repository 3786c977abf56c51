"""Saved runs, the report and the page's address."""

from dataclasses import replace
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from playwright.sync_api import expect

import elastic
from dashboard.kit import theme
from dashboard.run import jobs
from dashboard.run.session import Session
from dashboard.sharing import writing
from dashboard.sharing.reading import read_query
from dashboard.sharing.report import report_html
from dashboard.tabs.lessons import SLUGS
from elastic import storage
from tests.dashboard.browser import Visit
from tests.dashboard.plotting import count_painted, download, expect_class, on_screen, screen, unpace, upload

MODEL = "var a, b  # </script><img src=x> & 100%\nminimize (a - 3)^2 + (b + 1)^2\na complements b"
VIEW = ("tau", "rho", "tab", "lesson", "level", "seed", "point", "pick", "entry", "then", "view", "omits")


def read(query):
    return read_query(query, "pr-2-16", SLUGS)


def assert_offline(report):
    assert [url for url in report.requests if not url.startswith(("data:", "blob:"))] == [report.page.url]
    assert not report.errors


@pytest.mark.parametrize(
    ("problem", "options", "view"),
    [
        (elastic.Membrane("tr", 1, 12, load=-2.5), elastic.Options(c0=0.1, finish=False, q=3), {"tau": 0.0}),
        (elastic.Membrane("pc", 2, 8, compliance=0), elastic.Options.fast(time_limit=9.5), {"rho": 1e-5}),
        (elastic.Membrane("is", 2, 64), elastic.Options(), {"tab": "lessons", "lesson": list(SLUGS)[2]}),
        (
            elastic.load("pr-1-8"),
            elastic.Options(),
            {"tab": "lessons", "lesson": "practice", "level": 3, "seed": 77},
        ),
    ],
)
def test_an_address_carries_the_whole_setting(problem, options, view):
    link = read(writing.write_query(Session(problem=problem, options=options, **view)))
    assert (link.problem.definition(), link.options, link.view) == (problem.definition(), options, view)
    assert not link.faults


def test_an_address_holds_only_what_differs_and_what_fits():
    assert writing.write_query(Session(problem=elastic.load("pr-2-16"))) == "?problem=pr-2-16"
    assert read("?problem=pr-2-64&utm_source=mail").options == elastic.Options.fast()
    assert read(writing.write_query(Session(problem=elastic.parse(MODEL)))).model == MODEL
    assert writing.problem_query(elastic.parse(MODEL + "\n" + "#" * 2000)) == {}


def test_an_address_carries_the_data_the_start_and_the_point_or_says_that_it_cannot():
    text, data = (
        "param c; var y; var w; minimize f: (y - c)^2 + w; p: 0 <= y complements w >= 0;",
        "param c := 2;",
    )
    problem = elastic.parse(text, data=data)
    start = jobs.typed_point(problem, "(1/3, 0)")
    session = Session(problem=problem, start=start, point="y = 0, w = 0")
    link = read(writing.write_query(session))
    assert (link.model, link.data, link.start) == (text, data, "y = 1/3, w = 0")
    assert link.view == {"point": "y = 0, w = 0", "tab": "solve"} and not writing.left_out(session)
    session.point = "y = 0, w = 0." + "0" * writing.LONGEST_POINT
    assert "point" not in read(writing.write_query(session)).view and "too long" in writing.left_out(session)


@pytest.mark.parametrize(
    "bad",
    [
        *(
            "problem=tests/cases/strong.mpcc",
            "problem=zz-1-8",
            "problem=pr-1-10",
            "problem=pr-1-256",
            "problem=",
        ),
        *("preset=slow", "c0=-1", "c0=nan", "K=ten", "q=2.5", "finish=maybe", "eps_min=1", "load=inf"),
        *("tau=2", "tau=nan", "tab=nowhere", "lesson=none", "probelm=pr-1-8"),
        *("seed=0", "seed=1.5", "seed=1000001", "level=4", "point=y%3D0"),
        *("then=cross-1", "then=go-1-2_", "entry=-1", "pick=two", "objective=low", "name=mine"),
    ],
)
def test_a_bad_part_falls_back_alone(bad):
    link = read(f"?rho=0.2&{bad}")
    assert (link.problem.name, link.problem.altered, link.options) == ("pr-2-16", False, elastic.Options())
    assert link.view == {"rho": 0.2} and len(link.faults) == 1


@pytest.mark.slow
@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.dictionaries(
        st.sampled_from(["problem", "preset", "c0", "q", "time_limit", "certify", "weight", *VIEW]),
        st.text(max_size=12) | st.floats().map(str) | st.integers().map(str),
    )
)
def test_any_address_gives_a_setting_that_can_be_written_back(query):
    link = read(urlencode(query))
    again = read(writing.write_query(Session(problem=link.problem, options=link.options, **link.view)))
    assert (again.problem.definition(), again.options, again.faults) == (
        link.problem.definition(),
        link.options,
        [],
    )


def test_a_run_without_steps_or_pairs_has_a_report():
    result = elastic.solve(elastic.parse("var x\nminimize (x - 2)^2"))
    assert "no complementarity pair" in report_html(result, 0.05, 0.1)
    empty = replace(result, steps=(), finish=None, certificate=None, message="Cut <short>.")
    assert "Cut &lt;short&gt;." in report_html(empty, 0.05, 0.1)


def test_the_link_the_saved_run_and_the_report(visit, browser, tmp_path):
    tab = visit("?problem=pr-1-8&c0=100&K=<b>ten</b>&tau=0.2&tab=inspector")
    page = tab.page
    expect(page.locator(".message.warning:visible")).to_contain_text("K cannot be “<b>ten</b>”")
    unpace(tab)
    expect_class(tab, "S")
    expected = {"problem": ["pr-1-8"], "c0": ["100.0"], "tau": ["0.2"], "tab": ["inspector"]}
    tab.wait_until(lambda: parse_qs(urlsplit(page.url).query) == expected)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.button("Copy link").click()
    tab.wait_until(lambda: page.evaluate("navigator.clipboard.readText()") == page.url)

    name, saved = download(tab, "Save run")
    result = storage.loads(saved)
    assert (name, result.steps[0].c, result.certificate.stationarity) == ("pr-1-8.run", 100, "S")
    name, content = download(tab, "Report")
    (tmp_path / name).write_bytes(content)

    upload(tab, "upload-run", {"cut.run": saved[:500]})
    expect(page.locator(".message.warning:visible")).to_contain_text("cut.run was not loaded")
    expect(page.locator(".inspected")).to_contain_text("pr-1-8")
    upload(tab, "upload-run", {"other.run": storage.dumps(elastic.solve(elastic.load("pc-2-8")))})
    expect(page.locator(".inspected")).to_contain_text("pc-2-8")
    page.wait_for_url("**?problem=pc-2-8&tau=0.2&tab=inspector")
    upload(tab, "upload-run", {"mine.run": saved})
    page.wait_for_url("**?problem=pr-1-8&c0=100.0&tau=0.2&tab=inspector")

    with Visit(browser, (tmp_path / name).as_uri()) as report:
        expect(report.page.locator(".flagged tbody tr")).to_have_count(
            elastic.near_m(result, 0.2).ranking.size
        )
        expect(report.page.locator(".bk-Figure")).to_have_count(4)
        expect(report.page.locator("img.membrane").first).to_be_visible()
        # The plots have an .objective of their own.
        expect(report.page.locator("p > b.objective")).to_have_text(f"{result.objective:.7g}")

        def spot(plot, x, y):
            """Found afresh for each try, since a plot moves while the page is laid out."""
            report.model(plot, "Bokeh.index.find_one(model).el.scrollIntoView({block: 'center'})")
            return on_screen(report, plot, x, y)

        def picks():
            report.page.mouse.click(*spot("mesh", 0.25, 0.125))
            report.page.wait_for_timeout(500)
            return report.columns("picked")["pair"] == [1]

        report.wait_until(picks)
        assert_offline(report)


def test_a_link_and_a_report_carry_a_typed_model(visit, browser, tmp_path):
    tab = visit("?" + urlencode({"model": MODEL}))
    expect(tab.page.get_by_label("Model")).to_have_value(MODEL)
    expect(tab.page.locator(".variables")).to_contain_text("a = 3")

    path = tmp_path / "report.html"
    path.write_text(
        report_html(elastic.solve(elastic.parse(MODEL, "<img src=x>")), 0.05, 0.1), encoding="utf-8"
    )
    with Visit(browser, path.as_uri()) as report:
        expect(report.page.locator("h1")).to_have_text("<img src=x>")
        assert report.page.locator("body > pre").inner_text() == MODEL
        expect(report.page.locator(".bk-Figure")).to_have_count(5)
        report.wait_until(
            lambda: (
                count_painted(screen(report.page), theme.FEASIBLE, on_screen(report, "landscape", 0, 1)) > 40
            )
        )
        assert_offline(report)
