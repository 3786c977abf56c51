"""A working, and the forms in which it is given."""

from dataclasses import asdict, dataclass
from typing import Any

from elastic.examining.working import html, latex, terminal, wording
from elastic.examining.working.blocks import Section
from elastic.examining.working.facts import Facts


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Working(Facts):
    """The reasons for a certificate. `text`, `html`, `latex` and `summary` give the same facts."""

    def __str__(self) -> str:
        return self.text()

    def text(self, spell: terminal.Spell = str) -> str:
        """The working for a terminal.

        Parameters
        ----------
        spell
            Rewrites each piece of text. With `elastic.printable`, columns stay aligned in any encoding.
        """
        return terminal.as_text(wording.sections(self), spell)

    def html(self) -> str:
        """The working as one HTML element with its own style and pictures, and with no script."""
        return html.as_html(wording.sections(self))

    def latex(self, *, standalone: bool = True) -> str:
        """The working as LaTeX for pdflatex, with the sets of multipliers as TikZ pictures.

        Parameters
        ----------
        standalone
            True gives a whole document, which begins with the problem. False gives only the working, for a
            document of your own that loads amsmath, amssymb and tikz.

        Examples
        --------
        >>> problem = elastic.parse("var y, w; minimize y - w; y complements w")
        >>> "tikzpicture" in elastic.working(problem, {"y": 0, "w": 0}).latex()
        True
        """
        sections = wording.sections(self)
        if not standalone:
            return latex.as_latex(sections)
        stated = [Section("The problem", [wording.problem(self.statement)])] if self.statement else []
        return latex.document(latex.as_latex([*stated, *sections]))

    def summary(self) -> dict[str, Any]:
        """The working as plain data that JSON can hold."""
        return {
            "stationarity": self.certificate.stationarity,
            "b_stationary": self.certificate.b_stationary,
            "whole": self.whole,
            "pair": asdict(self.picked) if self.picked else None,
            "variables": dict(self.variables),
            "violations": [asdict(violation) for violation in self.violations],
            "gradient": dict(self.gradient),
            "constraints": [asdict(constraint) for constraint in self.constraints],
            "dependencies": [
                {
                    "coefficients": list(found.coefficients),
                    "constraints": [constraint.name for constraint in found.constraints],
                    "symbols": [constraint.symbol for constraint in found.constraints],
                }
                for found in self.dependencies
            ],
            "family": asdict(self.family) if self.family else None,
            "multiplier_sets": [found.summary() for found in self.sets],
            "branches": [asdict(branch) for branch in self.branches],
            "held": self.held,
            "gaps": dict(self.gaps),
            "text": str(self),
        }

    def __repr__(self) -> str:
        scope = f", pair {self.picked.name}" if self.picked else ""
        return f"<Working: stationarity={self.certificate.stationarity}{scope}>"
