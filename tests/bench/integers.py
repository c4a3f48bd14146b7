"""Times searches beside HiGHS's, on one thread, and checks every incumbent and bound."""

import argparse
import csv
import json
import math
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path

import numpy as np

from tests.bench.measure import generated, shifted_geometric_mean
from tests.support.daemon import as_flags
from tests.support.mip import completed, fault_of, highs_for, read_mip, shuffled
from tests.support.paths import BUILD, SADDLE, instance_name, models_in

# Objectives in a table are rounded, and other solvers meet rows only to a tolerance.
MARGIN = 1e-6
ENDS = {"kOptimal": "optimal", "kInfeasible": "primal_infeasible"}
# A line of progress that has an incumbent: its nodes, and then its seconds.
FIRST_PLAN = re.compile(r"^ *\d+ +([\d.]+) +-?\d", re.M)


@dataclass
class Run:
    status: str
    seconds: float
    objective: float  # as in a minimisation, and infinite without an incumbent
    bound: float
    nodes: int
    first_plan: float  # seconds
    x: list = field(default=None, repr=False)

    def is_solved(self):
        return self.status in ENDS.values()

    def __str__(self):
        first = f", first {self.first_plan:.1f} s" if self.objective < math.inf else ""
        if self.is_solved():
            return f"{self.seconds:.2f} s, {self.nodes} nodes{first}"
        if math.isinf(self.objective):
            return "no point"
        gap = (self.objective - self.bound) / max(abs(self.objective), 1e-300)
        return f"gap {100 * gap:.3g}%{first}"


def run_saddle(path, mip, arguments, threads=1):
    options = {"threads": threads, "time_limit": arguments.limit, "mip_gap": arguments.gap}
    command = [SADDLE, "solve", path, "--json", *as_flags(options)]
    output = subprocess.run(command, capture_output=True, text=True, check=False)
    result = json.loads(output.stdout)
    if result["feasible"] and (fault := fault_of(mip, result["x"])):
        raise AssertionError(f"{path}: {fault}")
    objective = mip.sense * mip.objective(result["x"]) if result["feasible"] else math.inf
    bound = -math.inf if result["dual_objective"] is None else mip.sense * result["dual_objective"]
    bound = math.inf if result["status"] == "primal_infeasible" else bound
    seconds, first = result["solve_seconds"], FIRST_PLAN.search(output.stderr)
    first_plan = float(first[1]) if first else seconds
    return Run(
        result["status"], seconds, objective, bound, result["nodes"], first_plan, result["x"]
    )


def run_highs(mip, arguments):
    """Also the objective of its point once that is made exactly whole."""
    highs = highs_for(mip, threads=1, time_limit=arguments.limit, mip_rel_gap=arguments.gap)
    start, plans = time.perf_counter(), []
    highs.cbMipImprovingSolution.subscribe(lambda _: plans.append(time.perf_counter() - start))
    highs.run()
    seconds, info = time.perf_counter() - start, highs.getInfo()
    has_point = int(info.primal_solution_status) == 2
    objective = mip.sense * info.objective_function_value if has_point else math.inf
    x = completed(mip, highs.getSolution().col_value) if has_point else None
    status = ENDS.get(highs.getModelStatus().name, "limit")
    bound, first_plan = mip.sense * info.mip_dual_bound, min(plans, default=seconds)
    run = Run(status, seconds, objective, bound, info.mip_node_count, first_plan)
    return run, math.inf if x is None else mip.sense * mip.objective(x)


def known_objectives(folder):
    table = folder.parent / "expected.tsv"
    rows = csv.DictReader(table.read_text().splitlines() if table.exists() else [], delimiter="\t")
    return {
        instance_name(Path(row["file"])): float(row["objective"])
        for row in rows
        if row["status"] in ("optimal", "feasible")
    }


def passes(bound, objective):
    return bound > objective + MARGIN * (1 + abs(objective))


def compare(path, known, arguments):
    mip = read_mip(path)
    runs = {"Saddle": (ours := run_saddle(path, mip, arguments))}
    best = math.inf if known is None else mip.sense * known
    if arguments.threads > 1 and ours.is_solved() and ours.seconds > arguments.long:
        runs["threads"] = run_saddle(path, mip, arguments, arguments.threads)
        if (runs["threads"].x, runs["threads"].bound) != (ours.x, ours.bound):
            raise AssertionError(f"{path}: threads change the answer")
    if arguments.highs:
        runs["HiGHS"], theirs = run_highs(mip, arguments)
        # A published point may lean on tolerances, so HiGHS's bound can overrule it.
        best = theirs if passes(runs["HiGHS"].bound, best) else min(best, theirs)
    fault = f"the bound {ours.bound} passes the solution {best}"
    return runs, fault if passes(ours.bound, best) else None


def measure(path, known, arguments):
    if arguments.shuffle is None:
        return compare(path, known, arguments)
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / f"{instance_name(path)}.mps"
        highs_for(shuffled(read_mip(path), arguments.shuffle)).writeModel(str(copy))
        return compare(copy, known, arguments)


def generated_models():
    folder = BUILD / "bench" / "generated-integers"
    folder.mkdir(parents=True, exist_ok=True)
    return [
        generated(folder, "commitment", nonzeros) for nonzeros in (5000, 10_000, 20_000, 50_000)
    ]


def summarise(table, limit):
    print("\n| solver | solved | with a plan | mean, s | to the first plan, s |")
    print("| --- | --- | --- | --- | --- |")
    for who in sorted(table[0].keys() - {"threads"}, reverse=True):
        runs = [row[who] for row in table]
        seconds = [min(run.seconds, limit) if run.is_solved() else limit for run in runs]
        firsts = [min(run.first_plan, limit) for run in runs]
        solved = sum(run.is_solved() for run in runs)
        plans = sum(run.objective < math.inf for run in runs)
        mean, first = (shifted_geometric_mean(np.array(s), 1) for s in (seconds, firsts))
        print(f"| {who} | {solved} of {len(runs)} | {plans} | {mean:.2f} | {first:.2f} |")
    gains = [row["Saddle"].seconds / row["threads"].seconds for row in table if "threads" in row]
    if gains:
        gain = shifted_geometric_mean(np.array(gains), 0)
        print(f"\nWith more threads, {len(gains)} long searches are {gain:.2f} times as fast.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: generated models")
    parser.add_argument("--limit", type=float, default=120.0, help="seconds per run")
    parser.add_argument("--gap", type=float, default=1e-4, help="relative, for both")
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="reorder rows and columns")
    parser.add_argument("--threads", type=int, default=1, help="repeat long searches on so many")
    parser.add_argument("--long", type=float, default=10.0, help="seconds, for --threads")
    parser.add_argument("--at-once", type=int, default=1, help="models that are run side by side")
    parser.add_argument(
        "--highs", action=argparse.BooleanOptionalAction, default=True, help="run HiGHS"
    )
    arguments = parser.parse_args()
    known = known_objectives(arguments.folder) if arguments.folder else {}
    paths = list(models_in(arguments.folder)) if arguments.folder else generated_models()
    names, table, faults = [instance_name(path) for path in paths], [], []
    with ProcessPoolExecutor(arguments.at_once) as pool:
        outcomes = pool.map(measure, paths, map(known.get, names), repeat(arguments))
        for name, (runs, fault) in zip(names, outcomes, strict=True):
            table.append(runs)
            faults += [f"{name}: {fault}"] if fault else []
            print(f"{name:24}", *(f"{who} {run!s:38}" for who, run in runs.items()), flush=True)
    summarise(table, arguments.limit)
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
