"""From the statements of a text to its model, in AMPL's order: declarations, then data, then expansion."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from elastic.errors import shorten
from elastic.modelling import limits
from elastic.modelling.errors import ModelError
from elastic.modelling.model import Model, listing
from elastic.modelling.signs import hand_over_declared_bounds
from elastic.modelling.text import arithmetic, commands, parameters
from elastic.modelling.text.advice import outside
from elastic.modelling.text.entities import Scope
from elastic.modelling.text.evaluation import Evaluator
from elastic.modelling.text.indexing import TooLarge, require_at_most, require_few_terms
from elastic.modelling.text.revisions import STRICT_REVISION
from elastic.modelling.text.script import Script
from elastic.modelling.text.sets import subscripted
from elastic.modelling.text.size import Size
from elastic.modelling.text.statements import Statements, place
from elastic.modelling.text.tokens import fault, first, key
from elastic.modelling.text.variables import Variables


def interpret(script: Script, revision: int, overrides: Mapping[str, float]) -> Model:
    def of_kind(*kinds: str) -> list[Any]:
        return [tree for tree in script.trees if tree.data in kinds]

    model = Model(notes=list(script.notes), statements=list(script.statements), revision=revision)
    scope = Scope(script.is_ampl, revision)
    for tree in of_kind("declare"):
        scope.declare(*tree.children)
    parameters.override(scope, overrides)
    changes = commands.Commands(scope)
    for tree in of_kind(*commands.KINDS):
        changes.run(tree, {})

    numeric, symbolic = changes.evaluator, Evaluator(scope)
    variables = Variables(symbolic, numeric)
    checks = [tree for tree in of_kind("constraint", "check") if _is_check(tree, scope)]
    rows = [tree for tree in of_kind("constraint", "pair") if not _is_check(tree, scope)]
    objective = _chosen_objective(of_kind("objective"), of_kind("choose"), model)
    _require_small(numeric, rows, objective)
    _require_valid_data(numeric)
    for tree in checks:
        changes.run(tree, {})

    model.variables = variables.make()
    for tree in of_kind("design", "start"):
        getattr(variables, tree.data)(*tree.children)
    if objective:
        sense, _, tree = objective.children
        model.objective = arithmetic.as_sx(arithmetic.finite(symbolic.value(tree, {}), tree))
        model.objective_place, model.sense = place(sense), -1 if sense.lower().startswith("max") else 1
    statements = Statements(model, script, symbolic)
    for tree in rows:
        name, indexing = _label(tree.children[0])
        for member, indices in symbolic.rows(indexing, {}):
            getattr(statements, tree.data)(
                name and subscripted(name, member, 60), indices, *tree.children[1:]
            )
    if statements.equations:
        names = listing(statements.equations)
        model.notes.append(f"A side of {names} is an equation, so the other is free and no pair is left.")
    model.notes += _constant_definitions(scope) + (
        _stray_words(script, scope) if revision >= STRICT_REVISION else []
    )
    model.wordings = [(value, script.quote(begin, end)) for value, begin, end in symbolic.kinks]
    model.parameters = parameters.scalar_values(numeric)
    hand_over_declared_bounds(model)
    return model


def _label(tree: Any) -> tuple[Any, Any]:
    """A statement's name and its indexing, each of which may be None."""
    return (tree.children[0], tree.children[1]) if tree and tree.children else (None, None)


def _is_check(tree: Any, scope: Scope) -> bool:
    """With a variable in it, “check: …” is a constraint of that name."""
    if tree.data != "constraint" or _label(tree.children[0])[0] != "check":
        return bool(tree.data == "check")
    return not scope.has_variables(tree.children[1])


def _chosen_objective(objectives: list[Any], choices: list[Any], model: Model) -> Any:
    names = [_label(tree.children[1])[0] for tree in objectives]
    for tree in objectives:
        if indexing := _label(tree.children[1])[1]:
            raise outside("An indexed objective", indexing)
    if len(objectives) > 1 and (None in names or len(set(names)) < len(names)):
        raise fault(
            f"The model already has an objective, on line {first(objectives[0]).line}.", objectives[1]
        )
    chosen: Any = choices[-1].children[1] if choices else next(iter(names), None)
    if choices and chosen not in names:
        raise fault(f"No objective is named “{shorten(chosen)}”.", chosen)
    if len(objectives) > 1:
        others = listing([f"“{shorten(name)}”" for name in names if name != chosen])
        model.notes.append(f"The objective is “{shorten(chosen)}”, and not {others}.")
    return objectives[names.index(chosen)] if objectives else None


def _require_small(evaluator: Evaluator, rows: list[Any], objective: Any) -> None:
    count = 0
    for tree in rows:
        links = max(len(tree.children[1].children) // 2, 1) if tree.children[1].data == "chain" else 1
        each = links if tree.data == "constraint" and links > 2 else 1  # two links may be one row's limits
        count += each * evaluator.count_up_to(_label(tree.children[0])[1], limits.CONSTRAINTS)
        require_at_most(count, limits.CONSTRAINTS, "constraints", tree.children[1])
    size, terms = Size(evaluator), 0
    parts = [(_label(tree.children[0])[1], tree.children[1::2]) for tree in rows]
    parts += [(None, objective.children[2:])] if objective else []
    for indexing, bodies in parts:
        require_few_terms(terms := terms + size.terms(indexing, bodies, {}), bodies[0])
    for entity in evaluator.values.scope.entities.values():
        if tree := entity.expression("definition"):
            try:
                size.terms(entity.indexing, [tree], {}, each=1)
            except TooLarge:
                raise
            except ModelError:
                continue  # a fault counts only if the model uses the definition


def _require_valid_data(evaluator: Evaluator) -> None:
    """What was given is checked even where the model does not use it, since a slip may have misplaced it."""
    values = evaluator.values
    for entity in values.scope.entities.values():
        for member, (_, at) in entity.given.items():
            evaluator.run(values.fetch(entity, member, at))
        for member, at in entity.fixed.items():
            evaluator.run(values.indices(entity, member, at))


def _stray_words(script: Script, scope: Scope) -> list[str]:
    """A note on each “var x positive”, whose author may have meant a property of x."""
    declarations: list[Any] = [tree for tree in script.trees if tree.data == "declare"]
    later = [
        second.children[0]
        for tree in declarations
        for before, second in pairwise(tree.children[1:])
        if before.data == second.data == "entity"
    ]
    uses = Counter(name for tree in script.trees for name in scope.mentions(tree)) if later else Counter()
    names = [f"“{shorten(name)}”" for name in later if uses[key(name).partition("[")[0]] == 1]
    return [f"Declared as a variable, but never used: {listing(names)}."] if names else []


def _constant_definitions(scope: Scope) -> list[str]:
    """A note on each “var x = 1”, whose author may have meant a start."""
    names = [
        f"“{shorten(entity.name)}”"
        for entity in scope.entities.values()
        if entity.kind == "VAR"
        and (tree := entity.expression("definition"))
        and not scope.has_variables(tree)
    ]
    return [f"“=” makes a constant of {listing(names)}. A start is written with “:=”."] if names else []
