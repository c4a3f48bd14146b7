"""A JobRequest's protobuf encoding."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from saddle._names import Axis, Names
from saddle._problem import Problem, Start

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


def _names(number: int, number_for_families: int, names: Sequence[str]) -> Pieces:
    if not isinstance(names, Names):
        return _texts(number, names)
    axes: dict[Axis, bytes] = {}
    pieces: Pieces = []
    for family in names.families:
        for axis in set(family.axes) - axes.keys():
            axes[axis] = b"".join(_delimited(2, _texts(1, axis.labels)))
        members = [] if family.members is None else _indices(3, family.members)
        fields = [*_texts(1, [family.name]), *(axes[axis] for axis in family.axes), *members]
        pieces += _delimited(number_for_families, fields)
    return pieces


def _start(start: Start) -> Pieces:
    encoders: list[Any] = [_doubles, _doubles, _texts, _texts]
    pieces = [
        piece
        for number, (encode, part) in enumerate(zip(encoders, start, strict=True), 1)
        if part is not None
        for piece in encode(number, part)
    ]
    return _delimited(4, pieces) if pieces else []


def encode_request(problem: Problem) -> bytes:
    matrix = problem.matrix
    fields = [
        bytes([1 << 3, problem.maximize, 2 << 3 | 1]),
        np.array(problem.offset, "<f8").tobytes(),
    ]
    fields += _doubles(3, problem.objective)
    fields += _delimited(
        4, _indices(1, matrix.indptr) + _indices(2, matrix.indices) + _doubles(3, matrix.data)
    )
    fields += _doubles(5, problem.row_lower) + _doubles(6, problem.row_upper)
    fields += _doubles(7, problem.column_lower) + _doubles(8, problem.column_upper)
    fields += _names(9, 13, problem.row_names) + _names(10, 14, problem.column_names)
    if problem.is_integer is not None:
        fields += _indices(15, np.flatnonzero(problem.is_integer))
    return b"".join(_delimited(2, fields) + _start(problem.start))
