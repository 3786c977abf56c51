"""The examples and figures of docs/models.md and docs/saved-runs.md are true."""

import re

import pytest

import elastic
from elastic.modelling import limits
from tests.references import ROOT

DOCS = ROOT / "docs"
MODELS, RUNS = ((DOCS / name).read_text(encoding="utf-8") for name in ("models.md", "saved-runs.md"))


def examples(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL))


def test_the_python_examples_print_what_their_comments_say():
    printed = []
    exec(examples(MODELS, "python"), {"print": lambda *values: printed.append(values[-1])})
    said = [{"x": 3, "y": 2}, {"y": 3, "w": 0}, {"x": 4, "y_0": 4, "y_1": 4}, 1.25]
    assert printed == [pytest.approx(each) for each in said]


def test_the_ampl_example():
    result = elastic.solve(elastic.parse(examples(MODELS, "ampl")))
    assert result.variables == pytest.approx({"x": 4, "y[1]": 3, "y[2]": 2, "y[3]": 0})


def test_the_example_of_saving_and_its_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(examples(RUNS, "python"), names)
    assert (tmp_path / "pairs.csv").read_bytes().count(b"\r\n") == 1 + 7 * 7
    assert [column for column in [*names["steps"], *names["pairs"]] if f"`{column}`" not in RUNS] == []


def test_the_limits_are_the_stated_ones():
    stated = re.findall(r"\| ([\d,]+)( MB)?(?: each)? \|", MODELS.partition("## Limits")[2])
    assert [int(figure.replace(",", "")) * (10**6 if unit else 1) for figure, unit in stated] == [
        *(limits.TEXT_BYTES, limits.NESTING, limits.NL_BYTES, limits.NL_LINES, limits.VARIABLES),
        *(limits.CONSTRAINTS, limits.OPERATIONS, limits.EXPANSION_STEPS),
        *(limits.DERIVATIVE_ENTRIES, limits.DERIVATIVE_OPERATIONS),
    ]
