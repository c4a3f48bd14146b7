"""Turns the edits and rules that Python's callers write into the lists that the API takes."""

import inspect
import math
import numbers
import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from saddle._backend import Message

# By name, label or position, as in {"labour": {"upper": 5}}, or as in the API: [{"pattern": "gas_*", "scale": 2}].
Edits = Mapping[Any, Mapping[str, Any]] | Sequence[Mapping[str, Any]]
Rules = Mapping[Any, float] | Sequence[Mapping[str, Any]]


def _plain(key: str, value: Any) -> Any:
    """NumPy's numbers are not JSON's."""
    if value is None or isinstance(value, str | bool):
        return value
    return int(value) if key == "index" else float(value)


def _warn_caller(text: str) -> None:
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


class Lines:
    """A model's rows or its columns. `labels` is the pandas Index that named them, or None."""

    def __init__(self, kind: str, labels: Any) -> None:
        self._kind, self._labels = kind, labels

    @cached_property
    def _positions(self) -> dict[Any, list[int]]:
        positions: dict[Any, list[int]] = {}
        for position, label in enumerate(() if self._labels is None else self._labels):
            positions.setdefault(label, []).append(position)
        return positions

    def _by_label(self, label: Any) -> Message:
        """A label's text is its line's name, which a job that was reattached still knows."""
        positions = [] if isinstance(label, str) else self._positions.get(label, [])
        if len(positions) > 1:
            raise ValueError(f"several {self._kind}s have the label {label!r}; give a position")
        return {"index": positions[0]} if positions else {"name": str(label)}

    def _warn_if_label(self, key: int) -> None:
        if self._labels is None or key not in self._labels:
            return
        others = [position for position in self._positions.get(key, []) if position != key]
        if not others:
            return
        there = f"is labelled {self._labels[key]}" if 0 <= key < len(self._labels) else "is missing"
        _warn_caller(
            f"The key {key} means the {self._kind} at position {key}, which {there}, and not the one "
            f'labelled {key}, at position {others[0]}. For the label, write "{self._labels[others[0]]}". '
            f'For the position, write [{{"index": {key}, ...}}].'
        )

    def _by_key(self, key: Any) -> Message:
        if not (isinstance(key, numbers.Real) and float(key).is_integer()):
            return self._by_label(key)
        position = int(float(key))
        self._warn_if_label(position)
        return {"index": position}

    def _entry(self, edit: Mapping[str, Any]) -> Message:
        entry = {key: _plain(key, value) for key, value in edit.items() if key != "name"}
        return entry | ({} if edit.get("name") is None else self._by_label(edit["name"]))

    def edits(self, edits: Edits | str | None) -> list[Message]:
        if isinstance(edits, str):
            return [{"pattern": edits}]
        if isinstance(edits, Mapping):
            return [self._by_key(key) | self._entry(edit) for key, edit in edits.items()]
        return [self._entry(edit) for edit in edits or ()]

    def choices(self, keys: Any) -> list[Message]:
        """Takes one key or several. Among them, a dict is as in the API: {"pattern": "cut_*"}."""
        keys = [keys] if isinstance(keys, str | numbers.Number | Mapping) else list(keys)
        if any(isinstance(key, bool | np.bool_) for key in keys):
            raise ValueError(f"give the {self._kind}s to delete by index or by name, not as a mask")
        return [self._entry(key) if isinstance(key, Mapping) else self._by_key(key) for key in keys]

    def rules(self, rules: Rules | str | None) -> list[Message]:
        if not isinstance(rules, Mapping):
            return self.edits(rules)
        return [
            ({"pattern": key} if isinstance(key, str) else self._by_key(key))
            | self._entry({"hold": True} if weight == math.inf else {"weight": weight})
            for key, weight in rules.items()
        ]
