"""What the benchmarks share."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.support.daemon import as_flags
from tests.support.paths import BUILD, ROOT, SADDLE

GENERATED = [("capacity", 200_000), ("flow", 200_000), ("qap", 50_000), ("storage", 290_000)]


def generated_models(full_size=False):
    folder = BUILD / "bench" / ("generated-full-size" if full_size else "generated")
    folder.mkdir(parents=True, exist_ok=True)
    for kind, size in [("storage", 10_000_000)] if full_size else GENERATED:
        output = folder / f"{kind}.mps"
        subprocess.run([SADDLE, "generate", kind, f"--nonzeros={size}", "-o", output], check=True)
    return folder


def shifted_geometric_mean(seconds, shift):
    return float(np.exp(np.mean(np.log(seconds + shift))) - shift)


def generated(scratch, kind, nonzeros):
    path = scratch / f"{kind}-{nonzeros:.0e}.mps"
    if not path.exists():
        subprocess.run([SADDLE, "generate", kind, f"--nonzeros={nonzeros}", "-o", path], check=True)
    return path


def measured(command):
    """Standard output, seconds and peak bytes. getrusage would count what the child inherits."""
    start, peak = time.perf_counter(), 0
    with (
        tempfile.TemporaryFile() as output,
        subprocess.Popen(command, stdout=output, cwd=ROOT) as process,
    ):
        while process.poll() is None:
            lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
            peak = max(
                [peak, *(1024 * int(line.split()[1]) for line in lines if line.startswith("VmHWM"))]
            )
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        output.seek(0)
        return output.read().decode(), seconds, peak


def summary_of(output):
    """The iterations and the seconds in a solve's summary."""
    found = re.search(r"iterations +(\d+), with .* in ([\d.]+) s", output)
    return int(found[1]), float(found[2])


def solve_seconds(path, **options):
    command = [SADDLE, "solve", path, "-q", *as_flags(options)]
    return summary_of(subprocess.run(command, capture_output=True, text=True, check=False).stdout)[
        1
    ]
