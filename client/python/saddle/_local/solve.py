"""One solve, which can be stopped, and taken up again from a checkpoint in memory."""

import ctypes as c
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from saddle._local import library
from saddle._local.answer import Answer
from saddle._local.library import Owned, Progress, call, checked, refusal, write_through
from saddle._local.model import NativeModel
from saddle._problem import Start

SECONDS_PER_CALL, POINTS_PER_CALL = 0.05, 256
CODES = {word: code for code, word in enumerate(library.BASIS_STATUSES)}


def _array(name: str, values: Any, count: int, kind: type) -> Any:
    if values is None or len(values) == 0:
        return None
    array: Any = np.array(values, kind)
    if array.shape != (count,):
        raise refusal(f"start.{name} has {array.size} entries, but the model needs {count}")
    return array.ctypes


def _codes(name: str, words: Sequence[str] | None, count: int) -> Any:
    words = [] if words is None else list(words)
    for word in set(words) - CODES.keys():
        raise refusal(
            f"start.{name}[{words.index(word)}] must be basic, lower, upper or free, not '{word}'"
        )
    if len(words) != count:
        raise refusal(f"start.{name} has {len(words)} entries, but the model needs {count}")
    return np.array([CODES[word] for word in words], np.uint8).ctypes


def _save(solver: Owned) -> bytes:
    pieces: list[bytes] = []
    write_through(pieces.append, "solver_save", solver)
    return b"".join(pieces)


class Solve:
    """`problem` is the model that it works on, and `after` a trace point that it counts on from."""

    def __init__(self, problem: NativeModel, start: Start, after: Progress | None = None) -> None:
        self.problem, self.start, self._after = problem, start, after
        self._checkpoint: bytes | None = None

    def solver(self, options: Owned) -> Owned:
        solver = Owned("solver", checked("solver_create", self.problem, options))
        start, columns, rows = self.start, self.problem.columns, self.problem.rows
        if self._checkpoint:
            span = library.Span(self._checkpoint, len(self._checkpoint))
            checked("solver_restore", solver, call("span_source", c.byref(span)))
            return solver
        if self._after:
            checked("solver_count_from", solver, c.byref(self._after))
        if start.x is not None or start.y is not None:
            checked(
                "solver_start_from",
                solver,
                _array("x", start.x, columns, float),
                _array("y", start.y, rows, float),
            )
        if any(words is not None and len(words) for words in start[2:]):
            checked(
                "solver_start_from_basis",
                solver,
                _codes("column_status", start.column_status, columns),
                _codes("row_status", start.row_status, rows),
            )
        return solver

    def run(
        self, solver: Owned, model: NativeModel, stop: threading.Event, trace: list[Progress]
    ) -> Answer | None:
        """Until it ends or `stop` is set. Gives None if it was stopped before it had a point."""
        points, error, event = (Progress * POINTS_PER_CALL)(), library.Error(), 0
        while event != library.EVENT_DONE and not stop.is_set():
            count = c.c_int32(POINTS_PER_CALL)
            event = call(
                "solver_advance_for",
                solver,
                SECONDS_PER_CALL,
                points,
                c.byref(count),
                c.byref(error),
            )
            if event == library.EVENT_FAILED:
                raise error.exception()
            last = trace[-1].seq if trace else 0
            trace += (
                Progress.from_buffer_copy(point)
                for point in points[: count.value]
                if point.seq > last
            )
        if not call("solver_can_save", solver):
            return None
        checkpoint = None if event == library.EVENT_DONE else _save(solver)
        answer = Answer(checked("solver_result", solver), model)
        # An exact optimum is final, so it is not worth the time to save.
        self._checkpoint = None if answer.fields.exact else checkpoint or _save(solver)
        return answer
