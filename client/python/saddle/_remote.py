"""Jobs on a daemon."""

import json
import math
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from saddle._backend import ACTIVE, Message
from saddle._fork_changes import to_message
from saddle._http import Connection, SaddleError
from saddle._problem import Problem
from saddle._protobuf import encode_request
from saddle._result import Result

PAGE = 10000


def _spell_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _spell_infinities(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_spell_infinities(each) for each in value]
    return str(value) if isinstance(value, float) and math.isinf(value) else value


class Daemon:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def create(self, path: str, query: Message, body: bytes | Path, subtype: str) -> Any:
        # The key makes a retry return the job that a lost reply was about.
        headers = {"Content-Type": f"application/{subtype}", "Idempotency-Key": uuid.uuid4().hex}
        return self.connection.call("POST", path, query, body, headers)

    def submit(self, model: Problem | Path, options: Message) -> "RemoteHandle":
        if isinstance(model, Path):
            return self.handle(self.create("/v1/jobs", options, model, "octet-stream")["id"])
        return self.handle(
            self.create("/v1/jobs", options, encode_request(model), "x-protobuf")["id"]
        )

    def handle(self, job_id: str) -> "RemoteHandle":
        return RemoteHandle(self, job_id)

    def sweep(self, parent_id: str, request: Message, options: Message) -> Message:
        return dict(self.handle(parent_id).post("/sweep", request, options))

    def sweep_table(self, query: Message, deadline: float = math.inf) -> Message:
        return dict(self.connection.call("GET", "/v1/sweep", query, deadline=deadline))

    def job_ids(self, filters: dict[str, str]) -> Iterator[str]:
        page: Message = {"next": None}
        while "next" in page:
            page = self.connection.call("GET", "/v1/jobs", {**filters, "cursor": page["next"]})
            yield from (job["id"] for job in page["jobs"])

    def version(self) -> str:
        return str(self.connection.call("GET", "/healthz", {})["version"])


class RemoteHandle:
    """It holds nothing but the id, so every call asks the daemon."""

    def __init__(self, daemon: Daemon, job_id: str) -> None:
        self.daemon = daemon
        self.id = job_id
        self._path = f"/v1/jobs/{quote(job_id, safe='')}"

    def call(self, method: str, part: str = "", deadline: float = math.inf, /, **query: Any) -> Any:
        return self.daemon.connection.call(method, self._path + part, query, deadline=deadline)

    def post(self, part: str, request: Message, options: Message) -> Any:
        body = json.dumps(_spell_infinities(request)).encode()
        return self.daemon.create(self._path + part, options, body, "json")

    def info(self, wait: float = 0, deadline: float = math.inf) -> Message:
        return dict(self.call("GET", "", deadline, wait=wait or None))

    def result(self, with_names: bool) -> Result:
        reply = self.call("GET", "/result", names=None if with_names else False)
        return Result.from_json(reply | {"job_id": self.id})

    def trace(self, after: int, max_points: int | None) -> list[Message]:
        points: list[Message] = []
        while page := self.call("GET", "/trace", after=after, max_points=max_points)["points"]:
            points += page
            after = page[-1]["seq"]
            if max_points:
                break
        return points

    def ranging(self, query: Message) -> list[Message]:
        entries: list[Message] = []
        while True:
            page = self.call("GET", "/ranging", **query, offset=len(entries), limit=PAGE)
            entries += page["entries"]
            if len(entries) >= page["total"]:
                break
        for entry in entries:
            entry["from"] = -math.inf if entry["from"] is None else entry["from"]
            entry["to"] = math.inf if entry["to"] is None else entry["to"]
        return entries

    def difference(self, query: Message) -> Message:
        return dict(self.call("GET", "/difference", **query))

    def fork(self, request: Message, options: Message) -> "RemoteHandle":
        body = {field: value for field, value in request.items() if field != "changes"}
        body |= {change.kind: to_message(change) for change in request["changes"]}
        return self.daemon.handle(self.post("/fork", body, options)["id"])

    def pause(self) -> None:
        self.call("POST", "/pause")

    def resume(self, options: Message) -> None:
        try:
            self.call("POST", "/resume", **options)
        except SaddleError as error:
            # A retry is refused if the first try went through.
            job: Message = self.info() if error.status == 409 and options else {"options": {}}
            applied = options and all(job["options"].get(k) == v for k, v in options.items())
            if not (applied and job["state"] in ACTIVE):
                raise

    def cancel(self, deadline: float = math.inf) -> None:
        self.call("POST", "/cancel", deadline)

    def delete(self) -> None:
        self.call("DELETE")

    def on_interrupt(self) -> None:
        """The job goes on."""
