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
        self._answered = 0  # the number of the last move that a lesson has answered
        self.places: list[int] = []  # in the workers' queue, as the page showed them
        self.times: dict[str, float] = {}  # at which it asked, was answered, and had the whole page

    async def arrive(self, url: str) -> None:
        """Load the page. It starts its run once it is told that it is drawn."""
        await self.connect(url, await self.request(url))

    async def request(self, url: str) -> str:
        """Fetch the HTML, and give the token with which it would connect."""
        self.times["asked"] = time.monotonic()
        client = AsyncHTTPClient(force_instance=True)
        page = await client.fetch(url, connect_timeout=_PATIENCE, request_timeout=_PATIENCE)
        client.close()
        self.times["answered"] = time.monotonic()
        return str(re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0])

    async def connect(self, url: str, token: str, drawn: bool = True) -> None:
        """Fetch the document. Unless `drawn`, it stays like a browser that is still drawing it."""
        address = url.partition("?")[0].replace("http", "ws", 1) + "/ws"
        request = HTTPRequest(address, connect_timeout=_PATIENCE, request_timeout=_PATIENCE)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token], max_message_size=2**28)
        await self._receive()
        await self._send("PULL-DOC-REQ", {})
        await self.until(lambda: bool(self._models))
        self.times["seated"] = time.monotonic()
        if drawn:
            await self._event("document_ready")

    async def watch_run(self) -> None:
        """Say that the picture is drawn, if there is one, and follow the run that this starts."""
        if canvas := self._component("MembraneCanvas"):
            data = {"id": canvas["attributes"]["data"]["id"]}
            change = {"kind": "ModelChanged", "model": data, "attr": "drawn", "new": True}
            await self._send("PATCH-DOC", {"events": [change]})
            await self.until(lambda: self.state in ("", "ended"))

    async def move_slider(self, name: str, position: int) -> float:
        """In a lesson. Gives the seconds until the server has answered."""
        moved, serial, board = time.monotonic(), self._answered + 1, self._component("Board")
        await self._event(
            "data_event", ["model", {"id": board["id"]}], ["data", [serial, name, str(position)]]
        )
        await self.until(lambda: self._answered == serial)
        return time.monotonic() - moved

    async def until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            json.loads(await self._receive(), object_hook=self._notice)

    async def until_quiet(self, seconds: float) -> None:
        with suppress(TimeoutError):
            while True:
                json.loads(await asyncio.wait_for(self._receive(), seconds), object_hook=self._notice)

    @property
    def models(self) -> int:
        return len(self._models)

    @property
    def style_sheets(self) -> set[str]:
        """Their addresses, as sent so far."""
        return {model["attributes"]["url"] for model in self._models if model["name"] == "ImportedStyleSheet"}

    def leave(self) -> None:
        self._socket.close()

    def _component(self, name: str) -> dict[str, Any]:
        return next((model for model in self._models if model["attributes"].get("class_name") == name), {})

    def _notice(self, part: dict[str, Any]) -> dict[str, Any]:
        if part.get("type") == "object" and "id" in part:
            self._models.append({"attributes": {}} | part)
        if part.get("attr") == "markup" and (answered := re.search(r'data-answered="(\d+)"', part["new"])):
            self._answered = int(answered[1])
        for name, text in part.items():
            mentions = name != "esm" and isinstance(text, str) and "data-state" in text
            if mentions and (status := _STATUS.search(text := html.unescape(text))):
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

    async def _event(self, name: str, *entries: list[Any]) -> None:
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": list(entries)}}
        message = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        await self._send("PATCH-DOC", {"events": [message]})
