"""Offers SolverFactory("elastic") without importing Pyomo, whether Pyomo is imported before us or after.

Pyomo has no entry point for solvers, so a solver must register itself once Pyomo's factory exists.
"""

import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import Any

_FACTORY = "pyomo.opt.base.solvers"


def register() -> None:
    if _FACTORY in sys.modules:
        _add_to(sys.modules[_FACTORY])
    else:
        sys.meta_path.insert(0, _OnImport())


def _add_to(module: ModuleType) -> None:
    module.SolverFactory.register("elastic", doc="The elastic mode for MPCCs, with a certificate")(_solver)


def _solver(**keywords: Any) -> Any:
    from elastic.modelling.pyomo.solver import ElasticSolver

    return ElasticSolver(**keywords)


class _OnImport(MetaPathFinder, Loader):
    """Lets the factory's module load as usual, and then registers the solver."""

    _found: ModuleSpec | None = None
    _searching = False

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if name != _FACTORY or self._searching:
            return None
        self._searching = True
        try:
            self._found = find_spec(name)
        finally:
            self._searching = False
        return self._found and ModuleSpec(name, self, origin=self._found.origin)

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        assert self._found
        return module_from_spec(self._found)

    def exec_module(self, module: ModuleType) -> None:
        assert self._found and self._found.loader
        module.__spec__ = self._found
        self._found.loader.exec_module(module)
        _add_to(module)
