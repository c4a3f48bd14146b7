import logging
import os
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from saddle._backend import Backend, needs_daemon
from saddle._http import DEFAULT_URL, Connection, SaddleError, is_listening
from saddle._job import Job, Sweep
from saddle._local import library
from saddle._local.backend import ThisProcess
from saddle._model import Model, problem_of
from saddle._problem import Labels, Start
from saddle._remote import Daemon
from saddle._result import Result


class Client:
    """`url` is a daemon's address, or "local" to solve in this process.

    `retry_seconds` is how long a call keeps trying while the daemon is away or busy.
    """

    def __init__(
        self, url: str | None = None, token: str | None = None, retry_seconds: float = 30
    ) -> None:
        url = url or os.environ.get("SADDLE_URL") or DEFAULT_URL
        token = token or os.environ.get("SADDLE_TOKEN")
        self._backend: Backend = (
            ThisProcess() if url == "local" else Daemon(Connection(url, token, retry_seconds))
        )

    def _daemon(self, what: str) -> Daemon:
        if not isinstance(self._backend, Daemon):
            raise needs_daemon(what)
        return self._backend

    def submit(
        self,
        model: Model | str | os.PathLike[str],
        *,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        column_status: Sequence[str] | None = None,
        row_status: Sequence[str] | None = None,
        **options: Any,
    ) -> Job:
        """Takes arrays or a file. The other keywords are `name`, `priority`, `label` and options.

        `x` and `y` are a point to start from, and the two lists of statuses a basis, as in a Result.
        """
        start = Start(x, y, column_status, row_status)
        if isinstance(model, Model):
            problem = problem_of(model, start)
            return Job._of(self, self._backend.submit(problem, options), problem.labels)
        if any(part is not None for part in start):
            raise ValueError("a start needs a Model, not a file")
        return Job._of(
            self, self._backend.submit(Path(model), {"name": Path(model).name, **options}), Labels()
        )

    def solve(
        self, model: Model | str | os.PathLike[str], *, progress: bool | None = None, **options: Any
    ) -> Result:
        """Submits and waits. Ctrl-C cancels the job, since the caller has no handle on it."""
        return wait_or_cancel(self.submit(model, **options), progress)

    def job(self, job_id: str) -> Job:
        """Reattaches to a job."""
        job = Job(self, job_id)
        job.info()
        return job

    def jobs(self, **filters: str) -> Iterator[Job]:
        """Newest first. Filters are `state`, `status`, `name`, `search`, `label` and `owner`.

        A daemon also takes `sort` and `order`.
        """
        return (Job(self, job_id) for job_id in self._backend.job_ids(filters))

    def sweep(self, label: str) -> Sweep:
        """Reattaches to the newest sweep with this label."""
        return Sweep(self, self._backend, self._backend.sweep_table({"label": label}))

    def whoami(self) -> dict[str, Any]:
        """The token's name and role, its use and its quotas."""
        return dict(self._daemon("a token").connection.call("GET", "/v1/me", {}))

    def version(self) -> str:
        """The daemon's version, or the library's."""
        return self._backend.version()


class PluginClient(Client):
    """What a plug-in or `linprog` uses when it is given no client.

    Unless SADDLE_URL is set, each job goes to the daemon at the default address if something
    listens there, and is otherwise solved in this process.
    """

    has_logged = False

    def __init__(self, token: str | None = None) -> None:
        super().__init__(token=token)
        self._given = self._backend
        self._has_address = bool(os.environ.get("SADDLE_URL"))

    def _choose_backend(self) -> None:
        if self._has_address or is_listening(DEFAULT_URL) or not library.is_available():
            self._backend = self._given
            return
        self._backend = ThisProcess()
        if not PluginClient.has_logged:
            PluginClient.has_logged = True
            logging.getLogger("saddle").warning(
                "No daemon listens at %s, so Saddle solves in this process. "
                "Set SADDLE_URL to a daemon's address, or to local.",
                DEFAULT_URL,
            )

    def submit(self, model: Model | str | os.PathLike[str], **keywords: Any) -> Job:
        self._choose_backend()
        return super().submit(model, **keywords)

    def version(self) -> str:
        self._choose_backend()
        return super().version()


def solve(model: Model | str | os.PathLike[str], **options: Any) -> Result:
    """Solves on the daemon that SADDLE_URL names, or else in this process.

    It takes a Model or a file's path, and the keywords of Client.solve.
    """
    return Client(os.environ.get("SADDLE_URL") or "local").solve(model, **options)


def wait_or_cancel(job: Job, progress: bool | None) -> Result:
    """A local job has already stopped, and goes with its Job."""
    try:
        return job.wait(progress=progress)
    except KeyboardInterrupt:
        if isinstance(job.client._backend, Daemon):
            _cancel_interrupted(job)
        raise


def _cancel_interrupted(job: Job) -> None:
    try:
        job._handle.cancel(time.monotonic() + 2)
        outcome = f"cancelled it; saddle.Client().job({job.id!r}).resume() goes on with it"
    except (SaddleError, TimeoutError) as error:
        outcome = f"could not cancel it: {error}"
    print(f"Saddle was interrupted in job {job.id}, and {outcome}", file=sys.stderr)
