"""Buttons that move files between the browser and the server's memory. None touches the server's disk."""

import base64
import re
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.kit import assets
from elastic.errors import shorten

Files = list[tuple[str, bytes]]


def file_stem(name: str) -> str:
    return re.sub(r"[^\w-]+", "_", name).strip("_")[:80] or "problem"


STYLE = assets.stylesheet(__file__, "files")
SCRIPT = assets.script(__file__, "files_transfer")  # for a component with several buttons


def saving(filename: str, content: bytes) -> dict[str, str]:
    """The message that makes the script's `save` download a file."""
    return {"filename": filename, "content": base64.b64encode(content).decode()}


class FileButton(JSComponent):
    label = param.String()
    hint = param.String(doc="Shown on hover.")
    disabled = param.Boolean(False)
    busy = param.Boolean(False)
    accept = param.String()
    most_files = param.Integer(0)
    most_bytes = param.Integer(0)

    _esm = f"{SCRIPT}\n{assets.script(__file__, 'files')}"
    _stylesheets = [STYLE]  # noqa: RUF012


class Download(FileButton):
    """A click calls `prepare`, which calls `send` then or later."""

    def __init__(self, label: str, prepare: Callable[[], object], **options: Any) -> None:
        super().__init__(label=label, **options)
        self.on_msg(lambda event: prepare())

    def send(self, filename: str, content: bytes) -> None:
        self.busy = False
        self._send_msg(saving(filename, content))


class Upload(FileButton):
    """Calls `receive` with the names and contents of the chosen files, or `refuse` with a reason."""

    def __init__(
        self, label: str, receive: Callable[[Files], object], refuse: Callable[[str], object], **options: Any
    ) -> None:
        super().__init__(label=label, **{"most_files": 1, **options})
        self._arrivals = Arrivals(receive, refuse, self.most_files, self.most_bytes)
        self.on_msg(lambda event: self._take(event.data))

    def _take(self, message: dict[str, Any]) -> None:
        self.busy = self._arrivals.take(message)


class Arrivals:
    """Joins the pieces of an upload. It keeps its own limits, since a browser could change a parameter."""

    def __init__(
        self,
        receive: Callable[[Files], object],
        refuse: Callable[[str], object],
        most_files: int,
        most_bytes: int,
    ) -> None:
        self._receive, self._refuse = receive, refuse
        self._limits = most_files, most_bytes
        self._arriving: list[tuple[str, bytearray]] = []

    def take(self, message: dict[str, Any]) -> bool:
        """Tells whether more pieces are expected."""
        self._take(message)
        return bool(self._arriving)

    def _take(self, message: dict[str, Any]) -> None:
        if "files" in message:
            self._begin(message["files"])
        elif not self._arriving:
            return
        elif "piece" in message:
            name, content = self._arriving[message["position"]]
            content += base64.b64decode(message["piece"])
            self._check_size(name, len(content))
        elif "end" in message:
            files, self._arriving = self._arriving, []
            self._receive([(name, bytes(content)) for name, content in files])
        else:
            self._abandon("The browser could not read that file.")

    def _begin(self, files: list[tuple[str, int]]) -> None:
        if len(files) > self._limits[0]:
            self._abandon(f"Choose at most {self._limits[0]} files at once.")
        elif all(self._check_size(name, size) for name, size in files):
            self._arriving = [(name, bytearray()) for name, _ in files]

    def _check_size(self, name: str, size: int) -> bool:
        if size > self._limits[1]:
            self._abandon(
                f"{shorten(name)} is larger than {self._limits[1] / 1e6:,.0f} MB, which is the limit."
            )
        return size <= self._limits[1]

    def _abandon(self, reason: str) -> None:
        self._arriving = []
        self._refuse(reason)
