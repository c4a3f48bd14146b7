"""A search as a job: its promises, and the what-ifs on it."""

from functools import cache

import numpy as np
import pytest

import saddle
from tests.e2e.conftest import assert_whole_trace, essence, refusal
from tests.support import random_mip
from tests.support.checker import errors
from tests.support.daemon import Daemon, generate, solve, until
from tests.support.daemon import saddle as command
from tests.support.mip import fault_of

EXACT = {"mip_gap": 0, "mip_absolute_gap": 0}
PLAN = b"""Minimize
 cost: 50 small + 80 large + bought
Subject To
 demand: 40 small + 100 large + 0.5 bought >= 130
 sites: small + large <= 2
Bounds
 bought <= 100
General
 small large
End
"""


@cache
def plants():
    return generate("commitment", 8000)


@cache
def undisturbed():
    return solve(plants(), **EXACT)


def endless():
    return random_mip.market_split(np.random.default_rng(0), rows=5)


@cache
def on_one_thread():
    return solve(endless(), node_limit=20_000, threads=1)


def progress_of(daemon, job):
    return daemon.get(job).get("progress", {})


def test_a_search_outlasts_pauses_and_crashes(daemon):
    mip = endless()
    job = daemon.submit(mip, node_limit=150_000)
    for nodes, stop in ((20_000, "pause"), (50_000, "kill"), (80_000, "cancel")):
        until(lambda nodes=nodes: progress_of(daemon, job).get("nodes", 0) >= nodes)
        if stop == "kill":
            daemon.kill()
            daemon.start()
        elif daemon.request("POST", f"/v1/jobs/{job['id']}/{stop}").ok:
            daemon.post(job, "resume")
    assert essence(daemon.result(job)) == essence(solve(mip, node_limit=150_000))
    assert_whole_trace(daemon, job)


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_change_no_bit_of_a_large_tree(threads):
    assert essence(solve(endless(), node_limit=20_000, threads=threads)) == essence(on_one_thread())


def test_the_incumbent_can_be_read_while_it_runs(daemon):
    mip = endless()
    job = daemon.submit(mip)

    def incumbent():
        reply = daemon.request("GET", f"/v1/jobs/{job['id']}/result")
        return reply.ok and reply.json()["feasible"] and reply.json()

    result = until(incumbent)
    assert result["status"] == "in_progress" and fault_of(mip, result["x"]) is None
    assert result["primal_objective"] == pytest.approx(mip.objective(result["x"]))
    assert daemon.get(job)["state"] == "running"


def test_a_finished_search_goes_on_from_its_tree(shared_daemon):
    job = shared_daemon.submit(plants(), mip_gap=0.01, node_limit=0, wait=60)
    resume = f"/v1/jobs/{job['id']}/resume"
    assert "node_limit" in refusal(shared_daemon.request("POST", resume), 409)
    shared_daemon.post(job, "resume", node_limit=10**9)
    rough = shared_daemon.result(job)
    assert rough["status"] == "optimal" and 0 < rough["mip_gap"] <= 0.01
    assert "mip_gap" in refusal(shared_daemon.request("POST", resume), 409)
    shared_daemon.post(job, "resume", **EXACT)
    assert essence(shared_daemon.result(job)) == essence(undisturbed())


def test_the_trace_closes_the_gap(shared_daemon):
    job = shared_daemon.submit(plants(), threads=2, **EXACT)
    assert essence(shared_daemon.result(job)) == essence(undisturbed())
    points = shared_daemon.get(job, "trace")["points"]
    found = [point for point in points[:-1] if point["feasible"]]
    incumbents = [point["primal_objective"] for point in found]
    bounds = [point["dual_objective"] for point in found if point["dual_objective"] is not None]
    assert incumbents == sorted(incumbents, reverse=True) and bounds == sorted(bounds)
    assert found[0]["dual_objective"] is None, "a plan comes before the root is solved"
    assert len(set(incumbents)) == points[-1]["restart"] > 1
    assert {point["phase"] for point in points} == {"branch_and_cut"}
    assert (points[-1]["mip_gap"], points[-1]["nodes"]) == (0, undisturbed()["nodes"])


def test_watch_shows_the_gap(shared_daemon):
    job = shared_daemon.submit(endless(), time_limit=0.7)
    watched = command("watch", job["id"], "--url", shared_daemon.url)
    assert all(word in watched.stderr.decode() for word in ("nodes", "incumbent", "bound", "100%"))
    assert watched.returncode == 5 and b"best point so far" in watched.stdout


def test_a_tree_that_outgrows_the_memory_goes_depth_first(tmp_path):
    mip, nodes = endless(), 100_000
    with Daemon(tmp_path, "--max-memory", "8M") as daemon:
        result = daemon.solve(mip, node_limit=nodes)
    assert (result["status"], result["nodes"]) == ("node_limit", nodes)
    assert (
        fault_of(mip, result["x"]) is None
        and result["iterations"] != solve(mip, node_limit=nodes)["iterations"]
    )


def test_prices_are_those_with_the_integers_fixed(shared_daemon):
    mip = random_mip.lot_sizing(np.random.default_rng(1))
    job = shared_daemon.submit(mip)
    result = shared_daemon.result(job)
    x, y = np.array(result["x"]), np.array(result["y"])
    assert y.any() and errors(mip.fixed_at(x), x, y).relative < 1e-9
    for part in ("ranging", "result?format=bas"):
        assert "integer" in refusal(
            shared_daemon.request("GET", f"/v1/jobs/{job['id']}/{part}"), 409
        )


@pytest.fixture
def plan(client, tmp_path):
    (tmp_path / "plan.lp").write_bytes(PLAN)
    job = client.submit(tmp_path / "plan.lp")
    assert list(job.wait().x) == [1, 1, 0]
    return job


def test_forks_and_sweeps_start_from_the_incumbent(plan):
    dearer = plan.fork(columns={"small": {"cost": 70}})
    assert list(dearer.wait().x) == [0, 1, 60] and dearer.trace()[0]["primal_objective"] == 150
    moved = {
        each["name"]: each["to"]
        for each in dearer.difference()["answer"]["changes"]
        if each["kind"] == "column"
    }
    assert moved == {"small": 0, "bought": 60}
    sweep = plan.sweep(rows="demand", values=[100, 135, 200]).wait()
    assert [row["objective"] for row in sweep.table()] == [80, 130, 160]
    assert sweep.jobs[1].trace()[0]["feasible"]
    assert plan.fork(relax_integrality=True).wait().primal_objective == 104
    rented = {"name": "rented", "cost": 20, "integer": True, "upper": 1.5, "terms": {"demand": 25}}
    assert list(plan.fork(add_columns=[rented]).wait().x) == [0, 1, 10, 1]


def test_conflicts_and_repairs(plan):
    short = plan.fork(rows={"demand": {"lower": 300}})
    assert [row["name"] for row in short.wait().conflict["rows"]] == ["demand", "sites"]
    # Half a site would do, but half a plant cannot be built.
    repaired = short.repair(rows="sites")
    assert repaired.wait().x[1] == 3 and repaired.info()["repair"]["changes"][0]["to"] == 3
    between = plan.fork(rows={"demand": {"upper": 135}}, columns={"bought": {"upper": 0}})
    result = between.wait()
    assert result.status == "primal_infeasible" and not result.conflict
    assert "relaxation is feasible" in result.message
    assert list(between.repair(rows="demand").wait().x) == [1, 1, 0]


def test_models_without_an_end_reach_their_limit():
    """No number is both even and odd, but branching on columns without bounds cannot show it."""
    rows = [[1, -2, 0], [1, 0, -2]]
    parity = saddle.Model([0, 0, 0], rows, [0, 1], [0, 1], None, integrality=1)
    for presolve in (True, False):
        result = saddle.solve(parity, node_limit=1000, presolve=presolve)
        assert result.status in ("primal_infeasible", "node_limit") and not result.feasible
