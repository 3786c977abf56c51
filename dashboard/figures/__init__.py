"""Figures for a paper, drawn by Matplotlib from the same descriptions as the page's plots."""

from numbers import Integral

import matplotlib

from dashboard.figures import membrane, multipliers, traces
from dashboard.figures.style import COLUMN, STYLE, PaperFigure
from elastic.errors import InputError, is_number, shorten
from elastic.examining.working import Working
from elastic.result import Result

KINDS = ("traces", "membrane", "multipliers")
_WIDTHS = (2.5, 20.0)  # inches; below the first, the labels no longer fit


def figure(
    result: Result | Working,
    kind: str,
    *,
    stage: int = -1,
    pair: int | str | None = None,
    colour: str | None = None,
    width: float = COLUMN,
) -> PaperFigure:
    """A figure of a run for a paper: wholly vector, and legible at one column's width and in grey.

    Parameters
    ----------
    result : Result or Working
        What `elastic.solve` returned. For "multipliers", it may also be what `elastic.working` returned.
    kind : {"traces", "membrane", "multipliers"}
        The penalty, relaxation, stationarity and objective along the run; the membrane as in the paper's
        Fig. 6.1; or the pairs' multipliers over the regions of W, C, M and S.
    stage : int
        The position in `result.timeline` of the point to draw. The default is the answer. The traces always
        show the whole run.
    pair : int or str, optional
        A pair to mark, by its position or its name. In "multipliers", the set of all the multipliers that
        it can have is drawn too.
    colour : str, optional
        For "membrane": draw the second panel from above, coloured by "control", "pressure", "gap", "eta_y",
        "eta_w", or each biactive node's "class". Only the certified answer has classes.
    width : float
        In inches. From 5 on, the membrane's panels and the four traces stand side by side.

    Returns
    -------
    matplotlib.figure.Figure
        Its `savefig` writes PDF, SVG or PNG. It shows itself in a notebook, and needs no pyplot.

    Raises
    ------
    InputError
        If the result has nothing to draw for this kind, or an argument is not one of the above.

    Examples
    --------
    >>> import dashboard
    >>> result = elastic.solve(elastic.load("pr-2-8"))
    >>> dashboard.figure(result, "membrane").savefig("membrane.pdf")
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"There is no figure {shorten(repr(kind))}. Choose one of {', '.join(KINDS)}.")
    if not (is_number(width) and _WIDTHS[0] <= width <= _WIDTHS[1]):
        raise InputError(f"The width must be from {_WIDTHS[0]:g} to {_WIDTHS[1]:g} inches, not {width!r}.")
    with matplotlib.rc_context(STYLE):
        if isinstance(result, Working) and kind == "multipliers":
            return multipliers.of_working(result, pair, width)
        if not isinstance(result, Result):
            raise InputError(f"Expected what elastic.solve returns, not {type(result).__name__}.")
        position = _position(result, stage)
        picked = None if pair is None else result.problem.pair_position(pair)
        if kind == "traces":
            return traces.draw(result, width)
        if kind == "membrane":
            return membrane.draw(result, position, picked, colour, width)
        return multipliers.of_result(result, position, picked, width)


def _position(result: Result, stage: object) -> int:
    count = len(result.timeline)
    if not count:
        raise InputError("The run ended before its first step, so there is nothing to draw.")
    if isinstance(stage, bool) or not isinstance(stage, Integral) or not -count <= int(stage) < count:
        raise InputError(f"There is no stage {stage!r}: the timeline has {count}, counted from 0.")
    return int(stage) % count
