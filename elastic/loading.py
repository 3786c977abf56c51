"""From a name, a path or a stored definition to a problem."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from elastic import modelling
from elastic.control import model as controlled
from elastic.errors import InputError
from elastic.membrane import model
from elastic.problem import Problem
from elastic.stationarity import perturbation

_INSTANCE = re.compile(r"([A-Za-z]{2})-(\d{1,9})-(\d{1,9})")
_CONTROLLED = re.compile(r"oc-([a-z]{1,20})-(\d{1,9})", re.IGNORECASE)


def load(
    source: str | PathLike[str],
    data: str | PathLike[str] | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> Problem:
    """A built-in problem by its name, or a model from a file.

    Parameters
    ----------
    source : str or path
        The name of a membrane, such as "pr-2-16" or "oc-dome-16", or the path of a .mpcc, .mod or .nl file.
    data : str or path, optional
        The path of a .dat file. Without it, NAME.dat is read if it lies beside NAME.mod.
    parameters : mapping, optional
        Values by name, as for `with_parameters`. They also fill a `param` that the file leaves without one.

    Returns
    -------
    Problem
        The problem, ready for `elastic.solve`.

    Raises
    ------
    InputError
        If there is no such instance, or the file cannot be read. A fault in a model is given with its line.

    Examples
    --------
    >>> elastic.load("oc-dome-16").layout.n_pairs
    225
    """
    if not isinstance(source, str | PathLike):
        raise InputError(f"Expected an instance name or a path, not {type(source).__name__}.")
    if not isinstance(data, str | PathLike | None):
        raise InputError(f"Expected the path of a data file, not {type(data).__name__}.")
    if isinstance(source, str) and (problem := _instance(source.strip())):
        if data is not None:
            raise InputError(f"{source.strip()} is a built-in instance, so it takes no data file.")
        return problem.with_parameters(**parameters) if parameters else problem
    if isinstance(source, str) and re.fullmatch(r"[\w-]{0,200}", source) and not Path(source).is_file():
        raise InputError(
            f"{source!r} is neither an instance, such as pr-2-16 or oc-dome-16, "
            "nor a .mpcc, .mod or .nl file."
        )
    return modelling.read(source, data, parameters)


def _instance(name: str) -> Problem | None:
    if parts := _INSTANCE.fullmatch(name):
        return model.Membrane(parts[1].lower(), int(parts[2]), int(parts[3]))
    if parts := _CONTROLLED.fullmatch(name):
        return controlled.instance(parts[1].lower(), int(parts[2]))
    return None


def from_definition(definition: Mapping[str, Any]) -> Problem:
    """Rebuild a problem from the plain data that `problem.definition()` gives.

    Parameters
    ----------
    definition : mapping
        JSON data with a "kind". Nothing in it is executed, and no file is read.

    Returns
    -------
    Problem
        The same problem again.

    Raises
    ------
    InputError
        If the data is not a problem's definition.

    Examples
    --------
    >>> elastic.from_definition(elastic.load("pr-2-8").definition()).name
    'pr-2-8'
    """
    if not isinstance(definition, Mapping):
        raise InputError("A problem's definition must be a mapping.")
    if definition.get("kind") == "membrane":
        return model.from_definition(definition)
    if definition.get("kind") == "controlled membrane":
        return controlled.from_definition(definition)
    if definition.get("kind") == "perturbed":
        return perturbation.from_definition(definition, from_definition)
    return modelling.from_definition(definition)
