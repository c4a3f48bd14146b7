"""A result in the library's memory, and what is read from it."""

import ctypes as c
from typing import Any

import numpy as np

from saddle._backend import Message
from saddle._local import structs
from saddle._local.library import Owned, call, checked, refusal
from saddle._local.model import NativeModel, encoded
from saddle._local.start import NativeStart
from saddle._local.structs import Bound
from saddle._result import Conflict, ConflictMember


class Answer(Owned):
    """`model` is the user's. The result may be of an elastic model, whose first lines are its own."""

    def __init__(self, pointer: Any, model: NativeModel) -> None:
        super().__init__("result", pointer)
        self.fields, self.model = pointer.contents, model
        self.status: str = structs.STATUSES[self.fields.status]

    def start(self) -> NativeStart:
        """Its point, and its basis if it has one."""
        return NativeStart(c.pointer(call("result_start", self)), self)

    def _members(self, kind: str, bounds: list[Bound]) -> list[ConflictMember]:
        members: list[ConflictMember] = []
        text = c.create_string_buffer(structs.BOUND_TEXT_SIZE)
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

    def conflict(self) -> Conflict | None:
        if not self.fields.conflict:
            return None
        conflict = self.fields.conflict.contents
        return {
            "rows": self._members("row", conflict.rows[: conflict.row_count]),
            "columns": self._members("column", conflict.columns[: conflict.column_count]),
            "minimal": conflict.minimal,
        }

    def _subjects(self, kind: str, index: int) -> list[tuple[str, float, float, bool]]:
        """The field, the value, the price and whether it binds, for a cost or each finite row bound."""
        fields, model = self.fields, self.model.fields
        if kind == "column":
            return [("cost", model.objective[index], fields.x[index], False)]
        lower, upper = model.row_lower[index], model.row_upper[index]
        status = structs.BASIS_STATUSES[fields.row_status[index]]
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
                        "status": structs.BASIS_STATUSES[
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
