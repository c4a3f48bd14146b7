"""Times Saddle beside the fastest of HiGHS's algorithms on each model, all on one thread."""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.bench.measure import generated_models, measured, shifted_geometric_mean
from tests.support import checker
from tests.support.basis_checker import OBJECTIVE, vertex_of
from tests.support.daemon import as_flags
from tests.support.lp import read
from tests.support.paths import BUILD, ROOT, SADDLE, instance_name, models_in

ALGORITHMS = ("hipo", "ipx", "simplex")
BEST = "HiGHS's best"
# Without a vertex, an answer counts if its objective is this close.
ROUGH_OBJECTIVE = 1e-4
START_UP_SECONDS = 3


def known_objectives(folder):
    """From an expected.tsv in the folder or above it. That of an infeasible model is infinite."""
    tables = [
        path for path in (folder.parent / "expected.tsv", folder / "expected.tsv") if path.exists()
    ]
    rows = (
        row
        for path in tables
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t")
    )
    return {
        instance_name(Path(row["file"])): float(row["objective"])
        if row["status"] == "optimal"
        else math.inf
        for row in rows
        if row["status"] in ("optimal", "primal_infeasible")
    }


def run_highs(arrays, algorithm, limit, exact):
    crossover = "on" if exact else "off"
    command = [
        sys.executable,
        "-m",
        "tests.bench.highs_run",
        arrays,
        algorithm,
        crossover,
        str(limit),
    ]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    try:
        done = subprocess.run(
            command,
            cwd=ROOT,
            env=one_thread,
            capture_output=True,
            check=True,
            timeout=limit + START_UP_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return math.inf, None
    return json.loads(done.stdout.splitlines()[-1])


def run_saddle(program, path, lp, variant, arguments):
    """The seconds, the objective if the answer is good enough, and a remark."""
    options = {"threads": 1, "time_limit": arguments.limit}
    options |= dict(word.split("=") for word in variant.split(",") if word != "default")
    output, _, peak = measured([program, "solve", path, "--json", "-q", *as_flags(options)])
    result = json.loads(output)
    objective = result["primal_objective"] if result["status"] == "optimal" else None
    if objective is not None and arguments.exact and options.get("crossover") != "off":
        statuses = result["column_status"], result["row_status"]
        is_exact = result["vertex"] and vertex_of(lp, *statuses).is_exact(objective)
        objective = objective if is_exact else None
    elif objective is not None:
        errors = checker.errors(lp, result["x"], result["y"])
        objective = objective if errors.passes(ROUGH_OBJECTIVE) else None
    elif result["status"] == "primal_infeasible" and checker.proves_infeasible(lp, result["ray"]):
        objective = math.inf
    remark = f"{peak / 2**20:.0f} MB" + (", vertex" if result["vertex"] else "")
    return result["solve_seconds"], objective, remark


def measure(path, known, arguments, scratch):
    """The seconds of each solver, which are infinite where it has failed, and remarks."""
    lp, arrays, seconds, remarks = read(path), scratch / "model.npz", {}, {}
    lp.save(arrays)

    def counted(time, objective, exact):
        nonlocal known
        known = objective if known is None else known
        allowed = OBJECTIVE if exact else ROUGH_OBJECTIVE
        is_right = objective is not None and math.isclose(
            objective, known, rel_tol=allowed, abs_tol=allowed
        )
        return time if is_right and time <= arguments.limit else math.inf

    best = math.inf
    for algorithm in ALGORITHMS if arguments.highs else ():
        # An algorithm that is not reported need not run on once another has been faster.
        limit = arguments.limit if algorithm in arguments.report else min(best, arguments.limit)
        time = counted(*run_highs(arrays, algorithm, limit, arguments.exact), arguments.exact)
        best = min(best, time)
        seconds |= {f"HiGHS {algorithm}": time} if algorithm in arguments.report else {}
    runs = {variant: (SADDLE, variant) for variant in arguments.saddle}
    if arguments.release:
        runs[arguments.release] = BUILD / "releases" / arguments.release / "build/saddle", "default"
    times = {name: [] for name in runs}
    for name, (program, variant) in list(runs.items()) * arguments.rounds:
        *run, remarks[name] = run_saddle(program, path, lp, variant, arguments)
        times[name].append(counted(*run, arguments.exact and "crossover=off" not in variant))
    for name, each in times.items():
        seconds[name] = math.inf if math.inf in each else float(np.median(each))
    return ({BEST: best} if arguments.highs else {}) | seconds, remarks


def models_of(folder):
    """A folder may hold a script that builds its models, in the place of the models."""
    if not (folder / "build.py").exists():
        return models_in(folder)
    built = BUILD / "bench" / folder.name
    if not built.exists():
        subprocess.run([sys.executable, folder / "build.py", built.with_suffix(".new")], check=True)
        built.with_suffix(".new").rename(built)
    return models_in(built)


def report(table, arguments):
    def mean(solver):
        seconds = np.minimum([row[solver] for row in table.values()], arguments.limit)
        return shifted_geometric_mean(seconds, arguments.shift)

    solvers = list(next(iter(table.values())))
    peer = BEST if arguments.highs else solvers[-1]
    print(f"\n| solver | solved | mean, s | times as fast as {peer} |\n| --- | --- | --- | --- |")
    for solver in solvers:
        solved = sum(row[solver] < math.inf for row in table.values())
        print(
            f"| {solver} | {solved} of {len(table)} | {mean(solver):.3f} | {mean(peer) / mean(solver):.2f} |"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: generated models")
    parser.add_argument("--limit", type=float, default=30.0, help="seconds per run")
    parser.add_argument("--rounds", type=int, default=1, help="of Saddle's runs, for a median")
    parser.add_argument("--shift", type=float, default=0.1, help="of the geometric mean, seconds")
    parser.add_argument(
        "--exact",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="ask for a vertex that passes the checker; otherwise HiGHS runs without its crossover",
    )
    parser.add_argument(
        "--saddle",
        nargs="+",
        default=["default"],
        help="sets of options, such as crossover=on,presolve=false",
    )
    parser.add_argument(
        "--report", nargs="*", choices=ALGORITHMS, default=[], help="of HiGHS, beside its best"
    )
    parser.add_argument(
        "--highs", action=argparse.BooleanOptionalAction, default=True, help="run HiGHS"
    )
    parser.add_argument("--release", help="also run this one, as `make bench RELEASE=` builds it")
    parser.add_argument("--full-size", action="store_true", help="generate ten million nonzeros")
    parser.add_argument("--skip", nargs="*", default=[], help="names of models")
    arguments = parser.parse_args()
    folder = arguments.folder or generated_models(arguments.full_size)
    known, table = known_objectives(folder), {}
    with tempfile.TemporaryDirectory() as scratch:
        for path in models_of(folder):
            if (name := instance_name(path)) not in arguments.skip:
                table[name], remarks = measure(path, known.get(name), arguments, Path(scratch))
                print(
                    f"{name:13}",
                    *(
                        f"{key} {time:.3f} {remarks.get(key, '')} "
                        for key, time in table[name].items()
                    ),
                    flush=True,
                )
    (BUILD / "bench").mkdir(parents=True, exist_ok=True)
    (BUILD / "bench" / f"{folder.name}-highs.json").write_text(json.dumps(table, indent=1))
    report(table, arguments)


if __name__ == "__main__":
    main()
