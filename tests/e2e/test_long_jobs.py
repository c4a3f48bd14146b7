"""Sharing a core or the memory can slow a job, but never stop it. tests/soak has the timed form."""

from functools import cache

import numpy as np
import scipy.sparse as sp

from tests.e2e.conftest import ENDLESS, SHOP, assert_whole_trace, essence, estimate_of, medium_model
from tests.support.daemon import Daemon, generate, solve, until
from tests.support.lp import Lp
from tests.support.random_lp import scattered_lp

BARRIER = {"method": "barrier", "iteration_limit": 3}


@cache
def dense_model():
    """A step of the barrier takes many times as long as setting it up again does."""
    return scattered_lp(3500)


@cache
def undisturbed_barrier():
    return solve(dense_model(), **BARRIER)


def test_steps_that_outlast_the_time_slice_are_not_thrown_away(tmp_path):
    with Daemon(tmp_path, "--cores", 1, "--time-slice", 0.01) as daemon:
        job = daemon.submit(dense_model(), **BARRIER)
        daemon.until_iteration(job, 0)
        daemon.post(job, "pause")
        daemon.submit(medium_model(), **ENDLESS)
        job = daemon.post(job, "resume", wait=60)
        assert job["state"] == "finished" and job["resumes"] <= 4
        assert essence(daemon.result(job)) == essence(undisturbed_barrier())
        assert_whole_trace(daemon, job)


def test_a_job_that_stays_in_memory_between_turns_changes_no_bit(tmp_path):
    with Daemon(tmp_path, "--cores", 1) as daemon:
        member, other = (daemon.with_token(name, "--member") for name in ("long", "urgent"))
        job = member.submit(dense_model(), **BARRIER)
        until(lambda: member.get(job)["state"] != "queued")
        until(
            lambda: (
                other.submit(SHOP, priority=1, wait=60)["status"] == "optimal"
                and member.get(job)["state"] == "finished"
            )
        )
        assert member.get(job)["resumes"] >= 1
        assert essence(member.result(job)) == essence(undisturbed_barrier())
        assert_whole_trace(member, job)


def test_a_member_who_has_run_before_does_not_wait_for_ten_set_ups(tmp_path):
    """Both sides are counted in the long job's own seconds, so the machine's speed drops out."""
    with Daemon(tmp_path, "--cores", 1) as daemon:
        member, other = (daemon.with_token(name, "--member") for name in ("long", "other"))
        waiting = other.submit(medium_model(), **ENDLESS)
        other.until_iteration(waiting, 1)
        other.post(waiting, "pause")
        job = member.submit(dense_model(), method="barrier")
        until(lambda: "job_started job=" + job["id"] in daemon.log.read_text())
        other.post(waiting, "resume")
        until(lambda: other.get(waiting)["resumes"] >= 1)
        points = member.get(job, "trace")["points"]
        set_up, step = points[0]["seconds"], points[-1]["seconds"] / len(points)
        assert points[-1]["seconds"] < max(2 * set_up, 2) + 2 * step


def test_a_pause_does_not_wait_for_the_step(tmp_path):
    with Daemon(tmp_path, "--cores", 1) as daemon:
        job = daemon.submit(scattered_lp(7000), method="barrier")
        until(lambda: daemon.get(job)["state"] == "running")
        paused = daemon.post(job, "pause")
        assert paused["state"] == "paused" and "progress" not in paused


def wide_model(columns, rows=1000):
    random, numbers = np.random.default_rng(0), np.arange(columns)
    matrix = sp.csr_matrix((random.uniform(1, 2, columns), (numbers % rows, numbers)))
    demand, bounds = np.full(rows, 0.7 * columns / rows), (np.zeros(columns), np.ones(columns))
    return Lp(matrix, random.uniform(1, 9, columns), demand, demand, *bounds)


def test_a_large_job_goes_back_to_what_is_on_disk_and_loses_no_bit(tmp_path):
    """Its snapshots are too large for a pause to wait for, so those on their way are dropped."""
    options = {"method": "pdhg", "tolerance": 1e-300, "presolve": "false", "threads": 1}
    with Daemon(tmp_path) as daemon:
        job = daemon.submit(wide_model(1_500_000), **options)
        until(lambda: len(daemon.get(job, "checkpoints").get("checkpoints", [])) >= 2)
        limit = daemon.post(job, "pause")["progress"]["iteration"] + 50
        restart = daemon.get(job, "checkpoints")["checkpoints"][-1]
        assert daemon.get(job, "result", vectors="false")["iterations"] == restart["iteration"]
        job = daemon.post(job, "resume", iteration_limit=limit, wait=60)
        undisturbed = daemon.post(job, "fork", {"cold": True}, wait=60)
        assert job["status"] == undisturbed["status"] == "iteration_limit"
        assert job["progress"] | {"seconds": 0} == undisturbed["progress"] | {"seconds": 0}
        assert_whole_trace(daemon, job)


def test_the_simplex_methods_factor_waits_for_other_jobs_memory(tmp_path, shared_daemon):
    model, other = scattered_lp(1500), generate("flow", 100_000)
    options = {"method": "halpern", "crossover": "on"}
    alone = shared_daemon.submit(model, wait=60, **options)
    memory = estimate_of(alone) + estimate_of(shared_daemon.submit(other, iteration_limit=0))
    with Daemon(tmp_path, "--cores", 2, "--max-memory", 2 * memory) as daemon:
        member, neighbour = (daemon.with_token(name, "--member") for name in ("one", "other"))
        holder = neighbour.submit(other, **ENDLESS)
        job = member.submit(model, wait=60, **options)
        assert essence(member.result(job)) == essence(shared_daemon.result(alone))
        assert job["resumes"] >= 1 and neighbour.until_iteration(holder, 1)
        assert f"job={holder['id']} state=queued" in daemon.log.read_text()
