"""How members share a daemon: waiting, cores, and listing among others' jobs."""

import argparse
import re
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.bench.peers import timed
from tests.e2e.conftest import ENDLESS, SHOP, medium_model
from tests.support.daemon import Daemon
from tests.support.paths import BUILD


def queue_long_jobs(member, count):
    parent = member.submit(medium_model(), **ENDLESS)
    member.post(parent, "sweep", {"columns": [{"index": 0}], "scales": [1] * (count - 1)})


def core_seconds(operator):
    found = re.findall(
        r'core_seconds_total{owner="(busy|other)"} (\S+)', operator.request("GET", "/metrics").text
    )
    return np.array([float(seconds) for _, seconds in found])


def solving_seconds(member):
    return sum(
        job.get("progress", {}).get("seconds", 0)
        for job in member.call("GET", "/v1/jobs?limit=1000")["jobs"]
    )


def shares(scratch, cores):
    with Daemon(scratch / f"shares-{cores}", "--cores", cores, "--idle-timeout", 600) as daemon:
        busy, other = (daemon.with_token(name, "--member") for name in ("busy", "other"))
        operator = daemon.with_token("operator")
        queue_long_jobs(busy, 500)
        waits = []
        for pause in np.linspace(0.1, 1, 8):
            time.sleep(pause)
            waits.append(timed(lambda: other.submit(SHOP, wait=60))[1])
        queue_long_jobs(other, 5)
        before = core_seconds(operator), np.array([solving_seconds(busy), solving_seconds(other)])
        time.sleep(60)
        given = core_seconds(operator) - before[0]
        solved = np.array([solving_seconds(busy), solving_seconds(other)]) - before[1]
        print(
            f"{cores} cores: a small job behind 500 takes up to {max(waits):.2f} s. With 500 jobs against 5, the first member "
            f"gets {given[0] / given.sum():.0%} of the cores, and {solved[0] / solved.sum():.0%} of the solving time."
        )


def listing(scratch):
    with Daemon(scratch / "listing", "--log-level", "warning") as daemon:
        few, many = (daemon.with_token(name, "--member") for name in ("few", "many"))
        for _ in range(99):
            few.submit(SHOP, wait=60)
        parent = many.submit(SHOP, wait=60)
        for sweeps in (0, 100):
            for _ in range(sweeps):
                many.post(
                    parent, "sweep", {"columns": [{"index": 0}], "scales": [1] * 1000}, wait=600
                )
            for query in ("", "?state=finished", "?state=running", "?search=x"):
                seconds = [
                    timed(lambda query=query: few.call("GET", f"/v1/jobs{query}"))[1]
                    for _ in range(200)
                ]
                print(
                    f"among {100 + 1000 * sweeps:6} jobs, /v1/jobs{query:15} {1000 * np.median(seconds):.2f} ms"
                )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--cores",
        nargs="*",
        type=int,
        default=[1, 2],
        help="for each, a minute of two busy members",
    )
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        for cores in parser.parse_args().cores:
            shares(Path(scratch), cores)
        listing(Path(scratch))


if __name__ == "__main__":
    main()
