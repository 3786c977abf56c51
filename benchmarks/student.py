"""A real session of the dashboard without a browser: it speaks Bokeh's protocol over the websocket.

Thirty Chromiums would take the two cores that the server is being tested on.
"""

import asyncio
import html
import json
import re
import time
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar
from uuid import uuid4

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClientConnection, websocket_connect

_PATIENCE = 600
_STATUS = re.compile(r'class="status".*?data-state="(\w+)"')
T = TypeVar("T")


def in_own_loop(coroutine: Coroutine[Any, Any, T]) -> T:
    """`asyncio.run`, also where Playwright holds this thread's event loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


class Student:
    _socket: WebSocketClientConnection

    def __init__(self) -> None:
        self._models: list[dict[str, Any]] = []
        self.received = 0  # bytes
        self.state = self.status = ""
        self.places: list[int] = []  # in the queue, as the page showed them
        self.drawn: set[str] = set()  # the problems that the 3D view was sent after the first
        self.waits: list[float] = []  # from each press of a button to the status line's answer

    async def arrive(self, url: str) -> None:
        """Load the page. It would start its run once told that it is drawn, so that is left for later."""
        client = AsyncHTTPClient(force_instance=True)
        page = await client.fetch(url, request_timeout=_PATIENCE)
        client.close()
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        await self.connect(url, token)

    async def connect(self, url: str, token: str) -> None:
        address = HTTPRequest(
            url.partition("?")[0].replace("http", "ws", 1) + "/ws",
            connect_timeout=_PATIENCE,
            request_timeout=_PATIENCE,
        )
        self._socket = await websocket_connect(address, subprotocols=["bokeh", token], max_message_size=2**28)
        await self._receive()
        await self._send("PULL-DOC-REQ", {})
        await self.until(lambda: bool(self._models))
        await self._event("document_ready")

    async def choose(self, label: str, choice: str) -> None:
        """Pick the option that starts with `choice` in a drop-down."""
        select = self._find(title=label)
        value = next(value for value, text in select["attributes"]["options"] if text.startswith(choice))
        await self._set(select, "value", value)

    async def report_drawn(self) -> None:
        """Then wait for the traces, which the server sends in answer."""
        canvas = self._find(class_name="MembraneCanvas")
        await self._set(canvas["attributes"]["data"], "drawn", True)
        await self.until(lambda: any(m["attributes"].get("name") == "trace-objective" for m in self._models))

    async def settle(self, quiet_seconds: float) -> None:
        """Say that the picture is drawn, if there is one, and listen until the server falls silent."""
        if any(model["attributes"].get("class_name") == "MembraneCanvas" for model in self._models):
            await self._set(self._find(class_name="MembraneCanvas")["attributes"]["data"], "drawn", True)
            await self.until(lambda: self.state in ("", "ended"))
        with suppress(TimeoutError):
            while True:
                json.loads(await asyncio.wait_for(self._receive(), quiet_seconds), object_hook=self._notice)

    @property
    def models(self) -> int:
        return len(self._models)

    async def press(self, label: str) -> None:
        before, pressed = self.state, time.monotonic()
        await self._event("button_click", ["model", {"id": self._find(label=label)["id"]}])
        await self.until(lambda: self.state != before)
        self.waits.append(time.monotonic() - pressed)

    async def until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            json.loads(await self._receive(), object_hook=self._notice)

    @property
    def style_sheets(self) -> set[str]:
        """Their addresses, as sent so far."""
        return {model["attributes"]["url"] for model in self._models if model["name"] == "ImportedStyleSheet"}

    def leave(self) -> None:
        self._socket.close()

    def _find(self, **wanted: str) -> dict[str, Any]:
        return next(model for model in self._models if wanted.items() <= model["attributes"].items())

    def _notice(self, part: dict[str, Any]) -> dict[str, Any]:
        if part.get("type") == "object" and "id" in part:
            part.setdefault("attributes", {})
            self._models.append(part)
        if part.get("attr") == "pose":
            self.drawn.add(dict(part["new"]["entries"])["caption"].split()[0])
        for text in part.values():
            if (
                isinstance(text, str)
                and "data-state" in text
                and "export " not in text
                and (status := _STATUS.search(text := html.unescape(text)))
            ):
                self.state, self.status = status[1], " ".join(re.sub(r"<[^>]*>", "", text).split())
                self.places += map(int, re.findall(r"number (\d+) in the queue", text))
        return part

    async def _receive(self) -> str:
        """One message is a header, metadata and content, then two frames for each binary buffer."""
        frames = [await self._socket.read_message() for _ in range(3)]
        if frames[0] is None or frames[2] is None:
            raise ConnectionError("The server closed the session.")
        for _ in range(2 * json.loads(frames[0]).get("num_buffers", 0)):
            frames.append(await self._socket.read_message())
        self.received += sum(len(frame or "") for frame in frames)
        return str(frames[2])

    async def _send(self, kind: str, content: dict[str, Any]) -> None:
        for frame in ({"msgid": uuid4().hex, "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(frame))

    async def _set(self, model: dict[str, Any], name: str, value: Any) -> None:
        change = {"kind": "ModelChanged", "model": {"id": model["id"]}, "attr": name, "new": value}
        await self._send("PATCH-DOC", {"events": [change]})

    async def _event(self, name: str, *entries: list[Any]) -> None:
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": list(entries)}}
        message = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        await self._send("PATCH-DOC", {"events": [message]})
