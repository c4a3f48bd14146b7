from dataclasses import dataclass, field, fields
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


class Phase(TypedDict):
    """A stretch of a solve that was spent in one phase, and why that was chosen."""

    phase: str
    iterations: int
    seconds: float
    reason: str


@dataclass(frozen=True)
class Result:
    """In the model's order, units and objective sense. docs/answers.md defines each field."""

    status: str
    message: str = field(repr=False)
    primal_objective: float
    dual_objective: float
    primal_residual: float
    dual_residual: float
    gap: float
    iterations: int
    restarts: int
    solve_seconds: float
    x: Vector = field(repr=False)
    y: Vector = field(repr=False)
    reduced_costs: Vector = field(repr=False)
    row_activities: Vector = field(repr=False)
    ray: Vector = field(repr=False)
    column_names: list[str] = field(repr=False)
    row_names: list[str] = field(repr=False)
    warnings: list[str] = field(repr=False)
    unbounded: bool = field(repr=False, default=False)
    job_id: str = field(repr=False, default="", compare=False)
    vertex: bool = False
    column_status: list[str] = field(repr=False, default_factory=list)
    row_status: list[str] = field(repr=False, default_factory=list)
    phases: list[Phase] = field(repr=False, default_factory=list, compare=False)

    @property
    def outcome(self) -> str:
        """The status as modelling tools tell them apart: optimal, limit, infeasible, unbounded,
        infeasible_or_unbounded or error."""
        if self.status == "dual_infeasible":
            return "unbounded" if self.unbounded else "infeasible_or_unbounded"
        known = {"optimal": "optimal", "primal_infeasible": "infeasible"}
        return "limit" if self.status.endswith("_limit") else known.get(self.status, "error")

    @staticmethod
    def from_json(reply: dict[str, Any]) -> "Result":
        values = {f.name: reply[f.name] for f in fields(Result) if f.name in reply}
        for f in fields(Result):
            if f.type == Vector:
                values[f.name] = np.array(values[f.name], dtype=float)
            elif f.type is float:
                values[f.name] = float(np.array(values[f.name], dtype=float))
        return Result(**values)
