"""What the page is measured against: Panel with one Plotly surface, on which a click puts a marker."""

from typing import Any

import numpy as np
import panel as pn

pn.extension("plotly")
grid = np.linspace(0, 1, 17)
surface = {"type": "surface", "x": grid, "y": grid, "z": -np.outer(*[np.sin(np.pi * grid)] * 2)}
layout = {"uirevision": "kept"}
pane = pn.pane.Plotly({"data": [surface], "layout": layout}, sizing_mode="stretch_both")


def mark(event: Any) -> None:
    point = event.new["points"][0]
    marker = {"type": "scatter3d", "mode": "markers", **{axis: [point[axis]] for axis in "xyz"}}
    pane.object = {"data": [surface, marker], "layout": layout}


pane.param.watch(mark, "click_data")
pane.servable()
