"""Times forks that move one bound or one cost by 1%, beside the cold solve of their parent."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from tests.bench.measure import generated_models
from tests.support.basis_checker import vertex_of
from tests.support.checker import proves_infeasible
from tests.support.daemon import Daemon
from tests.support.lp import read
from tests.support.paths import instance_name, models_in


def scaled(values, index):
    return np.where(np.arange(len(values)) == index, 1.01 * values, values)


def edit_of(lp, kind, rng):
    """A random cost or row bound that is not 0: the fork's request, and the model that it makes."""
    if kind == "cost":
        j = int(rng.choice(np.flatnonzero(lp.c)))
        edited = replace(lp, c=scaled(lp.c, j))
        return {"columns": [{"index": j, "cost": edited.c[j]}]}, edited
    bounds = np.where(np.isfinite(lp.row_lower), lp.row_lower, lp.row_upper)
    i = int(rng.choice(np.flatnonzero(np.isfinite(bounds) & (bounds != 0))))
    edited = replace(lp, row_lower=scaled(lp.row_lower, i), row_upper=scaled(lp.row_upper, i))
    sides = {"lower": edited.row_lower[i], "upper": edited.row_upper[i]}
    return {"rows": [{"index": i} | {k: v for k, v in sides.items() if np.isfinite(v)}]}, edited


def is_exact(lp, result):
    if result["status"] == "primal_infeasible":
        return proves_infeasible(lp, result["ray"])
    statuses = result["column_status"], result["row_status"]
    return result["vertex"] and vertex_of(lp, *statuses).is_exact(result["primal_objective"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: generated models")
    parser.add_argument("--limit", type=float, default=30.0, help="seconds per run")
    parser.add_argument("--forks", type=int, default=6, help="of each model")
    arguments = parser.parse_args()
    shares, exact, rng = [], 0, np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as scratch, Daemon(scratch) as daemon:
        for path in models_in(arguments.folder or generated_models()):
            lp = read(path)
            parent = daemon.submit(
                path.read_bytes(), threads=1, crossover="on", time_limit=arguments.limit
            )
            cold = daemon.result(parent)
            print(f"{instance_name(path):13} cold {cold['solve_seconds']:7.3f} s ", end="")
            for k in range(arguments.forks if cold["vertex"] else 0):
                request, edited = edit_of(lp, "cost" if k % 2 else "bound", rng)
                result = daemon.result(daemon.post(parent, "fork", request))
                shares.append(result["solve_seconds"] / cold["solve_seconds"])
                exact += is_exact(edited, result)
                print(f" {shares[-1]:6.1%}", end="")
            print(flush=True)
    print(
        f"\nThe median fork takes {np.median(shares):.1%} of the cold solve; {exact} of {len(shares)} are exact."
    )


if __name__ == "__main__":
    main()
