"""The verdicts at a feasible point of a model, or of a part of it that is independent of the rest."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from elastic import claims
from elastic.arrays import Ints
from elastic.stationarity import branching, regularity, second_order
from elastic.stationarity.branching import UNCLEAR_SIGN, Block, Cover, shut_sides, with_signs
from elastic.stationarity.fitting import FREE, Fit
from elastic.stationarity.parts import Part
from elastic.stationarity.reduced import Reduced
from elastic.stationarity.verdicts import VERDICTS
from elastic.tolerances import HOLDS, NEARLY, ROUNDING
from elastic.undecided import Inexact, Undecided, check
from elastic.work import Budget

_SMALL_GAP = "a constraint is nearly active without being so, and the verdict depends on whether it counts"
_NEAR_CORNER = (
    "a pair is too close to its corner to tell whether it is biactive, and the class depends on that"
)


class Examination:
    """Collects the verdicts at a feasible point in `found`, and why the others are open in `doubts`."""

    def __init__(self, part: Part, finished: bool, budget: Budget) -> None:
        self.part, self.finished, self.budget = part, finished, budget
        self.found: dict[str, Any] = {}
        self.doubts: dict[str, Undecided] = {}
        with self.deciding(*VERDICTS):
            check(budget)
            self._run()
        vars(self).pop("system", None)  # its dense matrices are done with, and there may be many parts

    @contextmanager
    def deciding(self, *verdicts: str) -> Iterator[None]:
        try:
            yield
        except Undecided as reason:
            for verdict in verdicts:
                if verdict not in self.found:
                    self.doubts.setdefault(verdict, reason.with_traceback(None))

    def _run(self) -> None:
        self.system = Reduced(self.part.linear, self.part.activity, self.budget)
        with self.deciding("licq"):
            self.found["licq"] = regularity.licq(self.system)
        strong = self.system.fit(self.system.signs)
        if strong.holds:
            self._strong(strong)
            return
        weak = self.system.fit(with_signs(self.system.signs, self.system.pairs, FREE))
        if weak.holds:
            self._doubt_small_gaps(weak)
            self._weak(weak, strong)
        else:
            self._not_stationary(weak)

    def _record(self, name: str, found: Fit) -> None:
        self.found.update(stationarity=name, multipliers=self.system.multipliers(found))

    def _record_curvature(self, curvature: second_order.Curvature) -> None:
        self.found.update(curvature=curvature.sign, second_order=curvature.sign == "positive")
        self.found["curvature_direction"] = curvature.direction

    def _record_descent(self, branch: Ints) -> None:
        descent = self.system.descent(branch)
        if descent is None:
            raise Undecided(UNCLEAR_SIGN)
        self.found.update(b_stationary=False, second_order=False, descent=descent)

    def _strong(self, strong: Fit) -> None:
        self._record("S", strong)
        self.found["b_stationary"] = True
        with self.deciding("ulsc"):
            self.found["ulsc"] = regularity.ulsc(self.system, strong)
        check(self.budget)
        self._record_curvature(second_order.curvature_at_strong_point(self.part.here, self.system, strong))

    def _weak(self, weak: Fit, strong: Fit) -> None:
        with self.deciding("ulsc"):
            self.found["ulsc"] = regularity.ulsc(self.system, weak)
        blocks = branching.split(self.system)
        with self.deciding("stationarity"):
            if not strong.fails:
                raise Undecided(UNCLEAR_SIGN)
            searches = (
                branching.multipliers_of_class(self.system, blocks, name, self.budget.half()) for name in "MC"
            )
            name, found = next(((n, f) for n, f in zip("MC", searches, strict=True) if f), ("W", weak))
            self._record(name, found)
        covers = self._cover(blocks, weak)
        if "b_stationary" not in self.found:
            leaves, self.found["b_stationary"] = self._checked_leaves(covers, weak), True
            self._record_curvature(
                second_order.curvature_on_branches(self.part.here, self.system, weak, covers, leaves)
            )

    def _cover(self, blocks: list[Block], weak: Fit) -> list[Cover]:
        """Records a descent direction that moves every block which has one, or proves there is none."""
        branch, covers, doubts, descends = self._likely_branch(weak), [], [], False
        for block in blocks:
            try:
                outcome = branching.cover(self.system, block, weak, self.budget)
            except Undecided as reason:
                doubts.append(reason)
                continue
            if isinstance(outcome, Cover):
                covers.append(outcome)
            else:
                branch[block.columns], descends = outcome, True
        if descends:
            self._record_descent(branch)
        elif doubts:
            raise doubts[0]
        elif (
            all(len(cover.leaves) == 1 for cover in covers) and not self.part.linear.cannot_open.any()
        ):  # each block is strong alone, yet not together
            raise Undecided(UNCLEAR_SIGN)
        return covers

    def _checked_leaves(self, covers: list[Cover], weak: Fit) -> claims.Cover:
        """A block that went to the integer programme has no leaves, and rests on HiGHS's proof."""
        blocks, settled = (
            branching.as_evidence(self.system, weak, covers),
            self.part.linear.cannot_open.copy(),
        )
        for cover in covers:
            settled[self.system.bounds[cover.block.columns[cover.block.pairs]]] |= not cover.leaves
        if not claims.covers_every_branch(self.part.here, blocks, settled):
            raise Undecided("the multipliers of a branch do not hold against each variable's own terms")
        return blocks

    def _likely_branch(self, weak: Fit) -> Ints:
        return shut_sides(self.system.signs, self.system.pairs, -weak.multipliers[self.system.pairs])

    def _not_stationary(self, weak: Fit) -> None:
        if weak.error <= NEARLY or not weak.fails:
            raise Inexact(
                f"the point is nearly stationary: the best multipliers leave a relative residual of "
                f"{weak.error:.1g}, and {HOLDS:g} is needed"
            )
        nearby = self._nearby()
        if nearby and nearby.fit(with_signs(nearby.signs, nearby.pairs, FREE)).error <= NEARLY:
            raise Inexact(_SMALL_GAP)
        self._record_descent(self._likely_branch(weak))
        self.found.update(stationarity="none", ulsc=False)

    def _doubt_small_gaps(self, weak: Fit) -> None:
        """A pair that spoils S may be just open, or a nearly active constraint may add multipliers."""
        sides = self.system.bounds[self.system.pairs]
        gaps = (self.system.linear.v[sides] / self.system.linear.size[sides]).max(axis=1, initial=0.0)
        spoiling = weak.multipliers[self.system.pairs[gaps > ROUNDING]] < -HOLDS
        if spoiling.any() and not self.finished:
            raise Inexact(_NEAR_CORNER)
        nearby = self._nearby()
        if nearby and nearby.dependencies.shape[1] > self.system.dependencies.shape[1]:
            raise Inexact(_SMALL_GAP)

    def _nearby(self) -> Reduced | None:
        part = self.part
        return (
            Reduced(part.linear, part.nearby, self.budget)
            if part.nearby.count > part.activity.count
            else None
        )
