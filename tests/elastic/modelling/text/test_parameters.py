"""A caller's value for a scalar parameter reads as if the text had said it."""

import math

import pytest

import elastic
from elastic.modelling.model import REVISION
from elastic.modelling.text import read_text
from tests.elastic.modelling.helpers import fingerprint, refusal

TEXT = """param n integer := 2; param h := 1/n; param rate >= 0; param late; param unset; param k;
param cost {i in 1..n} := i * rate; param word symbolic := 'a';
var x {1..n} := h; minimize f: sum {i in 1..n} cost[i] * (x[i] - late)^2; check rate < 9;
for {i in 1..2} { let k := i; let x[1] := k; }
let late := 5;
data; param rate := 3;
"""


def read(**overrides):
    return read_text(TEXT, "p", None, REVISION, overrides)


@pytest.mark.parametrize(
    ("name", "old", "new"), [("n", 2, 4), ("h", "1/n", 0.1), ("rate", 3, 0), ("late", 5, -1)]
)
def test_an_override_equals_an_edit_of_the_text(name, old, new):
    edited = TEXT.replace(f"{name} := {old}", f"{name} := {new}").replace("integer := 2", "integer := N")
    edited = edited.replace("N", str(new if name == "n" else 2))
    assert fingerprint(read(**{name: new})) == fingerprint(elastic.parse(edited)) != fingerprint(read())


def test_the_parameters_are_listed_with_their_values():
    assert dict(read(n=4).parameters) == {"n": 4, "h": 0.25, "rate": 3, "late": 5}


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"rat": 1}, "Did you mean “rate”?"),
        ({"x": 1}, "“x” is a variable"),
        ({"cost": 1}, "with subscripts"),
        ({"rate": "1"}, "needs a finite number"),
        ({"rate": math.nan}, "needs a finite number"),
        ({"rate": -1}, "is declared >= 0"),
        ({"rate": 9}, "fails this check"),
        ({"n": 2.5}, "is declared integer"),
        ({"k": 1}, "no single value"),
    ],
)
def test_a_bad_override_is_named(overrides, cause):
    assert cause in refusal(read, **overrides).cause
