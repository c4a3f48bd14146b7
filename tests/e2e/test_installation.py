"""What an operator installs, and the data that earlier releases left."""

import gzip
import json
import os
import re
import shutil
import socket
import subprocess
import sys

import pytest

from tests.e2e.conftest import SHOP, assert_whole_trace
from tests.support.daemon import Daemon
from tests.support.paths import BUILD, ROOT

FIXTURES = ROOT / "tests" / "fixtures"


def run(*command, **keywords):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **keywords)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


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


def test_the_debian_package(tmp_path):
    run(
        "make",
        "deb",
        f"BUILD={tmp_path}",
        cwd=ROOT,
        env=os.environ | {"DEB_BUILD_OPTIONS": "noopt parallel=2 noautodbgsym"},
    )
    run("dpkg-deb", "--raw-extract", next(tmp_path.glob("saddle_*.deb")), tmp_path / "root")
    assert "systemd-sysusers" in (tmp_path / "root/DEBIAN/postinst").read_text()
    with Daemon(
        tmp_path,
        "--config",
        tmp_path / "root/etc/saddle/saddled.conf",
        program=tmp_path / "root/usr/bin/saddled",
    ) as daemon:
        assert daemon.solve(SHOP)["status"] == "optimal"


def test_the_wheel_in_a_clean_environment(daemon, tmp_path):
    shutil.copytree(ROOT / "client/python", tmp_path / "source")
    run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, tmp_path / "source")
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    run(tmp_path / "venv/bin/pip", "install", "--no-compile", next(tmp_path.glob("*.whl")))
    script = "import saddle; print(round(saddle.linprog([-3, -2], [[1, 1]], [4]).fun))"
    assert (
        run(
            tmp_path / "venv/bin/python",
            "-I",
            "-c",
            script,
            cwd=tmp_path,
            env={"SADDLE_URL": daemon.url},
        )
        == "-12\n"
    )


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


@pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("*.db.gz")), ids=lambda path: path.name)
def test_data_from_every_release_opens_whole(tmp_path, fixture):
    """Never regenerate these. Each release that changes a stored format adds its own."""
    expected = json.loads(fixture.with_suffix("").with_suffix(".json").read_text())
    (tmp_path / "data").mkdir()
    (tmp_path / "data/saddle.db").write_bytes(gzip.decompress(fixture.read_bytes()))
    with Daemon(tmp_path) as daemon:
        daemon.session.headers["Authorization"] = f"Bearer {expected['token']}"
        assert daemon.request("GET", "/v1/jobs", headers={"Authorization": ""}).status_code == 401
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
            daemon.post(job, "resume", crossover="on")
            exact = daemon.result(job)
            assert exact["vertex"]
            assert exact["primal_objective"] == pytest.approx(job["optimum"], rel=1e-5)
