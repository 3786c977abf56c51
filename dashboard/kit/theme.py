"""One meaning for each colour, in every view. The hues are Okabe and Ito's, safe for colour-blind readers."""

from typing import Any

# The page.
INK = "#1b2430"
MUTED = "#5b6675"
GRID = "#e3e7ec"
PAPER = "#f3f5f8"
ACCENT = "#17406b"  # buttons, links and the cursor; never data
GOOD = "#00775a"
WARNING = "#8a5a00"
BAD = "#b3261e"
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"

# What a pair is.
FREE = "#b4bcc6"
CONTACT = "#0072b2"
BIACTIVE = INK
NEAR_M_HARMLESS = "#e69f00"
NEAR_M_SUSPICIOUS = "#d55e00"
SELECTED = "#d0199b"

# What is drawn around the pairs.
MEMBRANE = "#56b4e9"
OBSTACLE = "#c9bda6"
TARGET = "#009e73"  # Ω₀
FEASIBLE = "#0072b2"
PATH = INK
DESCENT = "#d55e00"
CLASSES = {"S": "#009e73", "M": "#d55e00", "C": "#7a5bb5", "W": MUTED}

# Traces. Cstat and Mstat take their classes' colours, and whatever a trace is compared with is REFERENCE.
PENALTY = "#8c510a"
RELAXATION_PARAMETER = "#a8326e"  # t
TOLERANCE = "#2b8a9e"
ZETA1 = "#33449c"
ZETA2 = "#a08c00"
OBJECTIVE = INK
REFERENCE = MUTED


def style(plot: Any) -> None:
    """Give a Bokeh figure the page's look."""
    plot.toolbar.update(logo=None, autohide=True)
    plot.update(outline_line_color=GRID, border_fill_color=None)
    plot.grid.grid_line_color = GRID
    for axis in plot.axis:
        axis.update(
            axis_line_color=FREE,
            major_tick_line_color=FREE,
            minor_tick_line_color=None,
            major_tick_in=0,
            major_tick_out=4,
            major_label_text_color=MUTED,
            major_label_text_font=FONT,
            major_label_text_font_size="12px",
            axis_label_text_color=INK,
            axis_label_text_font=FONT,
            axis_label_text_font_size="13px",
            axis_label_text_font_style="normal",
            axis_label_standoff=3,
        )
    if plot.title is not None:
        plot.title.update(text_color=INK, text_font=FONT, text_font_size="13px", standoff=4)


# For the `styles` of a Panel layout that frames one view.
CARD = {"background": "white", "border": f"1px solid {GRID}", "border-radius": "8px"}
