"""The Solve tab in a real browser."""

import io
import re

import numpy as np
import psutil
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

import elastic
from dashboard.kit.typeset import signs
from dashboard.views.traces.charts import CHARTS
from tests.dashboard.browser import DESKTOP, PROJECTOR, Server, Visit
from tests.dashboard.driving import PATIENCE, wait_until

SLOW = "?problem=pr-2-96&preset=paper"


def drawn(tab, caption):
    for half in ("obstacle", "mesh"):
        expect(tab.page.locator(f".half.{half}")).to_have_attribute("data-drawn", caption)


def pixels(page, box):
    image = Image.open(io.BytesIO(page.screenshot(clip=box))).convert("RGB")
    return np.asarray(image, dtype=int).reshape(-1, 3)


def is_painted(page):
    """On the screen itself, since a plot can hold the right data and show nothing."""
    halves = [pixels(page, half.bounding_box()) for half in page.locator(".half").all()]
    figures = [pixels(page, figure.bounding_box()) for figure in page.locator(".bk-Figure").all()]
    return all(np.mean(half[:, 2] - half[:, 0] > 30) > 0.03 for half in halves) and all(
        np.all(screen == ImageColor.getrgb(series.colour), axis=1).sum() > 200
        for chart, screen in zip(CHARTS, figures, strict=True)
        for series in chart.series
        if series.marker
    )


def assert_fits(tab, size):
    page = tab.page
    page.set_viewport_size({"width": size[0], "height": size[1]})
    parts = page.locator(".half, .bk-Figure, .status, .timeline-slider, select, button").locator(
        "visible=true"
    )

    def fills_the_window():
        boxes = parts.evaluate_all("(all) => all.map((part) => part.getBoundingClientRect().toJSON())")
        right, bottom = (max(box[side] for box in boxes) for side in ("right", "bottom"))
        return size[0] - 30 < right <= size[0] and size[1] - 30 < bottom <= size[1]

    tab.wait_until(fills_the_window)
    tab.assert_reflows(scrolls=False)
    expect(page.locator(".bk-Figure:visible")).to_have_count(4)
    assert min(figure.bounding_box()["height"] for figure in page.locator(".bk-Figure").all()) > 130


def test_it_opens_on_a_run_and_draws_what_the_solver_found(visit):
    tab, result = visit(), elastic.solve(elastic.load("pr-2-16"))
    page = tab.page
    tab.finish()
    drawn(tab, f"pr-2-16 · {result.point.label}")
    expect(tab.status()).to_contain_text(
        f"S-stationary and B-stationary, with objective {result.objective:.7g}"
    )
    expect(page.locator(".trace-legend.objective")).to_contain_text(f"f = {result.objective:.7g}")
    objectives = pytest.approx([stage.objective for stage in result.timeline])
    tab.wait_until(lambda: tab.columns("trace-objective-points")["y"] == objectives)
    expect(page.locator(".bk-Figure:visible")).to_have_count(len(CHARTS))
    tab.stand_still()
    tab.wait_until(lambda: is_painted(page))
    assert tab.columns("trace-objective-guides")["y0"] == [1.085]
    assert tab.columns("trace-penalty-points")["marker"].count("triangle") == result.Uc
    assert not [url for url in tab.requests if "mathjax" in url or "tabulator" in url]

    update = next(step for step in result.steps if step.raised)
    page.locator(".stops .raised").first.click()
    drawn(tab, f"pr-2-16 · {update.label}")
    expect(tab.status()).to_contain_text(signs(update.sentence))
    tab.wait_until(lambda: tab.model("trace-relaxation-cursor", "model.location") == update.n)
    page.get_by_label("Timeline").press("Home")
    expect(page.locator(".trace-legend.penalty")).to_contain_text("ε = 0.001")

    assert_fits(tab, PROJECTOR)
    assert_fits(tab, DESKTOP)


def test_a_fine_grid_shows_its_coarse_grids_first(visit):
    tab = visit("?problem=pr-1-8")
    tab.finish()
    tab.page.get_by_label("Grid").select_option(label="64 × 64")
    tab.wait_for_state("ready")
    for count, n in enumerate((8, 16), 1):
        tab.button("Step").click()
        drawn(tab, f"pr-1-64 · coarse grid {n} × {n}")
        expect(tab.page.locator(".trace-legend.objective")).to_contain_text(f"coarse grid {n} × {n}")
        expect(tab.page.locator(".stops .coarse")).to_have_count(count)
    printed = pytest.approx([0.7879, 0.826], abs=1e-3)  # Table 6.1
    tab.wait_until(lambda: tab.columns("trace-objective-points")["y"] == printed)


def test_stepping_beside_a_pinned_run_and_changing_the_physics(visit):
    tab = visit("?problem=pr-1-8")
    page = tab.page
    tab.finish()
    tab.button("Pin run").click()
    page.get_by_label("Family").select_option(label="tr · Tracking")
    drawn(tab, "tr-1-8 · start")

    for n in (0, 1):
        tab.button("Step").click()
        drawn(tab, f"tr-1-8 · n = {n}")
    tab.wait_for_state("paused")

    pinned = len(elastic.solve(elastic.load("pr-1-8")).timeline)
    tab.wait_until(lambda: tab.columns("trace-objective-points")["alpha"] == [0.3] * pinned + [1, 1])
    expect(page.locator(".pinned")).to_contain_text("pr-1-8")
    tab.button("Stop").click()
    expect(tab.status()).to_contain_text("The steps so far are kept.")
    tab.button("Unpin").click()
    tab.wait_until(lambda: tab.columns("trace-objective-points")["alpha"] == [1, 1])

    tab.button("Physics").click()
    page.locator(".physics").get_by_role("slider", name="Load").press("ArrowLeft")
    expect(page.locator(".physics")).to_contain_text("Load: −1.25")
    tab.wait_for_state("ready")
    tab.button("Formulas").click()
    expect(page.locator(".formulas").first).to_contain_text("the load −1.25")
    expect(page.locator(".formulas math").first).to_be_visible()

    page.get_by_label("Method").select_option(label="Scholtes")
    page.get_by_label("First t").fill("0.25")
    tab.button("Step").click()  # leaving the box applies its text
    drawn(tab, "tr-1-8 · t = 0.25")
    expect(page.locator(".formulas").last).to_contain_text("y·w ≤ t")
    tab.button("Compare").click()
    expect(page.locator(".comparison")).to_contain_text("Kadrani")
    tab.button("Compare").click()
    expect(page.locator(".comparison")).to_be_hidden()

    tab.button("Fig. 6.1").click()
    expect(page.locator(".half .caption").first).to_contain_text("pr-2-32")
    expect(page.get_by_label("Grid").locator("option:checked")).to_have_text("32 × 32")


def test_two_tabs_share_nothing_and_no_worker_outlives_its_run(visit, server):
    other = visit("?problem=is-1-8")
    other.finish()
    before = other.status().inner_text()
    wait_until(lambda: not server.workers())

    def start():
        tab.wait_for_state("running")
        found = []
        wait_until(lambda: found.extend(server.workers()) or found)
        return found[0]

    tab = visit(SLOW)
    start().kill()
    expect(tab.status()).to_contain_text("The worker process died.")
    for end in (tab.button("Stop").click, tab.page.close):
        tab.button("Run").click()
        worker = start()
        end()
        assert psutil.wait_procs([worker], timeout=PATIENCE / 2)[1] == []  # the solve itself takes minutes
    assert other.status().inner_text() == before
    drawn(other, "is-1-8 · finish")


def test_a_password_guards_the_page_and_a_lost_server_is_announced(browser):
    flags = ("--basic-auth", "chalk", "--cookie-secret", "0123456789abcdef" * 2)
    with Server("-m", "dashboard", *flags, path="/") as server, Visit(browser, server.url) as tab:
        for password in ("cheese", "chalk"):
            expect(tab.page.get_by_role("alert")).to_have_count(int(password == "chalk"))
            tab.page.get_by_label("Your name").fill("student")
            tab.page.get_by_label("Password").fill(password)
            tab.button("Enter").click()
        expect(tab.status()).to_have_attribute("data-state", re.compile("running|ended"))
        tab.assert_clean()
        server.process.terminate()
        expect(tab.page.get_by_role("alert")).to_contain_text("connection to the server is lost")
