"""The bar that is shown while waiting for a job."""

import importlib.util
import math
import sys
from typing import Any

from tqdm import tqdm

from saddle._backend import ACTIVE

LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class ProgressBar:
    """Unless it is asked for, it appears in terminals and notebooks, once a wait has lasted."""

    def __init__(self, wanted: bool | None) -> None:
        is_watched = _is_in_notebook() or getattr(sys.stderr, "isatty", bool)()
        self.is_shown = is_watched if wanted is None else wanted
        self._shows_at_once = bool(wanted)
        self._bar: Any = None

    def _open(self) -> Any:
        if _is_in_notebook() and importlib.util.find_spec("ipywidgets"):
            from tqdm.notebook import tqdm as widget

            return widget(total=1.0, bar_format=LAYOUT)
        return tqdm(total=1.0, bar_format=LAYOUT)

    def _show_search(self, job: dict[str, Any], point: dict[str, Any]) -> None:
        gap, wanted = point["mip_gap"], float(job["options"].get("mip_gap", 1e-4))
        digits = (
            math.log(gap or 1e-300) / min(math.log(wanted or 1e-9), -1) if gap is not None else 0
        )
        self._bar.n = 1.0 if job.get("status") == "optimal" else min(1.0, max(0.0, digits))
        state = (
            "no incumbent"
            if not point["feasible"]
            else "no bound"
            if gap is None
            else f"gap {gap:.3%}"
        )
        self._bar.set_postfix_str(f"branch and cut, node {point['nodes']}, {state}", refresh=False)

    def show(self, job: dict[str, Any]) -> None:
        if self._bar is None:
            if not self.is_shown or not (self._shows_at_once or job["state"] in ACTIVE):
                return
            self._bar = self._open()
        point = job.get("progress")
        if point and "nodes" in point:
            self._show_search(job, point)
        elif point:
            error = max(
                point[name] or 1e-300 for name in ("primal_residual", "dual_residual", "gap")
            )
            digits = math.log(error) / min(math.log(float(job["options"]["tolerance"])), -1)
            self._bar.n = 1.0 if job.get("status") == "optimal" else min(1.0, max(0.0, digits))
            phase = point.get("phase", "first_order").replace("_", " ")
            self._bar.set_postfix_str(
                f"{phase}, iteration {point['iteration']}, error {error:.1e}", refresh=False
            )
        self._bar.set_description_str(job.get("status", job["state"]))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
