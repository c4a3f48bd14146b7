"""linopy and PyPSA: after `import saddle.linopy`, solver_name="saddle" works.

The solver's options are Saddle's, and `url`, `token` or `client`. The model always goes as matrices.
Rows and columns are named like Bus-nodal_balance[2030-01-01 08:00,town], unless the option `names`
is False. Afterwards `model.solver_model` is Saddle's Job. linopy's updates of a solved
model go on from its basis, and in this process it is then a Solver.
"""

import enum
import functools
import logging
from pathlib import Path
from typing import Any

import linopy
import numpy as np
import pandas as pd
from linopy import solvers
from linopy.constants import Solution, SolverReport, Status
from linopy.solvers import SolverFeature

from saddle import Client, Model, Result
from saddle._assembly import with_own_names
from saddle._basis_file import read_basis, write_basis
from saddle._client import PluginClient
from saddle._linopy_names import job_name, names_of
from saddle._log import write_log
from saddle._reruns import Reruns

logger = logging.getLogger(__name__)


def _by_label(values: Any, labels: Any, size: int) -> Any:
    spread = np.full(size, np.nan)
    spread[labels] = values
    return spread


def _termination(result: Result) -> str:
    """linopy loads a solution after any limit, so one without an incumbent goes by another name."""
    if result.outcome == "limit" and not result.has_point:
        return "resource_interrupt"
    limit = "terminated_by_limit" if result.status == "node_limit" else result.status
    error = "suboptimal" if result.has_point else "internal_solver_error"
    return {"limit": limit, "error": error}.get(result.outcome, result.outcome)


def _arrays_of(model: linopy.Model) -> Model:
    matrices = model.matrices
    has_rows = matrices.A is not None
    return Model(
        matrices.c,
        matrices.A,
        np.where(matrices.sense != "<", matrices.b, -np.inf) if has_rows else None,
        np.where(matrices.sense != ">", matrices.b, np.inf) if has_rows else None,
        matrices.lb,
        matrices.ub,
        maximize=model.objective.sense == "max",
        integrality=np.isin(matrices.vtypes, ("B", "I"))
        if len(model.binaries) or len(model.integers)
        else None,
    )


class Saddle(solvers.Solver):
    display_name = "Saddle"
    features = frozenset(
        {
            SolverFeature.INTEGER_VARIABLES,
            SolverFeature.DIRECT_API,
            SolverFeature.SOLUTION_FILE_NOT_NEEDED,
            SolverFeature.IIS_COMPUTATION,
        }
    )
    supports_persistent_update = supports_sign_update = True
    result: Result | None = None

    @classmethod
    def is_available(cls) -> bool:
        return True

    def _build_file(self, problem_fn: Path | None = None, **_: Any) -> None:
        self._problem_fn, self._file_format = problem_fn, self.io_api
        self._build_direct()

    def _build_direct(self, **_: Any) -> None:
        model = self.model
        self._arrays, self._reruns = _arrays_of(model), Reruns()
        self._cache_model_labels(model)
        if self.options.get("names", True):
            names = names_of(model, self._vlabels, self._clabels)
            self._arrays.row_names, self._arrays.column_names = names
        self.io_api, self.sense, self.solver_model = "direct", model.sense, self._arrays

    def _apply_locked(self, model: linopy.Model, *arguments: Any, **keywords: Any) -> Any:
        self._updated_model = model
        return super()._apply_locked(model, *arguments, **keywords)

    def apply_update(self, diff: Any, var_label_index: Any, con_label_index: Any) -> None:
        """linopy has found the same lines. Its diff ignores their scaling, so the numbers are read
        anew. After an error here it builds the model again."""
        model, before = self._updated_model, self._arrays
        self._arrays, self.sense = _arrays_of(model), model.sense
        self._arrays.row_names, self._arrays.column_names = before.row_names, before.column_names

    def _names_in_files(self) -> tuple[list[str], list[str]]:
        """The columns' and the rows', as linopy writes them."""
        return [f"x{label}" for label in self._vlabels], [f"c{label}" for label in self._clabels]

    def _read_start(self, path: Path) -> dict[str, Any]:
        columns, rows = self._names_in_files()
        if path.suffix != ".sol":
            return dict(
                zip(("column_status", "row_status"), read_basis(path, columns, rows), strict=True)
            )
        values = dict(
            line.split() for line in path.read_text().splitlines() if not line.startswith("#")
        )
        return {"x": [float(values.get(name, 0)) for name in columns]}

    def _write_solution(self, path: Path, result: Result) -> None:
        """linopy names a solution file when it is to keep its files, so the problem is written too."""
        lines = (
            f"{name} {value!r}\n"
            for name, value in zip(self._names_in_files()[0], result.x.tolist(), strict=True)
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"# Objective value = {result.primal_objective!r}\n{''.join(lines)}")
        if self._problem_fn:
            self.model.to_file(self._problem_fn, io_api=self._file_format)

    def _run_direct(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_: Any,
    ) -> Any:
        options: dict[str, Any] = {
            "name": job_name(self.model),
            "crossover": "on" if basis_fn else None,
        }
        options |= with_own_names({k: v for k, v in self.options.items() if k != "names"})
        url, token = options.pop("url", None), options.pop("token", None)
        client = options.pop("client", None) or (Client(url, token) if url else PluginClient(token))
        progress = options.pop("progress", options.pop("log_to_console", None))
        options |= self._read_start(warmstart_fn) if warmstart_fn else {}
        if self._reruns.can_solve_again(len(self._clabels), len(self._vlabels), options):
            result = self._reruns.solve_again(self._arrays, options, progress)
        else:
            result = self._reruns.solve_anew(client, self._arrays, options, progress)
        self.result = result
        if log_fn:
            write_log(log_fn, getattr(self._reruns.place, "client", client), result)
        if solution_fn:
            self._write_solution(solution_fn, result)
        if basis_fn and result.vertex:
            write_basis(basis_fn, *self._names_in_files(), result.column_status, result.row_status)
        elif basis_fn:
            logger.warning("%s is not written, since the answer is not a vertex", basis_fn)
        return self._report(result)

    def _report(self, result: Result) -> Any:
        status = Status.from_termination_condition(_termination(result))
        status.legacy_status = result.message
        solution = Solution()
        if status.is_ok:
            solution = Solution(
                _by_label(result.x, self._vlabels, self._n_vars),
                _by_label(result.y, self._clabels, self._n_cons),
                result.primal_objective,
            )
        report = SolverReport(runtime=result.solve_seconds)
        if result.has_integers:
            report.mip_gap, report.dual_bound = result.mip_gap, result.dual_objective
        return self._make_result(status, solution, self._reruns.place, report)


def conflict(model: linopy.Model) -> pd.DataFrame:
    """The constraints and the variables' bounds that cannot hold together, with their coordinates."""
    solver = model.solver
    if not isinstance(solver, Saddle) or not solver.result or not solver.result.conflict:
        raise ValueError("only a model that Saddle has found infeasible has a conflict")
    found = solver.result.conflict
    parts = (
        ("constraint", found["rows"], solver._clabels, model.constraints),
        ("variable", found["columns"], solver._vlabels, model.variables),
    )
    records = [
        (
            kind,
            *container.get_label_position(int(labels[member["index"]])),
            member["bound"],
            int(labels[member["index"]]),
        )
        for kind, members, labels, container in parts
        for member in members
    ]
    return pd.DataFrame(records, columns=["kind", "name", "coordinates", "bound", "label"])


def _labels_in_conflict(model: linopy.Model, kind: str) -> list[int]:
    members = conflict(model)
    return list(dict.fromkeys(members["label"][members["kind"] == kind].tolist()))


def _teach_model_conflicts() -> None:
    compute, describe = linopy.Model.compute_infeasibilities, linopy.Model.format_infeasibilities

    @functools.wraps(compute)
    def compute_infeasibilities(model: linopy.Model) -> Any:
        return (
            _labels_in_conflict(model, "constraint")
            if isinstance(model.solver, Saddle)
            else compute(model)
        )

    @functools.wraps(describe)
    def format_infeasibilities(model: linopy.Model, *arguments: Any, **keywords: Any) -> Any:
        text = describe(model, *arguments, **keywords)
        variables = (
            _labels_in_conflict(model, "variable") if isinstance(model.solver, Saddle) else []
        )
        return f"{text}\n{model.variables.format_labels(variables)}" if variables else text

    linopy.Model.compute_infeasibilities = compute_infeasibilities
    linopy.Model.format_infeasibilities = format_infeasibilities


def _register() -> None:
    """linopy finds a solver through an enumeration, which cannot be extended, only replaced."""
    names = {member.name: member.value for member in solvers.SolverName}
    extended: Any = enum.Enum
    solvers.SolverName = extended(
        "SolverName", names | {"Saddle": "saddle"}, module=solvers.__name__
    )
    solvers.Saddle = Saddle
    solvers._SOLVER_PROBE_ORDER += ("saddle",)
    solvers.available_solvers.refresh()
    solvers.licensed_solvers.refresh()


if not hasattr(solvers, "Saddle"):
    _register()
    _teach_model_conflicts()
