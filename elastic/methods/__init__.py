"""The field's other methods. Each is a small value, and `elastic.loop.homotopy` runs them all."""

from elastic.methods.direct import DIRECT
from elastic.methods.kadrani import KADRANI
from elastic.methods.kanzow_schwartz import KANZOW_SCHWARTZ
from elastic.methods.lin_fukushima import LIN_FUKUSHIMA
from elastic.methods.method import Method, Row
from elastic.methods.scholtes import SCHOLTES
from elastic.methods.smoothing import SMOOTHING

METHODS = {
    method.name: method for method in (SCHOLTES, SMOOTHING, LIN_FUKUSHIMA, KADRANI, KANZOW_SCHWARTZ, DIRECT)
}
TITLES = {"elastic": "Elastic mode"} | {name: method.title for name, method in METHODS.items()}

__all__ = ["METHODS", "TITLES", "Method", "Row"]
