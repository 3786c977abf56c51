"""Users' own problems: typed text, AMPL .nl files and CasADi expressions."""

from typing import Any

from elastic.modelling.decoding import decode
from elastic.modelling.errors import ModelError
from elastic.modelling.files import read, read_bytes
from elastic.modelling.text import parse
from elastic.problem import Problem

__all__ = ["ModelError", "decode", "from_definition", "parse", "read", "read_bytes"]


def from_definition(definition: dict[str, Any]) -> Problem:
    return parse(definition["source"], definition["name"])
