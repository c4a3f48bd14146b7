"""CVXPY: problem.solve(solver=saddle.cvxpy.Saddle())."""

from typing import Any

import cvxpy.settings as s
import numpy as np
from cvxpy import Problem
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from saddle import Client, Model, Result
from saddle._callers import held_by_caller
from saddle._client import PluginClient
from saddle._cvxpy_names import names_of
from saddle._model import refuse_integers
from saddle._names import title_of

STATUSES = {
    "optimal": s.OPTIMAL,
    "limit": s.USER_LIMIT,
    "infeasible": s.INFEASIBLE,
    "unbounded": s.UNBOUNDED,
    "infeasible_or_unbounded": s.INFEASIBLE_OR_UNBOUNDED,
    "error": s.SOLVER_ERROR,
}


class Saddle(ConicSolver):
    """Saddle's options go here or to problem.solve. The Result is in solver_stats.extra_stats."""

    # CVXPY 1.6 to 1.8 lose bounds on the way to a conic solver that takes them. As rows they all
    # arrive, and presolve turns them back into bounds.
    BOUNDED_VARIABLES = False
    # So that an integer model gets Saddle's refusal, which names the way out.
    MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(self, client: Client | None = None, **options: Any) -> None:
        super().__init__()
        self.client = client or PluginClient()
        self.options = options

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
        problem = held_by_caller(
            lambda value: isinstance(value, Problem) and value._solver_cache is solver_cache
        )
        variables = (variable.name() for variable in problem.variables()) if problem else ["x"]
        options: dict[str, Any] = {
            "progress": verbose,
            "name": title_of("CVXPY problem", variables),
        }
        options |= self.options | solver_opts
        options.pop("use_quad_obj", None)
        refuse_integers(("a variable" for _ in data[s.BOOL_IDX] + data[s.INT_IDX]), options)
        b, count = data[s.B], len(data[s.C])
        lower, upper = np.full(count, -np.inf), np.full(count, np.inf)
        lower[data[s.BOOL_IDX]], upper[data[s.BOOL_IDX]] = 0, 1
        row_lower = np.where(np.arange(len(b)) < data[self.DIMS].zero, b, -np.inf)
        model = Model(data[s.C], data[s.A], row_lower, b, lower, upper)
        if options.pop("names", True):
            model.row_names, model.column_names = names_of(data[s.PARAM_PROB], problem)
        return self.client.solve(model, **options)

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        status = STATUSES[solution.outcome]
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
