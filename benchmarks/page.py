"""How soon the page draws and answers, and what a view adds to a notebook: python -m benchmarks page

The dashboard, a bare Panel page and any other checkout are served by `panel serve`, and loaded by turns.
A first visit is in a fresh browser profile, with nothing cached.
"""

import argparse
import json
import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median

import nbformat
from nbclient import NotebookClient
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.serving import CHROMIUM_FLAGS, ROOT, Server, find_chromium, panel_serve

OURS, BARE, OTHER = "Dashboard", "Bare page", "Other checkout"
_PATIENCE_MS = 300_000
_FIRST_VIEW = "import dashboard, elastic\ndashboard.membrane(elastic.solve(elastic.load('pr-1-16')))"
_FETCHED = """[...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")]
  .reduce((sum, entry) => sum + entry.transferSize, 0) / 1000"""

# The same probe on every page: it notes when each canvas has first finished drawing a surface.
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


def _load(page: Page, url: str, surfaces: int) -> None:
    page.goto(url, wait_until="commit")
    page.wait_for_function(f"window.surfaces?.length >= {surfaces}", polling=200)


@contextmanager
def _loaded(browser: Browser, url: str, surfaces: int) -> Iterator[Page]:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(_PATIENCE_MS)
        context.add_init_script(_PROBE)
        page = context.new_page()
        _load(page, url, surfaces)
        yield page


def _delay(page: Page) -> float:
    page.wait_for_function("window.delay", polling=100)
    return float(page.evaluate("window.delay"))


def _click(page: Page, turn: int) -> float:
    half = page.locator(".half").first
    aim = """({half}, turn) => {
      const node = half.pose.pair_nodes[turn % 2 ? 20 : 200]
      const [box, [x, y]] = [half.canvas.getBoundingClientRect(), half.spot(node)]
      return [box.left + x, box.top + y]
    }"""
    page.mouse.move(*half.evaluate(aim, turn))
    page.wait_for_timeout(500)
    half.evaluate(_STOPWATCH, ["pointerup", "element.querySelector('.highlight').dataset.node"])
    page.mouse.down()
    page.mouse.up()
    return _delay(page)


def _scrub(page: Page, turn: int) -> float:
    page.get_by_label("Timeline").focus()
    page.wait_for_timeout(1500)
    page.locator(".half").last.evaluate(_STOPWATCH, ["keydown", "element.dataset.drawn"])
    page.keyboard.press("End" if turn % 2 else "Home")
    return _delay(page)


def loading(browser: Browser, urls: Mapping[str, str], repeats: int) -> dict[str, float]:
    """Medians."""
    figures = defaultdict(list)
    for turn in range(repeats + 1):
        for name, url in urls.items():
            with _loaded(browser, url, 1 if name == BARE else 2) as page:
                figures[f"{name}: first 3D frame, ms"].append(page.evaluate("surfaces[0]"))
                if name != BARE:
                    figures[f"{name}: both halves drawn, ms"].append(page.evaluate("surfaces[1]"))
                    figures[f"{name}: fetched, kB"].append(page.evaluate(_FETCHED))
                if name == OURS:
                    page.goto("about:blank")
                    _load(page, url, 2)
                    figures[f"{name}, second visit: first 3D frame, ms"].append(page.evaluate("surfaces[0]"))
                    figures[f"{name}, second visit: fetched, kB"].append(page.evaluate(_FETCHED))
        if turn == 0:  # it has only warmed the servers
            figures.clear()
    return {name: median(values) for name, values in figures.items()}


def answering(browser: Browser, url: str, repeats: int) -> dict[str, float]:
    """Medians."""
    figures = {}
    for n in (16, 64):
        with _loaded(browser, f"{url}?problem=pr-2-{n}", 2) as page:
            page.get_by_label("Speed").select_option(label="Unpaced")
            page.locator('.status[data-state="ended"]').wait_for()
            for what, act in [("click to highlight", _click), ("scrub to both halves redrawn", _scrub)]:
                figures[f"{OURS}, {n}×{n}: {what}, ms"] = median(act(page, turn) for turn in range(repeats))
    return figures


def first_view_kilobytes(checkout: Path) -> float:
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(_FIRST_VIEW)])
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "PYTHONPATH": str(checkout), "IPYTHONDIR": folder}
        NotebookClient(notebook, timeout=_PATIENCE_MS // 1000).execute(cwd=folder, env=environment)
    return len(json.dumps(notebook, ensure_ascii=False).encode()) / 1000


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--against", type=Path, help="another checkout, whose dependencies are installed")
    given = parser.parse_args(arguments)
    checkouts = {OURS: ROOT} | ({OTHER: given.against.resolve()} if given.against else {})
    if given.against and not (given.against / "apps" / "obstacle.py").is_file():
        parser.error(f"{given.against} has no apps/obstacle.py")
    if not (chromium := find_chromium()):
        raise SystemExit("This benchmark needs Chromium on PATH.")
    servers = {name: Server(folder=at, environment={"PYTHONPATH": str(at)}) for name, at in checkouts.items()}
    servers[BARE] = Server(*panel_serve("benchmarks/bare_page.py"), path="/bare_page")
    with ExitStack() as stack:
        urls = {name: stack.enter_context(server).url for name, server in servers.items()}
        launch = stack.enter_context(sync_playwright()).chromium.launch
        browser = stack.enter_context(launch(executable_path=chromium, args=CHROMIUM_FLAGS))
        figures = loading(browser, urls, given.repeats) | answering(browser, urls[OURS], given.repeats)
    for name, checkout in checkouts.items():
        figures[f"{name}: a notebook's first view, kB"] = first_view_kilobytes(checkout)
    for name, figure in figures.items():
        print(f"{name:<52}{figure:8.0f}")
    for name in (BARE, OTHER):
        if theirs := figures.get(f"{name}: first 3D frame, ms"):
            ratio = figures[f"{OURS}: first 3D frame, ms"] / theirs
            print(f"The first frame takes {ratio:.2f} times as long as the {name.lower()}'s.")


if __name__ == "__main__":
    main()
