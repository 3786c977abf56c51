"""The figure on screen as SVG or PDF, and a working as LaTeX. A worker writes the file."""

import io
from typing import Any

from dashboard.run.session import Session
from dashboard.views import working as workings
from elastic.errors import InputError
from elastic.examining.working import Working
from elastic.result import Result

FORMATS = ("svg", "pdf")


def job(session: Session, figure: str, suffix: str) -> tuple[str, tuple[Any, ...]]:
    """The file's name, and a function with its arguments. `figure` is what `figures.vector` was given."""
    kind, *which = figure.split()
    if kind == "working":
        working, pair = workings.shown(*which)
        if suffix == "tex":
            return "working.tex", (typeset, working)
        call = (working, "multipliers", {"pair": pair})
    elif session.result is None:
        raise InputError("The figure can be saved once the run has ended.")
    else:
        shown: dict[str, Any] = {"stage": session.cursor, "pair": session.selected}
        shown |= {"colour": session.colouring} if kind == "membrane" else {}
        call = (session.result, kind, shown)
    if suffix not in FORMATS:
        raise InputError(f"A figure can be saved as {' or '.join(FORMATS)}.")
    return f"{call[1]}.{suffix}", (drawn, *call, suffix)


def drawn(subject: Result | Working, kind: str, shown: dict[str, Any], suffix: str) -> bytes:
    from dashboard.figures import figure  # Matplotlib is slow to import, and the server never needs it

    content = io.BytesIO()
    figure(subject, kind, **shown).savefig(content, format=suffix)
    return content.getvalue()


def typeset(working: Working) -> bytes:
    return working.latex().encode()
