"""A disk that is really full, and pages that are really damaged."""

import random
import sqlite3
import subprocess
from contextlib import closing, suppress
from functools import cache
from pathlib import Path

import pytest

from tests.e2e.conftest import ENDLESS, SHOP, refusal
from tests.support.daemon import Daemon, generate, until

PAGE = 4096


@cache
def bulky_model():
    return generate("flow", 60_000)


@pytest.fixture
def on_small_disk(tmp_path):
    """A daemon whose data is on a tmpfs of 24 MB, and that disk's path from outside."""
    (tmp_path / "data").mkdir()
    script = 'mount -t tmpfs -o size=24m tmpfs "$0" && echo mounted && read -r _'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, tmp_path / "data"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("this machine does not let a user mount a tmpfs")
        enter = ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        with Daemon(tmp_path, prefix=enter) as daemon:
            yield daemon, Path(f"/proc/{holder.pid}/root{daemon.data}")


def fill_with_jobs(daemon):
    jobs = []
    for model in (bulky_model(), generate("flow", 2000)):
        query = {"iteration_limit": 1, "wait": 2}
        while (reply := daemon.request("POST", "/v1/jobs", data=model, params=query)).ok:
            jobs.append(reply.json())
            assert len(jobs) < 2000
        refusal(reply, 507)
    return jobs


def fill_with_a_file(disk):
    with suppress(OSError), (disk / "filler").open("ab", buffering=0) as file:
        for _ in range(10_000):
            file.write(bytes(PAGE))


@pytest.mark.parametrize("by_others", [False, True])
def test_deleting_makes_room_on_a_full_disk(on_small_disk, by_others):
    daemon, disk = on_small_disk
    jobs = fill_with_jobs(daemon)
    if by_others:
        fill_with_a_file(disk)
    for job in jobs[:4]:
        daemon.call("DELETE", f"/v1/jobs/{job['id']}")
    until(lambda: daemon.request("POST", "/v1/jobs", data=SHOP).ok, 20)
    assert daemon.solve(SHOP)["status"] == "optimal"


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_the_daemon_starts_on_a_full_disk(on_small_disk, tmp_path, ending):
    daemon, disk = on_small_disk
    job = daemon.submit(SHOP, wait=60)
    getattr(daemon, ending)()
    fill_with_a_file(disk)
    subprocess.run([*daemon.command, "backup", tmp_path / "copy.db"], check=True)
    with closing(sqlite3.connect(tmp_path / "copy.db")) as copy:
        assert copy.execute("SELECT id FROM jobs").fetchall() == [(job["id"],)]
    assert daemon.start().result(job)["status"] == "optimal"
    refusal(daemon.request("POST", "/v1/jobs", data=bulky_model()), 507)
    (disk / "filler").unlink()
    until(lambda: daemon.request("POST", "/v1/jobs", data=bulky_model()).ok, 20)


def zero_a_page(daemon, blob):
    """Zeroes the start of one of SQLite's pages, and with it the link to the next. The query `blob`
    picks a blob, and a page in its middle is found by its content."""
    path = daemon.data / "saddle.db"
    with closing(sqlite3.connect(path)) as db:
        query = f"SELECT bytes FROM chunks WHERE blob = ({blob}) ORDER BY length(bytes) DESC"
        chunk = db.execute(query).fetchone()[0]
        # Checkpoints share their best point, and a piece that straddles two pages is not found.
        rivals = f"SELECT blob FROM checkpoints WHERE blob != ({blob})"
        query = f"SELECT bytes FROM chunks WHERE blob IN ({rivals})"
        others = b"".join(row[0] for row in db.execute(query))
    content = bytearray(path.read_bytes())
    starts = random.Random(1).sample(range(2 * PAGE, len(chunk) - 4 * PAGE), 2000)
    piece = next(
        p for k in starts if content.count(p := chunk[k : k + 64]) == 1 and p not in others
    )
    start = content.index(piece) // (2 * PAGE) * (2 * PAGE)
    content[start : start + PAGE] = bytes(PAGE)
    path.write_bytes(content)


def paused_job(daemon):
    job = daemon.submit(bulky_model(), **ENDLESS, iteration_limit=10**9)
    daemon.until_iteration(job, 50)
    daemon.post(job, "pause")
    return job


def test_a_zeroed_page_in_a_checkpoint_falls_back(daemon):
    job = paused_job(daemon)
    daemon.stop()
    zero_a_page(daemon, "SELECT max(blob) FROM checkpoints")
    ended = daemon.start().post(job, "resume", iteration_limit=60, wait=20)
    assert ended["status"] == "iteration_limit" and "damaged" in ended["warnings"][0]


def test_a_zeroed_page_in_a_model_stays_with_its_job(daemon):
    job = paused_job(daemon)
    daemon.stop()
    zero_a_page(daemon, "SELECT model FROM jobs")
    ended = daemon.start().post(job, "resume", wait=20)
    assert ended["state"] == "failed" and "damaged" in ended["message"]
    daemon.call("DELETE", f"/v1/jobs/{job['id']}")
    assert all(daemon.solve(SHOP)["status"] == "optimal" for _ in range(60))
    assert daemon.call("GET", "/healthz")["status"] == "ok"
    assert (daemon.data / "saddle.db").stat().st_size < 8 << 20


def test_check_finds_damage_and_saves_the_rest(daemon, tmp_path):
    def check(*words):
        return subprocess.run([*daemon.command, "check", *words], capture_output=True, text=True)

    lost, sound = paused_job(daemon), daemon.submit(SHOP, wait=60)
    hurt = daemon.submit(generate("flow", 50_000, seed=2), iteration_limit=80, wait=60)
    results = [daemon.result(job)["x"] for job in (sound, hurt)]
    assert check().stdout == "3 jobs are sound, 0 damaged and 0 lost\n"
    daemon.stop()
    zero_a_page(daemon, "SELECT min(model) FROM jobs")
    zero_a_page(daemon, "SELECT max(blob) FROM checkpoints")
    report = check()
    assert report.returncode == 1
    assert f"{lost['id']} is lost" in report.stdout and f"{hurt['id']} is damaged" in report.stdout
    (tmp_path / "saved" / "data").mkdir(parents=True)
    assert check(tmp_path / "saved/data/saddle.db").returncode == 0
    with Daemon(tmp_path / "saved") as saved:
        saved.post(hurt, "resume")
        assert [saved.result(job)["x"] for job in (sound, hurt)] == results
        assert len(saved.call("GET", "/v1/jobs")["jobs"]) == 2
        subprocess.run([*saved.command, "check"], check=True)
