"""A model as arrays, and its protobuf encoding."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from saddle._labels import align, refuse_masked


@dataclass
class Model:
    """Minimise or maximise c'x + offset, with row_lower <= Ax <= row_upper and bounds on x.

    `A` is dense, sparse or None. A bound may be one number for all; None or infinity is no bound.
    Series and DataFrames are matched by label, in the order of the names, or else of `c` and `A`.
    """

    c: ArrayLike
    A: Any = None
    row_lower: Any = None
    row_upper: Any = None
    column_lower: Any = 0.0
    column_upper: Any = None
    maximize: bool = False
    offset: float = 0.0
    row_names: Sequence[str] = ()
    column_names: Sequence[str] = ()


class Start(NamedTuple):
    """In the order of the fields of saddle.proto's Start."""

    x: ArrayLike | None
    y: ArrayLike | None
    column_status: Sequence[str] | None
    row_status: Sequence[str] | None


def refuse_integers(names: Iterable[str], options: dict[str, Any]) -> None:
    """For the modelling tools, whose integer variables the Model cannot carry."""
    name = next(iter(names), None)
    if name is not None and str(options.get("relax_integrality")).lower() not in ("true", "1"):
        raise ValueError(
            f"{name} is integer, and Saddle solves only linear programs; "
            "pass relax_integrality=True to solve the relaxation"
        )


def bounds_array(name: str, values: Any, count: int, missing: float) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype == object:
        array = np.where(np.equal(array, np.array(None)), missing, array)
    if array.ndim > 0 and array.shape != (count,):
        raise ValueError(f"{name} has shape {array.shape}, but needs {count} entries")
    return np.broadcast_to(array.astype(float), count)


# The protobuf library would take these arrays one Python number at a time. The numbers below are the
# field numbers of saddle.proto, which never change. A message is a list of pieces, joined once.
Pieces = list[bytes]


def _varint(value: int) -> bytes:
    groups = [value >> shift & 0x7F for shift in range(0, max(value.bit_length(), 1), 7)]
    return bytes([group | 0x80 for group in groups[:-1]] + groups[-1:])


def _delimited(number: int, pieces: Pieces) -> Pieces:
    return [_varint(number << 3 | 2) + _varint(sum(map(len, pieces))), *pieces]


def _doubles(number: int, values: ArrayLike) -> Pieces:
    return _delimited(number, [np.asarray(values, dtype="<f8").tobytes()])


def _indices(number: int, values: NDArray[Any]) -> Pieces:
    """Every varint gets the width of the widest, which the wire format allows."""
    width = len(_varint(int(values.max(initial=0))))
    encoded = np.empty((len(values), width), np.uint8)
    for k in range(width):
        encoded[:, k] = (values >> 7 * k).astype(np.uint8) | 0x80
    encoded[:, -1] &= 0x7F
    return _delimited(number, [encoded.tobytes()])


def _texts(number: int, texts: Sequence[str]) -> Pieces:
    return [piece for text in texts for piece in _delimited(number, [text.encode()])]


def _start(start: Start) -> Pieces:
    encoders: list[Any] = [_doubles, _doubles, _texts, _texts]
    pieces = [
        piece
        for number, (encode, part) in enumerate(zip(encoders, start, strict=True), 1)
        if part is not None
        for piece in encode(number, part)
    ]
    return _delimited(4, pieces) if pieces else []


def _lined_up(model: Model, start: Start) -> tuple[Model, Start]:
    by_column = {"c": 0, "A": 1, "column_lower": 0, "column_upper": 0, "x": 0, "column_status": 0}
    by_row = {"A": 0, "row_lower": 0, "row_upper": 0, "y": 0, "row_status": 0}
    inputs: dict[str, Any] = {name: getattr(model, name, None) for name in by_column | by_row}
    inputs |= start._asdict()
    refuse_masked(**inputs)
    align(inputs, by_column, model.column_names)
    align(inputs, by_row, model.row_names)
    start = Start(*(inputs.pop(name) for name in Start._fields))
    return replace(model, **inputs), start


def encode_request(model: Model, start: Start) -> bytes:
    """A JobRequest with the model, and the start if there is one."""
    model, start = _lined_up(model, start)
    c = np.asarray(model.c, dtype=float)
    matrix = scipy.sparse.csr_matrix((0, c.size) if model.A is None else _as_matrix(model.A))
    rows, columns = matrix.shape
    if c.shape != (columns,):
        raise ValueError(f"c has shape {c.shape}, but A has {columns} columns")
    fields = [
        bytes([1 << 3, bool(model.maximize), 2 << 3 | 1]),
        np.array(model.offset, "<f8").tobytes(),
    ]
    fields += _doubles(3, c)
    fields += _delimited(
        4, _indices(1, matrix.indptr) + _indices(2, matrix.indices) + _doubles(3, matrix.data)
    )
    fields += _doubles(5, bounds_array("row_lower", model.row_lower, rows, -np.inf))
    fields += _doubles(6, bounds_array("row_upper", model.row_upper, rows, np.inf))
    fields += _doubles(7, bounds_array("column_lower", model.column_lower, columns, -np.inf))
    fields += _doubles(8, bounds_array("column_upper", model.column_upper, columns, np.inf))
    fields += _texts(9, model.row_names) + _texts(10, model.column_names)
    return b"".join(_delimited(2, fields) + _start(start))


def _as_matrix(matrix: Any) -> Any:
    # SciPy would read a tuple of rows as a shape, or as the parts of a sparse matrix.
    return (
        matrix if scipy.sparse.issparse(matrix) else np.atleast_2d(np.asarray(matrix, dtype=float))
    )
