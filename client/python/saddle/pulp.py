"""PuLP: problem.solve(saddle.pulp.Saddle())."""

import copy
import math
from typing import Any

import pulp

from saddle import Client, Model, Result
from saddle._assembly import distinct, options_from_words, rows_to_matrix
from saddle._client import PluginClient
from saddle._log import write_log

# A limit is "Not Solved", unless a search has an incumbent. That is "Optimal", as in PuLP's own
# interfaces, and only its solution status says that it is just feasible.
STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    "infeasible_or_unbounded": (pulp.LpStatusUndefined, pulp.LpSolutionNoSolutionFound),
}
NOT_SOLVED = (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)
HAS_INCUMBENT = (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
# The keywords that PuLP's solvers share, for a search and for a solver's program.
RENAMED = {"gapRel": "mip_gap", "gapAbs": "mip_absolute_gap", "maxNodes": "node_limit"}
WITHOUT_EFFECT = ("path", "timeMode")


def _load(result: Result, variables: list[Any], rows: Any, sign: float) -> None:
    """A search that has stopped without an incumbent leaves no values."""
    if result.has_integers and result.outcome in ("limit", "error") and not result.feasible:
        for variable in variables:
            variable.varValue = None
        return
    for variable, value, reduced_cost in zip(
        variables, result.x.tolist(), result.reduced_costs.tolist(), strict=True
    ):
        variable.varValue, variable.dj = value, sign * reduced_cost
    for row, activity, dual in zip(
        rows, result.row_activities.tolist(), result.y.tolist(), strict=True
    ):
        row.slack = (row.constant + activity) * (-1 if row.sense == pulp.LpConstraintLE else 1)
        row.pi = sign * dual


class Saddle(pulp.LpSolver):
    """Keyword arguments beyond PuLP's are Saddle's options. mip=False solves the relaxation.

    After a solve, `result` is Saddle's Result, with the vertex, its statuses and the phases.
    As with PuLP's HiGHS interface, a maximisation's `pi` and `dj` are those of minimising its negative.
    """

    name = "Saddle"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        client: Client | None = None,
        *,
        keepFiles: bool = False,
        options: list[str] | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, options=options, **settings)
        self.keepFiles = keepFiles
        self.client = client or PluginClient()
        self.result: Result | None = None

    @property
    def settings(self) -> dict[str, Any]:
        """Saddle's options, which PuLP calls `optionsDict`."""
        settings: dict[str, Any] = self.optionsDict
        return settings

    @settings.setter
    def settings(self, settings: dict[str, Any]) -> None:
        self.optionsDict = settings

    def available(self) -> bool:
        return True

    def copy(self) -> "Saddle":
        twin = copy.copy(self)
        twin.options, twin.optionsDict, twin.result = list(self.options), dict(self.settings), None
        return twin

    def actualSolve(self, lp: Any, **keywords: Any) -> int:
        settings = {
            "name": lp.name,
            "time_limit": None if self.timeLimit == math.inf else self.timeLimit,
            "relax_integrality": not self.mip,
            "progress": None if self.msg else False,
        }
        settings |= options_from_words(self.options) | self.settings | keywords
        settings = {RENAMED.get(k, k): v for k, v in settings.items() if k not in WITHOUT_EFFECT}
        warm, log_path = settings.pop("warmStart", False), settings.pop("logPath", None)
        if lp.sos1 or lp.sos2:
            raise ValueError("SOS constraints are not supported: Saddle solves only linear models")
        variables = lp.variables()
        constraints = dict(lp._constraints if hasattr(lp, "_constraints") else lp.constraints)
        index = {id(variable): j for j, variable in enumerate(variables)}
        rows = constraints.values()
        model = Model(
            [lp.objective.get(variable, 0.0) for variable in variables],
            rows_to_matrix(
                (((index[id(v)], a) for v, a in row.items()) for row in rows), len(variables)
            ),
            [row.getLb() for row in rows],
            [row.getUb() for row in rows],
            [v.lowBound for v in variables],
            [v.upBound for v in variables],
            lp.sense == pulp.LpMaximize,
            lp.objective.constant,
            list(constraints),
            distinct(v.name for v in variables),
            [v.cat == pulp.LpInteger for v in variables],
        )
        if self.keepFiles:
            lp.writeMPS(f"{lp.name}-pulp.mps")
        if warm:
            settings["x"] = [v.varValue or 0.0 for v in variables]
        result = self.result = self.client.solve(model, **settings)
        if log_path:
            write_log(log_path, self.client, result)
        _load(result, variables, rows, -1.0 if model.maximize else 1.0)
        has_incumbent = result.has_integers and result.has_point
        status, solution_status = STATUSES.get(
            result.outcome, HAS_INCUMBENT if has_incumbent else NOT_SOLVED
        )
        lp.assignStatus(status, solution_status)
        return int(status)


# PuLP has no other way to add to what getSolver("Saddle") and getSolverFromDict know.
pulp.apis._all_solvers.append(Saddle)
