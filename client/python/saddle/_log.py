"""The log file that the modelling tools can ask a solver for."""

import os

from saddle._client import Client
from saddle._result import Result

COLUMNS = ("iteration", "seconds", "primal_objective", "primal_residual", "dual_residual", "gap")
SEARCH_COLUMNS = ("nodes", "seconds", "primal_objective", "dual_objective", "mip_gap")


def summary_of(result: Result) -> str:
    """Its phases, and how it ended."""
    lines = [
        "{phase}: {iterations} iterations in {seconds:.3f} s. {reason}".format(**phase)
        for phase in result.phases
    ]
    return "\n".join([*lines, f"{result.status}: {result.message}", ""])


def write_log(path: str | os.PathLike[str], client: Client, result: Result) -> None:
    """The warnings, a job's trace, and the summary. A Solver's result has no job."""
    lines = [f"Saddle job {result.job_id}"] if result.job_id else ["Saddle"]
    lines += (f"warning: {text}" for text in result.warnings)
    if result.job_id:
        columns, missing = (SEARCH_COLUMNS, "nan") if result.has_integers else (COLUMNS, 0)
        lines.append("".join(f"{name:>18}" for name in columns))
        for point in client.job(result.job_id).trace():
            cells = (missing if point.get(name) is None else point[name] for name in columns)
            lines.append("".join(f"{float(cell):18.10g}" for cell in cells))
    with open(path, "w", encoding="utf-8") as file:
        file.write("\n".join([*lines, summary_of(result)]))
