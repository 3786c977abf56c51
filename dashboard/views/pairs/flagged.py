"""The flagged indices, those that matter most first."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import param
from panel.custom import JSComponent

from dashboard.kinds import kind_of
from dashboard.kit import assets, typeset
from dashboard.views.glossary import MEANINGS
from dashboard.views.pairs.marks import MARKS, symbol_html
from elastic.arrays import Floats
from elastic.export import crossing_columns
from elastic.problem import Problem
from elastic.search.crossing.estimate import ranked
from elastic.search.crossing.record import Crossing
from elastic.stationarity.indicators import NearM

NUMBERS = {"y": "y", "w": "w", "eta_y": "η̂<sub>y</sub>", "eta_w": "η̂<sub>w</sub>"}
SYMBOLS = {"y": "y", "w": "w", "eta_y": "η̂_y", "eta_w": "η̂_w"}  # in the glossary
MACMPEC = "The node’s number in MacMPEC, and k in the paper."
_RANK = "Those that pay come first, then the suspicious ones by their estimated barrier, then the harmless."
_ESTIMATE = (
    "The barrier in a quadratic model of this branch, from the reduced Hessian. ∞ means that the model finds "
    "no way to the corner. A low barrier is a near corner, and no promise of a better point."
)
_OUTCOME = (
    "What a crossing found: the other arm is better or worse, the corner is unreachable, or it is unknown. "
    "Worse and unreachable are findings of a local search."
)


def flagged_frame(
    problem: Problem,
    near: NearM,
    crossings: Mapping[int, Crossing] | None = None,
    estimates: Floats | None = None,
) -> pd.DataFrame:
    """`crossings` and `estimates` are by pair, and each add columns. A crossed pair has a row too."""
    pairs, names = ranked(near, estimates, crossings or {}), problem.pair_names
    columns: dict[str, Any] = {
        "rank": np.arange(1, pairs.size + 1),
        "pair": pairs,
        "name": pd.Series([names[k] for k in pairs], dtype="str"),
        "kind": near.kinds[pairs],
        **{name: values[pairs] for name, values in problem.pair_columns().items()},
        **{name: getattr(near.snapshot, name)[pairs] for name in NUMBERS},
    }
    if estimates is not None:
        columns["estimate"] = estimates[pairs]
    if crossings is not None:
        columns |= crossing_columns([crossings.get(k) for k in pairs.tolist()])
    return pd.DataFrame(columns)


class FlaggedTable(JSComponent):
    """A click sends the pair. Bokeh's table selects by row, and keeps old cells if their number stays."""

    columns = param.List(doc="The field, title and explanation of each.")
    rows = param.Dict({}, doc="The text of each field's cells, and under “keys” what they sort by.")
    selected = param.Integer(-1)
    symbols = param.Dict({mark: symbol_html(look) for mark, look in MARKS.items()})

    _esm = assets.script(__file__, "grid")
    _stylesheets = [assets.stylesheet(__file__, "grid")]  # noqa: RUF012

    def turn_to(self, problem: Problem) -> None:
        on_a_grid = "macmpec" in problem.pair_columns()
        self.columns = [
            ("rank", "#", _RANK),
            (
                "name",
                "node" if kind_of(problem).has_surface else "pair",
                "The node (i, j) of the grid." if on_a_grid else MEANINGS["pair"],
            ),
            *[("macmpec", "MacMPEC", MACMPEC)] * on_a_grid,
            ("estimate", "estimate", _ESTIMATE),
            ("outcome", "outcome", _OUTCOME),
            ("barrier", "barrier", MEANINGS["barrier"]),
            *((field, title, MEANINGS[SYMBOLS[field]]) for field, title in NUMBERS.items()),
        ]

    def fill(self, frame: pd.DataFrame | None, marks: Any = None) -> None:
        """`marks` has a key of `MARKS` for every pair of the problem."""
        if frame is None:
            self.rows = {}
            return
        shown = frame[[field for field, _, _ in self.columns if field in frame]]
        keys = shown.assign(name=frame.pair).rank(method="dense", na_option="bottom").astype(int)
        cells = {field: list(map(_cell, shown[field].tolist())) for field in shown}
        self.rows = cells | {
            "pair": frame.pair.tolist(),
            "mark": marks[frame.pair.to_numpy()].tolist(),
            "keys": keys.to_dict("list"),
        }


def _cell(entry: Any) -> str:
    if not isinstance(entry, float):
        return str(entry)
    return "" if math.isnan(entry) else typeset.number(entry, 2)
