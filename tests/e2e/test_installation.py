"""What an operator installs, and the data that earlier releases left."""

import gzip
import json
import os
import re
import socket
import sqlite3
import subprocess
import time
from contextlib import closing

import pytest

from tests.e2e.conftest import SHOP, assert_whole_trace
from tests.support.daemon import Daemon
from tests.support.packages import libraries_needed_by, listed_libraries, run
from tests.support.paths import BUILD, ROOT, SADDLED

FIXTURES = ROOT / "tests" / "fixtures"


def test_make_install_and_a_c_program(tmp_path):
    prefix = tmp_path / "prefix"
    run("make", "install", f"PREFIX={prefix}", f"BUILD={os.path.relpath(BUILD, ROOT)}", cwd=ROOT)
    (tmp_path / "shop.mps").write_bytes(SHOP)
    (tmp_path / "main.c").write_text(
        re.search(r"```c\n(.*?)```", (ROOT / "docs/clients.md").read_text(), re.S)[1]
    )
    env = os.environ | {
        "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
        "LD_LIBRARY_PATH": f"{prefix}/lib",
    }
    assert "optimal 11" in run(
        "sh",
        "-c",
        "cc main.c $(pkg-config --cflags --libs saddle) && ./a.out < shop.mps",
        cwd=tmp_path,
        env=env,
    )
    unit = prefix / "lib/systemd/system/saddled.service"
    assert "saddled.service" not in run("systemd-analyze", "verify", "--man=no", unit)
    exposure = re.search(
        r"exposure level for \S+ ([\d.]+)",
        run("systemd-analyze", "security", "--offline=true", unit),
    )
    assert float(exposure[1]) <= 2.0


@pytest.mark.long
def test_the_debian_package(tmp_path):
    run(
        "make",
        "deb",
        f"BUILD={tmp_path}",
        cwd=ROOT,
        env=os.environ | {"DEB_BUILD_OPTIONS": "noopt parallel=2 noautodbgsym"},
    )
    run("dpkg-deb", "--raw-extract", next(tmp_path.glob("saddle_*.deb")), tmp_path / "root")
    listed = listed_libraries(tmp_path / "root/usr/share/doc/saddle/libraries.tsv")
    for program in (tmp_path / "root/usr/bin").iterdir():
        assert libraries_needed_by(program) <= listed
    assert "systemd-sysusers" in (tmp_path / "root/DEBIAN/postinst").read_text()
    with Daemon(
        tmp_path,
        "--config",
        tmp_path / "root/etc/saddle/saddled.conf",
        program=tmp_path / "root/usr/bin/saddled",
    ) as daemon:
        assert daemon.solve(SHOP)["status"] == "optimal"


def test_readiness_and_watchdog_messages(tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(tmp_path / "notify"))
        manager.settimeout(30)
        with Daemon(
            tmp_path, env={"NOTIFY_SOCKET": str(tmp_path / "notify"), "WATCHDOG_USEC": "300000"}
        ):
            assert [manager.recv(200).split()[0] for _ in range(3)] == [
                b"READY=1",
                b"WATCHDOG=1",
                b"WATCHDOG=1",
            ]


def test_metrics(daemon):
    daemon.submit(SHOP, wait=60)
    text = daemon.request("GET", "/metrics").text
    assert (
        'saddle_jobs{state="finished"} 1' in text
        and run("promtool", "check", "metrics", input=text) == ""
    )


def test_flags_override_the_environment_which_overrides_the_file(tmp_path):
    (tmp_path / "conf").write_text("# a comment\r\ntime_limit = 11\r\ncores = 5\r\nworkers = 4\r\n")
    with Daemon(
        tmp_path,
        "--config",
        tmp_path / "conf",
        "--workers",
        2,
        env={"SADDLED_CORES": "3", "SADDLED_WORKERS": "1"},
    ) as daemon:
        health = daemon.call("GET", "/healthz")
        assert (
            daemon.submit(SHOP)["options"]["time_limit"],
            health["cores"],
            health["workers"],
        ) == (11, 3, 2)
    (tmp_path / "conf").write_text("\nworkers = many\n")
    with pytest.raises(RuntimeError, match="line 2: workers must be"):
        daemon.start()


def daemon_on(fixture, folder, token):
    (folder / "data").mkdir()
    (folder / "data/saddle.db").write_bytes(gzip.decompress(fixture.read_bytes()))
    daemon = Daemon(folder)
    daemon.session.headers["Authorization"] = f"Bearer {token}"
    return daemon


@pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("*.db.gz")), ids=lambda path: path.name)
def test_data_from_every_release_opens_whole(tmp_path, fixture):
    """Never regenerate these. Each release that changes a stored format adds its own."""
    expected = json.loads(fixture.with_suffix("").with_suffix(".json").read_text())
    with daemon_on(fixture, tmp_path, expected["token"]) as daemon:
        assert daemon.request("GET", "/v1/jobs", headers={"Authorization": ""}).status_code == 401
        listed = daemon.call("GET", "/v1/jobs?status=optimal&sort=objective")["jobs"]
        objectives = [job["progress"]["primal_objective"] for job in listed]
        assert objectives and objectives == sorted(objectives)
        for job in expected["jobs"]:
            assert (
                daemon.get(job)["state"] == job["state"]
                and daemon.get(job, "result")["x"] == job["x"]
            )
            if job["state"] == "paused":
                daemon.post(job, "resume")
            result = daemon.result(job)
            assert result["status"] == "optimal" and result["iterations"] >= job["iterations"]
            assert result["primal_objective"] == pytest.approx(job["optimum"], rel=1e-5)
            assert_whole_trace(daemon, job)
            assert result["column_names"] == job.get("column_names", result["column_names"])
            assert "description" not in job or daemon.get(job)["description"] == job["description"]
            daemon.post(job, "resume", crossover="on")
            exact = daemon.result(job)
            assert exact["vertex"]
            assert exact["primal_objective"] == pytest.approx(job["optimum"], rel=1e-5)


def test_the_second_releases_members_repairs_and_conflicts_open(tmp_path):
    member = json.loads((FIXTURES / "0.2.0.json").read_text())["member"]
    with daemon_on(FIXTURES / "0.2.0.db.gz", tmp_path, member["token"]) as daemon:
        repaired, infeasible, _ = jobs = daemon.call("GET", "/v1/jobs")["jobs"]
        assert [job["id"] for job in jobs] == member["jobs"] and member[
            "me"
        ].items() <= daemon.call("GET", "/v1/me").items()
        assert (
            repaired["repair"] == member["repair"]
            and daemon.get(infeasible, "conflict") == member["conflict"]
        )


def test_the_second_releases_members_lose_the_models_that_only_others_use(tmp_path):
    member = json.loads((FIXTURES / "0.2.0.json").read_text())["member"]
    daemon, name = (
        daemon_on(FIXTURES / "0.2.0.db.gz", tmp_path, member["token"]),
        member["me"]["name"],
    )
    with closing(sqlite3.connect(daemon.data / "saddle.db")) as db, db:
        models = "SELECT sum(size) FROM blobs WHERE id IN (SELECT model FROM jobs WHERE owner = ?)"
        (size,) = db.execute(models, [name]).fetchone()
        db.execute("UPDATE jobs SET owner = 'heir' WHERE owner = ?", [name])
    with daemon:
        used = daemon.call("GET", "/v1/me")["use"]["stored_bytes"]
    assert size > 0 and used == member["me"]["use"]["stored_bytes"] - size


def test_stored_searches_open_and_go_on(tmp_path):
    expected = json.loads((FIXTURES / "database-7-integers.json").read_text())
    with daemon_on(FIXTURES / "database-7-integers.db.gz", tmp_path, expected["token"]) as daemon:
        for job in expected["searches"]:
            stored, fields = (
                daemon.result(job),
                ("status", "x", "feasible", "dual_objective", "nodes"),
            )
            assert [stored[name] for name in fields] == [job[name] for name in fields]
            assert (
                daemon.get(job)["integers"] == len(daemon.get(job, "model")["integer_columns"]) > 0
            )
            daemon.post(job, "resume", mip_gap=0, node_limit=10**6)
            assert daemon.result(job)["primal_objective"] == pytest.approx(job["optimum"], rel=1e-9)


def test_an_exact_optimum_without_a_vertex_opens(tmp_path):
    job = json.loads((FIXTURES / "checkpoint-3.json").read_text())["exact"]
    with daemon_on(FIXTURES / "checkpoint-3.db.gz", tmp_path, job["token"]) as daemon:
        result = daemon.result(job)
        assert (result["x"], result["vertex"]) == (job["x"], False) and "exact" in result["message"]


def test_a_kill_during_the_migration_loses_nothing(tmp_path):
    """The first release's jobs are multiplied, so that the migration lasts long enough to be hit."""
    path = tmp_path / "data/saddle.db"
    path.parent.mkdir()
    path.write_bytes(gzip.decompress((FIXTURES / "0.1.0.db.gz").read_bytes()))
    with closing(sqlite3.connect(path)) as db, db:
        others = [row[1] for row in db.execute("PRAGMA table_info(jobs)")][2:-2]
        db.execute(
            f"""WITH RECURSIVE copies(k) AS (VALUES (1) UNION SELECT k + 1 FROM copies WHERE k < 100000)
            INSERT INTO jobs (id, {", ".join(others)}) SELECT printf('%016x', k), {", ".join(others)}
            FROM copies, (SELECT * FROM jobs WHERE state = 'finished' LIMIT 1)"""
        )

    def state():
        with closing(sqlite3.connect(path)) as db:
            counts = [
                db.execute(f"SELECT count(*) FROM {table}").fetchone()
                for table in ("jobs", "tokens", "trace", "checkpoints")
            ]
            return db.execute("PRAGMA user_version").fetchone()[0], counts

    before, versions = state()[1], set()
    for delay in (0.005 * 1.3**k for k in range(40)):
        with subprocess.Popen(
            [SADDLED, "--data-dir", path.parent, "--listen", "127.0.0.1:0"],
            stderr=subprocess.DEVNULL,
        ) as daemon:
            time.sleep(delay)
            daemon.kill()
        version, counts = state()
        assert counts == before
        versions.add(version)
        if version > 1:
            break
    assert versions == {1, len(list((ROOT / "migrations").iterdir()))}
