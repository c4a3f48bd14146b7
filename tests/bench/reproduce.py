"""The experiments of Applegate, Hinder, Lu and Lubin. Finished runs are kept, and not run again."""

import argparse
import json
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

from tests.bench import bilinear
from tests.support.daemon import Daemon
from tests.support.paths import BUILD, instance_name, models_in

OUTPUT = BUILD / "reproduce"
METHODS = ("pdhg", "egm", "admm")
SCHEMES = ("none", "fixed", "adaptive", "flexible")
PAPERS_INSTANCES = ("qap10", "qap15", "nug08-3rd", "nug20")


def kept_run(daemon, path, label, **options):
    record = OUTPUT / "runs" / f"{instance_name(path)}_{label}.json"
    if not record.exists():
        job = daemon.submit(path.read_bytes(), preset="paper", time_limit=1e6, **options)
        while daemon.get(job, wait=60)["state"] in ("queued", "running"):
            pass
        run = daemon.get(job, "result", vectors="false")
        run["trace"] = daemon.get(job, "trace", max_points=600)["points"]
        daemon.call("DELETE", f"/v1/jobs/{job['id']}")
        record.with_suffix(".partial").write_text(json.dumps(run))
        record.with_suffix(".partial").rename(record)
        print(
            record.stem,
            run["status"],
            run["iterations"],
            f"weight {run['primal_weight']:g}",
            flush=True,
        )
    return json.loads(record.read_text())


def run_method(daemon, path, method, arguments):
    """The search for the weight is made once, and its choice is used under every scheme."""
    search = kept_run(daemon, path, f"{method}_search", method=method, iteration_limit=0)
    limit = 200_000 if method == "admm" else 500_000
    common = {"method": method, "primal_weight": search["primal_weight"]}
    for scheme in arguments.schemes:
        if scheme != "fixed":
            kept_run(
                daemon, path, f"{method}_{scheme}", restart=scheme, iteration_limit=limit, **common
            )
            continue
        best = limit
        # Only the best length counts, so each run stops at the best count so far.
        for length in arguments.lengths:
            run = kept_run(
                daemon,
                path,
                f"{method}_fixed-{length}",
                restart_length=length,
                iteration_limit=best,
                **common,
            )
            best = min(best, run["iterations"])


def cell(runs, scheme):
    chosen = {label: run for label, run in runs.items() if label.startswith(scheme)}
    if not chosen:
        return "not run"
    solved = [
        (run["iterations"], label) for label, run in chosen.items() if run["status"] == "optimal"
    ]
    if not solved:
        return f"over {max(run['iterations'] for run in chosen.values()):,}"
    count, label = min(solved)
    return f"{count:,}" + (
        f" (length {label[6:]}, best of {len(chosen)})" if scheme == "fixed" else ""
    )


def plot(runs, title, path):
    figure, axes = plt.subplots(figsize=(6.4, 3.8), layout="constrained")
    for label, run in runs.items():
        points = run["trace"][1:]
        if not points or (label.startswith("fixed") and run["status"] != "optimal"):
            continue
        steps, gaps = (
            [point[name] for point in points] for name in ("iteration", "normalized_gap")
        )
        restarts = [
            k for k in range(1, len(points)) if points[k]["restart"] != points[k - 1]["restart"]
        ]
        (line,) = axes.semilogy(
            steps, gaps, marker=".", markevery=restarts, linewidth=1, label=label
        )
        settled = min(
            range(len(steps)), key=lambda k: abs(steps[k] - points[-1]["last_active_change"])
        )
        axes.plot(steps[settled], gaps[settled], "*", color=line.get_color(), markersize=11)
    axes.set(xlabel="iterations", ylabel="normalized duality gap", title=title)
    axes.legend(
        title="dots: restarts\nstar: last change of active bounds", fontsize=8, title_fontsize=8
    )
    figure.savefig(path, dpi=110)
    plt.close(figure)


def report():
    groups = {}
    for record in sorted((OUTPUT / "runs").glob("*.json")):
        instance, method, label = record.stem.rsplit("_", 2)
        groups.setdefault((instance, method), {})[label] = json.loads(record.read_text())
    print("\n| instance | method | weight | " + " | ".join(SCHEMES) + " |\n" + "| --- " * 7 + "|")
    for (instance, method), runs in groups.items():
        cells = " | ".join(cell(runs, scheme) for scheme in SCHEMES)
        print(f"| {instance} | {method} | {runs['search']['primal_weight']:g} | {cells} |")
        if len(runs) > 1:
            plot(runs, f"{instance}, {method.upper()}", OUTPUT / f"{instance}-{method}.png")


def study_bilinear():
    print(f"\nBilinear problems with condition numbers {bilinear.CONDITION_NUMBERS}")
    for restart in ("adaptive", "none"):
        counts = bilinear.iterations(restart)
        print(f"restart={restart}: iterations {counts}, slope {bilinear.slope(counts):.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="without one, only the bilinear study")
    parser.add_argument(
        "--instances", nargs="+", help="default: the paper's if the folder has any, or all"
    )
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--schemes", nargs="+", choices=SCHEMES, default=SCHEMES)
    parser.add_argument("--lengths", nargs="+", type=int, default=[4**k for k in range(9, 0, -1)])
    arguments = parser.parse_args()
    (OUTPUT / "runs").mkdir(parents=True, exist_ok=True)
    paths = {
        instance_name(path): path
        for path in (models_in(arguments.folder) if arguments.folder else [])
    }
    names = (
        arguments.instances or [name for name in PAPERS_INSTANCES if name in paths] or list(paths)
    )
    if missing := set(names) - set(paths):
        parser.error(f"the folder lacks {', '.join(sorted(missing))}")
    with tempfile.TemporaryDirectory() as scratch, Daemon(scratch) as daemon:
        for name in names:
            for method in arguments.methods:
                run_method(daemon, paths[name], method, arguments)
    report()
    study_bilinear()


if __name__ == "__main__":
    main()
