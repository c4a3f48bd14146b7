"""saddle-mpi by itself, and started by the daemon."""

import itertools
import json
import os
import signal
import subprocess

import pytest

from tests.e2e.conftest import ENDLESS, SHOP, assert_whole_trace, medium_model, refusal
from tests.e2e.test_answers import assert_right
from tests.support import checker
from tests.support.daemon import Daemon, saddle, solve, until
from tests.support.lp import read
from tests.support.mpi import (
    OVER_TCP,
    POLITE,
    SADDLE_MPI,
    descendants,
    process_status,
    ranks_below,
    solve_command,
)
from tests.support.paths import CORPUS, SADDLED
from tests.support.random_lp import highs_verdict, random_lp

pytestmark = pytest.mark.skipif(not SADDLE_MPI.exists(), reason="saddle-mpi was not built")
FOREVER = {"tolerance": 1e-300}


def run(count, path, flags=(), **options):
    command = solve_command([*POLITE, *flags], count, path, **options)
    return subprocess.run(
        [*command, "--json"], capture_output=True, text=True, check=False, timeout=600
    )


def assert_optimal(result, path, objective, tolerance=1e-6):
    assert result["status"] == "optimal"
    assert result["primal_objective"] == pytest.approx(objective, rel=10 * tolerance)
    assert checker.errors(read(path), result["x"], result["y"]).passes(1.001 * tolerance, "guarded")


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    path = tmp_path_factory.mktemp("ranks") / "plan.mps"
    path.write_bytes(medium_model())
    return path, highs_verdict(read(path))[1]


@pytest.fixture
def daemon(tmp_path):
    with Daemon(tmp_path, "--launcher", " ".join(POLITE), "--checkpoint-interval", 0.2) as running:
        yield running


@pytest.mark.skipif(not CORPUS, reason="LP_CORPUS does not name a folder of public instances")
@pytest.mark.parametrize(
    ("name", "objective", "ranks"),
    [("qap15", 1040.99404, 2), pytest.param("rail507", 172.145567, 4, marks=pytest.mark.long)],
)
def test_public_instances(name, objective, ranks):
    path = CORPUS / "large" / f"{name}.mps.gz"
    assert_optimal(json.loads(run(ranks, path).stdout), path, objective)


@pytest.mark.parametrize(
    ("ranks", "flags", "options"),
    [
        (2, [], {}),
        (4, [], {"presolve": False, "tolerance": 1e-3}),
        (2, OVER_TCP, {}),
        (2, [], {"method": "pdhg", "tolerance": 1e-4}),
        (2, [], {"method": "egm", "tolerance": 1e-4}),
    ],
    ids=["two", "four", "tcp", "pdhg", "egm"],
)
def test_a_generated_model(plan, ranks, flags, options):
    done = run(ranks, plan[0], flags, **options)
    assert done.returncode == 0 and f"{ranks} ranks, with up to" in done.stderr
    assert_optimal(json.loads(done.stdout), *plan, options.get("tolerance", 1e-6))


def test_a_checkpoint_file_moves_between_numbers_of_ranks(plan, tmp_path):
    file = tmp_path / "checkpoint"
    solve(plan[0], checkpoint=file, iteration_limit=101)
    done = run(3, plan[0], checkpoint=file, iteration_limit=303)
    assert done.returncode == 5 and "continuing from iteration 101" in done.stderr
    assert_optimal(solve(plan[0], checkpoint=file), *plan)


def test_the_commands_refusals(plan):
    for done, words in [
        (run(2, plan[0], method="admm"), "does not run on several ranks"),
        (run(2, plan[0], ranks=3), "option ranks is 3, but the solve has 2"),
        (run(2, "nowhere.mps"), "cannot read nowhere.mps"),
        (saddle("solve", plan[0], "--ranks=2", text=True), "mpirun -n 2 saddle-mpi solve"),
    ]:
        assert done.returncode == 2 and done.stderr.count(words) == 1


@pytest.mark.parametrize("status", ["optimal", "primal_infeasible", "dual_infeasible"])
def test_verdicts_and_rays(daemon, status):
    problems = (random_lp(seed, "arbitrary") for seed in itertools.count())
    chosen = (lp for lp in problems if highs_verdict(lp)[0] == status)
    for presolve, lp in zip([True, False, True, False], chosen, strict=False):
        assert_right(lp, daemon.solve(lp, ranks=2, tolerance=1e-8, presolve=presolve), status)


def test_paused_on_four_and_finished_on_one(daemon, plan):
    job = daemon.submit(medium_model(), ranks=4, **FOREVER)
    daemon.until_iteration(job, 200)
    assert len(ranks_below(daemon.process.pid)) == 4
    reached = daemon.post(job, "pause")["progress"]["iteration"]
    assert not descendants(daemon.process.pid)
    daemon.post(job, "resume", ranks=1, tolerance=1e-6)
    result = daemon.result(job)
    assert_optimal(result, *plan)
    assert result["iterations"] >= reached
    assert_whole_trace(daemon, job)
    fork = daemon.post(job, "fork", ranks=2, tolerance=1e-5, wait=600)
    assert fork["status"] == "optimal" and fork["progress"]["iteration"] < result["iterations"] / 2


@pytest.mark.parametrize("victim", [0, 1, 2], ids=["launcher", "leader", "follower"])
def test_a_killed_rank_loses_only_the_work_since_the_last_checkpoint(daemon, victim):
    job = daemon.submit(medium_model(), ranks=2, **FOREVER)
    daemon.until_iteration(job, 2000)
    saved = daemon.get(job, "result")["iterations"]
    before = [point for point in daemon.get(job, "trace")["points"] if point["iteration"] <= saved]
    started = descendants(daemon.process.pid)
    os.kill(started[victim], signal.SIGKILL)
    until(lambda: not any(map(process_status, started)))
    assert "a rank was lost" in until(lambda: daemon.get(job)["warnings"])[0]
    daemon.until_iteration(job, daemon.get(job)["progress"]["iteration"] + 500)
    assert daemon.post(job, "cancel")["state"] == "cancelled"
    # Points that had been made again would have other times.
    assert saved > 0 and daemon.get(job, "trace")["points"][: len(before)] == before
    assert_whole_trace(daemon, job)


@pytest.mark.parametrize("ending", ["stop", "kill", "kill with a rank frozen"])
def test_no_rank_outlives_the_daemon(daemon, ending):
    job = daemon.submit(medium_model(), ranks=2, **ENDLESS)
    daemon.until_iteration(job, 100)
    started = descendants(daemon.process.pid)
    assert len(started) == 3
    if ending.endswith("frozen"):
        os.kill(ranks_below(daemon.process.pid)[1], signal.SIGSTOP)
    (daemon.stop if ending == "stop" else daemon.kill)()
    until(lambda: not any(map(process_status, started)))
    daemon.start()
    daemon.until_iteration(job, daemon.get(job)["progress"]["iteration"] + 100)


def daemon_with_script(tmp_path, script):
    launcher = tmp_path / "launcher"
    launcher.write_text(f"#!/bin/sh\n{script}\n")
    launcher.chmod(0o700)
    return Daemon(tmp_path, "--launcher", f"{launcher}  --flag")


def test_a_launcher_that_refuses_gets_only_the_number(tmp_path):
    with daemon_with_script(tmp_path, 'echo "no room for $*" >&2; exit 9') as daemon:
        job = daemon.submit(SHOP, ranks="3e0", name="$(echo x)", wait=60)
    assert job["state"] == "failed"
    assert job["message"].endswith(f"exit code 9: no room for --flag -n 3 {SADDLE_MPI} serve")


def test_a_launcher_that_waits_can_be_cancelled(tmp_path):
    with daemon_with_script(tmp_path, "echo Welcome; sleep 600") as daemon:
        job = daemon.submit(SHOP, ranks=2)
        started = until(lambda: (found := descendants(daemon.process.pid))[1:] and found)
        assert daemon.post(job, "cancel")["state"] == "cancelled"
        until(lambda: not any(map(process_status, started)))


def test_ranks_that_keep_dying_fail_the_job(tmp_path):
    version = saddle("--version", text=True).stdout.split()[1]
    with daemon_with_script(tmp_path, f"echo saddle-mpi link {version}; echo burnt >&2") as daemon:
        job = daemon.submit(SHOP, ranks=2, wait=60)
        assert (
            job["state"] == "failed"
            and "three times" in job["message"]
            and "burnt" in job["message"]
        )
        assert daemon.post(job, "resume", ranks=1, wait=60)["status"] == "optimal"


@pytest.mark.parametrize(
    ("flags", "query", "words"),
    [
        (["--mpi-program", "/nowhere/saddle-mpi"], "ranks=2", "has no saddle-mpi"),
        (["--launcher", "no-such-launcher -x"], "ranks=2", "its launcher 'no-such-launcher'"),
        (["--max-ranks", 3], "ranks=4", "limit of 3"),
        ([], "ranks=2&method=ppm", "does not run on several ranks"),
        ([], "ranks=2;id", "a whole number"),
    ],
)
def test_the_daemons_refusals(tmp_path, flags, query, words):
    with Daemon(tmp_path, *flags) as daemon:
        assert words in refusal(daemon.request("POST", f"/v1/jobs?{query}", data=SHOP), 400)
        assert daemon.solve(SHOP, ranks=1)["status"] == "optimal"


def test_only_saddle_mpi_links_mpi():
    libraries = [
        subprocess.check_output(["ldd", path], text=True) for path in (SADDLED, SADDLE_MPI)
    ]
    assert ["libmpi" in listed for listed in libraries] == [False, True]
