"""The three solves of a repair, as saddle.h describes them."""

from typing import Any

import numpy as np

from saddle._backend import Message
from saddle._local.answer import Answer
from saddle._local.edits import repair_weights
from saddle._local.library import Progress, call, checked
from saddle._local.model import VECTORS, NativeModel
from saddle._local.solve import Solve
from saddle._problem import Start

LISTED_CHANGES = 1000


class Repair:
    """It moves the bounds of `model` itself, once it knows how far."""

    def __init__(self, model: NativeModel, rules: Message) -> None:
        self.model = model
        self.report: Message = {"stage": "least_change", "changes": []}
        self.warnings: list[str] = []
        self._weights = repair_weights(model, rules)

    @property
    def is_done(self) -> bool:
        return bool(self.report["stage"] == "done")

    def first_solve(self) -> Solve:
        return Solve(
            NativeModel(checked("repair_elastic", self.model, self._weights.ctypes)), Start()
        )

    def next_solve(self, ended: Solve, answer: Answer, last: Progress) -> Solve:
        is_first, fields = self.report["stage"] == "least_change", answer.fields
        if is_first and fields.exact:
            checked("repair_confine", ended.problem, self.model, self._weights.ctypes, answer)
            self.report = self.report | {"stage": "best_objective"}
            return Solve(ended.problem, answer.start(ended.problem.columns), last)
        before = {name: self.model.vector(name).copy() for name in VECTORS[1:]}
        start = Start()
        if answer.status == "optimal":
            call(
                "repair_apply",
                self.model,
                self._weights.ctypes,
                fields.x,
                fields.column_status,
                fields.row_status,
            )
            start = answer.start(self.model.columns)
        elif not is_first:
            call(
                "repair_apply",
                self.model,
                self._weights.ctypes,
                np.array(ended.start.x).ctypes,
                None,
                None,
            )
        self._warn(is_first, answer.status)
        self.report = self._report(before)
        return Solve(self.model, start, last)

    def _warn(self, is_first: bool, status: str) -> None:
        if is_first and status == "primal_infeasible":
            self.warnings.append("no change of the bounds that may move makes the model feasible")
        elif is_first and status != "optimal":
            self.warnings.append("rounding errors kept a repair from being found")
        elif is_first or status not in ("optimal", "dual_infeasible"):
            self.warnings.append(
                "the repair is a least change, but another may have a better objective"
            )

    def _report(self, before: dict[str, Any]) -> Message:
        changes: list[Message] = []
        total = 0.0
        for name, old in before.items():
            kind, field = name.split("_")
            new = self.model.vector(name)
            for k in np.flatnonzero(old != new):
                move = float(new[k] - old[k])
                total += (
                    abs(move)
                    * self._weights[k + (kind == "row") * self.model.columns, int(field == "upper")]
                )
                changes.append(
                    {
                        "kind": kind,
                        "name": self.model.name_of(kind, int(k)),
                        "field": field,
                        "from": float(old[k]),
                        "to": float(new[k]),
                        "change": move,
                    }
                )
        changes.sort(key=lambda change: -abs(float(change["change"])))
        return {
            "stage": "done",
            "total": float(total),
            "count": len(changes),
            "changes": changes[:LISTED_CHANGES],
        }
