"""Near-M indices: pairs that are nearly biactive and lie close to an axis of the multiplier plane."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from elastic.arrays import Floats, Ints, Mask, largest
from elastic.claims import pair_classes
from elastic.errors import InputError
from elastic.formatting import number
from elastic.layout import MANY_PAIRS
from elastic.records import Point, Run, Snapshot, Step, html_of
from elastic.stationarity.points import is_finite, last_point
from elastic.tolerances import EXACT, ROUNDING

TAU, RHO = 0.05, 0.1
_LISTED = 5  # positions in a repr


class Kind(StrEnum):
    CONTACT = "contact"  # y > 0 = w
    FREE = "free"  # w > 0 = y
    BIACTIVE = "biactive"
    HARMLESS = "harmless"  # near-M, and the larger multiplier is not negative
    SUSPICIOUS = "suspicious"  # near-M, and the larger multiplier is negative beyond noise


def near_m(snapshot: Snapshot | Run, tau: float = TAU, rho: float = RHO) -> "NearM":
    """Find the pairs that are nearly biactive and have multipliers close to an axis.

    Such a pair is suspicious if its larger multiplier is negative. In a slightly perturbed problem it would
    be biactive, and M but not S (Theorem 3.3).

    Parameters
    ----------
    snapshot : result, step or other stage of a run
        A point with multipliers. For a result, its answer is used.
    tau : float, optional
        A pair is nearly biactive when each side is at most this share of that side's largest value.
    rho : float, optional
        It is close to an axis when its smaller multiplier is at most this share of the larger.

    Returns
    -------
    NearM
        `suspicious` and `harmless` list positions among the pairs, and `sentence(k)` describes one.

    Raises
    ------
    InputError
        If the point has no multipliers, or tau or rho is not between 0 and 1.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 0.01)^2 + w; y complements w")
    >>> elastic.near_m(elastic.solve(problem)).harmless.tolist()
    [0]
    """
    stage = last_point(snapshot)
    if not isinstance(stage, Snapshot):
        raise InputError(
            f"near_m needs a step or a result, which has multipliers, not a {type(stage).__name__}."
        )
    for name, value in (("tau", tau), ("rho", rho)):
        if not is_finite(value) or not 0 <= value <= 1:
            raise InputError(f"{name} must be a number from 0 to 1, not {value!r}.")
    return NearM(stage, float(tau), float(rho))


@dataclass(frozen=True, eq=False, repr=False)
class NearM:
    """The near-M indices of one point, as `near_m` returns them.

    Masks and `kinds` have an entry for every pair. `harmless`, `suspicious` and `ranking` list positions.
    """

    snapshot: Snapshot
    tau: float
    rho: float

    @cached_property
    def scales(self) -> tuple[float, float]:
        """max y and max w. A side that is zero throughout takes the other's scale, or 1.

        A few pairs cannot be measured against each other, so for them a scale is at least 1.
        """
        y, w = largest(self.snapshot.y), largest(self.snapshot.w)
        if self.snapshot.y.size < MANY_PAIRS:
            return max(y, 1.0), max(w, 1.0)
        # Before the finish, a side that is small and below the other in every pair is what is left of zero.
        small = self.snapshot.eps**0.5 if isinstance(self.snapshot, Step) else 0.0
        if y <= EXACT or (y <= small and (self.snapshot.y <= self.snapshot.w).all()):
            y = 0.0
        if w <= EXACT or (w <= small and (self.snapshot.w <= self.snapshot.y).all()):
            w = 0.0
        return y or w or 1.0, w or y or 1.0

    @property
    def box(self) -> tuple[float, float]:
        """A pair is nearly biactive when y and w are at most these."""
        return self.tau * self.scales[0], self.tau * self.scales[1]

    @cached_property
    def closeness(self) -> Floats:
        """The least τ at which each pair is nearly biactive."""
        return np.maximum(self.snapshot.y / self.scales[0], self.snapshot.w / self.scales[1])

    @cached_property
    def larger(self) -> Floats:
        """Of each pair's two multipliers, the one of larger magnitude."""
        eta_y, eta_w = self.snapshot.eta_y, self.snapshot.eta_w
        return np.where(np.abs(eta_y) >= np.abs(eta_w), eta_y, eta_w)

    @cached_property
    def ratio(self) -> Floats:
        """The least ρ at which each pair is close to an axis. It is 0 where both multipliers are rounding."""
        smaller = np.minimum(np.abs(self.snapshot.eta_y), np.abs(self.snapshot.eta_w))
        real = np.abs(self.larger) > self._rounding
        return np.divide(smaller, np.abs(self.larger), out=np.zeros(smaller.size), where=real)

    @cached_property
    def _rounding(self) -> float:
        multipliers = self.snapshot.multipliers
        return max(ROUNDING, EXACT * max(largest(multipliers.bounds), largest(multipliers.rows)))

    @property
    def noise(self) -> float:
        """Multipliers below this have no sign: the ε of a step, or rounding."""
        return max(self._rounding, self.snapshot.eps if isinstance(self.snapshot, Step) else 0.0)

    @cached_property
    def biactive(self) -> Mask:
        return np.maximum(self.snapshot.y, self.snapshot.w) <= EXACT

    @property
    def nearly_biactive(self) -> Mask:
        return self.closeness <= self.tau

    @cached_property
    def flagged(self) -> Mask:
        return self.nearly_biactive & (self.ratio <= self.rho)

    @cached_property
    def _negative(self) -> Mask:
        return self.larger < -self.noise

    @cached_property
    def ranking(self) -> Ints:
        """The flagged indices, most suspicious first: by the larger multiplier, then by closeness."""
        flagged = np.flatnonzero(self.flagged)
        pull = np.where(self._negative, self.larger, 0.0)
        return flagged[np.lexsort((self.closeness[flagged], pull[flagged]))]

    @property
    def suspicious(self) -> Ints:
        return self.ranking[self._negative[self.ranking]]

    @property
    def harmless(self) -> Ints:
        return self.ranking[~self._negative[self.ranking]]

    @cached_property
    def kinds(self) -> NDArray[np.str_]:
        """The value of a `Kind` for each pair. Suspicious comes before biactive, and that before harmless."""
        pressed = self.snapshot.y / self.scales[0] > self.snapshot.w / self.scales[1]
        conditions = [self.flagged & self._negative, self.biactive, self.flagged, pressed]
        kinds = [Kind.SUSPICIOUS, Kind.BIACTIVE, Kind.HARMLESS, Kind.CONTACT]
        return np.select(conditions, [kind.value for kind in kinds], Kind.FREE.value)

    def kinds_at(self, moved: Point) -> NDArray[np.str_]:
        """The kinds at a feasible point without multipliers. A pair keeps its own while it keeps its arm."""
        before, after = _arms(self.snapshot), _arms(moved)
        return np.where(before == after, self.kinds, after)

    @cached_property
    def pull(self) -> Floats:
        """The multiplier of each pair's shut side. In a corner both are shut, and it is the lower one."""
        stage = self.snapshot
        shut = np.where(stage.y / self.scales[0] > stage.w / self.scales[1], stage.eta_w, stage.eta_y)
        return np.where(self.biactive, np.minimum(stage.eta_y, stage.eta_w), shut)

    def counts(self, taus: ArrayLike) -> tuple[Ints, Ints]:
        """Count the near-M indices at other values of τ.

        Parameters
        ----------
        taus : array of float
            The values of τ.

        Returns
        -------
        harmless, suspicious : array of int
            How many pairs there are of each kind at each τ.

        Examples
        --------
        >>> result = elastic.solve(elastic.parse("var y, w; minimize (y - 0.01)^2 + w; y complements w"))
        >>> elastic.near_m(result).counts([0.001, 0.1])[0].tolist()
        [0, 1]
        """
        on_axis = self.ratio <= self.rho
        harmless, suspicious = (
            np.searchsorted(
                np.sort(self.closeness[on_axis & kind]), np.asarray(taus, dtype=float), side="right"
            )
            for kind in (~self._negative, self._negative)
        )
        return harmless, suspicious

    @property
    def why_empty(self) -> str | None:
        """Why no index is flagged, or None if one is."""
        if self.ranking.size:
            return None
        if not self.closeness.size:
            return "The problem has no complementarity pair."
        if not self.nearly_biactive.any():
            return (
                f"No pair is nearly biactive at τ = {_figure(self.tau)}; the nearest needs τ = "
                f"{_figure(self.closeness.min())}."
            )
        return (
            f"No nearly biactive pair lies close to an axis of the multiplier plane at ρ = "
            f"{_figure(self.rho)}; the nearest needs ρ = {_figure(self.ratio[self.nearly_biactive].min())}."
        )

    def sentence(self, index: int) -> str:
        """Describe one pair.

        Parameters
        ----------
        index : int
            Its position among the pairs, from 0.

        Returns
        -------
        str
            How near it is to being biactive, and what its multipliers mean.

        Raises
        ------
        InputError
            If there is no such pair.

        Examples
        --------
        >>> result = elastic.solve(elastic.parse("var y, w; minimize y + 2*w; y complements w"))
        >>> elastic.near_m(result).sentence(0)
        'It is biactive, and its multipliers η̂_y = 1 and η̂_w = 2 are of class S.'
        """
        if not isinstance(index, int | np.integer) or not 0 <= index < self.closeness.size:
            raise InputError(
                f"There is no pair {index!r}: the problem has {self.closeness.size}, counted from 0."
            )
        y, w = self.snapshot.y[index], self.snapshot.w[index]
        eta = (self.snapshot.eta_y[index], self.snapshot.eta_w[index])
        both = f"η̂_y = {_figure(eta[0])} and η̂_w = {_figure(eta[1])}"
        pressed = y / self.scales[0] > w / self.scales[1]
        gap = f"y = {_figure(y)}" if pressed else f"w = {_figure(w)}"
        if self.biactive[index]:
            return f"It is biactive, and its multipliers {both} are of class {self._sign_class(*eta)}."
        if not self.nearly_biactive[index]:
            shut = "w" if pressed else "y"
            return (
                f"It is not nearly biactive at τ = {_figure(self.tau)}: with {gap}, η̂_{shut} may have "
                "either sign."
            )
        if not self.flagged[index]:
            return (
                f"It is nearly biactive ({gap}) but not near-M: its multipliers {both} lie away "
                f"from the axes, in class {self._sign_class(*eta)}."
            )
        larger = f"η̂_{'y' if abs(eta[0]) >= abs(eta[1]) else 'w'} = {_figure(self.larger[index])}"
        if self._negative[index]:
            return (
                f"It is not biactive. In a problem perturbed to close its gap {gap} (Theorem 3.3), {larger} "
                "would mean M and not S. Closing the gap in this problem can change the multipliers, so only "
                "a crossing tells whether it matters."
            )
        sign = "is positive" if self.larger[index] > self.noise else "is zero to within noise"
        return (
            f"It is near-M but harmless: {larger} {sign}, so it would not spoil S in a problem perturbed to "
            f"close its gap {gap}."
        )

    def _sign_class(self, eta_y: float, eta_w: float) -> str:
        return str(pair_classes(np.array(eta_y), np.array(eta_w), self.noise))

    def _repr_html_(self) -> str | None:
        return html_of(self)

    def __repr__(self) -> str:
        found = f"{_counted(self.suspicious, 'suspicious')} and {_counted(self.harmless, 'harmless')}"
        return f"<NearM: {found} at τ = {self.tau:g}, ρ = {self.rho:g}>"


def _counted(positions: Ints, kind: str) -> str:
    listed = ", ".join(map(str, positions[:_LISTED])) + ", …" * (positions.size > _LISTED)
    return f"{positions.size} {kind}" + (f" ({listed})" if listed else "")


def _arms(point: Point) -> NDArray[np.str_]:
    open_side = np.where(point.y > point.w, Kind.CONTACT.value, Kind.FREE.value)
    return np.where(np.maximum(point.y, point.w) <= EXACT, Kind.BIACTIVE.value, open_side)


def _figure(value: float) -> str:
    return number(value, 2)
