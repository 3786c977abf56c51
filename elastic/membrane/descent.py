"""Newton and active-set steps on a membrane's design alone.

The true objective is smooth but for a kink wherever a node makes or loses contact. Each round minimises a
damped quadratic model. Nodes whose kink bends steeply upwards are guarded by a constraint, and change
their branch when their multiplier says that this goes downhill. The others are crossed freely.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from elastic.arrays import Floats, Ints, Mask, largest
from elastic.membrane.contact import Contact
from elastic.membrane.discretisation import Discretisation
from elastic.membrane.reduction import Reduction
from elastic.nlp.quadratic import Face, Quadratic
from elastic.problem import Effort
from elastic.records import Exact, Multipliers
from elastic.tolerances import DISTINCT

_MAX_ROUNDS = 400
_MAX_REJECTIONS = 12
_MAX_CORRECTIONS = 6
_WEAK_KINK = 0.1  # of the largest push
_SMOOTHING = 0.1  # the length over which a damped step is smooth, on every grid alike


def descend(
    problem: Discretisation, touching: Mask, x: Floats, rows: Floats, effort: Effort, stride: float
) -> Exact | None:
    """A stationary point reached from the design x on the branch `touching`, or None.

    `rows` guesses the multipliers, and `stride` is about as far as the first step may go.
    """
    try:
        return Descent(problem, touching, x, rows, effort, stride).run()
    except np.linalg.LinAlgError:
        return None


@dataclass(frozen=True, eq=False)
class Proposal:
    d: Floats
    decrease: float  # of the quadratic model
    model: Quadratic
    chosen: Ints  # the model's constraints, among all the inequalities
    face: Face
    pushes: Floats
    multipliers: Multipliers
    corners: Mask  # the nodes that d brings to y = w = 0


class Descent:
    free_crossings = 1  # a node that crosses its kink more often is guarded

    def __init__(
        self, problem: Discretisation, touching: Mask, x: Floats, rows: Floats, effort: Effort, stride: float
    ) -> None:
        self.problem, self.effort, self.at, self.rows = problem, effort, problem.layout, rows
        self.active = np.zeros(0, dtype=np.intp)
        self.guarded = np.ones(self.at.n_pairs, dtype=bool)
        self.crossings = np.zeros(self.at.n_pairs, dtype=int)
        self.local = self._reduced(self._state(x, touching))
        self.guarded = self._steep(self._shut_side(self.local.unpushed), 0.0) | (self.local.state.open <= 0)
        slopes = problem.frame.g[np.isfinite(problem.g_upper)].toarray() * problem.n * _SMOOTHING
        self.metric = np.eye(self.at.n_x) + slopes.T @ slopes
        self.damping = self.local.slope / stride
        self.floor = problem.n**2 / 2  # of the error: rounding grows with the condition number of A

    def run(self) -> Exact | None:
        last_error, rejections = np.inf, 0
        for number in range(_MAX_ROUNDS):
            self.effort.iterations += 1
            if not self.effort(number, self.local.state.v.copy) or rejections > _MAX_REJECTIONS:
                return None
            proposal = self._propose()
            if proposal is None:
                self._take_true_branch()
                rejections += 1
                continue
            eta = self._shut_side(proposal.multipliers)
            wrong = proposal.corners & (eta < -1e-13 * largest(self.local.full_gradient))
            error = self._error(proposal)
            if not wrong.any() and (error <= 1 or last_error / 2 <= error <= self.floor):
                return self._exact(proposal)
            self.active, last_error = proposal.chosen[proposal.face.active], error

            reached, whole = self._search(proposal)
            if reached is None:
                self._take_true_branch()
                rejections += 1
                continue
            # A kink can be held from either side, and the side that pushes less is the better conditioned.
            wrong |= proposal.corners & (eta < _WEAK_KINK * proposal.pushes[: self.at.n_pairs])
            if whole and wrong.any():
                reached = self._state(reached.x, reached.touching ^ wrong)
                self.active = np.setdiff1d(self.active, np.flatnonzero(wrong & (eta < 0)))
            self._move_to(reached)
            self.rows, rejections = proposal.multipliers.rows, 0
            steep = self._steep(eta, whole * _WEAK_KINK * largest(proposal.pushes[: self.at.n_pairs]))
            zigzags = self.crossings > self.free_crossings
            self.guarded = steep | proposal.corners | zigzags | (reached.open <= reached.rounding)
        return None

    def _state(self, x: Floats, touching: Mask) -> Contact:
        self.effort.evaluations += 1
        frame = self.problem.frame
        return Contact(self.problem.equations, np.clip(x, frame.lower, frame.upper), touching, self.guarded)

    def _move_to(self, state: Contact) -> None:
        self.crossings += state.touching != self.local.state.touching
        self.local = self._reduced(state)

    def _reduced(self, state: Contact) -> Reduction:
        return Reduction(self.problem, state)

    def _steep(self, eta: Floats, least: float) -> Mask:
        return eta > least

    def _shortfall(self, state: Contact) -> float:
        return float(np.maximum(-state.open, 0.0).sum())

    def _take_true_branch(self) -> None:
        """With a feasible state and every node guarded, a short enough step always succeeds."""
        state = self.local.state
        if state.open.min() < -state.rounding:
            self.guarded[:] = False
            self._move_to(self._state(state.x, state.touching))
            self.active = self.active[:0]
        self.guarded[:] = True

    def _shut_side(self, multipliers: Multipliers) -> Floats:
        return np.where(self.local.state.touching, multipliers.eta_w, multipliers.eta_y)

    def _propose(self) -> Proposal | None:
        local, pairs = self.local, self.at.n_pairs
        room = local.room(local.state)
        room[np.abs(room) <= local.state.rounding / 100] = 0.0
        chosen = np.flatnonzero(np.append(self.guarded, np.isfinite(room[pairs:])))
        normals = local.normals(chosen)
        moving = normals.any(axis=1)
        chosen, normals = chosen[moving], normals[moving]

        g = local.gradient
        guess = Face(normals, np.flatnonzero(np.isin(chosen, self.active)))
        H = guess.convexified(local.hessian(self.rows), local.slope)
        model = Quadratic(g, H + self.damping * self.metric, normals)
        solution = model.solve(room[chosen], guess)
        if solution is None:
            return None
        d, active_pushes, face = solution
        active, pushes, corners = chosen[face.active], np.zeros(room.size), np.zeros(pairs, dtype=bool)
        pushes[active], corners[active[active < pairs]] = active_pushes, True
        decrease = -float(g @ d + d @ H @ d / 2)
        return Proposal(d, decrease, model, chosen, face, pushes, local.multipliers(pushes), corners)

    def _error(self, proposal: Proposal) -> float:
        """How far the present point is from stationary on its branch, in units of rounding."""
        local, at, found = self.local, self.at, proposal.multipliers
        scale = largest(local.gradient) + largest(found.theta) * largest(local.state.v[at.z])
        dual = largest(found.x - local.on_bounds(proposal.pushes)) if local.gradient.any() else 0.0
        room = local.room(local.state)
        primal = np.where(proposal.pushes > 0, np.abs(room), np.maximum(-room, 0.0))
        nodes, limits = np.split(primal, [at.n_pairs])
        return max(
            dual and 1e13 * dual / scale, largest(nodes) / local.state.rounding, 1e14 * largest(limits)
        )

    def _search(self, proposal: Proposal) -> tuple[Contact | None, bool]:
        """A state that an exact penalty function accepts, and whether it took the whole step."""
        local, start, d = self.local, self.local.state, proposal.d
        if largest(d) <= DISTINCT:
            self.damping /= 10
            return self._state(start.x + d, start.touching), True
        price = 2 * largest(proposal.pushes[: self.at.n_pairs])

        def merit(state: Contact) -> float:
            return self.problem.objective(state.v) + price * self._shortfall(state)

        before = merit(start)
        noise = 1e-13 * abs(before) + 10 * start.rounding * (largest(local.full_gradient) + price)
        promised = max(proposal.decrease + before - self.problem.objective(start.v), noise / 10, 1e-300)

        def success(state: Contact) -> float:
            return (before - merit(state) + noise) / promised

        state = self._corrected(proposal, success)
        ratio = success(state)
        if ratio < 0.25:
            self.damping = max(4 * self.damping, (1 - ratio) * promised / ((d @ self.metric @ d) or 1.0))
        elif ratio >= 0.6:
            self.damping /= 100 if abs(ratio - 1) < 0.02 else 10 if ratio >= 0.9 else 3
        if ratio >= 1e-4:
            return state, True
        for share in (1 / 3, 1 / 10):
            state = self._state(start.x + share * d, start.touching)
            if success(state) >= share / 10:
                return state, False
        return None, False

    def _corrected(self, proposal: Proposal, success: Callable[[Contact], float]) -> Contact:
        """The guarded kinks are curved. Shift the model's constraints by their error until the step fits."""
        start, model, face, d = self.local.state, proposal.model, proposal.face, proposal.d
        best = state = self._state(start.x + d, start.touching)
        moved = largest(d)
        for _ in range(_MAX_CORRECTIONS):
            if success(best) >= 0.6 or (state.open.min() >= 0 and not proposal.corners.any()):
                break
            solution = model.solve(self.local.room(state)[proposal.chosen] - model.normals @ d, face)
            if solution is None or not largest(solution[0] - d) < 0.7 * moved:
                break
            moved, (d, _, face) = largest(solution[0] - d), solution
            state = self._state(start.x + d, state.touching)
            best = max(best, state, key=success)
        return best

    def _exact(self, proposal: Proposal) -> Exact:
        local, at, frame = self.local, self.at, self.problem.frame
        v = local.state.v.copy()
        zero = (proposal.pushes[: at.n_pairs] > 0) | (local.state.open <= local.state.rounding)
        v[at.y][zero] = v[at.w][zero] = 0.0
        for bound in (frame.lower, frame.upper):
            v[at.x] = np.where(np.abs(v[at.x] - bound) <= 1e-12, bound, v[at.x])
        multipliers = replace(proposal.multipliers, x=local.on_bounds(proposal.pushes))
        return Exact(v, multipliers, int(np.count_nonzero(self.crossings % 2 & ~zero)))
