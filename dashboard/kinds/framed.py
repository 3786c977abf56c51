"""The paper's membranes, whose design is the shape of the frame."""

import re
from collections.abc import Mapping
from functools import cache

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
    read_number,
    typed,
)
from elastic.errors import InputError, shorten
from elastic.formatting import number
from elastic.membrane import FAMILIES, Membrane
from elastic.membrane.families import TRACKED_HEIGHT
from elastic.surface import Surface

SETTINGS = {
    "load": Setting(
        "Load",
        "The force on each unit of area. The more negative it is, the harder it pulls the membrane down.",
        [-k / 4 for k in range(17)],
    ),
    "compliance": Setting(
        "Compliance k",
        "How far the obstacle gives way under a unit of contact force. At 0 it is rigid.",
        [0.0, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0],
    ),
    "weight": Setting(
        "Weight r",
        "The factor in the objective on the gaps within Ω₀, or in tracking on the distance from the level.",
        [float(lead * 10**power) for power in range(8) for lead in (1, 3)],
    ),
}
_STRIPS = 6  # of the obstacle, beyond the membrane's free edge
_GAP = r"r h^2 \sum_{\Omega_0} w"
# For each goal: what is chosen and minimised, and f.
_GOALS = {
    "packaging": (
        "*Choose* the frame’s right edge to *minimise* the membrane’s area, while it still touches the "
        "obstacle on {Ω₀}.",
        rf"\text{{area}}(x) + {_GAP}",
    ),
    "incidence": (
        "*Choose* the frame’s right edge and the sides of {Ω₀} to *minimise* the mismatch between that "
        "region and where the membrane touches.",
        rf"\sum_{{\text{{outside }} \Omega_0}} y + {_GAP}",
    ),
    "tracking": (
        "*Choose* the frame’s right edge to *minimise* the membrane’s distance from the level "
        f"{{z}} = {number(TRACKED_HEIGHT)}.",
        rf"\frac{{1}}{{2}} r h^2 \sum (z + {-TRACKED_HEIGHT})^2",
    ),
}
_MEANINGS = {
    "X": "The limits on the design.",
    "A": "The stiffness matrix of the mesh, which moves with the design.",
    "φ": "Each node's share of the load.",
    "χ": "The obstacle's height under each node.",
    "k": "The compliance: how far the obstacle gives way under a unit of force.",
    "r": "The weight of this term.",
    "h": "The spacing of the mesh.",
}


class Framed(ProblemKind[Membrane]):
    heading = "Design the frame"
    families = {key: family.title for key, family in FAMILIES.items()}  # noqa: RUF012
    has_surface = has_frame = True

    @classmethod
    def instance(cls, name: str) -> Membrane:
        if not (parts := re.fullmatch(r"([a-z]{2})-([0-9])-([0-9]{1,4})", name)):
            raise InputError(f"“{shorten(name, 40)}” is not the name of an instance, such as pr-2-16.")
        return Membrane(parts[1], int(parts[2]), checked_grid(int(parts[3])))

    @classmethod
    def name_of(cls, family: str, chosen: Mapping[str, int]) -> str:
        return f"{family}-{chosen.get('obstacle', 2)}-{max(chosen.get('grid', 16) // 4 * 4, 8)}"

    @property
    def title(self) -> str:
        problem = self.problem
        physics = f"compliance {problem.compliance:g}, load {problem.load:g} and weight {problem.weight:g}"
        return f"{problem.title}, with {physics}."

    @property
    def changes(self) -> dict[str, str]:
        problem = self.problem
        standard = _physics_of(problem.name) if problem.altered else {}
        return {
            name: typed(getattr(problem, name))
            for name, at in standard.items()
            if getattr(problem, name) != at
        }

    @property
    def query(self) -> dict[str, str]:
        return {"problem": self.problem.name} | self.changes

    def altered(self, settings: Mapping[str, str]) -> Membrane:
        super().altered({name: text for name, text in settings.items() if name not in SETTINGS})
        problem = self.problem
        physics = {name: getattr(problem, name) for name in SETTINGS}
        physics |= {name: read_number(name, text) for name, text in settings.items()}
        return Membrane(problem.family, problem.obstacle, problem.n, **physics) if settings else problem

    def restored(self) -> Membrane:
        problem = self.problem
        return Membrane(problem.family, problem.obstacle, problem.n) if problem.altered else problem

    def ground(self, surface: Surface) -> Surface:
        """Pressed under the membrane, and bare where the frame has drawn back."""
        problem = self.problem
        s, t, z = (values.reshape(problem.n + 1, -1) for values in (surface.s, surface.t, surface.pressed))
        s_bare = np.linspace(s[:, -1], max(1.0, problem.frame.upper.max()), _STRIPS + 1, axis=1)[:, 1:]
        t_bare = np.repeat(t[:, :1], _STRIPS, axis=1)
        z_bare = problem.equations.obstacle.height(s_bare, t_bare)
        s, t, z = (np.hstack(parts) for parts in [(s, s_bare), (t, t_bare), (z, z_bare)])
        corner, north = np.arange(s.size).reshape(s.shape)[:-1, :-1].reshape(-1, 1), s.shape[1]
        triangles = (corner + np.array([0, 1, north, north + 1, north, 1])).reshape(-1, 3)
        return Surface(s.ravel(), t.ravel(), z.ravel(), z.ravel(), z.ravel(), triangles)

    @property
    def controls(self) -> Controls:
        problem = self.problem
        shapes = {k: f"{k} · {shape}" for k, shape in FAMILIES[problem.family].shapes.items()}
        obstacle = Choice(
            "Obstacle", "The shape of the obstacle under the membrane.", shapes, problem.obstacle
        )
        values = {name: typed(getattr(problem, name)) for name in SETTINGS}
        return Controls(
            problem.family, {"obstacle": obstacle, "grid": grid_choice(problem.n)}, SETTINGS, values
        )

    @property
    def story(self) -> Story:
        problem = self.problem
        goal, f = _GOALS[FAMILIES[problem.family].goal]
        return Story(
            goal=f"{goal} Each node is a *{{pair}}*: its contact force {{y}} or its gap {{w}} is zero.",
            objective=f"f = {f}",
            constraints=(r"y = A(x) z - \varphi(x)", r"w = z - \chi(x) + k y", PAIRS),
            limits=r"x \in X",
            explanation=f"The design {{x}} has {problem.layout.n_x} numbers, which X keeps within limits. It "
            f"moves a mesh of {problem.layout.n_pairs:,} inner nodes with spacing h = 1/{problem.n}. "
            "{z} is their height, A the stiffness matrix, φ their share of the load "
            f"{number(problem.load)}, and χ the obstacle’s height. The compliance k is "
            f"{number(problem.compliance)} and the weight r is {number(problem.weight)}. The two equations "
            "are called {F} = 0.",
            meanings=_MEANINGS,
        )


@cache
def _physics_of(name: str) -> dict[str, float]:
    """Of the instance, which is slow to build on a fine grid."""
    family, obstacle, n = name.split("-")
    standard = Membrane(family, int(obstacle), int(n))
    return {setting: getattr(standard, setting) for setting in SETTINGS}
