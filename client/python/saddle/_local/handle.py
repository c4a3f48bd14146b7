"""A job in this process. It solves on a thread of its own, so that the caller's stays free for Ctrl-C."""

import atexit
import ctypes as c
import math
import os
import threading
import time
import weakref
from pathlib import Path
from typing import Any

from saddle._backend import ACTIVE, Message, needs_daemon
from saddle._http import SaddleError
from saddle._local import structs
from saddle._local.answer import Answer
from saddle._local.difference import difference_of
from saddle._local.edits import describe_fork, native_edits, native_rules
from saddle._local.lazy_result import LazyResult
from saddle._local.library import Owned, call, checked, refusal
from saddle._local.model import NativeModel, options_of, unchecked_options
from saddle._local.repair import Repair
from saddle._local.solve import Solve, advance
from saddle._local.start import NativeStart
from saddle._local.structs import Permit, Progress
from saddle._problem import Labels, Problem
from saddle._result import Result

RESUME_OPTIONS = {
    "tolerance",
    "criterion",
    "crossover",
    "conflict",
    "time_limit",
    "iteration_limit",
    "mip_gap",
    "mip_absolute_gap",
    "node_limit",
    "threads",
    "ranks",
    "keep_checkpoints",
    "checkpoints",
}
# A model with so few entries and lines is first tried on the caller's thread, for so many seconds.
SMALL_MODEL, TRIAL_SECONDS = 5000, 0.01
# How long Ctrl-C waits for the solver to stop. An ordering can take longer, and then stops by itself.
PATIENCE = 0.5

# A job lasts while it runs, or something refers to it.
JOBS: "weakref.WeakValueDictionary[str, LocalHandle]" = weakref.WeakValueDictionary()
_workers = threading.Semaphore(os.cpu_count() or 1)


def split_options(given: Message) -> tuple[Message, Message]:
    """What describes a job, and the solver's options."""
    options = {name: value for name, value in given.items() if value is not None}
    if str(options.get("ranks", 1)) != "1":
        raise needs_daemon("a solve on several ranks")
    labels = options.pop("label", [])
    described = {name: options.pop(name) for name in ("name", "priority") if name in options}
    return described | {"labels": [labels] if isinstance(labels, str) else list(labels)}, options


def native_model(source: Problem | Path, settings: Message) -> NativeModel:
    """Takes the format out of the settings."""
    if not isinstance(source, Path):
        return NativeModel.of(source).finish(options_of(settings))
    if settings.pop("format", "auto") not in ("auto", "mps", "lp") or ".json" in source.suffixes:
        raise needs_daemon("a file in JSON or protobuf")
    return NativeModel.read(source, options_of(settings))


def _inherited(parent: Message, changes: Message) -> Message:
    merged, value = unchecked_options(changes), c.create_string_buffer(structs.NUMBER_SIZE)
    call("options_inherit", merged, unchecked_options(parent))
    kept = (name for name in parent if call("options_get", merged, name.encode(), value))
    return {name: parent[name] for name in kept} | changes


def find_job(job_id: str) -> "LocalHandle":
    job = JOBS.get(job_id)
    if not job:
        raise SaddleError(
            f"there is no job '{job_id}'; a local job lasts only as long as its Job",
            "not_found",
            404,
        )
    return job


def _point(progress: Progress) -> Message:
    point = {name: getattr(progress, name) for name, *_ in Progress._fields_}
    if structs.PHASES[progress.phase] == "branch_and_cut":
        point["mip_gap"] = call("mip_gap", progress.primal_objective, progress.dual_objective)
        point["feasible"] = math.isfinite(progress.primal_objective)
    else:
        del point["nodes"]
    finite = {name: value if math.isfinite(value) else None for name, value in point.items()}
    return finite | {"phase": structs.PHASES[progress.phase]}


class LocalHandle:
    """One that `awaits_turn` belongs to a sweep, which runs it by take_turn."""

    def __init__(
        self,
        model: NativeModel,
        start: NativeStart | Repair | None,
        described: Message,
        options: Message,
        awaits_turn: bool = False,
    ) -> None:
        self.id = os.urandom(8).hex()
        self.model, self._options = model, options
        self.described: Message = {"id": self.id, "name": "", "priority": 0} | described
        self.answer: Answer | None = None
        self.sweep: Any = None
        self._repair = start if isinstance(start, Repair) else None
        self._solve = start.first_solve() if isinstance(start, Repair) else Solve(model, start)
        self._trace: list[Progress] = []
        self._failure = ""
        self._runs = 0
        self._state, self._state_when_stopped = "queued", "paused"
        self._stop, self._stopped = threading.Event(), threading.Event()
        # Whoever takes this token out runs the job, or stops it.
        self._turn = [True] if awaits_turn else []
        if not awaits_turn:
            self._begin()
        JOBS[self.id] = self

    def _begin(self) -> None:
        """The solver is made here, so that a bad start or option is the caller's error."""
        options = options_of(self._options)
        solvers = [self._solve.solver(options)]
        self._state, self._state_when_stopped = "queued", "paused"
        self._runs += 1
        self._stop.clear()
        self._stopped.clear()
        model = self.model
        is_small = not self._repair and model.nonzeros + model.rows + model.columns < SMALL_MODEL
        if is_small and self._ends_at_once(solvers[0], options):
            return
        threading.Thread(
            target=self._work, args=(solvers, options), name="saddle", daemon=True
        ).start()

    def _ends_at_once(self, solver: Owned, options: Owned) -> bool:
        """An error or Ctrl-C leaves it paused."""
        state = "paused"
        try:
            has_ended = advance(solver, TRIAL_SECONDS, self._trace)
            state = self._solve_stages(solver, options) if has_ended else "queued"
        finally:
            self._state = state
            if state != "queued":
                self._stopped.set()
        return has_ended

    def _claim_turn(self) -> bool:
        try:
            return self._turn.pop()
        except IndexError:
            return False

    def take_turn(self, start: NativeStart | None) -> None:
        """Runs on the caller's thread, unless it has been paused or cancelled while it waited."""
        if self._claim_turn():
            self._solve.start = start
            self._work([], options_of(self._options))

    def _solve_stages(self, solver: Owned, options: Owned) -> str:
        while True:
            answer = self._solve.run(solver, self.model, self._stop, self._trace)
            if not answer or answer.status == "in_progress":
                self.answer = answer or self.answer
                return self._state_when_stopped
            if not self._repair or not self._repair.goes_on_after(answer):
                self.answer = answer
                return "finished"
            self._solve = self._repair.next_solve(self._solve, answer, self._trace[-1])
            solver = self._solve.solver(options)

    def _work(self, solvers: list[Owned], options: Owned) -> None:
        """Any solver comes in a list, so that nothing else holds its memory afterwards."""
        workers, has_worker, state = _workers, False, "failed"
        try:
            while not (has_worker := workers.acquire(timeout=0.05)) and not self._stop.is_set():
                pass
            self._state, self._runs = "running", max(self._runs, 1)
            state = self._solve_stages(
                solvers.pop() if solvers else self._solve.solver(options), options
            )
        except (SaddleError, MemoryError) as error:
            self._failure = str(error) or "out of memory"
        finally:
            if has_worker:
                workers.release()
            self._state = state
            self._stopped.set()

    def _halt(self, state: str, seconds: float | None = None) -> None:
        self._state_when_stopped = state
        self._stop.set()
        if self._claim_turn():
            self._state = state
            self._stopped.set()
        self._stopped.wait(seconds)

    def _order_halt(self, state: str) -> None:
        if self._state in ACTIVE:
            self._halt(state)
        if self._state not in ("paused", state):
            raise refusal(f"the job is already {self._state}, and cannot be {state}", "conflict")
        self._state = state

    def info(self, wait: float = 0, deadline: float = math.inf) -> Message:
        self._stopped.wait(wait)
        model, state = self.model, self._state
        job = self.described | {
            "state": state,
            "options": {"tolerance": 1e-6} | self._options,
            "resumes": max(self._runs - 1, 0),
        }
        job |= {"rows": model.rows, "columns": model.columns, "nonzeros": model.nonzeros}
        job["integers"] = int(model.is_integer.sum())
        job["warnings"] = model.warnings + (self._repair.warnings if self._repair else [])
        if self._trace:
            job["progress"] = _point(self._trace[-1])
        if self._repair:
            job["repair"] = self._repair.report
        if state == "finished" and self.answer:
            job |= {"status": self.answer.status, "message": self.answer.fields.message.decode()}
        return job | ({"message": self._failure} if state == "failed" else {})

    def _latest(self) -> Answer:
        if self._state in ACTIVE or not self.answer:
            raise refusal(
                f"the job is {self._state}, and has no point to show; wait for it, or pause it",
                "conflict",
            )
        return self.answer

    def result(self, with_names: bool) -> Result:
        model = self.model
        names = model.column_names, model.row_names
        result = LazyResult.of(self._latest(), *names, model.warnings, Labels())
        changes: Message = {} if with_names else {"column_names": [], "row_names": []}
        if self._repair and not self._repair.is_done:
            changes["message"] = "The repair has not been found yet; resume the job to go on."
            changes["feasible"] = False
        return result.filled_in(job_id=self.id, **changes)

    def trace(self, after: int, max_points: int | None) -> list[Message]:
        points = [point for point in self._trace if point.seq > after]
        step = math.ceil(len(points) / max_points) if max_points and points else 1
        return [_point(point) for point in points[::-step][::-1]]

    def ranging(self, query: Message) -> list[Message]:
        if not self._latest().fields.vertex:
            advice = (
                "; resume it with crossover=on"
                if self._latest().status == "optimal"
                else f": its status is {self._latest().status}"
            )
            if self._latest().fields.has_integers:
                advice = ", as it has integer columns; fork it with relax_integrality=True"
            if self._latest().fields.exact:
                advice = f". {self._latest().fields.message.decode()}"
            raise refusal(f"the job has no vertex, and so no ranging{advice}", "conflict")
        return self._latest().ranging(**query)

    def _start_for_fork(self) -> NativeStart | None:
        if self.answer:
            return self.answer.start()
        return None if self._repair else self._solve.start

    def inherit(self, options: Message) -> tuple[Message, Message]:
        """What describes a fork with these options, and its solver's options."""
        described, changes = split_options(options)
        own = {key: self.described[key] for key in ("name", "priority")}
        return own | described | {"parent": self.id}, _inherited(self._options, changes)

    def fork(self, request: Message, options: Message) -> "LocalHandle":
        if request["checkpoint"] is not None:
            raise needs_daemon("a fork from an earlier checkpoint")
        described, settings = self.inherit(options)
        edits = native_edits(request)
        rules = native_rules(request["repair"]) if "repair" in request else None
        settings |= {"crossover": "on"} if rules else {}
        if description := describe_fork(edits, rules, self.model):
            described["description"] = description
        if request["columns"] or request["rows"]:
            described["edits"] = {kind: request[kind] for kind in ("columns", "rows")}
        model, carried = self.model.copy(), c.POINTER(structs.Start)()
        start = None if request["cold"] or rules else self._start_for_fork()
        checked("model_edit", model, c.byref(edits), start, c.byref(carried), Permit())
        start = NativeStart(carried, Owned("start", carried)) if carried else None
        if settings.keys() & {"sense", "relax_integrality"}:
            model.finish(options_of(settings))
        return LocalHandle(model, Repair(model, rules) if rules else start, described, settings)

    def difference(self, query: Message) -> Message:
        other_id = query["from"] or self.described.get("parent")
        if not other_id:
            raise refusal("the job is no fork, so name another to compare it with", "bad_request")
        sides = [(job.model, job.answer) for job in (find_job(other_id), self)]
        return difference_of(sides, query["offset"], query["limit"])

    def pause(self) -> None:
        self._order_halt("paused")

    def resume(self, options: Message) -> None:
        changes = split_options(options)[1]
        for name in options.keys() - RESUME_OPTIONS:
            raise refusal(
                f"option {name} cannot change on resuming; fork the job instead", "invalid_option"
            )
        if self._stop.is_set():
            self._stopped.wait()
        if self._state in ACTIVE and changes:
            raise refusal(
                f"the job is {self._state}; pause it before changing its options", "conflict"
            )
        if self._state == "finished" and not changes:
            raise refusal(
                "the job has finished, and resuming it needs options that let it go further",
                "conflict",
            )
        options_of(self._options | changes)
        self._options = self._options | changes
        if self._state not in ACTIVE and not (self.answer and self.answer.fields.exact):
            self._begin()

    def cancel(self, deadline: float = math.inf) -> None:
        self._order_halt("cancelled")

    def delete(self) -> None:
        self._halt("cancelled")
        JOBS.pop(self.id, None)

    def on_interrupt(self) -> None:
        self._halt("paused", PATIENCE)


@atexit.register
def _stop_all() -> None:
    deadline = time.monotonic() + PATIENCE
    for job in list(JOBS.values()):
        job._halt("cancelled", max(0.0, deadline - time.monotonic()))


def _forget_parents_jobs() -> None:
    """A forked process has none of its parent's threads."""
    global _workers
    _workers = threading.Semaphore(os.cpu_count() or 1)
    JOBS.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parents_jobs)
