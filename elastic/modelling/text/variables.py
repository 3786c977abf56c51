"""Makes the model's variables from their declarations, once all the data is in."""

import math
from typing import Any

from casadi import SX, vertsplit
from lark import Token, Tree

from elastic.formatting import as_typed
from elastic.modelling import limits
from elastic.modelling.model import Variable
from elastic.modelling.text import arithmetic
from elastic.modelling.text.arithmetic import DIRECTIONS
from elastic.modelling.text.commands import members_named
from elastic.modelling.text.entities import NOUNS, Entity
from elastic.modelling.text.evaluation import Evaluator
from elastic.modelling.text.indexing import Indices, require_at_most
from elastic.modelling.text.sets import Member, subscripted
from elastic.modelling.text.tokens import fault, key


class Variables:
    """`symbolic` gets their symbols. `numeric` is the evaluator in which a variable stands for its start."""

    def __init__(self, symbolic: Evaluator, numeric: Evaluator) -> None:
        self._symbolic, self._numeric = symbolic, numeric
        self._made: dict[tuple[int, Member], Variable] = {}
        self._started: set[str] = set()
        self._entities = [each for each in symbolic.values.scope.entities.values() if each.is_free_variable]
        count = 0
        for entity in self._entities:
            tree, scope = entity.indexing, symbolic.values.scope
            if tree and scope.has_variables(tree, apart_from=numeric.values.indexing(tree, {}).names):
                raise fault("The subscripts of a variable cannot depend on a variable.", tree)
            count += numeric.count_up_to(entity.indexing, limits.VARIABLES)
            require_at_most(count, limits.VARIABLES, "variables", entity.name)

    def make(self) -> list[Variable]:
        rows = [
            (entity, *row) for entity in self._entities for row in self._numeric.rows(entity.indexing, {})
        ]
        names = set()
        symbols = vertsplit(SX.sym("v", len(rows)))  # far quicker than one at a time
        for (entity, member, _), symbol in zip(rows, symbols, strict=False):
            name = subscripted(entity.name, member) if member else str(entity.name)
            if name in names:
                raise fault(f"Two variables are named “{name}”.", entity.name)
            names.add(name)
            variable = self._made[id(entity), member] = Variable(name, symbol)
            self._symbolic.values.known[key(entity.name)][member] = variable.symbol
        for entity, member, indices in rows:
            self._describe(self._made[id(entity), member], entity, member, indices)
        return list(self._made.values())

    def _describe(self, variable: Variable, entity: Entity, member: Member, indices: Indices) -> None:
        for role in ("lower", "upper"):
            if tree := entity.expression(role):
                value = self._symbolic.value(tree, indices)
                setattr(variable, role, arithmetic.constant(value, tree, "A bound in a declaration"))
        if member in entity.given or entity.has("default") or entity.data_default is not None:
            start = self._numeric.run(self._numeric.values.fetch(entity, member, entity.name))
            variable.start = start
        lower, upper = variable.lower, variable.upper
        if not lower <= upper or lower == math.inf or upper == -math.inf:
            between = f"at least {as_typed(lower)} and at most {as_typed(upper)}"
            raise fault(
                f"The bounds of “{variable.name}” cannot be met: no number is {between}.", entity.name
            )
        if place := entity.fixed.get(member):
            if not lower <= variable.start <= upper:
                raise fault(
                    f"“{variable.name}” is fixed at {as_typed(variable.start)}, outside its bounds.", place
                )
            variable.lower = variable.upper = variable.start

    def design(self, *references: Tree) -> None:
        for reference in references:
            for variable in self._named(reference):
                variable.design = True

    def start(self, *assignments: Any) -> None:
        for reference, relation, tree in (assignment.children for assignment in assignments):
            variables, value = self._named(reference), arithmetic.finite(self._symbolic.value(tree, {}), tree)
            if relation != ":=" and DIRECTIONS.get(relation) != 0:
                raise fault("A start is given with “=”, as in “start x = 1”.", relation)
            for variable in variables:
                variable.start = arithmetic.constant(value, tree, "A start")
                if variable.name in self._started:
                    raise fault(f"The start of “{variable.name[:60]}” is given twice.", reference)
                self._started.add(variable.name)

    def _named(self, reference: Tree) -> list[Variable]:
        evaluator = self._symbolic
        parts: list[Any] = reference.children
        name: Token = parts[0]
        entity, member = evaluator.run(evaluator.target({}, *parts))
        if not entity.is_free_variable:
            what = "defined by a formula" if entity.kind == "VAR" else f"a {NOUNS[entity.kind]}"
            raise fault(f"“{name[:60]}” is {what}, but a variable of the problem must stand here.", name)
        if member:
            evaluator.run(evaluator.values.indices(entity, member, name))
        return [self._made[id(entity), each] for each in members_named(evaluator, entity, member)]
