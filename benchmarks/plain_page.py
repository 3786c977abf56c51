"""An ordinary small Panel page, with two plots and a few widgets. A session's cost is compared with it."""

import numpy as np
import panel as pn
from bokeh.plotting import figure

pn.extension()


def plot(frequency: float) -> pn.pane.Bokeh:
    x = np.linspace(0, 1, 200)
    drawn = figure(height=300)
    drawn.line(x, np.sin(frequency * x))
    return pn.pane.Bokeh(drawn)


controls = pn.Row(
    pn.widgets.Select(label="Curve", options=["sine", "cosine"]),
    pn.widgets.FloatSlider(label="Frequency", start=1, end=10),
    pn.widgets.Button(label="Run"),
)
pn.Column(controls, pn.Row(plot(3), plot(7))).servable()
