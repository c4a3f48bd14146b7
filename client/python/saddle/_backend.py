"""What Client and Job need of a place that solves: a daemon, or this process."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Protocol

from saddle._http import SaddleError
from saddle._problem import Problem
from saddle._result import Result

# In the shape of the API's JSON.
Message = dict[str, Any]
ACTIVE = ("queued", "running")


def needs_daemon(what: str) -> SaddleError:
    return SaddleError(
        f"{what} needs a daemon: start saddled, and give its address in place of 'local'",
        "needs_daemon",
    )


class Handle(Protocol):
    """A job there. A `deadline` is a value of time.monotonic()."""

    id: str

    def info(self, wait: float = 0, deadline: float = ...) -> Message: ...
    def result(self, with_names: bool) -> Result: ...
    def trace(self, after: int, max_points: int | None) -> list[Message]: ...
    def ranging(self, query: Message) -> list[Message]: ...
    def fork(self, request: Message, options: Message) -> "Handle": ...
    def pause(self) -> None: ...
    def resume(self, options: Message) -> None: ...
    def cancel(self, deadline: float = ...) -> None: ...
    def delete(self) -> None: ...
    def on_interrupt(self) -> None:
        """Ctrl-C has ended a wait for it."""


class Backend(Protocol):
    def submit(self, model: Problem | Path, options: Message) -> Handle: ...
    def handle(self, job_id: str) -> Handle: ...
    def job_ids(self, filters: dict[str, str]) -> Iterator[str]: ...
    def version(self) -> str: ...
