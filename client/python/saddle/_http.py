"""Requests to the daemon, with retries."""

import ipaddress
import math
import socket
import sys
import time
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests

DEFAULT_URL = "http://127.0.0.1:8723"
WITHOUT_DAEMON = 'To solve in this process, set SADDLE_URL=local or use saddle.Client("local").'
RETRIED_STATUSES = (429, 502, 503, 504)
NETWORK_ERRORS = (
    requests.ConnectionError,
    requests.Timeout,
    requests.exceptions.ChunkedEncodingError,
)
# Reading a large model can take the daemon minutes, during which it sends nothing.
CONNECT_SECONDS, READ_SECONDS = 30, 3600
# A reply that the daemon sends at a caller's deadline gets this long to arrive.
REPLY_SECONDS = 0.5
# A daemon that is being restarted is back before this, and one that is missing deserves a hint.
HINT_SECONDS = 1.0


class SaddleError(Exception):
    """The daemon's own message. `code` is its error code, and `status` the HTTP status, or 0."""

    def __init__(self, message: str, code: str = "", status: int = 0) -> None:
        super().__init__(message)
        self.code = code
        self.status = status


def is_listening(url: str) -> bool:
    """A daemon that is too busy to accept at once is still there."""
    address = urlsplit(url)
    try:
        socket.create_connection((address.hostname, address.port or 80), HINT_SECONDS).close()
    except OSError as error:
        return isinstance(error, TimeoutError)
    return True


def _is_loopback(url: str) -> bool:
    host = (urlsplit(url).hostname or "").rstrip(".")
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def _error_of(reply: requests.Response) -> SaddleError:
    try:
        error = reply.json()["error"]
        return SaddleError(error["message"], error["code"], reply.status_code)
    except (ValueError, KeyError, TypeError):
        return SaddleError(f"{reply.url} answered {reply.status_code}", "", reply.status_code)


def _refuse_changed_method(reply: requests.Response, method: str) -> None:
    """After a 301, 302 or 303 the request goes on as a GET, whose success would mean nothing."""
    if reply.request.method != method:
        first = reply.history[0]
        raise SaddleError(
            f"{first.url} redirects to {reply.url}, so the {method} was not carried out; "
            "set SADDLE_URL to the daemon's final address",
            "redirected",
            first.status_code,
        )


def _content_of(reply: requests.Response) -> Any:
    if not reply.content and reply.request.method == "DELETE":
        return None
    try:
        return reply.json()
    except ValueError as cause:
        kind = reply.headers.get("Content-Type", "nothing")
        raise SaddleError(
            f"{reply.url} answered with {kind} and not with JSON; "
            "does SADDLE_URL lead to the daemon, and not to a login page?",
            "bad_reply",
            reply.status_code,
        ) from cause


def _retry_after(reply: requests.Response) -> float:
    """The seconds that the Retry-After header asks for, as a number or as a date."""
    text = reply.headers.get("Retry-After", "0").strip()
    try:
        return (
            float(text) if text.isdigit() else parsedate_to_datetime(text).timestamp() - time.time()
        )
    except ValueError:
        return 0.0


class Connection:
    def __init__(self, url: str, token: str | None, retry_seconds: float) -> None:
        self.url = url.rstrip("/")
        self.retry_seconds = retry_seconds
        self.session = requests.Session()
        self.needs_hint = self.url == DEFAULT_URL
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"

    def call(
        self,
        method: str,
        path: str,
        query: dict[str, Any],
        body: bytes | Path = b"",
        headers: dict[str, str] | None = None,
        deadline: float = math.inf,
    ) -> Any:
        """Retries while the daemon is away or busy. The caller makes sure that is safe.

        Raises TimeoutError if there is no answer by `deadline`, a value of time.monotonic().
        """
        params = {k: str(v).lower() if isinstance(v, bool) else v for k, v in query.items()}
        give_up_at, backoff = math.inf, 0.05
        hint_at = time.monotonic() + HINT_SECONDS
        while True:
            pause = backoff
            try:
                reply = self._send(method, self.url + path, params, body, headers, deadline)
                self.needs_hint = False
                _refuse_changed_method(reply, method)
                if reply.ok:
                    return _content_of(reply)
                error = _error_of(reply)
                if method == "DELETE" and give_up_at < math.inf and error.status == 404:
                    return None  # The earlier try went through.
                if error.status not in RETRIED_STATUSES:
                    raise error
                pause = max(pause, _retry_after(reply))
            except NETWORK_ERRORS as cause:
                error = SaddleError(
                    f"cannot reach the daemon at {self.url}; is saddled running, and SADDLE_URL right? {WITHOUT_DAEMON}",
                    "unreachable",
                )
                if self.needs_hint and time.monotonic() >= hint_at:
                    print(
                        f"Saddle is waiting for a daemon at {self.url}. {WITHOUT_DAEMON}",
                        file=sys.stderr,
                    )
                    self.needs_hint = False
                error.__cause__ = cause
            now = time.monotonic()
            give_up_at = min(give_up_at, now + self.retry_seconds)
            if deadline <= min(now + pause, give_up_at):
                time.sleep(max(0.0, deadline - now))
                raise TimeoutError(f"no answer in time: {error}") from error
            if now >= give_up_at or (pause > backoff and now + pause > give_up_at):
                raise error
            time.sleep(min(pause, max(0.0, hint_at - now)) if self.needs_hint else pause)
            backoff = min(2 * backoff, 2.0)

    def _send(
        self,
        method: str,
        url: str,
        params: dict[str, Any],
        body: bytes | Path,
        headers: dict[str, str] | None,
        deadline: float,
    ) -> requests.Response:
        left = max(0.0, deadline - time.monotonic()) + REPLY_SECONDS
        keywords: dict[str, Any] = {
            "params": params,
            "headers": headers,
            "timeout": (min(left, CONNECT_SECONDS), min(left, READ_SECONDS)),
        }
        if _is_loopback(url):
            # A proxy's loopback is not ours, and it has no business with the token.
            keywords["proxies"] = {"http": "", "https": "", "all": ""}
        if isinstance(body, bytes):
            return self.session.request(method, url, data=body, **keywords)
        with body.open("rb") as file:
            return self.session.request(method, url, data=file, **keywords)
