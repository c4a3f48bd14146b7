"""What a solve of minutes gains from a second thread, and how it behaves in the daemon."""

import hashlib
import json
import os
import resource
import subprocess
import time

import numpy as np

from tests.bench.measure import generated
from tests.bench.peers import timed
from tests.support.daemon import Daemon, as_flags
from tests.support.paths import SADDLE, instance_name

MOMENTS = 20
POLL_SECONDS = 0.05


def models(scratch, arguments):
    return arguments.models or [generated(scratch, "storage", 1e7)]


def bits_of(result):
    return hashlib.sha256(np.array(result["x"] + result["y"]).tobytes()).hexdigest()


def solve_on(path, threads, **environment):
    """The seconds of the solve, its bits, and the seconds for which a second core was busy."""
    command = [SADDLE, "solve", path, "--json", "-q", *as_flags({"threads": threads})]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done, wall = timed(
        lambda: subprocess.run(
            command, capture_output=True, env=os.environ | environment, check=True
        )
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = json.loads(done.stdout)
    return result["solve_seconds"], bits_of(result), max(sum(after[:2]) - sum(before[:2]) - wall, 0)


def serial_share(path):
    """A thread that waits must sleep, or it would count as busy."""
    seconds, _, shared = solve_on(path, 2, OMP_WAIT_POLICY="passive")
    return (seconds - shared) / (seconds + shared)


def cores(scratch, arguments):
    """Medians of alternating runs on one thread and two. Amdahl's law gives the figure for 16."""
    for path in models(scratch, arguments):
        runs = [solve_on(path, threads) for _ in range(arguments.rounds) for threads in (1, 2)]
        seconds, bits, _ = zip(*runs, strict=True)
        one, two, serial = np.median(seconds[::2]), np.median(seconds[1::2]), serial_share(path)
        print(
            f"{instance_name(path):18} {one:.1f} s and {two:.1f} s: {one / two:.2f} times as fast, "
            f"{'the same' if len(set(bits)) == 1 else 'OTHER'} bits; "
            f"{serial:.0%} is serial, so 16 cores give at most {1 / (serial + (1 - serial) / 16):.1f}",
            flush=True,
        )


def polled(daemon, job, waits):
    """The job, until it ends. Adds the seconds of each poll to `waits`."""
    while job["state"] != "finished":
        assert job["state"] != "failed", job
        time.sleep(POLL_SECONDS)
        job, seconds = timed(lambda job=job: daemon.get(job))
        waits.append(seconds)
        yield job


def undisturbed(daemon, path, waits):
    """On one thread, which leaves a core for the checkpoints."""
    job = daemon.submit(path.read_bytes(), threads=1)
    began = time.perf_counter()
    first_seen = {0: began}
    for seen in polled(daemon, job, waits):
        first_seen.setdefault(seen.get("progress", {}).get("seq", 0), time.perf_counter())
    wall, result = time.perf_counter() - began, daemon.result(job)
    print(
        f"{instance_name(path)}: {result['status']} in {wall:.1f} s, which is {wall / result['solve_seconds']:.2f} "
        f"times its solving time; the trace is silent for at most {np.diff(list(first_seen.values())).max():.1f} s; "
        f"the daemon peaks at {daemon.memory('VmHWM') / 2**20:.0f} MB",
        flush=True,
    )
    return result, max(first_seen)


def stop_and_resume(daemon, job, action):
    """The seconds until it has stopped, or None if it had finished before."""
    began = time.perf_counter()
    reply = daemon.request("POST", f"/v1/jobs/{job['id']}/{action}")
    if not reply.ok:
        assert daemon.get(job)["state"] == "finished", reply.text
        return None
    while daemon.get(job)["state"] == "running":
        time.sleep(0.01)
    seconds = time.perf_counter() - began
    if daemon.get(job)["state"] != "finished":
        daemon.post(job, "resume")
    return seconds


def disturbed(daemon, path, points, waits):
    """Stops it at random moments after evenly spaced trace points, and kills it in each phase."""
    job, random = daemon.submit(path.read_bytes()), np.random.default_rng(0)
    moments, stops, killed = list(np.linspace(0, points - 3, MOMENTS)), [], []
    for seen in polled(daemon, job, waits):
        progress = seen.get("progress", {})
        if seen["state"] != "running":
            continue
        if progress and progress["phase"] not in killed:
            killed.append(progress["phase"])
            time.sleep(random.uniform(0, 1))
            daemon.kill()
            daemon.start()
        elif moments and progress.get("seq", 0) >= moments[0]:
            moments.pop(0)
            time.sleep(random.uniform(0, 1))
            stops.append(stop_and_resume(daemon, job, ("pause", "cancel")[len(stops) % 2]))
    return daemon.result(job), [seconds for seconds in stops if seconds is not None], killed


def interruptions(scratch, arguments):
    for path in models(scratch, arguments):
        waits = []
        with Daemon(scratch / f"interrupted-{instance_name(path)}") as daemon:
            expected, points = undisturbed(daemon, path, waits)
            result, stops, killed = disturbed(daemon, path, points, waits)
        print(
            f"{len(stops)} pauses and cancels take at most {max(stops):.2f} s, with a median of {np.median(stops):.2f}; "
            f"killed in {', '.join(killed)}: {'the same' if bits_of(result) == bits_of(expected) else 'OTHER'} bits; "
            f"the slowest of {len(waits)} polls takes {1000 * max(waits):.0f} ms",
            flush=True,
        )
