"""What reaches a browser through its websocket, and what the server's terminal shows of a closed one."""

import asyncio
import gc
import json
import logging
import socket

import numpy as np
import pytest
from bokeh.document import Document
from bokeh.models import ColumnDataSource
from bokeh.protocol import Protocol
from panel.io.server import WSHandler
from tornado.httpserver import HTTPServer
from tornado.web import Application
from tornado.websocket import WebSocketClosedError, WebSocketHandler, websocket_connect

from benchmarks.student import in_own_loop
from dashboard.server.sockets import ignore_closed_tabs, send_at_once


def test_messages_go_whole_and_in_order_before_anybody_awaits_them(monkeypatch):
    """So the lock behind which Panel parks its own messages, and may forget them, is never held."""
    monkeypatch.setattr(WSHandler, "send_message", WSHandler.send_message)
    send_at_once()
    document, values = Document(), np.arange(500_000.0)  # more than the socket takes at once
    document.add_root(ColumnDataSource({"x": values}))

    class Sender(WebSocketHandler):
        def open(self):
            for kind, *content in [("PULL-DOC-REPLY", "1", document), ("OK", "2")]:
                WSHandler.send_message(self, Protocol().create(kind, *content))

    async def read():
        listening = socket.create_server(("127.0.0.1", 0))
        listening.setblocking(False)
        server = HTTPServer(Application([("/", Sender)]))
        server.add_socket(listening)
        client = await websocket_connect(f"ws://127.0.0.1:{listening.getsockname()[1]}/")
        frames = [await asyncio.wait_for(client.read_message(), 60) for _ in range(8)]
        client.close()
        server.stop()
        return frames

    frames = in_own_loop(read())
    assert [json.loads(frames[k])["msgtype"] for k in (0, 5)] == ["PULL-DOC-REPLY", "OK"]
    assert frames[4] == values.tobytes()


@pytest.mark.parametrize(("error", "shown"), [(WebSocketClosedError, False), (OSError, True)])
def test_only_a_write_to_a_closed_tab_is_left_out_of_the_log(error, shown, caplog, monkeypatch):
    async def write():
        raise error

    async def forget():
        asyncio.ensure_future(write())  # noqa: RUF006
        await asyncio.sleep(0)

    monkeypatch.setattr(logging.getLogger("asyncio"), "filters", [])
    ignore_closed_tabs()
    in_own_loop(forget())
    gc.collect()
    assert ("never retrieved" in caplog.text) is shown
