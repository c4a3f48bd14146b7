"""The functions of saddle.h, as ctypes sees them. Every call releases the GIL."""

import ctypes as c
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from saddle._http import SaddleError
from saddle._local.structs import (
    Address,
    Bound,
    Difference,
    Error,
    Interval,
    Model,
    Permit,
    RepairStep,
    Result,
    Start,
    Stream,
)
from saddle._version import VERSION

Write = c.CFUNCTYPE(c.c_bool, Address, Address, c.c_size_t, Address)
# Unlike a ctypes array, this makes no new type for each length.
_memory_view = c.PYFUNCTYPE(c.py_object, Address, c.c_ssize_t, c.c_int)(
    ("PyMemoryView_FromMemory", c.pythonapi)
)
WRITABLE = 0x200

# Without the prefix saddle_: the type returned, and then the arguments'.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "span_source": (Stream, Address),
    "glob_matches": (c.c_bool, c.c_char_p, c.c_char_p),
    "strings_add": (c.c_bool, Address, c.c_char_p, Address),
    "strings_add_family": (c.c_bool, Address, Address, Address),
    "strings_count": (c.c_int32, Address),
    "strings_at": (c.c_char_p, Address, c.c_int32),
    "strings_find": (c.c_int32, Address, c.c_char_p),
    "mip_gap": (c.c_double, c.c_double, c.c_double),
    "options_get": (c.c_bool, Address, c.c_char_p, Address),
    "options_inherit": (None, Address, Address),
    "options_create": (Address, Address),
    "options_set": (c.c_bool, Address, c.c_char_p, c.c_char_p, Address),
    "options_check": (c.c_bool, Address, Address),
    "options_free": (None, Address),
    "model_create": (c.POINTER(Model), c.c_int32, c.c_int32, c.c_int64, Address),
    "model_finish": (c.c_bool, Address, Address, Address),
    "model_read": (c.POINTER(Model), Stream, Address, Address, Address),
    "model_write": (c.c_bool, Address, c.c_int, Stream, Address),
    "row_name": (c.c_char_p, Address, c.c_int32, Address),
    "column_name": (c.c_char_p, Address, c.c_int32, Address),
    "model_match": (c.c_int32, Address, c.c_bool, c.c_char_p, Address, Address),
    "model_copy": (c.POINTER(Model), Address, Address),
    "model_edit": (c.c_bool, Address, Address, Address, Address, Permit, Address),
    "model_free": (None, Address),
    "bound_text": (None, Address, c.c_bool, Bound, Address),
    "result_free": (None, Address),
    "ranging_create": (Address, Address, Address, Address),
    "ranging_cost": (Interval, Address, c.c_int32),
    "ranging_row": (Interval, Address, Bound),
    "ranging_free": (None, Address),
    "repair_elastic": (c.POINTER(Model), Address, Address, Address),
    "repair_confine": (c.c_bool, Address, Address, Address, Address, Address),
    "repair_weights": (c.c_bool, Address, Address, Address, Permit, Address),
    "repair_stage_has_ended": (c.c_bool, c.c_int),
    "repair_next": (c.POINTER(RepairStep), Address, Address, c.c_int, Address, Address, Address),
    "repair_step_free": (None, Address),
    "result_start": (Start, Address),
    "start_free": (None, Address),
    "variant_create": (c.POINTER(Model), Address, Address),
    "variant_free": (None, Address),
    "edit_is_open": (c.c_bool, Address),
    "describe_fork": (None, Address, c.c_int64, Address, Address, Address),
    "describe_sweep": (None, Address, Address, Address),
    "sweep_plan": (c.c_bool, Address, Address, Address, Permit, Address),
    "sweep_moving": (c.c_int32, Address, Address, Address),
    "difference_create": (c.POINTER(Difference), Address, Address, Address, Address, Address),
    "difference_free": (None, Address),
    "live_create": (Address, Address, Address, Address),
    "live_model": (c.POINTER(Model), Address),
    "live_change": (c.c_bool, Address, Address, Address),
    "live_set_objective": (c.c_bool, Address, c.c_bool, c.c_double, Address),
    "live_set_options": (c.c_bool, Address, Address, Address),
    "live_start_from": (c.c_bool, Address, Address, Address),
    "live_advance_for": (c.c_int, Address, c.c_double, Address, Address),
    "live_free": (None, Address),
    "solver_create": (Address, Address, Address, Address),
    "solver_start_from": (c.c_bool, Address, Address, Address, Address),
    "solver_start_from_basis": (c.c_bool, Address, Address, Address, Address),
    "solver_count_from": (c.c_bool, Address, Address, Address),
    "solver_restore": (c.c_bool, Address, Stream, Address),
    "solver_advance_for": (c.c_int, Address, c.c_double, Address, Address, Address),
    "solver_can_save": (c.c_bool, Address),
    "solver_save": (c.c_bool, Address, Stream, Address),
    "solver_result": (c.POINTER(Result), Address, Address),
    "solver_free": (None, Address),
}
NO_LIBRARY = (
    "this installation cannot solve locally, since it has no libsaddle {version} ({cause}). Install "
    "Saddle's wheel, or install again with a C compiler and, on Debian, the packages libsuitesparse-dev "
    "libxxhash-dev zlib1g-dev libbz2-dev liblzma-dev libzstd-dev"
)


def _path() -> str:
    """The one that SADDLE_LIBRARY names, or the package's own, or the system's."""
    own = Path(__file__).with_name("libsaddle.so")
    return os.environ.get("SADDLE_LIBRARY") or (str(own) if own.exists() else "libsaddle.so.0")


@cache
def load() -> c.CDLL:
    try:
        library = c.CDLL(_path())
        library.saddle_version.restype = c.c_char_p
        if (found := library.saddle_version().decode()) != VERSION:
            raise OSError(f"{_path()} is version {found}")
    except (OSError, AttributeError) as cause:
        raise SaddleError(NO_LIBRARY.format(version=VERSION, cause=cause), "no_library") from cause
    for name, (returned, *arguments) in SIGNATURES.items():
        function = getattr(library, f"saddle_{name}")
        function.restype, function.argtypes = returned, arguments
    return library


def is_available() -> bool:
    try:
        load()
    except SaddleError:
        return False
    return True


def call(name: str, *arguments: Any) -> Any:
    return getattr(load(), f"saddle_{name}")(*arguments)


def checked(name: str, *arguments: Any) -> Any:
    """For a function whose last argument is the error, and that fails with false, 0 or NULL."""
    error = Error()
    value = call(name, *arguments, c.byref(error))
    if not value:
        raise error.exception()
    return value


def write_through(write: Callable[[bytes], object], name: str, *arguments: Any) -> None:
    """For a function whose last arguments are a sink and the error. Raises what `write` raises."""
    raised: list[BaseException] = []

    @Write
    def forward(_context: int, address: int, size: int, _error: int) -> bool:
        try:
            write(c.string_at(address, size))
        except BaseException as exception:  # ctypes would only print it.
            raised.append(exception)
        return not raised

    error = Error()
    if not call(name, *arguments, Stream(c.cast(forward, Address)), c.byref(error)):
        raise raised[0] if raised else error.exception()


class Owned:
    """Holds an object of the library's, and frees it with itself. It can be passed as that object."""

    def __init__(self, kind: str | None, pointer: Any) -> None:
        """Without a kind it is another object's, which frees it."""
        self._as_parameter_ = pointer
        self._free = getattr(load(), f"saddle_{kind}_free") if kind else None

    def __del__(self) -> None:
        if free := getattr(self, "_free", None):
            free(self._as_parameter_)

    def __reduce__(self) -> Any:
        raise TypeError("an object of libsaddle's cannot be copied or pickled")


def view(pointer: Any, count: int) -> NDArray[Any]:
    """An array on the library's memory, which it does not keep alive."""
    kind = np.dtype(pointer._type_._type_)
    return np.frombuffer(_memory_view(pointer, count * kind.itemsize, WRITABLE), kind)


def refusal(message: str, code: str = "invalid_model") -> SaddleError:
    return SaddleError(message, code, 409 if code == "conflict" else 400)
