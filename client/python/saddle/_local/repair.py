"""Runs the solves of a repair, as the library's steps call for them."""

import ctypes as c

import numpy as np

from saddle._backend import Message
from saddle._local import structs
from saddle._local.answer import Answer
from saddle._local.difference import page_of
from saddle._local.library import Owned, call, checked
from saddle._local.model import NativeModel
from saddle._local.solve import Solve
from saddle._local.start import NativeStart
from saddle._local.structs import Permit, Progress

STAGES = {1: "least_change", 2: "best_objective", 3: "done"}


class Repair:
    """It moves the bounds of `model` itself, once it knows how far."""

    def __init__(self, model: NativeModel, rules: structs.Rules) -> None:
        self.model = model
        self.report: Message = {"stage": STAGES[1], "changes": []}
        self.warnings: list[str] = []
        self._stage = 1
        self._weights = np.empty(2 * (model.columns + model.rows))
        checked("repair_weights", model, c.byref(rules), self._weights.ctypes, Permit())

    @property
    def is_done(self) -> bool:
        return STAGES[self._stage] == "done"

    def goes_on_after(self, answer: Answer) -> bool:
        return not self.is_done and bool(call("repair_stage_has_ended", answer.fields.status))

    def first_solve(self) -> Solve:
        return Solve(NativeModel(checked("repair_elastic", self.model, self._weights.ctypes)))

    def next_solve(self, ended: Solve, answer: Answer, last: Progress) -> Solve:
        weights = self._weights.ctypes
        pointer = checked("repair_next", self.model, weights, self._stage, ended.start, answer)
        owner, step = Owned("repair_step", pointer), pointer.contents
        start = NativeStart(step.start, owner) if step.start else None
        self._stage = step.stage
        self.warnings += [step.warning.decode()] if step.warning else []
        self.report = self.report | {"stage": STAGES[step.stage]}
        if not self.is_done:
            checked("repair_confine", ended.problem, self.model, weights, answer)
            return Solve(ended.problem, start, last)
        moves = page_of(step.moves.contents.model, 0, structs.MOST_LISTED_MOVES)
        self.report |= {"total": step.total, "count": moves["total"], "changes": moves["changes"]}
        return Solve(self.model, start, last)
