"""CVXPY: problem.solve(solver=saddle.cvxpy.Saddle())."""

import os
from typing import Any

import cvxpy.settings as s
import numpy as np
from cvxpy import Problem, SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from saddle import Client, Model, Result
from saddle._assembly import with_own_names
from saddle._callers import held_by_caller
from saddle._client import PluginClient
from saddle._cvxpy_names import names_of
from saddle._names import title_of
from saddle._reruns import Reruns

STATUSES = {
    "optimal": s.OPTIMAL,
    "limit": s.USER_LIMIT,
    "infeasible": s.INFEASIBLE,
    "unbounded": s.UNBOUNDED,
    "infeasible_or_unbounded": s.INFEASIBLE_OR_UNBOUNDED,
    "error": s.SOLVER_ERROR,
}


def _present_values(program: Any) -> Any:
    """Those of the variables that have any, as a start. The others are 0."""
    x, known = np.zeros(program.x.size), [v for v in program.variables if v.value is not None]
    for variable in known:
        first = program.var_id_to_col[variable.id]
        x[first : first + variable.size] = np.ravel(variable.value, order="F")
    return x if known else None


class Saddle(ConicSolver):
    """Saddle's options go here or to problem.solve. The Result is in solver_stats.extra_stats.

    With warm_start, which is CVXPY's default, a problem whose parameters have changed goes on from
    its last solve, and one with integers first tries its variables' present values.
    """

    # CVXPY 1.6 to 1.8 lose bounds on the way to a conic solver that takes them. As rows they all
    # arrive, and presolve turns them back into bounds.
    BOUNDED_VARIABLES = False
    MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(self, client: Client | None = None, **options: Any) -> None:
        super().__init__()
        self.client = client or PluginClient()
        self.options = options
        self._place = client or os.environ.get("SADDLE_URL")

    def __eq__(self, other: object) -> bool:
        """CVXPY keeps its compiled problem, and the last solve, for as long as the solver is equal."""
        return isinstance(other, Saddle) and self._settings() == other._settings()

    def __hash__(self) -> int:
        return hash(self.name())

    def _settings(self) -> tuple[Any, ...]:
        options = {name: np.asarray(value).tolist() for name, value in self.options.items()}
        return type(self), self._place, options

    def name(self) -> str:
        return "SADDLE"

    def import_solver(self) -> None:
        pass

    def cite(self, data: Any) -> str:
        return ""

    def apply(self, problem: Any) -> Any:
        data, inverse = super().apply(problem)
        data[s.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[s.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        return data, inverse

    def solve_via_data(
        self,
        data: Any,
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> Result:
        options = with_own_names(self.options | solver_opts)
        progress, has_names = options.pop("progress", verbose), options.pop("names", True)
        options.pop("use_quad_obj", None)
        model = self._model_of(data)
        cache: dict[str, tuple[Reruns, str]] = {} if solver_cache is None else solver_cache
        reruns, name = cache.get(self.name(), (Reruns(), ""))
        if warm_start and model.integrality is not None:
            options = {"x": _present_values(data[s.PARAM_PROB])} | options
        if warm_start and reruns.can_solve_again(len(data[s.B]), len(data[s.C]), options):
            return reruns.solve_again(model, {"name": name} | options, progress)
        problem = held_by_caller(
            lambda value: isinstance(value, Problem) and value._solver_cache is solver_cache
        )
        variables = (variable.name() for variable in problem.variables()) if problem else ["x"]
        reruns, name = cache[self.name()] = Reruns(), title_of("CVXPY problem", variables)
        if has_names:
            model.row_names, model.column_names = names_of(data[s.PARAM_PROB], problem)
        return reruns.solve_anew(self.client, model, {"name": name} | options, progress)

    def _model_of(self, data: Any) -> Model:
        b, count = data[s.B], len(data[s.C])
        lower, upper = np.full(count, -np.inf), np.full(count, np.inf)
        lower[data[s.BOOL_IDX]], upper[data[s.BOOL_IDX]] = 0, 1
        row_lower = np.where(np.arange(len(b)) < data[self.DIMS].zero, b, -np.inf)
        integers = data[s.BOOL_IDX] + data[s.INT_IDX]
        integrality = np.isin(np.arange(count), integers) if integers else None
        return Model(data[s.C], data[s.A], row_lower, b, lower, upper, integrality=integrality)

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        status = STATUSES[solution.outcome]
        if solution.has_integers and solution.outcome == "limit" and not solution.feasible:
            raise SolverError(solution.message)
        statistics = {
            s.SOLVE_TIME: solution.solve_seconds,
            s.NUM_ITERS: solution.iterations,
            s.EXTRA_STATS: solution,
        }
        if status not in s.SOLUTION_PRESENT:
            return failure_solution(status, statistics)
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = utilities.get_dual_values(-solution.y, utilities.extract_dual_value, constraints)
        value = solution.primal_objective + inverse_data[s.OFFSET]
        return Solution(status, value, {inverse_data[self.VAR_ID]: solution.x}, duals, statistics)
