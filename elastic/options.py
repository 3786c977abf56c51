"""The algorithm's parameters, validated once."""

import math
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from elastic.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Options:
    """The defaults are the paper's (§6). See docs/solver.md for each field."""

    c0: float = 10.0
    K: float = 10.0
    q: int = 2
    eps0: float = 1e-3
    eps_ratio: float = 12.0  # εⁿ = eps0 / eps_ratioⁿ, down to eps_min
    eps_min: float = 1e-11
    zeta_tol: float = 1e-7  # stop once ζ₁ + ζ₂ ≤ zeta_tol …
    eps_tol: float = 1e-8  # … and εⁿ ≤ eps_tol
    c_max: float = 1e12
    max_outer: int = 60
    max_inner: int = 3000  # for each subproblem
    time_limit: float | None = None  # seconds, for the whole solve
    strict_eps: bool = False  # hold Ipopt to the paper's summed ε, not only each entry to ε
    relax_equations: bool = True  # False keeps F = 0 hard and penalises only yᵀw
    coarse_start: bool = False  # start a membrane from its solution on coarser grids
    finish: bool = True
    max_escapes: int = 100
    certify: bool = True

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not (value is None and field.name == "time_limit"):
                object.__setattr__(self, field.name, _checked(field.name, field.type, value))
        for small, large in [("eps_min", "eps0"), ("eps_min", "eps_tol"), ("c0", "c_max")]:
            if getattr(self, small) > getattr(self, large):
                values = f"{getattr(self, small):g} > {getattr(self, large):g}"
                raise InputError(f"{small} must not exceed {large}, but {values}.")

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Options":
        if name not in PRESETS:
            raise InputError(f"There is no preset {name!r}. Choose {' or '.join(PRESETS)}.")
        return cls(**{**PRESETS[name], **changes})

    @classmethod
    def paper(cls, **changes: Any) -> "Options":
        return cls.preset("paper", **changes)

    @classmethod
    def fast(cls, **changes: Any) -> "Options":
        return cls.preset("fast", **changes)

    def eps(self, n: int) -> float:
        """εⁿ."""
        return max(self.eps0 * self.eps_ratio**-n, self.eps_min)

    def threshold(self, n: int) -> float:
        """(εⁿ)^(1/q), above which ζ₁ + ζ₂ raises c."""
        return float(self.eps(n) ** (1 / self.q))

    @property
    def caveat(self) -> str | None:
        """Why the convergence theory does not cover these settings, if it does not."""
        if self.eps_ratio > self.K:
            return None
        return (
            f"K = {self.K:g} is not less than the ratio {self.eps_ratio:g} by which ε shrinks, so cⁿεⁿ "
            "need not tend to 0 and Theorems 2.5 and 2.7 do not apply."
        )


PRESETS: dict[str, dict[str, Any]] = {
    "paper": {},
    "fast": {"c0": 1000.0, "eps0": 1e-6, "eps_tol": 1e-6, "relax_equations": False, "coarse_start": True},
}

_MUST_EXCEED = {"K": 1, "eps_ratio": 1, "max_escapes": -1}


def _checked(name: str, kind: Any, value: Any) -> Any:
    if kind is bool:
        if not isinstance(value, bool):
            raise InputError(f"{name} must be True or False, not {value!r}.")
        return value
    floor = _MUST_EXCEED.get(name, 0)
    if kind is int:
        if isinstance(value, bool) or not isinstance(value, Integral) or not floor < int(value) < 2**31:
            raise InputError(f"{name} must be a whole number from {floor + 1} to 2³¹ − 1, not {value!r}.")
        return int(value)
    if isinstance(value, bool) or not isinstance(value, Real) or not floor < float(value) < math.inf:
        raise InputError(f"{name} must be a finite number above {floor}, not {value!r}.")
    return float(value)
