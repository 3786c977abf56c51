"""Newton and active-set steps on a membrane's design alone.

On a branch the state is a smooth function of the design, so the problem has only n_x unknowns, with one
inequality for each node. A node that reaches its corner with a negative multiplier changes its branch.
"""

import numpy as np
from scipy import linalg

from elastic.arrays import Floats, Mask, largest
from elastic.finishing.branch import Exact
from elastic.membrane.contact import Contact
from elastic.membrane.model import Membrane
from elastic.membrane.quadratic import Quadratic, convexified
from elastic.monitor import Monitor
from elastic.records import Multipliers

_MAX_ROUNDS = 400
_MAX_RADIUS = 0.02
DEBUG = False


class Held:
    """The state of a design on one branch. A node's open side is negative where the branch is wrong."""

    def __init__(self, problem: Membrane, x: Floats, touching: Mask) -> None:
        at = problem.layout
        self.contact = Contact(problem.equations, np.concatenate([x, np.zeros(at.size - at.n_x)]))
        self.contact.hold(touching)
        y, w, z = self.contact.respond(self.contact.phi, self.contact.chi)
        self.v, self.open = np.concatenate([x, y, w, z]), y + w


class Model:
    """The branch's first and second derivatives in the design, and its constraints as normals @ d + room ≥ 0."""

    def __init__(self, problem: Membrane, held: Held, rows: Floats) -> None:
        at = problem.layout
        self.problem, self.held, self.touching = problem, held, held.contact.touching
        self.jacobian, self.gradient = problem.jacobian(held.v), problem.gradient(held.v)
        moves = self.jacobian[at.F][:, at.x].toarray()
        y, w, z = held.contact.respond(moves[: at.n_pairs], moves[at.n_pairs :])
        g = self.gradient
        self.g = g[at.x] + g[at.y] @ y + g[at.w] @ w + g[at.z] @ z
        W = problem.hessian(held.v, 1.0, rows)
        cross = W[at.x][:, at.z] @ z
        self.H = W[at.x][:, at.x].toarray() + cross + cross.T
        if (curvature := W[at.z][:, at.z]).count_nonzero():
            self.H += z.T @ (curvature @ z)
        frame, unit = problem.frame.g.toarray(), np.eye(at.n_x)
        self.normals = np.vstack([y + w, frame, -frame, unit, -unit])
        self.reach = np.abs(self.normals).sum(axis=1)

    def room(self, held: Held) -> Floats:
        frame = self.problem.frame
        x = held.v[self.problem.layout.x]
        g = frame.g @ x
        return np.concatenate(
            [held.open, g - frame.g_lower, frame.g_upper - g, x - frame.lower, frame.upper - x]
        )

    def multipliers(self, pushes: Floats) -> Multipliers:
        """All the MPCC multipliers, from those of the constraints in `normals`, by one adjoint solve."""
        at, contact, g = self.problem.layout, self.held.contact, self.gradient
        nodes, below, above = np.split(pushes[: -2 * at.n_x], [at.n_pairs, at.n_pairs + at.n_g])
        force = contact.respond(g[at.z] + np.where(self.touching, 0.0, g[at.w] - nodes), nodes - g[at.y])[2]
        gap = np.where(self.touching, g[at.z] - contact.A @ force, nodes - g[at.w])
        rows = np.concatenate([above - below, force, gap])
        bounds = g + self.jacobian.T @ rows
        bounds[at.x] = np.subtract(*pushes[-2 * at.n_x :].reshape(2, -1))
        bounds[at.y][self.touching], bounds[at.w][~self.touching] = (
            nodes[self.touching],
            nodes[~self.touching],
        )
        bounds[at.z] = 0.0
        return Multipliers.from_vectors(at, rows, bounds)


def descend(problem: Membrane, touching: Mask, v: Floats, rows: Floats, monitor: Monitor) -> Exact | None:
    """A stationary point below the design of v, starting on the branch `touching`. None if it is not reached."""
    try:
        return _descend(problem, touching, v, rows, monitor)
    except linalg.LinAlgError:
        return None


def _descend(problem: Membrane, touching: Mask, v: Floats, rows: Floats, monitor: Monitor) -> Exact | None:
    at = problem.layout
    x, radius, repairs, previous = v[at.x], _MAX_RADIUS, 0, np.inf
    height = problem.objective(problem.state(x, v))
    active = np.zeros(0, dtype=int)
    model = Model(problem, Held(problem, x, touching), rows)
    for number in range(_MAX_ROUNDS):
        monitor.iterations += 1
        if not monitor(number, lambda: model.held.v):
            return None
        room = model.room(model.held)
        slope = max(largest(model.g), 1e-12 * largest(model.gradient), 1e-100)
        H = convexified(model.H, model.normals[active], slope)
        near = np.flatnonzero((room <= radius * model.reach) & (model.reach > 0))
        unit = np.eye(at.n_x)
        qp = Quadratic(model.g, H, np.vstack([model.normals[near], unit, -unit]))
        box = np.full(2 * at.n_x, radius)
        solution = qp.solve(np.concatenate([room[near], box])) or qp.solve(
            np.concatenate([np.maximum(room[near], 0), box])
        )
        if solution is None:
            return None
        d, found = solution
        pushes = np.zeros(room.size)
        pushes[near] = found[: near.size]
        active = np.flatnonzero(pushes)
        multipliers = model.multipliers(pushes)
        rows = multipliers.rows
        shut = np.where(touching, multipliers.eta_w, multipliers.eta_y)
        at_corner = pushes[: at.n_pairs] > 0
        wrong = at_corner & (shut < -1e-12 * slope)
        length = largest(d)
        if DEBUG:
            print(
                number,
                f"f={height:.12g} d={length:.1e} r={radius:.1e} act={active.size} corner={at_corner.sum()} wrong={wrong.sum()} near={near.size}",
            )
        if not wrong.any() and (length <= 1e-14 or previous / 2 <= length <= 1e-10) and length < radius / 2:
            v = model.held.v.copy()
            for side in (v[at.y], v[at.w]):
                side[at_corner | (side < 0)] = 0.0
            frame = problem.frame
            v[at.x] = np.where(
                x - frame.lower < 1e-13, frame.lower, np.where(frame.upper - x < 1e-13, frame.upper, x)
            )
            return Exact(v, multipliers, repairs) if problem.violation(v) <= 1e-12 else None
        predicted = -(model.g @ d + d @ H @ d / 2)
        for corrections in range(4):
            monitor.evaluations += 1
            trial = Held(problem, x + d, touching)
            state = np.concatenate([x + d, *trial.contact.solve(touching)])
            gain = height - problem.objective(state)
            noise = 1e-13 * (abs(height) + largest(model.gradient) * largest(state[at.z]))
            if gain >= 0.1 * predicted - noise or trial.open.min() >= 0:
                break
            solution = qp.solve(np.concatenate([(model.room(trial) - model.normals @ d)[near], box]))
            if solution is None:
                break
            d = solution[0]
        if gain < 1e-4 * predicted - noise:
            radius = length / 4
            if radius < 1e-13:
                return None
            continue
        if gain >= 0.5 * predicted - noise:
            radius = min(max(radius, 3 * length), _MAX_RADIUS)
        x, height, previous = state[at.x], height - gain, np.inf if wrong.any() else length
        touching, repairs = touching ^ wrong, repairs + int(wrong.sum())
        active = active[~np.isin(active, np.flatnonzero(wrong))]
        model = Model(problem, Held(problem, x, touching), rows)
    return None
