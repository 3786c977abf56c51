"""A real browser tab."""

import time
from collections import defaultdict
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from benchmarks.serving import CHROMIUM_FLAGS as CHROMIUM_FLAGS
from benchmarks.serving import ROOT as ROOT
from benchmarks.serving import Server as Server
from dashboard.run.session import TABS
from tests.dashboard.driving import PATIENCE, wait_until

PROJECTOR, DESKTOP = (1366, 768), (1920, 1080)
PHONE, TABLET, NOTEBOOK, LAPTOP = (390, 800), (820, 1100), (1000, 700), (1280, 590)
_LAYOUT_FAULTS, _READING_FAULTS, _STANDSTILL = (
    Path(__file__).with_name(f"{name}.js").read_text(encoding="utf-8")
    for name in ("layout_faults", "reading_faults", "standstill")
)

expect.set_options(timeout=1000 * PATIENCE / 2)


class Window:
    """A browser's window with storage of its own. Opening one costs a second of CPU, so they are lent."""

    _free = defaultdict(list)  # noqa: RUF012

    def __init__(self, browser, touch):
        self._key, self.context = (browser, touch), browser.new_context(has_touch=touch)
        self.context.set_default_timeout(1000 * PATIENCE / 2)
        self._blank = self.context.new_page()  # which keeps it open
        self._devtools = self.context.new_cdp_session(self._blank)

    @classmethod
    def borrow(cls, browser, touch):
        free = cls._free[browser, touch]
        return free.pop() if free else cls(browser, touch)

    def give_back(self, url):
        """It forgets everything but the scripts in its cache."""
        for page in self.context.pages:
            if page is not self._blank:
                page.close()
        origin = "{0.scheme}://{0.netloc}".format(urlsplit(url))
        self._devtools.send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "local_storage"})
        self.context.clear_cookies()
        self.context.clear_permissions()
        self.context.set_offline(False)
        self._free[self._key].append(self)


class Visit:
    """One browser tab. `page` is Playwright's, whose locators see through Panel's shadow roots."""

    def __init__(self, browser, url, size=PROJECTOR, touch=False):
        self._window, self._url = Window.borrow(browser, touch), url
        self._home = urlsplit(url).netloc
        self.errors, self.requests = [], []
        self.page = page = self._window.context.new_page()
        self.resize(size)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("websocket", lambda websocket: self.requests.append(websocket.url))
        page.goto(url, wait_until="commit")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._window.give_back(self._url)

    def assert_clean(self):
        remote = [url for url in self.requests if not url.startswith(("data:", "blob:"))]
        outside = [url for url in remote if urlsplit(url).netloc != self._home]
        assert not outside, f"Requests to other hosts: {outside}"
        assert not self.errors, f"Errors on the console: {self.errors}"

    def resize(self, size):
        self.page.set_viewport_size({"width": size[0], "height": size[1]})

    def stand_still(self):
        """Wait until the page is drawn and nothing on it moves."""
        self.page.wait_for_function("window.Bokeh?.index?.roots.length")
        self.wait_until(lambda: self.page.evaluate(_STANDSTILL))

    def layout_faults(self, scrolls=True):
        """What is cut off, lies outside the page or is too narrow, at this moment."""
        return self.page.evaluate(_LAYOUT_FAULTS, scrolls)

    def reading_faults(self):
        """What overlaps, is not typeset or is not explained, at this moment."""
        return self.page.evaluate(_READING_FAULTS)

    def lasting(self, find_faults, seconds=PATIENCE / 2):
        """The faults that do not go away. A page that is still being drawn has others, and may have none."""
        deadline = time.monotonic() + seconds
        while True:
            self.stand_still()
            if not (faults := find_faults()) or time.monotonic() > deadline:
                return faults

    def assert_reflows(self, size=None, scrolls=True):
        """Once the layout has settled at this size, it has no faults, and scrolls only if it may."""
        if size:
            self.resize(size)
        faults = self.lasting(lambda: self.layout_faults(scrolls))
        assert not faults, f"At {self.page.viewport_size}: {faults}"

    def photograph(self, path):
        """A screenshot of the whole page, however far it scrolls."""
        size = self.page.viewport_size
        self.resize((size["width"], self.page.locator(".page").evaluate("(page) => page.scrollHeight")))
        self.stand_still()
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)

    def tip(self):
        """The explanation on show."""
        return self.page.locator(".tip:popover-open")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def open_tab(self, title):
        """Until the server has answered, a locator would find the buttons of the last tab."""
        self.page.locator(".tabs").get_by_text(title, exact=True).click()
        name = next(name for name in TABS if TABS[name] == title)
        expect(self.page.locator(f".tab-{name}")).to_be_visible()
        expect(self.page.locator(".tab:visible")).to_have_count(1)

    def status(self):
        """The visible status line. Its `data-state` is the Session's state."""
        return self.page.locator(".status:visible")

    def wait_for_state(self, state):
        # While one tab gives way to another, two status lines can be visible.
        expect(self.status().and_(self.page.locator(f"[data-state={state}]"))).to_have_count(1)

    def unpace(self):
        self.page.get_by_label("Speed").locator("visible=true").first.select_option(label="Unpaced")

    def finish(self):
        """Let the run go on unpaced to its end."""
        self.unpace()
        self.wait_for_state("ended")

    def model(self, name, expression="model"):
        """Evaluate JavaScript on the Bokeh model with this name, once there is one."""
        models = "(window.Bokeh?.documents ?? []).flatMap((each) => [...each.all_models])"
        find = f"{models}.find((model) => model.name == name)"
        self.page.wait_for_function(f"(name) => !!{find}", arg=name)
        return self.page.evaluate(f"(name) => {{ const model = {find}; return {expression} }}", name)

    def columns(self, name):
        """What the browser holds in the ColumnDataSource with this name, as lists."""
        return self.model(name, "Object.fromEntries(model.columns().map((c) => [c, [...model.get(c)]]))")

    def wait_until(self, condition):
        """Poll a Python condition while the page goes on."""
        wait_until(condition, tick=lambda: self.page.wait_for_timeout(50))
