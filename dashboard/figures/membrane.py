"""A membrane as in the paper's Fig. 6.1: transparent over its obstacle, and alone above its mesh."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, LightSource, ListedColormap, to_rgb
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from dashboard.figures.style import ETA, WIDE, PaperFigure, legend_below, marker, ring
from dashboard.kit import theme
from dashboard.views.pairs.marks import MARKS, Look, marks_of
from elastic.arrays import Floats, Ints
from elastic.errors import InputError, shorten
from elastic.result import Result
from elastic.search.crossing.record import begun_at
from elastic.stationarity.indicators import Kind, near_m
from elastic.surface import FIELDS, Surface, boundary_edges

_LABELS = FIELDS | {"control": "control $u$", "gap": "gap $w$"} | ETA | {"eta_w": f"{ETA['eta_w']} per area"}
_CLASSES = {
    name: Look(f"biactive, {name}", "", theme.CLASSES[name], shape, 1.4, hollow=name in "CW")
    for name, shape in [("S", "square"), ("M", "triangle"), ("C", "diamond"), ("W", "circle")]
}
_LIGHT = LightSource(azdeg=250, altdeg=55)
_HEIGHT = 0.55  # of a 3D panel's box, beside its longer side
_SHADES = 9  # of a colour bar; few enough to tell apart in grey


def draw(result: Result, position: int, pair: int | None, colour: str | None, width: float) -> PaperFigure:
    problem, stage = result.problem, result.timeline[position]
    surface = problem.surface(stage)
    if surface is None:
        raise InputError(f"{problem.name} is not a membrane. Its figures are “traces” and “multipliers”.")
    if colour not in (None, "kind", "class", *surface.fields):
        known = ", ".join([*surface.fields, "class"])
        raise InputError(
            f"This membrane cannot be coloured by {shorten(repr(colour))}. Choose one of {known}."
        )
    if not np.isfinite(surface.z).all():
        raise InputError("This point has heights that are not finite, so it cannot be drawn.")
    across = 1 if width < WIDE else 2
    figure = PaperFigure(width, 0.78 * width * 2 / across**2 + 0.3)
    grid = figure.add_gridspec(2 // across, across)
    spacing = 72 * width / across / np.sqrt(surface.pair_nodes.size + 30)  # of the nodes, in points
    near = near_m(stage)
    kinds = marks_of(near.kinds, begun_at(result.crossings, result.timeline, position))

    first = figure.add_subplot(grid[0], projection="3d", computed_zorder=False)
    _over_the_obstacle(first, surface, spacing)
    shown = {look: kinds == kind for kind, look in MARKS.items() if kind != Kind.FREE}
    if colour in (None, "kind"):
        _marks(first, surface, shown, spacing / 5)
        _above_the_mesh(figure.add_subplot(grid[1], projection="3d", computed_zorder=False), surface, spacing)
    elif colour == "class":
        _from_above(second := figure.add_subplot(grid[1]), surface)
        _lines(second, surface, _edges(surface.triangles), color=theme.FREE, linewidth=spacing / 50)
        _marks(second, surface, _classes(result, position, kinds), spacing / 2.6)
    else:
        values = surface.fields[str(colour)].copy()
        if colour in ETA:
            values[surface.pair_nodes[np.abs(getattr(stage, colour)) <= near.noise]] = 0.0
        _field(figure.add_subplot(grid[1]), surface, values, _LABELS[str(colour)])
    if pair is not None:
        node = surface.pair_nodes[pair]
        ring(first, [surface.s[node]], [surface.t[node]], [surface.z[node]], label=problem.pair_names[pair])
    legend_below(figure, 3 * across - 1)
    return figure


def _over_the_obstacle(axes: Any, surface: Surface, spacing: float) -> None:
    heights = _frame(axes, surface, np.append(surface.z, surface.pressed))
    _sheet(axes, surface, surface.pressed, heights, theme.OBSTACLE)
    _lines(axes, surface, _edges(surface.triangles), surface.z, color=theme.ACCENT, linewidth=spacing / 60)
    _lines(axes, surface, surface.boundary, surface.z, color=theme.INK, linewidth=0.9)


def _above_the_mesh(axes: Any, surface: Surface, spacing: float) -> None:
    depth = np.ptp(surface.z) or 1.0
    floor = np.full(surface.z.size, surface.z.min() - 1.1 * depth)
    heights = _frame(axes, surface, np.append(surface.z, floor))
    _lines(axes, surface, _edges(surface.triangles), floor, color=theme.MUTED, linewidth=spacing / 50)
    if surface.region is not None:
        inside = surface.triangles[surface.region[surface.triangles].all(axis=1)]
        _lines(axes, surface, boundary_edges(inside), floor, color=theme.TARGET, linewidth=1.3, label="Ω₀")
    _sheet(axes, surface, surface.z, heights, theme.MEMBRANE)
    _lines(axes, surface, surface.boundary, surface.z, color=theme.INK, linewidth=0.9)


def _frame(axes: Any, surface: Surface, z: Floats) -> float:
    """Set up the box around these heights, and give its own."""
    low, high = (z.min(), z.max()) if np.ptp(z) else (z.min() - 0.5, z.max() + 0.5)
    sides = np.array([np.ptp(surface.s), np.ptp(surface.t)])
    axes.set(
        xlim=(surface.s.min(), surface.s.max()), ylim=(surface.t.min(), surface.t.max()), zlim=(low, high)
    )
    axes.set_box_aspect((*np.maximum(sides / sides.max(), 0.3), _HEIGHT), zoom=1.06)
    axes.view_init(elev=27, azim=-58)
    axes.grid(False)
    for axis, name in zip((axes.xaxis, axes.yaxis, axes.zaxis), "stz", strict=True):
        axis.set_pane_color((1, 1, 1, 0))
        axis.set_major_locator(MaxNLocator(3))
        axis.set_tick_params(pad=2 if name == "z" else -3)
        axis.set_rotate_label(False)
        axis.set_label_text(f"${name}$" * (name != "z"))
        axis.labelpad = -6
    axes.text2D(1.02, 0.76, "$z$", transform=axes.transAxes)
    return float(high - low)


def _sheet(axes: Any, surface: Surface, z: Floats, heights: float, colour: str) -> None:
    """Shaded by its slopes as they appear in the box, which stretches the heights."""
    corners = np.column_stack([surface.s, surface.t, z])[surface.triangles]
    seen = corners / [*[max(np.ptp(surface.s), np.ptp(surface.t))] * 2, heights / _HEIGHT]
    normals = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
    lit = normals @ _LIGHT.direction / np.linalg.norm(normals, axis=1)
    base = np.array(to_rgb(colour))
    dark, light = 0.6 * base, (1 + base) / 2
    shades = dark + np.clip(lit, 0, 1)[:, None] * (light - dark)
    # An edge in the face's own colour closes the seams that viewers leave between faces.
    look = {"facecolors": shades, "edgecolors": shades, "linewidths": 0.25, "zorder": _layer(surface, z)}
    axes.add_collection3d(Poly3DCollection(corners, **look), autolim=False)


def _layer(surface: Surface, z: Floats | None) -> int:
    """The view is from above, so the membrane hides whatever else is drawn."""
    return 3 if z is surface.z else 2


def _edges(triangles: Ints) -> Ints:
    return np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)


def _lines(axes: Any, surface: Surface, edges: Ints, z: Floats | None = None, **look: Any) -> None:
    """All the edges as one broken line, which keeps the file small."""
    coordinates = [surface.s, surface.t] + ([] if z is None else [z])
    ends = [np.column_stack([values[edges], np.full(len(edges), np.nan)]).ravel() for values in coordinates]
    axes.plot(*ends, solid_capstyle="round", zorder=_layer(surface, z) + 0.5, **look)


def _marks(axes: Any, surface: Surface, shown: dict[Look, Any], size: float) -> None:
    for look, chosen in shown.items():
        if (nodes := surface.pair_nodes[chosen]).size:
            places = [surface.s[nodes], surface.t[nodes], *[surface.z[nodes]] * (axes.name == "3d")]
            axes.plot(*places, label=look.label, zorder=5, **marker(look, min(size, 5)))


def _classes(result: Result, position: int, kinds: Any) -> dict[Look, Any]:
    """Only a certificate names classes, since the solver's multipliers may show weaker ones."""
    certificate, names = result.certificate, np.where(kinds == Kind.BIACTIVE, "?", "")
    if certificate and certificate.pair_classes and position == len(result.timeline) - 1:
        names[:] = ""
        names[list(certificate.biactive)] = certificate.pair_classes
    point = result.timeline[position]
    return {
        MARKS[Kind.CONTACT]: (names == "") & (point.y > point.w),
        MARKS[Kind.BIACTIVE]: names == "?",
        **{look: names == name for name, look in _CLASSES.items()},
    }


def _from_above(axes: Axes, surface: Surface) -> None:
    _lines(axes, surface, surface.boundary, color=theme.INK, linewidth=0.9)
    axes.set(aspect="equal", xlabel="$s$")
    axes.set_ylabel("$t$", rotation=0)
    axes.margins(0.02)
    axes.locator_params(nbins=4)


def _field(axes: Axes, surface: Surface, values: Floats, label: str) -> None:
    """Each node's share of its triangles is filled, from light to dark as the value grows."""
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if known.size else (0.0, 0.0)
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        low, high = low - 0.5 * (abs(low) or 1), high + 0.5 * (abs(high) or 1)
    levels = MaxNLocator(_SHADES).tick_values(low, high)
    shades = colormaps["YlGnBu"](np.linspace(0.03, 1, len(levels) - 1))
    norm = BoundaryNorm(levels, len(shades), clip=True)

    corners = np.column_stack([surface.s, surface.t])[surface.triangles]
    middles = np.broadcast_to(corners.mean(axis=1, keepdims=True), corners.shape)
    following, preceding = ((corners + np.roll(corners, turn, axis=1)) / 2 for turn in (-1, 1))
    kites = np.stack([corners, following, middles, preceding], axis=2).reshape(-1, 4, 2)
    at_corners = values[surface.triangles.ravel()]
    bands = np.where(np.isfinite(at_corners), norm(np.nan_to_num(at_corners)), -1)
    for band, shade in enumerate(shades):
        if (bands == band).any():
            path = Path.make_compound_path_from_polys(kites[bands == band])
            axes.add_artist(PathPatch(path, color=shade, linewidth=0.25, joinstyle="round"))
    _from_above(axes, surface)
    bar = axes.figure.colorbar(
        ScalarMappable(norm, ListedColormap(shades)), axes.inset_axes((1.04, 0, 0.04, 1))
    )
    bar.solids.set_rasterized(False)  # type: ignore[union-attr]
    bar.set_label(label)
    bar.minorticks_off()
    bar.formatter.set_powerlimits((-3, 4))  # type: ignore[attr-defined]
