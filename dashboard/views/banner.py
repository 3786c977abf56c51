"""The lines under the header: a notice, and the offer to bring back a run that was replaced."""

from collections.abc import Callable
from html import escape

import panel as pn

from dashboard.kit import layout, widgets
from dashboard.run.session import Session


class Banner(pn.viewable.Viewer):
    """Empty, and so cheap, until there is something to say."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._layout = pn.Column(sizing_mode="stretch_width", margin=(0, 8))
        session.follow(self._draw, "notice", "replaced")

    def __panel__(self) -> pn.Column:
        return self._layout

    def _draw(self) -> None:
        session, lines = self._session, []
        if session.notice:
            lines.append(_line(session.notice, "notice", Dismiss=lambda: session.param.update(notice="")))
        if session.replaced:
            said = session.replaced[-1].sentence
            lines.append(_line(said, "replaced", Undo=session.undo, Discard=session.discard_replaced))
        self._layout.objects = lines


def _line(text: str, kind: str, **actions: Callable[[], object]) -> pn.Row:
    message = widgets.message("warning")
    message.param.update(object=escape(text), visible=True, styles={"flex": "1 1 200px"})
    buttons = (widgets.button(label, action) for label, action in actions.items())
    return layout.bar(message, *buttons, css_classes=[kind])
