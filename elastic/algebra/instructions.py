"""A CasADi function as a list of operations, for whatever needs to read its formulas."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import casadi

OPERATION_NAMES = {getattr(casadi, name): name[3:].lower() for name in dir(casadi) if name.startswith("OP_")}


class Instruction(NamedTuple):
    """Each gives one value, except for an "output". The operands are positions among those values."""

    name: str
    datum: Any  # the value of a "const", or the entry that an "input" reads or an "output" writes
    operands: list[int]


def instructions(function: casadi.Function) -> Iterator[Instruction]:
    """Those of an SX function with one dense input and one dense output."""
    held, count = dict[int, int](), 0  # CasADi reuses its registers
    for k in range(function.n_instructions()):
        name = OPERATION_NAMES[function.instruction_id(k)]
        reads, writes = function.instruction_input(k), function.instruction_output(k)
        if name == "output":
            yield Instruction(name, writes[1], [held[reads[0]]])
            continue
        if name in ("input", "const"):
            yield Instruction(name, reads[1] if name == "input" else function.instruction_constant(k), [])
        else:
            yield Instruction(name, None, [held[register] for register in reads])
        held[writes[0]], count = count, count + 1


def stacked(formulas: casadi.Function, *, with_objective: bool = True) -> casadi.Function:
    """A problem's formulas in that form: f, and then the rows."""
    v = casadi.SX.sym("v", formulas.numel_in(0))
    f, rows = formulas(v)
    return casadi.Function("stacked", [v], [casadi.densify(casadi.vertcat(f if with_objective else 0, rows))])
