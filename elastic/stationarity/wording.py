"""A certificate in plain sentences."""

from collections.abc import Sequence

from elastic.claims.stationarity import LADDER as LADDER
from elastic.stationarity.verdicts import Verdicts
from elastic.tolerances import CLEAR

_MEANING = {
    "stationarity": "The class is the strongest of W, C, M and S for which multipliers exist.",
    "W": "Weakly stationary: multipliers exist, with any signs on the biactive pairs.",
    "C": "C-stationary: on each biactive pair, the two multipliers do not have opposite signs.",
    "M": "M-stationary: on each biactive pair, both multipliers are positive or one is zero.",
    "S": "Strongly stationary: on each biactive pair, both multipliers are nonnegative.",
    "b_stationary": "B-stationary: no branch of the linearised problem has a descent direction.",
    "licq": "MPCC-LICQ: the gradients of the active constraints, leaving out yᵀw = 0, are "
    "linearly independent.",
    "ulsc": "ULSC: there are multipliers that are nonzero on both sides of every biactive pair.",
    "second_order": "Second order: on every branch, the Lagrangian curves upwards along each "
    "feasible direction in which the objective is level. That proves a strict local optimum.",
    "local_minimum": "A local optimum: no feasible point nearby has a better objective.",
}
_CLASS = {
    "S": "The point is strongly stationary (S)",
    "M": "The point is M-stationary but not strongly stationary",
    "C": "The point is C-stationary but not M-stationary",
    "W": "The point is weakly stationary (W) but not C-stationary",
}
_TITLE = {
    "stationarity": "The class of the point",
    "b_stationary": "B-stationarity",
    "licq": "MPCC-LICQ",
    "ulsc": "ULSC",
    "second_order": "The second-order condition",
}
_SNAP = "To certify the exact point beside it, snap it first: elastic.snap, or --snap on the command line."


def sentences(certificate: Verdicts) -> list[str]:
    return [*_findings(certificate), *certificate.notes, *[_SNAP] * certificate.inexact, *_form(certificate)]


def _form(certificate: Verdicts) -> list[str]:
    if not (names := certificate.rewritten):
        return []
    read = "is read as a pair" if len(names) == 1 else "are read as pairs"
    return [f"The certificate is about the form of the model in which {_listing(names, '; ', 3)} {read}."]


def _findings(certificate: Verdicts) -> list[str]:
    told = [_finding(certificate, "stationarity")]
    if not certificate.feasible:
        return told
    told.append(_pairs(certificate))
    verdicts = ["b_stationary", "licq"]
    if certificate.stationarity != "none":
        verdicts += ["ulsc"] * bool(certificate.biactive) + ["second_order"] * bool(certificate.b_stationary)
    verdicts.append("local_minimum")
    shared_reason = certificate.reasons.get("stationarity", "")
    told += [
        _finding(certificate, name) for name in verdicts if certificate.reasons.get(name) != shared_reason
    ]
    # Without a biactive pair the classes coincide, and the theorems have nothing to tell apart.
    cited = certificate.cites_theorems and certificate.biactive and certificate.stationarity in LADDER
    return [*told, _theorem(certificate)] if cited else told


def explain(certificate: Verdicts, verdict: str) -> str:
    if verdict not in LADDER:
        return f"{_MEANING[verdict]} {_finding(certificate, verdict)}"
    holds = certificate.holds(verdict)
    if holds is None or not certificate.feasible:
        return f"{_MEANING[verdict]} {_finding(certificate, 'stationarity')}"
    return (
        f"{_MEANING[verdict]} "
        f"{'Such multipliers exist here.' if holds else 'No such multipliers exist here.'}"
    )


def _finding(certificate: Verdicts, verdict: str) -> str:
    if verdict == "stationarity":
        return _class(certificate)
    if verdict == "local_minimum":
        return _local_minimum(certificate)
    holds = certificate.holds(verdict)
    if holds is None:
        return _undecided(certificate, verdict)
    if verdict == "b_stationary":
        return _descent(certificate)
    if verdict == "second_order":
        return _second_order(certificate)
    if verdict == "licq":
        unique = ", so the multipliers are unique" * (certificate.multipliers is not None)
        return (
            f"MPCC-LICQ holds{unique}." if holds else "MPCC-LICQ fails: the active gradients are dependent."
        )
    if holds:
        return "ULSC holds." if certificate.biactive else "ULSC holds, since no pair is biactive."
    if certificate.stationarity == "none":
        return "ULSC fails, since there are no multipliers."
    return "ULSC fails: a biactive pair has a multiplier that can only be zero."


def _local_minimum(certificate: Verdicts) -> str:
    kind = "strict " * bool(certificate.second_order) + "local "
    kind += "maximum" if certificate.maximised else "minimum"
    said = {True: f"It is a {kind}", False: f"It is not a {kind}", None: f"Whether it is a {kind} is unknown"}
    return f"{said[certificate.local_minimum]}, because {certificate.local_minimum_reason}."


def _undecided(certificate: Verdicts, verdict: str) -> str:
    return f"{_TITLE[verdict]} is unknown, because {certificate.reasons.get(verdict, 'it was not tested')}."


def _class(certificate: Verdicts) -> str:
    if not certificate.feasible and (certificate.infeasibility or certificate.violation < float("inf")):
        infeasible = certificate.infeasibility or (
            f"The point is infeasible: it violates a constraint by {certificate.violation:.2g}."
        )
        if certificate.stationarity == "none":
            return f"{infeasible} Only a feasible point can be stationary."
        return f"{infeasible} {_undecided(certificate, 'stationarity')}"
    if certificate.stationarity == "unknown":
        return _undecided(certificate, "stationarity")
    if certificate.stationarity == "none":
        return (
            "The point is feasible but not stationary: no multipliers exist, whatever their "
            "signs on the pairs."
        )
    if (certificate.residual or 0.0) > CLEAR:  # the number would alarm, and says nothing without its terms
        return f"{_CLASS[certificate.stationarity]}; its multipliers hold to the rounding of their terms."
    residual = (
        ""
        if certificate.residual is None
        else f"; its multipliers leave a residual of {certificate.residual:.1g}"
    )
    return f"{_CLASS[certificate.stationarity]}{residual}."


def _pairs(certificate: Verdicts) -> str:
    count, margin = len(certificate.biactive), certificate.margin
    if not count:
        return "No pair is biactive" + ("." if margin is None else f"; the nearest misses by {margin:.3g}.")
    which = "One pair is" if count == 1 else f"{count} pairs are"
    others = "" if margin is None else f" The nearest of the others misses by {margin:.3g}."
    return f"{which} biactive: {_listing(certificate.biactive_names, '; ')}.{others}"


def _listing(items: Sequence[str], separator: str, shown: int = 4) -> str:
    return separator.join(items[:shown]) + (f" and {len(items) - shown} more" if len(items) > shown else "")


def _descent(certificate: Verdicts) -> str:
    if certificate.b_stationary:
        return "It is B-stationary: no branch has a descent direction."
    moves = sorted(certificate.descent_by_name.items(), key=lambda move: -abs(move[1]))
    listed = _listing([f"Δ{name} = {value / abs(moves[0][1]):.3g}" for name, value in moves], ", ")
    along = f"along {listed}" if listed else "along a feasible direction of the linearised problem"
    return f"It is not B-stationary: to first order, the objective improves {along}."


def _second_order(certificate: Verdicts) -> str:
    if certificate.second_order:
        return "The second-order sufficient condition holds on every branch."
    if certificate.curvature == "flat":
        return (
            "The second-order sufficient condition does not hold: the least curvature along a critical "
            "direction is zero, to rounding. That neither confirms nor rules out an optimum."
        )
    if certificate.curvature == "negative":
        return "The second-order condition fails: the curvature is negative along a critical direction."
    return "The second-order condition fails, since there is a descent direction already at first order."


def _theorem(certificate: Verdicts) -> str:
    """The theorems are about limits of the algorithm, so each sentence says what they allow here."""
    name, licq = certificate.stationarity, certificate.licq
    if name == "W":
        return "Under A1–A3 the algorithm cannot converge here: by Theorem 2.5 its limits are C-stationary."
    if name == "S":
        if licq and certificate.ulsc:
            return (
                "With MPCC-LICQ and ULSC this is the case of Theorem 3.2: under A1–A3, a limit "
                "of second-order steps is strongly stationary even if the penalty grows without bound."
            )
        return "This is the class that Theorem 2.7 promises, under A1–A3, when the penalty stays bounded."
    if not licq:
        unless = "it needs MPCC-LICQ" if licq is False else "MPCC-LICQ is in doubt"
        return (
            "By Theorem 2.7 the algorithm can converge here only if the penalty grows "
            "without bound. Theorem 2.5 then promises C-stationarity under A1–A3; "
            f"Theorem 3.1 adds nothing, as {unless}."
        )
    if name == "M":
        return (
            "With MPCC-LICQ, Theorem 3.1 promises that a limit of second-order steps is "
            "M-stationary, and no more: Theorem 3.2 would need ULSC."
        )
    return (
        "Theorem 2.5 allows such a limit when the penalty grows without bound. With "
        "MPCC-LICQ, Theorem 3.1 rules it out for steps that pass the second-order test."
    )
