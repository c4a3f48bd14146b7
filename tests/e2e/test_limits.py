"""Each limit refuses clearly, and other requests are served meanwhile."""

import gzip
import time
from contextlib import ExitStack, suppress

import pytest
import requests

from tests.e2e.conftest import ENDLESS, SANITIZER, SHOP, medium_model, refusal
from tests.support.daemon import Daemon, generate, until

# AddressSanitizer needs terabytes of address space.
MEMORY_CAP = () if SANITIZER else ("prlimit", f"--as={1 << 30}")


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("body", "100K"),
        ("decompressed", "100K"),
        ("rows", 99),
        ("columns", 99),
        ("nonzeros", 99),
        ("memory", "2M"),
    ],
)
def test_size_limits(tmp_path, flag, value):
    with Daemon(tmp_path, f"--max-{flag}", value) as daemon:
        assert "limit" in refusal(daemon.request("POST", "/v1/jobs", data=medium_model()), 413)
        assert "limit" in refusal(
            daemon.request("POST", "/v1/jobs", data=iter([medium_model()])), 413
        )
        assert daemon.solve(SHOP)["status"] == "optimal"


def test_bombs_under_a_memory_cap(tmp_path):
    with Daemon(
        tmp_path, "--max-decompressed", "64M", "--max-memory", "700M", prefix=MEMORY_CAP
    ) as daemon:
        for filler in (b" ", b"\n", b"0,"):
            opening = b'{"model": {"objective": [' if filler == b"0," else b"NAME\n"
            bomb = gzip.compress(opening) + gzip.compress(filler * (1 << 20)) * 4000
            assert "limit" in refusal(daemon.request("POST", "/v1/jobs", data=bomb), 413)
        assert "nested" in refusal(
            daemon.request("POST", "/v1/jobs", data=b'{"model":' + b"[" * 100_000), 413
        )
        with daemon.connect(timeout=30) as client:
            client.sendall(
                b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 900000000000\r\n\r\n"
            )
            assert b" 413 " in client.recv(100)
        assert daemon.solve(SHOP)["status"] == "optimal"


def test_crawling_clients_are_dropped(tmp_path):
    with Daemon(tmp_path, "--idle-timeout", 1, prefix=MEMORY_CAP) as daemon, ExitStack() as stack:
        openings = (
            b"GET / HTTP/1.1\r\nX: ",
            b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999\r\n\r\n",
        )
        crawlers = [stack.enter_context(daemon.connect(timeout=30)) for _ in range(20)]
        for k, crawler in enumerate(crawlers):
            crawler.sendall(openings[k % 2])
        for _ in range(200):
            for crawler in list(crawlers):
                try:
                    crawler.sendall(b"a")
                except OSError:
                    crawlers.remove(crawler)
            if not crawlers:
                break
            assert daemon.call("GET", "/healthz")["status"] == "ok"
            time.sleep(0.1)
        assert not crawlers
        assert daemon.submit(medium_model(), **ENDLESS, wait=2)["state"] == "running"


def test_too_many_connections(tmp_path):
    def status():
        with suppress(requests.ConnectionError):
            return requests.get(f"{daemon.url}/healthz", timeout=30).status_code

    with Daemon(tmp_path, "--max-connections", 4) as daemon:
        with ExitStack() as stack:
            for _ in range(4):
                stack.enter_context(daemon.connect(timeout=30))
            assert until(lambda: status() == 503)
        assert until(lambda: status() == 200)


def test_a_full_queue(tmp_path):
    with Daemon(tmp_path, "--workers", 1, "--max-queue", 1) as daemon:
        daemon.until_iteration(daemon.submit(medium_model(), **ENDLESS, priority=1), 1)
        queued = daemon.submit(SHOP, {"Idempotency-Key": "a"})
        reply = daemon.request("POST", "/v1/jobs", data=SHOP)
        assert "queue" in refusal(reply, 429) and int(reply.headers["Retry-After"]) > 0
        assert daemon.submit(SHOP, {"Idempotency-Key": "a"})["id"] == queued["id"]


@pytest.mark.parametrize("flags", [("--retain-days", 1e-6), ("--retain-size", "1M"), ()])
def test_retention_and_deletion_give_space_back(tmp_path, flags):
    with Daemon(tmp_path, *flags, "--retain-grace", 0.1) as daemon:
        paused = daemon.submit(SHOP, **ENDLESS | {"restart": "adaptive", "primal_weight": 1e-30})
        daemon.post(paused, "pause")
        job = daemon.submit(generate("flow", 150_000), iteration_limit=1)
        if not flags:
            daemon.get(job, wait=60)
            daemon.call("DELETE", f"/v1/jobs/{job['id']}")
        until(lambda: daemon.request("GET", f"/v1/jobs/{job['id']}").status_code == 404)
        assert until(lambda: sum(path.stat().st_size for path in daemon.data.iterdir()) < 1 << 20)
        assert daemon.get(paused)["state"] == "paused"


def test_retention_by_size_deletes_no_more_than_it_must(tmp_path):
    def stored_bytes():
        return sum(path.stat().st_size for path in daemon.data.iterdir())

    with Daemon(tmp_path) as daemon:
        model = generate("flow", 50_000)
        jobs = [daemon.submit(model, iteration_limit=1, wait=60) for _ in range(3)]
    limit = stored_bytes() * 5 // 6
    with Daemon(tmp_path, "--retain-size", limit, "--retain-grace", 0.1) as daemon:
        until(lambda: stored_bytes() < limit)
        kept = [job["id"] for job in daemon.call("GET", "/v1/jobs")["jobs"]]
        assert kept == [jobs[2]["id"], jobs[1]["id"]]


def test_retention_by_size_spares_a_new_result(tmp_path):
    with Daemon(tmp_path, "--retain-size", "100K") as daemon:
        paused = daemon.submit(generate("flow", 50_000), **ENDLESS)
        daemon.post(paused, "pause")
        job = daemon.submit(SHOP, wait=60)
        # Retention looks once a second.
        time.sleep(2.5)
        assert daemon.result(job)["status"] == "optimal"
