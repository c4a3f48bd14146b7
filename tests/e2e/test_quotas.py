"""What a member may use, and how members share the cores."""

import sqlite3
import time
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


def blobs_written(daemon):
    with closing(sqlite3.connect(daemon.data / "saddle.db")) as db:
        return db.execute("SELECT seq FROM sqlite_sequence WHERE name = 'blobs'").fetchone()[0]


def test_a_refused_or_repeated_request_writes_nothing(daemon):
    small, other = member(daemon, "small", "--stored-bytes", "1M"), member(daemon, "other")
    model, key = generate("flow", 400_000), {"Idempotency-Key": "once"}
    job = other.submit(model, key, iteration_limit=1, wait=60)
    before = blobs_written(daemon)
    assert "stored_bytes" in refusal(small.request("POST", "/v1/jobs", data=model), 403)
    assert other.submit(model, key, iteration_limit=1)["id"] == job["id"]
    assert blobs_written(daemon) == before


def test_what_is_still_being_written_does_not_count_towards_retention(tmp_path):
    with Daemon(tmp_path, "--retain-size", "2M", "--retain-grace", 0.01) as daemon:
        job = daemon.submit(SHOP, wait=60)
        with closing(sqlite3.connect(daemon.data / "saddle.db")) as db, db:
            blob = db.execute("INSERT INTO blobs (state, size) VALUES ('writing', 40e6)").lastrowid
            db.executemany(
                "INSERT INTO chunks VALUES (?, ?, zeroblob(1000000))",
                [(blob, k) for k in range(40)],
            )
        time.sleep(2.5)
        assert daemon.get(job)["state"] == "finished"
        with closing(sqlite3.connect(daemon.data / "saddle.db")) as db, db:
            db.execute("UPDATE blobs SET state = 'live' WHERE id = ?", [blob])
        until(lambda: not jobs_of(daemon))


def sweep_of(caller, job, values, **parameters):
    body = {"columns": [{"index": 0}], "scales": [1 + k / 100 for k in range(values)]}
    return caller.request("POST", f"/v1/jobs/{job['id']}/sweep", json=body, params=parameters)


def test_a_sweep_that_would_pass_a_quota_is_refused(daemon):
    caller = member(daemon, "grid", "--stored-bytes", "8M", "--queued-jobs", 300)
    job = caller.submit(medium_model(), wait=60)
    assert "sweep fewer values" in refusal(sweep_of(caller, job, 200), 403)
    daemon.run("quota", "grid", "--queued-jobs", 3)
    assert "split the sweep" in refusal(sweep_of(caller, job, 4), 429)
    jobs = sweep_of(caller, job, 3, wait=60).json()["jobs"]
    assert [job["status"] for job in jobs] == ["optimal"] * 3


def test_jobs_do_not_begin_once_earlier_ones_have_filled_the_quota(tmp_path):
    with Daemon(tmp_path, "--workers", 1) as daemon:
        operator = daemon.with_token("operator")
        caller = member(daemon, "grid", "--stored-bytes", "2M")
        obstacle = operator.submit(medium_model(), priority=1, **ENDLESS)
        parent = caller.submit(medium_model())
        assert sweep_of(caller, parent, 50).ok
        operator.post(obstacle, "cancel")
        until(lambda: use(caller)["queued_jobs"] == 0)
        assert 2**21 < use(caller)["stored_bytes"] < 2**22
        held = jobs_of(caller, state="paused")[0]
        assert "has not begun, since grid's quota stored_bytes is 2097152" in held["message"]
        for job in jobs_of(caller, state="finished"):
            caller.call("DELETE", f"/v1/jobs/{job['id']}")
        assert caller.post(held, "resume", wait=60)["status"] == "optimal"


def test_a_shared_model_passes_to_whoever_still_uses_it(daemon):
    operator, caller = daemon.with_token("operator"), member(daemon, "grid")
    job = caller.submit(medium_model(), wait=60)
    fork = operator.post(job, "fork", {}, wait=60)
    before = use(operator)["stored_bytes"]
    caller.call("DELETE", f"/v1/jobs/{job['id']}")
    assert use(caller)["stored_bytes"] == 0 and use(operator)["stored_bytes"] > before + 100_000
    operator.call("DELETE", f"/v1/jobs/{fork['id']}")
    assert use(caller)["stored_bytes"] == use(operator)["stored_bytes"] == 0


def test_a_sweeps_label_means_the_callers_own_first(daemon):
    mine, theirs, third = (member(daemon, name) for name in ("mine", "theirs", "third"))
    sweep_of(mine, mine.submit(SHOP, wait=60), 2, label="gas", wait=60)
    shared = sweep_of(theirs, theirs.submit(SHOP, wait=60), 3, label="gas", wait=60).json()
    theirs.post(shared["jobs"][0], "share", {"members": ["*"]})
    for caller, owner, count in (mine, "mine", 2), (theirs, "theirs", 3), (third, "theirs", 1):
        sweep = caller.call("GET", "/v1/sweep?label=gas")
        assert (sweep["owner"], len(sweep["jobs"])) == (owner, count)
    shown = saddle("table", "gas", "--url", daemon.url, "--token", third.token).stdout
    assert shown.startswith(b"owner: theirs\n")


def test_a_sweeps_job_with_the_longest_name_can_be_forked(daemon):
    job = daemon.submit(SHOP, name="é" * 500, wait=60)
    child = daemon.get(sweep_of(daemon, job, 2, wait=60).json()["jobs"][0])
    assert child["name"] == "é" * 497 + " at 1"
    assert daemon.post(child, "fork", {})["name"] == child["name"]


def test_the_audit_trail_prints_no_control_character(daemon):
    daemon.submit(SHOP, name="a\x9b31mb\x85\x1bc é")
    assert daemon.run("audit").stdout.endswith(" a?31mb??c é\n")
