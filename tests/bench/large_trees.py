"""What checkpoints and pauses cost in a search with over 100,000 open nodes."""

import time

import numpy as np

from tests.bench.long_solves import bits_of, stop_and_resume
from tests.support.daemon import Daemon, solve, until
from tests.support.random_mip import market_split

# From the first count to the second, this model's tree has about 130,000 open nodes.
GROWN, END = 500_000, 1_500_000
STOPS = 10


def seconds_since(points, nodes):
    return points[-1]["seconds"] - next(p["seconds"] for p in points if p["nodes"] >= nodes)


def trees(scratch, arguments):
    """The daemon's time is by the clock, from a resume of the grown tree to the stored result."""
    mip = market_split(np.random.default_rng(0), rows=8)
    for k in range(arguments.rounds):
        grown, whole = (solve(mip, node_limit=nodes) for nodes in (GROWN, END))
        with Daemon(scratch / f"trees-{k}") as daemon:
            job = daemon.submit(mip, node_limit=GROWN, wait=600)
            began = time.perf_counter()
            daemon.post(job, "resume", node_limit=END, wait=600)
            wall, points = time.perf_counter() - began, daemon.get(job, "trace")["points"]
        plain, own = whole["solve_seconds"] - grown["solve_seconds"], seconds_since(points, GROWN)
        print(
            f"{wall:.1f} s: {wall / own:.2f} times its own solving time, and {wall / plain:.2f} times that without checkpoints",
            flush=True,
        )
    with Daemon(scratch / "trees-stopped") as daemon:
        job, stops = daemon.submit(mip, node_limit=END), []
        for nodes in np.linspace(GROWN, END, STOPS, endpoint=False):
            until(lambda nodes=nodes: daemon.get(job).get("progress", {}).get("nodes", 0) >= nodes)
            stops.append(stop_and_resume(daemon, job, "pause"))
        same = "the same" if bits_of(daemon.result(job)) == bits_of(whole) else "OTHER"
    print(
        f"{STOPS} pauses take at most {max(stops):.2f} s, with a median of {np.median(stops):.2f}: {same} bits"
    )
