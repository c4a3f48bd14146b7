"""How members share a daemon: waiting, cores, and listing among others' jobs."""

import argparse
import copy
import functools
import itertools
import re
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tests.bench.peers import timed
from tests.e2e.conftest import CASES, ENDLESS, SHOP, medium_model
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


def fill(members, count):
    """Half of the jobs stand alone, and half are in sweeps of 50."""
    models = [
        SHOP,
        (CASES / "workshop.lp").read_bytes(),
        (CASES / "infeasible-rows.lp").read_bytes(),
    ]

    def add_hundred(k):
        member, rng = copy.copy(members[k % len(members)]), np.random.default_rng(k)
        member.session = copy.deepcopy(member.session)
        for each in range(50):
            name, label = f"Plan {rng.integers(10**6)} für Köln", f"study-{rng.integers(3)}"
            job = member.submit(models[(each + 2) % 3], name=name, label=label)
        scales = rng.uniform(0.5, 2, 50).tolist()
        member.post(job, "sweep", {"columns": [{"index": 0}], "scales": scales}, wait=600)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_hundred, range(count // 100)))


def sorting(scratch):
    """Every order with every filter, as the dashboard asks for them, and the page after."""
    sorts = ("created", "name", "state", "owner", "objective", "seconds", "nonzeros")
    filters = ["", "state=finished", "state=paused", "status=optimal", "status=time_limit"]
    filters += ["label=study-1", "owner=most", "search=köln", "search=absent"]
    filters += ["state=finished&status=optimal&label=study-1&owner=most&search=plan"]
    with Daemon(scratch / "sorting", "--log-level", "warning") as daemon:
        most, rest = (daemon.with_token(name, "--member") for name in ("most", "rest"))
        fill([most] * 9 + [rest], 100_000)
        for role, caller in (("an operator", daemon.with_token("operator")), ("a member", most)):
            times = {}
            for sort, order, only in itertools.product(sorts, ("ascending", "descending"), filters):
                query = f"/v1/jobs?group_sweeps=true&limit=25&sort={sort}&order={order}&{only}"
                cursor = caller.call("GET", query).get("next")
                for page in {query, f"{query}&cursor={cursor}" if cursor else query}:
                    ask = functools.partial(caller.call, "GET", page)
                    times[page] = 1000 * np.median([timed(ask)[1] for _ in range(3)])
            slowest = max(times, key=times.get)
            print(
                f"{len(times)} pages of 100,000 jobs for {role}: a median of "
                f"{np.median(list(times.values())):.0f} ms, and {times[slowest]:.0f} ms for {slowest}"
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
        sorting(Path(scratch))


if __name__ == "__main__":
    main()
