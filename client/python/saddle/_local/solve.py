"""One solve, which can be stopped, and taken up again from a checkpoint in memory."""

import ctypes as c
import threading

from saddle._local import structs
from saddle._local.answer import Answer
from saddle._local.library import Owned, call, checked, write_through
from saddle._local.model import NativeModel
from saddle._local.start import NativeStart
from saddle._local.structs import Progress

SECONDS_PER_CALL, POINTS_PER_CALL = 0.05, 256


def advance(solver: Owned, seconds: float, trace: list[Progress]) -> bool:
    """Returns whether the solve has ended."""
    points, count = (Progress * POINTS_PER_CALL)(), c.c_int32(POINTS_PER_CALL)
    error = structs.Error()
    event = call("solver_advance_for", solver, seconds, points, c.byref(count), c.byref(error))
    if event == structs.EVENT_FAILED:
        raise error.exception()
    last = trace[-1].seq if trace else 0
    trace += (
        Progress.from_buffer_copy(point) for point in points[: count.value] if point.seq > last
    )
    return bool(event == structs.EVENT_DONE)


def _save(solver: Owned) -> bytes:
    pieces: list[bytes] = []
    write_through(pieces.append, "solver_save", solver)
    return b"".join(pieces)


class Solve:
    """`problem` is the model that it works on, and `after` a trace point that it counts on from."""

    def __init__(
        self, problem: NativeModel, start: NativeStart | None = None, after: Progress | None = None
    ) -> None:
        self.problem, self.start, self._after = problem, start, after
        self._checkpoint: bytes | None = None

    def solver(self, options: Owned) -> Owned:
        solver = Owned("solver", checked("solver_create", self.problem, options))
        if self._checkpoint:
            span = structs.Span(self._checkpoint, len(self._checkpoint))
            checked("solver_restore", solver, call("span_source", c.byref(span)))
            return solver
        if self._after:
            checked("solver_count_from", solver, c.byref(self._after))
        start = self.start.fields if self.start else structs.Start()
        if start.x or start.y:
            checked("solver_start_from", solver, start.x, start.y)
        if start.column_status:
            checked("solver_start_from_basis", solver, start.column_status, start.row_status)
        return solver

    def run(
        self, solver: Owned, model: NativeModel, stop: threading.Event, trace: list[Progress]
    ) -> Answer | None:
        """Until it ends or `stop` is set. Gives None if it was stopped before it had a point."""
        has_ended = False
        while not has_ended and not stop.is_set():
            has_ended = advance(solver, SECONDS_PER_CALL, trace)
        if not call("solver_can_save", solver):
            return None
        checkpoint = None if has_ended else _save(solver)
        answer = Answer(checked("solver_result", solver), model)
        # An exact optimum is final, so it is not worth the time to save.
        self._checkpoint = None if answer.fields.exact else checkpoint or _save(solver)
        return answer
