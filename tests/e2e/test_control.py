"""Pause, resume, kill, cancel, delete, start and fork."""

import random
import time

import pytest

from tests.e2e.conftest import (
    ENDLESS,
    FIRST_ORDER,
    LONG,
    SHOP,
    assert_whole_trace,
    essence,
    medium_model,
    refusal,
    undisturbed,
)
from tests.support.daemon import Daemon, generate, solve


def pause_and_resume(daemon, job):
    if daemon.request("POST", f"/v1/jobs/{job['id']}/pause").ok:
        assert daemon.post(job, "pause")["state"] == "paused"
        assert daemon.get(job, "result")["status"] == "in_progress"
        daemon.post(job, "resume")


def kill(daemon, _):
    daemon.kill()
    daemon.start()


def terminate(daemon, _):
    daemon.stop()
    daemon.start()


@pytest.mark.parametrize("interrupt", [kill, terminate, pause_and_resume])
def test_interruptions_change_no_bit(tmp_path, interrupt):
    moments = random.Random(1)
    with Daemon(tmp_path, "--checkpoint-interval", 0.07) as daemon:
        job = daemon.submit(medium_model(), **LONG)
        for share in (0.01, 0.05, 0.15, 0.3, 0.5):
            daemon.until_iteration(job, share * LONG["iteration_limit"])
            time.sleep(moments.uniform(0, 0.04))
            interrupt(daemon, job)
        assert essence(daemon.result(job)) == essence(undisturbed())
        assert daemon.get(job)["resumes"] >= 2
        assert_whole_trace(daemon, job)


def test_limits_can_be_raised_and_the_tolerance_tightened(daemon):
    job = daemon.submit(medium_model(), iteration_limit=333, tolerance=1e-4, wait=600)
    assert (job["status"], job["progress"]["iteration"]) == ("iteration_limit", 333)
    path = f"/v1/jobs/{job['id']}/resume"
    assert "iteration_limit" in refusal(daemon.request("POST", path), 409)
    assert "method" in refusal(daemon.request("POST", path + "?method=egm"), 400)
    daemon.post(job, "resume", {"options": {"iteration_limit": 10**9}})
    assert essence(daemon.result(job)) == essence(solve(medium_model(), tolerance=1e-4))
    assert "tighter" in refusal(daemon.request("POST", path), 409)
    assert daemon.post(job, "resume", tolerance=1e-6, wait=600)["status"] == "optimal"
    assert (
        max(daemon.result(job)[error] for error in ("primal_residual", "dual_residual", "gap"))
        <= 1e-6
    )


def test_the_daemons_time_limit(tmp_path):
    with Daemon(tmp_path, "--time-limit", 0.3) as daemon:
        job = daemon.submit(medium_model(), **ENDLESS, wait=600)
        assert job["status"] == daemon.result(job)["status"] == "time_limit"
        later = daemon.post(job, "resume", time_limit=job["progress"]["seconds"] + 0.5, wait=600)
        assert (
            later["status"] == "time_limit"
            and later["progress"]["iteration"] > job["progress"]["iteration"]
        )


def test_cancel_and_delete(daemon):
    running, finished = daemon.submit(medium_model(), **ENDLESS), daemon.submit(SHOP, wait=60)
    daemon.until_iteration(running, 1)
    assert daemon.post(running, "cancel")["state"] == "cancelled"
    assert "finished" in refusal(daemon.request("POST", f"/v1/jobs/{finished['id']}/pause"), 409)
    assert daemon.post(running, "resume")["state"] in ("queued", "running")
    child = daemon.post(finished, "fork")
    for job in (running, finished):
        assert daemon.request("DELETE", f"/v1/jobs/{job['id']}").status_code == 204
        refusal(daemon.request("GET", f"/v1/jobs/{job['id']}/trace"), 404)
    assert daemon.result(child)["primal_objective"] == pytest.approx(11, abs=1e-4)


def test_a_start_survives_presolve(daemon):
    job = daemon.submit(medium_model(), tolerance=1e-7, **FIRST_ORDER)
    solved, model = daemon.result(job), daemon.get(job, "model")
    warm = {"model": model, "start": {"x": solved["x"], "y": solved["y"]}}
    assert daemon.solve(warm, **FIRST_ORDER)["iterations"] < solved["iterations"] / 10
    for part in "xy":
        result = daemon.solve({"model": model, "start": {part: solved[part]}})
        assert result["primal_objective"] == pytest.approx(solved["primal_objective"], rel=1e-4)


def test_forks_edit_by_name_and_index(daemon):
    parent = daemon.submit(
        SHOP, tolerance=1e-9, method="pdhg", restart_length=50, keep_checkpoints="all", wait=60
    )
    edits = {
        "rows": [{"name": "labour", "upper": 5}],
        "columns": [{"index": 0, "cost": 4, "upper": None}],
    }
    child = daemon.post(parent, "fork", edits | {"options": {"method": "auto"}})
    assert child["parent"] == parent["id"] and child["options"]["tolerance"] == 1e-9
    assert daemon.result(child)["primal_objective"] == pytest.approx(20)
    assert daemon.get(parent, "model")["row_upper"] == [4, 9]
    early = daemon.post(parent, "fork", {"checkpoint": 1}, iteration_limit=0)
    assert daemon.result(early)["x"] == daemon.get(parent, "checkpoints/1")["x"]
    path = f"/v1/jobs/{parent['id']}/fork"
    assert "'glue'" in refusal(
        daemon.request("POST", path, json={"rows": [{"name": "glue", "upper": 1}]}), 400
    )
    assert "9999" in refusal(daemon.request("POST", path, json={"checkpoint": 9999}), 404)


def test_a_forks_key_stands_for_the_request_alone(daemon):
    parent = daemon.submit(medium_model(), iteration_limit=40, wait=60)

    def fork(body):
        path = f"/v1/jobs/{parent['id']}/fork"
        return daemon.request("POST", path, json=body, headers={"Idempotency-Key": "once"})

    child = fork({}).json()["id"]
    refusal(fork({"cold": True}), 409)
    daemon.post(parent, "resume", iteration_limit=80, wait=60)
    assert fork({}).json()["id"] == child
    daemon.call("DELETE", f"/v1/jobs/{parent['id']}")
    assert fork({}).json()["id"] == child


def test_a_fork_of_a_queued_fork_keeps_the_warm_start(tmp_path):
    with Daemon(tmp_path, "--workers", 1) as daemon:
        parent = daemon.submit(medium_model(), tolerance=1e-4, wait=60)
        blocker = daemon.submit(medium_model(), **ENDLESS, priority=1)
        daemon.until_iteration(blocker, 1)
        child = daemon.post(parent, "fork", iteration_limit=0)
        grandchild = daemon.post(child, "fork")
        daemon.post(blocker, "cancel")
        assert daemon.result(grandchild)["x"] == daemon.result(child)["x"]
        assert daemon.result(child)["primal_objective"] == pytest.approx(
            daemon.result(parent)["primal_objective"], rel=1e-3
        )


def test_the_latest_restart_point_is_on_disk_however_short_the_epochs(daemon):
    model = generate("flow", 200_000)
    options = {"method": "pdhg", "restart_length": 2, "iteration_limit": 41}
    job = daemon.submit(model, **options, wait=60)
    assert 20 in [each["restart"] for each in daemon.get(job, "checkpoints")["checkpoints"]]
    budgeted = daemon.solve(model, **options, checkpoints="budgeted")
    assert essence(budgeted) == essence(daemon.result(job))
