"""Which method solves the reader's problem, and with which t."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from dashboard.kinds.kind import read_number, typed
from dashboard.kit import form
from dashboard.tabs.problem.examiner import TAB, Examiner, is_own
from dashboard.views.comparison import method_meaning
from elastic.errors import InputError
from elastic.methods import METHODS, TITLES

_NUMBERS = {
    "t0": ("First t", "The method relaxes each pair by t, and solves again as t shrinks to zero."),
    "t_ratio": ("t shrinks by", "Each t is the last one divided by this."),
}


class MethodChooser(pn.viewable.Viewer):
    def __init__(self, examiner: Examiner, **layout: Any) -> None:
        super().__init__()
        self._examiner, self._session = examiner, examiner.session
        self.form = form.Form(**layout)
        self._session.follow(self._draw, "options", tab=TAB)

    def __panel__(self) -> form.Form:
        return self.form

    def _draw(self, fault: str = "", **refused: str) -> None:
        options = self._session.options
        name = options.method
        choose = partial(self._change, "method")
        controls = [
            form.select("Method", method_meaning(name), name, TITLES, choose, style="flex: 1 1 150px")
        ]
        if name in METHODS and not METHODS[name].once:
            controls += [
                form.box(
                    *words,
                    refused.get(key, typed(getattr(options, key))),
                    partial(self._change, key),
                    invalid=key in refused,
                    style="width: 76px",
                )
                for key, words in _NUMBERS.items()
            ]
        self.form.show([*controls, form.message("error", fault)])

    def _change(self, key: str, text: str) -> None:
        """The problem on show is solved again at once, unless its text has been edited."""
        session = self._session
        try:
            options = replace(session.options, **{key: text if key == "method" else read_number(key, text)})
        except InputError as error:
            self._draw(str(error), **{key: text})
            return
        if options != session.options:
            at_once = is_own(session.problem) and not self._examiner.stale
            session.open(session.problem, options, run=at_once, start=session.start)
        self._draw()
