"""The notebook and the one-line views, in a real kernel and a real JupyterLab."""

import subprocess
import sys
from types import ModuleType

import nbformat
import panel as pn
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient
from playwright.sync_api import expect

import dashboard
import elastic
from dashboard.notebook import _bridge
from tests.dashboard.browser import Visit
from tests.dashboard.driving import PATIENCE
from tests.dashboard.jupyter import NOTEBOOK, jupyterlab, private_places

CORNER = "var y, w\nminimize (y + 1)^2 + (w + 2)^2\n0 <= y complements w >= 0\n"


@pytest.fixture
def private_jupyter(tmp_path, monkeypatch):
    for name, place in private_places(tmp_path).items():
        monkeypatch.setenv(name, place)


def test_importing_dashboard_stays_light():
    code = "import sys, dashboard; assert 'live' in dir(dashboard) and 'panel' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("view", "arguments", "cause"),
    [
        ("membrane", ["pr-1-8"], "elastic.solve returns"),
        ("inspect", [None], "elastic.solve returns"),
        ("live", [3], "Expected a problem"),
        ("live", ["pr-1-8", "fast"], "Expected elastic.Options"),
    ],
)
def test_a_view_of_the_wrong_thing_is_refused(view, arguments, cause):
    with pytest.raises(elastic.InputError, match=cause):
        getattr(dashboard, view)(*arguments)


def test_any_result_can_be_inspected_but_only_a_membrane_drawn():
    result = elastic.solve(elastic.parse(CORNER))
    assert dashboard.inspect(result).result is result
    with pytest.raises(elastic.InputError, match="not a membrane"):
        dashboard.membrane(result)


@pytest.mark.parametrize("installed", [False, True])
@pytest.mark.parametrize("editor", ["JupyterLab", "VS Code", "Colab"])
def test_an_editor_that_needs_jupyter_bokeh_uses_it_or_asks_for_it(editor, installed, monkeypatch):
    if editor == "Colab":
        monkeypatch.setitem(sys.modules, "google.colab", ModuleType("google.colab"))
    if not installed:
        monkeypatch.setitem(sys.modules, "jupyter_bokeh", None)
    with pn.config.set(comms="default"):
        advice = _bridge("vscode-notebook-cell:/tour.ipynb#W1" if editor == "VS Code" else "membrane")
        assert (pn.config.comms == "vscode") is (installed and editor == "VS Code")
    if installed or editor == "JupyterLab":
        assert not advice
    else:
        assert editor in advice and "pip install jupyter_bokeh" in advice


def test_the_notebook_is_committed_without_outputs():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    assert not [cell.id for cell in notebook.cells if cell.get("outputs") or cell.get("execution_count")]


@pytest.mark.slow
def test_the_notebook_runs(private_jupyter):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell('print(f"{page.result.objective:.4g}")', id="unwatched"))
    NotebookClient(notebook, timeout=PATIENCE).execute()
    outputs = {cell.id: cell.outputs for cell in notebook.cells if cell.cell_type == "code"}
    assert not [output for each in outputs.values() for output in each if output.get("name") == "stderr"]

    def shown(cell):
        return outputs[cell][-1].data["text/html"]

    assert "pass the stop test" in "".join(output.text for output in outputs["loop"])
    assert "pr-1-16: solved, objective 0.826" in shown("solve")
    assert "strongly stationary (S)" in shown("certificate")
    assert all("Bokeh" in shown(cell) for cell in ("membrane", "inspector", "live"))
    assert "M-stationary but not strongly stationary" in shown("own")
    assert "y = 2, w = 0" in shown("answer")
    assert "The other arm is better" in shown("cross") and "worse" in outputs["cross"][0].text
    assert "The stationarity equation" in shown("working")
    assert "2 stationary points" in shown("points")
    assert "M-stationary but not strongly stationary" in shown("snap")
    assert outputs["local"][0].text == "4, local\n"
    assert "solved, objective 2.25" in shown("thorough")
    assert "switched" in shown("sweep") and "image/png" in outputs["figure"][-1].data
    assert outputs["table"][0].text.startswith(r"\begin{tabular}")
    assert outputs["unwatched"][0].text == "1.085\n"
    assert len(nbformat.writes(notebook)) < 10e6  # the scripts are there once, and not with each view


@pytest.mark.slow
def test_interrupting_the_kernel_stops_a_solve_cleanly(private_jupyter):
    code = """
import elastic
def announce(inner):
    if (inner.n, inner.iteration) == (1, 1):
        print("solving", flush=True)
result = elastic.solve(elastic.load("pr-2-32"), callback=announce)
"""
    manager, client = start_new_kernel(startup_timeout=PATIENCE)

    def interrupt(message):
        if "solving" in message["content"].get("text", ""):
            manager.interrupt_kernel()

    asked = {
        "status": "result.status.value",
        "kept": "len(result.steps) > 0",
        "next": "elastic.solve(elastic.load('pr-1-8')).status.value",
    }
    try:
        reply = client.execute_interactive(
            code, user_expressions=asked, output_hook=interrupt, timeout=PATIENCE
        )
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert reply["content"]["status"] == "ok", reply["content"]
    answers = {
        name: told["data"]["text/plain"] for name, told in reply["content"]["user_expressions"].items()
    }
    assert answers == {"status": "'stopped'", "kept": "True", "next": "'solved'"}


def test_the_dashboard_renders_and_streams_in_jupyterlab(browser, tmp_path):
    cells = [cell.id for cell in nbformat.read(NOTEBOOK, as_version=4).cells]
    with jupyterlab(tmp_path) as lab, Visit(browser, lab.url) as tab:
        page, notebook = tab.page, "jupyterapp.shell.currentWidget"

        def run(cell):
            page.evaluate(f"{notebook}.content.activeCellIndex = {cells.index(cell)}")
            page.evaluate("jupyterapp.commands.execute('notebook:run-cell').then(() => null)")
            page.evaluate(f"{notebook}.content.scrollToItem({cells.index(cell)}, 'start')")
            return page.locator(".jp-Cell.jp-mod-active")

        kernel = f"window.jupyterapp && {notebook}?.sessionContext?.session?.kernel"
        page.wait_for_function(f"({kernel})?.status == 'idle'")
        run("loop")
        run("solve")
        expect(run("membrane").locator(".caption").first).to_have_text("pr-1-16 · finish")

        inspector = run("inspector")
        inspector.get_by_role("button", name="Go to Cstat").click()
        expect(inspector.locator(".picked")).to_contain_text("η̂")

        live = run("live")
        expect(live.locator(".status")).to_have_attribute("data-state", "running")
        expect(live.locator(".caption").first).to_contain_text("n = ")
        assert live.locator(".plot canvas").first.bounding_box()["height"] > 100
        live.get_by_label("Speed").select_option(label="Unpaced")
        expect(live.locator(".status")).to_contain_text("1.085")
        expect(live.locator(".caption").first).to_have_text("pr-2-16 · finish")

        live.locator(".tabs").get_by_text("Lessons").click()
        live.get_by_role("button", name="3. Two traps").click()
        live.get_by_role("button", name="Escape").click()
        expect(live).to_contain_text("f falls from 2 to 1")
        expect(live.locator('[data-mark="landing"]').first).to_be_visible()

        run("own")
        own = run("own-live")  # its first results are ready before the browser has connected
        expect(own.locator(".status:visible")).to_contain_text("objective 0")
        expect(own.locator(".status:visible")).to_have_attribute("data-state", "ended")

        # As in VS Code, where jupyter_bokeh carries the messages.
        bridge = "import panel; panel.config.comms = 'vscode'; dashboard.live('pr-1-8')"
        page.evaluate(
            f"(code) => {notebook}.model.sharedModel.cells[{cells.index('thorough')}].setSource(code)", bridge
        )
        bridged = run("thorough")
        bridged.get_by_label("Speed").select_option(label="Unpaced")
        expect(bridged.locator(".status")).to_have_attribute("data-state", "ended")
        expect(bridged.locator(".bk-Figure")).to_have_count(4)

        sizes = page.evaluate(
            f"{notebook}.content.widgets.map((c) => JSON.stringify(c.model.toJSON()).length)"
        )
        assert sum(size > 4e6 for size in sizes) == 1  # only one output carries the scripts
        assert max(sizes) < 26e6 / 2  # of the first release's
        tab.assert_clean()
