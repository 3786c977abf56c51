"""The algorithm's parameters, validated once."""

from dataclasses import dataclass, field, fields, replace
from numbers import Integral
from typing import Any

from elastic.errors import InputError, is_number
from elastic.methods import TITLES

SEARCH_SECONDS = 10.0
# A stiff first penalty settles on the nearest branch, however poor it is.
_GENTLE_PENALTY, _STIFF_PENALTY = 0.01, 100.0


def _option(default: Any, meaning: str) -> Any:
    return field(default=default, metadata={"help": meaning})


@dataclass(frozen=True, kw_only=True)
class Options:
    """The settings of a solve, all given as keywords. The defaults are those of the paper's §6.

    Parameters
    ----------
    method
        "elastic", or "scholtes", "smoothing", "lin-fukushima", "kadrani", "kanzow-schwartz" or "direct".
    t0, t_ratio
        The first t of those other methods, and the factor by which it shrinks.
    c0, K, q
        The first penalty, the factor by which it grows, and the root in the test ζ₁ + ζ₂ > ε^(1/q).
    eps0, eps_ratio, eps_min
        The first tolerance ε, the factor by which it shrinks, and its floor.
    zeta_tol, eps_tol
        The loop stops when ζ₁ + ζ₂ and ε are both this small.
    c_max, max_outer, max_inner
        Limits on c, on the number of steps, and on the inner iterations of one step.
    time_limit
        Seconds for the whole solve, or None.
    strict_eps
        Hold the sums in the paper's definition to ε, and not only each of their terms.
    relax_equations
        Relax F = 0 by ζ₁, as the paper does. With False the equations are kept hard.
    coarse_start
        Start a large membrane from coarser grids, or by its own method.
    finish, certify
        Make the loop's point exact, and classify it. Escapes need both.
    max_escapes
        How many ways down may be followed. With 0 the answer is the method's own limit.
    recover
        Try other methods when the loop gives no answer.
    second_look
        Solve once more by Scholtes' relaxation where a better branch may exist.
    second_order_steps
        Move each step along negative curvature until it has none.
    search, search_seconds
        Go on to look for the best point and for a proof, for at most so many seconds.

    Raises
    ------
    InputError
        If a value is of the wrong kind or out of range.

    Examples
    --------
    >>> options = elastic.Options.fast(time_limit=10)
    >>> options.relax_equations, options.time_limit
    (False, 10.0)
    """

    method: str = _option("elastic", f"one of {', '.join(TITLES)}")
    c0: float = _option(10.0, "the first penalty")
    K: float = _option(10.0, "the factor of a penalty update")
    q: int = _option(2, "c is raised when ζ₁ + ζ₂ > ε^(1/q)")
    eps0: float = _option(1e-3, "the first tolerance")
    eps_ratio: float = _option(12.0, "by which ε shrinks each time")
    eps_min: float = _option(1e-11, "the floor of ε")
    zeta_tol: float = _option(1e-7, "the stop test on ζ₁ + ζ₂")
    eps_tol: float = _option(1e-8, "the stop test on ε")
    c_max: float = _option(1e12, "the largest penalty")
    t0: float = _option(1.0, "the first t of a method other than elastic")
    t_ratio: float = _option(10.0, "by which t shrinks each time")
    max_outer: int = _option(60, "outer iterations")
    max_inner: int = _option(3000, "inner iterations for each subproblem")
    time_limit: float | None = _option(None, "seconds for the whole solve")
    strict_eps: bool = _option(False, "hold the sums in the paper's definition to ε, not only each term")
    relax_equations: bool = _option(True, "relax F = 0 by ζ₁")
    coarse_start: bool = _option(False, "start a large membrane from coarser grids")
    finish: bool = _option(True, "make complementarity exact after the loop")
    max_escapes: int = _option(100, "escapes from points that are not B-stationary")
    certify: bool = _option(True, "certify the answer, which escapes need too")
    recover: bool = _option(True, "try other ways when the loop gives up")
    second_look: bool = _option(
        True, "solve once more, by Scholtes' relaxation, if a better branch may exist"
    )
    second_order_steps: bool = _option(False, "move each step along negative curvature until it has none")
    search: bool = _option(False, "go on from the first answer to look for the best, and for a proof")
    search_seconds: float | None = _option(None, "for the search; by default until the time limit, or 10")

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            if not (value is None and option.default is None):
                object.__setattr__(self, option.name, _checked(option.name, option.type, value))
        for small, large in [("eps_min", "eps0"), ("eps_min", "eps_tol"), ("c0", "c_max")]:
            if getattr(self, small) > getattr(self, large):
                values = f"{getattr(self, small):g} > {getattr(self, large):g}"
                raise InputError(f"{small} must not exceed {large}, but {values}.")

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Options":
        """The preset "paper", "fast" or "thorough" by its `name`, with any `changes` as keywords."""
        if name not in PRESETS:
            raise InputError(f"There is no preset {name!r}. Choose {' or '.join(PRESETS)}.")
        return cls(**{**PRESETS[name], **changes})

    @classmethod
    def paper(cls, **changes: Any) -> "Options":
        """The paper's settings, with any `changes` as keywords. Use them to watch the rule act."""
        return cls.preset("paper", **changes)

    @classmethod
    def fast(cls, **changes: Any) -> "Options":
        """A gentle penalty on yᵀw alone, with F = 0 hard, and with any `changes` as keywords."""
        return cls.preset("fast", **changes)

    @classmethod
    def thorough(cls, **changes: Any) -> "Options":
        """`fast`, and then a search for the best point, with any `changes` as keywords."""
        return cls.preset("thorough", **changes)

    def eps(self, n: int) -> float:
        """εⁿ."""
        return max(self.eps0 * self.eps_ratio**-n, self.eps_min)

    def threshold(self, n: int) -> float:
        """(εⁿ)^(1/q), above which ζ₁ + ζ₂ raises c."""
        return float(self.eps(n) ** (1 / self.q))

    def for_pairs(self, count: int, *, stiff: bool = False) -> "Options":
        """The same options, with `fast`'s first penalty fitted to a problem. Any other c₀ is left alone.

        The sum yᵀw grows with the pairs, so each tenfold of them from a thousand on makes c₀ a tenth.
        """
        if self.c0 != _GENTLE_PENALTY or self.relax_equations:
            return self
        gentle = self.c0 / 10 ** max(len(str(count)) - 3, 0)
        return replace(self, c0=min(_STIFF_PENALTY, self.c_max) if stiff else gentle)

    @property
    def search_limit(self) -> float | None:
        """The seconds for the search, if it has a limit of its own."""
        return self.search_seconds or (None if self.time_limit else SEARCH_SECONDS)

    @property
    def caveat(self) -> str | None:
        """Why the convergence theory does not cover these settings, if it does not."""
        if self.eps_ratio > self.K or self.method != "elastic":
            return None
        return (
            f"K = {self.K:g} is not less than the ratio {self.eps_ratio:g} by which ε shrinks, so cⁿεⁿ "
            "need not tend to 0 and Theorems 2.5 and 2.7 do not apply."
        )


PRESETS: dict[str, dict[str, Any]] = {
    "paper": {},
    "fast": {
        "c0": _GENTLE_PENALTY,
        "eps0": 1e-6,
        "eps_tol": 1e-6,
        "relax_equations": False,
        "coarse_start": True,
    },
}
PRESETS["thorough"] = {**PRESETS["fast"], "search": True}

_MUST_EXCEED = {"K": 1, "eps_ratio": 1, "t_ratio": 1, "max_escapes": -1}


def _checked(name: str, kind: Any, value: Any) -> Any:
    if kind is str:
        if not isinstance(value, str) or value not in TITLES:
            raise InputError(f"There is no method {value!r}. Choose one of {', '.join(TITLES)}.")
        return value
    if kind is bool:
        if not isinstance(value, bool):
            raise InputError(f"{name} must be True or False, not {value!r}.")
        return value
    floor = _MUST_EXCEED.get(name, 0)
    if kind is int:
        if isinstance(value, bool) or not isinstance(value, Integral) or not floor < int(value) < 2**31:
            raise InputError(f"{name} must be a whole number from {floor + 1} to 2³¹ − 1, not {value!r}.")
        return int(value)
    if not is_number(value) or not floor < value:
        raise InputError(f"{name} must be a finite number above {floor}, not {value!r}.")
    return float(value)
