"""The manual's examples run, the README's does what it says, and every link leads somewhere."""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import dashboard
import elastic

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.is_file()
        assert not anchor or anchor in anchors(target)


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES[1:] if examples(page)], ids=lambda page: page.name)
def test_the_examples_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), names)


@pytest.mark.slow
@pytest.mark.parametrize(("encoding", "zeta"), [("utf-8", "ζ₁ + ζ₂"), ("cp1252", "zeta1 + zeta2")])
def test_the_readme_example(encoding, zeta):
    [example] = examples(PAGES[0])
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    printed = subprocess.check_output([sys.executable, "-c", example], env=environment, encoding=encoding)
    assert zeta in printed
    assert "so c grows from 10 to 100" in printed
    assert "C-stationary but not M-stationary" in printed
    assert "not B-stationary" in printed
    assert float(printed.splitlines()[-1]) == pytest.approx(1.0)


PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (elastic, dashboard)
    for name in package.__all__
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_explains_its_parameters_and_has_an_example(name):
    public, text = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    parameters = inspect.signature(public).parameters if inspect.isfunction(public) else ()
    assert [parameter for parameter in parameters if not re.search(rf"\b{parameter}\b", text)] == []
    assert ">>> " in text
