"""The one exception that bad input raises, and what its messages need."""

from numbers import Real
from typing import Any


class InputError(ValueError):
    """The input cannot be used. The message names the cause, and can be shown to a user as it is.

    Examples
    --------
    >>> elastic.Options(K=1)
    Traceback (most recent call last):
    elastic.errors.InputError: K must be a finite number above 1, not 1.
    """


def is_number(value: Any) -> bool:
    """A real number small enough to compute with. True and False do not count."""
    real = isinstance(value, Real) and not isinstance(value, bool)
    return real and bool(abs(value) < 1e100)


def shorten(text: str, length: int = 60) -> str:
    """One printable line of a user's text, for a name or a message."""
    text = " ".join(text[: 8 * length].split())
    text = "".join(letter if letter.isprintable() else "�" for letter in text)
    return text if len(text) <= length else text[: length - 1] + "…"
