"""Pyomo: import saddle.pyomo, then SolverFactory("saddle"), or "saddle_persistent" for a loop."""

import math
import re
from typing import Any

import pyomo.environ as pyo
import pyomo.version
from pyomo.common.collections import Bunch
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import Solution, SolverResults, SolverStatus, TerminationCondition

from saddle import Client, Result
from saddle._assembly import options_from_words, with_own_names
from saddle._client import PluginClient
from saddle._log import write_log
from saddle._pyomo_model import translate

# Pyomo's keywords for solvers that are programs and read files. Every suffix is always filled.
WITHOUT_EFFECT = {
    *("executable", "validate", "solver_io", "keepfiles", "symbolic_solver_labels", "io_options"),
    *("file_determinism", "skip_trivial_constraints", "output_fixed_variable_bounds", "solnfile"),
    *("report_timing", "suffixes", "save_results", "type", "doc"),
}
ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.error, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.error, TerminationCondition.unbounded),
    "infeasible_or_unbounded": (SolverStatus.error, TerminationCondition.infeasibleOrUnbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "iteration_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "node_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "error": (SolverStatus.error, TerminationCondition.error),
}


def _slack(activity: float, lower: float | None, upper: float | None) -> float:
    """The bound less the activity. Of two bounds, Pyomo's own interfaces take the farther."""
    return max(
        (bound - activity for bound in (lower, upper) if bound is not None), key=abs, default=0.0
    )


def _attach_solution(
    results: Any, result: Result, model: Any, variables: list[Any], constraints: list[Any]
) -> None:
    """In the form that model.solutions.load_from takes."""
    solution, results._smap = Solution(), SymbolMap()
    for j, variable in enumerate(variables):
        results._smap.addSymbol(variable, f"x{j}")
        solution.variable[f"x{j}"] = {
            "Value": float(result.x[j]),
            "Rc": float(result.reduced_costs[j]),
        }
    for i, constraint in enumerate(constraints):
        results._smap.addSymbol(constraint, f"r{i}")
        slack = _slack(float(result.row_activities[i]), model.row_lower[i], model.row_upper[i])
        solution.constraint[f"r{i}"] = {"Dual": float(result.y[i]), "Slack": slack}
    results.solution.insert(solution)


def _load_into_block(block: Any, results: Any) -> None:
    """A plain Block has no `solutions` that would do this."""
    solution, suffixes = results.solution(0), dict(active_import_suffix_generator(block))
    for symbol, values in (solution.variable | solution.constraint).items():
        component = results._smap.getObject(symbol)
        for name, value in values.items():
            if name == "Value":
                component.set_value(value, skip_validation=True)
            elif name.lower() in suffixes:
                suffixes[name.lower()][component] = value


def _saddle_options(keywords: dict[str, Any]) -> dict[str, Any]:
    """What Pyomo does not define goes to the daemon, which refuses a name that it does not know."""
    return {name: value for name, value in keywords.items() if name not in WITHOUT_EFFECT}


@pyo.SolverFactory.register("saddle", doc="Linear models, on a Saddle daemon or in this process")
class Saddle:
    """`options`, and keywords that Pyomo does not define, are Saddle's options."""

    name = "saddle"

    def __init__(
        self, client: Client | None = None, options: dict[str, Any] | None = None, **keywords: Any
    ) -> None:
        self.client = client or PluginClient()
        self.options = Bunch(**(_saddle_options(keywords) | (options or {})))
        self.result: Result | None = None

    def __enter__(self) -> "Saddle":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        """The daemon's, or the library's."""
        return tuple(int(part) for part in re.findall(r"\d+", self.client.version()))

    def set_options(self, text: str) -> None:
        """Takes "name=value name=value"."""
        self.options.update(options_from_words(text.split()))

    def solve(
        self,
        model: Any,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: dict[str, Any] | None = None,
        *,
        options_string: str = "",
        warmstart: bool = False,
        logfile: str | None = None,
        **keywords: Any,
    ) -> Any:
        """Values are loaded if the solve is optimal, or has reached a limit with a point."""
        limit = None if timelimit == math.inf else timelimit
        settings = {"name": model.name, "time_limit": limit, "progress": tee} | dict(self.options)
        settings |= options_from_words(options_string.split())
        settings |= _saddle_options(keywords) | (options or {})
        settings = with_own_names(settings)
        translated, variables, constraints = translate(model)
        if warmstart:
            settings["x"] = [variable.value or 0.0 for variable in variables]
        result = self.result = self.client.solve(translated, **settings)
        if logfile:
            write_log(logfile, self.client, result)
        results = SolverResults()
        results.solver.name, results.solver.message, results.solver.time = (
            "saddle",
            result.message,
            result.solve_seconds,
        )
        results.solver.status, results.solver.termination_condition = (
            ENDINGS.get(result.status) or ENDINGS[result.outcome]
        )
        results.solver.vertex, results.solver.phases = result.vertex, result.phases
        results.problem.sense = pyo.maximize if translated.maximize else pyo.minimize
        if result.outcome == "optimal" or (result.has_integers and result.outcome == "limit"):
            objectives = (result.dual_objective, result.primal_objective)
            results.problem.lower_bound, results.problem.upper_bound = sorted(objectives)
        if result.has_integers:
            results.solver.statistics.branch_and_bound.number_of_bounded_subproblems = result.nodes
        if result.has_point:
            _attach_solution(results, result, translated, variables, constraints)
            if load_solutions:
                if hasattr(model, "solutions"):
                    model.solutions.load_from(results)
                else:
                    _load_into_block(model, results)
                results.solution.clear()
        return results


# Older releases of Pyomo have other interfaces in that package.
if pyomo.version.version_info[:2] >= (6, 10):
    from pyomo.contrib.solver.common.factory import SolverFactory

    from saddle._pyomo_persistent import Persistent

    # Each also gets a name in the factory of pyomo.environ, where "saddle" is the class above.
    for _names in (("saddle", "saddle_persistent_v2"), ("saddle_persistent", "saddle_persistent")):
        SolverFactory.register(*_names, doc="Linear programs that are solved in a loop")(Persistent)
