"""Lines up inputs that carry labels, as those of pandas do, before they become plain arrays."""

import sys
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np


def refuse_masked(**inputs: Any) -> None:
    """NumPy would use the values that lie under a mask, and nothing says what the user meant."""
    for name, values in inputs.items():
        parts = values if isinstance(values, list | tuple) else [values]
        if any(isinstance(part, np.ma.MaskedArray) and np.ma.is_masked(part) for part in parts):
            raise ValueError(f"{name} has masked entries; give them a value with .filled(value)")


def _labels_of(values: Any, axis: int) -> list[Any] | None:
    pandas = sys.modules.get("pandas")
    labelled = pandas and isinstance(values, pandas.Series | pandas.DataFrame)
    return list(values.axes[axis]) if labelled and axis < values.ndim else None


def _are_positions(labels: list[Any]) -> bool:
    """Pandas numbers what was given no labels."""
    return labels == list(range(len(labels)))


def labels_in(inputs: dict[str, Any], axes: dict[str, int]) -> Any:
    """After `align`, the first pandas Index that is more than positions, or None."""
    for name, axis in axes.items():
        labels = _labels_of(inputs[name], axis)
        if labels is not None and not _are_positions(labels):
            return inputs[name].axes[axis]
    return None


def _order(name: str, labels: list[Any], leader: str, wanted: list[Any]) -> list[int] | None:
    """Where each wanted label is among `labels`, or None if they are to be matched by position."""
    if labels == wanted:
        return None
    position = {label: k for k, label in enumerate(labels)}
    if position.keys() == set(wanted):
        if len(position) < len(labels):
            raise ValueError(f"{name} repeats a label, so it cannot be matched with {leader}")
        return [position[label] for label in wanted]
    if _are_positions(labels) or _are_positions(wanted):
        return None
    if position.keys().isdisjoint(wanted):
        warnings.warn(
            f"{name} and {leader} share no label, and are matched by position", stacklevel=2
        )
        return None
    odd = min(position.keys() ^ set(wanted), key=str)
    has, lacks = (name, leader) if odd in position else (leader, name)
    raise ValueError(f"{has} has the label {odd!r}, which {lacks} lacks")


def align(inputs: dict[str, Any], axes: dict[str, int], names: Sequence[str] = ()) -> None:
    """Reorders `inputs` in place, so that the given axis of each has its labels in one order.

    That is the order of `names` if they are an input's labels, and else that of the first input.
    """
    found = {name: _labels_of(inputs[name], axis) for name, axis in axes.items()}
    labelled = {name: labels for name, labels in found.items() if labels is not None}
    leaders: list[tuple[str, list[Any]]] = []
    for name, labels in labelled.items():
        by_text = {str(label): label for label in labels}
        if by_text.keys() == set(names):
            leaders = [(name, [by_text[text] for text in names])]
            break
    for name, labels in labelled.items():
        # Mere positions lead only the inputs that are numbered too, so there can be two leaders.
        alike = [leader for leader in leaders if set(leader[1]) == set(labels)]
        named = [leader for leader in leaders if not _are_positions(leader[1])]
        leader = next(iter(alike + named), None)
        if leader and (order := _order(name, labels, *leader)) is not None:
            inputs[name] = inputs[name].take(order, axis=axes[name])
        if not alike:
            leaders.append((name, labels))
