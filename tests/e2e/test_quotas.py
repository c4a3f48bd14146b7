"""What a member may use, and how members share the cores."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import requests

from tests.e2e.conftest import CASES, ENDLESS, SHOP, medium_model, refusal
from tests.support.daemon import Daemon, generate, saddle, until


def member(daemon, name, *quotas):
    caller = daemon.with_token(name, "--member")
    assert daemon.run("quota", name, *quotas).returncode == 0
    return caller


def use(caller):
    return caller.call("GET", "/v1/me")["use"]


def jobs_of(caller, **filters):
    return caller.call("GET", "/v1/jobs", params={"limit": 1000} | filters)["jobs"]


def rush(caller, model, options, meanwhile=lambda: None):
    """The replies to 32 clients that submit twice each."""

    def submit(_):
        with suppress(requests.RequestException):
            return requests.post(
                f"{caller.url}/v1/jobs",
                model,
                params=options,
                headers=caller.session.headers,
                timeout=120,
            )

    with ThreadPoolExecutor(32) as pool:
        replies = pool.map(submit, range(64))
        meanwhile()
        return [reply for reply in replies if reply is not None]


def test_the_quota_of_jobs_holds_in_a_rush_and_across_a_kill(daemon):
    caller, model = member(daemon, "grid", "--queued-jobs", 5), medium_model()

    def kill():
        until(lambda: use(caller)["queued_jobs"] > 0)
        daemon.kill()

    rush(caller, model, ENDLESS, kill)
    daemon.start()
    refused = [reply for reply in rush(caller, model, ENDLESS) if not reply.ok]
    assert len(jobs_of(caller)) == use(caller)["queued_jobs"] == 5
    assert "quota queued_jobs is 5, of which 5 are in use" in refusal(refused[-1], 429)
    first = jobs_of(caller)[0]
    caller.post(first, "pause")
    refusal(
        caller.request(
            "POST",
            f"/v1/jobs/{first['id']}/sweep",
            json={"columns": [{"index": 0}], "scales": [1, 2]},
        ),
        429,
    )
    caller.post(first, "fork", {})
    refusal(caller.request("POST", f"/v1/jobs/{first['id']}/resume"), 429)
    assert (
        b"queued_jobs   5 of 5"
        in saddle("whoami", "--url", daemon.url, "--token", caller.token).stdout
    )


def test_the_quota_of_bytes_holds_in_a_rush_and_deleting_frees_it(tmp_path):
    with Daemon(tmp_path, "--workers", 1) as daemon:
        operator, caller = (
            daemon.with_token("operator"),
            member(daemon, "grid", "--stored-bytes", "2M"),
        )
        operator.submit(medium_model(), priority=1, **ENDLESS)
        refused = [reply for reply in rush(caller, medium_model(), {}) if not reply.ok]
        used = use(caller)["stored_bytes"]
        assert (
            2** 20 < used <= 2** 21
            and f"stored_bytes is 2097152, of which {used} are in use" in refusal(refused[-1], 403)
        )
        for job in jobs_of(caller):
            caller.call("DELETE", f"/v1/jobs/{job['id']}")
        assert use(caller)["stored_bytes"] == 0


def test_stored_bytes_follow_checkpoints_repairs_and_sweeps(daemon):
    caller = member(daemon, "grid")
    caller.submit(medium_model(), wait=60)
    short = caller.submit((CASES / "short-of-supply.lp").read_bytes(), wait=60)
    caller.post(
        caller.post(short, "fork", {"repair": True}, wait=60),
        "sweep",
        {"columns": [{"index": 0}], "scales": [1, 2]},
        wait=60,
    )
    with closing(sqlite3.connect(daemon.data / "saddle.db")) as db:
        assert db.execute("SELECT sum(size) FROM blobs WHERE state = 'live'").fetchone() == (
            use(caller)["stored_bytes"],
        )
    for job in jobs_of(caller):
        caller.call("DELETE", f"/v1/jobs/{job['id']}")
    assert use(caller)["stored_bytes"] == 0


def test_the_quota_of_priority(daemon):
    caller = member(daemon, "grid", "--priority", 0)
    assert "quota priority is 0" in refusal(
        caller.request("POST", "/v1/jobs?priority=1", data=SHOP), 403
    )
    daemon.run("quota", "grid", "--priority", "none")
    assert (
        caller.submit(SHOP, priority=1)["priority"] == 1
        and caller.call("GET", "/v1/me")["quotas"] == {}
    )
    assert (
        daemon.run("quota", "nobody").returncode == 1
        and daemon.run("quota", "grid", "--threads", 0).returncode == 2
    )


def test_the_quota_of_threads_leaves_cores_idle_and_can_change(tmp_path):
    with Daemon(tmp_path, "--cores", 4, "--time-slice", 1000) as daemon:
        caller = member(daemon, "grid", "--threads", 1)
        first, second = (caller.submit(medium_model(), **ENDLESS) for _ in range(2))
        caller.until_iteration(first, 1)
        assert "quota" in caller.get(second)["wait_reason"] and use(caller)["threads"] == 1
        for threads in (2, 1):
            daemon.run("quota", "grid", "--threads", threads)
            until(lambda threads=threads: use(caller)["threads"] == threads)


def test_a_small_job_passes_another_members_queue(tmp_path):
    with Daemon(tmp_path, "--workers", 1, "--time-slice", 100_000) as daemon:
        busy, other = member(daemon, "busy"), member(daemon, "other")
        jobs = [busy.submit(medium_model(), **ENDLESS) for _ in range(20)]
        assert other.submit(SHOP, wait=30)["status"] == "optimal"
        assert "other jobs are ahead" in until(
            lambda: (
                busy.get(jobs[-1]).get("wait_reason", "").startswith("Every")
                and busy.get(jobs[-1])["wait_reason"]
            )
        )
        assert (
            other.submit(SHOP, priority=-1, wait=1)["wait_reason"]
            == "Jobs of a higher priority come first."
        )


def test_cores_are_divided_by_member_and_not_by_job(tmp_path):
    with Daemon(tmp_path, "--cores", 4, "--time-slice", 100_000) as daemon:
        many, wide = member(daemon, "many"), member(daemon, "wide")
        for _ in range(8):
            many.submit(medium_model(), **ENDLESS)
        until(lambda: use(many)["threads"] == 4)
        job = wide.submit(generate("flow", 200_000), **ENDLESS)
        until(
            lambda: (
                use(many)["threads"] == use(wide)["threads"] == 2
                and len(jobs_of(many, state="running")) == 2
            )
        )
        assert "share of the cores" in jobs_of(many, state="queued")[0]["wait_reason"]
        wide.post(job, "cancel")
        until(lambda: use(many)["threads"] == 4)
