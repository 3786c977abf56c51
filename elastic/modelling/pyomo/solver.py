"""SolverFactory("elastic"). It reads the model itself, so no transformation of Pyomo's can change a pair."""

import logging
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from elastic.console import printable
from elastic.errors import InputError
from elastic.modelling.nl import protocol
from elastic.modelling.nl.duals import coefficients
from elastic.modelling.pyomo import from_pyomo, to_pyomo
from elastic.modelling.pyomo.components import bound_names, constraints_by_name, variables_by_name
from elastic.result import Result
from elastic.solving import stream
from elastic.status import Status

_ENDINGS = {
    Status.SOLVED: (SolverStatus.ok, TerminationCondition.optimal, SolutionStatus.optimal),
    Status.INFEASIBLE: (SolverStatus.warning, TerminationCondition.infeasible, SolutionStatus.infeasible),
    Status.UNBOUNDED: (SolverStatus.warning, TerminationCondition.unbounded, SolutionStatus.unbounded),
    Status.LIMIT: (SolverStatus.warning, TerminationCondition.maxIterations, SolutionStatus.stoppedByLimit),
    Status.STOPPED: (SolverStatus.aborted, TerminationCondition.userInterrupt, SolutionStatus.other),
    Status.FAILED: (SolverStatus.error, TerminationCondition.solverFailure, SolutionStatus.error),
}
# These concern files, which this solver does not write, or ask for what it does anyway.
_WITHOUT_EFFECT = (
    "keepfiles",
    "symbolic_solver_labels",
    "io_options",
    "suffixes",
    "warmstart",
    "report_timing",
)


class ElasticSolver(OptSolver):
    """The solver that ``SolverFactory("elastic")`` gives once `elastic` has been imported.

    Attributes
    ----------
    options
        ``preset``, ``outlev`` and the fields of `Options`, for every solve.
    result
        The `Result` of the last solve, with its certificate and its steps.
    """

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": "elastic", **keywords})
        self._capabilities.update(
            dict.fromkeys(["linear", "quadratic_objective", "quadratic_constraint"], True)
        )
        self.result: Result | None = None

    def _get_version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in version("elastic-mpcc").split(".") if part.isdigit())

    def warm_start_capable(self) -> bool:
        """True, since a solve always starts from the variables' values."""
        return True

    def solve(
        self,
        model: Any,
        *,
        options: Mapping[str, Any] | None = None,
        options_string: str = "",
        timelimit: float | None = None,
        tee: bool = False,
        load_solutions: bool = True,
        design: Iterable[Any] = (),
        **others: Any,
    ) -> SolverResults:
        """Solve a concrete model from its variables' values, and load the answer into it.

        Parameters
        ----------
        model
            The model. Only its variables' values and the suffixes that it imports are changed. Those are
            ``dual``, ``rc``, ``ipopt_zL_out`` and ``ipopt_zU_out``, in AMPL's sign.
        options, options_string
            Options for this solve, as a mapping or as words such as ``"preset=fast"``.
        timelimit
            The same as the option ``time_limit``, in seconds.
        tee
            Whether to print each step and the verdict.
        load_solutions
            If false, the answer stays in the results, for ``model.solutions.load_from``.
        design
            The upper-level variables, as in `from_pyomo`.
        **others
            Pyomo's keywords about files, such as ``keepfiles``, are accepted and have no effect.

        Returns
        -------
        pyomo.opt.SolverResults

        Raises
        ------
        InputError
            If the model is refused, or an option is not known.

        Examples
        --------
        >>> import pyomo.environ as pyo
        >>> model = pyo.ConcreteModel()
        >>> model.x = pyo.Var(bounds=(1, 2))
        >>> model.cost = pyo.Objective(expr=model.x)
        >>> pyo.check_optimal_termination(pyo.SolverFactory("elastic").solve(model)), model.x.value
        (True, 1.0)
        """
        if unknown := [keyword for keyword in others if keyword not in _WITHOUT_EFFECT]:
            raise InputError(
                f"solve takes no keyword {unknown[0]!r}. Give the solver's options as options={{…}}."
            )
        settings = {**self.options, **(options or {}), **protocol.read_settings(options_string)}
        chosen, talkative = protocol.options_from(settings | ({"time_limit": timelimit} if timelimit else {}))
        for event in stream(from_pyomo(model, design=design), chosen):
            if isinstance(event, Result):
                self.result = result = event
            elif tee or talkative:
                print(printable(f"{event.label}: {event.sentence}"), flush=True)
        if tee or talkative:
            print(printable("\n".join(protocol.message(result))))
        results = _results(result, model)
        if load_solutions:
            _load(results, result, model.model())
        return results


def _results(result: Result, model: Any) -> SolverResults:
    results = SolverResults()
    solver, problem = results.solver, results.problem
    solver.status, solver.termination_condition, status = _ENDINGS[result.status]
    if result.status is Status.LIMIT and result.seconds >= (result.options.time_limit or float("inf")):
        solver.termination_condition = TerminationCondition.maxTimeLimit
    solver.name, solver.id, solver.time = "elastic", protocol.result_code(result), result.seconds
    solver.message = "; ".join(protocol.message(result))
    problem.name, problem.number_of_variables = result.problem.name, len(result.problem.variable_index)
    problem.number_of_constraints = len(constraints_by_name(model))
    problem.sense = pyo.minimize if result.problem.sense > 0 else pyo.maximize
    reached, proved = ("upper_bound", "lower_bound")[:: result.problem.sense]
    if result.status is Status.SOLVED:
        setattr(problem, reached, result.objective)
    if result.bound is not None:
        setattr(problem, proved, result.bound)
    if result.point is not None:
        results.solution.insert(_solution(result, model, status))
    return results


def _solution(result: Result, model: Any, status: SolutionStatus) -> Solution:
    solution, sense, by_name = Solution(), result.problem.sense, coefficients(result)
    solution.status, solution._cuid = status, False
    variables, bounds = variables_by_name(model), bound_names(result.problem)
    for name, value in result.variables.items():
        pull = by_name.get(bounds.get(name, ""), 0.0)
        lower, upper = sense * max(pull, 0.0) + 0.0, sense * min(pull, 0.0) + 0.0
        solution.variable[variables[name].name] = {
            **{"Value": value, "Rc": lower + upper, "ipopt_zL_out": lower, "ipopt_zU_out": upper},
            **{"lower_bound_duals": lower, "upper_bound_duals": upper},
        }
    for name, constraint in constraints_by_name(model).items():
        solution.constraint[constraint.name] = {"Dual": sense * by_name.get(name, 0.0) + 0.0}
    return solution


def _load(results: SolverResults, result: Result, root: Any) -> None:
    if result.status is Status.FAILED or result.point is None:
        logging.getLogger("pyomo.solvers").warning("elastic has no answer to load. %s", result.message)
    elif hasattr(root, "solutions"):
        root.solutions.load_from(results)
    else:  # a block on its own
        to_pyomo(result, root)
    results.solution.clear()
