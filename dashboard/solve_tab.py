"""The first tab: choose a membrane, and watch it being solved."""

import panel as pn

from dashboard.session import Session


class SolveTab(pn.viewable.Viewer):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._layout = pn.Column(sizing_mode="stretch_both")

    def __panel__(self) -> pn.Column:
        return self._layout
