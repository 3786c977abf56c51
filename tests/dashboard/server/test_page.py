"""What the served page asks a browser to fetch before its first picture."""

import re
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

from benchmarks.student import Student, in_own_loop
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
        await student.arrive(server.url)
        await student.open_tab("table")
        student.leave()
        return student.style_sheets

    sheets = in_own_loop(visit())
    assert sheets and all(sheet.startswith("static/") for sheet in sheets), sheets
