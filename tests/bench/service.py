"""Benchmarks of all but the race against other solvers. Each prints its figures beside a yardstick."""

import argparse
import http.client
import json
import multiprocessing
import os
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np

import saddle
from tests.bench.large_trees import trees
from tests.bench.long_solves import cores, interruptions
from tests.bench.measure import generated, measured, solve_seconds
from tests.bench.peers import timed
from tests.bench.scaling import bandwidth, network, ranks, scale, threads
from tests.support.daemon import Daemon
from tests.support.lp import quiet_highs, read, to_highs
from tests.support.paths import ROOT, SADDLE, instance_name, models_in

SHOP = (ROOT / "tests/cases/sense-on-same-line.mps").read_bytes()
ENDLESS = {"method": "pdhg", "restart": "none", "tolerance": 1e-300}


def reading(scratch, _):
    for nonzeros in (1.2e6, 1.2e7):
        path = generated(scratch, "flow", nonzeros)
        runs = [
            measured([SADDLE, "solve", path, "-q", "--time-limit=1e-9"])
            for _ in range(3 if nonzeros < 1e7 else 1)
        ]
        _, seconds, peak = min(runs, key=lambda run: run[1])
        line = f"{path.stat().st_size / 1e6:.0f} MB of MPS: {seconds:.2f} s, {peak / 1e6:.0f} MB"
        if nonzeros < 1e7:
            highs = min(timed(lambda p=path: quiet_highs().readModel(str(p)))[1] for _ in range(3))
            line += f"; HiGHS {highs:.2f} s, {highs / seconds:.1f} times as long"
        print(line)


def overhead(scratch, arguments):
    """From the acknowledgement to the committed result, against the command's solving time alone."""
    options = {"tolerance": arguments.tolerance or 1e-8} | dict(arguments.options)
    with Daemon(scratch / "overhead") as daemon:
        for path in arguments.models or [generated(scratch, "flow", 1e6)]:
            if solve_seconds(path, **options | {"time_limit": 1.5}) < 1:
                continue
            alone, served, solving = [solve_seconds(path, **options)], [], []
            for _ in range(arguments.rounds):
                job = daemon.submit(path.read_bytes(), **options)
                job, seconds = timed(lambda job=job: daemon.get(job, wait=3600))
                served.append(seconds)
                solving.append(job["progress"]["seconds"])
                alone.append(solve_seconds(path, **options))
            # Each against the runs before and after it, which cancels a drift in the machine's speed.
            logs = np.log(served) - (np.log(alone[:-1]) + np.log(alone[1:])) / 2
            print(
                f"{instance_name(path):12} alone {np.median(alone):.2f} s; through the daemon {np.exp(logs.mean()):.3f} times that "
                f"(standard error {logs.std(ddof=1) / len(logs) ** 0.5:.3f}), and {np.median(np.divide(served, solving)):.3f} times its own solving time",
                flush=True,
            )


def checkpoints(scratch, arguments):
    """How many of the restart points that stand for over 0.15 s can be listed while they do."""
    options = {"tolerance": arguments.tolerance or 1e-6, "time_limit": 30}
    with Daemon(scratch / "checkpoints") as daemon:
        for path in arguments.models or [generated(scratch, "capacity", 1e6)]:
            job, stored = daemon.submit(path.read_bytes(), **options), set()
            while daemon.get(job, wait=0.05)["state"] in ("queued", "running"):
                stored |= {
                    each["restart"] for each in daemon.get(job, "checkpoints")["checkpoints"]
                }
            starts = {}
            for point in daemon.get(job, "trace")["points"]:
                starts.setdefault(point["restart"], point["seconds"])
            lasting = {k for k in starts if starts.get(k + 1, 0) - starts[k] > 0.15}
            print(
                f"{instance_name(path):12} {len(lasting & stored)} of {len(lasting)} lasting restart points stored, and {len(stored)} of all {len(starts)}",
                flush=True,
            )


def call_repeatedly(url, method, path, body, count):
    """The seconds that each call took. `requests` would be the bottleneck."""
    connection, seconds = http.client.HTTPConnection(url.split("//")[1]), []
    for _ in range(count):
        start = time.perf_counter()
        connection.request(method, path, body)
        reply = json.loads(connection.getresponse().read())
        seconds.append(time.perf_counter() - start)
        if "error" in reply or (body and reply["status"] != "optimal"):
            raise RuntimeError(reply)
    return seconds


def commit_rate(scratch):
    with closing(sqlite3.connect(scratch / "commits.db", isolation_level=None)) as db:
        db.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE t (x)")
        return 500 / timed(lambda: [db.execute("INSERT INTO t VALUES (1)") for _ in range(500)])[1]


def throughput(scratch, _):
    print(f"the disk commits {commit_rate(scratch):.0f} transactions a second")
    with (
        Daemon(scratch / "throughput", "--log-level", "warning") as daemon,
        multiprocessing.Pool(32) as pool,
    ):
        total = 0
        for each in (4, 309, 1250, 1562):
            work = [(daemon.url, "POST", "/v1/jobs?wait=60", SHOP, each)] * 32
            seconds = timed(lambda work=work: pool.starmap(call_repeatedly, work, 1))[1]
            total += 32 * each
            listing = np.median(call_repeatedly(daemon.url, "GET", "/v1/jobs", None, 50))
            print(
                f"up to {total:6} jobs: {32 * each / seconds:.0f} a second, listing {1000 * listing:.1f} ms, {daemon.memory() / 1e6:.0f} MB resident"
            )


def latency(scratch, _):
    upload = generated(scratch, "flow", 1.2e7)
    with Daemon(scratch / "latency") as daemon:
        job = daemon.submit(generated(scratch, "flow", 1e6).read_bytes(), **ENDLESS)
        daemon.until_iteration(job, 1)
        seconds = []
        with subprocess.Popen(
            [SADDLE, "submit", upload, "--url", daemon.url, "--priority=-1"],
            stdout=subprocess.DEVNULL,
        ) as sending:
            while sending.poll() is None:
                seconds += call_repeatedly(daemon.url, "GET", f"/v1/jobs/{job['id']}", None, 1)
                time.sleep(0.01)
        median, high = 1000 * np.percentile(seconds, [50, 99])
        print(
            f"{len(seconds)} polls during a solve on all cores and a {upload.stat().st_size / 1e6:.0f} MB upload: median {median:.1f} ms, 99th percentile {high:.1f} ms"
        )


def arrays(scratch, _):
    with Daemon(scratch / "arrays") as daemon:
        lp, client = read(generated(scratch, "qap", 1e7)), saddle.Client(daemon.url)
        model = saddle.Model(
            lp.c, lp.A, lp.row_lower, lp.row_upper, lp.column_lower, lp.column_upper
        )
        job, direct = timed(lambda: client.submit(model, time_limit=1e-9))
        daemon.get({"id": job.id}, wait=600)
        writing = timed(lambda: to_highs(lp).writeModel(str(scratch / "written.mps")))[1]
        sending = timed(lambda: client.submit(scratch / "written.mps", time_limit=1e-9))[1]
        print(
            f"{lp.A.nnz:,} nonzeros: arrays {direct:.2f} s; MPS written by HiGHS {writing:.2f} s and uploaded {sending:.2f} s: {(writing + sending) / direct:.1f} times as long"
        )


BENCHMARKS = {
    f.__name__: f
    for f in (
        reading,
        overhead,
        checkpoints,
        throughput,
        latency,
        arrays,
        threads,
        cores,
        interruptions,
        trees,
        bandwidth,
        scale,
        ranks,
        network,
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(BENCHMARKS)}; default: all")
    parser.add_argument(
        "--models",
        type=models_in,
        default=[],
        help="a folder, for threads, cores, interruptions, overhead and checkpoints",
    )
    parser.add_argument(
        "--kinds", nargs="+", default=["capacity", "flow", "qap"], help="of generated models"
    )
    parser.add_argument(
        "--nonzeros", nargs="+", type=float, default=[5e6, 5e7], help="for scale and bandwidth"
    )
    parser.add_argument("--rounds", type=int, default=5, help="repeats; for threads, seconds")
    parser.add_argument("--tolerance", type=float, help="for threads (1e-4) and overhead (1e-8)")
    parser.add_argument(
        "--options",
        nargs="+",
        type=lambda text: text.split("="),
        default=[],
        help="NAME=VALUE, for overhead",
    )
    parser.add_argument("--pdlp-up-to", type=float, default=5e7, help="nonzeros, for scale")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"no benchmark named {', '.join(unknown)}")
    # Beside the build, since /tmp may be memory.
    with tempfile.TemporaryDirectory(dir=SADDLE.parent) as scratch:
        for name in arguments.names or BENCHMARKS:
            print(f"\n{name} ({os.cpu_count()} cores)", flush=True)
            BENCHMARKS[name](Path(scratch), arguments)


if __name__ == "__main__":
    main()
