"""The error that a faulty model raises."""

from typing import Any

from elastic.errors import InputError


class ModelError(InputError):
    """A fault in a model. It is an `InputError`.

    Parameters
    ----------
    cause
        What is wrong, without the place.
    line, column
        Where it is, counted from 1. They are None for a fault with no place.
    in_data
        Whether that place is in the data that came with the model's text.

    Examples
    --------
    >>> try:
    ...     elastic.parse("var x\\nminimize z")
    ... except elastic.modelling.ModelError as error:
    ...     print(error.line, error.column)
    2 10
    """

    def __init__(
        self, cause: str, line: int | None = None, column: int | None = None, in_data: bool = False
    ) -> None:
        place = f"Line {line}, column {column}: " if column else f"Line {line}: " if line else ""
        super().__init__((f"In the data, {place.lower()}" if in_data else place) + cause)
        self.cause = cause
        self.line = line
        self.column = column
        self.in_data = in_data

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.line, self.column, self.in_data)
