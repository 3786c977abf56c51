"""The text format: plain lines (.mpcc), and the everyday part of AMPL (.mod and .dat)."""

from collections.abc import Mapping
from typing import Any

from elastic.modelling import limits
from elastic.modelling.decoding import normalise
from elastic.modelling.errors import ModelError
from elastic.modelling.model import FIRST_REVISION, REVISION
from elastic.modelling.operations import noting_domains
from elastic.modelling.problem import SymbolicProblem
from elastic.modelling.text.advice import UnknownName, in_context
from elastic.modelling.text.interpreter import interpret
from elastic.modelling.text.parameters import checked
from elastic.modelling.text.script import read_script
from elastic.problem import Problem


def parse(text: str, name: str = "problem", data: str | None = None) -> Problem:
    """Read a problem from a text, written as plain lines or in the everyday part of AMPL.

    The manual's page "Your own problems" describes the format. Nothing in the text is run as Python.

    Parameters
    ----------
    text
        The model: its variables, its objective, its constraints and its pairs.
    name
        The problem's name in results and saved runs.
    data
        The text of an AMPL ``.dat`` file, if the model has one.

    Returns
    -------
    Problem
        Its ``notes`` say what was skipped or rewritten.

    Raises
    ------
    ModelError
        An `InputError` that gives the line, the column and the cause of the first fault.

    Examples
    --------
    >>> problem = elastic.parse('''
    ...     var y, w
    ...     minimize (y - 2)^2 + (w + 1)^2
    ...     0 <= y complements w >= 0
    ... ''')
    >>> round(elastic.solve(problem).variables["y"], 6)
    2.0
    """
    return read_text(text, name, data, REVISION)


def read_text(
    text: str, name: str, data: str | None, revision: int, parameters: Mapping[str, float] | None = None
) -> Problem:
    """Like `parse`, by the rules of one revision. `parameters` overrides scalar parameters."""
    text, data = _checked(text, "text"), None if data is None else _checked(data, "data")
    overrides = checked(parameters)
    definition: dict[str, object] = {"kind": "text", "name": str(name), "source": text}
    definition |= {part: given for part, given in [("data", data), ("parameters", overrides)] if given}
    try:
        script = read_script(text, data or None, revision)
        if not script.trees:
            raise ModelError("The model is empty. Begin with its variables, as in “var x, y”.", 1, 1)
        try:
            with noting_domains() as restricted:
                model = interpret(script, revision, overrides)
            model.restricted = restricted
            return SymbolicProblem(model, definition, _reread)
        except UnknownName as error:
            raise in_context(error, script.trees) from None
    except RecursionError:
        raise ModelError(
            "The model's sums or sets are nested too deeply, or a set is declared by itself."
        ) from None
    except ModelError as error:
        # The lines of the data are numbered on from those of the model.
        line = error.line and error.line - text.count("\n") - 1
        if line and line > 0:
            raise ModelError(error.cause, line, error.column, in_data=True) from None
        raise ModelError(error.cause, error.line, error.column) from None


def _reread(definition: dict[str, Any], values: dict[str, Any]) -> Problem:
    overrides, revision = (
        definition.get("parameters", {}) | values,
        definition.get("revision", FIRST_REVISION),
    )
    return read_text(definition["source"], definition["name"], definition.get("data"), revision, overrides)


def _checked(text: str, what: str) -> str:
    if not isinstance(text, str):
        raise ModelError(f"A model's {what} must be a str, not {type(text).__name__}.")
    limits.require_at_most(len(text), limits.TEXT_BYTES, f"characters of {what}")
    return normalise(text)
