"""The lessons in a real browser."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from elastic.teaching.practice import exercise
from tests.dashboard.browser import DESKTOP, PHONE, PROJECTOR
from tests.dashboard.plotting import download, limits

# For each lesson: what it has computed once it is ready, and a mark that must then be drawn.
READY = {
    "kkt": ("a line, with no room", "gradient"),
    "corner": ("the corner is C", "multipliers"),
    "traps": ("the least curvature is −2", "bend"),
    "penalty": ("c ends at 10⁵", "stairs"),
    "finite-arithmetic": ("not biactive", "trail"),
    "mixed-p": ("Infeasible at y = 0.423", "gap"),
    "membrane": ("It is not biactive", "ring"),
    "methods": ("3 KKT points", "maximum"),
    "control": ("biactive, M39", "stairs"),
}


def lesson(tab, slug):
    found = tab.page.locator(f".lesson.{slug}")
    expect(found).to_contain_text(READY[slug][0])
    return found


def box(found):
    return found.evaluate("(node) => node.getBoundingClientRect().toJSON()")


def middle(found):
    edges = box(found)
    return edges["x"] + edges["width"] / 2, edges["y"] + edges["height"] / 2


def in_lesson_2(tab, drawing, x, y):
    """Both of its drawings run from −1.8 to 1.8."""
    frame = box(tab.page.locator(f"[data-drawing={drawing}] .frame"))
    return frame["x"] + frame["width"] * (1.8 + x) / 3.6, frame["y"] + frame["height"] * (1.8 - y) / 3.6


def scrolled(tab):
    return tab.page.locator(".page").evaluate("(page) => page.scrollTop")


def swipe(tab, spots, before_lifting=lambda: None):
    screen = tab.page.context.new_cdp_session(tab.page)
    for k, (x, y) in enumerate(spots):
        touch = {"type": "touchMove" if k else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        screen.send("Input.dispatchTouchEvent", touch)
    before_lifting()
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_every_lesson_draws_fits_and_checks_a_prediction(visit):
    tab = visit("?tab=lessons")
    for slug in READY:
        found = lesson(tab, slug)
        expect(found.locator(f"[data-mark={READY[slug][1]}]").first).to_have_attribute("d", re.compile("^M"))
        expect(found.locator("math").first).to_be_visible()
        expect(tab.page.locator(".lesson")).to_have_count(1)
        expect(found.get_by_role("link")).to_have_attribute("href", f"?tab=lessons&lesson={slug}")
        found.locator(".quiz button").first.click()
        found.get_by_role("button", name="Check").click()
        expect(found.locator(".outcome")).to_contain_text(re.compile("As you predicted|The answer is"))
        expect(found.locator(".outcome")).to_be_in_viewport(ratio=1)
        tab.assert_reflows(scrolls=False)
        found.locator(".next").click()
    assert not [url for url in tab.requests if "mathjax" in url.lower()]

    expect(tab.page.locator(".lesson.practice")).to_be_visible()
    tab.button("7. To the membrane").click()
    found = lesson(tab, "membrane")
    expect(found.locator(".keys")).to_contain_text("near-M, suspicious13")
    tab.button("Close the gap").click()
    expect(found).to_contain_text("the corner is W-stationary")
    highest = box(found.locator("[data-mark=free]"))
    tab.page.mouse.click(highest["x"], highest["y"] - 5)
    expect(found).to_contain_text("Node (15,15)")
    tab.button("Open in the inspector").click()
    expect(tab.page.locator(".inspected")).to_contain_text("tr-2-16")
    expect(tab.page.locator(".picked:visible")).to_contain_text(re.compile(r"\(15, ?15\)"))


def test_dragging_the_star_changes_the_class_before_it_is_let_go(visit):
    tab = visit("?lesson=corner", DESKTOP)
    found, mouse = lesson(tab, "corner"), tab.page.mouse
    tab.assert_reflows(scrolls=False)
    mouse.move(*in_lesson_2(tab, "corner", 1, 0.6))
    mouse.down()
    for at, name, eta, arrows in [
        ((1, 0.08), "M", (-1, 0), 1),
        ((0.5, -1), "W", (-0.5, 1), 1),
        ((-1, -0.5), "S", (1, 0.5), 0),
    ]:
        mouse.move(*in_lesson_2(tab, "corner", *at), steps=5)
        expect(found).to_contain_text(f"({eta[0]}, {eta[1]}): the corner is {name}".replace("-", "−"))
        drawn = middle(found.locator("[data-mark=multipliers]"))
        assert drawn == pytest.approx(in_lesson_2(tab, "multipliers", *eta), abs=1.5)
        expect(found.locator("[data-mark=way-down]")).to_have_count(arrows)
    mouse.up()
    expect(found).to_contain_text("neither arm leads down")
    expect(found.get_by_role("slider", name="a")).to_have_value("10")


def test_the_saddle_runs_into_the_corner_and_a_reload_keeps_the_answers(visit):
    tab = visit("?tab=lessons&lesson=traps")
    found = lesson(tab, "traps")
    for _ in range(6):  # quicker than the server answers
        found.get_by_role("slider").press("ArrowRight")
    expect(found).to_contain_text("the least curvature is −998")
    tab.button("Escape").click()
    expect(found).to_contain_text("f falls from 2 to 1")
    for name in ("Rejects it", "Check"):
        tab.button(name).click()
    expect(found).to_contain_text("Passes the second-order test")
    tab.stand_still()
    tab.page.reload()
    expect(found.locator(".outcome")).to_contain_text("The answer is “Passes it”")
    expect(tab.button("M trap")).to_have_attribute("aria-pressed", "true")
    expect(found.get_by_role("slider")).to_have_value("7")
    tab.page.locator(".contents button").first.click()
    expect(tab.page).to_have_url(re.compile("lesson=kkt"))


def test_the_relaxed_set_follows_the_pointer_and_the_slider_stays_in_sight(visit):
    tab = visit("?lesson=methods")
    found = lesson(tab, "methods")
    scholtes = found.locator(".exhibit").first
    x, y = middle(scholtes.locator("[data-mark=maximum]"))
    tab.page.mouse.click(x + 18, y - 18)  # about (0.5, 0.5), which lies on y·w = ¼
    expect(scholtes).to_contain_text("1 KKT point: one that is about to split at (0.5, 0.5)")
    expect(found.locator(".slider b")).to_have_text("0.25")
    found.locator(".exhibit").last.get_by_role("button", name="Kadrani").click()
    expect(found.get_by_role("slider")).to_be_in_viewport(ratio=1)
    found.get_by_role("slider").press("End")
    expect(found.locator("[data-drawing=M-kadrani] + .readout")).to_contain_text("(9.8×10⁻⁴, 0.002)")


def test_the_lessons_work_by_touch_on_a_phone(visit):
    tab = visit("?lesson=corner", PHONE, touch=True)
    page, found = tab.page, lesson(tab, "corner")
    tab.assert_reflows()
    tops = [
        box(found.locator(part).first)["y"] for part in (".prose", ".toolbar", ".exhibit", ".quiz", ".next")
    ]
    assert tops == sorted(tops)

    found.locator(".exhibit").first.evaluate("(node) => node.scrollIntoView({block: 'center'})")
    place, label = scrolled(tab), found.locator("[data-drawing=corner] .label")

    def shows_the_class_beside_the_star():
        expect(found).to_contain_text("(−1, 1): the corner is W")
        expect(label).to_have_text("corner is W")
        assert middle(label) == pytest.approx(middle(found.locator("[data-mark=star]")), abs=80)

    swipe(
        tab,
        [in_lesson_2(tab, "corner", 1, b) for b in (0.6, 0.3, 0, -0.5, -1)],
        shows_the_class_beside_the_star,
    )
    assert scrolled(tab) == place
    swipe(tab, [in_lesson_2(tab, "corner", -2, b) for b in (-1, -0.7, -0.3, 0, 0.3)])
    tab.wait_until(lambda: scrolled(tab) > place + 30)
    expect(label).to_have_text("corner is W")
    tab.stand_still()

    found.locator(".about").last.tap()
    expect(tab.tip()).to_contain_text("the strongest class that it allows")
    found.get_by_role("button", name="Enlarge").last.tap()
    assert download(tab, "Save as image")[1].startswith(b"\x89PNG")
    page.keyboard.press("Escape")
    tab.button("M").tap()
    tab.button("Check").evaluate("(node) => node.scrollIntoView({block: 'end'})")
    tab.button("Check").tap()
    expect(found.locator(".outcome")).to_contain_text("As you predicted")
    expect(found.locator(".outcome")).to_be_in_viewport(ratio=1)

    tab.button("Next: Two traps").tap()
    expect(lesson(tab, "traps").locator("h2")).to_be_in_viewport(ratio=1)
    page.get_by_label("Lesson", exact=True).select_option(label="4. When c stays bounded")
    expect(lesson(tab, "penalty")).to_contain_text("misses S")


def test_a_link_deals_an_exercise_which_is_answered_printed_and_handed_over(visit):
    tab = visit("?level=2&seed=11", PHONE, touch=True)
    page, found, dealt = tab.page, tab.page.locator(".lesson.practice"), exercise(12, 2)
    expect(found.locator(".statement")).to_contain_text("Exercise 11")
    page.get_by_label("Seed").fill("0")
    page.keyboard.press("Enter")
    expect(found.get_by_role("alert")).to_contain_text("from 1 to 1,000,000, not 0")
    tab.button("Next exercise").tap()
    expect(found.locator(".statement")).to_contain_text("Exercise 12")
    expect(found.locator(".statement")).to_be_in_viewport()
    expect(page.get_by_label("Seed")).to_have_value("12")
    expect(page).to_have_url(re.compile("lesson=practice&level=2&seed=12$"))
    tab.button("Try multipliers").tap()
    typed = found.locator(".typed")
    for field, text in zip(range(2), ("-1/2", "3"), strict=True):
        typed.get_by_label("η̂ of").nth(field).fill(text)
        page.keyboard.press("Enter")
    expect(typed).to_contain_text("yours are (−1/2, 3)")
    tab.button("Check multipliers").tap()
    expect(typed.locator(".finding")).to_contain_text("do not hold")
    expect(found.locator(".elastic-working")).to_have_count(0)
    for name in (dealt.stationarity.capitalize(), "Yes" if dealt.b_stationary else "No", "Check"):
        tab.button(name).tap()
    expect(found.locator(".outcome")).to_contain_text(f"✓ Right. The point is {dealt.answer}.")
    expect(found.locator(".outcome")).to_be_in_viewport(ratio=1)
    tab.assert_reflows()
    page.reload()
    expect(typed).to_contain_text("yours are (−1/2, 3)")
    expect(found.locator(".tally")).to_have_text("1 of 1 right at the first try.")
    expect(found.locator(".elastic-working")).to_contain_text("Gradient in (x₁, x₂")
    tab.assert_reflows(PROJECTOR, scrolls=False)

    name, sheet = download(tab, "Printable sheet")
    assert name == "exercises-level-2-9-to-16.html"
    assert f"Solution 12: the point is {dealt.answer}" in sheet.decode()
    for button, suffix, words in [("Sheet as LaTeX", "16.tex", "Solution 12"), ("LaTeX", ".tex", r"\hat")]:
        name, document = download(tab, button)
        assert (
            name.endswith(suffix) and r"\begin{document}" in document.decode() and words in document.decode()
        )
    tab.button("Open under “Your problem”").click()
    expect(page.get_by_label("Model")).to_have_value(dealt.text)
    expect(page.locator(".examined")).to_contain_text(dealt.place.replace("-", "−"))


def test_a_wrapped_constraint_hangs_under_its_first_line(visit):
    tab = visit("?level=3&seed=2", (340, 700))
    expect(tab.page.locator(".statement")).to_contain_text("Exercise 2")
    starts = """(all) => all.map((row) => [...row.children].map((piece) => piece.getBoundingClientRect())
        .filter((piece, k, pieces) => !k || piece.top > pieces[k - 1].top + 10).map((piece) => piece.left))"""
    wrapped = [row for row in tab.page.locator(".exercise dd").evaluate_all(starts) if len(row) > 1]
    assert len(wrapped) > 1 and all(min(rest) > first + 10 for first, *rest in wrapped)


def test_the_c_traps_picture_shows_the_corner_and_both_minimisers_and_little_else(visit):
    model = "var y, w\nminimize (y - 1)^2 + (w - 1)^2\n0 <= y complements w >= 0\n"
    tab = visit("?" + urlencode({"model": model, "point": "y = 0, w = 0"}))
    tab.wait_until(lambda: tab.columns("landscape-contours")["level"])

    def fits():
        left, right, bottom, top = limits(tab, "landscape")
        return max(left, bottom) == pytest.approx(-0.2, abs=0.05) and 1.35 < min(right, top) < 1.7

    tab.wait_until(fits)
