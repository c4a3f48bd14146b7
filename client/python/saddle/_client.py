"""Client and Job."""

import json
import math
import os
import sys
import time
import uuid
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from numpy.typing import ArrayLike
from tqdm import tqdm

from saddle._http import Connection, SaddleError
from saddle._model import Model, Start, encode_request
from saddle._result import Result

Edits = Mapping[Any, Mapping[str, float | None]]


class Client:
    """`retry_seconds` is how long a call keeps trying while the daemon is away or busy."""

    def __init__(
        self, url: str | None = None, token: str | None = None, retry_seconds: float = 30
    ) -> None:
        url = url or os.environ.get("SADDLE_URL") or "http://127.0.0.1:8723"
        self._connection = Connection(url, token or os.environ.get("SADDLE_TOKEN"), retry_seconds)

    def submit(
        self,
        model: Model | str | os.PathLike[str],
        *,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        column_status: Sequence[str] | None = None,
        row_status: Sequence[str] | None = None,
        **options: Any,
    ) -> "Job":
        """Sends arrays or a file. The other keywords are `name`, `priority` and options.

        `x` and `y` are a point to start from, and the two lists of statuses a basis, as in a Result.
        """
        start = Start(x, y, column_status, row_status)
        if isinstance(model, Model):
            return self._create("/v1/jobs", options, encode_request(model, start), "x-protobuf")
        if any(part is not None for part in start):
            raise ValueError("a start needs a Model, not a file")
        return self._create(
            "/v1/jobs", {"name": Path(model).name, **options}, Path(model), "octet-stream"
        )

    def solve(
        self, model: Model | str | os.PathLike[str], *, progress: bool | None = None, **options: Any
    ) -> Result:
        """Submits and waits. Ctrl-C cancels the job, since the caller has no handle on it."""
        job = self.submit(model, **options)
        try:
            return job.wait(progress=progress)
        except KeyboardInterrupt:
            _cancel_interrupted(job)
            raise

    def job(self, job_id: str) -> "Job":
        """Reattaches to a job."""
        job = Job(self, job_id)
        job.info()
        return job

    def jobs(self, **filters: str) -> Iterator["Job"]:
        """Newest first. Filters are `state`, `name` and `search`."""
        page: dict[str, Any] = {"next": None}
        while "next" in page:
            page = self._connection.call("GET", "/v1/jobs", {**filters, "cursor": page["next"]})
            yield from (Job(self, job["id"]) for job in page["jobs"])

    def version(self) -> str:
        """The daemon's version."""
        return str(self._connection.call("GET", "/healthz", {})["version"])

    def _create(self, path: str, query: dict[str, Any], body: bytes | Path, subtype: str) -> "Job":
        # The key makes a retry return the job that a lost reply was about.
        headers = {"Content-Type": f"application/{subtype}", "Idempotency-Key": uuid.uuid4().hex}
        return Job(self, self._connection.call("POST", path, query, body, headers)["id"])


def _cancel_interrupted(job: "Job") -> None:
    try:
        job._call("POST", "/cancel", time.monotonic() + 2)
        outcome = f"cancelled it; saddle.Client().job({job.id!r}).resume() goes on with it"
    except (SaddleError, TimeoutError) as error:
        outcome = f"could not cancel it: {error}"
    print(f"Saddle was interrupted in job {job.id}, and {outcome}", file=sys.stderr)


def _edit_list(edits: Edits | None) -> list[dict[str, Any]]:
    def encode(value: float | None) -> float | str | None:
        return None if value is None else str(float(value)) if math.isinf(value) else float(value)

    return [
        ({"name": key} if isinstance(key, str) else {"index": int(key)})
        | {k: encode(v) for k, v in edit.items()}
        for key, edit in (edits or {}).items()
    ]


def _show(bar: Any, job: dict[str, Any]) -> None:
    point = job.get("progress")
    if point:
        error = max(point[name] or 1e-300 for name in ("primal_residual", "dual_residual", "gap"))
        bar.n = min(1.0, max(0.0, math.log(error) / math.log(job["options"]["tolerance"])))
        phase = point.get("phase", "first_order").replace("_", " ")
        bar.set_postfix_str(
            f"{phase}, iteration {point['iteration']}, error {error:.1e}", refresh=False
        )
    bar.set_description_str(job.get("status", job["state"]))


class Job:
    """A handle. It holds nothing but the id, so every call asks the daemon."""

    def __init__(self, client: Client, job_id: str) -> None:
        self.client = client
        self.id = job_id
        self._path = f"/v1/jobs/{quote(job_id, safe='')}"

    def __repr__(self) -> str:
        return f"Job({self.id!r})"

    def _call(
        self, method: str, part: str = "", deadline: float = math.inf, /, **query: Any
    ) -> Any:
        return self.client._connection.call(method, self._path + part, query, deadline=deadline)

    def info(self) -> dict[str, Any]:
        """The Job message: state, status, progress, warnings and so on."""
        return dict(self._call("GET"))

    def wait(self, timeout: float | None = None, progress: bool | None = None) -> Result:
        """Until it finishes, with a bar if `progress`, or by default on a terminal.

        Raises SaddleError if it is paused, cancelled or failed, and TimeoutError after `timeout` seconds.
        """
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
        with tqdm(
            total=1.0, bar_format=layout, disable=None if progress is None else not progress
        ) as bar:
            while True:
                left = max(0.0, deadline - time.monotonic())
                job = self._call("GET", "", deadline, wait=min(left, 20 if bar.disable else 0.25))
                if not bar.disable:
                    _show(bar, job)
                if job["state"] not in ("queued", "running"):
                    break
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"job {self.id} is still {job['state']}")
        if job["state"] != "finished":
            reason = f": {job['message']}" if "message" in job else ""
            raise SaddleError(f"job {self.id} is {job['state']}{reason}", job["state"])
        return self.result()

    def result(self) -> Result:
        """The result now; for an unfinished job, its latest checkpoint."""
        return Result.from_json(self._call("GET", "/result") | {"job_id": self.id})

    def trace(self, after: int = 0, max_points: int | None = None) -> list[dict[str, Any]]:
        points: list[dict[str, Any]] = []
        while page := self._call("GET", "/trace", after=after, max_points=max_points)["points"]:
            points += page
            after = page[-1]["seq"]
            if max_points:
                break
        return points

    def fork(
        self,
        *,
        columns: Edits | None = None,
        rows: Edits | None = None,
        checkpoint: int | None = None,
        cold: bool = False,
        **options: Any,
    ) -> "Job":
        """A new job from this one's basis or point. Edits go by name or index:

        rows={"labour": {"upper": 5}}
        """
        request = {
            "columns": _edit_list(columns),
            "rows": _edit_list(rows),
            "checkpoint": checkpoint,
            "cold": cold,
        }
        return self.client._create(
            f"{self._path}/fork", options, json.dumps(request).encode(), "json"
        )

    def pause(self) -> None:
        self._call("POST", "/pause")

    def resume(self, **options: Any) -> None:
        """A finished job needs a larger limit, a tighter tolerance, or crossover="on"."""
        try:
            self._call("POST", "/resume", **options)
        except SaddleError as error:
            # A retry is refused if the first try went through.
            job = self.info() if error.status == 409 and options else {"options": {}}
            applied = options and all(job["options"].get(k) == v for k, v in options.items())
            if not (applied and job["state"] in ("queued", "running")):
                raise

    def cancel(self) -> None:
        self._call("POST", "/cancel")

    def delete(self) -> None:
        self._call("DELETE")
