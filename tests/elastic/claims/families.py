"""Seeded families of small models. Each trial yields (claim, what was said, whether that is true, the case).

What was said is None where the product kept silent. The truth is None where brute force cannot tell.
Run `python -m tests.elastic.claims.families MINUTES` for a long hunt.
"""

import itertools
import sys
import time
from collections import Counter
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np

import elastic
from elastic import claims
from elastic.modelling.errors import ModelError
from elastic.nlp.unboundedness import ray
from tests.elastic.claims.exact import Model, Statement, in_cone, linear, value


def _form(rng, size):
    bare = np.eye(size, dtype=int)[rng.integers(size)]
    row = rng.integers(-2, 3, size) * (rng.random(size) < 0.6)
    return linear(row if row.any() and rng.random() < 0.6 else bare)


def _higher_terms(rng, size, count, degrees):
    keys = (tuple(sorted(rng.integers(size, size=rng.choice(degrees)).tolist())) for _ in range(count))
    return {key: Fraction(int(rng.choice([-1, 1, 1, 2]))) for key in keys}


def _corner(rng, weights):
    """Every constraint is active at the origin, and ∇f is mostly a combination of their gradients."""
    size = int(rng.integers(2, 5))
    equal, above = ([_form(rng, size) for _ in range(rng.integers(most))] for most in (2, 3))
    pairs = [(_form(rng, size), _form(rng, size)) for _ in range(rng.integers(1, 3))]
    model = Model(size, {}, equal, above, pairs)
    pushes = rng.choice([-1, 0, 1, 2], len(model.rows)) * rng.choice(weights, len(model.rows))
    slope = pushes @ np.array([model.slope(row) for row in model.rows], dtype=float)
    model.objective = linear(slope if rng.random() < 0.9 else rng.integers(-1, 2, size))
    model.objective |= {(j, j): Fraction(1) for j in range(size) if rng.random() < 0.5}
    model.objective |= _higher_terms(rng, size, rng.integers(3), [2, 2, 3, 4])
    return model


def _judged(model, rng, is_minimum=None):
    name, b_stationary, licq = model.stationarity(), model.b_stationary(), model.licq()
    if is_minimum is None:
        qualified = licq or all(len(key) == 1 for row in model.rows for key in row)
        is_minimum = False if (qualified and not b_stationary) or model.has_better_points_nearby() else None
    for statement in (Statement(model), Statement(model, rng)):
        v = statement.vector([0] * model.size)
        found, case = elastic.certify(statement.problem, v), (statement.text, statement.problem.variables(v))
        yield "feasible", found.feasible, found.feasible, case
        if not found.rewritten:  # a product that is read as a pair has other gradients
            said = None if found.stationarity == "unknown" else found.stationarity
            yield "class", said, said == name, case
            yield "B", found.b_stationary, found.b_stationary == b_stationary, case
            yield "LICQ", found.licq, found.licq == licq, case
        # Where the arcs find no better point, that confirms a minimum and leaves a denial open.
        agrees = found.local_minimum or None if is_minimum is None else found.local_minimum == is_minimum
        yield "local minimum", found.local_minimum, agrees, case


def curved_constraints(rng):
    """Constraint qualifications fail: gradients repeat or vanish, and only higher terms tell rows apart."""
    model = _corner(rng, [1.0])
    for _ in range(rng.integers(3)):
        sign, base = int(rng.integers(-1, 2)), model.rows[rng.integers(len(model.rows))]
        bend = _higher_terms(rng, model.size, 1, [2, 3])
        model.above.append({key: sign * c for key, c in base.items() if sign and len(key) == 1} | bend)
    yield from _judged(model, rng)


def hidden_minima(rng):
    """yᵏ ≤ w leaves only y = 0 on the arm w = 0, so the origin is a minimiser whatever the slope in y."""
    k, m, (a, b) = int(rng.integers(2, 6)), int(rng.integers(1, 4)), rng.integers(1, 4, 2).tolist()
    objective = {(1,): Fraction(a), (0,) * m: Fraction(-b), (2, 2): Fraction(1)}
    cusp = {(1,): Fraction(b), (0,) * k: Fraction(-a)}
    equal, above = ([], [cusp]) if rng.random() < 0.7 else ([{(0,) * k: Fraction(1)}], [])
    yield from _judged(Model(3, objective, equal, above, [(linear([1]), linear([0, 1]))]), rng, True)


def stiff_beside_slack(rng):
    """A stiff variable stands alone, is tied in by an equation, or makes a narrow valley with another."""
    model = _corner(rng, [1.0, 2.0**-13])
    K, stiff, kind = 10 ** int(rng.integers(6, 15)), {(model.size,): Fraction(1)}, rng.integers(3)
    if kind == 1:
        model.equal.append(_form(rng, model.size) | stiff | {(model.size + 1,): Fraction(-1)})
    model.stiff = ((K, stiff | ({(0,): Fraction(-1)} if kind == 2 else {})),)
    model.size += 1 + (kind == 1)
    yield from _judged(model, rng)


_FUNCTIONS = {  # the formula in exact decimals, and a draw from near the ends of its range
    "log(x)": (Decimal.ln, lambda rng: 10.0 ** rng.uniform(-60, 10)),
    "log10(x)": (Decimal.log10, lambda rng: 10.0 ** rng.uniform(-30, 0)),
    "log(1 - x)": (lambda x: (1 - x).ln(), lambda rng: 1 - 10.0 ** rng.uniform(-15, -1)),
    "sqrt(x)": (Decimal.sqrt, lambda rng: 10.0 ** rng.uniform(-18, 10)),
    "x^0.1": (lambda x: x ** Decimal("0.1"), lambda rng: 10.0 ** rng.uniform(-40, 0)),
    "1/x": (lambda x: 1 / x, lambda rng: 10.0 ** rng.uniform(-20, 11)),
    "exp(x)": (Decimal.exp, lambda rng: rng.uniform(-1000, 300)),
    "exp(-x)/(1 + exp(-x))": (lambda x: 1 / (1 + x.exp()), lambda rng: 10.0 ** rng.uniform(0, 4)),
}


def ends_of_the_range(rng):
    """A row, or the side of an open pair, that holds to rounding or misses by a good share of its terms."""
    formula = str(rng.choice(list(_FUNCTIONS)))
    function, draw = _FUNCTIONS[formula]
    x, scale = float(draw(rng)), 10.0 ** int(rng.integers(-6, 7))
    with localcontext(prec=60):
        exact = function(Decimal(x))
        level = float(exact) * float(rng.choice([1, 1, 0, 0.5, 1.01, 3]))
        miss = abs(exact - Decimal(level)) / (abs(exact) + abs(Decimal(level)))
    body = f"{scale:g}*({formula} - ({level!r}))"
    row = f"{body} = 0" if rng.random() < 0.5 else f"y complements {body}"
    text = f"var x, y; minimize (y - 1)^2; {row}; start x = 0.5"
    problem, point = elastic.parse(text), {"x": x, "y": 1.0}
    if abs(level) >= 1e18 or (level == 0 and abs(x) < 1e-9):  # a huge limit is none, and so small an x is 0
        return
    found = elastic.certify(problem, point)
    said = True if found.feasible else False if found.stationarity == "none" else None
    yield "feasible", said, said == (miss < 1e-6), (text, point)

    text = f"var x; minimize {scale:g}*{formula}; start x = 0.5"  # whose slope is nowhere zero
    found = elastic.certify(elastic.parse(text), {"x": x})
    said = None if found.stationarity == "unknown" else found.stationarity
    yield "class", said, said == "none", (text, x)


def _polyhedral(rng, curved):
    size = int(rng.integers(2, 4))

    def row():
        return _form(rng, size) | {(): Fraction(int(rng.integers(-2, 4)))}

    objective = linear(rng.integers(-3, 4, size))
    objective |= {(j, j): Fraction(int(rng.integers(1, 3))) for j in range(size) if curved}
    rows = ([row() for _ in range(rng.integers(most))] for most in (2, 4))
    return Model(size, objective, *rows, [(row(), row()) for _ in range(rng.integers(1, 3))])


def _branch_truths(model):
    """For each branch, whether it has a point and whether a linear f is unbounded on it, by Farkas' lemma."""
    for shut in itertools.product((0, 1), repeat=len(model.pairs)):
        equal = model.equal + [pair[k] for pair, k in zip(model.pairs, shut, strict=True)]
        rows = [[*model.slope(row), row.get((), 0)] for row in model.rows]
        rows += [[-c for c in (*model.slope(row), row.get((), 0))] for row in equal]
        if not in_cone([0] * model.size + [-1], rows):
            yield not in_cone(model.slope(model.objective), [row[:-1] for row in rows])


def two_points(rng):
    """Better, unbounded and infeasible, asked of the checker at points of a grid and at their roundings."""
    model = _polyhedral(rng, curved=False)
    statement, truths = Statement(model, rng), list(_branch_truths(model))
    grid = list(itertools.product(range(-3, 4), repeat=model.size))
    good = [u for u in grid if model.is_feasible(u)]
    for _ in range(3):
        a, b = (
            among[rng.integers(len(among))]
            for among in (good or grid, good if good and rng.random() < 0.7 else grid)
        )
        first, second = (
            statement.vector(u + rng.choice([0, 1e-16]) * rng.normal(size=len(u))) for u in (a, b)
        )
        problem, case = statement.problem, (statement.text, first, second)
        said = claims.better(problem, second, first)
        truth = model.is_feasible(b) and model.height(b) < model.height(a)
        yield "better", said or (None if truth else False), said == truth, case
        said = claims.unbounded(problem, ray(problem, first, second))
        yield "unbounded", said or None, any(truths), case
        said = claims.locally_infeasible(problem, second)
        yield (
            "locally infeasible",
            said or None,
            (not truths or None) if not model.is_feasible(b) else False,
            case,
        )


def whole_solves(rng):
    """The status of a solve, and a proof by convexity against every point of a fine grid."""
    model = _polyhedral(rng, curved=(curved := rng.random() < 0.5))
    statement, truths = Statement(model, rng), list(_branch_truths(model))
    result, case = elastic.solve(statement.problem, elastic.Options.fast()), statement.text
    truth = {"infeasible": not truths, "unbounded": any(truths) and not curved, "solved": bool(truths)}
    yield "status", str(result.status) if result.status in truth else None, truth.get(result.status), case
    if result.status == "solved" and result.certificate.stationarity == "S":
        u = [Fraction(entry) for entry in statement.coordinates(result.point.vector)]
        yield "feasible", True, min(value(row, u) for row in model.rows) > -1e-7, case
        here = claims.FirstOrder(statement.problem, result.point.vector)
        if claims.convex_penalty(here, result.certificate.multipliers) is not None:
            grid = itertools.product([Fraction(k, 2) for k in range(-6, 7)], repeat=model.size)
            heights = [model.height(each) for each in grid if model.is_feasible(each)]
            yield "global", True, min(heights, default=np.inf) >= model.height(u) - 1e-7, case


FAMILIES = (
    curved_constraints,
    hidden_minima,
    stiff_beside_slack,
    ends_of_the_range,
    two_points,
    whole_solves,
)


def tally(family, seed, counts):
    """Count one trial's claims, and return the false ones."""
    false = []
    try:
        with np.errstate(all="ignore"):
            for claim, said, true, case in family(np.random.default_rng([FAMILIES.index(family), seed])):
                outcome = (
                    "unknown"
                    if said is None
                    else "unchecked"
                    if true is None
                    else "true"
                    if true
                    else "false"
                )
                counts[claim, outcome] += 1
                false += [(family.__name__, seed, claim, said, case)] * (outcome == "false")
    except ModelError:  # a row that cancels to a false constant
        counts["model", "refused"] += 1
    return false


def hunt(minutes, first=0):
    counts, end = Counter(), time.monotonic() + 60 * minutes
    for seed in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count(first)):
        for family in FAMILIES[: None if seed % 4 == 0 else -1]:
            counts["model", "drawn"] += 1
            for false in tally(family, seed, counts):
                print(*false, flush=True)
    print(*(f"{claim}, {outcome}: {count:,}" for (claim, outcome), count in sorted(counts.items())), sep="\n")


if __name__ == "__main__":
    hunt(float(sys.argv[1]), *map(int, sys.argv[2:]))
