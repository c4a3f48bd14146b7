"""Times Saddle's first-order phase beside its peers. The checker decides what counts as solved."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.bench.measure import generated_models, shifted_geometric_mean
from tests.bench.peers import PEERS
from tests.support import checker
from tests.support.lp import read
from tests.support.paths import BUILD, ROOT, SADDLE, instance_name, models_in


def run_saddle(path, arguments):
    flags = [f"--tolerance={arguments.tolerance}", f"--time-limit={arguments.limit}"]
    flags += [f"--threads={arguments.threads}", f"--presolve={str(arguments.presolve).lower()}"]
    command = [
        SADDLE,
        "solve",
        path,
        "--criterion=relative",
        "--method=halpern",
        "--json",
        "-q",
        *flags,
    ]
    result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
    return result["status"] == "optimal", result["solve_seconds"], result["x"], result["y"]


def run_peer(peer, arrays, arguments):
    answer = arrays.with_name("answer.npz")
    settings = [arguments.tolerance, arguments.limit, arguments.threads, arguments.presolve]
    command = [sys.executable, "-m", "tests.bench.peers", peer, arrays, *map(str, settings), answer]
    threads = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS"), str(arguments.threads))
    try:
        # Some peers do not watch the clock while they presolve or factor.
        subprocess.run(
            command,
            cwd=ROOT,
            env=os.environ | threads,
            timeout=arguments.limit + 3,
            stdout=subprocess.DEVNULL,
            check=True,
        )
    except subprocess.TimeoutExpired:
        return False, arguments.limit, None, None
    saved = np.load(answer)
    return bool(saved["claimed"]), float(saved["seconds"]), saved["x"], saved["y"]


def judge(lp, run, arguments):
    claimed, seconds, x, y = run
    if not claimed or seconds > arguments.limit:
        return {"outcome": "limit", "seconds": seconds}
    inside = np.clip(np.nan_to_num(x), lp.column_lower, lp.column_upper)
    passes = checker.errors(lp, inside, y).passes(2 * arguments.tolerance)
    return {"outcome": "solved" if passes else "rejected", "seconds": seconds}


def measure(arguments, record):
    """Returns {solver: {instance: run}}, and keeps it in `record` as it grows."""
    kept = json.loads(record.read_text()) if arguments.reuse and record.exists() else {}
    runs = {solver: {} for solver in arguments.solvers}
    with tempfile.TemporaryDirectory() as scratch:
        arrays = Path(scratch) / "model.npz"
        for path in models_in(arguments.folder):
            name, lp = instance_name(path), read(path)
            lp.save(arrays)
            for solver in arguments.solvers:
                if solver == "saddle":
                    run = judge(lp, run_saddle(path, arguments), arguments)
                else:
                    run = kept.get(solver, {}).get(name)
                    run = run or judge(lp, run_peer(solver, arrays, arguments), arguments)
                runs[solver][name] = kept.setdefault(solver, {})[name] = run
                print(f"{name:12} {solver:14} {run['seconds']:8.3f} {run['outcome']}", flush=True)
            record.write_text(json.dumps(kept, indent=1))
    return runs


def charged(runs, limit, counted=("solved",)):
    return np.array(
        [run["seconds"] if run["outcome"] in counted else limit for run in runs.values()]
    )


def report(runs, arguments):
    def mean(solver, counted=("solved",)):
        seconds = charged(runs[solver], arguments.limit, counted)
        return shifted_geometric_mean(seconds, arguments.shift)

    print("\n| solver | solved | rejected | mean, s | mean if rejected runs counted, s |")
    print("| --- | --- | --- | --- | --- |")
    for solver, results in runs.items():
        outcomes = [run["outcome"] for run in results.values()]
        counts = f"{outcomes.count('solved')} of {len(outcomes)} | {outcomes.count('rejected')}"
        lenient = mean(solver, ("solved", "rejected"))
        print(f"| {solver} | {counts} | {mean(solver):.3f} | {lenient:.3f} |")
    rivals = [solver for solver in runs if solver != "saddle"]
    if "saddle" not in runs or not rivals:
        return
    best = min(rivals, key=mean)
    print(
        f"\n{mean(best) / mean('saddle'):.1f} times faster than {best}, the best first-order peer."
    )
    for rival in rivals:
        pairs = zip(runs[rival].values(), runs["saddle"].values(), strict=True)
        both = [(a, b) for a, b in pairs if a["outcome"] == b["outcome"] == "solved"]
        if both:
            ratio = np.exp(np.mean([np.log(a["seconds"] / b["seconds"]) for a, b in both]))
            print(f"{ratio:.1f} times faster than {rival} on the {len(both)} that both solve.")


def plot_profile(runs, title, path):
    import matplotlib.pyplot as plt

    seconds = {solver: charged(results, np.inf) for solver, results in runs.items()}
    fastest = np.min(list(seconds.values()), axis=0)
    factors = np.geomspace(1, 1000, 200)
    figure, axes = plt.subplots(figsize=(6.4, 3.6), layout="constrained")
    for solver, times in seconds.items():
        share = [np.mean(np.isfinite(times) & (times <= f * fastest)) for f in factors]
        axes.step(factors, share, label=solver, linewidth=2.5 if solver == "saddle" else 1.2)
    axes.set(xscale="log", xlabel="time as a multiple of the fastest solver's", ylim=(0, 1.02))
    axes.set(ylabel="share of models solved", title=title)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: generated models")
    parser.add_argument("--tolerance", type=float, default=1e-4)
    parser.add_argument("--limit", type=float, default=30.0, help="seconds per run")
    parser.add_argument("--shift", type=float, default=0.1, help="of the geometric mean, seconds")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--presolve", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--solvers", nargs="+", default=["saddle", *PEERS])
    parser.add_argument("--reuse", action="store_true", help="keep the peers' earlier times")
    arguments = parser.parse_args()
    arguments.folder = arguments.folder or generated_models()
    label = f"{arguments.folder.name}-{arguments.tolerance:g}-{arguments.limit:g}s"
    label += f"-{arguments.threads}t{'' if arguments.presolve else '-nopresolve'}"
    output = BUILD / "bench"
    output.mkdir(parents=True, exist_ok=True)
    runs = measure(arguments, output / f"{label}.json")
    report(runs, arguments)
    title = f"{arguments.folder.name}, tolerance {arguments.tolerance:g}"
    plot_profile(runs, title, output / f"{label}.png")


if __name__ == "__main__":
    main()
