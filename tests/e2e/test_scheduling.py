"""Who runs, and on how many threads."""

from concurrent.futures import ThreadPoolExecutor

import requests

from tests.e2e.conftest import (
    ENDLESS,
    LONG,
    SHOP,
    assert_whole_trace,
    essence,
    medium_model,
    undisturbed,
)
from tests.support.daemon import Daemon, generate, until


def test_an_urgent_job_preempts_and_no_bit_changes(tmp_path):
    with Daemon(tmp_path, "--workers", 1, "--time-slice", 1e6) as daemon:
        job = daemon.submit(medium_model(), **LONG)
        daemon.until_iteration(job, 1)
        urgent = daemon.submit(medium_model(), **ENDLESS, priority=5)
        daemon.until_iteration(urgent, 1)
        assert daemon.get(job)["state"] == "queued"
        daemon.post(urgent, "cancel")
        assert essence(daemon.result(job)) == essence(undisturbed())
        assert daemon.get(job)["resumes"] == 1
        assert_whole_trace(daemon, job)


def test_equals_take_turns_and_lessers_wait(tmp_path):
    with Daemon(tmp_path, "--workers", 1, "--time-slice", 0.2) as daemon:
        long_ones = [daemon.submit(medium_model(), **ENDLESS) for _ in range(2)]
        lesser = daemon.submit(SHOP, priority=-1)
        assert daemon.submit(SHOP, wait=60)["status"] == "optimal"
        until(lambda: all(daemon.get(job)["resumes"] >= 2 for job in long_ones))
        assert "started_at" not in daemon.get(lesser)


def test_a_lone_job_gets_all_cores_and_two_share_them(tmp_path):
    def load():
        health = daemon.call("GET", "/healthz")
        return health["running"], health["threads"], health["queued"]

    with Daemon(tmp_path, "--cores", 2, "--workers", 8, "--time-slice", 1e6) as daemon:
        first = daemon.submit(generate("flow", 60_000), **ENDLESS)
        assert until(lambda: load() == (1, 2, 0))
        for _ in range(2):
            daemon.post(first, "fork", {"cold": True})
        assert until(lambda: load() == (2, 2, 1))


def test_jobs_start_only_when_their_memory_fits(tmp_path):
    with Daemon(tmp_path, "--cores", 2, "--max-memory", "7M", "--time-slice", 1e6) as daemon:
        first, second = (daemon.submit(medium_model(), **ENDLESS) for _ in range(2))
        daemon.until_iteration(first, 500)
        assert daemon.get(second)["state"] == "queued"
        daemon.post(first, "pause")
        assert daemon.until_iteration(second, 1)


def test_many_clients_and_repeated_keys(daemon):
    def submit(number):
        headers = {"Idempotency-Key": f"key-{number % 40}"}
        return requests.post(
            f"{daemon.url}/v1/jobs?wait=60", data=SHOP, headers=headers, timeout=90
        ).json()

    with ThreadPoolExecutor(16) as pool:
        jobs = list(pool.map(submit, range(120)))
    assert {job["status"] for job in jobs} == {"optimal"}
    assert (
        len({job["id"] for job in jobs})
        == len(daemon.call("GET", "/v1/jobs?limit=999")["jobs"])
        == 40
    )
    other = daemon.request(
        "POST", "/v1/jobs?tolerance=0.1", data=SHOP, headers={"Idempotency-Key": "key-0"}
    )
    assert other.status_code == 409
