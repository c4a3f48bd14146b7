"""Runs the real binaries."""

import copy
import json
import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

import requests

from tests.support.paths import SADDLE, SADDLED

# A user's own settings must not reach the programs under test.
CLEAN_ENVIRONMENT = {
    k: v for k, v in os.environ.items() if not re.match("SADDLED_|SADDLE_(URL|TOKEN)", k)
}


def until(condition, seconds=60):
    """Polls until `condition` gives something true, and returns that."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {condition}")
        time.sleep(0.01)
    return value


def saddle(*words, env=None, **keywords):
    command = [SADDLE, *map(str, words)]
    environment = CLEAN_ENVIRONMENT | (env or {})
    return subprocess.run(
        command, capture_output=True, env=environment, check=False, timeout=600, **keywords
    )


def as_flags(options):
    return [
        f"--{name}={str(value).lower() if isinstance(value, bool) else value}"
        for name, value in options.items()
    ]


def solve(model, **options):
    """The Result of `saddle solve` for a path, bytes or an Lp."""
    if hasattr(model, "to_json"):
        model = json.dumps({"model": model.to_json()}).encode()
    piped = isinstance(model, bytes)
    done = saddle(
        "solve",
        "-" if piped else model,
        "--json",
        "-q",
        *as_flags(options),
        input=model if piped else None,
    )
    if not done.stdout:
        raise RuntimeError(done.stderr.decode())
    return json.loads(done.stdout)


def generate(kind, nonzeros, seed=1):
    return saddle("generate", kind, "--nonzeros", nonzeros, "--seed", seed).stdout


class Daemon:
    """A saddled on loopback that keeps its port and data across restarts."""

    def __init__(self, directory, *flags, env=None, prefix=(), program=SADDLED):
        Path(directory).mkdir(exist_ok=True)
        self.data = Path(directory) / "data"
        self.log = Path(directory) / "saddled.log"
        self.command = [*prefix, program, "--data-dir", self.data, *map(str, flags)]
        self.env = CLEAN_ENVIRONMENT | (env or {})
        self.session = requests.Session()
        self.session.trust_env = False
        self.url = self.process = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        address = self.url.split("//")[1] if self.url else "127.0.0.1:0"
        with self.log.open("ab") as log:
            earlier = log.tell()
            self.process = subprocess.Popen(
                [*self.command, "--listen", address], stderr=log, env=self.env
            )

        def ready():
            text = self.log.read_bytes()[earlier:].decode()
            if self.process.poll() is not None:
                raise RuntimeError(text)
            return re.search(r"listening on (\S+)\n", text)

        self.url = until(ready)[1]
        return self

    def connect(self, timeout):
        """A bare socket, for what `requests` would not send."""
        host, port = self.url.split("//")[1].split(":")
        return socket.create_connection((host, int(port)), timeout)

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.session.close()

    def stop(self):
        """SIGTERM, which must end it cleanly. A sanitizer's report shows here."""
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGTERM)
            try:
                code = self.process.wait(60)
            finally:
                self.kill()
            if code != 0:
                raise AssertionError(f"exit code {code}\n{self.log.read_text()[-8000:]}")

    def run(self, *words):
        """One of saddled's commands, on this daemon's data."""
        command = [self.command[0], *map(str, words), "--data-dir", self.data]
        return subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)

    def with_token(self, name, *flags, verb="create"):
        """The same daemon, as the holder of a new token sees it."""
        caller = copy.copy(self)
        caller.token = self.run("token", verb, name, *flags).stdout.strip()
        caller.session = requests.Session()
        caller.session.trust_env = False
        caller.session.headers["Authorization"] = f"Bearer {caller.token}"
        return caller

    def request(self, method, path, **keywords):
        return self.session.request(method, self.url + path, timeout=900, **keywords)

    def call(self, method, path, **keywords):
        reply = self.request(method, path, **keywords)
        if not reply.ok:
            raise AssertionError(f"{method} {path}: {reply.status_code} {reply.text}")
        return reply.json() if reply.content else None

    def submit(self, model, headers=None, **parameters):
        """`model` is a file's bytes, a JobRequest as a dict, or an Lp."""
        model = {"model": model.to_json()} if hasattr(model, "to_json") else model
        body = {"json": model} if isinstance(model, dict) else {"data": model}
        query = {k: str(v).lower() if isinstance(v, bool) else v for k, v in parameters.items()}
        return self.call("POST", "/v1/jobs", params=query, headers=headers, **body)

    def get(self, job, part="", **parameters):
        return self.call("GET", f"/v1/jobs/{job['id']}{part and '/'}{part}", params=parameters)

    def post(self, job, action, body=None, **parameters):
        return self.call("POST", f"/v1/jobs/{job['id']}/{action}", json=body, params=parameters)

    def result(self, job):
        return self.get(job, "result", wait=600)

    def solve(self, model, **parameters):
        return self.result(self.submit(model, **parameters))

    def until_iteration(self, job, iteration):
        return until(lambda: self.get(job).get("progress", {}).get("iteration", -1) >= iteration)

    def memory(self, field="VmRSS"):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(rf"{field}:\s*(\d+)", status)[1])
