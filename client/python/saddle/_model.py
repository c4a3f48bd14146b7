"""A model as arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from saddle._assembly import distinct
from saddle._labels import align, labels_in, refuse_masked


@dataclass
class Model:
    """Minimise or maximise c'x + offset, with row_lower <= Ax <= row_upper and bounds on x.

    `A` is dense, sparse or None. A bound may be one number for all; None or infinity is no bound.
    Series and DataFrames are matched by label, in the order of the names, or else of `c` and `A`.
    Where there are no names, their labels give them.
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

    x: ArrayLike | None = None
    y: ArrayLike | None = None
    column_status: Sequence[str] | None = None
    row_status: Sequence[str] | None = None


class Labels(NamedTuple):
    """The pandas Indexes that gave a model its names, for the frames of its result."""

    columns: Any = None
    rows: Any = None


class Problem(NamedTuple):
    """A Model and its start, with everything in one order and at its full length."""

    objective: NDArray[np.float64]
    matrix: Any
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    column_lower: NDArray[np.float64]
    column_upper: NDArray[np.float64]
    maximize: bool
    offset: float
    row_names: Sequence[str]
    column_names: Sequence[str]
    start: Start
    labels: Labels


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


def _names(given: Sequence[str], index: Any) -> Sequence[str]:
    return given if len(given) or index is None else distinct(map(str, index))


def problem_of(model: Model, start: Start) -> Problem:
    by_column = {"c": 0, "A": 1, "column_lower": 0, "column_upper": 0, "x": 0, "column_status": 0}
    by_row = {"A": 0, "row_lower": 0, "row_upper": 0, "y": 0, "row_status": 0}
    inputs: dict[str, Any] = {name: getattr(model, name, None) for name in by_column | by_row}
    inputs |= start._asdict()
    refuse_masked(**inputs)
    align(inputs, by_column, model.column_names)
    align(inputs, by_row, model.row_names)
    labels = Labels(labels_in(inputs, by_column), labels_in(inputs, by_row))
    c = np.asarray(inputs["c"], dtype=float)
    matrix = scipy.sparse.csr_matrix((0, c.size) if model.A is None else _as_matrix(inputs["A"]))
    rows, columns = matrix.shape
    if c.shape != (columns,):
        raise ValueError(f"c has shape {c.shape}, but A has {columns} columns")
    return Problem(
        c,
        matrix,
        bounds_array("row_lower", inputs["row_lower"], rows, -np.inf),
        bounds_array("row_upper", inputs["row_upper"], rows, np.inf),
        bounds_array("column_lower", inputs["column_lower"], columns, -np.inf),
        bounds_array("column_upper", inputs["column_upper"], columns, np.inf),
        bool(model.maximize),
        float(model.offset),
        _names(model.row_names, labels.rows),
        _names(model.column_names, labels.columns),
        Start(*(inputs[name] for name in Start._fields)),
        Labels(
            None if len(model.column_names) else labels.columns,
            None if len(model.row_names) else labels.rows,
        ),
    )


def _as_matrix(matrix: Any) -> Any:
    # SciPy would read a tuple of rows as a shape, or as the parts of a sparse matrix.
    return (
        matrix if scipy.sparse.issparse(matrix) else np.atleast_2d(np.asarray(matrix, dtype=float))
    )
