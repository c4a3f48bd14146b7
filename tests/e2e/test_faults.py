"""A failing disk, failing memory, damaged data and crashes."""

import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.e2e.conftest import (
    ENDLESS,
    LONG,
    SANITIZER,
    SHOP,
    assert_whole_trace,
    essence,
    medium_model,
    refusal,
    undisturbed,
    with_faults,
)
from tests.support.daemon import Daemon, generate, until


@pytest.fixture
def faulty(tmp_path):
    with Daemon(tmp_path, "--workers", 1, "--time-slice", 1e6, env=with_faults(tmp_path)) as daemon:
        yield daemon


def execute(daemon, sql):
    with closing(sqlite3.connect(daemon.data / "saddle.db")) as db, db:
        return db.execute(sql).fetchall()


@pytest.mark.parametrize(("fault", "status"), [("full", 507), ("write", 503), ("sync", 503)])
def test_a_failing_disk_refuses_new_work_and_loses_none(faulty, tmp_path, fault, status):
    done, job = faulty.submit(SHOP, wait=60), faulty.submit(medium_model(), **LONG)
    faulty.until_iteration(job, 1)
    (tmp_path / fault).touch()
    for body in (SHOP, SHOP + b"* padding\n" * 400_000):
        refusal(faulty.request("POST", "/v1/jobs", data=body), status)
    health = faulty.request("GET", "/healthz")
    assert (health.status_code, health.json()["status"]) == (503, "degraded")
    assert faulty.result(done)["status"] == "optimal"
    until(lambda: faulty.request("GET", "/healthz").json()["running"] == 0)
    (tmp_path / fault).unlink()
    until(lambda: faulty.request("GET", "/healthz").ok)
    assert essence(faulty.result(job)) == essence(undisturbed())
    assert_whole_trace(faulty, job)
    assert len(faulty.call("GET", "/v1/jobs")["jobs"]) == 2 and faulty.get(job)["resumes"] == 0


def test_a_job_without_memory_fails_alone(faulty, tmp_path):
    blocker = faulty.submit(medium_model(), **ENDLESS)
    large, small = faulty.submit(generate("flow", 200_000), iteration_limit=5), faulty.submit(SHOP)
    (tmp_path / "memory").touch()
    faulty.post(blocker, "cancel")
    failed = faulty.get(large, wait=60)
    assert (failed["state"], failed["message"]) == ("failed", "out of memory")
    assert faulty.result(small)["status"] == "optimal"
    (tmp_path / "memory").unlink()
    assert faulty.post(large, "resume", wait=60)["status"] == "iteration_limit"


@pytest.mark.parametrize(
    "which", ["= (SELECT max(blob) FROM checkpoints)", "IN (SELECT blob FROM checkpoints)"]
)
def test_a_damaged_checkpoint_falls_back(daemon, which):
    job = daemon.submit(medium_model(), **LONG)
    daemon.until_iteration(job, 200)
    daemon.post(job, "pause")
    daemon.stop()
    execute(
        daemon, f"UPDATE chunks SET bytes = substr(bytes, 1, length(bytes) - 50) WHERE blob {which}"
    )
    daemon.start().post(job, "resume")
    assert essence(daemon.result(job)) == essence(undisturbed())
    assert "damaged" in daemon.get(job)["warnings"][0]
    assert_whole_trace(daemon, job)


def test_three_starts_without_progress_fail_a_job(daemon):
    # The search for a weight comes before the first checkpoint, and with PPM it takes minutes.
    job = daemon.submit(
        generate("flow", 20_000 if SANITIZER else 200_000), preset="paper", method="ppm"
    )
    for start in range(3):
        until(
            lambda start=start: (
                (now := daemon.get(job))["state"] == "running" and now["resumes"] == start
            )
        )
        daemon.kill()
        daemon.start()
    assert daemon.get(job)["state"] == "failed" and "three times" in daemon.get(job)["message"]


def test_a_newer_database_is_refused_untouched(daemon):
    daemon.stop()
    execute(daemon, "PRAGMA user_version = 999")
    before = (daemon.data / "saddle.db").read_bytes()
    with pytest.raises(RuntimeError, match="newer version"):
        daemon.start()
    assert (daemon.data / "saddle.db").read_bytes() == before


def test_a_backup_taken_while_running_continues(daemon, tmp_path):
    job = daemon.submit(medium_model(), **LONG)
    daemon.until_iteration(job, 1)
    (tmp_path / "copy" / "data").mkdir(parents=True)
    subprocess.run([*daemon.command, "backup", tmp_path / "copy/data/saddle.db"], check=True)
    with Daemon(tmp_path / "copy") as restored:
        assert essence(restored.result(job)) == essence(undisturbed())
