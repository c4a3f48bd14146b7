"""Pyomo: import saddle.pyomo, then SolverFactory("saddle")."""

from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import Solution, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn import generate_standard_repn

from saddle import Client, Model, Result
from saddle._assembly import rows_to_matrix
from saddle._model import refuse_integers

ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.error, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.error, TerminationCondition.unbounded),
    "infeasible_or_unbounded": (SolverStatus.error, TerminationCondition.infeasibleOrUnbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "iteration_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "error": (SolverStatus.error, TerminationCondition.error),
}


def _linear(expression: Any, owner: str) -> Any:
    terms = generate_standard_repn(expression, quadratic=False)
    if not terms.is_linear():
        raise ValueError(f"{owner} is not linear, and Saddle solves only linear programs")
    return terms


def _translate(block: Any, options: dict[str, Any]) -> tuple[Model, list[Any], list[Any]]:
    """The Model, with the variables and the constraints in its order."""
    known = (
        pyo.Block,
        pyo.Constraint,
        pyo.Objective,
        pyo.Suffix,
        pyo.Var,
        pyo.Param,
        pyo.Expression,
        pyo.Set,
        pyo.RangeSet,
        pyo.SetOf,
        pyo.BuildAction,
        pyo.BuildCheck,
    )
    for kind in block.collect_ctypes(active=True):
        if kind not in known and kind.__name__ != "Port":
            raise ValueError(
                f"{kind.__name__} components are not supported: Saddle solves only linear programs"
            )
    objectives = list(block.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise ValueError("the model has more than one active objective")
    constraints = list(block.component_data_objects(pyo.Constraint, active=True))
    goal = _linear(objectives[0].expr if objectives else 0, "the objective")
    rows = [_linear(constraint.body, constraint.name) for constraint in constraints]
    variables = list({id(v): v for terms in [goal, *rows] for v in terms.linear_vars}.values())
    refuse_integers((v.name for v in variables if not v.is_continuous()), options)
    index = {id(variable): j for j, variable in enumerate(variables)}

    def entries(terms: Any) -> Any:
        return zip((index[id(v)] for v in terms.linear_vars), terms.linear_coefs, strict=True)

    def bounds(side: str) -> list[float | None]:
        pairs = (
            (getattr(c, side), terms.constant) for c, terms in zip(constraints, rows, strict=True)
        )
        return [None if bound is None else bound - constant for bound, constant in pairs]

    model = Model(
        rows_to_matrix([entries(goal)], len(variables)).toarray()[0],
        rows_to_matrix(map(entries, rows), len(variables)),
        bounds("lb"),
        bounds("ub"),
        [v.lb for v in variables],
        [v.ub for v in variables],
        bool(objectives) and objectives[0].sense == pyo.maximize,
        goal.constant,
        [c.name for c in constraints],
        [v.name for v in variables],
    )
    return model, variables, constraints


def _attach_solution(
    results: Any, result: Result, variables: list[Any], constraints: list[Any]
) -> None:
    """In the form that model.solutions.load_from takes, which fills the suffixes `dual` and `rc`."""
    solution, results._smap = Solution(), SymbolMap()
    for j, variable in enumerate(variables):
        results._smap.addSymbol(variable, f"x{j}")
        solution.variable[f"x{j}"] = {
            "Value": float(result.x[j]),
            "Rc": float(result.reduced_costs[j]),
        }
    for i, constraint in enumerate(constraints):
        results._smap.addSymbol(constraint, f"r{i}")
        solution.constraint[f"r{i}"] = {"Dual": float(result.y[i])}
    results.solution.insert(solution)


@pyo.SolverFactory.register("saddle", doc="Linear programs on a Saddle daemon")
class Saddle:
    """`options` are Saddle's."""

    def __init__(
        self, client: Client | None = None, options: dict[str, Any] | None = None, **_: Any
    ) -> None:
        self.client = client or Client()
        self.options = dict(options or {})
        self.result: Result | None = None

    def __enter__(self) -> "Saddle":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def solve(
        self,
        model: Any,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: dict[str, Any] | None = None,
        **_: Any,
    ) -> Any:
        """Values are loaded if the solve is optimal, or has reached a limit."""
        settings = (
            {"name": model.name, "time_limit": timelimit, "progress": tee}
            | self.options
            | (options or {})
        )
        translated, variables, constraints = _translate(model, settings)
        result = self.result = self.client.solve(translated, **settings)
        results = SolverResults()
        results.solver.name, results.solver.message, results.solver.time = (
            "saddle",
            result.message,
            result.solve_seconds,
        )
        results.solver.status, results.solver.termination_condition = (
            ENDINGS.get(result.status) or ENDINGS[result.outcome]
        )
        results.problem.sense = pyo.maximize if translated.maximize else pyo.minimize
        if result.outcome == "optimal":
            objectives = (result.dual_objective, result.primal_objective)
            results.problem.lower_bound, results.problem.upper_bound = sorted(objectives)
        if result.outcome in ("optimal", "limit"):
            _attach_solution(results, result, variables, constraints)
            if load_solutions:
                model.solutions.load_from(results)
                results.solution.clear()
        return results
