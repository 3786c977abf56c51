"""A real server on loopback, and a Chromium to look at it, for benchmarks and tests."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Self

import psutil

ROOT = Path(__file__).parents[1]
CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
CHROMIUM_FLAGS = ["--disable-quic", "--enable-unsafe-swiftshader"]
_START_SECONDS = 180


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)


class Server:
    """Runs `<program> <arguments> --port <a free one>` for the length of a `with` block.

    Without arguments it runs `panel serve apps/obstacle.py`. In an argument, {port} is that port.
    """

    def __init__(
        self,
        *arguments: str,
        path: str = "/obstacle",
        environment: Mapping[str, str] = {},
        program: str | Path = sys.executable,
        folder: Path = ROOT,
    ) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}{path}"
        self._start_in = folder
        self._environment = {**os.environ, "OMP_NUM_THREADS": "1", **environment}
        given = [*(arguments or panel_serve("apps/obstacle.py")), "--port", "{port}"]
        self._command = [program, *(word.replace("{port}", str(self.port)) for word in given)]

    def __enter__(self) -> Self:
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "server.log")
        with self._log.open("w") as log:
            self.process = psutil.Popen(
                self._command, cwd=self._start_in, env=self._environment, stdout=log, stderr=subprocess.STDOUT
            )
        deadline = time.monotonic() + _START_SECONDS
        while not self._listens():
            if self.process.poll() is not None or time.monotonic() > deadline:
                said = self.log
                self.__exit__()
                raise RuntimeError(f"The server did not start:\n{said}")
            time.sleep(0.05)
        return self

    def __exit__(self, *error: object) -> None:
        with suppress(psutil.NoSuchProcess):
            self.process.terminate()
        try:
            self.process.wait(20)
        except psutil.TimeoutExpired:
            self.process.kill()
        self._folder.cleanup()

    @property
    def log(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")

    @property
    def serving(self) -> list[psutil.Process]:
        """The processes that serve pages: this one, or those that it has forked for `--num-procs`."""
        command = self.process.cmdline()
        return [each for each in _children([self.process]) if _command(each) == command] or [self.process]

    @property
    def cpu_seconds(self) -> float:
        """Of those processes, without their workers."""
        return sum(sum(process.cpu_times()[:2]) for process in self.serving)

    def workers(self) -> list[psutil.Process]:
        """The live worker processes. They are children of a serving process's fork server."""
        return _children(_children(self.serving))

    def _listens(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def _children(parents: list[psutil.Process]) -> list[psutil.Process]:
    found = []
    for parent in parents:
        with suppress(psutil.NoSuchProcess):
            found += parent.children()
    return found


def _command(process: psutil.Process) -> list[str]:
    with suppress(psutil.NoSuchProcess):
        return list(process.cmdline())
    return []


def panel_serve(script: str) -> list[str]:
    return [
        "-m",
        "panel",
        "serve",
        script,
        "--address=127.0.0.1",
        "--allow-websocket-origin=127.0.0.1:{port}",
    ]
