"""The ways to colour a membrane: by each node's kind, by each biactive node's class, or by a field."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.palettes import interp_palette

from dashboard.kit import theme
from dashboard.views.glossary import MEANINGS
from dashboard.views.pairs.marks import LOOKS, Look
from dashboard.views.pairs.mesh import SIGNED
from elastic.arrays import Floats, largest
from elastic.formatting import number
from elastic.records import Snapshot
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.indicators import Kind, NearM
from elastic.surface import Surface

SHADES = 33  # in a palette; odd, so that a signed one has a middle
INVISIBLE = 1e-9  # a height or a field below this is rounding, and is drawn as zero


@dataclass(frozen=True)
class Colouring:
    label: str
    title: str = ""  # markup over the colour bar
    meaning: str = ""
    palette: tuple[str, ...] = ()
    signed: bool = False


def _multiplier(side: str, per: str) -> Colouring:
    meaning = f"{MEANINGS[f'η̂_{side}']} The colour grows with its square root, so that small values show."
    return Colouring(
        f"η̂ of {side}", f"η̂<sub>{side}</sub>{per}", meaning, interp_palette(SIGNED, SHADES), True
    )


COLOURINGS = {
    "kind": Colouring("kind"),
    "class": Colouring("class"),
    "control": Colouring(
        "control", "control u", "The force that the solver chooses. It pushes down where it is negative.",
        interp_palette(("#8f1d21", "#e08a78", "#f5f5f5", "#6fc2b8", "#01665e"), SHADES), signed=True,
    ),
    "pressure": Colouring(
        "pressure", "contact pressure", "The contact force y on each unit of area.",
        interp_palette(("#f4f6f8", theme.CONTACT), SHADES),
    ),
    "eta_y": _multiplier("y", ""),
    "eta_w": _multiplier("w", " per area"),
}  # fmt: skip
_SIGNS = {
    "S": "Both of its multipliers are nonnegative.",
    "M": "One of its multipliers is negative and the other is zero. Here S fails.",
    "C": "Both of its multipliers are negative. Here S and M fail.",
    "W": "Its multipliers have opposite signs. Here S, M and C fail.",
}
CLASSES = {
    "free": Look("free", MEANINGS["free"], theme.MEMBRANE, "square", 1),
    "contact": Look("contact", MEANINGS["contact"], theme.CONTACT, "square", 1),
    "biactive": LOOKS[Kind.BIACTIVE],
    **{
        name: Look(f"biactive, {name}", f"A biactive node. {signs}", theme.CLASSES[name], "diamond", 1.75)
        for name, signs in _SIGNS.items()
    },
}


def offered(surface: Surface) -> list[str]:
    return [name for name in COLOURINGS if name != "control" or name in surface.fields]


def by_class(kinds: Any, certificate: Certificate | None) -> dict[str, Any]:
    """Only a certificate names classes: without MPCC-LICQ, the solver's multipliers may show weaker ones."""
    names = np.array(kinds, dtype="U8")
    remark = "Classes show on the certified answer."
    if certificate and certificate.multipliers and certificate.stationarity in theme.CLASSES:
        names[list(certificate.biactive)] = certificate.pair_classes
        remark = "" if certificate.biactive else "No node is biactive."
    elif certificate:
        remark = "The certificate names no class here."
    codes = np.select([names == name for name in CLASSES], range(len(CLASSES)))
    return {"name": "class", "classes": codes.astype(np.uint8), "remark": remark}


def by_field(name: str, surface: Surface, problem: Any, near: NearM | None) -> dict[str, Any]:
    """A point that has no multipliers shows those of the stage that it has moved on from."""
    colouring, multiplier = COLOURINGS[name], name.startswith("eta")
    values, remark = surface.fields.get(name), ""
    if multiplier and near:
        values = _multipliers(name, surface, problem, near.snapshot, near.noise)
    elif multiplier or values is None:
        values, remark = np.zeros(surface.s.size), "There are no multipliers before the first step."
    values = np.nan_to_num(values, posinf=0, neginf=0)
    values = np.where(np.abs(values) > INVISIBLE, values, 0.0)
    if not (values.any() or remark):
        remark = "It is zero everywhere."
    top = largest(values) or 1.0
    share = np.sign(values) * np.sqrt(np.abs(values) / top) if multiplier else values / top
    places = (share + 1) / 2 if colouring.signed else np.maximum(share, 0)
    return {
        "name": name,
        "shades": np.rint(places * (SHADES - 1)).astype(np.uint8),
        "values": values[surface.pair_nodes].astype(np.float32),
        "ticks": [number(tick, 2) for tick in ((-top, 0, top) if colouring.signed else (0, top))],
        "remark": remark,
    }


def _multipliers(name: str, surface: Surface, problem: Any, stage: Snapshot, noise: float) -> Floats:
    values = np.array((surface if name in surface.fields else problem.surface(stage)).fields[name])
    values[surface.pair_nodes[np.abs(getattr(stage, name)) <= noise]] = 0
    return values
