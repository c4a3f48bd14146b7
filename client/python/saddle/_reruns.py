"""Solves a modelling tool's model again after its numbers have changed, without starting over.

In this process that is a Solver. On a daemon it is a fork of the last job, with the changes as arrays.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from saddle._backend import Message
from saddle._client import Client, wait_or_cancel
from saddle._http import SaddleError
from saddle._job import Job
from saddle._model import Model, problem_of
from saddle._problem import Problem, Start
from saddle._remote import RemoteHandle
from saddle._result import Result
from saddle._solver import Solver

VECTORS = ("objective", "column_lower", "column_upper", "row_lower", "row_upper")


def _snapshot(model: Model) -> Problem:
    """The tool may write into its arrays afterwards."""
    problem = problem_of(replace(model, row_names=(), column_names=()), Start())
    copies = {name: getattr(problem, name).copy() for name in ("matrix", *VECTORS)}
    copies["matrix"].sum_duplicates()
    return problem._replace(**copies)


def _changed_entries(old: Any, new: Any) -> Message | None:
    parts = ("indptr", "indices", "data")
    if all(np.array_equal(getattr(old, part), getattr(new, part)) for part in parts):
        return None
    rows, columns = (old != new).nonzero()
    values = np.asarray(new[rows, columns]).ravel() if len(rows) else ()
    return {"rows": rows, "columns": columns, "values": values} if len(rows) else None


def _marks(problem: Problem) -> Any:
    marks = problem.is_integer
    return np.zeros(len(problem.objective), bool) if marks is None else marks


def changes_between(old: Problem, new: Problem) -> dict[str, Message]:
    """The keywords of a Solver's methods, by method."""
    changes: dict[str, Message] = {}
    if len(columns := np.flatnonzero(old.objective != new.objective)):
        changes["set_costs"] = {"columns": columns, "values": new.objective[columns]}
    for kind in ("column", "row"):
        (was_lower, lower), (was_upper, upper) = (
            (getattr(old, name), getattr(new, name)) for name in (f"{kind}_lower", f"{kind}_upper")
        )
        if len(lines := np.flatnonzero((was_lower != lower) | (was_upper != upper))):
            bounds = {"lower": lower[lines], "upper": upper[lines]}
            changes[f"set_{kind}_bounds"] = {f"{kind}s": lines, **bounds}
    if len(columns := np.flatnonzero(_marks(old) != _marks(new))):
        changes["set_integrality"] = {"columns": columns, "values": _marks(new)[columns]}
    if entries := _changed_entries(old.matrix, new.matrix):
        changes["set_coefficients"] = entries
    return changes


def _start_in(result: Result) -> dict[str, Any]:
    if result.vertex:
        return {"column_status": result.column_status, "row_status": result.row_status}
    return (
        {"x": result.x, "y": result.y}
        if result.status == "optimal" or (result.has_integers and result.feasible)
        else {}
    )


class Reruns:
    """`place` is the Job or the Solver of the last solve."""

    def __init__(self) -> None:
        self.place: Job | Solver | None = None
        self.names: tuple[Sequence[str], Sequence[str]] = (), ()
        self._last: tuple[Model | Problem, Message, Result] | None = None

    def __reduce__(self) -> Any:
        """The tools copy and pickle what holds it. A copy starts over."""
        return Reruns, ()

    def solve_anew(
        self, client: Client, model: Model, options: Message, progress: bool | None
    ) -> Result:
        """The model's arrays must stay as they are until the next solve."""
        self._last, self.names = None, (model.row_names, model.column_names)
        job = self.place = client.submit(model, **options)
        result = wait_or_cancel(job, progress)
        self._last = model, options, result
        return result

    def can_solve_again(self, rows: int, columns: int, options: Message) -> bool:
        """A start among the options is the user's wish to begin elsewhere, and a sense may not be
        the model's."""
        if options.keys() & {"sense", *Start._fields}:
            return False
        return self._last is not None and (len(self._last[2].y), len(self._last[2].x)) == (
            rows,
            columns,
        )

    def solve_again(self, model: Model, options: Message, progress: bool | None) -> Result:
        """It has the lines of the model before, and gets their names."""
        assert self._last and self.place
        (before, old_options, last), self._last = self._last, None
        old, new = before if isinstance(before, Problem) else _snapshot(before), _snapshot(model)
        model.row_names, model.column_names = self.names
        if isinstance(self.place, Solver):
            for method, keywords in changes_between(old, new).items():
                getattr(self.place, method)(**keywords)
            self.place.set_objective(maximize=new.maximize, offset=new.offset)
        elif not isinstance(self.place._handle, RemoteHandle):
            self.place = Solver(model, **_start_in(last))
        elif not self._fork(self.place, (old, new), old_options, options):
            self.place = self.place.client.submit(model, **_start_in(last), **options)
        result = (
            self.place.solve(**options)
            if isinstance(self.place, Solver)
            else wait_or_cancel(self.place, progress)
        )
        self._last = new, options, result
        return result

    def _fork(
        self, job: Job, problems: tuple[Problem, Problem], old_options: Message, options: Message
    ) -> bool:
        """A fork inherits options, integrality and the objective's sense, and its parent may have been deleted."""
        old, new = problems
        given = {name for name, value in options.items() if value is not None}
        drops_option = any(old_options[name] is not None for name in old_options.keys() - given)
        if drops_option or (old.maximize, old.offset) != (new.maximize, new.offset):
            return False
        keywords: Message = changes_between(old, new) | options
        if "set_integrality" in keywords:
            return False
        try:
            self.place = job.fork(**keywords)
        except SaddleError as error:
            if error.code not in ("not_found", "too_large"):
                raise
            return False
        return True
