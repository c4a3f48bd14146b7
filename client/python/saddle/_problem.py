"""A model and its start, in the form in which they go to a daemon or to the library."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Start(NamedTuple):
    """In the order of the fields of saddle.proto's Start."""

    x: ArrayLike | None = None
    y: ArrayLike | None = None
    column_status: Sequence[str] | None = None
    row_status: Sequence[str] | None = None


class Labels(NamedTuple):
    """What a Job keeps of its model's names, for its results."""

    # The pandas Indexes that gave the names, for frames.
    columns: Any = None
    rows: Any = None
    # The columns' and the rows' names, if they came as families. A result need not fetch those.
    families: tuple[Sequence[str], Sequence[str]] | None = None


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
    is_integer: NDArray[np.bool_] | None
