"""The flagged indices, most suspicious first."""

from typing import Any

import numpy as np
import pandas as pd
from bokeh.models import ColumnDataSource, DataTable, ScientificFormatter, StringFormatter, TableColumn

from dashboard import assets
from elastic.membrane import Membrane
from elastic.problem import Problem
from elastic.stationarity.indicators import NearM

NUMBERS = {"y": "y", "w": "w", "eta_y": "η̂<sub>y</sub>", "eta_w": "η̂<sub>w</sub>"}


def flagged_frame(problem: Problem, near: NearM) -> pd.DataFrame:
    pairs, names = near.ranking, problem.pair_names
    columns: dict[str, Any] = {
        "rank": np.arange(1, pairs.size + 1),
        "pair": pairs,
        "name": pd.Series([names[k] for k in pairs], dtype="str"),
        "kind": near.kinds[pairs],
    }
    if isinstance(problem, Membrane):
        columns |= {
            "i": problem.nodes[pairs, 0],
            "j": problem.nodes[pairs, 1],
            "macmpec": problem.macmpec[pairs],
        }
    return pd.DataFrame(columns | {name: getattr(near.snapshot, name)[pairs] for name in NUMBERS})


class FlaggedTable:
    def __init__(self, **options: Any) -> None:
        blank = {name: [] for name in ("rank", "pair", "name", "kind", "i", "j", "macmpec", *NUMBERS)}  # type: ignore[var-annotated]
        self.source = ColumnDataSource(blank, name="flagged")
        self._blank = blank
        self.table = DataTable(
            source=self.source, index_position=None, row_height=24, reorderable=False, name="flagged-table",
            stylesheets=[assets.stylesheet("grid")], **{"sizing_mode": "stretch_both", **options},
        )  # fmt: skip

    def turn_to(self, problem: Problem) -> None:
        right = StringFormatter(text_align="right")
        number = ScientificFormatter(precision=2, power_limit_low=-1, power_limit_high=3, text_align="right")
        place = [("i", "i", 30), ("j", "j", 30), ("macmpec", "MacMPEC", 76)]
        words = [("rank", "#", 34), ("kind", "kind", 80)]
        words += place if isinstance(problem, Membrane) else [("name", "pair", 136)]
        self.table.columns = [
            TableColumn(
                field=field,
                title=title,
                width=width,
                formatter=right if field != "rank" else StringFormatter(),
            )
            for field, title, width in words
        ] + [
            TableColumn(field=field, title=title, width=70, formatter=number)
            for field, title in NUMBERS.items()
        ]

    def show(self, frame: pd.DataFrame | None) -> None:
        self.source.data = self._blank if frame is None else frame.to_dict("list")

    def pick(self, pair: int | None) -> None:
        self.source.selected.indices = [row for row, k in enumerate(self.source.data["pair"]) if k == pair]
