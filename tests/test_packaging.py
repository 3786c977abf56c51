"""The package as users install it, and the promises that its layout makes."""

import asyncio
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from benchmarks.serving import Server
from benchmarks.student import Student, in_own_loop
from tests.references import ROOT, case_path

PACKAGES = ("elastic", "dashboard")


def ranges(requirements):
    return {canonicalize_name(entry.name): entry.specifier for entry in map(Requirement, requirements)}


def test_conda_gets_the_same_packages_and_allows_every_version_that_pip_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pip = ranges([*project["dependencies"], *project["optional-dependencies"]["lab"]])
    conda = ranges(yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"])
    conda["matplotlib"] = conda.pop("matplotlib-base")  # the same package, without Qt
    assert pip.keys() - conda.keys() == {"cyipopt-wheels"}
    assert conda.keys() - pip.keys() == {"cyipopt", "ipopt", "pip", "python", "scip"}
    assert conda["python"] == project["requires-python"]
    for name in pip.keys() & conda.keys():
        ends = {end.operator: end for end in pip[name]}
        assert ends[">="].version in conda[name]
        assert ends["<"] in set(conda[name])


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_points_an_intel_mac_to_conda(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    (tmp_path / "pyproject.toml").touch()
    (tmp_path / "sitecustomize.py").write_text(
        "import platform, sys, sysconfig; sysconfig.get_platform()\n"
        "sys.platform, platform.machine = 'darwin', lambda: 'x86_64'"
    )
    command = ["make", "serve", f"PYTHON={sys.executable}"]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    made = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "Use conda" in made.stderr
    assert not (tmp_path / ".venv").exists()


@pytest.mark.slow
def test_the_solver_loads_no_plotting_library():
    code = (
        "import sys, elastic.cli; elastic.solve(elastic.load('pr-1-8'))._repr_html_();"
        "print({'panel', 'bokeh', 'holoviews', 'plotly', 'dashboard'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for package in PACKAGES:
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], ["commit", "-m", "Source"]):
        subprocess.run([*git, *command], cwd=folder, check=True, capture_output=True)
    return folder


def install(requirement, folder):
    """Into a new environment, which borrows the dependencies of this one but not its editable install."""
    venv.create(folder)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    scripts = Path(sysconfig.get_path("scripts", "venv", {"base": str(folder)}))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = [
        scripts / "python",
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--ignore-installed",
    ]
    subprocess.run([*pip, "--no-index", requirement], cwd=folder, check=True, capture_output=True)
    return site, scripts / "elastic"


def files(folder):
    found = (path for package in PACKAGES for path in (folder / package).rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


async def opening_run(url):
    student = Student()
    await student.arrive(url)
    await student.watch_run()
    student.leave()
    return student.status


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_installed_outside_the_checkout(route, source, tmp_path):
    requirement = f"git+{source.as_uri()}"
    if route == "wheel":
        build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source]
        subprocess.run(build, check=True, capture_output=True)
        (requirement,) = tmp_path.glob("*.whl")
    site, command = install(requirement, tmp_path / "environment")
    assert files(site) == files(source)
    answer = subprocess.check_output([command, "solve", case_path("wedge"), "--json"], cwd=tmp_path)
    assert json.loads(answer)["objective"] == 0
    with Server("serve", program=command, folder=tmp_path) as server:
        assert "is S-stationary" in in_own_loop(asyncio.wait_for(opening_run(server.url), 120))
