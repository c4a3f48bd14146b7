"""The keywords with which a fork changes its parent's model, which are named as a Solver's methods."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from saddle import _changes
from saddle._backend import Message
from saddle._changes import Change


class _Reader:
    """Its methods have a Solver's signatures, and are listed in the order in which they apply."""

    def __init__(self, rows: int, columns: int) -> None:
        self.counts = {"row": rows, "column": columns}

    def _add(self, kind: str, width: int, names: Any, **inputs: Any) -> Change:
        if isinstance(inputs["A"], list) and all(isinstance(each, Mapping) for each in inputs["A"]):
            change = _changes.add_messages(kind, inputs["A"])
        else:
            change = _changes.add(kind, inputs, names, width)
        self.counts[kind] += change.size
        return change

    def add_columns(
        self,
        A: Any,
        c: Any = 0.0,
        lower: Any = 0.0,
        upper: Any = None,
        names: Any = None,
        integrality: Any = None,
    ) -> Change:
        return self._add(
            "column",
            self.counts["row"],
            names,
            A=A,
            c=c,
            lower=lower,
            upper=upper,
            integrality=integrality,
        )

    def add_rows(self, A: Any, lower: Any = None, upper: Any = None, names: Any = None) -> Change:
        return self._add("row", self.counts["column"], names, A=A, c=None, lower=lower, upper=upper)

    def set_costs(self, columns: Any, values: Any) -> Change:
        return _changes.set_costs(columns, values, self.counts["column"])

    def set_column_bounds(self, columns: Any, lower: Any = None, upper: Any = None) -> Change:
        return _changes.set_bounds("column", columns, lower, upper, self.counts["column"])

    def set_row_bounds(self, rows: Any, lower: Any = None, upper: Any = None) -> Change:
        return _changes.set_bounds("row", rows, lower, upper, self.counts["row"])

    def set_coefficients(self, rows: Any, columns: Any, values: Any) -> Change:
        return _changes.set_coefficients(rows, columns, values)


KINDS = [name for name in vars(_Reader) if not name.startswith("_")]


def _call(method: Callable[..., Change], kind: str, given: Any) -> Change:
    """A dict has the method's keywords, and a tuple its arguments. Anything else is the first."""
    keywords = dict(given) if isinstance(given, Mapping) else {}
    arguments = () if keywords else given if isinstance(given, tuple) else (given,)
    try:
        inspect.signature(method).bind(*arguments, **keywords)
    except TypeError as error:
        raise TypeError(f"{kind}: {error}") from None
    return method(*arguments, **keywords)


def take_changes(keywords: dict[str, Any], info: Callable[[], Message]) -> list[Change]:
    """Takes them out of a fork's keywords. `info` gives the parent's Job message."""
    given = {kind: each for kind in KINDS if (each := keywords.pop(kind, None)) is not None}
    if not given:
        return []
    parent = info()
    reader = _Reader(parent["rows"], parent["columns"])
    changes = [_call(getattr(reader, kind), kind, each) for kind, each in given.items()]
    return [change for change in changes if change.size > 0]


def _lines(kind: str, keys: Any) -> Message:
    if not isinstance(keys, list):
        return {} if keys is None else {f"{kind}s": keys.tolist()}
    if not all(isinstance(key, str) for key in keys):
        raise ValueError(f"a daemon takes the {kind}s of an array by name or by index, not mixed")
    return {f"{kind}_names": keys}


def _new_line(change: Change, k: int) -> Message:
    is_row = change.kind == "add_rows"
    numbers = {"cost": change.costs, "lower": change.lower, "upper": change.upper}
    line: Message = {name: float(each[k]) for name, each in numbers.items() if each is not None}
    line["name"] = change.names[k] if change.names else None
    if change.is_integer is not None and change.is_integer[k]:
        line["integer"] = True
    if change.starts is None or change.rows is None or change.values is None:
        return line
    part = slice(change.starts[k], change.starts[k + 1])
    terms: dict[str, float] = {}
    indices, values = [], []
    for key, value in zip(change.rows[part], change.values[part].tolist(), strict=True):
        if isinstance(key, str):
            terms[key] = terms.get(key, 0) + value
        else:
            indices.append(int(key))
            values.append(value)
    return line | {"terms": terms, "columns" if is_row else "rows": indices, "values": values}


def to_message(change: Change) -> Any:
    """As the ForkRequest's field that its kind names."""
    if change.kind.startswith("add"):
        return [_new_line(change, k) for k in range(change.size)]
    values = change.values if change.costs is None else change.costs
    arrays = {"values": values, "lower": change.lower, "upper": change.upper}
    message = {name: each.tolist() for name, each in arrays.items() if each is not None}
    if change.kind in ("set_row_bounds", "set_coefficients"):
        message |= _lines("row", change.rows)
    if change.kind != "set_row_bounds":
        message |= _lines("column", change.columns)
    return message
