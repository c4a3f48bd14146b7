"""Each release's own programs and data, against today's daemon and library. See `make compatibility`."""

import os
import re
import subprocess
import sys

import pytest

from tests.compatibility.interface import facts_of
from tests.e2e.conftest import ENDLESS, SHOP
from tests.support.daemon import Daemon, generate, solve
from tests.support.paths import BUILD, ROOT, SADDLED

VERSIONS = sorted(path.stem for path in (ROOT / "tests/compatibility/releases").glob("*.txt"))


@pytest.fixture(params=VERSIONS)
def release(request):
    return BUILD / "releases" / request.param


def run(*command, **keywords):
    done = subprocess.run(command, capture_output=True, check=False, **keywords)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()[-4000:]
    return done.stdout.decode()


def test_the_stored_description_is_true(release):
    stored = (ROOT / f"tests/compatibility/releases/{release.name}.txt").read_text()
    assert set(stored.splitlines()) == facts_of(release, release / "build")


@pytest.mark.parametrize("tests", ["test_python.py", "test_command.py", "test_api.py"])
def test_its_clients_pass_their_tests_with_todays_daemon(release, tests, tmp_path):
    (tmp_path / "saddle").symlink_to(release / "build/saddle")
    (tmp_path / "saddled").symlink_to(SADDLED)
    env = os.environ | {"SADDLE_BUILD": str(tmp_path)}
    run(sys.executable, "-m", "pytest", f"tests/e2e/{tests}", cwd=release, env=env)


def test_its_c_example_runs_with_todays_library(release, tmp_path):
    example = re.search(r"```c\n(.*?)```", (release / "docs/clients.md").read_text(), re.S)[1]
    (tmp_path / "main.c").write_text(example)
    run("cc", "main.c", f"-I{release}/solver", f"-L{release}/build", "-lsaddle", cwd=tmp_path)
    env = {"LD_LIBRARY_PATH": str(BUILD)}
    assert f"{BUILD}/libsaddle" in run("/usr/bin/ldd", tmp_path / "a.out", env=env)
    assert "optimal 11" in run(tmp_path / "a.out", input=SHOP, env=env)


def test_its_checkpoint_file_continues(release, tmp_path):
    (tmp_path / "model.mps").write_bytes(generate("capacity", 5000))
    words = ["solve", tmp_path / "model.mps", "--checkpoint", tmp_path / "state", "-q"]
    subprocess.run([release / "build/saddle", *words, "--iteration-limit=200"], check=False)
    assert solve(words[1], checkpoint=words[3], iteration_limit=200)["iterations"] == 200
    assert solve(words[1], checkpoint=words[3])["status"] == "optimal"


def view_of(daemon, job):
    """What must read the same after an upgrade."""
    result = daemon.get(job, "result")
    return [
        {name: daemon.get(job)[name] for name in ("name", "state", "options")},
        {name: result[name] for name in ("status", "iterations", "x", "y", "column_names")},
        [(p["seq"], p["iteration"], p["gap"]) for p in daemon.get(job, "trace")["points"]],
        [each["restart"] for each in daemon.get(job, "checkpoints")["checkpoints"]],
        daemon.request("GET", f"/v1/jobs/{job['id']}/model?format=mps").content,
    ]


def test_its_data_opens_whole_and_its_jobs_go_on(release, tmp_path):
    model = generate("capacity", 12000)
    with Daemon(tmp_path, "--workers", 1, program=release / "build/saddled") as old:
        finished = old.submit(model, name="finished", wait=60)
        limited = old.submit(model, name="limited", iteration_limit=300, wait=60)
        paused, cancelled = (
            old.submit(model, method="halpern", tolerance=1e-300) for _ in range(2)
        )
        for job, action in ((paused, "pause"), (cancelled, "cancel")):
            old.until_iteration(job, 100)
            old.post(job, action)
        jobs = [finished, limited, paused, cancelled]
        views = [view_of(old, job) for job in jobs]
        running = old.submit(model, **ENDLESS, priority=1)
        old.until_iteration(running, 100)
        queued = old.post(finished, "fork", {"cold": False})
    with Daemon(tmp_path) as new:
        assert [view_of(new, job) for job in jobs] == views
        new.until_iteration(running, new.get(running, "result")["iterations"] + 100)
        new.post(running, "cancel")
        for job in jobs[1:]:
            new.post(job, "resume", tolerance=1e-6, iteration_limit=10**9)
        optimum = new.result(finished)["primal_objective"]
        for job in (*jobs[1:], queued):
            assert new.result(job)["status"] == "optimal"
            assert new.result(job)["primal_objective"] == pytest.approx(optimum, rel=1e-4)
            points = new.get(job, "trace")["points"]
            assert [point["seq"] for point in points] == list(range(1, len(points) + 1))
