"""Turns a fork's request into the library's structs. What they mean is the library's affair."""

import ctypes as c
from collections.abc import Sequence
from typing import Any

import numpy as np

from saddle._backend import Message
from saddle._changes import Change, Keys
from saddle._local import structs
from saddle._local.library import call, refusal
from saddle._local.model import NativeModel, encoded

KINDS = {name: number for number, name in enumerate(structs.CHANGE_KINDS)}
CHOICE = ("name", "index", "pattern")
ROW_EDIT = (*CHOICE, "lower", "upper", "scale", "value", "field")
RULE = (*CHOICE, "bound", "weight", "hold")
NULLS = {"lower": -np.inf, "upper": np.inf}


def _texts(texts: Sequence[Any]) -> Any:
    """Whatever is no text becomes NULL."""
    return (c.c_char_p * len(texts))(*(encoded(t) if isinstance(t, str) else None for t in texts))


def _lines(keys: Keys) -> tuple[bytes | None, Any]:
    if not isinstance(keys, list):
        return None if keys is None else keys.tobytes(), None
    indices = np.array([0 if isinstance(key, str) else key for key in keys], np.int32)
    return indices.tobytes(), _texts(keys)


def native_change(change: Change) -> structs.Change:
    rows = _lines(change.rows)
    return structs.Change(
        KINDS[change.kind],
        change.size,
        *rows,
        *(rows if change.columns is change.rows else _lines(change.columns)),
        *[None if array is None else array.tobytes() for array in change[4:9]],
        None if change.names is None else _texts(change.names),
        None if change.is_integer is None else change.is_integer.tobytes(),
    )


def _text(entry: Message, key: str, place: str) -> bytes | None:
    text = entry.get(key)
    if text is not None and not isinstance(text, str):
        raise refusal(f"{place}.{key} must be a string")
    return None if text is None else encoded(text)


def _number(entry: Message, key: str, place: str) -> structs.Number:
    value = NULLS.get(key) if entry.get(key, 0) is None else entry.get(key, 0)
    if value is None or isinstance(value, str | bool):
        raise refusal(f"{place}.{key} must be a number")
    return structs.Number(key in entry, value)


def _choice(entry: Message, place: str) -> structs.Choice:
    index = entry.get("index")
    if index is not None and not (isinstance(index, int) and -(2**31) <= index < 2**31):
        raise refusal(f"{place}.index is out of range")
    texts = (_text(entry, key, place) for key in ("name", "pattern"))
    return structs.Choice(*texts, index is not None, index or 0)


def native_edit(entry: Message, place: str = "") -> structs.Edit:
    numbers = (_number(entry, key, place) for key in ("cost", "lower", "upper", "scale", "value"))
    return structs.Edit(_choice(entry, place), *numbers, _text(entry, "field", place))


def _rule(entry: Message, place: str) -> structs.Rule:
    bound, weight = _text(entry, "bound", place), _number(entry, "weight", place)
    return structs.Rule(_choice(entry, place), bound, weight, bool(entry.get("hold")))


def _array(kind: Any, convert: Any, known: Sequence[str], entries: Any, field: str) -> Any:
    for position, entry in enumerate(entries):
        for key in entry.keys() - set(known):
            raise refusal(f"{field}[{position}].{key} is an unknown field")
    return (kind * len(entries))(*(convert(e, f"{field}[{k}]") for k, e in enumerate(entries)))


def native_edits(request: Message) -> structs.Edits:
    changes = request.get("changes", ())
    lists = [
        (structs.Change * len(changes))(*map(native_change, changes)),
        _array(structs.Edit, native_edit, (*ROW_EDIT, "cost"), request["columns"], "columns"),
        _array(structs.Edit, native_edit, ROW_EDIT, request["rows"], "rows"),
        *(
            _array(structs.Choice, _choice, CHOICE, request.get(field, ()), field)
            for field in ("delete_columns", "delete_rows")
        ),
    ]
    return structs.Edits(*map(len, lists), *lists)


def native_rules(rules: Message) -> structs.Rules:
    for key in rules.keys() - {"columns", "rows"}:
        raise refusal(f"repair.{key} is an unknown field")
    lists = [
        _array(structs.Rule, _rule, RULE, rules.get(kind, ()), f"repair.{kind}")
        for kind in ("columns", "rows")
    ]
    return structs.Rules(*map(len, lists), *lists)


def describe_fork(edits: structs.Edits, rules: structs.Rules | None, parent: NativeModel) -> str:
    text = c.create_string_buffer(structs.DESCRIPTION_SIZE)
    call("describe_fork", c.byref(edits), 0, rules and c.byref(rules), parent, text)
    return text.value.decode()
