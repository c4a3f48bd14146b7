"""Conflicts, ranges and sweeps, each beside HiGHS or an independent check, on one thread."""

import argparse
import random
import tempfile
from pathlib import Path

import highspy
import numpy as np

from tests.bench.peers import timed
from tests.support.daemon import Daemon, solve
from tests.support.explanations import (
    is_minimal_conflict,
    members_of,
    with_contradiction,
    wrong_ends,
)
from tests.support.lp import read, to_highs
from tests.support.paths import instance_name, models_in


def highs_on(lp, limit):
    highs = to_highs(lp)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", limit)
    return highs


def conflicts(path, _, limit):
    lp, result = read(path), solve(path, threads=1)
    highs = highs_on(lp, limit)
    highs.setOptionValue("iis_time_limit", limit)
    highs.setOptionValue(
        "iis_strategy",
        int(highspy.IisStrategy.kIisStrategyFromLp)
        | int(highspy.IisStrategy.kIisStrategyIrreducible),
    )
    (_, theirs), seconds = timed(highs.getIis)
    sides = {
        int(highspy.IisBoundStatus.kIisBoundStatusLower): 1,
        int(highspy.IisBoundStatus.kIisBoundStatusUpper): 1,
        int(highspy.IisBoundStatus.kIisBoundStatusBoxed): 2,
    }
    size = sum(sides.get(int(bound), 0) for bound in [*theirs.row_bound_, *theirs.col_bound_])
    verdict = "confirmed" if is_minimal_conflict(lp, result["conflict"]) else "NOT confirmed"
    return f"{len(members_of(result['conflict']))} bounds in {result['solve_seconds']:.3f} s, {verdict}; HiGHS {size} in {seconds:.3f} s"


def planted(path, daemon, limit):
    lp, feasible = read(path), solve(path, threads=1)
    broken = with_contradiction(lp, np.array(feasible["x"]))
    result = daemon.solve(broken, threads=1, time_limit=limit)
    conflict = result.get("conflict")
    found = (
        f"{len(members_of(conflict))} bounds, {'confirmed' if is_minimal_conflict(broken, conflict, 30) else 'NOT confirmed'}"
        if conflict
        else result["status"]
    )
    return f"feasible {feasible['solve_seconds']:.2f} s, conflict {result['solve_seconds']:.2f} s: {found}"


def ranges(path, daemon, _):
    job = daemon.submit(path.read_bytes(), wait=600)
    lp, result = read(path), daemon.result(job)
    reply, seconds = timed(lambda: daemon.get(job, "ranging", limit=10000))
    sample = random.Random(0).sample(reply["entries"], 20)
    wrong = [entry for entry in sample if wrong_ends(lp, result, entry)]
    return f"{len(reply['entries'])} ranges in {seconds:.2f} s; {len(wrong)} of {len(sample)} sampled are wrong {wrong or ''}"


def some_costs(lp, names):
    """A pattern for about a tenth of the costs, if names end in numbers."""
    return "*" + names[np.flatnonzero(lp.c)[-1]][-1]


def sweeps(path, daemon, limit):
    parent = daemon.submit(path.read_bytes(), threads=1, crossover="on", time_limit=limit)
    lp, scales = read(path), np.linspace(0.5, 2, 20).tolist()
    pattern = some_costs(lp, daemon.result(parent)["column_names"])
    request = {"columns": [{"pattern": pattern}], "scales": scales}
    sweep, warm = timed(lambda: daemon.post(parent, "sweep", request, wait=3600))
    cold, costs, worst = 0, [], 0
    for job in sweep["jobs"]:
        costs.append(np.array(daemon.get(job, "model")["objective"]))
        alone, seconds = timed(
            lambda job=job: daemon.post(
                parent,
                "fork",
                {"cold": True, "columns": [{"pattern": pattern, "scale": job["value"]}]},
                wait=3600,
            )
        )
        assert np.isclose(alone["progress"]["primal_objective"], job["objective"], rtol=1e-7)
        cold += seconds
        worst = max(worst, daemon.get(job)["progress"]["seconds"] / alone["progress"]["seconds"])
    highs, result = highs_on(lp, limit), daemon.result(parent)
    codes = {"basic": "kBasic", "lower": "kLower", "upper": "kUpper", "free": "kZero"}
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status = (
        [getattr(highspy.HighsBasisStatus, codes[word]) for word in result[key]]
        for key in ("column_status", "row_status")
    )
    theirs = 0
    for outwards in (range(6, -1, -1), range(7, 20)):
        highs.setBasis(basis)
        for k in outwards:
            highs.changeColsCost(len(lp.c), np.arange(len(lp.c), dtype=np.int32), costs[k])
            theirs += timed(highs.run)[1]
    ending = "" if highs.getModelStatus().name == "kOptimal" else " (its limit)"
    changed = np.count_nonzero(costs[0] != lp.c)
    return f"{pattern} ({changed} costs): sweep {warm:.2f} s, cold {cold:.2f} s, share {warm / cold:.2f}, worst point {worst:.2f}; HiGHS warm {theirs:.2f} s{ending}"


def main():
    benchmarks = {each.__name__: each for each in (conflicts, planted, ranges, sweeps)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=benchmarks)
    parser.add_argument("models", nargs="+", type=Path, help="files, or a folder")
    parser.add_argument("--limit", type=float, default=60.0, help="seconds per run")
    arguments = parser.parse_args()
    paths = [
        path
        for given in arguments.models
        for path in (models_in(given) if given.is_dir() else [given])
    ]
    with tempfile.TemporaryDirectory() as scratch, Daemon(scratch, "--workers", 1) as daemon:
        for path in paths:
            print(
                f"{instance_name(path):13}",
                benchmarks[arguments.name](path, daemon, arguments.limit),
                flush=True,
            )


if __name__ == "__main__":
    main()
