"""A Result whose fields are read from the library's memory when they are first asked for."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from saddle._backend import Message
from saddle._local import structs
from saddle._local.answer import Answer
from saddle._local.library import view
from saddle._problem import Labels
from saddle._result import Result

WORDS = np.array(structs.BASIS_STATUSES, dtype=object)
NAMED_IN_RAY = 100


class LazyResult(Result):
    """One that is made by its constructor, as dataclasses.replace does, has all its fields."""

    _answer: Answer
    _names: tuple[Sequence[str], Sequence[str]]
    _warnings: Sequence[str]
    _columns: int
    _rows: int

    @staticmethod
    def of(
        answer: Answer,
        column_names: Sequence[str],
        row_names: Sequence[str],
        warnings: Sequence[str],
        labels: Labels,
    ) -> "LazyResult":
        result = object.__new__(LazyResult)
        vars(result).update(
            _answer=answer,
            _names=(column_names, row_names),
            _warnings=warnings,
            _columns=answer.model.columns,
            _rows=answer.model.rows,
            _labels=labels,
            status=answer.status,
        )
        return result

    def filled_in(self, **given: Any) -> Result:
        """A plain Result, which holds none of the library's memory."""
        names = (field.name for field in fields(Result) if field.name not in given)
        return Result(**{name: getattr(self, name) for name in names}, **given)

    def __reduce__(self) -> Any:
        return Result, tuple(getattr(self, field.name) for field in fields(Result))

    def __repr__(self) -> str:
        return super().__repr__().removeprefix("Lazy")


class _Field:
    """Once it has been read, the instance's own attribute hides it."""

    def __init__(self, name: str, read: Callable[[LazyResult, Any], Any]) -> None:
        self._name, self._read = name, read

    def __get__(self, result: LazyResult | None, _owner: Any = None) -> Any:
        if result is None:
            return self
        value = vars(result)[self._name] = self._read(result, result._answer.fields)
        return value


def _ray(result: LazyResult, native: Any) -> Any:
    count = native.rows if result.status == "primal_infeasible" else result._columns
    return view(native.ray, count).copy() if native.ray else np.zeros(0)


def _named_ray(result: LazyResult, _native: Any) -> list[Message]:
    ray, names = result.ray, result._names[0]
    count = min(NAMED_IN_RAY, np.count_nonzero(ray)) if result.status == "dual_infeasible" else 0
    heaviest = np.argsort(-abs(ray), kind="stable")[:count].tolist()
    return [
        {"index": j, "name": names[j] if names else f"x{j}", "ray": float(ray[j])} for j in heaviest
    ]


def _phases(_result: LazyResult, native: Any) -> list[Message]:
    return [
        {
            "phase": structs.PHASES[each.phase],
            "iterations": each.iterations,
            "seconds": each.seconds,
            "reason": each.reason.decode(),
        }
        for each in native.phases[: native.phase_count]
    ]


def _words(statuses: Any, count: int) -> Any:
    return WORDS[view(statuses, count)].tolist() if statuses else []


def _as_it_is(name: str) -> Callable[[LazyResult, Any], Any]:
    return lambda _, native: getattr(native, name)


# The result may be of an elastic model, whose first lines are the model's own.
READERS: dict[str, Callable[[LazyResult, Any], Any]] = {
    "message": lambda _, native: native.message.decode(),
    "x": lambda result, native: view(native.x, result._columns).copy(),
    "y": lambda result, native: view(native.y, result._rows).copy(),
    "reduced_costs": lambda result, native: view(native.reduced_costs, result._columns).copy(),
    "row_activities": lambda result, native: view(native.row_activities, result._rows).copy(),
    "ray": _ray,
    "column_names": lambda result, _: list(result._names[0]),
    "row_names": lambda result, _: list(result._names[1]),
    "warnings": lambda result, _: list(result._warnings),
    "column_status": lambda result, native: _words(native.column_status, result._columns),
    "row_status": lambda _, native: _words(native.row_status, native.rows),
    "phases": _phases,
    "conflict": lambda result, _: result._answer.conflict(),
    "unbounded_ray": _named_ray,
}
for _field in fields(Result):
    if _field.name not in ("status", "job_id", "_labels"):
        _reader = READERS.get(_field.name) or _as_it_is(_field.name)
        setattr(LazyResult, _field.name, _Field(_field.name, _reader))
