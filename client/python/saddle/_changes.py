"""A model's changes as arrays, which a Solver and a fork take alike. The library checks their meaning."""

import numbers
import sys
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from saddle._labels import align, labels_in, refuse_masked
from saddle._model import bounds_array, integer_marks
from saddle._result import Vector

# Indices, or a list in which some are names. None stands for all the lines, in order.
Keys = NDArray[np.int32] | list[str | int] | None


class Change(NamedTuple):
    """As struct saddle_change. `kind` is the name of the Solver's method."""

    kind: str
    size: int
    rows: Keys = None
    columns: Keys = None
    costs: Vector | None = None
    lower: Vector | None = None
    upper: Vector | None = None
    starts: NDArray[np.int64] | None = None
    values: Vector | None = None
    names: Sequence[str | None] | None = None
    is_integer: NDArray[np.bool_] | None = None


def _index(what: str, key: Any) -> int:
    if not -(2**31) <= key < 2**31 or key != int(key):
        raise ValueError(f"{what} has {key}, which is no index")
    return int(key)


def _key(what: str, key: Any) -> str | int:
    """A number is always a position. Any other label's text is its line's name."""
    if isinstance(key, bool | np.bool_):
        raise ValueError(f"{what} has a truth value among its indices")
    return _index(what, key) if isinstance(key, numbers.Real) else str(key)


def keys_of(what: str, given: Any, count: int | None) -> Keys:
    """Takes one key, several, or a mask. `count` is the model's, if that is known."""
    if given is None:
        return None
    if isinstance(given, str | numbers.Number):
        given = [given]
    is_array = isinstance(given, np.ndarray)
    array = given if is_array else np.asarray(given if _are_numbers(given) else (), dtype=None)
    if array.dtype.kind == "b" and array.ndim == 1:
        if count is not None and len(array) != count:
            raise ValueError(f"{what} is a mask of {len(array)} entries, but needs {count}")
        return np.flatnonzero(array).astype(np.int32)
    if array.dtype.kind in "iu" and array.ndim == 1 and type(array) is np.ndarray:
        indices = array.astype(np.int32)
        if indices.astype(array.dtype).tobytes() == array.tobytes():
            return indices
    refuse_masked(**{what: given})
    if is_array and array.ndim != 1:
        raise ValueError(f"{what} has shape {array.shape}, but needs one dimension")
    keys = [_key(what, key) for key in given]
    return keys if any(isinstance(key, str) for key in keys) else np.array(keys, np.int32)


def _are_numbers(keys: Any) -> bool:
    """Judged by the first. NumPy makes texts of them all if a later one is a name."""
    return isinstance(keys, Sequence) and len(keys) > 0 and isinstance(keys[0], numbers.Integral)


def _is_labelled(values: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, pandas.Series | pandas.DataFrame)


def _in_order_of(keys: Keys, what: str, values: Any) -> Any:
    """A Series whose labels are names is matched with the keys, which must be those names."""
    labels = labels_in({what: values}, {what: 0})
    if labels is None or not isinstance(keys, list):
        return values
    by_name = dict(zip(map(str, labels), values, strict=True))
    for missing in (key for key in keys if key not in by_name):
        raise ValueError(f"{what} lacks the label {missing!r}")
    return [by_name[str(key)] for key in keys]


def _numbers(what: str, values: Any, count: int, missing: float, keys: Keys = None) -> Vector:
    """One number stands for all. None among them is `missing`."""
    if type(values) is np.ndarray and values.shape == (count,) and values.dtype == np.float64:
        return values
    if isinstance(values, float | int):
        return np.array([values], float).repeat(count)
    if type(values) is list and len(values) == count and {*map(type, values)} <= {float, int}:
        return np.array(values, float)
    refuse_masked(**{what: values})
    values = _in_order_of(keys, what, values) if _is_labelled(values) else values
    return bounds_array(what, values, count, missing)


def _size(keys: Keys, count: int | None, *values: Any) -> int:
    if keys is not None:
        return len(keys)
    return count if count is not None else max(np.size(each) for each in values)


def set_costs(columns: Any, values: Any, count: int | None) -> Change:
    keys = keys_of("columns", columns, count)
    size = _size(keys, count, values)
    return Change("set_costs", size, None, keys, _numbers("values", values, size, np.nan, keys))


def set_integrality(columns: Any, values: Any, count: int) -> Change:
    keys = keys_of("columns", columns, count)
    size = _size(keys, count, values)
    marks = integer_marks(_numbers("values", values, size, 0, keys), size)
    return Change("set_integrality", size, None, keys, is_integer=marks)


def set_bounds(kind: str, lines: Any, lower: Any, upper: Any, count: int | None) -> Change:
    """`kind` is "row" or "column", here and below."""
    keys = keys_of(f"{kind}s", lines, count)
    size = 0 if lower is None and upper is None else _size(keys, count, lower, upper)
    return Change(
        f"set_{kind}_bounds",
        size,
        keys,
        keys,
        None,
        None if lower is None else _numbers("lower", lower, size, -np.inf, keys),
        None if upper is None else _numbers("upper", upper, size, np.inf, keys),
    )


def set_coefficients(rows: Any, columns: Any, values: Any) -> Change:
    """One row, or one column, goes with all of the others."""
    parts = [keys_of("rows", rows, None), keys_of("columns", columns, None)]
    if parts[0] is None or parts[1] is None:
        raise ValueError("coefficients need their rows and their columns")
    lengths = len(parts[0]), len(parts[1])
    size = lengths[1] if lengths[0] == 1 else lengths[0]
    if lengths[1] not in (1, size):
        raise ValueError(f"there are {lengths[0]} rows, but {lengths[1]} columns")
    row_keys, column_keys = (_repeated(keys, size) for keys in parts)
    entries = _numbers("values", values, size, np.nan)
    return Change("set_coefficients", size, row_keys, column_keys, values=entries)


def _repeated(keys: Any, size: int) -> Any:
    if len(keys) == size:
        return keys
    return keys * size if isinstance(keys, list) else keys.repeat(size)


def delete(kind: str, lines: Any, count: int | None) -> Change:
    keys = keys_of(f"{kind}s", lines, count)
    if keys is None:
        raise ValueError(f"say which {kind}s to delete")
    return Change(f"delete_{kind}s", len(keys), keys, keys)


def _entries(kind: str, matrix: Any) -> tuple[int, Any, Any, Any]:
    """The new lines' length, and their starts, indices and values. A vector is one line."""
    if scipy.sparse.issparse(matrix) and matrix.ndim == 2:
        lines = matrix.tocsr() if kind == "row" else matrix.tocsc()
        end, width = lines.indptr[-1], lines.shape[kind == "row"]
        return width, lines.indptr, lines.indices[:end], lines.data[:end]
    refuse_masked(A=matrix)
    dense = np.asarray(matrix.toarray() if scipy.sparse.issparse(matrix) else matrix, dtype=float)
    if dense.ndim not in (1, 2):
        raise ValueError(f"A has shape {dense.shape}, but needs one or two dimensions")
    dense = dense[None] if dense.ndim == 1 else dense if kind == "row" else dense.T
    lines, indices = dense.nonzero()
    starts = lines.searchsorted(np.arange(len(dense) + 1))
    return dense.shape[1], starts, indices, dense[lines, indices]


def _apply_labels(kind: str, inputs: dict[str, Any], names: Any) -> tuple[Any, Any]:
    """Aligns the inputs. Gives the new lines' names, and the labels of A's other side or None."""
    is_table = np.ndim(inputs["A"]) == 2
    own_axis = int(kind == "column")
    axes = ({"A": own_axis} if is_table else {}) | dict.fromkeys(list(inputs)[1:], 0)
    align(inputs, axes, () if names is None else names)
    labels = labels_in(inputs, axes)
    others = labels_in(inputs, {"A": 1 - own_axis if is_table else 0})
    return labels if names is None else names, others


def add(kind: str, inputs: dict[str, Any], names: Any, width: int) -> Change:
    """`inputs` has A, c, lower, upper and perhaps integrality. `width` is the count of the other kind of line."""
    names, others = [names] if isinstance(names, str) else names, None
    if any(map(_is_labelled, inputs.values())):
        names, others = _apply_labels(kind, inputs, names)
    if inputs["A"] is None:
        sizes = (np.size(each) for each in (*inputs.values(), names) if np.ndim(each) > 0)
        size, starts, keys, values = max(sizes, default=1), None, None, None
    else:
        length, starts, indices, values = _entries(kind, inputs["A"])
        if others is None and length != width:
            other = "columns" if kind == "row" else "rows"
            raise ValueError(f"A has {length} {other}, but the model has {width}")
        size, starts, values = len(starts) - 1, starts.astype(np.int64), values.astype(float)
        keys = indices.astype(np.int32) if others is None else [str(others[k]) for k in indices]
    if names is not None and len(names) not in (0, size):
        raise ValueError(f"names has {len(names)} entries, but there are {size} new {kind}s")
    return Change(
        f"add_{kind}s",
        size,
        keys,
        keys,
        None if inputs["c"] is None else _numbers("c", inputs["c"], size, np.nan),
        _numbers("lower", -np.inf if inputs["lower"] is None else inputs["lower"], size, -np.inf),
        _numbers("upper", np.inf if inputs["upper"] is None else inputs["upper"], size, np.inf),
        starts,
        values,
        None if names is None or len(names) == 0 else [str(name) for name in names],
        None if inputs.get("integrality") is None else integer_marks(inputs["integrality"], size),
    )


def add_messages(kind: str, lines: Sequence[Mapping[str, Any]]) -> Change:
    """From the API's NewRow or NewColumn messages."""
    others = "columns" if kind == "row" else "rows"
    known = {
        "name",
        "terms",
        others,
        "values",
        "lower",
        "upper",
        *["cost", "integer"] * (kind == "column"),
    }
    keys: list[str | int] = []
    values: list[float] = []
    starts = [0]
    for k, line in enumerate(lines):
        for unknown in line.keys() - known:
            raise ValueError(f"add_{kind}s[{k}].{unknown} is an unknown field")
        terms, indices = line.get("terms", {}), line.get(others, ())
        if len(indices) != len(line.get("values", ())):
            raise ValueError(f"add_{kind}s[{k}] needs as many {others} as values")
        keys += [*map(str, terms), *(_index(others, index) for index in indices)]
        values += [*terms.values(), *line.get("values", ())]
        starts.append(len(keys))

    def field(name: str, default: float | None, missing: float) -> Vector:
        return _numbers(name, [line.get(name, default) for line in lines], len(lines), missing)

    return Change(
        f"add_{kind}s",
        len(lines),
        keys,
        keys,
        field("cost", 0, np.nan) if kind == "column" else None,
        field("lower", 0 if kind == "column" else None, -np.inf),
        field("upper", None, np.inf),
        np.array(starts, np.int64),
        np.array(values, float),
        [line.get("name") for line in lines],
        integer_marks(field("integer", 0, 0), len(lines)),
    )
