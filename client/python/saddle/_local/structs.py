"""The structs and constants of saddle.h, as ctypes sees them."""

import ctypes as c
from typing import Any

from saddle._http import SaddleError

STATUSES = (
    "in_progress",
    "optimal",
    "primal_infeasible",
    "dual_infeasible",
    "time_limit",
    "iteration_limit",
    "numerical_error",
    "node_limit",
)
PHASES = ("first_order", "barrier", "crossover", "simplex", "conflict", "branch_and_cut")
BASIS_STATUSES = ("basic", "lower", "upper", "free")
EVENT_DONE, EVENT_FAILED = 3, 4
# The daemon's code and HTTP status for each enum saddle_code.
ERRORS = {
    1: ("invalid_model", 400),
    2: ("invalid_option", 400),
    3: ("too_large", 413),
    4: ("out_of_memory", 503),
}
CHANGE_KINDS = (
    *("set_costs", "set_column_bounds", "set_row_bounds", "set_coefficients"),
    *("add_columns", "add_rows", "delete_columns", "delete_rows", "set_integrality"),
)
NUMBER_SIZE, BOUND_TEXT_SIZE, DESCRIPTION_SIZE = 32, 400, 2048
MOVING_LINES, MOST_LISTED_MOVES = 6, 1000

Address = c.c_void_p
Doubles, Bytes = c.POINTER(c.c_double), c.POINTER(c.c_uint8)
Texts = c.POINTER(c.c_char_p)


def _fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


class Error(c.Structure):
    _fields_ = _fields((c.c_int, "code"), (c.c_int64, "line"), (c.c_char * 512, "message"))

    def exception(self) -> SaddleError:
        return SaddleError(self.message.decode(), *ERRORS.get(self.code, ("storage_error", 503)))


class Stream(c.Structure):
    """A saddle_source, or a saddle_sink."""

    _fields_ = _fields((Address, "function context"))


class Permit(c.Structure):
    _fields_ = _fields((Address, "ask context"))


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
        (c.POINTER(c.c_bool), "is_integer"),
    )


class Progress(c.Structure):
    _fields_ = _fields(
        (c.c_int64, "seq iteration restart last_active_change"),
        (c.c_double, "seconds normalized_gap primal_objective dual_objective"),
        (c.c_double, "primal_residual dual_residual gap primal_weight"),
        (c.c_int, "phase"),
        (c.c_uint32, "nodes"),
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
        (c.c_bool, "exact feasible has_integers"),
        (c.c_double, "mip_gap"),
        (c.c_int64, "nodes"),
    )


class Start(c.Structure):
    _fields_ = _fields((Address, "x y column_status row_status"))


class Change(c.Structure):
    """Its arrays of numbers are given as bytes, which is the quickest way to pass them."""

    _fields_ = _fields(
        (c.c_int, "kind"),
        (c.c_int32, "count"),
        (c.c_char_p, "rows"),
        (Texts, "row_names"),
        (c.c_char_p, "columns"),
        (Texts, "column_names"),
        (c.c_char_p, "costs lower upper starts values"),
        (Texts, "names"),
        (c.c_char_p, "is_integer"),
    )


class Choice(c.Structure):
    _fields_ = _fields((c.c_char_p, "name pattern"), (c.c_bool, "has_index"), (c.c_int32, "index"))


class Number(c.Structure):
    _fields_ = _fields((c.c_bool, "is_given"), (c.c_double, "value"))


class Edit(c.Structure):
    _fields_ = _fields(
        (Choice, "choice"), (Number, "cost lower upper scale value"), (c.c_char_p, "field")
    )


class Edits(c.Structure):
    _fields_ = _fields(
        (c.c_int32, "change_count column_count row_count deleted_column_count deleted_row_count"),
        (c.POINTER(Change), "changes"),
        (c.POINTER(Edit), "columns rows"),
        (c.POINTER(Choice), "deleted_columns deleted_rows"),
    )


class Sweep(c.Structure):
    _fields_ = _fields(
        (Edits, "edits"), (c.c_bool, "is_scale"), (c.c_int32, "count"), (Doubles, "numbers")
    )


ReadSeries = c.CFUNCTYPE(c.c_bool, Address, c.c_int32, Address, Address)


class Series(c.Structure):
    _fields_ = _fields((c.c_int32, "optima lines"), (ReadSeries, "read"), (Address, "context"))


class Delta(c.Structure):
    _fields_ = _fields((c.c_char_p, "kind name field column"), (c.c_double, "before after"))


class FamilyDelta(c.Structure):
    _fields_ = _fields(
        (c.c_char_p, "kind name field"), (c.c_int64, "changed"), (c.c_double, "before after moved")
    )


class Deltas(c.Structure):
    _fields_ = _fields(
        (c.c_int64, "count family_count"),
        (c.POINTER(Delta), "each"),
        (c.POINTER(FamilyDelta), "families"),
    )


class Difference(c.Structure):
    _fields_ = _fields(
        (Deltas, "model"), (c.c_bool, "has_answer"), (Deltas, "answer"), (Delta, "objective")
    )


class Rule(c.Structure):
    _fields_ = _fields(
        (Choice, "choice"), (c.c_char_p, "bound"), (Number, "weight"), (c.c_bool, "hold")
    )


class Rules(c.Structure):
    _fields_ = _fields((c.c_int32, "column_count row_count"), (c.POINTER(Rule), "columns rows"))


class RepairStep(c.Structure):
    _fields_ = _fields(
        (c.c_int, "stage"),
        (c.POINTER(Start), "start"),
        (c.c_char_p, "warning"),
        (c.c_double, "total"),
        (c.POINTER(Difference), "moves"),
    )
