"""A sweep in this process. Its jobs take turns on one thread, in the order that the library plans."""

import ctypes as c
import threading
import weakref
from collections.abc import Sequence
from typing import Any

from saddle._backend import ACTIVE, Message
from saddle._http import SaddleError
from saddle._local import structs
from saddle._local.answer import Answer
from saddle._local.edits import describe_fork, native_edit, native_edits
from saddle._local.handle import LocalHandle
from saddle._local.library import call, checked, refusal
from saddle._local.model import NativeModel, options_of
from saddle._local.structs import Permit

# For each kind of value in a table: its kind of line, its field of a result, and its heading's prefix.
QUANTITIES = {
    "column": ("column", "x", ""),
    "row": ("row", "row_activities", "activity of "),
    "dual": ("row", "y", "dual of "),
}
# A sweep lasts while it runs, or something refers to it or to one of its jobs.
SWEEPS: "weakref.WeakValueDictionary[str, LocalSweep]" = weakref.WeakValueDictionary()


def _filled(request: Message, field: str, number: float) -> Message:
    def fill(edit: Message) -> Message:
        return edit | {field: number} if call("edit_is_open", c.byref(native_edit(edit))) else edit

    return {kind: [fill(edit) for edit in request[kind]] for kind in ("columns", "rows")}


def _plan(request: Message, model: NativeModel) -> tuple[list[float], float, str]:
    """The numbers in their order, the one that changes nothing, and the parameter in words."""
    given = [] if request["values"] and request["scales"] else request["values"] + request["scales"]
    numbers, unchanged = (c.c_double * len(given))(*given), c.c_double()
    sweep = structs.Sweep(native_edits(request), bool(request["scales"]), len(given), numbers)
    try:
        checked("sweep_plan", c.byref(sweep), model, c.byref(unchanged), Permit())
    except SaddleError as error:
        raise (
            refusal(str(error), "bad_request") if error.code == "invalid_option" else error
        ) from None
    text = c.create_string_buffer(structs.DESCRIPTION_SIZE)
    call("describe_sweep", c.byref(sweep), model, text)
    return list(numbers), unchanged.value, text.value.decode()


def _optimum(job: LocalHandle) -> Answer | None:
    return job.answer if job.info().get("status") == "optimal" else None


class LocalSweep:
    def __init__(self, parent: LocalHandle, request: Message, options: Message) -> None:
        described, settings = parent.inherit(options)
        self._model = parent.model.copy().finish(options_of(settings))
        self._parent: LocalHandle | None = parent
        numbers, self._unchanged, parameter = _plan(request, self._model)
        self._jobs = [(n, self._job_at(n, request, described, settings)) for n in numbers]
        label = next(iter(described["labels"]), f"sweep-{self._jobs[0][1].id[:8]}")
        self._message = {"label": label, "parent": parent.id, "parameter": parameter}
        for _, job in self._jobs:
            job.sweep, job.described["labels"] = self, [label]
        SWEEPS[label] = self
        threading.Thread(target=self._run, name="saddle", daemon=True).start()

    def _job_at(
        self, number: float, request: Message, described: Message, settings: Message
    ) -> LocalHandle:
        filled = _filled(request, "scale" if request["scales"] else "value", number)
        edits, model = native_edits(filled), self._model.variant()
        own = {
            "name": f"{described['name']} at {number:g}".lstrip(),
            "sweep_value": number,
            "edits": filled,
            "description": describe_fork(edits, None, model),
        }
        checked("model_edit", model, c.byref(edits), None, None, Permit())
        return LocalHandle(model, None, described | own, settings, awaits_turn=True)

    def _run(self) -> None:
        for number, job in self._jobs:
            others = [*self._jobs, *([(self._unchanged, self._parent)] if self._parent else [])]
            others.sort(key=lambda other, number=number: abs(other[0] - number))  # type: ignore[misc]
            nearest = next(filter(None, (_optimum(other) for _, other in others)), None)
            job.take_turn(nearest.start() if nearest else None)
        self._parent = None

    def _moving(self, quantity: str, optima: list[Answer]) -> list[int]:
        kind, field, _ = QUANTITIES[quantity]
        count, lines = self._model.count_of(kind), (c.c_int32 * structs.MOVING_LINES)()

        @structs.ReadSeries
        def read(_context: int, optimum: int, numbers: int, _error: int) -> bool:
            c.memmove(numbers, getattr(optima[optimum].fields, field), 8 * count)
            return True

        error = structs.Error()
        series = structs.Series(len(optima), count, read)
        found = call("sweep_moving", c.byref(series), lines, c.byref(error))
        if found < 0:
            raise error.exception()
        return lines[:found]

    def _chosen(self, query: Message, optima: list[Answer]) -> list[tuple[str, int]]:
        chosen: list[tuple[str, int]] = []
        for quantity, (kind, *_) in QUANTITIES.items():
            patterns: str | Sequence[str] = query.get(quantity, ())
            for pattern in [patterns] if isinstance(patterns, str) else patterns:
                chosen += ((quantity, int(line)) for line in self._model.match(kind, pattern))
        moving = query.get("moving")
        if moving is not None and moving not in QUANTITIES:
            raise refusal(f"moving must be one of {'|'.join(QUANTITIES)}", "bad_request")
        return (
            chosen + [(moving, line) for line in self._moving(moving, optima)] if moving else chosen
        )

    def _entry(self, number: float, job: LocalHandle, chosen: list[tuple[str, int]]) -> Message:
        info = job.info()
        entry = {"id": job.id, "value": number, "state": info["state"], "chosen": []}
        entry |= {"status": info["status"]} if "status" in info else {}
        if info.get("status") != "optimal" or not job.answer:
            return entry
        fields: Any = job.answer.fields
        values = [getattr(fields, QUANTITIES[quantity][1])[line] for quantity, line in chosen]
        return entry | {"objective": fields.primal_objective, "chosen": values}

    def table(self, query: Message) -> Message:
        """As GET /v1/sweep gives it."""
        active = [job for _, job in self._jobs if job.info()["state"] in ACTIVE]
        if active and query.get("wait"):
            active[-1].info(query["wait"])
        jobs = sorted(self._jobs, key=lambda each: each[0])
        chosen = self._chosen(query, [found for _, job in jobs if (found := _optimum(job))])
        headings = [
            QUANTITIES[quantity][2] + self._model.name_of(QUANTITIES[quantity][0], line)
            for quantity, line in chosen
        ]
        entries = [self._entry(number, job, chosen) for number, job in jobs]
        return self._message | {"headings": headings, "jobs": entries}
