"""What solving in the Python process costs beyond the solve, beside SciPy and HiGHS."""

import logging
import warnings

import numpy as np
import scipy.optimize

import saddle
import saddle.linopy
from tests.bench.peers import timed
from tests.support.networks import network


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


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    small_linprog()
    large_network()
