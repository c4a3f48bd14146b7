"""What checkpoints and pauses cost in a search with a large tree."""

import numpy as np

from tests.bench.long_solves import bits_of, stop_and_resume
from tests.bench.peers import timed
from tests.support.daemon import Daemon, solve, until
from tests.support.random_mip import market_split

# The pauses are spread between these counts of nodes.
GROWN, END = 500_000, 1_500_000
STOPS = 10


def trees(scratch, arguments):
    """The daemon's time runs from the submit to the stored result. The command saves nothing."""
    mip = market_split(np.random.default_rng(0), rows=8)
    for k in range(arguments.rounds):
        whole = solve(mip, node_limit=END)
        with Daemon(scratch / f"trees-{k}") as daemon:
            result, wall = timed(lambda: daemon.solve(mip, node_limit=END))
        print(
            f"{wall:.1f} s: {wall / result['solve_seconds']:.2f} times its own solving time, and {wall / whole['solve_seconds']:.2f} times the command's",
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
