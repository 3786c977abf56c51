"""Classifying a point, and searching for the best, in a real browser."""

import json
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from tests.dashboard.browser import LAPTOP, NOTEBOOK, PHONE, TABLET
from tests.dashboard.plotting import download, expect_class, on_screen, unpace, upload

C_TRAP = "var y, w\nminimize (y - 1)^2 + (w - 1)^2\ny complements w"


def wait_for_address(tab, name, value):
    tab.wait_until(lambda: parse_qs(urlsplit(tab.page.url).query).get(name) == [value])


def point_at(tab, press, y, w, meant):
    """The plot may still be moving into place, so press again until the field shows what was meant."""
    field = tab.page.get_by_label("Point", exact=True)

    def arrived():
        if field.input_value() != meant:
            tab.page.locator(".bk-Figure:visible").first.scroll_into_view_if_needed()
            press(*on_screen(tab, "landscape", y, w))
            tab.page.wait_for_timeout(1000)
        return field.input_value() == meant

    tab.wait_until(arrived)


def test_a_point_is_linked_clicked_listed_uploaded_and_solved_from(visit):
    tab = visit("?" + urlencode({"model": C_TRAP, "point": "y = 0, w = 0", "search_seconds": 600}))
    page, examined = tab.page, tab.page.locator(".examined")
    field = page.get_by_label("Point", exact=True)
    expect_class(tab, "C")
    expect(field).to_have_value("y = 0, w = 0")
    expect(page.locator(".elastic-working")).to_contain_text("not B-stationary")
    expect(page.locator(".bk-Figure:visible")).to_have_count(1)

    def arrows():
        ends = tab.columns("landscape-direction")
        return sorted((x > 0, y > 0) for x, y in zip(ends["x_end"], ends["y_end"], strict=True))

    tab.wait_until(lambda: arrows() == [(False, True), (True, False)])
    tab.wait_until(lambda: tab.columns("landscape-contours")["level"])
    point_at(tab, page.mouse.click, 0.5, 0.2, "y = 0.5, w = 0")
    expect(page.locator(".reasons")).to_contain_text("feasible but not stationary")
    wait_for_address(tab, "point", "y = 0.5, w = 0")

    tab.button("All stationary points").click()
    expect(page.locator(".census")).to_contain_text("Complete")
    tab.wait_until(lambda: sorted(tab.columns("landscape-stationary")["text"]) == ["C", "S", "S"])
    page.locator(".stationary button", has_text="y = 0, w = 1").click()
    expect(examined).to_contain_text("At y = 0, w = 1")
    expect_class(tab, "S")
    assert not tab.lasting(tab.reading_faults)
    for size in (LAPTOP, NOTEBOOK, TABLET):
        tab.assert_reflows(size)

    upload(tab, "upload-point", {"theirs.csv": b"y,3e-5\nw,2e-5\n"})
    expect(examined).to_contain_text("y moves most, by 3×10⁻⁵")
    expect_class(tab, "C")
    field.fill("y = 1/3, w = <b>")
    field.press("Enter")
    expect(page.locator(".point-fault")).to_contain_text("<b>")

    field.fill("y = 0, w = 7/3")
    tab.button("Classify").click()
    expect(examined).to_contain_text("At y = 0, w = 7/3")
    tab.button("Solve from here").click()
    unpace(tab)
    tab.wait_for_state("ended")
    expect(page.locator(".variables")).to_have_text("y = 0w = 1")
    wait_for_address(tab, "start", "y = 0, w = 7/3")
    tab.wait_until(lambda: tab.columns("landscape-start")["y"] == pytest.approx([7 / 3]))

    expect(page.locator(".scope")).to_contain_text("This answer is local")
    tab.button("Search for the best").click()
    expect(page.locator(".attempts button").first).to_be_visible()
    expect(page.locator(".scope")).to_contain_text("This answer is global")
    tab.assert_reflows(PHONE)


def test_a_finger_classifies_the_corner_on_a_phone(visit):
    tab = visit("?" + urlencode({"model": C_TRAP, "point": "y = 1, w = 0"}), PHONE, touch=True)
    expect_class(tab, "S")
    tab.wait_until(lambda: tab.columns("landscape-contours")["level"])
    point_at(tab, tab.page.touchscreen.tap, 0.04, -0.04, "y = 0, w = 0")
    expect_class(tab, "C")
    tab.assert_reflows()
    tab.page.get_by_label("Point", exact=True).fill("0, 1")
    tab.page.locator(".page").evaluate("(page) => page.scrollTop = 0")
    tab.button("Classify").tap()
    expect(tab.page.locator(".examined", has_text="y = 0, w = 1")).to_be_in_viewport()


def test_a_student_tries_multipliers_then_takes_the_working_and_compares_the_methods(visit):
    tab = visit("?" + urlencode({"model": C_TRAP, "method": "scholtes"}))
    page = tab.page
    expect(page.get_by_label("Method", exact=True)).to_have_value("scholtes")
    page.get_by_label("Point", exact=True).fill("0, 0")
    tab.button("Try multipliers").click()
    for second, finding in [("1/2", "In the row of w"), ("−2", "C-stationary")]:
        page.get_by_label("η̂ of y").fill("-2")
        page.get_by_label("η̂ of w").fill(second)
        tab.button("Check").click()
        expect(page.locator(".typed-multipliers .finding")).to_contain_text(finding)
        expect(page.locator(".typed-multipliers figcaption")).to_contain_text(f"(−2, {second})")
    expect(page.locator(".elastic-working, .chip:visible")).to_have_count(0)
    assert not tab.columns("landscape-direction")["x_end"]

    tab.button("Show the working").click()
    assert b"\\begin{tikzpicture}" in download(tab, "LaTeX")[1]
    page.locator(".elastic-working").get_by_label("Enlarge").click()
    name, content = download(tab, "PDF")
    assert name.endswith("multipliers.pdf") and content.startswith(b"%PDF")
    page.keyboard.press("Escape")

    tab.button("Compare").click()
    expect(page.locator(".comparison [role=status]")).to_have_text("7 of 7 done")
    rows = json.loads(download(tab, "JSON")[1])
    assert {row["objective"] for row in rows if row["status"] == "solved"} <= {1, 2}  # a minimum, or the trap
    tab.wait_until(lambda: len(tab.columns("landscape-paths")["xs"]) == len(rows) == 7)
    tab.assert_reflows(PHONE)
