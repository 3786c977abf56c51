"""Each kind's address gives its problem back."""

import numpy as np
import pytest

import elastic
from dashboard import kinds
from elastic.control import ControlledMembrane


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("pr-2-8", {}),
        ("tr-1-12", {"load": -2.1, "weight": 1 / 3}),
        ("oc-disc-2", {"lower": "-1 - s^2", "cost": 1 / 3}),
        ("oc-dome-8", {"upper": None, "load": -1}),
    ],
)
def test_an_address_gives_the_same_problem_back(name, changes):
    problem = elastic.load(name).with_parameters(**changes)
    query = kinds.kind_of(problem).query
    assert query.keys() - {"problem"} == changes.keys() <= set(kinds.SETTINGS)
    again = kinds.kind_of(kinds.instance(query.pop("problem"))).altered(query)
    assert again.definition() == problem.definition()


def test_no_address_carries_an_array_or_a_mesh():
    example = elastic.load("oc-push-4")
    assert kinds.kind_of(example.with_parameters(load=np.arange(25.0))).query == {}
    assert kinds.kind_of(ControlledMembrane(example.mesh)).query == {}


@pytest.mark.parametrize(
    "name", ["oc-dome-256", "oc-disc-7", "pr-2-256", "oc-dome", "oc-x-8", "../pr.mod", ""]
)
def test_a_name_that_the_page_does_not_solve_is_refused(name):
    with pytest.raises(elastic.InputError):
        kinds.instance(name)


@pytest.mark.parametrize(("name", "setting"), [("pr-2-8", "cost"), ("oc-push-4", "weight")])
def test_a_setting_of_another_kind_is_refused(name, setting):
    with pytest.raises(elastic.InputError, match=f"no setting “{setting}”"):
        kinds.kind_of(kinds.instance(name)).altered({setting: "1"})


def test_the_disc_has_as_many_nodes_as_its_list_says():
    options = kinds.kind_of(kinds.instance("oc-disc-3")).controls.choices["refinements"].options
    assert [options[k] for k in (2, 4)] == [
        f"{elastic.load(f'oc-disc-{k}').nodes.size} nodes" for k in (2, 4)
    ]
