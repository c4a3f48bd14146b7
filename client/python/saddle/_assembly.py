"""Builds a Model from a modelling tool's rows."""

from collections.abc import Iterable
from typing import Any

import scipy.sparse


def rows_to_matrix(rows: Iterable[Iterable[tuple[int, float]]], columns: int) -> Any:
    """Each row is pairs of a column's index and its coefficient."""
    starts, indices, values = [0], [], []
    for row in rows:
        for index, value in row:
            indices.append(index)
            values.append(value)
        starts.append(len(indices))
    return scipy.sparse.csr_matrix(
        (values, indices, starts), shape=(len(starts) - 1, columns), dtype=float
    )
