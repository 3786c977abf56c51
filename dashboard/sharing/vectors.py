"""The figure on screen as SVG or PDF, which a worker draws with `dashboard.figure`."""

import io
from typing import Any

import dashboard
from dashboard.run.session import Session
from elastic.errors import InputError
from elastic.result import Result

FORMATS = ("svg", "pdf")


def job(session: Session, name: str, suffix: str) -> tuple[Any, ...]:
    """A function and its arguments."""
    if suffix not in FORMATS:
        raise InputError(f"A figure can be saved as {' or '.join(FORMATS)}.")
    if session.result is None:
        raise InputError("The figure can be saved once the run has ended.")
    return drawn, session.result, name, suffix


def drawn(result: Result, name: str, suffix: str) -> bytes:
    content = io.BytesIO()
    dashboard.figure(result, name).savefig(content, format=suffix)  # type: ignore[attr-defined]
    return content.getvalue()
