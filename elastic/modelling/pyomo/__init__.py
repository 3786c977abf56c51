"""Pyomo models, read from their own components. Pyomo is imported only when one is."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from elastic.errors import InputError
from elastic.modelling.definitions import from_definition
from elastic.modelling.errors import ModelError
from elastic.modelling.pyomo.registration import register
from elastic.problem import Problem
from elastic.result import Result
from elastic.status import Status

register()


def from_pyomo(model: Any, *, design: Iterable[Any] = ()) -> Problem:
    """Read the problem in a Pyomo model, which is left as it was.

    To solve a model in Pyomo's usual way, use ``SolverFactory("elastic")``, which calls this.

    Parameters
    ----------
    model
        A ``ConcreteModel``. Its pairs are its ``Complementarity`` components, with no transformation
        applied. Parameters and fixed variables become numbers, and the variables' values are the start.
    design
        The upper-level variables, which the paper's assumptions A2 and A3 are about.

    Returns
    -------
    Problem
        Its variables, constraints and pairs have Pyomo's names.

    Raises
    ------
    InputError
        If the model has integer variables, special ordered sets, several active objectives, or anything
        else that is not a smooth function, a constraint or a pair.

    Examples
    --------
    >>> import pyomo.environ as pyo
    >>> from pyomo.mpec import Complementarity, complements
    >>> model = pyo.ConcreteModel("corner")
    >>> model.y, model.w = pyo.Var(), pyo.Var()
    >>> model.pair = Complementarity(expr=complements(model.y >= 0, model.w >= 0))
    >>> elastic.from_pyomo(model)
    <Problem corner: 2 variables, 1 pairs>
    """
    _require_concrete(model)
    from elastic.modelling.pyomo.components import definition

    return from_definition(definition(model, design))


def to_pyomo(answer: Result | Mapping[str, float], model: Any) -> None:
    """Set a Pyomo model's variables to an answer for the problem that `from_pyomo` made of it.

    Parameters
    ----------
    answer
        A `Result`, or values by name. A result that is not solved is loaded with a warning.
    model
        The model. Only its variables' values are changed.

    Raises
    ------
    InputError
        If the answer has no point, or names a variable that the model lacks. Nothing is changed then.

    Examples
    --------
    >>> import pyomo.environ as pyo
    >>> model = pyo.ConcreteModel()
    >>> model.x = pyo.Var()
    >>> model.cost = pyo.Objective(expr=(model.x - 3) ** 2)
    >>> elastic.to_pyomo(elastic.solve(elastic.from_pyomo(model)), model)
    >>> round(model.x.value, 6)
    3.0
    """
    _require_concrete(model)
    from elastic.modelling.pyomo.components import variables_by_name

    values = getattr(answer, "variables", answer)
    if not isinstance(values, Mapping) or not values:
        raise InputError("There is no answer to load. Give a result that has a point, or values by name.")
    variables = variables_by_name(model)
    if missing := [name for name in values if name not in variables]:
        raise InputError(f"The model has no variable {missing[0]}, so the answer is to another model.")
    if isinstance(answer, Result) and answer.status is not Status.SOLVED:
        warnings.warn(f"The solve ended {answer.status}, so these values are no solution.", stacklevel=2)
    for name, value in values.items():
        variables[name].set_value(value, skip_validation=True)


def _require_concrete(model: Any) -> None:
    blocks = sys.modules.get("pyomo.core.base.block")
    if blocks is None or not isinstance(model, blocks.BlockData):
        raise ModelError(f"Expected a Pyomo ConcreteModel, not {type(model).__name__}.")
    if not model.is_constructed():
        raise ModelError("The Pyomo model is abstract. Give it its data with create_instance() first.")
