"""The published and independently computed values that the tests hold us to."""

import csv
from functools import cache
from pathlib import Path

import elastic

HERE = Path(__file__).parent
ROOT = HERE.parent


def _rows(path, key):
    return {row[key]: row for row in csv.DictReader(path.read_text().splitlines())}


MEMBRANES = _rows(HERE / "reference.csv", "name")
CASES = _rows(HERE / "cases" / "expected.csv", "case")


def case_path(name):
    return str(HERE / "cases" / f"{name}.mpcc")


def case(name):
    return elastic.load(case_path(name))


@cache
def solved(name, preset="paper"):
    return elastic.solve(elastic.load(name), elastic.Options.preset(preset))
