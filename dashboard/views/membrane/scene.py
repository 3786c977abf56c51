"""What the browser needs to draw a membrane, in plain dicts and flat arrays."""

import base64
import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.kinds import kind_of
from dashboard.kit import theme
from dashboard.views.glossary import MEANINGS
from dashboard.views.membrane import colourings
from dashboard.views.pairs.marks import CORNERED, MARKS, TESTED, Look, cornered, marks_of
from dashboard.views.pairs.mesh import region_edges
from elastic.arrays import Floats
from elastic.records import Inner, Point, Snapshot
from elastic.search.crossing.record import Crossing
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.indicators import Kind, NearM
from elastic.surface import Surface, signed_areas
from elastic.teaching.playing import Chain

HALVES = ("obstacle", "mesh")  # of the paper's Fig. 6.1
FLAGS = (Kind.HARMLESS, Kind.BIACTIVE, Kind.SUSPICIOUS)
_FRAME_STRETCH = 1.3  # s is drawn longer than t where the frame moves along it
_DEEPEST_GROUND = 0.5  # of the membrane's range, below it; a deeper axis would flatten the picture

_AXES = f"s and t: The position on the membrane.\nz: {MEANINGS['z']}"
_TURNING = "Drag to turn it. Pinch, or click it and use the wheel, to zoom. Click a node to pick its pair."
_MEANINGS = {
    "membrane": "An elastic sheet under a load, held at height zero by its frame.",
    "obstacle": "What the membrane may touch but not pass through.",
    "cornered": CORNERED,
    "target": MEANINGS["Ω₀"],
    "obstacle half": f"{_AXES}\n{_TURNING}",
    "mesh half": f"Each inner node of the mesh is one pair.\n{_AXES}\n{_TURNING}",
    "plan half": "Each handle is one variable of the design. Drag one sideways, or sweep along the edge. Its "
    "neighbours follow where the slope is limited. The arrow keys work too.",
    "play": "Drag the frame's edge yourself, see the exact contact follow, and try to beat the solver.",
    "colouring": "kind: contact, biactive or near-M.\nclass: S, M, C or W at each biactive node of the "
    "answer.\nThe others show a value at every node.",
}


def _listed(looks: Mapping[str, Look]) -> list[dict[str, Any]]:
    return [
        {"kind": name, "flag": name not in (Kind.FREE, Kind.CONTACT), "tested": name in TESTED} | asdict(look)
        for name, look in looks.items()
    ]


LOOK = {
    "meanings": _MEANINGS,
    "font": theme.FONT,
    "colours": {"touched": "#3ca0d9"}  # the membrane, a little towards contact, under that one's dots
    | {
        name: getattr(theme, name.upper())
        for name in ("membrane", "obstacle", "contact", "target", "ink", "muted", "grid", "accent")
    },
    "kinds": _listed(MARKS),
    "classes": _listed(colourings.CLASSES),
    "colourings": {
        name: asdict(each) | {"palette": list(each.palette)} for name, each in colourings.COLOURINGS.items()
    },
}


@lru_cache(4)  # for the problem that a class has open, and its coarse levels
def mesh(problem: Any) -> dict[str, Any]:
    """What no solve changes. Positions are measured from `origin`, since the browser gets few digits."""
    kind, surface = kind_of(problem), problem.surface()
    ground = kind.ground(surface)
    origin = [float(ground.s.min()), float(ground.t.min())]
    indices = {
        "triangles": surface.triangles,
        "boundary": surface.boundary,
        "pair_nodes": surface.pair_nodes,
        "region": region_edges(surface),
    }
    places = {"t": surface.t - origin[1]}
    if kind.has_frame:
        indices["ground_triangles"], places["ground_t"] = ground.triangles, ground.t - origin[1]
    else:
        places["s"] = surface.s - origin[0]
    return {
        **{name: values.astype(np.int32).ravel() for name, values in indices.items()},
        **_single(places),
        "names": "\n".join(problem.pair_names),
        "origin": origin,
        "extent": [float(np.ptp(ground.s)), float(np.ptp(ground.t))],
        "stretch": _FRAME_STRETCH if kind.has_frame else 1.0,
        "spacing": float(np.sqrt(2 * np.median(signed_areas(surface.s, surface.t, surface.triangles)))),
        "movable": kind.has_frame,
        "dented": getattr(problem, "compliance", 0) > 0,
        "colourings": colourings.offered(surface),
    }


def shape(
    problem: Any,
    point: Point | None,
    near: NearM | None = None,
    crossings: Mapping[int, Crossing] = {},
    colouring: str = "kind",
    certificate: Certificate | None = None,
) -> dict[str, Any]:
    """The membrane at one point. `near` may be of the stage that `point` has moved on from."""
    kind, surface = kind_of(problem), problem.surface(point)
    ground, arms = kind.ground(surface), _arms(surface, point, near)
    moving = {"s": surface.s, "ground_s": ground.s} if kind.has_frame else {}
    marks, paint = marks_of(_kinds(arms, point, near), crossings), None
    if colouring == "class":
        paint = colourings.by_class(arms, certificate)
    elif colouring != "kind" and colouring in colourings.offered(surface):
        paint = colourings.by_field(colouring, surface, problem, near)
    return _single({"z": surface.z, "ground_z": ground.z, **moving}) | {
        "heights": _heights(np.append(surface.z, ground.z) if kind.has_frame else surface.z, ground.z),
        "kinds": np.select([marks == mark for mark in MARKS], range(len(MARKS))).astype(np.uint8),
        "cornered": cornered(near, marks) if near else 0,
        "flagged": near is not None,
        "paint": paint,
    }


def handles(chain: Chain, n: int) -> dict[str, Any]:
    """For each variable of the design, the node that stands for it and how far that can go."""
    return {name: getattr(chain, name).tolist() for name in ("nodes", "lowest", "highest")} | {"n": n}


def packed(values: Mapping[str, Any]) -> str:
    """As one text, which costs the server far less to send than arrays in a dict."""
    return json.dumps(values, default=lambda array: {array.dtype.name: base64.b64encode(array).decode()})


def _single(arrays: Mapping[str, Floats]) -> dict[str, Any]:
    return {name: values.astype(np.float32) for name, values in arrays.items()}


def _arms(surface: Surface, point: Point | None, near: NearM | None) -> Any:
    """Whether each pair is free, in contact or biactive."""
    if point is None:
        return np.full(surface.pair_nodes.size, Kind.FREE.value)
    pressed = point.y > point.w
    if near and isinstance(point, Snapshot):
        pressed = point.y / near.scales[0] > point.w / near.scales[1]
    arms = np.where(pressed, Kind.CONTACT.value, Kind.FREE.value)
    return np.where(near.biactive, Kind.BIACTIVE.value, arms) if near and near.snapshot is point else arms


def _kinds(arms: Any, point: Point | None, near: NearM | None) -> Any:
    if near is None or point is None:
        return arms
    if isinstance(point, Inner):  # marks that came and went with each step would flicker
        return np.where(np.isin(near.kinds, FLAGS), near.kinds, arms)
    return near.kinds if near.snapshot is point else near.kinds_at(point)


def _heights(z: Floats, ground: Floats) -> list[float]:
    """An axis for all of z and the top of the ground. It has coarse steps, so that it seldom moves."""
    z, ground = z[np.isfinite(z)], ground[np.isfinite(ground)]
    below, above = -float(z.min(initial=0)), float(z.max(initial=0))
    deepest = below + _DEEPEST_GROUND * (below + above) if below + above > colourings.INVISIBLE else np.inf
    below = max(below, min(-float(ground.min(initial=0)), deepest))
    above = max(above, float(ground.max(initial=0)))
    if below + above <= colourings.INVISIBLE:
        return [-1.0, 1.0]
    step = 2 * 10.0 ** np.floor(np.log10(max(below, above) / 2))
    return [float(-step * np.ceil(below / step + 0.01)), float(step * np.ceil(above / step - 0.01)) + 0.0]
