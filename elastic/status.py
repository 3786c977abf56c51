"""How a run ends, and the reasons for which its parts end."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import Any

from elastic.arrays import Floats


class Scope(StrEnum):
    """How far a result's claim reaches.

    `GLOBAL` means that optimality or infeasibility is proved for the whole problem. `LOCAL` means only that
    nothing is proved about other points. `certificate.local_minimum` says whether the answer is a local
    minimum.

    Examples
    --------
    >>> elastic.Scope.LOCAL == "local"
    True
    """

    LOCAL = "local"
    GLOBAL = "global"


class Status(StrEnum):
    """How a solve ended. Each member is equal to its name in lower case.

    `SOLVED` is a feasible point, which the certificate describes. `INFEASIBLE` and `UNBOUNDED` are
    findings about the problem. `LIMIT` means that time or iterations ran out, or that the iterates ran off.
    `STOPPED` was the user's wish, and `FAILED` is anything else. The result's `message` gives the cause.

    Examples
    --------
    >>> elastic.solve(elastic.parse("var y, w; minimize y + w; y complements w")).status == "solved"
    True
    """

    SOLVED = "solved"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"
    STOPPED = "stopped"
    FAILED = "failed"

    @property
    def advice(self) -> str:
        """What the user can do next."""
        return _ADVICE[self]


_ADVICE = {
    Status.SOLVED: "",
    Status.INFEASIBLE: "This is a local finding: another start may reach a feasible point.",
    Status.UNBOUNDED: "Check the model for a missing bound. A limit of 1e19 or more counts as none.",
    Status.LIMIT: "Raise the limit in the options to go on.",
    Status.STOPPED: "The steps so far are kept.",
    Status.FAILED: "Try another start, or rescale the model.",
}


_BOUND_IT = "Bound that variable to get an optimum."


class Reason(Enum):
    """Why a part of a solve ended: a status, a sentence, and advice where the status's own does not fit.

    The plan decides by the reason alone. The sentence is only ever shown.
    """

    # The loop, and the other methods.
    CONVERGED = Status.SOLVED, "The loop converged at n = {n} with c = {c:g}."
    CLOSED = Status.SOLVED, "{method} converged at t = {t:g}."
    OWN_METHOD = (
        Status.SOLVED,
        "The problem's own method found a stationary point, so the loop was not needed.",
    )
    STALLED = (
        Status.FAILED,
        "ζ₁ + ζ₂ stays at {zeta:.3g} however large c grows, so no feasible point was found.",
    )
    NO_RELAXED_POINT = (
        Status.FAILED,
        "Ipopt found no point that meets the constraints with the pairs relaxed.",
    )
    NO_POINT_AT_T = Status.FAILED, "Ipopt found no point that meets the constraints at t = {t:.2g}."
    JAMMED = Status.FAILED, "Ipopt had not converged after {count} iterations at t = {t:.2g}."
    IPOPT_FAILED = Status.FAILED, "Ipopt failed on subproblem {n}: {message}"
    DIVERGES = Status.FAILED, "The subproblem diverges for every c up to {c:g}."
    DIVERGES_AT_T = Status.FAILED, "The relaxed problem diverges at t = {t:.2g}."
    MAX_INNER = Status.LIMIT, "Subproblem {n} used all {limit} inner iterations."
    MAX_OUTER = Status.LIMIT, "All {limit} outer iterations are used."
    C_MAX = Status.LIMIT, "c would pass c_max = {limit:g}, with ζ = {zeta:.2g}."

    # The finish and the escapes.
    ANSWER = Status.SOLVED, ""
    ONLY_TO_ROUNDING = Status.SOLVED, "The answer is B-stationary only to rounding. {how}"
    NO_EXACT_POINT = Status.FAILED, "No feasible point was found beside the point that it reached."
    ONLY_FEASIBLE = Status.FAILED, "The point is feasible, but nothing shows that it is stationary."
    ESCAPES_OFF = Status.SOLVED, "A way down is left after max_escapes = 0 escapes."
    MAX_ESCAPES = Status.LIMIT, "A way down is left after max_escapes = {limit} escapes."
    STUCK = Status.SOLVED, "The linearised problem has a way down, but following it gave no better point."
    NOT_STATIONARY = (
        Status.FAILED,
        "The point is feasible but not stationary, and no better point was found beside it.",
        "Where MPCC-LICQ fails, even a minimiser may have no multipliers.",
    )
    UNBOUNDED = Status.UNBOUNDED, "The objective improves without limit along feasible points."
    UNATTAINED = (
        Status.LIMIT,
        "The iterates seem to run off towards an infimum that no point attains: the objective goes on "
        "improving, by less and less, as {growing}.",
        _BOUND_IT,
    )
    RUNS_OFF = Status.LIMIT, "The iterates run off: the objective goes on improving as {growing}.", _BOUND_IT
    HOLDS_AT_INFINITY = (
        Status.FAILED,
        "The iterates run off: the constraints come closer to holding only as {growing}.",
        "Try another start, or check the model for a constraint that cannot quite hold.",
    )

    # The search.
    PROVED = Status.SOLVED, "{how}"
    NOTHING_BETTER = Status.FAILED, "{how} It found no better point."  # and it left nothing out
    GAVE_UP = Status.FAILED, "{how}"

    # Any part.
    OUT_OF_WORK = Status.LIMIT, "It used up the work that the plan allows it.", ""
    OUT_OF_TIME = Status.LIMIT, "The time limit of {limit:g} s ran out."
    STOPPED = Status.STOPPED, "The callback stopped the solve."
    INTERRUPTED = Status.STOPPED, "The solve was interrupted."

    def __call__(self, at: Floats | None = None, **facts: Any) -> "Outcome":
        status, sentence, *advice = self.value
        return Outcome(status, sentence.format(**facts).strip(), advice[0] if advice else None, self, at)


@dataclass(frozen=True)
class Outcome:
    status: Status
    cause: str
    advice: str | None = None
    reason: Reason | None = None
    at: Floats | None = field(default=None, compare=False, repr=False)  # where a method gave up

    @property
    def next_step(self) -> str:
        return self.status.advice if self.advice is None else self.advice

    @property
    def message(self) -> str:
        return f"{self.cause} {self.next_step}".strip()
