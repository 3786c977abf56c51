"""The inspector in a real browser, on tr-2-16."""

# Each lambda in a loop is used up before the loop goes on.
# ruff: noqa: B023

import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import elastic
from dashboard.kit import theme, typeset
from elastic.search.crossing.estimate import barriers, ranked
from tests.dashboard.browser import DESKTOP, LAPTOP, NOTEBOOK, PHONE, PROJECTOR, TABLET, Visit
from tests.dashboard.plotting import (
    count_painted,
    download,
    expect_class,
    limits,
    on_screen,
    screen,
    unpace,
)

PLOTS = {
    "mesh": ("s", "t"),
    "pull-plane": ("open", "pull"),
    "multiplier-plane": ("eta_y", "eta_w"),
    "pair-plane": ("y", "w"),
}
SHOWS_ALL = (1920, 1600)  # a window in which a click reaches any plot


@pytest.fixture(scope="module")
def result():
    return elastic.solve(elastic.load("tr-2-16"))


@pytest.fixture(scope="module")
def opened(browser, server):
    """One page for all the tests. It gets to tr-2-16 by the offer of an empty list."""
    logged = len(server.log)
    with Visit(browser, server.url + "?problem=pr-1-8&tab=inspector&tau=0", SHOWS_ALL) as tab:
        tab.page.locator(".tau .noUi-handle").wait_for()
        expect(tab.page.locator(".empty")).to_contain_text("No pair is nearly biactive at τ = 0;")
        tab.button("Open tr-2-16").click()
        expect(tab.page.locator(".inspected")).to_contain_text("tr-2-16")
        unpace(tab)
        expect_class(tab, "S")
        tab.page.locator(".tau .noUi-handle").press("End")
        slide(tab, "tau", 0.05)
        yield tab
    assert "Traceback" not in server.log[logged:]


@pytest.fixture(scope="module")
def order(result):
    return ranked(elastic.near_m(result), barriers(result.problem, result), {}).tolist()


@pytest.fixture
def tab(opened, result):
    opened.resize(SHOWS_ALL)
    scrub(opened, result, len(result.timeline) - 1)
    expect(opened.page.locator(".body .estimate").first).not_to_be_empty()
    yield opened
    opened.assert_clean()


def slide(tab, name, value):
    """Click the slider's track, which runs from 1e-6 to 1."""
    track = tab.page.locator(f".{name} .noUi-base")
    box = track.bounding_box()
    track.click(position={"x": box["width"] * (1 + np.log10(value) / 6), "y": box["height"] / 2})
    tab.wait_until(lambda: abs(np.log10(max(shown(tab, name), 1e-9) / value)) < 0.1)
    for _ in range(round(abs(np.log10(shown(tab, name) / value)) / 0.05)):
        tab.page.locator(f".{name} .noUi-handle").press(
            "ArrowLeft" if shown(tab, name) > value else "ArrowRight"
        )
    tab.wait_until(lambda: shown(tab, name) == value)


def shown(tab, name):
    return float(tab.page.locator(f".{name} .bk-slider-value").inner_text())


def scrub(tab, result, cursor):
    tab.page.get_by_label("Timeline").fill(str(cursor))
    expect(tab.page.get_by_text(f"at {result.timeline[cursor].label}", exact=False).first).to_be_visible()


def place(tab, plot, pair):
    pairs = tab.columns("pairs")
    return on_screen(tab, plot, *(pairs[axis][pairs["pair"].index(pair)] for axis in PLOTS[plot]))


def listed(tab):
    return tab.page.locator(".body .row").evaluate_all("(rows) => rows.map((row) => +row.dataset.pair)")


def expect_picked(tab, result, pair):
    page = tab.page
    expect(page.locator(".note.picked")).to_have_attribute("data-pair", str(pair))
    expect(page.locator(".half .highlight")).to_have_attribute("data-node", result.problem.pair_names[pair])
    assert tab.columns("picked")["pair"] == [pair]


def test_the_views_show_the_answer(tab, result, order):
    near, problem = elastic.near_m(result), result.problem
    assert near.suspicious.size >= 10
    expect(tab.page.locator(".legend:visible [data-kind=suspicious] b")).to_have_text(
        str(near.suspicious.size)
    )
    assert set(order[:13]) == set(near.suspicious)
    assert listed(tab)[:8] == order[:8]
    worst = order[0]
    i, j = problem.nodes[worst]
    expect(tab.page.locator(".body .row").first.locator(".macmpec")).to_have_text(str(17 * j + i + 1))

    pairs = pd.DataFrame(tab.columns("pairs")).set_index("pair").sort_index()
    assert pairs.t.to_numpy() == pytest.approx(problem.nodes[:, 1] / 16)
    assert np.array_equal(pairs.y == 0, result.point.y == 0) and (pairs.y == 0).any()
    assert np.array_equal(np.sign(pairs.eta_y), np.sign(result.point.eta_y))
    image = screen(tab.page)
    for plot in PLOTS:
        assert count_painted(image, theme.NEAR_M_SUSPICIOUS, place(tab, plot, worst), reach=5) > 5, plot
    expect(tab.page.locator(".legend:visible", has_text="Ω₀")).to_have_count(
        0
    )  # tracking has no target region

    name, content = download(tab, "CSV")
    saved = pd.read_csv(io.BytesIO(content), encoding="utf-8-sig")
    assert (name, saved.pair.tolist()) == ("tr-2-16-flagged.csv", order)
    assert saved.eta_y.to_numpy() == pytest.approx(result.point.eta_y[order], abs=1e-8)
    assert saved.estimate[:13].is_monotonic_increasing and saved.outcome.isna().all()


def test_a_pick_in_any_view_reaches_all_the_others(tab, result, order):
    page, first = tab.page, order[2]
    page.locator(".body .row").nth(2).click()
    expect_picked(tab, result, first)
    expect(page.locator(".note.picked")).to_contain_text("would mean M and not S")
    assert len(tab.columns("picked-path")["y"]) == len(result.timeline)
    spots = [place(tab, plot, first) for plot in PLOTS]
    tab.wait_until(lambda: min(count_painted(screen(page), theme.SELECTED, spot) for spot in spots) > 60)
    ring = page.locator(".half .highlight").bounding_box()

    last = order[-1]
    page.mouse.click(*place(tab, "mesh", last))
    expect_picked(tab, result, last)
    expect(page.locator(f".row[data-pair='{last}'][aria-selected=true]")).to_be_in_viewport()

    page.mouse.click(ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2)
    expect_picked(tab, result, first)

    scrub(tab, result, 0)
    step = result.steps[0]
    for plot, pair in [("pair-plane", step.y.argmax()), ("multiplier-plane", step.eta_y.argmin())]:
        spot = place(tab, plot, int(pair))
        page.mouse.click(*spot)
        tab.wait_until(
            lambda: (
                (found := tab.columns("picked")["pair"])
                and np.hypot(*np.subtract(place(tab, plot, found[0]), spot)) < 2
            )
        )
        expect_picked(tab, result, tab.columns("picked")["pair"][0])

    scrub(tab, result, 3)
    for name in ("Cstat", "Mstat"):
        page.get_by_role("button", name=f"Go to {name}").click()
        expect_picked(tab, result, getattr(result.steps[3], f"{name.lower()}_index"))
    left, _, _, top = limits(tab, "multiplier-plane")
    page.mouse.click(*on_screen(tab, "multiplier-plane", 0.95 * left, 0.95 * top))
    expect(page.get_by_text("No index is picked")).to_be_visible()


def test_scrubbing_and_picking_keep_the_zoom_and_the_order(tab, result):
    page, whole = tab.page, limits(tab, "mesh")
    page.mouse.move(*on_screen(tab, "mesh", 0.5, 0.6))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -300)
    page.keyboard.up("Control")
    tab.wait_until(lambda: limits(tab, "mesh") != whole)
    zoomed = limits(tab, "mesh")
    page.get_by_role("columnheader", name="MacMPEC").click()
    for cursor in (1, 6):
        scrub(tab, result, cursor)
        stage = result.timeline[cursor]
        page.locator(".list").evaluate("(list) => list.scrollTop = 0")
        by_number = sorted(elastic.near_m(stage).ranking.tolist())
        tab.wait_until(lambda: listed(tab)[:5] == by_number[:5])
        expect(page.locator(".body .row .w").first).to_have_text(typeset.number(stage.w[by_number[0]], 2))
        expect(page.locator(".half .caption").locator("visible=true")).to_contain_text(stage.label)
    page.locator(".body .row").first.click()
    expect_picked(tab, result, by_number[0])
    page.keyboard.press("ArrowDown")
    expect_picked(tab, result, by_number[1])
    assert limits(tab, "mesh") == zoomed
    page.get_by_role("columnheader", name="#").click()
    tab.model("mesh", "model.reset.emit()")
    tab.wait_until(lambda: limits(tab, "mesh") == pytest.approx(whole))


def test_tau_rho_and_the_colouring(tab, result):
    scrub(tab, result, 1)
    page, box = tab.page, tab.model("tau-box", "model.top")
    for tau, rho in [(0.1, 0.1), (0.1, 0.001), (0.05, 0.1)]:
        for name, value in [("tau", tau), ("rho", rho)]:
            if shown(tab, name) != value:
                slide(tab, name, value)
        near = elastic.near_m(result.timeline[1], tau, rho)
        expect(page.get_by_text(f"{near.ranking.size or 'No'} flagged ind")).to_be_visible()
        tab.wait_until(
            lambda: np.expm1(tab.columns("counts")["harmless"][-1]) == pytest.approx(near.counts([1])[0][0])
        )
        assert (tab.model("tau-box", "model.top") > box + 0.2) == (tau > 0.05)

    scrub(tab, result, len(result.timeline) - 1)
    page.locator(".colouring select").select_option(label="w")
    tab.wait_until(lambda: any(tab.columns("pairs")["shade"]))
    pairs = tab.columns("pairs")
    assert pairs["pair"][np.argmax(pairs["shade"])] == result.point.w.argmax()
    assert tab.model("mesh-colours", "model.visible")
    touching = place(tab, "mesh", int(result.point.y.argmax()))
    tab.wait_until(lambda: count_painted(screen(page), "#fde724", touching, reach=4) > 5)
    page.locator(".colouring select").select_option(label="kind")
    tab.wait_until(lambda: count_painted(screen(page), theme.CONTACT, touching, reach=4) > 5)


def test_the_axes_fit_the_answer(tab):
    pairs = pd.DataFrame(tab.columns("pairs"))
    for plot in ("pair-plane", "pull-plane"):
        for column, (low, high) in zip(PLOTS[plot], np.reshape(limits(tab, plot), (2, 2)), strict=True):
            places = np.sort(np.append(pairs[column], [low, high]))
            assert (places[0], places[-1]) == (low, high)
            assert np.diff(places).max() < 0.5 * (high - low), (plot, column)


def test_the_verdict_explains_itself(tab):
    chips = tab.page.locator(".chip:visible")
    expect(chips).to_have_count(10)
    chips.nth(5).hover()
    expect(tab.tip()).to_contain_text("linearly independent")
    expect(tab.tip()).to_be_in_viewport(ratio=1)
    tab.page.mouse.move(0, 0)


def test_it_fits_every_screen(tab):
    page = tab.page
    page.locator(".body .row").first.click()
    expect(page.locator(".elastic-working")).to_contain_text("multipliers")
    for size in (DESKTOP, PROJECTOR, TABLET, PHONE, NOTEBOOK):
        tab.assert_reflows(size)
        assert tab.reading_faults() == [], size
    expect(page.locator(".list").get_by_role("columnheader")).to_have_count(10)
    assert page.locator(".list").evaluate("(list) => list.scrollWidth <= list.clientWidth")
    tab.assert_reflows(LAPTOP)
    page.locator(".page").evaluate("(page) => page.scrollTop = 0")
    expect(page.locator(".picked .sentence")).to_be_in_viewport(ratio=1)
    expect(tab.button("Cross")).to_be_in_viewport(ratio=1)
