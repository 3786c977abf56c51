"""The 3D view in a real browser: what it paints, and how it answers a mouse and a finger."""

import base64
import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import elastic
from dashboard.kit import theme
from dashboard.views.pairs.marks import LOOKS
from elastic.teaching.playing import trial
from tests.dashboard.browser import DESKTOP, PHONE, PROJECTOR, TABLET
from tests.dashboard.plotting import count_painted, download, screen

_NO_WEBGL = """
const {getContext} = HTMLCanvasElement.prototype
HTMLCanvasElement.prototype.getContext = function (kind) {
  return kind == "2d" ? getContext.call(this, kind) : null
}
"""
_KEEP_CAPTIONS = """({half}) => {
  const show = half.show.bind(half)
  Object.assign(half, {captions: [], show: (pose) => (half.captions.push(pose.caption), show(pose))})
}"""


def ask(half, expression):
    return half.evaluate(f"({{half}}) => {expression}")


def settled(tab, half):
    """Once the canvas has been painted at its present size."""
    tab.wait_until(lambda: ask(half, "!half.due && half.frame == half.paintedFrame"))
    return half


def spot(half, node):
    box = half.locator("canvas").bounding_box()
    return np.array([box["x"], box["y"]]) + ask(half, f"half.spot({node})")[:2]


def swipe(tab, start, by):
    """A real finger, for which the browser itself decides whether the page scrolls."""
    finger = tab.page.context.new_cdp_session(tab.page)
    for share in np.linspace(0, 1, 7):
        x, y = start + share * np.array(by)
        kind = "touchMove" if share else "touchStart"
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    tab.page.wait_for_timeout(200)  # or it would be a fling, which the next tap would only stop
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def painting(tab, half):
    """The canvas alone, as RGBA, whatever tip or button lies over it."""
    data = base64.b64decode(ask(settled(tab, half), "half.canvas.toDataURL()").partition(",")[2])
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGBA"), dtype=int)


def assert_framed(tab, half):
    """The drawing reaches across most of its canvas, one way or the other, and over none of its edges."""
    ink = painting(tab, half)[..., 3] > 0
    spans = [np.flatnonzero(ink.any(axis=axis))[[0, -1]] / (ink.shape[1 - axis] - 1) for axis in (0, 1)]
    assert all(0 < low < high < 1 for low, high in spans)
    assert max(np.ptp(span) for span in spans) > 0.8


def test_it_marks_the_kinds_fits_any_frame_and_follows_the_mouse(visit, server):
    tab, result = visit("?problem=tr-2-16"), elastic.solve(elastic.load("tr-2-16"))
    page, near, interior = tab.page, elastic.near_m(result), result.problem.interior
    tab.finish()
    half = page.locator(".half.obstacle")
    expect(half).to_have_attribute("data-drawn", "tr-2-16 · finish")
    expect(page.locator(".bk-Figure")).to_have_count(4)
    assert np.array(ask(half, "[...half.pose.z]"))[interior] == pytest.approx(result.point.z, abs=1e-7)
    expect(half.locator('[data-key="suspicious"] b')).to_have_text(str(near.suspicious.size))
    half.locator('[data-key="suspicious"]').hover()
    expect(tab.tip()).to_contain_text("multiplier is negative")

    for size in (DESKTOP, TABLET, PHONE, PROJECTOR):
        tab.resize(size)
        expect(page.locator(".half:visible")).to_have_count(1 if size == PHONE else 2)
        assert_framed(tab, half)

    page.locator(".figure", has=half).get_by_label("Enlarge").click()
    expect(page.locator(".half:visible")).to_have_count(1)
    assert_framed(tab, half)
    image = screen(page)
    for kind in ("harmless", "suspicious"):
        for pair in getattr(near, kind):
            assert count_painted(image, LOOKS[kind].colour, spot(half, interior[pair]), reach=4), (kind, pair)
    saved = np.asarray(Image.open(io.BytesIO(download(tab, "Save as image")[1])).convert("RGB"), dtype=int)
    assert count_painted(saved, theme.NEAR_M_SUSPICIOUS, spot(half, interior[near.suspicious[0]]), reach=4)
    page.keyboard.press("Escape")
    expect(page.locator(".half:visible")).to_have_count(2)

    x, y = spot(settled(tab, half), interior[100])
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 50, y + 30, steps=3)
    page.mouse.up()
    page.mouse.wheel(0, -120)
    tab.wait_until(lambda: ask(half, "half.camera.zoom > 1"))
    expect(half.locator(".highlight")).to_be_hidden()  # a drag is no click
    page.mouse.click(*spot(settled(tab, half), interior[100]))
    expect(page.locator(".mesh .highlight")).to_have_attribute("data-node", result.problem.pair_names[100])
    turned = ask(half, "[half.camera.turn, half.camera.tilt, half.camera.zoom]")
    page.get_by_label("Timeline").press("Home")
    expect(half).to_have_attribute("data-drawn", "tr-2-16 · n = 0")
    assert ask(half, "[half.camera.turn, half.camera.tilt, half.camera.zoom]") == turned
    tab.button("Reset view").click()
    expect(tab.button("Reset view")).to_be_hidden()

    tab.button("Move the frame").click()
    expect(page.locator(".standing")).to_contain_text("behind")
    plan, edge = page.locator(".half.plan"), 17 * 8 + 16
    x, y = spot(settled(tab, plan), edge)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(*spot(plan, edge - 4), steps=3)
    page.mouse.up()
    tab.wait_until(lambda: ask(plan, f"half.pose.s[{edge}]") == pytest.approx(0.75, abs=0.005))
    design = np.array(ask(plan, "half.pose.handles.nodes.map((node) => half.pose.s[node])"))
    played = trial(result.problem, design)
    assert played.touching != trial(result.problem, result.problem.frame.start).touching
    expect(half.locator('[data-key="contact"] b')).to_have_text(str(played.touching))
    assert np.array(ask(half, "[...half.pose.z]"))[interior] == pytest.approx(played.z, abs=1e-6)

    assert "reference already known" not in server.log


def test_a_finger_scrolls_the_page_turns_the_membrane_and_moves_the_frame(visit):
    tab, problem = visit("?problem=pr-2-8", PHONE, touch=True), elastic.load("pr-2-8")
    page = tab.page
    tab.finish()
    expect(page.locator(".bk-Figure")).to_have_count(4)
    half, plan = page.locator(".half.obstacle"), page.locator(".half.plan")
    assert "width=device-width" in page.locator("meta[name=viewport]").get_attribute("content")

    def scrolled():
        return page.locator(".page").evaluate("(page) => page.scrollTop")

    half.scroll_into_view_if_needed()
    before, turn = scrolled(), ask(settled(tab, half), "half.camera.turn")
    swipe(tab, spot(half, 40), (80, 0))
    tab.wait_until(lambda: ask(half, "half.camera.turn") < turn - 0.3)
    assert scrolled() == before

    tab.button("Move the frame").tap()
    expect(page.locator(".standing")).to_contain_text("behind")
    expect(half).to_be_hidden()
    plan.scroll_into_view_if_needed()
    before, handle = scrolled(), spot(settled(tab, plan), 9 * 6 + 8)
    to = spot(plan, 9 * 6 + 4) + np.array([0, handle[1] - spot(plan, 9 * 7 + 8)[1]])
    swipe(tab, handle, to - handle)  # inwards beyond the limit, and a row down
    tab.wait_until(lambda: ask(plan, "half.pose.s[9 * 5 + 8]") == pytest.approx(0.6))
    assert scrolled() == before
    design = np.array(ask(plan, "half.pose.handles.nodes.map((node) => half.pose.s[node])"))
    expected = pytest.approx(trial(problem, design).objective, rel=1e-4)
    tab.wait_until(lambda: float(page.locator(".yours").inner_text()) == expected)

    tab.button("Solver's design").tap()
    expect(page.locator(".standing")).to_contain_text("level")
    half.evaluate(_KEEP_CAPTIONS)
    tab.button("Solve from here").tap()
    tab.wait_until(lambda: ask(half, "/your start.*finish$/.test(half.captions)"))
    tab.wait_for_state("ended")
    expect(page.locator(".yours")).to_be_hidden()

    half.scroll_into_view_if_needed()
    before = scrolled()
    swipe(tab, spot(settled(tab, half), 40), (0, -120))
    tab.wait_until(lambda: scrolled() > before)


def test_without_webgl_the_picture_is_nearly_the_same(visit):
    tab = visit("?problem=is-2-8")
    half = tab.page.locator(".half.obstacle")

    def finished():
        tab.finish()
        expect(half).to_have_attribute("data-drawn", "is-2-8 · finish")
        half.locator(".note").evaluate("(note) => (note.hidden = true)")  # for a canvas of the same size
        tab.stand_still()
        return painting(tab, half)

    with_webgl = finished()
    expect(half.locator(".note")).to_be_empty()
    tab.page.add_init_script(_NO_WEBGL)
    tab.page.reload()
    assert np.mean(np.abs(finished() - with_webgl).max(axis=2) > 25) < 0.02
    expect(half.locator(".note")).to_contain_text("WebGL is off")
    assert np.mean(with_webgl[..., 3] > 100) > 0.1
