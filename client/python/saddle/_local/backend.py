"""What a Client uses in place of a daemon."""

from collections.abc import Iterator
from pathlib import Path

from saddle._backend import Message, needs_daemon
from saddle._http import SaddleError
from saddle._local import library
from saddle._local.handle import JOBS, LocalHandle, split_options
from saddle._local.model import NativeModel, options_of
from saddle._problem import Problem, Start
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

    def submit(self, model: Problem | Path, options: Message) -> LocalHandle:
        described, settings = split_options(options)
        if isinstance(model, Path):
            if (
                settings.pop("format", "auto") not in ("auto", "mps", "lp")
                or ".json" in model.suffixes
            ):
                raise needs_daemon("a file in JSON or protobuf")
            native, start = NativeModel.read(model, options_of(settings)), Start()
        else:
            native, start = NativeModel.of(model).finish(options_of(settings)), model.start
        # It is kept until the next, so that a Result's job_id still leads to its job.
        self._latest = LocalHandle(native, start, described, settings)
        return self._latest

    def handle(self, job_id: str) -> LocalHandle:
        job = JOBS.get(job_id)
        if not job:
            raise SaddleError(
                f"there is no job '{job_id}'; a local job lasts only as long as its Job",
                "not_found",
                404,
            )
        return job

    def job_ids(self, filters: dict[str, str]) -> Iterator[str]:
        for job in reversed(list(JOBS.values())):
            if all(_passes(job.info(), name, wanted) for name, wanted in filters.items()):
                yield job.id

    def version(self) -> str:
        library.load()
        return VERSION
