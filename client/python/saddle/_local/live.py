"""The library's live model, with the names that its results share."""

import ctypes as c
import itertools
from collections.abc import Sequence

from saddle._changes import Change
from saddle._local import library, structs
from saddle._local.answer import Answer
from saddle._local.edits import native_change
from saddle._local.library import Owned, call, checked
from saddle._local.model import NativeModel, encoded

# Python looks for Ctrl-C between calls.
SECONDS_PER_CALL = 0.05


class Live(Owned):
    def __init__(self, model: NativeModel, options: Owned) -> None:
        super().__init__("live", checked("live_create", model, options))
        self.model = NativeModel(call("live_model", self), kind=None)
        # A change replaces these, so that earlier results keep theirs.
        self.names = {"row": model.row_names, "column": model.column_names}
        self.warnings = model.warnings
        self._error, self._result = structs.Error(), c.POINTER(structs.Result)()
        self._outputs = c.addressof(self._result), c.addressof(self._error)
        self._change = library.load().saddle_live_change
        self._advance_for = library.load().saddle_live_advance_for

    def change(self, change: Change) -> None:
        if not self._change(self, c.byref(native_change(change)), self._outputs[1]):
            raise self._error.exception()

    def add(self, kind: str, change: Change) -> None:
        self.change(change)
        if self.names[kind] or change.names:
            new = self.model.names_from(kind, len(self.names[kind]))
            self.names[kind] = [*self.names[kind], *new]

    def _kept_names(self, kind: str, keys: Sequence[str | int]) -> list[str]:
        strings = getattr(self.model.fields, f"{kind}_names")
        kept = bytearray(b"\1") * len(self.names[kind])
        for key in keys:
            index = call("strings_find", strings, encoded(key)) if isinstance(key, str) else key
            kept[index : index + 1] = b"\0"
        return list(itertools.compress(self.names[kind], kept))

    def delete(self, kind: str, change: Change) -> None:
        keys = [] if change.rows is None or not self.names[kind] else list(change.rows)
        kept = self._kept_names(kind, keys) if keys else self.names[kind]
        self.change(change)
        self.names[kind] = kept

    def solve(self) -> Answer:
        """A conflict is written out only when it is read, so it gets a copy of the model."""
        event = 0
        while event != structs.EVENT_DONE:
            event = self._advance_for(self, SECONDS_PER_CALL, *self._outputs)
            if event == structs.EVENT_FAILED:
                raise self._error.exception()
        answer = Answer(c.pointer(self._result.contents), self.model)
        if answer.status == "primal_infeasible":
            answer.model = self.model.copy()
        return answer
