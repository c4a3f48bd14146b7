"""Kills the daemon at random during uploads, solves, checkpoints and deletes. `make torture` does more."""

import os
import random
import sqlite3
import threading
import time
from contextlib import closing, suppress

import requests

from tests.e2e.conftest import assert_whole_trace, essence
from tests.support.daemon import Daemon, generate, solve, until

KILLS = int(os.environ.get("TORTURE_KILLS", 12))
UNREACHABLE = {"method": "halpern", "tolerance": 1e-300}
# Three are first-order throughout, and two are searches. The rest spend most of their time in the
# other phases.
WORK = [
    ("capacity", 3000, UNREACHABLE | {"iteration_limit": 4000}),
    ("qap", 8000, UNREACHABLE | {"iteration_limit": 3000}),
    ("flow", 150_000, UNREACHABLE | {"iteration_limit": 150}),
    ("capacity", 15_000, {"method": "simplex"}),
    ("qap", 12_000, {"crossover": "on", "tolerance": 1e-3}),
    ("flow", 60_000, {}),
    ("qap", 15_000, {"method": "barrier"}),
    ("storage", 60_000, {}),
    ("commitment", 8000, {"mip_gap": 0}),
    ("commitment", 12_000, {"node_limit": 200}),
]


class Client(threading.Thread):
    """Submits and deletes, repeating each request until the daemon acknowledges it."""

    def __init__(self, url, seed, models, stop):
        super().__init__(daemon=True)
        self.url, self.random, self.models, self.stop = url, random.Random(seed), models, stop
        self.kept, self.done = {}, False

    def insist(self, method, path, **keywords):
        for _ in range(3000):
            with suppress(requests.RequestException):
                return requests.request(method, self.url + path, timeout=60, **keywords)
            time.sleep(0.02)
        raise TimeoutError(path)

    def run(self):
        while not self.stop.is_set():
            which = self.random.randrange(len(WORK))
            query = WORK[which][2]
            headers = {"Idempotency-Key": str(self.random.random())}
            job = self.insist(
                "POST", "/v1/jobs", data=self.models[which], params=query, headers=headers
            ).json()
            self.kept[job["id"]] = which
            self.insist("GET", f"/v1/jobs/{job['id']}?wait={self.random.choice([0, 0.05, 5])}")
            if self.random.random() < 0.4:
                doomed = self.random.choice(list(self.kept)[-3:])
                assert self.insist("DELETE", f"/v1/jobs/{doomed}").status_code in (204, 404)
                del self.kept[doomed]
        self.done = True


def test_nothing_acknowledged_is_lost_or_doubled(tmp_path):
    models = [generate(kind, size) for kind, size, _ in WORK]
    expected = [essence(solve(m, **w[2])) for m, w in zip(models, WORK, strict=True)]
    moments, stop = random.Random(0), threading.Event()
    with Daemon(tmp_path, "--checkpoint-interval", 0.05) as daemon:
        clients = [Client(daemon.url, seed, models, stop) for seed in range(2)]
        for client in clients:
            client.start()
        try:
            for _ in range(KILLS):
                time.sleep(moments.uniform(0.02, 0.6))
                daemon.kill()
                daemon.start()
        finally:
            stop.set()
        until(lambda: all(client.done for client in clients), 120)
        kept = {key: which for client in clients for key, which in client.kept.items()}
        jobs = daemon.call("GET", "/v1/jobs?limit=1000")["jobs"]
        assert kept and sorted(job["id"] for job in jobs) == sorted(kept)
        # Three kills in a row can beat a job's first checkpoint, and the daemon then stops trying it.
        given_up = [job for job in jobs if job["state"] == "failed"]
        for job in given_up:
            assert "three times" in job["message"]
            daemon.post(job, "resume")
        for job in jobs:
            assert essence(daemon.result(job)) == expected[kept[job["id"]]]
            assert_whole_trace(daemon, job)
        print(
            f"{KILLS} kills, {len(jobs)} jobs kept, {sum(j['resumes'] for j in jobs)} resumes, {len(given_up)} resumed by hand"
        )
    with closing(sqlite3.connect(daemon.data / "saddle.db")) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        owners = "SELECT model FROM jobs UNION SELECT blob FROM checkpoints"
        assert not db.execute(
            f"SELECT id FROM blobs WHERE state != 'garbage' AND id NOT IN ({owners})"
        ).fetchall()
