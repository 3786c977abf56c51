"""The kinds of problem as the page sees them. The views ask here, and name no kind themselves."""

from functools import lru_cache
from typing import Any

from dashboard.kinds import controlled, framed
from dashboard.kinds.kind import ProblemKind
from elastic.control import ControlledMembrane
from elastic.errors import InputError, shorten
from elastic.membrane import Membrane
from elastic.problem import Problem

KINDS: dict[type[Problem], type[ProblemKind[Any]]] = {
    Membrane: framed.Framed,
    ControlledMembrane: controlled.Controlled,
}
SETTINGS = tuple(framed.SETTINGS | controlled.SETTINGS)  # the parameters of an address that alter an instance
_SHARED_INSTANCES = 6  # a class opens the same few, and the finest grid takes tens of megabytes


def kind_of(problem: Any) -> ProblemKind[Any]:
    """What the page knows about this problem. For None, only `has_surface`, `size` and `query` answer."""
    return next((kind for base, kind in KINDS.items() if isinstance(problem, base)), ProblemKind)(problem)


def kind_with(name: str) -> type[ProblemKind[Any]]:
    """The kind that has the family, or the instance, of this name."""
    for kind in KINDS.values():
        if any(f"{name}-".startswith(f"{family}-") for family in kind.families):
            return kind
    raise InputError(f"“{shorten(name, 40)}” is not the name of an instance, such as pr-2-16 or oc-dome-16.")


@lru_cache(_SHARED_INSTANCES)
def instance(name: str) -> Problem:
    """The problem that an address or a control names, which all sessions share. It never reads a file."""
    name = name.strip().lower()
    problem: Problem = kind_with(name).instance(name)
    return problem
