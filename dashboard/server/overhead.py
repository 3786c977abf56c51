"""Spares the server work that every session would repeat, and gives back the memory of closed ones."""

import ctypes
import gc
import platform
import threading
from typing import Any

from bokeh.settings import settings
from panel.custom import JSComponent
from panel.layout import Column, Row
from panel.reactive import Syncable
from panel.theme.native import Native
from panel.viewable import Layoutable

_YOUNG_OBJECTS = 50_000  # about two sessions' worth. At Python's 700, collecting took an eighth of the time.
_QUIET_SECONDS = 8.0
_timer: threading.Timer | None = None


def trim() -> None:
    """Call this once everything is imported."""
    gc.freeze()  # modules stay for good, and a pass over them would stall every page
    gc.set_threshold(_YOUNG_OBJECTS)
    # Both only help a developer: a pass over each document, and a guess at what each `hasattr` meant.
    settings.perform_document_validation.set_value(False)
    settings.perform_error_diagnostics.set_value(False)
    _remember_synced_parameters()
    _remember_style_sheets()
    _share_layout_parameters()


def _remember_synced_parameters() -> None:
    """Panel lists them anew for each parameter of each object that it draws."""
    listed = Syncable._synced_params.fget  # type: ignore[attr-defined]
    known: dict[tuple[type, int], list[str]] = {}

    def synced_params(self: Syncable) -> list[str]:
        if (key := (type(self), len(self._manual_params))) not in known:
            known[key] = listed(self)
        return list(known[key])

    Syncable._synced_params = property(synced_params)  # type: ignore[method-assign, assignment]


def _remember_style_sheets() -> None:
    """Panel looks on the disk for its theme's files whenever it draws an object."""
    found = Native._get_modifiers
    known: dict[object, Any] = {}

    def modifiers(viewable: Any, theme: Any = None, isolated: bool = True) -> Any:
        if (key := (type(viewable), type(theme), isolated)) not in known:
            known[key] = found(viewable, theme, isolated)
        return tuple(map(dict, known[key]))

    Native._get_modifiers = staticmethod(modifiers)  # type: ignore[method-assign]


def _share_layout_parameters() -> None:
    """Param would copy the definition of `margin`, `align` and the like for each object that has them."""
    for name in Layoutable.param:
        for kind in (JSComponent, Column, Row):
            if name != "name":
                kind.param[name].per_instance = False


def release_soon(context: object) -> None:
    """Once no page has closed for a while, so that a whole class leaving costs one collection."""
    global _timer
    if _timer:
        _timer.cancel()
    _timer = threading.Timer(_QUIET_SECONDS, _release)
    _timer.daemon = True
    _timer.start()


def _release() -> None:
    gc.collect()
    if platform.libc_ver()[0] == "glibc":  # which keeps freed memory until it is asked
        ctypes.CDLL(None).malloc_trim(0)
