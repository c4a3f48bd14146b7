"""Starts ranks on this machine, whatever its cores and whoever the user."""

from pathlib import Path

from tests.support.daemon import as_flags
from tests.support.paths import BUILD

SADDLE_MPI = BUILD / "saddle-mpi"
LAUNCHER = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
# Where other tests want the cores too, a waiting rank must not spin.
POLITE = [*LAUNCHER, "--mca", "mpi_yield_when_idle", "1"]
# The same, for a plain `mpirun`.
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}
OVER_TCP = ["--mca", "pml", "ob1", "--mca", "btl", "tcp,self", "--mca", "btl_tcp_if_include", "lo"]


def solve_command(launcher, count, path, **options):
    return [*launcher, "-n", str(count), SADDLE_MPI, "solve", path, *as_flags(options)]


def descendants(pid):
    """Those that still run, oldest first."""
    running = sorted(int(path.name) for path in Path("/proc").glob("[0-9]*"))
    parents = {each: int(process_status(each).get("PPid", 0)) for each in running}
    found = [pid]
    for parent in found:
        found.extend(each for each in running if parents[each] == parent)
    return found[1:]


def process_status(pid):
    """The fields of /proc/PID/status; none if it has ended."""
    try:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    except OSError:
        return {}
    fields = {name: value.strip() for name, value in (line.split(":", 1) for line in lines)}
    return {} if fields["State"].startswith("Z") else fields


def ranks_below(pid):
    """Their process ids, in the order of their ranks."""
    return [each for each in descendants(pid) if process_status(each).get("Name") == "saddle-mpi"]
