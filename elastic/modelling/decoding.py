"""A model's bytes as text."""

from elastic import decoding
from elastic.decoding import normalise as normalise
from elastic.modelling.errors import ModelError


def decode(data: bytes) -> str:
    """Turn the bytes of a model's file into text, however an editor saved them.

    Parameters
    ----------
    data
        Text in UTF-8, UTF-16, UTF-32 with its byte-order mark, or Windows-1252.

    Returns
    -------
    str
        The text, in which every line ends in a line feed.

    Raises
    ------
    ModelError
        If the bytes are not text. It gives the line and the column of the first that is not.

    Examples
    --------
    >>> elastic.modelling.decode("var λ\\r\\n".encode("utf-16"))
    'var λ\\n'
    """
    try:
        return decoding.decode(data)
    except decoding.NotText as fault:
        raise ModelError(str(fault), fault.line, fault.column) from None
