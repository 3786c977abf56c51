"""The look of every figure. Colours are the page's, and shapes and shades repeat what they say, for grey."""

import io
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboard.kit import theme
from dashboard.views.pairs.marks import Look

COLUMN = 3.4  # inches: one of a journal's two columns
WIDE = 5.0  # from here on, panels stand side by side
ETA = {"eta_y": r"$\hat\eta_y$", "eta_w": r"$\hat\eta_w$"}
MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "star": "*", "x": "x"}

STYLE: Any = {
    "font.family": "DejaVu Sans",  # it comes with Matplotlib, and has Greek, subscripts and superscripts
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.labelsize": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "legend.borderaxespad": 0.0,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "grid.color": theme.GRID,
    "grid.linewidth": 0.5,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "text.usetex": False,  # names are the user's own text
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "ps.fonttype": 42,
}


class PaperFigure(Figure):
    """Ticks and fonts are made when a figure is saved, so it carries its style with it."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), dpi=200, layout="constrained")

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with matplotlib.rc_context(STYLE):
            super().savefig(*args, **kwargs)

    def svg(self) -> str:
        """The <svg> element alone, for a page."""
        self.savefig(
            text := io.StringIO(), format="svg", metadata=dict.fromkeys(["Date", "Creator", "Type", "Format"])
        )
        return "<svg" + text.getvalue().partition("<svg")[2]

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """In a notebook, where the vectors of a fine mesh would take megabytes."""
        self.savefig(image := io.BytesIO(), format="png", dpi=self.dpi)
        return image.getvalue(), {"width": round(130 * self.get_figwidth())}


def literal(text: str) -> str:
    """A user's text, which Matplotlib must not take for a formula."""
    return text.replace("$", r"\$")


def marker(look: Look, size: float) -> dict[str, Any]:
    """The keywords of `plot` for one kind of mark, where a plain one is `size` points wide."""
    narrow = 0.7 if look.marker == "diamond" else 1.0  # Matplotlib measures its side, and not its diagonal
    return {
        "linestyle": "none",
        "marker": MARKERS[look.marker],
        "markersize": size * look.size * narrow,
        "markerfacecolor": "white" if look.hollow else look.colour,
        "markeredgecolor": look.colour if look.hollow else theme.INK,
        "markeredgewidth": 0.0 if look.size == 1 else min(0.6 if look.hollow else 0.3, size / 8),
    }


def ring(axes: Axes, *place: Any, label: str) -> None:
    """Mark the picked pair."""
    look = {"markersize": 9, "markerfacecolor": "none", "markeredgecolor": theme.SELECTED}
    axes.plot(*place, "o", markeredgewidth=1.2, label=literal(label), zorder=20, **look)  # type: ignore[arg-type]


def legend_below(figure: Figure, columns: int) -> None:
    """One key for all panels, whose marks are large enough to tell apart."""
    keys = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if keys:
        legend = figure.legend(
            keys.values(), keys, loc="outside lower center", ncols=columns, handlelength=1.2
        )
        for line in legend.get_lines():
            line.set_markersize(min(max(line.get_markersize(), 4), 7))
