"""Runs that were saved in version 3 of the format. The files are never written again."""

import numpy as np
import pytest
import skfem

import elastic
from tests.references import HERE


def test_a_run_of_another_method_keeps_its_parameters_and_named_multipliers():
    run = elastic.load_run(HERE / "runs" / "version-3-scholtes.run")
    assert (run.status, run.options.method, run.parameters) == ("solved", "scholtes", {"cap": 3})
    assert [step.t for step in run.steps[:3]] == pytest.approx([0.5, 0.5 / 20, 0.5 / 400])
    assert run.variables == run.finish.variables == pytest.approx({"x": 1.5, "y": 1, "w": 0})
    named = run.certificate.multipliers_by_name
    assert named == {"budget": pytest.approx(0.5), "p": pytest.approx((0, -1))}
    assert run.certificate.local_minimum is True
    assert elastic.check_multipliers(run.problem, run, named).holds


def test_a_controlled_membrane_keeps_its_own_mesh_and_fields():
    run = elastic.load_run(HERE / "runs" / "version-3-controlled.run")
    mesh = skfem.MeshTri.init_lshaped().refined(2)
    built = elastic.ControlledMembrane(
        mesh, obstacle="0.05*s - 0.08", load=-2, target=-0.03, cost=0.01, upper=1
    )
    np.testing.assert_array_equal(run.problem.mesh.p, mesh.p)
    assert run.parameters == built.parameters and run.status == "solved"
    for problem in (run.problem, built):
        again = elastic.certify(problem, run)
        assert again.stationarity == run.certificate.stationarity == "S"
        assert again.objective == pytest.approx(run.objective, rel=1e-12)
