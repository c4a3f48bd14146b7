"""How the daemon and the command get on with their machine: cgroups, signals, pipes and proxies."""

import os
import signal
import subprocess
import time

import pytest

from tests.e2e.conftest import CASES, ENDLESS, SHOP, medium_model, refusal, with_faults
from tests.support.daemon import CLEAN_ENVIRONMENT, Daemon, generate, saddle
from tests.support.mock_server import MockServer
from tests.support.paths import SADDLE

CGROUPS = {
    "version 2": {
        "proc/self/cgroup": "0::/team.slice/saddled.service\n",
        "sys/fs/cgroup/team.slice/memory.max": "8000000\n",
        "sys/fs/cgroup/team.slice/cpu.max": "max 100000\n",
        "sys/fs/cgroup/team.slice/saddled.service/memory.max": "max\n",
        "sys/fs/cgroup/team.slice/saddled.service/cpu.max": "100000 100000\n",
    },
    "version 1": {
        "proc/self/cgroup": "4:memory:/team/saddled\n3:cpu,cpuacct:/team/saddled\n",
        "sys/fs/cgroup/memory/team/saddled/memory.limit_in_bytes": "8000000\n",
        "sys/fs/cgroup/cpu,cpuacct/team/cpu.cfs_quota_us": "50000\n",
        "sys/fs/cgroup/cpu,cpuacct/team/cpu.cfs_period_us": "100000\n",
    },
}


@pytest.mark.parametrize("version", CGROUPS)
def test_the_limits_of_the_cgroup_and_its_parents_hold(tmp_path, version):
    for name, text in CGROUPS[version].items():
        path = tmp_path / "root" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    with Daemon(tmp_path, env=with_faults(tmp_path)) as daemon:
        assert daemon.call("GET", "/healthz")["workers"] == 1
        refusal(daemon.request("POST", "/v1/jobs", data=generate("flow", 150_000)), 413)


def test_a_hang_up_signal_checkpoints_first(tmp_path):
    """The tests themselves may run under nohup, which the daemon would inherit."""
    with Daemon(tmp_path, prefix=("env", "--default-signal=HUP")) as daemon:
        job = daemon.submit(medium_model(), **ENDLESS)
        daemon.until_iteration(job, 2000)
        daemon.process.send_signal(signal.SIGHUP)
        assert daemon.process.wait(60) == 0
        assert daemon.start().get(job, "result")["iterations"] >= 2000


def test_a_silent_pipe_outlasts_the_idle_timeout(tmp_path):
    with Daemon(tmp_path, "--idle-timeout", 1) as daemon:
        command = [SADDLE, "submit", "-", "--url", daemon.url]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, env=CLEAN_ENVIRONMENT, **pipes) as sending:
            sending.stdin.write(SHOP[:20])
            sending.stdin.flush()
            time.sleep(3)
            job_id = sending.communicate(SHOP[20:])[0].decode().strip()
        assert sending.returncode == 0
        assert daemon.result({"id": job_id})["status"] == "optimal"


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
@pytest.mark.parametrize("variable", ["http_proxy", "all_proxy"])
def test_neither_client_sends_loopback_to_a_proxy(shared_daemon, monkeypatch, host, variable):
    from saddle import Client

    url = shared_daemon.url.replace("127.0.0.1", host)
    with MockServer(lambda _: (500, {}, b"")) as proxy:
        settings = {name: "" for name in os.environ if name.lower().endswith("_proxy")}
        settings[variable] = proxy.url
        for name, value in settings.items():
            monkeypatch.setenv(name, value)
        assert saddle("submit", CASES / "ranges.mps", "--url", url, env=settings).returncode == 0
        assert Client(url).solve(CASES / "ranges.mps").status == "optimal"
        assert proxy.requests == []
