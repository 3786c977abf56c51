"""The working as LaTeX. It is compiled only where pdflatex is installed."""

import re
import shutil
import subprocess

import casadi
import pytest

import elastic
from elastic.examining.working.latex_text import as_latex_text
from elastic.teaching.sheet import problem_sheet
from tests.references import case

AWKWARD = [r"\input{x}", "a_b%c&d#e", "$x^{", "é[1]~^^5c", "价格\n\n", "α₁"]


def awkward():
    symbols = [casadi.SX.sym(name) for name in AWKWARD]
    rows = {name: symbol >= 0 for name, symbol in zip(AWKWARD[2:], symbols[2:], strict=True)}
    return elastic.from_casadi(
        symbols, minimize=sum(symbols), constraints=rows, pairs={AWKWARD[0]: symbols[:2]}
    )


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("4λ₁ ≥ η̂_y2", r"4$\lambda {}_{1}$ ${\ge}$ $\hat\eta_{y2}$"),
        ("a_b is 5%", r"a\_b is 5\%"),
        (r"\end{x}", r"\textbackslash{}end\{$x$\}"),
        ("café 价", r"caf\'{e} {[}U+4EF7{]}"),
    ],
)
def test_symbols_become_mathematics_and_the_rest_stays_text(text, code):
    assert as_latex_text(text) == code


def test_names_bring_no_command_of_their_own():
    plain = elastic.working(case("wedge"), [0, 0, 0]).latex()
    code = elastic.working(awkward(), [0] * 6).latex()
    assert code.isascii() and code.count(r"\begin{tikzpicture}") == plain.count(r"\begin{tikzpicture}") == 1
    new = set(re.findall(r"\\[a-z]+", code)) - set(re.findall(r"\\[a-z]+", plain))
    assert new <= {r"\textbackslash", r"\textasciicircum", r"\textasciitilde", r"\alpha", r"\qquad"}
    bare = re.sub(r"\\.", "", code)
    assert bare.count("{") == bare.count("}") and bare.count("$") % 2 == 0 and not set(bare) & set("%#")


def test_a_fragment_is_the_body_of_the_document():
    found = elastic.working(case("c-trap"), [0, 0])
    assert (
        "documentclass" not in found.latex(standalone=False)
        and found.latex(standalone=False) in found.latex()
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_a_sheet_of_every_kind_of_point_compiles(tmp_path):
    points = [(case("wedge"), point) for point in ([0, 0, 0], [1, 0, 0], [1, 1, 9])]
    sheet = problem_sheet([*points, (awkward(), [0] * 6, AWKWARD[1])], title=AWKWARD[0])
    sheet.save(tmp_path / "sheet.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "sheet.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-1500:]
