"""What a Client uses in place of a daemon."""

import math
from collections.abc import Iterator
from pathlib import Path

from saddle._backend import Message, needs_daemon
from saddle._http import SaddleError
from saddle._local import library
from saddle._local.handle import JOBS, LocalHandle, find_job, native_model, split_options
from saddle._local.start import native_start
from saddle._local.sweep import SWEEPS, LocalSweep
from saddle._problem import Problem
from saddle._version import VERSION


def _passes(job: Message, name: str, wanted: str) -> bool:
    if name == "search":
        return wanted.casefold() in job["name"].casefold() or job["id"].startswith(wanted)
    if name in ("state", "status", "name", "label"):
        return bool(wanted in job["labels"] if name == "label" else job.get(name) == wanted)
    raise needs_daemon(f"the filter {name}")


class ThisProcess:
    def __init__(self) -> None:
        self._latest: LocalHandle | None = None
        self._latest_sweep: LocalSweep | None = None

    def submit(self, model: Problem | Path, options: Message) -> LocalHandle:
        described, settings = split_options(options)
        native = native_model(model, settings)
        start = (
            None
            if isinstance(model, Path)
            else native_start(model.start, native.rows, native.columns)
        )
        # It is kept until the next, so that a Result's job_id still leads to its job.
        self._latest = LocalHandle(native, start, described, settings)
        return self._latest

    def handle(self, job_id: str) -> LocalHandle:
        return find_job(job_id)

    def sweep(self, parent_id: str, request: Message, options: Message) -> Message:
        self._latest_sweep = LocalSweep(find_job(parent_id), request, options)
        return self._latest_sweep.table({})

    def sweep_table(self, query: Message, deadline: float = math.inf) -> Message:
        sweep = SWEEPS.get(query["label"]) if "label" in query else find_job(query["job"]).sweep
        if not sweep:
            raise SaddleError(f"no sweep has the label '{query['label']}'", "not_found", 404)
        return sweep.table(query)

    def job_ids(self, filters: dict[str, str]) -> Iterator[str]:
        for job in reversed(list(JOBS.values())):
            if all(_passes(job.info(), name, wanted) for name, wanted in filters.items()):
                yield job.id

    def version(self) -> str:
        library.load()
        return VERSION
