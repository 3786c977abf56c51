"""What the server's terminal shows of a task that failed unawaited."""

import subprocess
import sys

import pytest

ORPHAN = """
import asyncio
from tornado.websocket import WebSocketClosedError
from dashboard.server.sockets import ignore_closed_tabs

async def write():
    raise {error}

async def main():
    asyncio.ensure_future(write())
    await asyncio.sleep(0)

ignore_closed_tabs()
asyncio.run(main())
"""


@pytest.mark.parametrize(("error", "shown"), [("WebSocketClosedError", False), ("OSError", True)])
def test_only_a_write_to_a_closed_tab_is_left_out(error, shown):
    code = ORPHAN.format(error=error)
    log = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stderr
    assert ("Traceback" in log) is shown
