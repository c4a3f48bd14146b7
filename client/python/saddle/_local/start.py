"""A point and a basis to start from, as the library takes them."""

import ctypes as c
from collections.abc import Sequence
from typing import Any

import numpy as np

from saddle._local import structs
from saddle._local.library import refusal
from saddle._problem import Start

CODES = {word: code for code, word in enumerate(structs.BASIS_STATUSES)}


class NativeStart:
    """It can be passed as a pointer to its struct. `owner` holds the memory of the arrays."""

    def __init__(self, pointer: Any, owner: object) -> None:
        self._as_parameter_, self.fields, self._owner = pointer, pointer.contents, owner


def _numbers(name: str, values: Any, count: int) -> Any:
    if values is None or len(values) == 0:
        return None
    array = np.array(values, float)
    if array.shape != (count,):
        raise refusal(f"start.{name} has {array.size} entries, but the model needs {count}")
    return array


def _codes(name: str, words: Sequence[str] | None, count: int) -> Any:
    words = [] if words is None else list(words)
    for word in set(words) - CODES.keys():
        raise refusal(
            f"start.{name}[{words.index(word)}] must be basic, lower, upper or free, not '{word}'"
        )
    if len(words) != count:
        raise refusal(f"start.{name} has {len(words)} entries, but the model needs {count}")
    return np.array([CODES[word] for word in words], np.uint8)


def native_start(start: Start, rows: int, columns: int) -> NativeStart | None:
    if all(part is None for part in start):
        return None
    arrays = [_numbers("x", start.x, columns), _numbers("y", start.y, rows)]
    if any(words is not None and len(words) for words in start[2:]):
        arrays.append(_codes("column_status", start.column_status, columns))
        arrays.append(_codes("row_status", start.row_status, rows))
    addresses = (None if array is None else array.ctypes.data for array in arrays)
    return NativeStart(c.pointer(structs.Start(*addresses)), arrays)
