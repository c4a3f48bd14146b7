"""PuLP: problem.solve(saddle.pulp.Saddle())."""

from typing import Any

import pulp

from saddle import Client, Model, Result
from saddle._assembly import rows_to_matrix
from saddle._model import refuse_integers

# A limit is "Not Solved". PuLP's own interfaces call it "Optimal", but the point may not be feasible.
STATUSES = {
    "optimal": pulp.LpStatusOptimal,
    "infeasible": pulp.LpStatusInfeasible,
    "unbounded": pulp.LpStatusUnbounded,
    "infeasible_or_unbounded": pulp.LpStatusUndefined,
}


class Saddle(pulp.LpSolver):
    """Keyword arguments beyond PuLP's are Saddle's options. mip=False solves the relaxation.

    As with PuLP's HiGHS interface, a maximisation's `pi` and `dj` are those of minimising its negative.
    """

    name = "Saddle"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        client: Client | None = None,
        **options: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self.client = client or Client()
        self.settings = {
            "time_limit": timeLimit,
            "relax_integrality": not mip,
            "progress": None if msg else False,
        } | options
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def actualSolve(self, lp: Any, **_: Any) -> int:
        if lp.sos1 or lp.sos2:
            raise ValueError(
                "SOS constraints are not supported: Saddle solves only linear programs"
            )
        variables = lp.variables()
        constraints = dict(lp._constraints if hasattr(lp, "_constraints") else lp.constraints)
        refuse_integers((v.name for v in variables if v.cat == pulp.LpInteger), self.settings)
        index = {variable.name: j for j, variable in enumerate(variables)}
        rows = constraints.values()
        model = Model(
            [lp.objective.get(variable, 0.0) for variable in variables],
            rows_to_matrix(
                (((index[v.name], a) for v, a in row.items()) for row in rows), len(variables)
            ),
            [row.getLb() for row in rows],
            [row.getUb() for row in rows],
            [v.lowBound for v in variables],
            [v.upBound for v in variables],
            lp.sense == pulp.LpMaximize,
            lp.objective.constant,
            list(constraints),
            list(index),
        )
        result = self.result = self.client.solve(model, **{"name": lp.name, **self.settings})
        sign = -1.0 if model.maximize else 1.0
        for variable, value, reduced_cost in zip(
            variables, result.x.tolist(), result.reduced_costs.tolist(), strict=True
        ):
            variable.varValue, variable.dj = value, sign * reduced_cost
        for row, activity, dual in zip(
            rows, result.row_activities.tolist(), result.y.tolist(), strict=True
        ):
            row.slack = (row.constant + activity) * (-1 if row.sense == pulp.LpConstraintLE else 1)
            row.pi = sign * dual
        status = STATUSES.get(result.outcome, pulp.LpStatusNotSolved)
        lp.assignStatus(status)
        return int(status)
