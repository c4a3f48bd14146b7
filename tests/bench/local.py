"""What solving in the Python process costs beyond the solve, beside SciPy and HiGHS, and what names cost."""

import logging
import tempfile
import warnings

import numpy as np
import scipy.optimize

import saddle
import saddle.linopy
from tests.bench.peers import timed
from tests.support.daemon import Daemon
from tests.support.networks import network
from tests.support.paths import BUILD


def small_linprog():
    rng = np.random.default_rng(0)
    problem = -rng.random(10), rng.random((8, 10)), 1 + rng.random(8)
    client = saddle.Client("local")
    calls = {
        "Saddle": lambda: saddle.linprog(*problem, client=client),
        "SciPy": lambda: scipy.optimize.linprog(*problem),
    }
    seconds = np.median([[timed(call)[1] for call in calls.values()] for _ in range(1000)], axis=0)
    print(
        "linprog of ten variables:",
        *(f"{name} {1000 * each:.2f} ms" for name, each in zip(calls, seconds, strict=True)),
    )


def large_network():
    solvers = {
        "saddle": {"solver_options": {"url": "local", "threads": 1}},
        "highs": {
            "io_api": "direct",
            "log_to_console": False,
            "solver_options": {"threads": 1, "solver": "hipo", "time_limit": 120},
        },
    }
    network(2, 24).optimize(solver_name="highs", log_to_console=False)
    for name, keywords in solvers.items():
        n = network(15, 2190)
        outcome, whole = timed(
            lambda n=n, name=name, keywords=keywords: n.optimize(solver_name=name, **keywords)
        )
        inside = n.model.solver.report.runtime
        print(
            f"PyPSA, {n.model.matrices.A.nnz} nonzeros, {name}: {outcome[1]} at {n.objective}; optimize() {whole:.1f} s, outside the solver {whole - inside:.2f} s",
            flush=True,
        )


def cost_of_names(url):
    """Runs with and without names alternate. The solve is the same in both, and is the noisiest
    part, so the time outside it is what is compared."""
    whole, outside = {True: [], False: []}, {True: [], False: []}
    for names in (True, False, False, True) * 3:
        n = network(15, 2190)
        options = {"url": url, "threads": 1, "names": names}
        _, seconds = timed(
            lambda n=n, o=options: n.optimize(solver_name="saddle", solver_options=o)
        )
        whole[names].append(seconds)
        outside[names].append(seconds - n.model.solver.report.runtime)
    for what, times in (("optimize()", whole), ("outside the solver", outside)):
        named, plain = np.median(times[True]), np.median(times[False])
        print(f"{url}, {what}: {named:.2f} s with names, {plain:.2f} s without", flush=True)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    small_linprog()
    large_network()
    cost_of_names("local")
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch, Daemon(scratch) as daemon:
        cost_of_names(daemon.url)
