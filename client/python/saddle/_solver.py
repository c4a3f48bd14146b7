"""Solver, a model that stays alive in this process between solves."""

import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from saddle import _changes
from saddle._backend import Message
from saddle._local.answer import Answer
from saddle._local.files import fields_of
from saddle._local.handle import native_model, split_options
from saddle._local.lazy_result import LazyResult
from saddle._local.library import checked, refusal
from saddle._local.live import Live
from saddle._local.model import options_of
from saddle._local.start import native_start
from saddle._model import Model, problem_of
from saddle._problem import Labels, Start
from saddle._result import Result


class Solver:
    """Solves a model again and again, each time from where the last solve ended.

    Rows and columns are given as indices, names, a mask, or None for all. A value may be one number
    for all of them. An edit that is refused changes nothing. With integers, each solve is a new search
    from the last incumbent.
    """

    def __init__(
        self,
        model: Model | str | os.PathLike[str],
        *,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        column_status: Sequence[str] | None = None,
        row_status: Sequence[str] | None = None,
        **options: Any,
    ) -> None:
        """Takes the keywords of Client.submit, and copies the model."""
        start = Start(x, y, column_status, row_status)
        source = problem_of(model, start) if isinstance(model, Model) else Path(model)
        self._options = self._applied = split_options(options)[1]
        native = native_model(source, self._options)
        self._options.pop("sense", None)
        self._live = live = Live(native, options_of(self._options))
        self._labels = Labels() if isinstance(source, Path) else source.labels
        start = start if isinstance(source, Path) else source.start
        if given := native_start(start, native.rows, native.columns):
            checked("live_start_from", live, given)
        self._answer: Answer | None = None
        self._lock = threading.Lock()

    def __repr__(self) -> str:
        return f"Solver({self._live.model.rows} rows, {self._live.model.columns} columns)"

    def __reduce__(self) -> Any:
        """A copy has the model and the options, and begins from nothing."""
        return _restore, (self.model, self._options)

    @property
    def model(self) -> Model:
        """A copy of the model as it now is."""
        with self._lock:
            names: Message = {
                f"{kind}_names": list(each) for kind, each in self._live.names.items()
            }
            return Model(**fields_of(self._live.model), **names)

    def solve(self, **options: Any) -> Result:
        """Options that are given here hold for this solve alone. After Ctrl-C, another goes on."""
        if options.get("sense") is not None:
            raise refusal("to change a Solver's sense, use set_objective", "invalid_option")
        with self._lock:
            settings = self._options | split_options(options)[1] if options else self._options
            if settings != self._applied:
                checked("live_set_options", self._live, options_of(settings))
                self._applied = settings
            live = self._live
            answer = self._answer = live.solve()
            return LazyResult.of(
                answer, live.names["column"], live.names["row"], live.warnings, self._labels
            )

    def ranging(
        self, kind: str = "all", pattern: str | None = None, only: str = "all"
    ) -> list[dict[str, Any]]:
        """As Job.ranging, for the last solve, if nothing has changed since."""
        with self._lock:
            if not self._answer or not self._answer.fields.vertex:
                raise refusal("the model has no vertex, and so no ranging; solve it", "conflict")
            return self._answer.ranging(kind, pattern, only)

    def _change(self, change: _changes.Change) -> None:
        with self._lock:
            self._live.change(change)
            self._answer = None

    def set_costs(self, columns: Any, values: ArrayLike) -> None:
        self._change(_changes.set_costs(columns, values, self._live.model.columns))

    def set_column_bounds(self, columns: Any, lower: Any = None, upper: Any = None) -> None:
        """A side that is not given stays. Infinity, or None in a list, is no bound."""
        self._change(_changes.set_bounds("column", columns, lower, upper, self._live.model.columns))

    def set_row_bounds(self, rows: Any, lower: Any = None, upper: Any = None) -> None:
        """A side that is not given stays. Infinity, or None in a list, is no bound."""
        self._change(_changes.set_bounds("row", rows, lower, upper, self._live.model.rows))

    def set_coefficients(self, rows: Any, columns: Any, values: ArrayLike) -> None:
        """Sets A[rows[k], columns[k]] to values[k]. A value of 0 removes the entry."""
        self._change(_changes.set_coefficients(rows, columns, values))

    def set_integrality(self, columns: Any, values: ArrayLike) -> None:
        """1 makes a column integer, and 0 continuous."""
        self._change(_changes.set_integrality(columns, values, self._live.model.columns))

    def set_objective(self, *, maximize: bool | None = None, offset: float | None = None) -> None:
        """Changes the objective's sense or its constant."""
        with self._lock:
            fields = self._live.model.fields
            sense = fields.maximize if maximize is None else bool(maximize)
            constant = fields.offset if offset is None else float(offset)
            checked("live_set_objective", self._live, sense, constant)
            self._answer = None

    def _reshape(self, kind: str, change: _changes.Change) -> None:
        with self._lock:
            (self._live.add if change.kind.startswith("add") else self._live.delete)(kind, change)
            self._answer = None
            if getattr(self._labels, f"{kind}s") is not None:
                self._labels = self._labels._replace(**{f"{kind}s": None})

    def add_rows(self, A: Any, lower: Any = None, upper: Any = None, names: Any = None) -> None:
        """`A` has a row for each new one, and the model's columns. A vector is one row."""
        inputs = {"A": A, "c": None, "lower": lower, "upper": upper}
        self._reshape("row", _changes.add("row", inputs, names, self._live.model.columns))

    def add_columns(
        self,
        A: Any = None,
        c: Any = 0.0,
        lower: Any = 0.0,
        upper: Any = None,
        names: Any = None,
        integrality: Any = None,
    ) -> None:
        """`A` has the model's rows, and a column for each new one. A vector is one column."""
        inputs = {"A": A, "c": c, "lower": lower, "upper": upper, "integrality": integrality}
        self._reshape("column", _changes.add("column", inputs, names, self._live.model.rows))

    def delete_rows(self, rows: Any) -> None:
        """Later indices move down."""
        self._reshape("row", _changes.delete("row", rows, self._live.model.rows))

    def delete_columns(self, columns: Any) -> None:
        """Later indices move down."""
        self._reshape("column", _changes.delete("column", columns, self._live.model.columns))


def _restore(model: Model, options: Message) -> Solver:
    return Solver(model, **options)
