"""Fits Panel's server for a class. Panel has no options for any of this, so its handlers are amended."""

import asyncio
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from bokeh.document import Document
from bokeh.server.tornado import DEFAULT_SESSION_TOKEN_EXPIRATION

from dashboard.server import admission, login, overhead, page, processes, sockets
from dashboard.server.flags import Flags
from dashboard.server.passwords import Passwords
from dashboard.workers import Limits
from elastic.errors import InputError

_amended = False


def amend_panel(path: str, arguments: Sequence[str]) -> bool:
    """For the application at `path`, on a server with this command line. Tells whether it was still to do.

    Raises an InputError if the server must not run with its settings.
    """
    global _amended
    if _amended:
        return False
    flags = Flags.among(arguments)
    Limits.from_environment()
    if passwords := Passwords.given(flags.basic_auth):
        login.ask_for(passwords)
    login.keep_queries()
    admission.admit_in_turn(path)
    sockets.send_at_once()
    sockets.ignore_closed_tabs()
    overhead.trim()
    processes.start_workers(flags.processes)
    _amended = True
    return True


def begin_session(document: Document) -> str:
    """Call this first in the served script. It gives the query of the page's address.

    Under `panel serve`, the script's first run is the earliest moment at which Panel can be amended.
    """
    context: Any = document.session_context
    try:
        first = amend_panel(f"/{Path(sys.argv[0]).stem}", sys.orig_argv)
    except InputError as error:
        raise SystemExit(str(error)) from None
    if first and context.server_context:
        asyncio.get_running_loop().call_soon(_await_browser, context)
    page.prepare(document)
    document.on_session_destroyed(overhead.release_soon)
    return urlencode(context.request.arguments, doseq=True)


def _await_browser(context: Any) -> None:
    """The first session is built before its page is sent, and must not expire while that page loads."""
    if session := context.session:
        session.block_expiration()
        asyncio.get_running_loop().call_later(DEFAULT_SESSION_TOKEN_EXPIRATION, session.unblock_expiration)
