"""Every command on the manual's page about the command line does its work."""

import re
import shlex
from pathlib import Path

import pytest

from elastic.cli import main
from tests.references import ROOT

PAGE = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", re.findall(r"^elastic (.*)", PAGE, re.MULTILINE))
def test_a_command_of_the_page(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("trap.mpcc").write_text(re.search(r"```mpcc\n(.*?)```", PAGE, re.DOTALL)[1])
    assert main(shlex.split(command)) == 0
    assert capsys.readouterr().out or len(list(tmp_path.iterdir())) == 2
