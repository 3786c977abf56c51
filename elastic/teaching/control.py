"""Two controlled membranes, which end in the two outcomes of Theorem 2.7."""

from elastic.loading import load
from elastic.options import Options
from elastic.result import Result
from elastic.solving import solve

DOME, BIACTIVE = "oc-dome-16", "oc-biactive-16"
ACCURACY = 1e-12


def options() -> Options:
    """q = 1 makes ε itself the threshold. ε then bounds the sums too, so only a stuck ζ raises c."""
    return Options(
        q=1, strict_eps=True, relax_equations=False, zeta_tol=ACCURACY, eps_tol=ACCURACY, eps_min=1e-15
    )


def run(name: str) -> Result:
    return solve(load(name), options())
