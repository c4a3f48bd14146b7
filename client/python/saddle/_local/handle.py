"""A job in this process. It solves on a thread of its own, so that the caller's stays free for Ctrl-C."""

import atexit
import math
import os
import threading
import time
import weakref
from dataclasses import replace

from saddle._backend import ACTIVE, Message, needs_daemon
from saddle._http import SaddleError
from saddle._local import library
from saddle._local.answer import Answer
from saddle._local.edits import apply_edits
from saddle._local.library import Owned, Progress, refusal
from saddle._local.model import NativeModel, options_of
from saddle._local.repair import Repair
from saddle._local.solve import Solve
from saddle._problem import Start
from saddle._result import Result

RESUME_OPTIONS = {
    "tolerance",
    "criterion",
    "crossover",
    "conflict",
    "time_limit",
    "iteration_limit",
    "threads",
    "ranks",
    "keep_checkpoints",
    "checkpoints",
}
# A fork that names one of these drops what the parent had for its own method.
METHOD_CHOICES = {"method", "preset", "restart", "restart_length", "sharpness"}
RESTART_OPTIONS = {"restart", "restart_length", "sharpness", "restart_beta", "working_set"}
FIRST_ORDER_OPTIONS = {"scaling", "check_interval", "primal_weight", "primal_weight_rule"}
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


def _inherited(options: Message, changes: Message) -> Message:
    dropped = set(RESTART_OPTIONS) if changes.keys() & METHOD_CHOICES else set()
    if changes.keys() & {"method", "preset"}:
        dropped |= {"step_scale", "preset"}
    if changes.get("method") in ("simplex", "barrier"):
        dropped |= FIRST_ORDER_OPTIONS
    return {name: value for name, value in options.items() if name not in dropped} | changes


def _point(progress: Progress) -> Message:
    point = {name: getattr(progress, name) for name, *_ in Progress._fields_}
    finite = {name: value if math.isfinite(value) else None for name, value in point.items()}
    return finite | {"phase": library.PHASES[progress.phase]}


class LocalHandle:
    def __init__(
        self,
        model: NativeModel,
        start: Start,
        described: Message,
        options: Message,
        repair: Repair | None = None,
    ) -> None:
        self.id = os.urandom(8).hex()
        self._model, self._repair, self._options = model, repair, options
        self._described = {"id": self.id, "name": "", "priority": 0} | described
        self._solve = repair.first_solve() if repair else Solve(model, start)
        self._trace: list[Progress] = []
        self._answer: Answer | None = None
        self._failure = ""
        self._runs = 0
        self._stop, self._stopped = threading.Event(), threading.Event()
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
        threading.Thread(
            target=self._work, args=(solvers, options), name="saddle", daemon=True
        ).start()

    def _solve_stages(self, solver: Owned, options: Owned) -> str:
        while True:
            answer = self._solve.run(solver, self._model, self._stop, self._trace)
            if not answer or answer.status == "in_progress":
                self._answer = answer or self._answer
                return self._state_when_stopped
            if not self._repair or self._repair.is_done or answer.status.endswith("_limit"):
                self._answer = answer
                return "finished"
            self._solve = self._repair.next_solve(self._solve, answer, self._trace[-1])
            solver = self._solve.solver(options)

    def _work(self, solvers: list[Owned], options: Owned) -> None:
        """The solver comes in a list, so that nothing else holds its memory afterwards."""
        workers, has_worker, state = _workers, False, "failed"
        try:
            while not (has_worker := workers.acquire(timeout=0.05)) and not self._stop.is_set():
                pass
            self._state = "running"
            state = self._solve_stages(solvers.pop(), options)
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
        self._stopped.wait(seconds)

    def _order_halt(self, state: str) -> None:
        if self._state in ACTIVE:
            self._halt(state)
        if self._state not in ("paused", state):
            raise refusal(f"the job is already {self._state}, and cannot be {state}", "conflict")
        self._state = state

    def info(self, wait: float = 0, deadline: float = math.inf) -> Message:
        self._stopped.wait(wait)
        model, state = self._model, self._state
        job = self._described | {
            "state": state,
            "options": {"tolerance": 1e-6} | self._options,
            "resumes": self._runs - 1,
        }
        job |= {"rows": model.rows, "columns": model.columns, "nonzeros": model.nonzeros}
        job["warnings"] = model.warnings + (self._repair.warnings if self._repair else [])
        if self._trace:
            job["progress"] = _point(self._trace[-1])
        if self._repair:
            job["repair"] = self._repair.report
        if state == "finished" and self._answer:
            job |= {"status": self._answer.status, "message": self._answer.fields.message.decode()}
        return job | ({"message": self._failure} if state == "failed" else {})

    def _latest(self) -> Answer:
        if self._state in ACTIVE or not self._answer:
            raise refusal(
                f"the job is {self._state}, and has no point to show; wait for it, or pause it",
                "conflict",
            )
        return self._answer

    def result(self, with_names: bool) -> Result:
        result = self._latest().to_result(self.id, with_names)
        if self._repair and not self._repair.is_done:
            return replace(
                result, message="The repair has not been found yet; resume the job to go on."
            )
        return result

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
            if self._latest().fields.exact:
                advice = f". {self._latest().fields.message.decode()}"
            raise refusal(f"the job has no vertex, and so no ranging{advice}", "conflict")
        return self._latest().ranging(**query)

    def _start_for_fork(self) -> Start:
        if self._answer:
            return self._answer.start(self._model.columns)
        return Start() if self._repair else self._solve.start

    def fork(self, request: Message, options: Message) -> "LocalHandle":
        if request["checkpoint"] is not None:
            raise needs_daemon("a fork from an earlier checkpoint")
        described, changes = split_options(options)
        described = (
            {key: self._described[key] for key in ("name", "priority")}
            | described
            | {"parent": self.id}
        )
        settings = _inherited(self._options, changes) | (
            {"crossover": "on"} if "repair" in request else {}
        )
        model = self._model.copy()
        apply_edits(model, request)
        model.finish(options_of(settings))
        if request["columns"] or request["rows"]:
            described["edits"] = {kind: request[kind] for kind in ("columns", "rows")}
        repair = Repair(model, request["repair"]) if "repair" in request else None
        return LocalHandle(
            model,
            Start() if request["cold"] else self._start_for_fork(),
            described,
            settings,
            repair,
        )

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
        if self._state not in ACTIVE and not (self._answer and self._answer.fields.exact):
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
