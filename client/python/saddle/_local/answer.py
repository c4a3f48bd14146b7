"""A result in the library's memory, and what is read from it."""

import ctypes as c
from typing import Any

import numpy as np

from saddle._backend import Message
from saddle._local import library
from saddle._local.library import Bound, Owned, call, checked, refusal, view
from saddle._local.model import NativeModel, encoded
from saddle._problem import Start
from saddle._result import Conflict, ConflictMember, Result

WORDS = np.array(library.BASIS_STATUSES, dtype=object)
SCALARS = (
    "primal_objective",
    "dual_objective",
    "primal_residual",
    "dual_residual",
    "gap",
    "iterations",
    "restarts",
    "solve_seconds",
    "unbounded",
    "vertex",
)
NAMED_IN_RAY = 100


class Answer(Owned):
    """`model` is the user's. The result may be of an elastic model, whose first columns are its own."""

    def __init__(self, pointer: Any, model: NativeModel) -> None:
        super().__init__("result", pointer)
        self.fields, self.model = pointer.contents, model
        self.status: str = library.STATUSES[self.fields.status]

    def start(self, columns: int) -> Start:
        """Its point, and its basis if it has one, in so many columns."""
        fields, rows = self.fields, self.fields.rows
        start = Start(view(fields.x, columns).copy(), view(fields.y, rows).copy())
        if not fields.vertex:
            return start
        return start._replace(
            column_status=WORDS[view(fields.column_status, columns)].tolist(),
            row_status=WORDS[view(fields.row_status, rows)].tolist(),
        )

    def _members(self, kind: str, bounds: list[Bound]) -> list[ConflictMember]:
        members: list[ConflictMember] = []
        text = c.create_string_buffer(library.BOUND_TEXT_SIZE)
        for bound in bounds:
            call("bound_text", self.model, kind == "row", bound, text)
            members.append(
                {
                    "index": bound.index,
                    "name": self.model.name_of(kind, bound.index),
                    "bound": "upper" if bound.is_upper else "lower",
                    "text": text.value.decode(),
                }
            )
        return members

    def _conflict(self) -> Conflict | None:
        if not self.fields.conflict:
            return None
        conflict = self.fields.conflict.contents
        return {
            "rows": self._members("row", conflict.rows[: conflict.row_count]),
            "columns": self._members("column", conflict.columns[: conflict.column_count]),
            "minimal": conflict.minimal,
        }

    def _named(self, ray: Any) -> list[Message]:
        heaviest = np.argsort(-abs(ray), kind="stable")[: min(NAMED_IN_RAY, np.count_nonzero(ray))]
        return [
            {"index": int(j), "name": self.model.name_of("column", j), "ray": float(ray[j])}
            for j in heaviest
        ]

    def to_result(self, job_id: str, with_names: bool) -> Result:
        fields, model = self.fields, self.model
        is_row_ray = self.status == "primal_infeasible"
        ray = (
            view(fields.ray, model.rows if is_row_ray else model.columns).copy()
            if fields.ray
            else np.zeros(0)
        )
        start = self.start(model.columns)
        return Result(
            self.status,
            fields.message.decode(),
            **{name: getattr(fields, name) for name in SCALARS},
            x=np.asarray(start.x),
            y=np.asarray(start.y),
            reduced_costs=view(fields.reduced_costs, model.columns).copy(),
            row_activities=view(fields.row_activities, model.rows).copy(),
            ray=ray,
            column_names=list(model.column_names if with_names else ()),
            row_names=list(model.row_names if with_names else ()),
            warnings=model.warnings,
            job_id=job_id,
            column_status=list(start.column_status or ()),
            row_status=list(start.row_status or ()),
            phases=[
                {
                    "phase": library.PHASES[each.phase],
                    "iterations": each.iterations,
                    "seconds": each.seconds,
                    "reason": each.reason.decode(),
                }
                for each in fields.phases[: fields.phase_count]
            ],
            conflict=self._conflict(),
            unbounded_ray=self._named(ray) if self.status == "dual_infeasible" else [],
        )

    def _subjects(self, kind: str, index: int) -> list[tuple[str, float, float, bool]]:
        """The field, the value, the price and whether it binds, for a cost or each finite row bound."""
        fields, model = self.fields, self.model.fields
        if kind == "column":
            return [("cost", model.objective[index], fields.x[index], False)]
        lower, upper = model.row_lower[index], model.row_upper[index]
        status = library.BASIS_STATUSES[fields.row_status[index]]
        sides = (
            [("bounds", lower, status != "basic")]
            if lower == upper
            else [("lower", lower, status == "lower"), ("upper", upper, status == "upper")]
        )
        return [
            (field, value, fields.y[index] if binds else 0.0, binds)
            for field, value, binds in sides
            if np.isfinite(value)
        ]

    def ranging(self, kind: str, pattern: str | None, only: str) -> list[Message]:
        if kind not in ("all", "columns", "rows") or only not in ("all", "binding"):
            raise refusal(
                "kind must be all, columns or rows, and only must be all or binding", "bad_request"
            )
        lines = [
            (each, index)
            for each in ("column", "row")
            if kind in ("all", f"{each}s")
            for index in range(self.model.count_of(each))
            if pattern is None
            or call("glob_matches", encoded(pattern), self.model.name_of(each, index).encode())
        ]
        if pattern is not None and not lines:
            raise refusal(f"the pattern '{pattern}' fits no name; only * and ? are wild")
        ranging = Owned("ranging", checked("ranging_create", self.model, self))
        entries = []
        for each, index in lines:
            for field, value, price, binds in self._subjects(each, index):
                if only == "binding" and not binds:
                    continue
                ends = (
                    call("ranging_cost", ranging, index)
                    if each == "column"
                    else call("ranging_row", ranging, Bound(index, field == "upper"))
                )
                entries.append(
                    {
                        "kind": each,
                        "index": index,
                        "name": self.model.name_of(each, index),
                        "field": field,
                        "value": value,
                        "from": ends.start,
                        "to": ends.end,
                        "price": price,
                        "status": library.BASIS_STATUSES[
                            getattr(self.fields, f"{each}_status")[index]
                        ],
                        "one_sided": value in (ends.start, ends.end),
                    }
                )
        return (
            sorted(entries, key=lambda entry: -abs(entry["price"]))
            if only == "binding"
            else entries
        )
