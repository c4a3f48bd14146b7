"""Times searches beside HiGHS's, on one thread, and checks every incumbent and bound."""

import argparse
import csv
import json
import math
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tests.bench.measure import generated, shifted_geometric_mean
from tests.support.daemon import as_flags
from tests.support.mip import completed, fault_of, highs_search, read_mip
from tests.support.paths import BUILD, SADDLE, instance_name, models_in

# Objectives in a table are rounded, and other solvers meet rows only to a tolerance.
MARGIN = 1e-6
ENDS = {"kOptimal": "optimal", "kInfeasible": "primal_infeasible"}


@dataclass
class Run:
    status: str
    seconds: float
    objective: float  # as in a minimisation, and infinite without an incumbent
    bound: float
    nodes: int

    def is_solved(self):
        return self.status in ENDS.values()

    def __str__(self):
        if self.is_solved():
            return f"{self.seconds:.2f} s, {self.nodes} nodes"
        if math.isinf(self.objective):
            return "no point"
        return f"gap {100 * (self.objective - self.bound) / max(abs(self.objective), 1e-300):.3g}%"


def run_saddle(path, mip, arguments):
    options = {"threads": 1, "time_limit": arguments.limit, "mip_gap": arguments.gap}
    command = [SADDLE, "solve", path, "--json", "-q", *as_flags(options)]
    result = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    if result["feasible"] and (fault := fault_of(mip, result["x"])):
        raise AssertionError(f"{path}: {fault}")
    objective = mip.sense * mip.objective(result["x"]) if result["feasible"] else math.inf
    bound = -math.inf if result["dual_objective"] is None else mip.sense * result["dual_objective"]
    bound = math.inf if result["status"] == "primal_infeasible" else bound
    return Run(result["status"], result["solve_seconds"], objective, bound, result["nodes"])


def run_highs(mip, arguments):
    """Also the objective of its point once that is made exactly whole."""
    start = time.perf_counter()
    highs = highs_search(mip, threads=1, time_limit=arguments.limit, mip_rel_gap=arguments.gap)
    seconds, info = time.perf_counter() - start, highs.getInfo()
    has_point = int(info.primal_solution_status) == 2
    objective = mip.sense * info.objective_function_value if has_point else math.inf
    x = completed(mip, highs.getSolution().col_value) if has_point else None
    status = ENDS.get(highs.getModelStatus().name, "limit")
    run = Run(status, seconds, objective, mip.sense * info.mip_dual_bound, info.mip_node_count)
    return run, math.inf if x is None else mip.sense * mip.objective(x)


def known_objectives(folder):
    table = folder.parent / "expected.tsv"
    rows = csv.DictReader(table.read_text().splitlines() if table.exists() else [], delimiter="\t")
    return {
        instance_name(Path(row["file"])): float(row["objective"])
        for row in rows
        if row["status"] in ("optimal", "feasible")
    }


def measure(path, known, arguments):
    mip = read_mip(path)
    runs = {"Saddle": run_saddle(path, mip, arguments)}
    best = math.inf if known is None else mip.sense * known
    if arguments.highs:
        runs["HiGHS"], theirs = run_highs(mip, arguments)
        best = min(best, theirs)
    if runs["Saddle"].bound > best + MARGIN * (1 + abs(best)):
        raise AssertionError(f"{path}: the bound {runs['Saddle'].bound} passes the solution {best}")
    return runs


def generated_models():
    folder = BUILD / "bench" / "generated-integers"
    folder.mkdir(parents=True, exist_ok=True)
    return [
        generated(folder, "commitment", nonzeros) for nonzeros in (5000, 10_000, 20_000, 50_000)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: generated models")
    parser.add_argument("--limit", type=float, default=60.0, help="seconds per run")
    parser.add_argument("--gap", type=float, default=1e-4, help="relative, for both")
    parser.add_argument(
        "--highs", action=argparse.BooleanOptionalAction, default=True, help="run HiGHS"
    )
    arguments = parser.parse_args()
    known, table = known_objectives(arguments.folder) if arguments.folder else {}, []
    for path in models_in(arguments.folder) if arguments.folder else generated_models():
        table.append(measure(path, known.get(instance_name(path)), arguments))
        print(
            f"{instance_name(path):24}",
            *(f"{who} {run!s:26}" for who, run in table[-1].items()),
            flush=True,
        )
    print("\n| solver | solved | with a point | mean, s |\n| --- | --- | --- | --- |")
    for who in table[0]:
        runs = [row[who] for row in table]
        seconds = [
            min(run.seconds if run.is_solved() else math.inf, arguments.limit) for run in runs
        ]
        solved, points = (
            sum(run.is_solved() for run in runs),
            sum(run.objective < math.inf for run in runs),
        )
        print(
            f"| {who} | {solved} of {len(runs)} | {points} | {shifted_geometric_mean(np.array(seconds), 1):.2f} |"
        )


if __name__ == "__main__":
    main()
