"""The names of a linopy model's variables and constraints, and of the model itself."""

import sys
from typing import Any

import numpy as np
import pandas as pd

from saddle._callers import held_by_caller
from saddle._names import Axis, Family, Names, printable, title_of

# From the shortest. An axis gets the first that loses nothing.
TIME_UNITS = ("D", "m", "s", "ms", "us", "ns")


def _time_labels(index: Any) -> list[str]:
    if index.tz is not None:
        return [text.replace(":00+", "+").replace(":00-", "-") for text in index.astype(str)]
    times = index.to_numpy()
    unit: Any = next(
        unit
        for unit in TIME_UNITS
        if np.array_equal(times.astype(f"datetime64[{unit}]"), times, equal_nan=True)
    )
    return [text.replace("T", " ") for text in np.datetime_as_string(times, unit).tolist()]


def _labels(index: Any) -> list[str]:
    """The levels of a MultiIndex read like further coordinates."""
    if isinstance(index, pd.MultiIndex):
        levels = (_labels(index.get_level_values(k)) for k in range(index.nlevels))
        return [",".join(parts) for parts in zip(*levels, strict=True)]
    if isinstance(index, pd.DatetimeIndex):
        return _time_labels(index)
    return [str(label) for label in index.tolist()]


class _Axes:
    """Most families have the same snapshots, which are turned into text only once."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, int], list[tuple[Any, Axis]]] = {}

    def of(self, dimension: str, index: Any) -> Axis:
        alike = self._known.setdefault((dimension, len(index)), [])
        for known, axis in alike:
            if known.dtype == index.dtype and known.equals(index):
                return axis
        alike.append((index, Axis(_labels(index))))
        return alike[-1][1]


def _family(name: Any, part: Any, is_active: Any, axes: _Axes) -> Family:
    # A sparse constraint has no array of labels until it is asked for one.
    if hasattr(part, "active_positions"):
        sizes, members = part.sizes, part.active_positions
    else:
        sizes, members = part.labels.sizes, np.flatnonzero(is_active[part.labels.values.ravel()])
    indexes = part.coords.indexes
    family = Family(
        str(name),
        [
            axes.of(dimension, indexes[dimension] if dimension in indexes else pd.RangeIndex(size))
            for dimension, size in sizes.items()
            if not str(dimension).startswith("_")
        ],
    )
    return family if len(members) == family.size else family._replace(members=members)


def _names(parts: Any, active_labels: Any, label_count: int, axes: _Axes) -> Names:
    # The last entry answers for the label -1, which linopy gives to what is masked.
    is_active = np.zeros(label_count + 1, bool)
    is_active[active_labels] = True
    return Names(_family(name, part, is_active, axes) for name, part in parts.items())


def names_of(model: Any, variable_labels: Any, constraint_labels: Any) -> tuple[Names, Names]:
    """The rows' and the columns', given the labels that linopy has put in its matrices."""
    axes = _Axes()
    return (
        _names(model.constraints, constraint_labels, model._cCounter, axes),
        _names(model.variables, variable_labels, model._xCounter, axes),
    )


def job_name(model: Any) -> str:
    """A linopy model has no name, and does not know the PyPSA network that has built it."""
    pypsa = sys.modules.get("pypsa")
    network = pypsa and held_by_caller(
        lambda value: isinstance(value, pypsa.Network) and vars(value).get("_model") is model
    )
    if network is not None:
        return printable(str(network.name)) or "PyPSA network"
    return title_of("linopy model", map(str, model.variables))
