"""The verdict on one point."""

import math
from dataclasses import dataclass
from typing import Any

from elastic.stationarity import wording
from elastic.stationarity.verdicts import NAMES, Verdicts, known
from elastic.stationarity.verdicts import Stationarity as Stationarity


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Certificate(Verdicts):
    """What is known about one point. `certify` makes it, and a result carries one for its answer.

    A verdict of None is undecided, and `reasons` says why under that verdict's name.

    Attributes
    ----------
    feasible : bool
        Whether every constraint is shown to hold. `violation` is the largest amount by which one misses.
    objective : float
        The objective's value, in the sense in which it was written.
    stationarity : {"S", "M", "C", "W", "none", "unknown"}
        The strongest class for which multipliers exist.
    multipliers : Multipliers or None
        Multipliers of that class. `multipliers_by_name` gives them for the model as it was written.
    b_stationary : bool or None
        If false, `descent` is a direction of descent, and `descent_by_name` is the same by name.
    local_minimum : bool or None
        Whether the point is a local minimum, or a local maximum if the model maximises.
        `local_minimum_reason` says why.
    licq, ulsc, second_order : bool or None
        MPCC-LICQ, upper-level strict complementarity and the second-order sufficient condition.
    curvature : {"positive", "flat", "negative"} or None
        The least curvature along the critical directions of a B-stationary point.
    biactive : tuple of int
        The positions of the pairs with y = w = 0. `biactive_names` has their names.
    notes : tuple of str
        Where the way in which the model was written affects a verdict.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize w; y complements w")
    >>> certificate = elastic.certify(problem, {"y": 0, "w": 0})
    >>> certificate.stationarity, certificate.b_stationary, certificate.local_minimum
    ('S', True, True)
    """

    def explain(self, verdict: str) -> str:
        """What a verdict means, and how it came out here.

        Parameters
        ----------
        verdict : str
            "stationarity", or any name that `holds` takes.

        Returns
        -------
        str
            The definition and then the finding, in sentences.

        Raises
        ------
        InputError
            If there is no such verdict.

        Examples
        --------
        >>> problem = elastic.parse("var y, w; minimize w; y complements w")
        >>> elastic.certify(problem, {"y": 0, "w": 0}).explain("W").endswith("Such multipliers exist here.")
        True
        """
        return wording.explain(self, known(verdict, NAMES + wording.LADDER))

    def sentences(self) -> list[str]:
        """The findings in plain words, as `print` shows them.

        Returns
        -------
        list of str
            One entry for each finding, beginning with the class.

        Examples
        --------
        >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + w; y complements w")
        >>> elastic.certify(problem, {"y": 1, "w": 0}).sentences()[1]
        'No pair is biactive; the nearest misses by 1.'
        """
        return wording.sentences(self)

    def summary(self) -> dict[str, Any]:
        """The certificate as plain data, as `elastic classify --json` prints it.

        Returns
        -------
        dict
            `multipliers` is by name. `eta_y` and `eta_w` are those of the biactive pairs alone.

        Examples
        --------
        >>> problem = elastic.parse("var y, w; minimize w; p: y complements w")
        >>> elastic.certify(problem, {"y": 0, "w": 0}).summary()["multipliers"]
        {'p': [0.0, 1.0]}
        """
        eta = self.multipliers
        by_name = {
            name: [*map(_finite, value)] if isinstance(value, tuple) else _finite(value)
            for name, value in self.multipliers_by_name.items()
        }
        return {
            **{verdict: getattr(self, verdict) for verdict in NAMES},
            "local_minimum_reason": self.local_minimum_reason,
            "curvature": self.curvature,
            "feasible": self.feasible,
            **{
                name: _finite(getattr(self, name))
                for name in ("violation", "objective", "margin", "residual")
            },
            "biactive": list(self.biactive_names),
            "biactive_index": list(self.biactive),
            "eta_y": [_finite(eta.eta_y[k]) for k in self.biactive] if eta else None,
            "eta_w": [_finite(eta.eta_w[k]) for k in self.biactive] if eta else None,
            "multipliers": by_name if eta else None,
            "descent": None if self.descent is None else dict(self.descent_by_name),
            "reasons": dict(self.reasons),
            "notes": list(self.notes),
            "sentences": self.sentences(),
        }

    def __str__(self) -> str:
        return "\n".join(self.sentences())

    def __repr__(self) -> str:
        return f"<Certificate: {', '.join(f'{verdict}={getattr(self, verdict)}' for verdict in NAMES)}>"


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
