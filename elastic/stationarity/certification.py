"""`certify`: every verdict on one point. Evidence is found part by part, and then passes the checker."""

from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from elastic import claims
from elastic.arrays import Floats, Ints, largest
from elastic.errors import shorten
from elastic.layout import MANY_PAIRS
from elastic.problem import Problem
from elastic.records import Attempt, Escape, Multipliers, Snapshot
from elastic.stationarity.certificate import Certificate
from elastic.stationarity.examination import Examination
from elastic.stationarity.joining import Findings, joined
from elastic.stationarity.large import SparseExamination, is_large
from elastic.stationarity.linearisation import Linearisation
from elastic.stationarity.minimum import local_minimum
from elastic.stationarity.parts import Part, bundles, independent_blocks
from elastic.stationarity.points import PointLike, as_vector, last_point
from elastic.stationarity.repeated_bounds import notes_on_repeats
from elastic.stationarity.verdicts import NAMES
from elastic.tolerances import CLEAR, DISTINCT, EXACT, NEARBY
from elastic.undecided import Inexact, Undecided, budget_for
from elastic.work import Budget

_ON_MULTIPLIERS = ("stationarity", "b_stationary", "ulsc", "second_order")
_FOR_SIDE_VERDICTS = 1.0  # work for MPCC-LICQ and ULSC, once the rest is known
_UNBALANCED = "the multipliers that were found do not hold for {}, against that variable's own terms"
_NO_DESCENT = "the direction that was found does not descend by more than rounding"


def certify(problem: Problem, point: PointLike, *, time_limit: float | None = None) -> Certificate:
    """Decide a point's class of stationarity, and whether it is a local minimum.

    A verdict that is numerically unclear or too costly is None or "unknown", with a reason.

    Parameters
    ----------
    problem : Problem
        The model.
    point : mapping, step, result or array
        Values by the author's names, a stage or a result of a solve, or the vector (x, y, w, z).
        For a membrane the design alone is enough.
    time_limit : float, optional
        Seconds after which the verdicts that are still open stay open. Without it no clock is read, and
        the search ends after a fixed amount of work, about 30 s on a laptop. A longer limit buys more work.

    Returns
    -------
    Certificate
        The class, B-stationarity, whether it is a local minimum, MPCC-LICQ, ULSC and second order.

    Raises
    ------
    InputError
        If the point does not fit the problem, or the time limit is not a number of seconds.

    Examples
    --------
    >>> problem = elastic.parse("var y, w; minimize (y - 1)^2 + w^2; y complements w")
    >>> certificate = elastic.certify(problem, {"y": 0, "w": 0})
    >>> certificate.stationarity, certificate.local_minimum, certificate.descent_by_name
    ('M', False, {'y': 1.0})
    """
    return certify_within(problem, point, budget_for(time_limit))


@np.errstate(all="ignore")
def certify_within(
    problem: Problem, point: PointLike, budget: Budget, *, from_loop: bool | None = None
) -> Certificate:
    """`certify` on a share of a solve's budget. The theorems are cited unless `from_loop` is false."""
    v, stage = as_vector(problem, point), last_point(point)
    if from_loop is None:
        method = getattr(getattr(point, "options", None), "method", "elastic")
        from_loop = method == "elastic" and not isinstance(stage, Escape | Attempt)
    blank = Certificate(
        feasible=False,
        violation=problem.violation(v),
        objective=problem.sense * problem.objective(v) + 0.0,
        stationarity="unknown",
        rewritten=tuple(problem.rewritten),
        maximised=problem.sense < 0,
        cites_theorems=from_loop,
    )
    if violation := claims.violation(problem, v):
        return _infeasible(blank, problem, v, violation)
    try:
        if not np.isfinite(blank.objective):
            raise Undecided("the objective cannot be evaluated at this point")
        linear = Linearisation(problem, v)
    except Undecided as reason:
        corners = np.flatnonzero(np.maximum(v[problem.layout.y], v[problem.layout.w]) <= EXACT)
        return _all_open(replace(blank, feasible=True, **_pairs(problem, v, corners)), str(reason))
    own = stage.multipliers if isinstance(stage, Snapshot) and stage.finished else None
    certificate = replace(blank, feasible=True, **_at_a_feasible_point(linear, own, budget))
    # A run that ends at a point which is only W has shown that the theorems' assumptions fail.
    refuted = isinstance(stage, Snapshot) and certificate.stationarity == "W"
    return replace(certificate, cites_theorems=False) if refuted else certificate


def _all_open(blank: Certificate, reason: str) -> Certificate:
    return replace(blank, reasons=dict.fromkeys(NAMES, reason), local_minimum_reason=reason)


def _infeasible(blank: Certificate, problem: Problem, v: Floats, worst: claims.Violation) -> Certificate:
    name = shorten(_name(problem, worst))
    if worst.doubt:
        lost = {
            claims.Doubt.UNDERFLOW: f"the terms of {name} have underflowed to zero",
            claims.Doubt.SWAMPED: f"the variables are so large that rounding hides whether {name} holds",
        }[worst.doubt]
        return _all_open(
            replace(blank, infeasibility=f"The point is not shown to be feasible: {lost}."), lost
        )
    if not np.isfinite(worst.excess):
        said = f"The point is infeasible: {name} cannot be evaluated there."
        return _all_open(replace(blank, infeasibility=said), "the model cannot be evaluated at this point")
    try:
        distance = Linearisation(problem, v).infeasibility
    except Undecided:
        distance = np.inf
    amount = max(worst.excess, blank.violation)
    said = f"The point is infeasible: it violates a constraint by {amount:.2g}."
    if worst.relative > NEARBY and amount < CLEAR < distance:
        said += f" That is small, but so are all the terms of {name}."
    elif problem.layout.rows + problem.layout.n_pairs > 1:
        said += f" Against its own terms, {name} is furthest from holding."
    near = min(distance, max(amount, worst.relative)) <= NEARBY
    blank = replace(blank, infeasibility=said, inexact=bool(near))
    blank = _all_open(blank, "the point is infeasible")
    if worst.relative > CLEAR < max(distance, amount * NEARBY):
        return replace(blank, stationarity="none", local_minimum=False)
    nearly = "the point is nearly feasible, and a feasible point beside it may be stationary"
    return replace(blank, reasons={**blank.reasons, "stationarity": nearly})


def _name(problem: Problem, worst: claims.Violation) -> str:
    """The constraint, or the pair whose side a row defines."""
    at, columns = problem.layout, np.array([] if worst.column is None else [worst.column], dtype=np.intp)
    if worst.row is not None:
        if name := problem.row_names[worst.row]:
            return f"“{name}”"
        columns = problem.jacobian_pattern.cols[problem.jacobian_pattern.rows == worst.row]
        columns = columns[problem.is_slack[columns]]
    for column in columns:
        if at.y.start <= column < at.w.stop:
            return f"the pair “{problem.pair_names[(column - at.y.start) % at.n_pairs]}”"
    bounded = (name for name, k in problem.variable_index.items() if k == worst.column)
    return next(
        (f"the bound on {name}" for name in bounded), "a constraint" if worst.row is not None else "the model"
    )


def _at_a_feasible_point(linear: Linearisation, own: Multipliers | None, budget: Budget) -> dict[str, Any]:
    """`own` are the multipliers of a point that the finish made exact."""
    finished = own is not None
    problem, v, activity = linear.problem, linear.v, linear.activity()
    # The finish puts active constraints on their limits, so its small gaps deserve more trust.
    reach = DISTINCT if finished else CLEAR
    whole = Part.whole(linear, activity, linear.activity(reach))
    findings = _checked(whole, finished, budget, own)
    if (
        own
        and findings.doubts.keys() >= {"stationarity", "b_stationary"}
        and _shown_by(own, whole.here) == "S"
    ):
        findings = findings.strong(own, largest(whole.here.residual(own)))
    notes = notes_on_repeats(whole, findings, lambda part: _checked(part, finished, budget))
    verdicts, reasons = findings.found, {name: str(reason) for name, reason in findings.doubts.items()}
    minimum, why = local_minimum(whole.here, verdicts, reasons)
    return {
        "stationarity": "unknown",
        **verdicts,
        **named(problem, verdicts.get("multipliers")),
        "local_minimum": minimum,
        "local_minimum_reason": why,
        "reasons": reasons | ({"local_minimum": why} if minimum is None else {}),
        "notes": notes,
        **_pairs(problem, v, activity.biactive),
        "inexact": not finished and isinstance(findings.doubts.get("stationarity"), Inexact),
    }


def _pairs(problem: Problem, v: Floats, biactive: Ints) -> dict[str, Any]:
    gaps = np.delete(np.maximum(v[problem.layout.y], v[problem.layout.w]), biactive)
    names = problem.pair_names if biactive.size else ()
    return {
        "biactive": tuple(biactive.tolist()),
        "biactive_names": tuple(names[k] for k in biactive),
        "margin": float(gaps.min()) if gaps.size else None,
    }


def named(problem: Problem, multipliers: Multipliers | None) -> dict[str, Any]:
    """The fields of a certificate that give its multipliers for the model as it was written."""
    if multipliers is None:
        return {}
    written = problem.written
    signed = written.coefficients(multipliers)
    return {
        "constraint_names": tuple(written.names),
        "constraint_multipliers": np.where(written.lower == written.upper, signed, np.abs(signed)),
        "pair_names": tuple(written.pair_names),
    }


def _checked(whole: Part, finished: bool, budget: Budget, own: Multipliers | None = None) -> Findings:
    """The findings that pass the checker. A slope that was lost beside larger ones gets a second search."""
    here = whole.here
    for _ in range(2):
        findings = _found(whole, finished, budget)
        multipliers = findings.found.get("multipliers")
        if not (multipliers and (unbalanced := here.unbalanced(multipliers)).any()):
            break
        # Under MPCC-LICQ the finish's own multipliers are the same ones, and often have less noise.
        if findings.found.get("licq") and _shown_by(own, here) == findings.found["stationarity"]:
            findings.found["multipliers"] = multipliers = own
            break
        whole.linear.delicate |= unbalanced
    else:
        names = (name for name, k in here.problem.variable_index.items() if unbalanced[k])
        return findings.without(_ON_MULTIPLIERS, Inexact(_UNBALANCED.format(next(names, "a side of a pair"))))
    shown = multipliers and here.shown_class(multipliers)
    if multipliers and shown != findings.found["stationarity"]:
        doubt = Inexact("the signs of the multipliers that were found do not pass the check")
        return findings.without(_ON_MULTIPLIERS, doubt)
    if (descent := findings.found.get("descent")) is not None and not here.descends(descent):
        rests_on_it = findings.found.get("stationarity") == "none"
        lost = _ON_MULTIPLIERS if rests_on_it else ("b_stationary", "second_order")
        return findings.without(lost, Undecided(_NO_DESCENT))
    return findings


def _shown_by(multipliers: Multipliers | None, here: claims.FirstOrder) -> str | None:
    return here.shown_class(multipliers) if multipliers and not here.unbalanced(multipliers).any() else None


def _found(whole: Part, finished: bool, budget: Budget) -> Findings:
    """Sparse algebra goes first on a large model, and the search by parts takes up what that leaves open."""
    if whole.activity.biactive.size >= MANY_PAIRS:
        whole.linear.cannot_open = claims.cannot_open(whole.here)
    if not is_large(whole) or whole.linear.delicate.any():
        return _examined(whole, finished, budget)
    quick = joined(whole.linear, whole.activity, [SparseExamination(whole, budget.half())])
    if not quick.doubts:
        return quick
    if quick.doubts.keys() <= {"licq", "ulsc"}:
        budget = budget.share(_FOR_SIDE_VERDICTS)
    return min(_examined(whole, finished, budget), quick, key=lambda findings: len(findings.doubts))


def _examined(whole: Part, finished: bool, budget: Budget) -> Findings:
    """Small blocks are examined many at a time, which is quicker, and alone where that leaves a doubt."""
    blocks = independent_blocks(whole)
    whole.linear.label(blocks)
    groups, parts = bundles(blocks), []
    # On many small matrices, threads only wait for each other: six times as long on a busy machine.
    with threadpool_limits(1, user_api="blas") if len(groups) > 1 else nullcontext():
        together = [Examination(whole.only(group), finished, budget) for group in groups]
    for group, examination in zip(groups, together, strict=True):
        alone = []
        if examination.doubts and len(group) > 1 and not budget.shortage:
            alone = [Examination(whole.only([block]), finished, budget) for block in group]
        left_open = any(each.doubts for each in alone)
        parts += alone if alone and not (budget.shortage and left_open) else [examination]
    return joined(whole.linear, whole.activity, parts)
