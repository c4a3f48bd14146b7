"""A model as arrays."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from saddle._assembly import distinct
from saddle._labels import align, labels_in, refuse_masked
from saddle._local.files import read_file, write_file
from saddle._names import Names
from saddle._problem import Labels, Problem, Start


@dataclass
class Model:
    """Minimise or maximise c'x + offset, with row_lower <= Ax <= row_upper and bounds on x.

    `A` is dense, sparse or None. A bound may be one number for all; None or infinity is no bound.
    `integrality` is 1 for a column that must be whole, and 0 for one that need not be.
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
    integrality: ArrayLike | None = None

    @staticmethod
    def read(path: str | os.PathLike[str], **options: Any) -> "Model":
        """Reads MPS or LP format, plain or compressed. Takes `relax_integrality` and `sense`."""
        return Model(**read_file(Path(path), options))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a file whose name ends in .mps or .lp, perhaps with .gz, .bz2 or .xz after that."""
        write_file(problem_of(self, Start()), Path(path))


def integer_marks(integrality: Any, count: int) -> NDArray[np.bool_]:
    """From SciPy's codes. One stands for all the columns."""
    if scipy.sparse.issparse(integrality):
        raise ValueError("integrality must be dense")
    codes = bounds_array("integrality", integrality, count, 0)
    for j in np.flatnonzero((codes != 0) & (codes != 1)):
        kind = {2: "semi-continuous", 3: "semi-integer"}.get(codes[j])
        raise ValueError(
            f"integrality[{j}] is {codes[j]:g}, "
            + (f"and {kind} columns are not supported" if kind else "but must be 0 or 1")
        )
    return np.asarray(codes == 1)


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
    by_column["integrality"] = 0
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
    has_families = isinstance(model.column_names, Names) and isinstance(model.row_names, Names)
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
            (model.column_names, model.row_names) if has_families else None,
        ),
        None if model.integrality is None else integer_marks(inputs["integrality"], columns),
    )


def _as_matrix(matrix: Any) -> Any:
    # SciPy would read a tuple of rows as a shape, or as the parts of a sparse matrix.
    return (
        matrix if scipy.sparse.issparse(matrix) else np.atleast_2d(np.asarray(matrix, dtype=float))
    )
