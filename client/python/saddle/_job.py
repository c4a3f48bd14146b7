"""Job and Sweep."""

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

from saddle._backend import ACTIVE, Backend, Handle, Message, needs_daemon
from saddle._edit_lists import Edits, Lines
from saddle._fork_changes import take_changes
from saddle._http import SaddleError
from saddle._problem import Labels
from saddle._progress import ProgressBar
from saddle._remote import RemoteHandle
from saddle._result import Result

# A Client makes Jobs, and so stands above this module.
AnyClient = Any


class Job:
    """A handle on a job, which is on a daemon or in this process."""

    def __init__(self, client: AnyClient, job_id: str) -> None:
        self.client = client
        self.id = job_id
        self._handle: Handle = client._backend.handle(job_id)
        self._labels = Labels()
        # A local job lasts as long as its Job, and a fork needs its parent for a difference.
        self._parent: Handle | None = None

    @staticmethod
    def _of(client: AnyClient, handle: Handle, labels: Labels) -> "Job":
        job = Job(client, handle.id)
        job._labels = labels
        return job

    def __repr__(self) -> str:
        return f"Job({self.id!r})"

    def _lines(self, kind: str) -> Lines:
        """`kind` is "rows" or "columns". Any other is left for the backend to refuse."""
        return Lines(
            kind.removesuffix("s"),
            {"rows": self._labels.rows, "columns": self._labels.columns}.get(kind),
        )

    def _edits(self, columns: Edits | str | None, rows: Edits | str | None) -> Message:
        given = {"columns": columns, "rows": rows}
        return {kind: self._lines(kind).edits(each) for kind, each in given.items()}

    def info(self) -> dict[str, Any]:
        """The Job message: state, status, progress, warnings, edits, repair and so on."""
        return self._handle.info()

    def _wait_for_stop(self, deadline: float, bar: ProgressBar) -> Message:
        while True:
            left = max(0.0, deadline - time.monotonic())
            job = self._handle.info(min(left, 0.25 if bar.is_shown else 20), deadline)
            bar.show(job)
            if job["state"] not in ACTIVE:
                return job
            if time.monotonic() >= deadline:
                raise TimeoutError(f"job {self.id} is still {job['state']}")

    def wait(self, timeout: float | None = None, progress: bool | None = None) -> Result:
        """Until it finishes, with a bar if `progress`, or by default in a terminal or a notebook.

        Raises SaddleError if it is paused, cancelled or failed, and TimeoutError after `timeout`
        seconds. Ctrl-C leaves a daemon's job running, and pauses a local one.
        """
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        try:
            with closing(ProgressBar(progress)) as bar:
                job = self._wait_for_stop(deadline, bar)
        except KeyboardInterrupt:
            self._handle.on_interrupt()
            raise
        if job["state"] != "finished":
            reason = f": {job['message']}" if "message" in job else ""
            raise SaddleError(f"job {self.id} is {job['state']}{reason}", job["state"])
        return self.result()

    def result(self) -> Result:
        """The result now; for an unfinished job, its latest checkpoint."""
        families = self._labels.families
        result = replace(self._handle.result(not families), _labels=self._labels)
        return (
            replace(result, column_names=families[0], row_names=families[1]) if families else result
        )

    def trace(self, after: int = 0, max_points: int | None = None) -> list[dict[str, Any]]:
        return self._handle.trace(after, max_points)

    def ranging(
        self, kind: str = "all", pattern: str | None = None, only: str = "all"
    ) -> list[dict[str, Any]]:
        """For each cost and row bound of a vertex, the interval over which its basis stays optimal.

        `kind` may be "columns" or "rows", and `only` may be "binding".
        """
        return self._handle.ranging({"kind": kind, "pattern": pattern, "only": only})

    def difference(
        self, other: "Job | str | None" = None, offset: int = 0, limit: int = 100
    ) -> dict[str, Any]:
        """What has changed from `other`, by default the parent, in the model and in the answer."""
        query = {"from": getattr(other, "id", other), "offset": offset, "limit": limit}
        return self._handle.difference(query)

    def fork(
        self,
        *,
        columns: Edits | None = None,
        rows: Edits | None = None,
        checkpoint: int | None = None,
        cold: bool = False,
        repair: Mapping[str, Any] | bool | None = None,
        delete_columns: Any = None,
        delete_rows: Any = None,
        **options: Any,
    ) -> "Job":
        """A new job from this one's basis or point, with edits like these:

        rows={"labour": {"upper": 5}}, columns=[{"pattern": "gas_*", "scale": 2}]

        A key is a name, a pandas label or a position. A whole number is always a position.

        Each change that a Solver takes is a keyword too, with that method's arguments as a dict:
        add_rows={"A": cuts, "upper": limits}, set_costs={"columns": None, "values": prices}
        """
        request: Message = self._edits(columns, rows) | {"checkpoint": checkpoint, "cold": cold}
        request["changes"] = take_changes(options, self.info)
        for kind, keys in (("columns", delete_columns), ("rows", delete_rows)):
            if keys is not None:
                request[f"delete_{kind}"] = self._lines(kind).choices(keys)
        if repair is not None and repair is not False:
            rules = {} if repair is True else repair
            request["repair"] = {
                kind: self._lines(kind).rules(each) for kind, each in rules.items()
            }
        is_reshaped = "delete_rows" in request or "delete_columns" in request
        is_reshaped |= any(change.kind.startswith("add") for change in request["changes"])
        handle = self._handle.fork(request, options)
        job = Job._of(self.client, handle, Labels() if is_reshaped else self._labels)
        job._parent = self._handle
        return job

    def repair(self, *, rows: Any = None, columns: Any = None, **options: Any) -> "Job":
        """A fork that moves bounds as little as will do. Its info()["repair"] lists the changes.

        By default all may move. rows={"demand_*": 10, "supply_*": 1} lets only those, at these weights.
        """
        return self.fork(repair={"rows": rows, "columns": columns}, **options)

    def sweep(
        self,
        *,
        columns: Edits | str | None = None,
        rows: Edits | str | None = None,
        values: Iterable[float] = (),
        scales: Iterable[float] = (),
        **options: Any,
    ) -> "Sweep":
        """One fork for each value, or each scale. That number goes into every edit that has none.

        A pattern alone stands for those columns' costs, or those rows' right-hand sides.
        """
        request = self._edits(columns, rows)
        numbers = {"values": list(map(float, values)), "scales": list(map(float, scales))}
        backend = self.client._backend
        sweep = Sweep(self.client, backend, backend.sweep(self.id, request | numbers, options))
        for job in sweep.jobs:
            job._labels, job._parent = self._labels, self._handle
        return sweep

    def share(self, *members: str) -> None:
        """From now on just these members may read it, or with "*" all of them."""
        if not isinstance(self._handle, RemoteHandle):
            raise needs_daemon("sharing")
        self._handle.post("/share", {"members": members}, {})

    def pause(self) -> None:
        self._handle.pause()

    def resume(self, **options: Any) -> None:
        """A finished job needs a larger limit, a tighter tolerance or gap, crossover="on" or conflict="on"."""
        self._handle.resume(options)

    def cancel(self) -> None:
        self._handle.cancel()

    def delete(self) -> None:
        self._handle.delete()


class Sweep:
    """Forks of one job over the values of an edit. `jobs` are in the order of `values`, which rise."""

    def __init__(self, client: AnyClient, daemon: Backend, message: Message) -> None:
        self._backend = daemon
        self.label: str = message["label"]
        self.owner: str | None = message.get("owner")
        self.parameter: str = message.get("parameter", "")
        self.values: list[float] = [job["value"] for job in message["jobs"]]
        self.jobs = [Job(client, job["id"]) for job in message["jobs"]]

    def __repr__(self) -> str:
        return f"Sweep({self.label!r}, {len(self.jobs)} jobs)"

    def _get(self, deadline: float = math.inf, /, **query: Any) -> Any:
        return self._backend.sweep_table({"job": self.jobs[0].id, **query}, deadline)

    def wait(self, timeout: float | None = None) -> "Sweep":
        """Until none of its jobs is queued or running."""
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        while True:
            jobs = self._get(deadline, wait=min(20, max(0.0, deadline - time.monotonic())))["jobs"]
            if not any(job["state"] in ACTIVE for job in jobs):
                return self
            if time.monotonic() >= deadline:
                raise TimeoutError(f"sweep {self.label} has not finished")

    def table(
        self,
        columns: str | Sequence[str] = (),
        rows: str | Sequence[str] = (),
        duals: str | Sequence[str] = (),
        moving: str | None = None,
    ) -> list[dict[str, Any]]:
        """A dict for each job, ready for pandas.DataFrame. The arguments are patterns, and the dict's
        further keys are a column's name, "activity of" a row's and "dual of" a row's. A column that is
        named like one of the first keys gets "value of" before its name.

        `moving` is "column", "row" or "dual", and adds the six such values that move most.
        """
        sweep = self._get(column=columns, row=rows, dual=duals, moving=moving)
        own = ("value", "id", "state", "status", "objective")
        headings = [f"value of {name}" if name in own else name for name in sweep["headings"]]
        return [
            {key: job.get(key) for key in own}
            | dict(zip(headings, job["chosen"] or [None] * len(headings), strict=True))
            for job in sweep["jobs"]
        ]
