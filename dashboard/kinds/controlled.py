"""The controlled membranes, whose design is a force on each node of any triangle mesh."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from dashboard.kinds.kind import (
    PAIRS,
    Choice,
    Controls,
    ProblemKind,
    Setting,
    Story,
    checked_grid,
    grid_choice,
    typed,
)
from elastic.control import EXAMPLES, ControlledMembrane, model, read_mesh
from elastic.errors import InputError, shorten

MOST_NODES = 20_000  # of an uploaded mesh: a little more than the finest grid has
REFINEMENTS = (2, 3, 4, 5, 6)  # of the disc
_NO_BOUND = "none"
_FIELD = " Type a number, or a formula in s and t such as 0.1*sin(pi*s) - t^2."
SETTINGS = {
    "obstacle": Setting("Obstacle χ", f"The height of the obstacle.{_FIELD}", formula=True),
    "load": Setting(
        "Load", f"The force on each unit of area. A negative load pulls down.{_FIELD}", formula=True
    ),
    "target": Setting("Target d", f"The height that the membrane should have.{_FIELD}", formula=True),
    "cost": Setting("Cost α", "The price of the control. A lower price lets it come nearer to the target."),
    "lower": Setting(
        "Lowest u", "The lower bound of the control. Leave it empty for none.", placeholder=_NO_BOUND
    ),
    "upper": Setting(
        "Highest u", "The upper bound of the control. Leave it empty for none.", placeholder=_NO_BOUND
    ),
}
_DEFAULTS = {"obstacle": 0.0, "load": 0.0, "target": 0.0, "cost": 1.0, "lower": None, "upper": None}
_SYMBOLS = {"obstacle": "χ =", "load": "φ =", "target": "d =", "cost": "α =", "lower": "u ≥", "upper": "u ≤"}
_ARRAY = "a value at each node"
_MEANINGS = {
    "u": "The control: a force on each unit of area, which the solver chooses.",
    "U": "The bounds of the control.",
    "A": "The stiffness matrix of the mesh.",
    "m": "Each node's share of the area.",
    "φ": "The load on each unit of area.",
    "χ": "The obstacle's height under each node.",
    "d": "The height that the membrane should have.",
    "α": "The price of the control.",
}
_example = lru_cache(4)(model.instance)  # every change of the address compares a problem with its example


class Controlled(ProblemKind[ControlledMembrane]):
    heading = "Control it by a force"
    families = {f"oc-{name}": example.title for name, example in EXAMPLES.items()}  # noqa: RUF012
    has_surface = True

    @classmethod
    def instance(cls, name: str) -> ControlledMembrane:
        if not (parts := re.fullmatch(r"oc-([a-z]+)-([0-9]{1,4})", name)):
            raise InputError(f"“{shorten(name, 40)}” is not the name of an instance, such as oc-dome-16.")
        size = int(parts[2])
        if EXAMPLES[parts[1]].disc and size > max(REFINEMENTS):
            raise InputError(f"The page refines the disc up to {max(REFINEMENTS)} times, not {size}.")
        return _example(parts[1], checked_grid(size))

    @classmethod
    def name_of(cls, family: str, chosen: Mapping[str, int]) -> str:
        disc = EXAMPLES[family.removeprefix("oc-")].disc
        return f"{family}-{chosen.get('refinements', 3) if disc else chosen.get('grid', 16)}"

    @property
    def title(self) -> str:
        return f"{self.problem.title}{f', with {self.caption}' * bool(self.changes)}."

    @property
    def _standard(self) -> Mapping[str, Any]:
        problem = self.problem
        return _DEFAULTS if problem.example is None else _example(*problem.example).given

    @property
    def _changed(self) -> dict[str, Any]:
        given: Mapping[str, Any] = self.problem.given
        standard = self._standard
        return {name: at for name, at in given.items() if not np.array_equal(at, standard[name])}

    @property
    def changes(self) -> dict[str, str]:
        """Without the fields that are arrays, which no text gives."""
        texts = {name: _NO_BOUND if field is None else _text(field) for name, field in self._changed.items()}
        return {name: text for name, text in texts.items() if text}

    @property
    def query(self) -> dict[str, str]:
        example, changes = self.problem.example, self.changes
        if example is None or len(changes) < len(self._changed):
            return {}
        return {"problem": self.problem.name} | changes

    def altered(self, settings: Mapping[str, str]) -> ControlledMembrane:
        super().altered({name: text for name, text in settings.items() if name not in SETTINGS})
        fields = {name: self._field(name, text.strip()) for name, text in settings.items()}
        return self.problem.with_parameters(**fields) if fields else self.problem

    def _field(self, name: str, text: str) -> Any:
        if SETTINGS[name].placeholder and text.lower() in ("", _NO_BOUND):
            return None
        try:
            return float(text.replace("−", "-"))
        except ValueError:
            return text or self._standard[name]

    def restored(self) -> ControlledMembrane:
        problem = self.problem
        if problem.instance:
            return problem
        return _example(*problem.example) if problem.example else problem.with_parameters(**_DEFAULTS)

    def pair_title(self, pair: int) -> str:
        return self.problem.pair_names[pair].capitalize()

    @property
    def controls(self) -> Controls:
        problem, family, choices = self.problem, "", {}
        if problem.example:
            name, size = problem.example
            family = f"oc-{name}"
            choices = (
                {"refinements": _disc_choice(size)} if EXAMPLES[name].disc else {"grid": grid_choice(size)}
            )
        settings = {
            name: replace(SETTINGS[name], placeholder=_ARRAY)
            for name, field in problem.given.items()
            if isinstance(field, np.ndarray)
        }
        values = {name: _text(field) for name, field in problem.given.items()}
        return Controls(family, choices, SETTINGS | settings, values, takes_mesh=True)

    @property
    def story(self) -> Story:
        problem = self.problem
        shows = EXAMPLES[problem.example[0]].sentence if problem.example and problem.instance else ""
        pair = "Each node is a *{pair}*: its contact force {y} or its gap {w} is zero."
        given = {name: field for name, field in problem.given.items() if field is not None}
        return Story(
            goal="*Choose* a force u on the membrane to *minimise* its distance from a target, plus the "
            f"force’s cost. {shows or pair}",
            objective=r"f = \frac{1}{2} \sum m (z - d)^2 + \frac{1}{2} \alpha \sum m u^2",
            constraints=(r"y = A z - m (\varphi + u)", r"w = z - \chi", PAIRS),
            limits=r"u \in U",
            explanation=f"The mesh has {problem.layout.n_pairs:,} inner nodes. {{z}} is their height, m "
            "their share of the area, and A the stiffness matrix. φ is the load, χ the obstacle’s "
            "height and d the target. With z = w + χ put in, the first equation "
            "is called {F} = 0.",
            meanings=_MEANINGS,
            quoted=[f"{_SYMBOLS[name]} {_text(field) or _ARRAY}" for name, field in given.items()],
        )


def on_mesh(filename: str, content: bytes) -> ControlledMembrane:
    """A membrane with the default fields on an uploaded mesh. It takes a while, so a worker calls it."""
    mesh = read_mesh(content, filename)
    if mesh.nvertices > MOST_NODES:
        raise InputError(
            f"{shorten(filename)} has {mesh.nvertices:,} nodes, and the page solves up to {MOST_NODES:,}. "
            "In Python, elastic.ControlledMembrane takes more."
        )
    problem = ControlledMembrane(mesh)
    problem.name = shorten(PureWindowsPath(filename).stem)
    return problem


def _text(field: Any) -> str:
    return typed(field) if isinstance(field, float) else field if isinstance(field, str) else ""


def _disc_choice(refinements: int) -> Choice:
    # The disc begins as four triangles, and each refinement cuts every triangle in four.
    options = {k: f"{2 * 4**k - 2 ** (k + 1) + 1:,} nodes" for k in sorted({*REFINEMENTS, refinements})}
    return Choice("Mesh", "The inner nodes of the disc. Each is one pair.", options, refinements)
