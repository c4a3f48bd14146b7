"""The benchmarks of more threads, more nonzeros and more ranks."""

import json
import re
import subprocess
import sys
import time

import numpy as np

from tests.bench.measure import generated, measured, summary_of
from tests.support import checker
from tests.support.daemon import Daemon
from tests.support.lp import read
from tests.support.mpi import LAUNCHER, OVER_TCP, process_status, ranks_below, solve_command
from tests.support.paths import BUILD, instance_name


def figures_of(program, *words):
    return json.loads(subprocess.check_output([BUILD / program, *map(str, words)]))


def threads(scratch, arguments):
    for path in arguments.models or [generated(scratch, kind, 5e6) for kind in arguments.kinds]:
        run = figures_of("threads", path, 2, arguments.tolerance or 1e-4, arguments.rounds)
        print(
            f"{instance_name(path):14} one thread {run['one']:7.3f} s; two are {run['one'] / run['several']:.2f} times faster, "
            f"and two separate solves {2 * run['one'] / run['separate']:.2f}",
            flush=True,
        )


def bandwidth(_, arguments):
    for kind in arguments.kinds:
        for nonzeros in arguments.nonzeros:
            run = figures_of("bandwidth", kind, nonzeros, 1)
            print(
                f"{kind:8} {nonzeros:.0e}: set-up {run['setup']:.2f} s ({run['setup_in_user_mode']:.2f} outside the kernel); "
                f"an iteration {1e3 * run['step']:.1f} ms and {run['bytes'] / 1e6:.0f} MB: {run['bytes'] / run['step'] / 1e9:.1f} GB/s, "
                f"{run['of_triad']:.0%} of the triad, {run['of_in_place']:.0%} of the sum in place",
                flush=True,
            )


def peak_of_pdlp(scratch, lp):
    """Without presolve, from arrays, over its first seconds."""
    lp.save(scratch / "model.npz")
    peer = [
        "ortools-pdlp",
        scratch / "model.npz",
        "1e-4",
        "30",
        "2",
        "False",
        scratch / "answer.npz",
    ]
    return measured([sys.executable, "-m", "tests.bench.peers", *peer])[2]


def scale(scratch, arguments):
    for kind in arguments.kinds:
        for nonzeros in arguments.nonzeros:
            path = generated(scratch, kind, nonzeros)
            with Daemon(scratch / path.stem) as daemon, path.open("rb") as file:
                job = daemon.submit(file, tolerance=1e-4)
                acknowledged = time.perf_counter()
                while job["state"] in ("queued", "running"):
                    job = daemon.get(job, wait=60)
                seconds = time.perf_counter() - acknowledged
                peak, result = daemon.memory("VmHWM"), daemon.result(job)
            allowed = 64 * job["nonzeros"] + 256 * (job["rows"] + job["columns"])
            lp = read(path)
            print(
                f"{kind:8} {job['nonzeros']:,} nonzeros: {job['status']} after {result['iterations']} iterations and {seconds:.1f} s, {result['solve_seconds']:.1f} of them solving; "
                f"error {checker.errors(lp, result['x'], result['y']).relative:.1e} by the checker; peak {peak / 1e6:.0f} MB, allowed {allowed / 1e6:.0f} MB",
                flush=True,
            )
            if nonzeros <= arguments.pdlp_up_to:
                print(f"  OR-Tools PDLP: peak {peak_of_pdlp(scratch, lp) / 1e6:.0f} MB")


def run_on_ranks(path, count, flags=(), **options):
    """Also notes each rank's resident memory when the solve is under way."""
    command = solve_command([*LAUNCHER, *flags], count, path, **options)
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as run:
        text, resident = "", []
        for line in run.stdout:
            text += line
            if not resident and re.match(r" *[1-9]\d* ", line):
                resident = [
                    int(process_status(pid).get("VmRSS", "0").split()[0]) / 1e3
                    for pid in ranks_below(run.pid)
                ]
    layout = re.search(r"up to ([\d.]+) MB .* shared (\d+) rows and (\d+) columns", text)
    return {
        "iterations": summary_of(text)[0],
        "seconds": summary_of(text)[1],
        "matrix": float(layout[1]),
        "shared": int(layout[2]) + int(layout[3]),
        "resident": resident,
    }


def ranks(scratch, arguments):
    """Rounding steers each run its own way, so all make the same number of iterations."""
    for kind in arguments.kinds:
        path, limit = generated(scratch, kind, 2e7), {"iteration_limit": 1000}
        pairs = [
            (run_on_ranks(path, 1, threads=2, **limit), run_on_ranks(path, 2, threads=1, **limit))
            for _ in range(arguments.rounds)
        ]
        one, two = pairs[0]
        four = run_on_ranks(path, 4, threads=1, iteration_limit=200)
        ratio = np.median([ranked["seconds"] / threaded["seconds"] for threaded, ranked in pairs])
        print(
            f"{kind:8} 2 threads {one['seconds']:.1f} s; 2 ranks take {ratio:.2f} times as long, and share {two['shared']:,} lines\n"
            f"  4 ranks share {four['shared']:,}; matrix {four['matrix']:.0f} MB of {one['matrix']:.0f}, {four['matrix'] / one['matrix']:.1%}; "
            f"resident {np.round(four['resident'])} MB of {one['resident'][0]:.0f}",
            flush=True,
        )


def network(scratch, arguments):
    """What TCP on loopback adds to an iteration, against shared memory."""
    for nonzeros, iterations in ((2e4, 20000), (5e6, 400)):
        path = generated(scratch, "qap", nonzeros)
        options = {
            "threads": 1,
            "working_set": False,
            "tolerance": 1e-300,
            "iteration_limit": iterations,
        }
        pairs = [
            [run_on_ranks(path, 2, flags, **options) for flags in ([], OVER_TCP)]
            for _ in range(arguments.rounds)
        ]
        memory, tcp = np.median(
            [[run["seconds"] / iterations for run in pair] for pair in pairs], axis=0
        )
        print(
            f"{8 * pairs[0][0]['shared']:9,} bytes exchanged: an iteration takes {1e6 * memory:.0f} µs by shared memory, {1e6 * tcp:.0f} µs by TCP"
        )
