"""The scalar parameters of a text, which a caller may list and override."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from elastic.errors import shorten
from elastic.modelling.errors import ModelError
from elastic.modelling.model import listing
from elastic.modelling.text.advice import suggestion
from elastic.modelling.text.entities import NOUNS, Entity, Scope
from elastic.modelling.text.evaluation import Evaluator
from elastic.modelling.text.tokens import key


def checked(overrides: Any) -> dict[str, float]:
    """The overrides as plain names and finite numbers."""
    if not isinstance(overrides, Mapping | None):
        raise ModelError("The values of parameters must be a mapping from names to numbers.")
    numbers = {}
    for name, value in (overrides or {}).items():
        is_real = isinstance(value, Real) and not isinstance(value, bool)
        if not is_real or not abs(value) < 1e300:
            raise ModelError(
                f"The parameter “{shorten(str(name))}” needs a finite number, not {shorten(repr(value))}."
            )
        numbers[key(name)] = float(value)
    return numbers


def override(scope: Scope, overrides: Mapping[str, float]) -> None:
    """Each value takes the place of the declaration's, the data's and that of any “let”."""
    for name, value in overrides.items():
        entity = scope.entities.get(name)
        if entity is None or not _is_scalar(entity):
            raise ModelError(_why_not(name, entity, scope))
        entity.override = value


def scalar_values(evaluator: Evaluator) -> dict[str, float]:
    """The parameters that can be overridden, with their values once all commands have run."""
    found = {}
    for entity in filter(_is_scalar, evaluator.values.scope.entities.values()):
        if entity.changes_after_use:
            if entity.override is not None:
                raise ModelError(
                    f"The model's commands use “{shorten(entity.name)}” and then change it with “let”, "
                    "so it has no single value to set."
                )
            continue
        try:
            value = evaluator.run(evaluator.values.fetch(entity, (), entity.name))
        except ModelError:
            if entity.override is not None:
                raise
            continue  # a fault counts only if the model uses the parameter
        if math.isfinite(value):
            found[str(entity.name)] = value
    return found


def _is_scalar(entity: Entity) -> bool:
    return entity.kind == "PARAM" and entity.indexing is None and not entity.has("symbolic")


def _why_not(name: str, entity: Entity | None, scope: Scope) -> str:
    known = [str(each.name) for each in scope.entities.values() if _is_scalar(each)]
    choices = f"The parameters are {listing(known, 8)}." if known else "Declare one, as in “param rate := 1”."
    if entity is None:
        return f"The model has no parameter “{shorten(name)}”. {suggestion(name, known) or choices}"
    what = NOUNS[entity.kind] if entity.kind != "PARAM" else "parameter with subscripts or a string"
    return f"“{shorten(name)}” is a {what}, and only a parameter that is one number can be set. {choices}"
