"""What the served page fetches before its first picture, and how it connects and reconnects."""

import asyncio
import re
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

from playwright.sync_api import expect

from benchmarks.student import Student, in_own_loop
from tests.dashboard.browser import Visit
from tests.dashboard.driving import PATIENCE

_RELEASED_BYTES = 7_780_000  # of scripts, in the first release


def test_its_scripts_are_few_and_stay_in_the_browser(server):
    fetch = build_opener(ProxyHandler({})).open
    with fetch(server.url, timeout=PATIENCE) as page:
        scripts = re.findall(r'<script[^>]* src="(.*?)"', page.read().decode())
    size = 0
    for script in scripts:
        with fetch(urljoin(server.url, script), timeout=PATIENCE) as answer:
            assert "max-age" in answer.headers.get("Cache-Control", ""), script
            size += len(answer.read())
    assert 0 < size < _RELEASED_BYTES / 2


def test_no_style_sheet_comes_from_the_internet(server):
    async def visit():
        student = Student()
        await student.arrive(server.url + "?tab=problem")
        student.leave()
        return student.style_sheets

    sheets = in_own_loop(visit())
    assert sheets and all(sheet.startswith("static/") for sheet in sheets), sheets


def test_a_change_reaches_a_browser_that_is_still_drawing_its_page(server):
    async def visit():
        student, url = Student(), server.url + "?lesson=traps"
        await student.connect(url, await student.request(url), drawn=False)
        received = student.received
        await asyncio.wait_for(student.move_slider("c", 7), PATIENCE / 2)
        student.leave()
        return student.received - received

    assert in_own_loop(visit()) > 0


def test_a_page_says_that_it_waits_and_then_outlives_the_loss_of_its_connection(browser, server):
    with Visit(browser, server.url + "?lesson=traps") as tab:
        page, held = tab.page, []
        for name in ("Rejects it", "Check"):
            tab.button(name).click()
        outcome = page.locator(".lesson.traps .outcome")
        expect(outcome).to_contain_text("Passes it")
        expect(page.locator("#waiting")).to_have_count(0)
        tab.stand_still()

        def lose(sending):
            """The page asks after its server when the network returns, and that question meets this."""
            page.evaluate(f"() => {{ WebSocket.prototype.send = function () {{ {sending} }} }}")
            page.evaluate("() => { const wait = setTimeout; setTimeout = (act, ms) => wait(act, ms / 10) }")
            page.evaluate("dispatchEvent(new Event('online'))")

        page.route(server.url, lambda route: (held.append(route), route.abort()))
        lose("this.close()")
        tab.wait_until(lambda: len(held) > 1)
        expect(page.locator("#disconnected")).to_contain_text("reconnect by itself")
        expect(outcome).to_be_visible()  # while the server is out of reach, the page stays
        page.route("**/bokeh.min.js*", lambda route: held.append(route))
        page.unroute(server.url)
        expect(page.locator("#waiting")).to_contain_text("no need to reload")
        tab.wait_until(lambda: "bokeh" in held[-1].request.url)
        held[-1].continue_()
        page.unroute("**/bokeh.min.js*")
        expect(outcome).to_contain_text("Passes it")

        with page.expect_navigation():
            lose("")  # as when a network drops without a word
        expect(outcome).to_contain_text("Passes it")
        expect(page.locator("#disconnected")).to_have_count(0)
