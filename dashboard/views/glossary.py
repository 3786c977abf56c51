"""What each symbol means, in one place for every view."""

import re

from dashboard.kit.tips import tip
from dashboard.kit.typeset import plain

MEANINGS = {
    # The problem.
    "MPCC": "A mathematical program with complementarity constraints: an optimisation problem in which, "
    "of each pair of nonnegative variables, at least one must be zero.",
    "pair": "Two nonnegative variables y and w, of which at least one must be zero: 0 ≤ y ⊥ w ≥ 0.",
    "f": "The objective.",
    "F": "The problem's equations, F = 0. For a membrane they balance the forces and define the gaps.",
    "g": "The problem's other constraints.",
    "x": "The design: the variables that are chosen.",
    "y": "The first side of a pair. For a membrane, the force with which the obstacle pushes on a node.",
    "w": "The second side of a pair. For a membrane, the gap between a node and the obstacle.",
    "z": "The membrane's height. It is zero on the frame.",
    "s": "The position across the membrane, towards the edge that moves.",
    "t": "The position along the edge that moves.",
    "Ω₀": "The target region, where the membrane should touch the obstacle.",
    "contact": "A pair with y > 0 and w = 0. A membrane's node then presses on the obstacle.",
    "free": "A pair with w > 0 and y = 0. A membrane's node then hangs clear of the obstacle.",
    "biactive": "A pair in its corner, with y = w = 0. The classes W, C, M and S differ only on such pairs.",
    "branch": "A choice, for each biactive pair, of the side that stays at zero.",
    # The loop.
    "n": "The outer iteration. Each one solves a smooth subproblem with the present c and ε.",
    "c": "The penalty: the price that the subproblem pays for each unit of ζ₁ + ζ₂.",
    "ε": "The tolerance to which the subproblem is solved. It shrinks at every outer iteration.",
    "ζ₁": "How far the equations F = 0 are violated. It must go to zero.",
    "ζ₂": "How far complementarity is violated: the sum of y·w over all pairs. It must go to zero.",
    "threshold": "While ζ₁ + ζ₂ is above the threshold, the q-th root of ε, the penalty c grows.",
    "t shrinks": "The method relaxes each pair by t, and solves again for each smaller t.",
    "Uc": "How many times the penalty c grew.",
    "Ut": "The number of the last outer iteration, counted from 0.",
    "Feval": "How many times the problem's functions were evaluated, the finish included.",
    "KFeval": "Function evaluations of a direct solve, with no elastic mode: the paper's by Knitro, ours by "
    "Ipopt. † did not converge. ‡ converged to a worse point.",
    "finish": "After the loop, the smaller side of each pair is held at zero and that problem is solved, so "
    "that complementarity is exact.",
    "escape": "A move from a stationary point along a way down that its certificate found.",
    "attempt": "Something tried after the loop, to reach a feasible point or a better one.",
    "A3": "The paper's mixed P assumption on the equations. Under it the loop cannot stall at an infeasible "
    "point.",
    "SCIP": "A global solver, which branches on the pairs and can prove a bound on the objective.",
    "local": "Nothing has proved that no better point exists elsewhere.",
    "local minimum": "No feasible point nearby has a lower objective. One further away may have.",
    "local maximum": "No feasible point nearby has a higher objective. One further away may have.",
    "global": "Proved by a complete search, to within its tolerances, or by convexity.",
    "bound": "No feasible point has a better objective than this.",
    # What a point is.
    "η̂_y": "The multiplier of y ≥ 0. It is zero where y > 0. If it is negative on a biactive pair, raising y "
    "may improve the objective.",
    "η̂_w": "The multiplier of w ≥ 0. It is zero where w > 0. If it is negative on a biactive pair, raising w "
    "may improve the objective.",
    "Cstat": "The least product η̂_y·η̂_w over all pairs. C-stationarity needs it to be at least 0, but only "
    "on biactive pairs, so the certificate decides.",
    "Mstat": "The largest min(−η̂_y, −η̂_w) over all pairs. M-stationarity needs it to be at most 0, but only "
    "on biactive pairs, so the certificate decides.",
    "class": "The strongest of W, C, M and S for which multipliers exist. S implies M, M implies C, and C "
    "implies W.",
    "W": "Weakly stationary: multipliers exist, of any signs on the biactive pairs.",
    "C": "C-stationary: on every biactive pair, η̂_y·η̂_w ≥ 0.",
    "M": "M-stationary: on every biactive pair, both multipliers are positive or one is zero.",
    "S": "Strongly stationary: on every biactive pair, both multipliers are nonnegative.",
    "B": "B-stationary: no branch of the linearised problem has a direction of descent.",
    "LICQ": "MPCC-LICQ: the gradients of the active constraints, leaving out y·w = 0, are independent. The "
    "multipliers are then unique.",
    "near-M": "A pair that is nearly biactive, and whose multipliers lie close to an axis of their plane.",
    "suspicious": "Near-M, and the larger multiplier is negative: a better point may lie past its corner.",
    "harmless": "Near-M, and the larger multiplier is not negative.",
    "τ": "A pair is nearly biactive when y and w are both at most τ times the largest of their kind.",
    "ρ": "Multipliers lie close to an axis when the smaller is at most ρ times the larger in magnitude.",
    "barrier": "How much the objective must worsen to bring this pair into its corner.",
}
# What cannot be mistaken for a reader's own name or for an everyday word.
_SYMBOLS = re.compile(
    r"(ζ₁|ζ₂|Ω₀|η̂_[yw]|\b(?:ε|A3|SCIP|U[ct]|[CM]stat|[WCMSB](?=-stationary)|threshold|t shrinks"
    r"|c(?= grows| stays)|local m(?:in|ax)imum|(?<=proved )global|(?<=The )bound(?= is))\b)"
)


def marked(text: str) -> str:
    """A plain sentence as markup, in which the paper's symbols explain themselves."""
    return "".join(term(piece) if k % 2 else plain(piece) for k, piece in enumerate(_SYMBOLS.split(text)))


def term(symbol: str, shown: str | None = None) -> str:
    """Markup for a symbol, or for other plain text that stands for it, which explains itself."""
    return tip(plain(symbol if shown is None else shown), MEANINGS[symbol])
