import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from saddle._display import frame_of, html_of
from saddle._problem import Labels

Vector = NDArray[np.float64]


class Phase(TypedDict):
    """A stretch of a solve that was spent in one phase, and why that was chosen."""

    phase: str
    iterations: int
    seconds: float
    reason: str


class ConflictMember(TypedDict):
    index: int
    name: str
    bound: str
    text: str


class Conflict(TypedDict):
    """Bounds that cannot hold together. If it is minimal, without any one of them the rest can."""

    rows: list[ConflictMember]
    columns: list[ConflictMember]
    minimal: bool


def _search_fields(reply: dict[str, Any]) -> dict[str, Any]:
    """JSON has null for an infinity."""
    worst = -math.inf if reply["maximize"] else math.inf
    bound = worst if reply["status"] == "primal_infeasible" else -worst
    infinities = {"primal_objective": worst, "dual_objective": bound, "mip_gap": math.inf}
    return {"has_integers": True} | {k: v for k, v in infinities.items() if reply[k] is None}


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
    column_names: Sequence[str] = field(repr=False)
    row_names: Sequence[str] = field(repr=False)
    warnings: list[str] = field(repr=False)
    unbounded: bool = field(repr=False, default=False)
    job_id: str = field(repr=False, default="", compare=False)
    vertex: bool = False
    column_status: list[str] = field(repr=False, default_factory=list)
    row_status: list[str] = field(repr=False, default_factory=list)
    phases: list[Phase] = field(repr=False, default_factory=list, compare=False)
    conflict: Conflict | None = field(repr=False, default=None)
    unbounded_ray: list[dict[str, Any]] = field(repr=False, default_factory=list)
    feasible: bool = field(repr=False, default=False)
    has_integers: bool = field(repr=False, default=False)
    mip_gap: float = field(repr=False, default=0.0)
    nodes: int = field(repr=False, default=0)
    _labels: Labels = field(repr=False, default=Labels(), compare=False)

    @property
    def columns(self) -> Any:
        """A DataFrame of values, reduced costs and statuses, by the model's labels or names."""
        ray = self.ray if self.status == "dual_infeasible" else ()
        data = {"value": self.x, "reduced_cost": self.reduced_costs}
        return frame_of(
            data, self._labels.columns, self.column_names, status=self.column_status, ray=ray
        )

    @property
    def rows(self) -> Any:
        """The same of the rows' activities and duals."""
        ray = self.ray if self.status == "primal_infeasible" else ()
        data = {"activity": self.row_activities, "dual": self.y}
        return frame_of(data, self._labels.rows, self.row_names, status=self.row_status, ray=ray)

    def _repr_html_(self) -> str:
        return html_of(self)

    @property
    def outcome(self) -> str:
        """The status as modelling tools tell them apart: optimal, limit, infeasible, unbounded,
        infeasible_or_unbounded or error."""
        if self.status == "dual_infeasible":
            return "unbounded" if self.unbounded else "infeasible_or_unbounded"
        known = {"optimal": "optimal", "primal_infeasible": "infeasible"}
        return "limit" if self.status.endswith("_limit") else known.get(self.status, "error")

    @property
    def has_point(self) -> bool:
        """Whether x is worth loading into a modelling tool: an incumbent, or an LP's best point."""
        if self.has_integers:
            return self.feasible and self.status != "dual_infeasible"
        return self.outcome in ("optimal", "limit")

    @staticmethod
    def from_json(reply: dict[str, Any]) -> "Result":
        reply = reply | _search_fields(reply) if "nodes" in reply else reply
        values = {f.name: reply[f.name] for f in fields(Result) if f.name in reply}
        for f in fields(Result):
            if f.type == Vector:
                values[f.name] = np.array(values[f.name], dtype=float)
            elif f.type is float and f.name in values:
                values[f.name] = float(np.array(values[f.name], dtype=float))
        return Result(**values)
