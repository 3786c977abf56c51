"""The text format (.mpcc)."""

from elastic.modelling import limits
from elastic.modelling.decoding import normalise
from elastic.modelling.errors import ModelError
from elastic.modelling.problem import SymbolicProblem
from elastic.modelling.text.statements import Interpreter
from elastic.modelling.text.syntax import parse_statement
from elastic.modelling.text.tokens import statements
from elastic.problem import Problem


def parse(text: str, name: str = "problem") -> Problem:
    """The problem that `text` states in the format of docs/models.md. A fault raises ModelError."""
    if not isinstance(text, str):
        raise ModelError(f"A model's text must be a str, not {type(text).__name__}.")
    limits.require_at_most(len(text), limits.TEXT_BYTES, "characters")
    text = normalise(text)
    trees = [parse_statement(tokens) for tokens in statements(text)]
    if not trees:
        raise ModelError("The model is empty. Begin with its variables, as in “var x, y”.", 1, 1)
    interpreter = Interpreter(text)
    # Declarations go first, so that they may stand anywhere.
    for tree in sorted(trees, key=lambda tree: tree.data != "declare"):
        getattr(interpreter, tree.data)(*tree.children)
    return SymbolicProblem(interpreter.model, {"kind": "text", "name": str(name), "source": text})
