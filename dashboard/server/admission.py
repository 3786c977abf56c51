"""First come, first served.

Panel builds a session before it answers a request, so a crowd sees blank pages, and sessions that wait for
their browsers expire. Here every request is answered at once with a page that says it is waiting. The session
is built when that page connects and its turn has come, in whichever process takes the connection.
"""

import asyncio
import heapq
import itertools
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from bokeh.util.token import generate_jwt_token, generate_session_id, get_token_payload
from panel.config import config
from panel.io.server import DocHandler, WSHandler
from tornado.web import authenticated

from dashboard.server import page

_IDLE_SECONDS = 0.001  # a round of the event loop that takes less CPU time had nothing to do
_IDLE_ROUNDS = 4  # a message is read in about as many rounds
_GIVE_WAY = 2.0  # after a session is built, those at work may have the server for this many times as long
_NAMED_SESSION = ("bokeh-token", "bokeh-session-id")


class Queue:
    """Gives one turn at a time, by time of arrival, and lets the event loop catch up between two turns."""

    def __init__(self) -> None:
        self._waiting: list[tuple[float, int, asyncio.Event]] = []
        self._ties = itertools.count()
        self._passing: asyncio.Task[None] | None = None  # from the first turn until nobody waits
        self._busy = False

    def __len__(self) -> int:
        return len(self._waiting)

    @asynccontextmanager
    async def turn(self, arrived: float) -> AsyncIterator[None]:
        if self._busy:
            called = asyncio.Event()
            heapq.heappush(self._waiting, (arrived, next(self._ties), called))
            await called.wait()
        self._busy, began = True, time.monotonic()
        try:
            yield
        finally:
            self._passing = asyncio.create_task(self._pass_on(_GIVE_WAY * (time.monotonic() - began)))

    async def _pass_on(self, patience: float) -> None:
        deadline, idle = time.monotonic() + patience, 0
        while idle < _IDLE_ROUNDS and time.monotonic() < deadline:
            before = time.thread_time()
            await asyncio.sleep(0)
            idle = idle + 1 if time.thread_time() - before < _IDLE_SECONDS else 0
        if self._waiting:
            heapq.heappop(self._waiting)[-1].set()
        else:
            self._busy = False


def admit_in_turn(path: str) -> None:
    """For the application at this path. Any other on the same server stays as Panel serves it."""
    queue, panel_open = Queue(), WSHandler._async_open
    panel_get: Any = DocHandler.get

    def is_ours(handler: Any) -> bool:
        return any(part.url_path() == path for part in handler.application_context.application.handlers)

    @authenticated
    async def get(handler: DocHandler, *arguments: Any, **options: Any) -> None:
        request, server = handler.request, handler.application
        names_session = not server.generate_session_ids or any(map(request.arguments.get, _NAMED_SESSION))
        if not is_ours(handler) or names_session or config.authorize_callback:
            return await panel_get(handler, *arguments, **options)
        if request.path.endswith(f"{path}/"):  # from there, the page's relative addresses would miss
            return handler.redirect(f"..{path}" + f"?{request.query}" * bool(request.query))
        signing: dict[str, Any] = {"secret_key": server.secret_key, "signed": server.sign_sessions}
        token = generate_jwt_token(
            generate_session_id(**signing),
            expiration=server.session_token_expiration,
            extra_payload={**handler._generate_token_payload(), "arrived": time.time()},
            **signing,
        )
        handler.set_header("Cache-Control", "no-store")  # a token serves once
        return handler.write(page.html(server, token, ahead=len(queue)))

    async def open_in_turn(socket: WSHandler, token: str) -> None:
        if not is_ours(socket):
            return await panel_open(socket, token)
        arrived = get_token_payload(token).get("arrived")
        async with queue.turn(arrived if isinstance(arrived, float) else time.time()):
            if socket.ws_connection and not socket.ws_connection.is_closing():  # or its reader has left
                await panel_open(socket, token)
        return None

    DocHandler.get = get  # type: ignore[method-assign]
    WSHandler._async_open = open_in_turn  # type: ignore[method-assign, assignment]
