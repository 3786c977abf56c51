"""Options as the page presents them: a preset, and what the user has changed in it."""

from dataclasses import asdict
from typing import Any

from dashboard.kinds.kind import GRIDS as GRIDS
from elastic.errors import InputError
from elastic.methods import TITLES
from elastic.options import Options

FAST_FROM = 64
DESCRIPTIONS = {
    "paper": "the paper’s algorithm and parameters, whose every step you can watch.",
    "fast": "keeps the equations exact, and begins with the membrane’s own quick method or its coarser "
    "grids. On other models it starts from a gentle penalty.",
    "thorough": "fast, and then a search for a better answer, and a proof by convexity or by SCIP.",
}
METHOD = ("method", "t0", "t_ratio")  # the options that no preset is about


def default_preset(n: int) -> str:
    return "fast" if n >= FAST_FROM else "paper"


def preset_of(options: Options) -> str:
    return "paper" if options.relax_equations else "thorough" if options.search else "fast"


def changes(options: Options) -> dict[str, Any]:
    standard = asdict(Options.preset(preset_of(options)))
    return {name: value for name, value in asdict(options).items() if value != standard[name]}


def with_preset(options: Options, name: str) -> Options:
    """The preset's parameters, for the same method."""
    return Options.preset(name, **{each: getattr(options, each) for each in METHOD})


def regrid(options: Options, old: int, new: int) -> Options:
    """A preset that was the old grid's default gives way to the new one's. The user's changes stay."""
    if preset_of(options) != default_preset(old):
        return options
    try:
        return Options.preset(default_preset(new), **changes(options))
    except InputError:
        return options


def caption(name: str, options: Options) -> str:
    changed = [
        f"{key} = {value:g}" if type(value) is float else f"{key} = {value}"
        for key, value in changes(options).items()
        if key != "method"
    ]
    method = [TITLES[options.method]] * (options.method != "elastic")
    return ", ".join([name, *method, preset_of(options), *changed])
