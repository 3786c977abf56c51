"""How soon the page draws and answers, beside a bare Panel page: python -m benchmarks.page

Both are served by `panel serve`. Every load is in a fresh browser profile, with nothing cached.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from statistics import median

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from benchmarks.serving import CHROMIUM_FLAGS, Server, find_chromium, panel_serve

TARGET = 1.5
_PATIENCE_MS = 300_000

# The same probe on both pages: it notes when each canvas has first finished drawing a surface.
_PROBE = """
window.surfaces = []
const seen = new Set()
const drawArrays = WebGLRenderingContext.prototype.drawArrays
WebGLRenderingContext.prototype.drawArrays = function (mode, first, count) {
  drawArrays.call(this, mode, first, count)
  if (mode != this.TRIANGLES || count < 6 * 16 * 16 || seen.has(this)) return
  seen.add(this)
  queueMicrotask(() => {
    this.readPixels(0, 0, 1, 1, this.RGBA, this.UNSIGNED_BYTE, new Uint8Array(4))
    surfaces.push(performance.now())
  })
}
"""

# The time from an input event until `read` gives something new and the next frame is due.
_STOPWATCH = """(element, [trigger, read]) => {
  const value = () => JSON.stringify(new Function("element", `return ${read}`)(element))
  const before = value()
  window.delay = null
  window.addEventListener(trigger, (event) => {
    const poll = () => value() == before
      ? requestAnimationFrame(poll)
      : requestAnimationFrame(() => (window.delay = performance.now() - event.timeStamp))
    poll()
  }, {once: true, capture: true})
}"""


@contextmanager
def _loaded(browser: Browser, url: str, surfaces: int) -> Iterator[Page]:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(_PATIENCE_MS)
        context.add_init_script(_PROBE)
        page = context.new_page()
        page.goto(url, wait_until="commit")
        page.wait_for_function(f"window.surfaces?.length >= {surfaces}", polling=200)
        yield page


def _delay(page: Page) -> float:
    page.wait_for_function("window.delay", polling=100)
    return float(page.evaluate("window.delay"))


def _click(page: Page, target: Locator, at: tuple[float, float], trigger: str, read: str) -> float:
    box = target.bounding_box()
    assert box
    page.mouse.move(box["x"] + box["width"] * at[0], box["y"] + box["height"] * at[1])
    page.wait_for_timeout(1500)  # Plotly only takes a click on a point that it has found under the pointer
    target.evaluate(_STOPWATCH, [trigger, read])
    page.mouse.down()
    if trigger == "pointerdown":
        _delay(page)
    page.mouse.up()
    return _delay(page)


def _scrub(page: Page, turn: int) -> float:
    page.get_by_label("Timeline").focus()
    page.wait_for_timeout(1500)
    page.locator(".half").last.evaluate(_STOPWATCH, ["keydown", "element.dataset.drawn"])
    page.keyboard.press("End" if turn % 2 else "Home")
    return _delay(page)


def measure(browser: Browser, ours: str, bare: str, repeats: int) -> dict[str, float]:
    """Medians, in milliseconds."""
    times = defaultdict(list)
    for turn in range(repeats + 1):
        with _loaded(browser, bare, 1) as page:
            times["Bare page: first 3D frame"].append(page.evaluate("surfaces[0]"))
            plot = page.locator(".js-plotly-plot")
            delay = _click(page, plot, (0.46, 0.5), "pointerdown", "element._fullData.length")
        with _loaded(browser, ours, 2) as page:
            times["Dashboard: first 3D frame"].append(page.evaluate("surfaces[0]"))
            times["Dashboard: both halves drawn"].append(page.evaluate("surfaces[1]"))
        times["Bare page: click to highlight"].append(delay)
        if turn == 0:  # it has only warmed the servers
            times.clear()
    for n in (16, 64):
        with _loaded(browser, f"{ours}?problem=pr-2-{n}", 2) as page:
            page.get_by_label("Speed").select_option(label="Unpaced")
            page.locator('.status[data-state="ended"]').wait_for()
            half, read = page.locator(".half").first, "element.querySelector('.highlight').dataset.node"
            times[f"Dashboard, {n}×{n}: click to highlight"] = [
                _click(page, half, (0.4 + 0.06 * (turn % 2), 0.25), "pointerup", read)
                for turn in range(repeats)
            ]
            times[f"Dashboard, {n}×{n}: scrub to both halves redrawn"] = [
                _scrub(page, turn) for turn in range(repeats)
            ]
    return {name: median(values) for name, values in times.items()}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args(arguments).repeats
    if not (chromium := find_chromium()):
        raise SystemExit("This benchmark needs Chromium on PATH.")
    with (
        Server() as ours,
        Server(*panel_serve("benchmarks/bare_page.py"), path="/bare_page") as bare,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS) as browser,
    ):
        figures = measure(browser, ours.url, bare.url, repeats)
    for name, milliseconds in figures.items():
        print(f"{name:<48}{milliseconds:8.0f} ms")
    ratio = figures["Dashboard: first 3D frame"] / figures["Bare page: first 3D frame"]
    print(f"The first frame takes {ratio:.2f} times the bare page's (target: at most {TARGET}).")


if __name__ == "__main__":
    main()
