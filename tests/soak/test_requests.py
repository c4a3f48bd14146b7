"""One member makes random heavy requests on large models, while another goes about small work.

SOAK_SECONDS and SOAK_SEED choose the run. Only the order of the requests depends on the clock.
"""

import gzip
import os
import random
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import requests

from tests.e2e.conftest import ENDLESS, SHOP, medium_model
from tests.support.daemon import Daemon, generate, until

SECONDS, SEED = float(os.environ.get("SOAK_SECONDS", "180")), os.environ.get("SOAK_SEED", "1")
CLIENTS = 12
EXPECTED = {200, 202, 403, 409, 413, 429}
MAX_MEMORY = 450 * 2**20
# As docs/operations.md gives it.
ALLOWANCE = MAX_MEMORY // 8 + 100 * 2**20


def heavy_request(rng, jobs, uploads):
    """A method, a path and the keywords for `requests`."""
    job, other = (f"/v1/jobs/{job['id']}" for job in rng.sample(jobs, 2))
    edits = {"columns": [{"pattern": f"*{rng.randrange(10)}", "scale": 1 + rng.random()}]}
    sweep = {"columns": [{"pattern": "*1"}], "scales": [1.1, 1.2, 1.3]}
    short = "time_limit=2"
    return rng.choice(
        [
            ("POST", f"/v1/jobs?{short}", {"data": rng.choice(uploads)}),
            ("POST", f"{job}/fork?{short}", {"json": edits}),
            ("POST", f"{job}/fork?{short}", {"json": edits | {"repair": True}}),
            ("POST", f"{job}/sweep?{short}", {"json": sweep}),
            ("POST", f"{job}/resume", {}),
            ("GET", f"{job}/result?format={rng.choice(['json', 'csv', 'bas'])}", {}),
            ("GET", f"{job}/model?format={rng.choice(['json', 'mps', 'lp'])}", {}),
            ("GET", f"{job}/solution?search={rng.randrange(1000)}", {}),
            ("GET", f"{job}/difference?from={other.split('/')[-1]}", {}),
            ("GET", f"{job}/ranging?offset={rng.randrange(10_000)}&limit=2000", {}),
            ("GET", f"{job}/ranging?format=csv&kind=rows&pattern=*{rng.randrange(100)}", {}),
        ]
    )


def make_heavy_requests(member, rng, jobs, uploads, deadline):
    outcomes = Counter()
    while time.monotonic() < deadline:
        method, path, keywords = heavy_request(rng, jobs, uploads)
        abandons = rng.random() < 0.5
        try:
            reply = requests.request(
                method,
                member.url + path,
                headers=member.session.headers,
                timeout=(60, rng.uniform(0.05, 1.5) if abandons else 900),
                **keywords,
            )
            assert reply.status_code in EXPECTED, f"{method} {path}: {reply.text}"
            outcomes[reply.status_code] += 1
        except (requests.Timeout, requests.ConnectionError):
            assert abandons
            outcomes["abandoned"] += 1
    return outcomes


def delete_what_ends(member, jobs, clients):
    """Requests outlast the deadline, and a full store would lose the jobs that they are about."""
    while not all(client.done() for client in clients):
        for job in member.call("GET", "/v1/jobs?state=finished&limit=1000")["jobs"]:
            if job["id"] not in {kept["id"] for kept in jobs}:
                member.call("DELETE", f"/v1/jobs/{job['id']}")
        time.sleep(1)


def do_small_work(member, finished, deadline):
    """The longest wait for each kind of request, and the jobs that it has made."""
    longest, jobs = defaultdict(float), []

    @contextmanager
    def timing(kind):
        began = time.monotonic()
        yield
        longest[kind] = max(longest[kind], time.monotonic() - began)

    while time.monotonic() < deadline:
        with timing("submit"):
            job = member.submit(SHOP if len(jobs) % 4 else medium_model(), **ENDLESS)
        for _ in range(5):
            with timing("poll"):
                member.get(job)
            with timing("trace"):
                member.get(job, "trace")
            with timing("result"):
                member.get(finished, "result")
            time.sleep(0.1)
        with timing("cancel"):
            member.request("POST", f"/v1/jobs/{job['id']}/cancel")
        jobs.append(job)
    return longest, jobs


def test_heavy_requests_hold_up_nobody_else(tmp_path):
    flags = ("--max-memory", MAX_MEMORY, "--retain-size", "1000M", "--retain-grace", 0.01)
    uploads = [generate("storage", 500_000), gzip.compress(generate("flow", 1_500_000), 1)]
    with Daemon(tmp_path, *flags) as daemon:
        heavy, light = (daemon.with_token(name, "--member") for name in ("heavy", "light"))
        daemon.run("quota", "heavy", "--stored-bytes", "700M", "--queued-jobs", 12)
        finished = light.submit(SHOP, wait=60)
        jobs = [heavy.submit(model, crossover="on", wait=600) for model in uploads]
        assert [job["status"] for job in jobs] == ["optimal"] * 2
        deadline = time.monotonic() + SECONDS
        with ThreadPoolExecutor(CLIENTS + 1) as pool:
            clients = [
                pool.submit(
                    make_heavy_requests,
                    heavy,
                    random.Random(f"{SEED} {k}"),
                    jobs,
                    uploads,
                    deadline,
                )
                for k in range(CLIENTS)
            ]
            deleting = pool.submit(delete_what_ends, heavy, jobs, clients)
            longest, small_jobs = do_small_work(light, finished, deadline)
            outcomes = sum((client.result() for client in clients), Counter())
            deleting.result()
        until(lambda: daemon.call("GET", "/healthz")["heavy_requests"] == 0, 10)
        peak = daemon.memory("VmHWM")
        print(f"\nheavy requests: {dict(outcomes)}; peak {peak >> 20} MB of {MAX_MEMORY >> 20}")
        print("longest waits:", {kind: round(seconds, 2) for kind, seconds in longest.items()})
        assert outcomes[200] and outcomes[202] and outcomes["abandoned"]
        assert max(longest[kind] for kind in ("poll", "trace", "result", "cancel")) < 1
        assert {light.get(job)["state"] for job in small_jobs} <= {"cancelled", "finished"}
        assert peak <= MAX_MEMORY + ALLOWANCE
