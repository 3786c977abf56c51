"""Nothing that a reader typed is lost, and no result stands beside a text that it is not about."""

from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.dashboard.plotting import expect_class, unpace, upload
from tests.dashboard.tabs.problem.test_point_page import C_TRAP, point_at, wait_for_address

SLIP = C_TRAP.replace("(w - 1)", "(ww - 1)")
OTHER = "var y, w\nminimize (y + 1)^2 + (w + 1)^2\ny complements w"  # S at the origin, where C_TRAP is C


def test_texts_outlive_reloads_examples_and_uploads_and_back_returns(visit):
    tab = visit("?" + urlencode({"model": C_TRAP}))
    page = tab.page
    area, texts = page.get_by_label("Model"), page.get_by_label("Example")
    expect(area).to_have_value(C_TRAP)
    area.fill(SLIP)
    page.reload()
    expect(
        page.locator(".stale")
    ).to_be_visible()  # the address has brought back the last model that was read
    expect(area).to_have_value(SLIP)

    texts.select_option(label="A penalty that keeps growing")
    area.press("End")
    area.press("Space")
    edited = area.input_value()
    upload(tab, "upload-model", {"mine.mpcc": OTHER.encode()})
    wait_for_address(tab, "model", OTHER)
    expect(area).to_have_value(OTHER)

    tab.open_tab("Lessons")
    wait_for_address(tab, "tab", "lessons")
    page.go_back()
    expect(area).to_be_visible()
    page.go_forward()
    expect(page.locator(".tab-lessons")).to_be_visible()

    page.evaluate("sessionStorage.clear()")  # as in a new window, or on another day
    page.goto(page.url.partition("?")[0] + "?tab=problem&problem=pr-1-8")
    expect(area).to_have_value(OTHER)
    for title, text in [("Your text", SLIP), ("A penalty that keeps growing, edited", edited)]:
        texts.select_option(label=title)
        expect(area).to_have_value(text)
    page.once("dialog", lambda dialog: dialog.accept())
    tab.button("Delete").click()
    expect(texts).not_to_contain_text("edited")
    expect(texts).to_contain_text("Your text")


def test_an_edited_text_gets_its_own_answers(visit):
    tab = visit("?" + urlencode({"model": C_TRAP, "point": "y = 1, w = 0", "list": "all"}))
    page = tab.page
    area = page.get_by_label("Model")
    tab.wait_until(lambda: len(tab.columns("landscape-stationary")["text"]) == 3)
    area.fill(OTHER)
    expect(page.locator(".stale")).to_be_visible()
    point_at(tab, page.mouse.click, 0, 0, "y = 0, w = 0")
    expect(page.locator(".examined")).to_contain_text("At y = 0, w = 0")
    expect_class(tab, "S")
    expect(page.locator(".stale")).to_be_hidden()

    area.fill(OTHER.replace("y + 1", "y - 7"))
    tab.button("Solve from here").click()
    unpace(tab)
    tab.wait_for_state("ended")
    expect(page.locator(".variables")).to_have_text("y = 7w = 0")
    expect(tab.button("Step")).to_be_disabled()

    timeline = page.get_by_label("Timeline")
    last = int(timeline.input_value())
    for key in ["ArrowLeft", "ArrowLeft", "ArrowRight"] * (last - 1):
        timeline.press(key, delay=35)  # about as fast as the server answers
    wait_for_address(tab, "entry", "1")
    expect(timeline).to_have_value("1")
    tab.button("Clear your start").click()
    tab.wait_until(lambda: "start=" not in page.url)
