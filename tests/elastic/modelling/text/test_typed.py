"""What students type is solved, or refused with its real cause."""

import csv
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

import elastic
from tests.elastic.modelling.helpers import refusal

TYPED = Path(__file__).with_name("typed")
ROWS = list(csv.DictReader((TYPED / "expected.csv").read_text().splitlines()))
CAUSES = {
    "decimal-comma.mpcc": "A comma cannot stand in a number",
    "sum.mpcc": "sum {i in 1..2}",
    "vector-var.mpcc": "var x {1..2}",
    "wrapped-pair.mpcc": "ambiguous",
}


def rows(status):
    return [pytest.param(row, id=row["file"]) for row in ROWS if row["status"] == status]


@pytest.mark.slow
@pytest.mark.parametrize("row", rows("solved"))
def test_it_is_solved(row):
    result = elastic.solve(elastic.load(TYPED / row["file"]), elastic.Options.preset(row["preset"]))
    assert (result.status, result.objective) == ("solved", pytest.approx(float(row["objective"]), abs=1e-7))
    assert result.certificate.stationarity == "S"


@pytest.mark.parametrize("row", rows("refused"))
def test_it_is_refused(row):
    assert CAUSES[row["file"]] in refusal(elastic.load, TYPED / row["file"]).cause


def test_a_product_that_is_read_as_a_pair_says_so():
    [note] = elastic.load(TYPED / "product-corner.mpcc").notes
    assert note.startswith("“x*y = 0” is read as the pair x ⊥ y")


@pytest.mark.parametrize(("ending", "objective"), [(" -\n  z", 4.5), (";\n  - z", 26)])
def test_either_advice_settles_the_wrapped_pair(ending, objective):
    text = (TYPED / "wrapped-pair.mpcc").read_text().replace("\n  - z", ending)
    assert elastic.solve(elastic.parse(text)).objective == pytest.approx(objective)


def solved_example(name):
    text = files("dashboard.tabs.problem").joinpath("examples", f"{name}.mpcc").read_text(encoding="utf-8")
    result = elastic.solve(elastic.parse(text))
    assert result.status == "solved"
    return lambda stem: np.array([value for key, value in result.variables.items() if key.startswith(stem)])


@pytest.mark.slow
def test_the_block_slides_and_then_sticks():
    values = solved_example("dry-friction")
    speeds = [0.0]
    for push in values("push"):  # Coulomb's law, step by step
        free = speeds[-1] + 0.4 * push
        speeds.append(np.sign(free) * max(abs(free) - 0.4, 0))
    assert values("v[") == pytest.approx(speeds, abs=1e-8)
    assert max(speeds) > 0.1 and (speeds[-1], 0.4 * sum(speeds)) == pytest.approx((0, 1))


@pytest.mark.slow
def test_the_string_rests_on_the_bump():
    found = solved_example("string-over-obstacle")("u[")
    bump, u = 0.4 - 6 * (np.arange(1, 12) / 12 - 0.4) ** 2, found * np.isin(np.arange(13), [0, 12])
    for _ in range(1000):  # projected Jacobi
        u[1:-1] = np.maximum(bump, (u[:-2] + u[2:] - 4 / 12**2) / 2)
    assert found == pytest.approx(u, abs=1e-8)
    assert 0 < np.isclose(u[1:-1], bump).sum() < 11
