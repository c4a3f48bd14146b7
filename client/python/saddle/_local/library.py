"""saddle.h, as ctypes sees it. Every call releases the GIL."""

import ctypes as c
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from saddle._http import SaddleError
from saddle._version import VERSION

STATUSES = (
    "in_progress",
    "optimal",
    "primal_infeasible",
    "dual_infeasible",
    "time_limit",
    "iteration_limit",
    "numerical_error",
)
PHASES = ("first_order", "barrier", "crossover", "simplex", "conflict")
BASIS_STATUSES = ("basic", "lower", "upper", "free")
EVENT_DONE, EVENT_FAILED = 3, 4
# The daemon's code and HTTP status for each enum saddle_code.
ERRORS = {
    1: ("invalid_model", 400),
    2: ("invalid_option", 400),
    3: ("too_large", 413),
    4: ("out_of_memory", 503),
}
NUMBER_SIZE, BOUND_TEXT_SIZE = 32, 400

Address = c.c_void_p
Doubles, Bytes = c.POINTER(c.c_double), c.POINTER(c.c_uint8)


def _fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


class Error(c.Structure):
    _fields_ = _fields((c.c_int, "code"), (c.c_int64, "line"), (c.c_char * 512, "message"))

    def exception(self) -> SaddleError:
        return SaddleError(self.message.decode(), *ERRORS.get(self.code, ("storage_error", 503)))


class Stream(c.Structure):
    """A saddle_source, or a saddle_sink."""

    _fields_ = _fields((Address, "function context"))


class Span(c.Structure):
    _fields_ = _fields((c.c_char_p, "bytes"), (c.c_size_t, "size"))


class Family(c.Structure):
    _fields_ = _fields(
        (c.c_char_p, "name"),
        (c.c_int32, "axis_count"),
        (c.POINTER(Span), "axes"),
        (c.c_int64, "member_count"),
        (Address, "members"),
    )


class Model(c.Structure):
    _fields_ = _fields(
        (c.c_int32, "rows columns"),
        (c.c_bool, "maximize"),
        (c.c_double, "offset"),
        (Doubles, "objective column_lower column_upper row_lower row_upper"),
        (c.POINTER(c.c_int64), "row_starts"),
        (c.POINTER(c.c_int32), "entry_columns"),
        (Doubles, "entry_values"),
        (Address, "row_names column_names warnings"),
    )


class Progress(c.Structure):
    _fields_ = _fields(
        (c.c_int64, "seq iteration restart last_active_change"),
        (c.c_double, "seconds normalized_gap primal_objective dual_objective"),
        (c.c_double, "primal_residual dual_residual gap primal_weight"),
        (c.c_int, "phase"),
    )


class PhaseSummary(c.Structure):
    _fields_ = _fields(
        (c.c_int, "phase"),
        (c.c_int64, "iterations"),
        (c.c_double, "seconds"),
        (c.c_char_p, "reason"),
    )


class Bound(c.Structure):
    _fields_ = _fields((c.c_int32, "index"), (c.c_bool, "is_upper"))


class Conflict(c.Structure):
    _fields_ = _fields(
        (c.c_int32, "row_count column_count"),
        (c.POINTER(Bound), "rows columns"),
        (c.c_bool, "minimal"),
    )


class Interval(c.Structure):
    _fields_ = _fields((c.c_double, "start end"))


class Result(c.Structure):
    _fields_ = _fields(
        (c.c_int, "status"),
        (c.c_int32, "rows columns"),
        (c.c_double, "primal_objective dual_objective primal_residual dual_residual gap"),
        (c.c_double, "worst_row_violation"),
        (c.c_int32, "worst_row"),
        (c.c_int64, "iterations restarts"),
        (c.c_double, "solve_seconds primal_weight"),
        (Doubles, "x y reduced_costs row_activities ray"),
        (c.c_bool, "unbounded"),
        (c.c_char * 512, "message"),
        (c.c_char * 32, "method"),
        (c.c_bool, "vertex"),
        (Bytes, "column_status row_status"),
        (c.c_int32, "phase_count"),
        (c.POINTER(PhaseSummary), "phases"),
        (c.POINTER(Conflict), "conflict"),
        (c.c_bool, "exact"),
    )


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
    "model_free": (None, Address),
    "bound_text": (None, Address, c.c_bool, Bound, Address),
    "result_free": (None, Address),
    "ranging_create": (Address, Address, Address, Address),
    "ranging_cost": (Interval, Address, c.c_int32),
    "ranging_row": (Interval, Address, Bound),
    "ranging_free": (None, Address),
    "repair_elastic": (c.POINTER(Model), Address, Address, Address),
    "repair_confine": (c.c_bool, Address, Address, Address, Address, Address),
    "repair_apply": (None, Address, Address, Address, Address, Address),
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

    def __init__(self, kind: str, pointer: Any) -> None:
        self._as_parameter_ = pointer
        self._free = getattr(load(), f"saddle_{kind}_free")

    def __del__(self) -> None:
        self._free(self._as_parameter_)


def view(pointer: Any, count: int) -> NDArray[Any]:
    """An array on the library's memory, which it does not keep alive."""
    kind = np.dtype(pointer._type_._type_)
    return np.frombuffer(_memory_view(pointer, count * kind.itemsize, WRITABLE), kind)


def refusal(message: str, code: str = "invalid_model") -> SaddleError:
    return SaddleError(message, code, 409 if code == "conflict" else 400)
