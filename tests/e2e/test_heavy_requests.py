"""Requests that load a large model, or compute on it. tests/soak has the timed form."""

import gzip
import json
import select
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache
from urllib.parse import urlsplit

import pytest
import requests

from tests.e2e.conftest import ENDLESS, SANITIZER, SHOP, medium_model
from tests.support.daemon import Daemon, generate, until


@cache
def large_model():
    """All its ranges take minutes."""
    return generate("storage", 30_000 if SANITIZER else 150_000)


def send(caller, method, path, body=b""):
    """Gives the socket, with nothing read from it."""
    connection = caller.connect(timeout=120)
    head = (
        f"{method} {path} HTTP/1.1\r\nHost: {urlsplit(caller.url).netloc}\r\nConnection: close\r\n"
        f"Authorization: Bearer {caller.token}\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    connection.sendall(head.encode() + body)
    return connection


def reply_on(connection):
    head, body = connection.makefile("rb").read().split(b"\r\n\r\n", 1)
    return int(head.split()[1]), body


def heavy_requests(daemon):
    return daemon.call("GET", "/healthz")["heavy_requests"]


@pytest.fixture
def members(daemon):
    return [daemon.with_token(name, "--member") for name in ("heavy", "light")]


def solved(member, model):
    job = member.submit(model, crossover="on", wait=120)
    assert job["status"] == "optimal"
    return job


def test_ranging_holds_up_nobody_and_ends_with_its_client_or_its_job(daemon, members):
    heavy, light = members
    job, own, small = solved(heavy, large_model()), solved(heavy, SHOP), solved(light, SHOP)
    large = solved(light, large_model())
    with ExitStack() as stack:
        path = f"/v1/jobs/{job['id']}/ranging?format=csv"
        connections = []
        for count in range(1, 21):
            connections.append(stack.enter_context(send(heavy, "GET", path)))
            until(lambda count=count: heavy_requests(daemon) == count, 20)
        for member, finished in (heavy, own), (light, small), (light, large):
            for part in "trace", "result", "ranging?limit=1":
                url = f"{member.url}/v1/jobs/{finished['id']}/{part}"
                assert member.session.get(url, timeout=20).ok
        for connection in connections[2:-1]:
            connection.close()
        until(lambda: heavy_requests(daemon) == 3, 20)
        for connection in connections[:2]:
            connection.close()
        until(lambda: heavy_requests(daemon) == 1, 20)
        heavy.call("DELETE", f"/v1/jobs/{job['id']}")
        assert reply_on(connections[-1])[0] == 404 and heavy_requests(daemon) == 0


def test_a_client_that_has_only_finished_sending_gets_its_reply(members):
    member = members[0]
    with send(member, "POST", "/v1/jobs?iteration_limit=0", generate("flow", 600_000)) as sent:
        sent.shutdown(socket.SHUT_WR)
        status, body = reply_on(sent)
    assert status == 202 and json.loads(body)["nonzeros"] > 500_000


@pytest.mark.skipif(bool(SANITIZER), reason="a sanitizer has memory of its own")
def test_refused_forks_stay_within_the_memory_and_write_nothing(tmp_path):
    with Daemon(tmp_path, "--max-memory", "200M") as daemon:
        member = daemon.with_token("heavy", "--member")
        job = member.submit(generate("flow", 600_000), iteration_limit=1, wait=60)
        used = member.call("GET", "/v1/me")["use"]["stored_bytes"]
        daemon.run("quota", "heavy", "--stored-bytes", used + 1000)
        daemon.stop()
        daemon.start()

        def fork(k):
            url, edits = f"{daemon.url}/v1/jobs/{job['id']}/fork", [{"index": 0, "cost": k}]
            return requests.post(
                url, json={"columns": edits}, headers=member.session.headers, timeout=120
            )

        with ThreadPoolExecutor(32) as pool:
            assert {reply.status_code for reply in pool.map(fork, range(32))} == {403}
        assert daemon.memory("VmHWM") < 200 * 2**20
        assert sum(path.stat().st_size for path in daemon.data.iterdir()) < 2 * used


def test_a_request_and_a_job_that_each_need_all_the_memory_take_turns(tmp_path, shared_daemon):
    model, path = generate("storage", 25_000), "ranging?format=csv&kind=rows&limit=6000"
    job = solved(shared_daemon, model)
    expected = shared_daemon.request("GET", f"/v1/jobs/{job['id']}/{path}").text
    with Daemon(tmp_path, "--max-memory", "20M") as daemon:
        heavy, other = (daemon.with_token(name, "--member") for name in ("heavy", "other"))
        job = solved(heavy, model)
        endless = other.submit(generate("flow", 70_000), **ENDLESS)
        other.until_iteration(endless, 1)
        assert heavy.request("GET", f"/v1/jobs/{job['id']}/{path}").text == expected
        until(lambda: other.get(endless)["resumes"] >= 1)
        with send(heavy, "GET", f"/v1/jobs/{job['id']}/ranging?format=csv"):
            resumes = other.get(endless)["resumes"]
            until(lambda: other.get(endless)["resumes"] >= resumes + 1)
            assert heavy_requests(daemon) == 1


def test_a_small_body_that_unpacks_to_much_is_heavy_too(daemon, members):
    heavy, light = members
    comments = gzip.compress(b"* nothing\n" * 1_000_000) * 100
    running = light.submit(medium_model(), **ENDLESS)
    with send(heavy, "POST", "/v1/jobs", gzip.compress(comments)):
        until(lambda: heavy_requests(daemon) == 1, 20)
        assert light.post(running, "cancel")["state"] == "cancelled"
    until(lambda: heavy_requests(daemon) == 0, 20)


def test_one_member_cannot_take_the_last_connections(tmp_path):
    with Daemon(tmp_path, "--max-connections", 20) as daemon, ExitStack() as stack:
        greedy, other = (daemon.with_token(name, "--member") for name in ("greedy", "other"))
        job = greedy.submit(medium_model(), **ENDLESS)
        for _ in range(25):
            connection = stack.enter_context(send(greedy, "GET", f"/v1/jobs/{job['id']}?wait=100"))
            if select.select([connection], [], [], 0.05)[0]:
                status, body = reply_on(connection)
                assert status == 503 and b"this token has most of them" in body
        assert other.submit(SHOP, wait=60)["status"] == "optimal"
