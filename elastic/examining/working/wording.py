"""A working in words, section by section."""

from collections.abc import Iterator

from elastic.examining.numerals import assignments, combination, listing, numeral, signed, vector
from elastic.examining.working.blocks import (
    Block,
    Equations,
    Findings,
    Formulas,
    Pictures,
    Section,
    Table,
    Vectors,
)
from elastic.examining.working.facts import LISTED, Constraint, Dependency, Facts, Family
from elastic.written import Statement

_COLUMN = 6  # the most entries that are written as a column

_ROLE = {"shut": " (its other side is positive)", "biactive": " (biactive)"}
_CLASS = {
    "S": "The point is strongly stationary (S): in the choice shown, no biactive pair has a negative "
    "multiplier.",
    "M": "The point is M-stationary: in the choice shown, each biactive pair has a zero multiplier or two "
    "positive ones. It is not strongly stationary: in every choice, some biactive pair has a negative one.",
    "C": "The point is C-stationary: in the choice shown, no biactive pair has multipliers of opposite "
    "signs. It is not M-stationary: in every choice, some biactive pair has a negative one and no zero.",
    "W": "The point is weakly stationary (W), since multipliers exist. It is not C-stationary: in every "
    "choice, some biactive pair has multipliers of opposite signs.",
    "none": "The point is feasible but not stationary: no multipliers exist.",
}


def sections(working: Facts) -> list[Section]:
    parts = [("The point", _point)]
    if working.certificate.feasible and "constraints" not in working.gaps:
        parts += [
            ("Active constraints", _constraints),
            ("Are their gradients independent?", _licq),
            ("The stationarity equation", _equation),
            ("The multipliers of the pair" + "s" * (len(working.sets) > 1), _sets),
            ("The branches", _branches),
        ]
    found = [(title, list(tell(working))) for title, tell in [*parts, ("Conclusion", _conclusion)]]
    told = [(title, blocks) for title, blocks in found if blocks]
    return [Section(f"{number}. {title}", blocks) for number, (title, blocks) in enumerate(told, 1)]


def problem(statement: Statement, at: str = "") -> Formulas:
    """The formulas of a problem, and the point that is asked about."""
    lines = [("maximise" if statement.maximises else "minimise", statement.objective, "")]
    lines += [("with" * (not k), formula, name) for k, (formula, name) in enumerate(statement.constraints)]
    lines += [("", f"and {statement.omitted:,} more", "")] * bool(statement.omitted)
    return Formulas([*lines, *[("at", at, "")] * bool(at)])


def _point(working: Facts) -> Iterator[Block]:
    certificate, picked = working.certificate, working.picked
    where = f"At {assignments(working.variables)} the" if working.whole else "The"
    yield f"{where} objective is {numeral(certificate.objective)}."
    if "constraints" in working.gaps:
        yield f"There is no working, because {working.gaps['constraints']}."
    elif not certificate.feasible:
        if not working.violations:
            yield certificate.infeasibility
            return
        yield f"The point violates {_count(working.violated, 'constraint')}" + (
            "." if working.violated == len(working.violations) else ". These are the worst."
        )
        yield Table(["Constraint", "Missed by"], [[row.name, numeral(row.by)] for row in working.violations])
    else:
        names = certificate.biactive_names
        which = f"{_count(len(names), 'pair')} {'are' if len(names) > 1 else 'is'} biactive"
        yield f"It is feasible, and {which}" + (f": {listing(names, LISTED, '; ')}." if names else ".")
        if picked and not working.whole:
            yield (
                f"The model is too large for a page, so this covers the pair {picked.name}, "
                f"where {assignments(picked.sides)}."
            )
        elif not working.whole:
            yield "The model is too large for a page, and it has no pair to pick."
        if working.maximises:
            yield "The objective is maximised, so f below is its negative."


def _count(number: int, noun: str) -> str:
    return f"no {noun}" if not number else f"one {noun}" if number == 1 else f"{number:,} {noun}s"


def _constraints(working: Facts) -> Iterator[Block]:
    if not working.active:
        yield "No constraint is active."
    elif not working.whole and working.constraints:
        yield f"Of {working.active:,} active constraints, these share an equation with the pair."
    if not working.constraints:
        return
    names = list(working.gradient)
    dense = working.whole and len(names) <= _COLUMN

    def entries(gradient: dict[str, float]) -> str:
        if dense:
            return vector(gradient.get(name, 0.0) for name in names)
        ordered = sorted(gradient, key=lambda name: name not in working.gradient)
        return listing([f"{name}:\u00a0{numeral(gradient[name])}" for name in ordered], _COLUMN) or "0"

    rows = [
        [
            row.name + _ROLE.get(row.kind, ""),
            entries(dict(row.gradient)),
            row.symbol + " ≥ 0" * (row.kind == "inequality"),
        ]
        for row in working.constraints
    ]
    yield Table(
        ["Constraint", f"Gradient in ({', '.join(names)})" if dense else "Gradient", "Multiplier"], rows
    )
    if any(row.kind == "inequality" for row in working.constraints):
        yield "Each inequality is read as c ≥ 0, so its gradient points into the feasible set."


def _licq(working: Facts) -> Iterator[Block]:
    certificate = working.certificate
    if certificate.licq is None:
        yield f"MPCC-LICQ is unknown, because {certificate.reasons.get('licq', 'it was not tested')}."
    elif certificate.licq:
        if working.active:
            yield "Yes: MPCC-LICQ holds, so the equation has at most one solution."
    else:
        yield "No: MPCC-LICQ fails."
        if "dependencies" in working.gaps:
            yield f"The dependent gradients are not named, because {working.gaps['dependencies']}."
        for dependency in working.dependencies:
            yield from _dependency(working, dependency)


def _dependency(working: Facts, found: Dependency) -> Iterator[Block]:
    names = [f"“{row.name}”" for row in found.constraints]
    if len(names) == 1:
        yield f"The gradient of {names[0]} is zero."
        return
    listed = f"{', '.join(names[:-1])} and {names[-1]}" if len(names) <= LISTED else listing(names, LISTED)
    terms = list(zip(found.coefficients, found.constraints, strict=True))
    if working.whole and len(working.gradient) <= _COLUMN:
        yield f"The gradients of {listed} are dependent:"
        sums = [(signed(weight, not k), _column(working, row)) for k, (weight, row) in enumerate(terms)]
        yield Vectors([*sums, ("= 0", [])])
    else:
        weights = listing([numeral(weight) for weight in found.coefficients], LISTED)
        yield f"The gradients of {listed} are dependent: they sum to zero with the weights {weights}."


def _column(working: Facts, row: Constraint) -> list[str]:
    return [numeral(row.gradient.get(name, 0.0)) for name in working.gradient]


def _equation(working: Facts) -> Iterator[Block]:
    certificate, rows = working.certificate, working.constraints
    if not working.gradient:
        return
    if working.whole and len(working.gradient) <= _COLUMN:
        yield "∇f must be a combination of the active gradients:" if rows else "∇f must be zero:"
        terms = [(f"{'+' if k else '='} {row.symbol}", _column(working, row)) for k, row in enumerate(rows)]
        yield Vectors([("", [*map(numeral, working.gradient.values())]), *(terms or [("= 0", [])])])
    else:
        scope = "Variable by variable" if working.whole else "For the variables of the pair"
        yield f"∇f must be a combination of the active gradients. {scope}:"
    if rows:
        yield Equations(
            [
                (name, numeral(slope), combination((row.gradient.get(name, 0.0), row.symbol) for row in rows))
                for name, slope in working.gradient.items()
            ]
        )
    if certificate.stationarity == "none":
        signs = " in which every λ is nonnegative" * any(row.kind == "inequality" for row in rows)
        yield f"This has no solution{signs}." if working.whole else "The whole equation has no solution."
    elif certificate.multipliers is not None and rows:
        choice = assignments({row.symbol: row.multiplier or 0.0 for row in rows})
        if working.family:
            yield from _family(working.family, rows)
        if certificate.licq:
            yield f"The only solution {'is' if working.whole else 'of the whole equation has'} {choice}."
        else:
            joint = "joint " * (len(certificate.biactive) > 1)
            yield f"The verdict rests on the {joint}choice {choice}."


def _family(family: Family, rows: tuple[Constraint, ...]) -> Iterator[Block]:
    free = ", ".join(family.free)
    low, high = family.interval or (None, None)
    if low is not None and high is not None and numeral(low) == numeral(high):
        limits = f"but the inequalities leave only {free} = {numeral(low)}"
    elif low is not None and high is not None:
        limits = f"for {numeral(low)} ≤ {free} ≤ {numeral(high)}"
    elif low is not None or high is not None:
        limits = f"for {free} {'≥' if high is None else '≤'} {numeral(low or high or 0.0)}"
    elif len(family.free) > 1 and any(row.kind == "inequality" for row in rows):
        limits = "wherever every λ is nonnegative"
    else:
        limits = "without limit"
    yield f"Its solutions are given by {free}, {limits}" + (":" if family.constants else ".")
    if family.constants:
        yield Equations(
            [
                ("", symbol, combination(zip(family.slopes[symbol], family.free, strict=True), constant))
                for symbol, constant in family.constants.items()
            ]
        )


def _sets(working: Facts) -> Iterator[Block]:
    sets, certificate = working.sets, working.certificate
    if not sets:
        return
    wide = any(found.shape not in ("point", "unknown") for found in sets)
    yield Pictures(sets, "The large dot is the choice on which the verdict rests." * wide)
    if sets[0].projection and not certificate.licq:
        choice = "; ".join(f"({', '.join(found.symbols)}) = {vector(found.chosen or ())}" for found in sets)
        yield (
            f"With several biactive pairs, {'each set' if len(sets) > 1 else 'this set'} is a projection: "
            f"a choice for one pair limits the others. "
            f"The verdict rests on one joint choice: {choice}."
        )
    elif sets[0].projection:
        yield "The multipliers are unique, so the weakest of the biactive pairs sets the class."


def _branches(working: Facts) -> Iterator[Block]:
    certificate, picked = working.certificate, working.picked
    if "branches" in working.gaps:
        yield f"They are undecided, because {working.gaps['branches']}."
    elif not working.branches:
        if picked:
            yield f"The pair {picked.name} is not biactive, so it offers no choice of branch."
    else:
        if not certificate.biactive:
            yield "No pair is biactive, so there is one branch."
        else:
            yield (
                "A branch holds one side of each biactive pair at zero. It has no descent exactly when the "
                "equation has a solution in which no side that may grow has a negative multiplier."
            )
        if picked and working.held:
            others = f"{working.held:,} biactive pairs stay" if working.held > 1 else "biactive pair stays"
            yield f"These are the two of {picked.name}, while the other {others} in the corner."
        marks = ["descent" if row.descent else "open" if row.reason else "good" for row in working.branches]
        yield Findings(
            [(row.name, row.sentence, mark) for row, mark in zip(working.branches, marks, strict=True)]
        )


def _conclusion(working: Facts) -> Iterator[Block]:
    certificate = working.certificate
    if certificate.stationarity == "unknown":
        yield f"The class is unknown, because {certificate.reasons.get('stationarity', 'it was not tested')}."
    elif not certificate.feasible:
        yield "The point is infeasible, and only a feasible point can be stationary."
    elif certificate.stationarity == "S" and not certificate.biactive:
        yield "The point is strongly stationary (S): multipliers exist, and no pair is biactive."
    else:
        yield _CLASS[certificate.stationarity]
    if certificate.b_stationary:
        yield "It is B-stationary: no branch has a direction of descent."
    elif any(branch.descent for branch in working.branches):
        yield "It is not B-stationary: a branch has a direction of descent."
    elif certificate.b_stationary is False:
        moves = dict(sorted(certificate.descent_by_name.items(), key=lambda move: -abs(move[1])))
        along = f" along {assignments(moves, LISTED // 2, 'Δ')}" * bool(moves)
        yield f"It is not B-stationary: there is descent{along}."
    if certificate.stationarity not in ("none", "unknown"):
        kind = f"a local {'maximum' if working.maximises else 'minimum'}"
        said = {True: f"It is {kind}", False: f"It is not {kind}", None: f"Whether it is {kind} is unknown"}
        yield f"{said[certificate.local_minimum]}, because {certificate.local_minimum_reason}."
