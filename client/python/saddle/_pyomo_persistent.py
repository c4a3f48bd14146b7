"""Pyomo's persistent interface, of pyomo.contrib.solver, on a Solver in this process."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, PersistentSolverBase
from pyomo.contrib.solver.common.config import PersistentBranchAndBoundConfig
from pyomo.contrib.solver.common.persistent import PersistentSolverMixin, PersistentSolverUtils
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import PersistentSolutionLoader
from pyomo.core.expr.numvalue import is_constant
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn

from saddle._assembly import with_own_names
from saddle._keyed_solver import KeyedSolver, Line
from saddle._local import library
from saddle._log import summary_of
from saddle._pyomo_model import is_integer
from saddle._result import Result
from saddle._version import VERSION

ENDINGS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "infeasible_or_unbounded": TerminationCondition.infeasibleOrUnbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "node_limit": TerminationCondition.iterationLimit,
    "error": TerminationCondition.error,
}
# Saddle's limit must be above 0.
LEAST_SECONDS = 1e-9


class Linear(NamedTuple):
    """A constraint or an objective, whose numbers may be expressions of parameters."""

    owner: Any
    terms: Any
    lower: Any = None
    upper: Any = None

    @staticmethod
    def of(owner: Any, body: Any, lower: Any = None, upper: Any = None) -> "Linear":
        terms = generate_standard_repn(body, quadratic=False, compute_values=False)
        if not terms.is_linear():
            raise util.IncompatibleModelError(
                f"{owner.name} is not linear, and Saddle solves only linear models"
            )
        return Linear(owner, terms, lower, upper)

    @property
    def is_mutable(self) -> bool:
        numbers = self.terms.constant, self.lower, self.upper, *self.terms.linear_coefs
        return not all(number is None or is_constant(number) for number in numbers)

    def coefficients(self) -> dict[int, float]:
        pairs = zip(self.terms.linear_vars, self.terms.linear_coefs, strict=True)
        return {id(variable): float(pyo.value(number)) for variable, number in pairs}

    def row(self) -> Line:
        constant = pyo.value(self.terms.constant)
        lower, upper = (
            None if side is None or pyo.value(side) is None else pyo.value(side) - constant
            for side in (self.lower, self.upper)
        )
        return Line(self.owner, lower, upper, self.coefficients())


def _column(variable: Any) -> Line:
    lower, upper = (variable.value,) * 2 if variable.fixed else variable.bounds
    return Line(variable, lower, upper, {}, not variable.fixed and is_integer(variable))


def _has_solution(result: Result) -> bool:
    return result.status == "optimal" or (result.has_integers and result.has_point)


class Loader(PersistentSolutionLoader):
    """In Pyomo 6.10.0 a loader knows no model, and loads only the variables."""

    IS_RECENT = hasattr(PersistentSolutionLoader, "load_solution")

    def __init__(self, solver: "Persistent", model: Any) -> None:
        super().__init__(*((solver, model) if self.IS_RECENT else (solver,)))

    def load_solution(self) -> None:
        (super().load_solution if self.IS_RECENT else self.load_vars)()

    def get_number_of_solutions(self) -> int:
        self._assert_solution_still_valid()
        return int(_has_solution(self._solver.result))


class Persistent(PersistentSolverMixin, PersistentSolverUtils, PersistentSolverBase):
    """`solver_options` are Saddle's options. After a solve, `result` is Saddle's Result."""

    CONFIG = PersistentBranchAndBoundConfig()

    def __init__(self, *, treat_fixed_vars_as_params: bool = True, **keywords: Any) -> None:
        PersistentSolverBase.__init__(self, **keywords)
        self._treat_fixed_vars_as_params = treat_fixed_vars_as_params
        self._last_results_object: Any = None
        self._forget_model()

    def _forget_model(self) -> None:
        active = getattr(self, "_active_config", self.config)
        PersistentSolverUtils.__init__(self, self._treat_fixed_vars_as_params)
        self._active_config: Any = active
        self._keyed: KeyedSolver | None = None
        self._mutable_rows: dict[Any, Linear] = {}
        self._mutable_columns: dict[int, Any] = {}
        self._goal: Linear | None = None
        self.result: Result | None = None

    def available(self) -> Any:
        return Availability.FullLicense if library.is_available() else Availability.NotFound

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", VERSION)))

    def set_instance(self, model: Any) -> None:
        self._change()
        self._forget_model()
        self._model = model
        self.add_block(model)
        if self._objective is None:
            self.set_objective(None)

    def _change(self) -> KeyedSolver:
        """Every change outdates the last solution."""
        if self._last_results_object is not None:
            self._last_results_object.solution_loader.invalidate()
        self.result = None
        self._keyed = self._keyed or KeyedSolver()
        return self._keyed

    def _add_variables(self, variables: list[Any]) -> None:
        for variable in variables:
            self._remove_variables([variable])
            self._change().columns.put(id(variable), _column(variable))
            if not all(side is None or is_constant(side) for side in (variable._lb, variable._ub)):
                self._mutable_columns[id(variable)] = variable

    _update_variables = _add_variables

    def _remove_variables(self, variables: list[Any]) -> None:
        for variable in variables:
            self._change().columns.drop(id(variable))
            self._mutable_columns.pop(id(variable), None)

    def _add_constraints(self, cons: list[Any]) -> None:
        for constraint in cons:
            lower, body, upper = constraint.to_bounded_expression()
            linear = Linear.of(constraint, body, lower, upper)
            self._change().rows.put(constraint, linear.row())
            if linear.is_mutable:
                self._mutable_rows[constraint] = linear

    def _remove_constraints(self, cons: list[Any]) -> None:
        for constraint in cons:
            self._change().rows.drop(constraint)
            self._mutable_rows.pop(constraint, None)

    def _add_sos_constraints(self, cons: list[Any]) -> None:
        for constraint in cons:
            raise util.IncompatibleModelError(
                f"{constraint.name} is an SOS constraint, and Saddle solves only linear models"
            )

    def _hold_nothing(self, components: list[Any]) -> None:
        """Parameters are read where they are used."""

    _add_parameters = _remove_parameters = _remove_sos_constraints = _hold_nothing

    def _set_objective(self, obj: Any) -> None:
        self._goal = None if obj is None else Linear.of(obj, obj.expr)
        self._change().maximize = obj is not None and obj.sense == pyo.maximize
        self._update_objective()

    def _update_objective(self) -> None:
        keyed, goal = self._change(), self._goal
        keyed.costs = goal.coefficients() if goal else {}
        keyed.offset = pyo.value(goal.terms.constant) if goal else 0.0

    def update_parameters(self) -> None:
        keyed = self._change()
        for constraint, linear in self._mutable_rows.items():
            keyed.rows.put(constraint, linear.row())
        for key, variable in self._mutable_columns.items():
            keyed.columns.put(key, _column(variable))
        if self._goal and self._goal.is_mutable:
            self._update_objective()

    def _options(self) -> dict[str, Any]:
        config = self._active_config
        limit = (
            None if config.time_limit in (None, math.inf) else max(config.time_limit, LEAST_SECONDS)
        )
        options = {"time_limit": limit, "threads": config.threads}
        options |= {"mip_gap": config.rel_gap, "mip_absolute_gap": config.abs_gap}
        return options | with_own_names(config.solver_options.value())

    def _solve(self) -> Any:
        config, options = self._active_config, self._options()
        self.result = self._change().solve(**options)
        results = self._results(self.result)
        for stream in config.tee:
            stream.write(results.solver_log)
        if self.result.status != "optimal" and config.raise_exception_on_nonoptimal_result:
            raise util.NoOptimalSolutionError()
        if config.load_solutions and not _has_solution(self.result):
            raise util.NoFeasibleSolutionError()
        if config.load_solutions:
            results.solution_loader.load_solution()
        return results

    def _results(self, result: Result) -> Any:
        results = Results()
        results.solution_loader = Loader(self, self._model)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = self._active_config, summary_of(result)
        results.timing_info.saddle_time = result.solve_seconds
        results.extra_info.iteration_count = result.iterations
        results.termination_condition = ENDINGS.get(result.status) or ENDINGS[result.outcome]
        if _has_solution(result):
            is_optimal = result.status == "optimal"
            results.solution_status = (
                SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
            )
        if _has_solution(result) and self._objective is not None:
            results.incumbent_objective = result.primal_objective
            results.objective_bound = result.dual_objective
        return results

    def _optimum(self, missing: type[Exception]) -> tuple[Result, KeyedSolver]:
        if not self.result or not self._keyed or not _has_solution(self.result):
            raise missing()
        return self.result, self._keyed

    def _by_variable(self, field: str, variables: Sequence[Any] | None, missing: Any) -> Any:
        result, keyed = self._optimum(missing)
        values, indices = getattr(result, field).tolist(), keyed.columns.indices
        variables = [each[0] for each in self._vars.values()] if variables is None else variables
        return ComponentMap((variable, values[indices[id(variable)]]) for variable in variables)

    def _get_primals(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._by_variable("x", vars_to_load, util.NoSolutionError)

    def _get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._by_variable("reduced_costs", vars_to_load, util.NoReducedCostsError)

    def _get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        result, keyed = self._optimum(util.NoDualsError)
        duals, indices = result.y.tolist(), keyed.rows.indices
        return {c: duals[indices[c]] for c in (indices if cons_to_load is None else cons_to_load)}

    def _load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        for variable, value in self._get_primals(vars_to_load).items():
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)
