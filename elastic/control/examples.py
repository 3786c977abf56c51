"""The five examples, whose meshes and data are made at any size.

`biactive` and `flat` are after Hintermüller and Kopacka (SIAM J. Optim. 20, 2009), with data made from the
discrete operator. `push` is from Harder, Mehlitz and Wachsmuth (SIAM J. Optim. 31, 2021).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral
from typing import Any

import numpy as np
import skfem

from elastic.arrays import Floats
from elastic.control.mesh import Triangulation
from elastic.errors import InputError, shorten


@dataclass(frozen=True)
class Example:
    title: str
    sentence: str
    fields: Callable[[Triangulation], dict[str, Any]]
    disc: bool = False  # its size counts refinements of a disc, and not the cells along a square's side

    @property
    def sizes(self) -> range:
        return range(0, 8) if self.disc else range(2, 257)


def _laplacian(mesh: Triangulation, z: Floats) -> Floats:
    """Lz = Az/m, the load that holds the membrane at the height z."""
    return mesh.everywhere(mesh.stiffness @ z[mesh.interior] / mesh.mass)


def _biactive(mesh: Triangulation) -> dict[str, Any]:
    s, t = mesh.s, mesh.t
    z = np.where((s < 0.5) & (t < 0.8), (16 * s * (0.5 - s)) ** 3 * (6.25 * t * (0.8 - t)) ** 3, 0.0)
    pressure = 2 * np.maximum(0, 0.35 - np.abs(s - 0.8) - np.abs((t - 0.2) * s - 0.3))
    return {"load": _laplacian(mesh, z) - z - pressure, "target": z + pressure + _laplacian(mesh, z)}


def _flat(_: Triangulation) -> dict[str, Any]:
    return {"load": "1/4 - abs(s*t - 1/2)", "target": "1/4 - abs(s*t - 1/2)", "cost": 0.1}


def _push(_: Triangulation) -> dict[str, Any]:
    return {"target": 1.0, "upper": 0.0}


def _dome(mesh: Triangulation) -> dict[str, Any]:
    s, t = mesh.s, mesh.t
    z, r = np.sin(np.pi * s) * np.sin(np.pi * t) / 10, np.hypot(s - 0.5, t - 0.5)
    return {
        "obstacle": "sin(pi*s)*sin(pi*t)/10 - max(0, sqrt((s - 0.5)^2 + (t - 0.5)^2) - 0.3)",
        "load": _laplacian(mesh, z) - 20 * np.maximum(0, 0.5 - s) * (r <= 0.3),
        "target": "sin(pi*s)*sin(pi*t)/10 + 0.1",
        "upper": 0.0,
    }


def _disc(_: Triangulation) -> dict[str, Any]:
    obstacle = "0.08*exp(-20*((s - 0.3)^2 + t^2)) - 0.2*(s^2 + t^2) - 0.1"
    return {"obstacle": obstacle, "load": -2.0, "target": "0.15*s - 0.1", "cost": 1e-3}


EXAMPLES = {
    "biactive": Example(
        "A biactive region",
        "A whole region is biactive, and the answer is still strongly stationary.",
        _biactive,
    ),
    "flat": Example("A flat contact", "The contact is very flat, so many indices are suspicious.", _flat),
    "push": Example(
        "Pushed the wrong way",
        "The membrane should rise, but can only be pushed down. Doing nothing is best, and is M but not S.",
        _push,
    ),
    "dome": Example(
        "A dome",
        "Half of the contact carries no force. The best control is M-stationary there, and not S.",
        _dome,
    ),
    "disc": Example(
        "A disc over a bump",
        "After a stiff start, crossing a suspicious index finds a better point.",
        _disc,
        True,
    ),
}


def example(name: Any, size: Any) -> tuple[Triangulation, dict[str, Any]]:
    """The mesh and the fields of `oc-name-size`."""
    if not isinstance(name, str) or name not in EXAMPLES:
        known = ", ".join(f"oc-{key}" for key in EXAMPLES)
        raise InputError(f"There is no example oc-{shorten(str(name))}. Choose one of {known}.")
    kind = EXAMPLES[name]
    if isinstance(size, bool) or not isinstance(size, Integral) or size not in kind.sizes:
        what = "the number of refinements" if kind.disc else "the number of cells along a side"
        raise InputError(
            f"The size of oc-{name} is {what}, from {kind.sizes[0]} to {kind.sizes[-1]}, "
            f"not {shorten(repr(size))}."
        )
    mesh = _mesh(kind.disc, int(size))
    return mesh, kind.fields(mesh)


@lru_cache(maxsize=4)
def _mesh(disc: bool, size: int) -> Triangulation:
    ticks = np.linspace(0, 1, size + 1)
    return Triangulation.of(
        skfem.MeshTri.init_circle(size) if disc else skfem.MeshTri.init_tensor(ticks, ticks)
    )
