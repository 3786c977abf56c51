"""The page's own scripts and style sheets."""

from functools import cache
from importlib.resources import files

from dashboard import theme


@cache
def script(name: str) -> str:
    return files(__name__).joinpath(f"{name}.js").read_text(encoding="utf-8")


@cache
def stylesheet(name: str) -> str:
    """With the theme's colours as variables, such as var(--near-m-harmless)."""
    colours = {key: value for key, value in vars(theme).items() if key.isupper() and isinstance(value, str)}
    rules = files(__name__).joinpath(f"{name}.css").read_text(encoding="utf-8")
    variables = {f"--{key.lower().replace('_', '-')}": value for key, value in colours.items()}
    used = "".join(f"{key}: {value};" for key, value in variables.items() if f"var({key})" in rules)
    return f":host {{{used}}}\n{rules}"
