"""Requests to the daemon, with retries."""

import time
from pathlib import Path
from typing import Any

import requests

RETRIED_STATUSES = (429, 502, 503, 504)


class SaddleError(Exception):
    """The daemon's own message. `code` is its error code, and `status` the HTTP status, or 0."""

    def __init__(self, message: str, code: str = "", status: int = 0) -> None:
        super().__init__(message)
        self.code = code
        self.status = status


def _error_of(reply: requests.Response) -> SaddleError:
    try:
        error = reply.json()["error"]
        return SaddleError(error["message"], error["code"], reply.status_code)
    except (ValueError, KeyError, TypeError):
        return SaddleError(f"{reply.url} answered {reply.status_code}", "", reply.status_code)


class Connection:
    def __init__(self, url: str, token: str | None, retry_seconds: float) -> None:
        self.url = url.rstrip("/")
        self.retry_seconds = retry_seconds
        self.session = requests.Session()
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"

    def call(
        self,
        method: str,
        path: str,
        query: dict[str, Any],
        body: bytes | Path = b"",
        headers: dict[str, str] | None = None,
    ) -> Any:
        """Retries while the daemon is away or busy. The caller makes sure that is safe."""
        params = {k: str(v).lower() if isinstance(v, bool) else v for k, v in query.items()}
        deadline, pause = None, 0.05
        while True:
            try:
                reply = self._send(method, self.url + path, params, body, headers)
                if reply.ok:
                    return reply.json() if reply.content else None
                error = _error_of(reply)
                retried_delete = method == "DELETE" and deadline is not None and error.status == 404
                if retried_delete:
                    return None
                if error.status not in RETRIED_STATUSES:
                    raise error
            except (
                requests.ConnectionError,
                requests.Timeout,
                requests.exceptions.ChunkedEncodingError,
            ) as cause:
                error = SaddleError(
                    f"cannot reach the daemon at {self.url}; is saddled running, and SADDLE_URL right?",
                    "unreachable",
                )
                error.__cause__ = cause
            deadline = deadline or time.monotonic() + self.retry_seconds
            if time.monotonic() >= deadline:
                raise error
            time.sleep(pause)
            pause = min(2 * pause, 2.0)

    def _send(
        self,
        method: str,
        url: str,
        params: dict[str, Any],
        body: bytes | Path,
        headers: dict[str, str] | None,
    ) -> requests.Response:
        # Reading a large model can take the daemon minutes, during which it sends nothing.
        keywords: dict[str, Any] = {"params": params, "headers": headers, "timeout": (30, 3600)}
        if isinstance(body, bytes):
            return self.session.request(method, url, data=body, **keywords)
        with body.open("rb") as file:
            return self.session.request(method, url, data=file, **keywords)
