"""Messages reach a browser whole and in the order in which they were made."""

import asyncio
import json
import logging
from contextlib import suppress
from typing import Any

from bokeh.document import Document
from bokeh.protocol.message import Message
from panel.io.server import WSHandler
from panel.io.state import state
from tornado.websocket import WebSocketClosedError, WebSocketHandler


def send_at_once() -> None:
    """Hand all of a message's frames to Tornado together, which buffers them in order.

    Bokeh holds a lock while it awaits each frame. Panel parks what it has to send while that lock is
    held, and on a busy server it can forget the last message that it parked, such as a run's result.
    """
    WSHandler.send_message = _send  # type: ignore[method-assign, assignment]


def _send(socket: WSHandler, message: Message[Any]) -> "asyncio.Future[None]":
    if message.msgtype == "PULL-DOC-REPLY" and (connection := getattr(socket, "connection", None)):
        _count_as_loaded(connection.session.document)
    frames: list[str | bytes] = [message.header_json, message.metadata_json, message.content_json]
    for buffer in message.buffers:
        frames += [json.dumps(buffer.ref), buffer.to_bytes()]
    with suppress(WebSocketClosedError):
        for frame in frames:
            WebSocketHandler.write_message(socket, frame, binary=not isinstance(frame, str))
    sent = asyncio.get_running_loop().create_future()
    sent.set_result(None)
    return sent


def _count_as_loaded(document: Document) -> None:
    """Panel drops changes until the browser has drawn the page, though the browser has its copy earlier."""
    state._connected[document] = state._loaded[document] = True


def ignore_closed_tabs() -> None:
    """Nobody awaits a write to a tab that closes meanwhile, so asyncio would print its traceback."""
    logging.getLogger("asyncio").addFilter(_is_news)


def _is_news(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
