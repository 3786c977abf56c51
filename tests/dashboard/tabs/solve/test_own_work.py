"""In a real browser: the Solve tab keeps what its reader has made, and says what is the reader's."""

from dataclasses import replace

import numpy as np
import skfem
from playwright.sync_api import expect

import elastic
from dashboard.kit import theme
from dashboard.run import crossing
from elastic.control import ControlledMembrane
from elastic.formatting import number
from elastic.membrane.examples import hidden_valleys
from tests.dashboard.browser import PHONE
from tests.dashboard.plotting import download, screen
from tests.dashboard.views.test_membrane import ask, settled, spot

SHOWN_TEXT = """function text(node) {
  if (node.nodeType == Node.TEXT_NODE) return node.data
  const hidden = node instanceof Element && getComputedStyle(node).display == "none"
  return hidden ? "" : [...(node.shadowRoot ?? node).childNodes].map(text).join(" ")
}"""


def plate():
    """An L with a square hole, far from the origin, as a mesh and as the text of an .obj file."""
    square = skfem.MeshTri.init_tensor(np.linspace(0, 2, 17), np.linspace(0, 2, 17))
    s, t = square.p[:, square.t].mean(axis=1)
    kept = ~((s > 1.25) & (t > 1.25)) & (np.maximum(abs(s - 0.75), abs(t - 0.75)) > 0.25)
    mesh = skfem.MeshTri(square.p + np.array([[100], [0]]), square.t[:, kept])
    lines = [f"v {s} {t} 0" for s, t in mesh.p.T] + [f"f {a} {b} {c}" for a, b, c in mesh.t.T + 1]
    return mesh, "\n".join(lines).encode()


def upload(tab, where, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    tab.page.locator(f"{where} input[type=file]").set_input_files(file)


def enter(tab, label, text):
    tab.page.get_by_label(label).fill(text)
    tab.page.get_by_label(label).press("Enter")


def painted_near(tab, colour, place):
    """Whether the screen there has this colour, in any light."""
    x, y = np.rint(place).astype(int)
    seen = screen(tab.page)[y, x]
    wanted = np.array([int(colour[k : k + 2], 16) for k in (1, 3, 5)])
    return seen @ wanted / np.linalg.norm(seen) / np.linalg.norm(wanted) > 0.999


def test_a_controlled_membrane_shows_its_classes_and_takes_formulas_and_a_mesh(visit):
    tab = visit("?problem=oc-dome-8")
    page, half = tab.page, tab.page.locator(".half.mesh")
    tab.finish()
    page.get_by_label("Colour by").select_option("class")
    expect(half.locator('.painted [data-key="M"] b')).to_have_text("13")
    s, t = elastic.load("oc-dome-8").mesh.p
    for (across, along), colour in [((0.625, 0.5), theme.CLASSES["M"]), ((0.375, 0.5), theme.CONTACT)]:
        node = int(np.argmin(np.hypot(s - across, t - along)))
        assert painted_near(tab, colour, spot(settled(tab, half), node))
    page.get_by_label("Timeline").press("Home")
    expect(half.locator(".remark")).to_have_text("Classes show on the certified answer.")

    enter(tab, "Cost α", "")
    expect(page.get_by_label("Cost α")).to_have_value("1")  # the example's own

    mesh, content = plate()
    for label, text in [("Obstacle χ", "-0.02 - t/100"), ("Load", "-1"), ("Target d", "<b>t")]:
        enter(tab, label, text)
    expect(page.locator(".physics .error")).to_contain_text("The target's formula cannot be read")
    tab.wait_until(lambda: "load=-1" in page.url)
    page.get_by_label("Cost α").fill("1 + ")
    page.reload()
    expect(page.get_by_label("Cost α")).to_have_value("1 + ")
    enter(tab, "Cost α", "1")
    expect(page.get_by_label("Target d")).to_have_value("<b>t")
    expect(page.get_by_label("Obstacle χ")).to_have_value("-0.02 - t/100")
    enter(tab, "Target d", "0")
    expect(page.locator(".physics .error")).to_have_count(0)

    upload(tab, ".physics", "bent.obj", content.replace(b" 0\n", b" 1\n", 1))
    expect(page.locator(".physics .error")).to_contain_text("flat")
    upload(tab, ".physics", "plate.obj", content)
    expect(half).to_have_attribute("data-drawn", "plate · start")
    tab.button("Run").click()
    tab.finish()
    own = ControlledMembrane(mesh, obstacle="-0.02 - t/100", load=-1, upper=0)
    answer = elastic.solve(own)
    expect(tab.status()).to_contain_text(f"{answer.objective:.5g}"[:-1])
    page.get_by_label("Colour by").select_option("pressure")
    expect(half.locator(".ticks")).to_contain_text(number(np.max(answer.point.y / own.m), 2))
    ask(half, "(half.camera.orbit(0, 2), half.paint())")  # from straight above
    covered = "half.canvas.getContext('2d').getImageData(...half.camera.project({}, {}, 0).slice(0, 2), 1, 1)"
    places = {(0.7, 0.8): False, (1.7, 1.7): False, (1.5, 0.6): True, (0.6, 1.5): True}
    assert {at: ask(half, covered.format(*at) + ".data[3] == 255") for at in places} == places

    page.locator(".figure", has=half).get_by_label("Enlarge").click()
    name, picture = download(tab, "SVG")
    assert name.endswith(".svg") and b"pressure" in picture
    page.keyboard.press("Escape")

    page.get_by_label("Family").select_option("pr")
    tab.button("Undo").click()
    expect(half).to_have_attribute("data-drawn", "plate · finish")
    expect(page.get_by_label("Obstacle χ")).to_have_value("-0.02 - t/100")
    page.get_by_label("Family").select_option("oc-push")
    expect(page.get_by_label("Obstacle χ")).to_have_value("0")
    upload(tab, ".physics", "plate.obj", content)
    expect(page.get_by_label("Obstacle χ")).to_have_value("-0.02 - t/100")
    tab.assert_reflows(PHONE)
    assert not tab.lasting(tab.reading_faults)


def test_the_readers_crossing_and_start_are_not_taken_for_the_solvers(visit, tmp_path):
    first = elastic.solve(hidden_valleys())
    tested = (elastic.cross(first.problem, first.point, k) for k in elastic.near_m(first).suspicious)
    pays = replace(next(each for each in tested if each.outcome == "better"), stage=len(first.timeline) - 1)
    gone = replace(crossing.go_there(crossing.including(first, pays), pays), problem=first.problem)
    gone.save(tmp_path / "gone.run")

    tab = visit("?problem=pr-2-8&max_outer=1&recover=false")
    page = tab.page
    tab.finish()
    stopped = elastic.solve(elastic.load("pr-2-8"), elastic.Options(max_outer=1, recover=False))
    cause = stopped.message.partition(". ")[0]
    assert "".join(page.locator(".tab-solve").evaluate(SHOWN_TEXT).split()).count("".join(cause.split())) == 1
    tab.button("Formulas").click()
    expect(page.locator(".formulas").last).to_contain_text(number(stopped.steps[0].eps_achieved, 2))
    tab.button("Formulas").click()

    upload(tab, ".header", "gone.run", (tmp_path / "gone.run").read_bytes())
    expect(page.locator(".half.obstacle")).to_have_attribute("data-drawn", f"tr-2-16 · {gone.point.label}")
    expect(tab.button("Step")).to_be_disabled()
    tab.button("Move the frame").click()
    expect(page.locator(".score")).to_contain_text(f"The solver reaches {number(first.objective, 7)}.")
    tab.button("Solve from here").click()
    expect(page.locator(".own-start")).to_be_visible()
    tab.button("Clear start").click()
    expect(page.locator(".own-start")).to_have_count(0)
    tab.button("Undo").click()
    expect(tab.status()).to_contain_text(number(gone.objective, 7))
