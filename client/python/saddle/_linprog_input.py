"""Checks linprog's arguments and options as SciPy does, and raises what it raises."""

import math
import warnings
from typing import Any

import numpy as np
import scipy.sparse
from scipy.optimize import Bounds, OptimizeWarning

from saddle._assembly import SEARCH_OPTIONS
from saddle._http import SaddleError
from saddle._result import Vector

SCIPY_METHODS: dict[str, dict[str, str]] = {
    **{name: {} for name in ("highs", "highs-ds", "interior-point", "revised simplex", "simplex")},
    "highs-ipm": {"method": "barrier", "crossover": "on"},
}
RENAMED = {"maxiter": "iteration_limit", "tol": "tolerance", "disp": "progress"} | SEARCH_OPTIONS
TOLERANCES = (
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "ipm_optimality_tolerance",
)
WITHOUT_EFFECT = ("simplex_dual_edge_weight_strategy",)
SADDLE_OPTIONS = {
    *("name", "priority", "progress", "tolerance", "criterion", "time_limit", "iteration_limit"),
    *("threads", "ranks", "relax_integrality", "sense", "presolve", "scaling", "working_set"),
    *("method", "restart", "restart_length", "sharpness", "restart_beta", "check_interval"),
    *("step_scale", "primal_weight", "primal_weight_rule", "preset", "kernels"),
    *(
        "keep_checkpoints",
        "checkpoints",
        "crossover",
        "conflict",
        "mip_gap",
        "mip_absolute_gap",
        "node_limit",
        "label",
        "y",
        "column_status",
        "row_status",
    ),
}


class InvalidValue(SaddleError, ValueError):
    """A ValueError, as SciPy raises, that is also caught as the daemon's refusal would be."""

    def __init__(self, message: str, code: str = "invalid_model", status: int = 400) -> None:
        super().__init__(message, code, status)


class InvalidType(InvalidValue, TypeError):
    """The same, where SciPy raises a TypeError."""


def _numbers(name: str, values: Any) -> Vector:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as cause:
        raise InvalidType(f"{name} must be an array of numbers: {cause}") from cause


def _refuse_infinite(name: str, values: Vector) -> None:
    if not np.isfinite(values).all():
        raise InvalidValue(f"{name} must not contain inf, nan or None")


def read_vector(name: str, values: Any, count: int | None = None) -> Vector:
    """A row or a column will do too. Only a right-hand side, which has a `count`, may be None."""
    if values is None and count is None:
        raise InvalidType(f"{name} must be an array of numbers, not None")
    vector = np.atleast_1d(_numbers(name, [] if values is None else values).squeeze())
    if vector.size and vector.ndim != 1:
        raise InvalidValue(f"{name} must be a 1-D array, but has shape {vector.shape}")
    if (vector.size == 0) if count is None else (vector.size != count):
        raise InvalidValue(f"{name} has {vector.size} entries, but needs {count or 'some'}")
    # An infinite b_ub is an inequality that is switched off.
    _refuse_infinite(name, vector[vector != np.inf] if name == "b_ub" else vector)
    return vector.reshape(-1)


def read_rows(kind: str, matrix: Any, rhs: Any, columns: int) -> tuple[Any, Vector]:
    """`kind` is "ub" or "eq"."""
    name = f"A_{kind}"
    if not scipy.sparse.issparse(matrix):
        matrix = _numbers(name, [] if matrix is None else matrix)
        matrix = np.atleast_2d(matrix) if matrix.size else np.zeros((0, columns))
    if matrix.ndim != 2 or matrix.shape[1] != columns:
        raise InvalidValue(f"{name} has shape {matrix.shape}, but c calls for {columns} columns")
    if scipy.sparse.issparse(matrix):
        matrix = scipy.sparse.csr_matrix(matrix, dtype=float)
    _refuse_infinite(name, matrix.data if scipy.sparse.issparse(matrix) else matrix)
    return matrix, read_vector(f"b_{kind}", rhs, matrix.shape[0])


def stacked(*blocks: Any) -> Any:
    """Dense blocks stay dense, since making a sparse matrix takes longer than a small solve."""
    if any(map(scipy.sparse.issparse, blocks)):
        return scipy.sparse.vstack([scipy.sparse.csr_matrix(block) for block in blocks])
    return np.vstack(blocks)


def read_bounds(bounds: Any, columns: int) -> tuple[Vector, Vector]:
    if isinstance(bounds, Bounds):
        bounds = np.stack(np.broadcast_arrays(bounds.lb, bounds.ub), axis=-1)
    pairs = _numbers("bounds", () if bounds is None else bounds)
    pairs = pairs if pairs.size else np.array([0, np.inf])
    if pairs.size != 2 and pairs.shape != (columns, 2):
        raise InvalidValue(f"bounds has shape {pairs.shape}, but needs one pair or {columns} pairs")
    lower, upper = np.broadcast_to(pairs.reshape(-1, 2), (columns, 2)).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _drop_invalid(options: dict[str, Any], name: str, valid: bool) -> None:
    if not valid:
        warnings.warn(
            f"Invalid option value: {name}={options.pop(name)!r} is ignored", OptimizeWarning, 4
        )


def read_options(method: str, options: dict[str, Any] | None) -> dict[str, Any]:
    """Saddle's options. Like SciPy, it warns of what it does not know, and goes on without."""
    chosen = {RENAMED.get(k, k): v for k, v in (options or {}).items() if v is not None}
    for name in chosen.keys() & {
        "time_limit",
        "iteration_limit",
        "node_limit",
        "mip_gap",
        *TOLERANCES,
    }:
        _drop_invalid(chosen, name, float(chosen[name]) >= 0)
    for name in chosen.keys() & {"progress", "presolve"}:
        chosen[name] = bool(chosen[name]) if chosen[name] in (0, 1) else chosen[name]
        _drop_invalid(chosen, name, chosen[name] in (False, True, "false", "true"))
    if "simplex_dual_edge_weight_strategy" in chosen:
        strategies = ("dantzig", "devex", "steepest", "steepest-devex")
        name = "simplex_dual_edge_weight_strategy"
        _drop_invalid(chosen, name, chosen[name] in strategies)
    tolerances = [chosen.pop(name) for name in TOLERANCES if name in chosen]
    unknown = {k: v for k, v in chosen.items() if k not in {*SADDLE_OPTIONS, *WITHOUT_EFFECT}}
    if unknown:
        warnings.warn(f"Unrecognized options detected: {unknown}", OptimizeWarning, 3)
    chosen = {k: v for k, v in chosen.items() if k in SADDLE_OPTIONS}
    for name in ("time_limit", "iteration_limit", "node_limit"):
        if chosen.get(name) == math.inf:
            del chosen[name]
    if chosen.get("time_limit") == 0:
        chosen |= {"time_limit": None, "iteration_limit": 0}
    defaults = {"tolerance": min(filter(None, tolerances), default=1e-8), "progress": False}
    # linprog has no field for a conflict.
    defaults["conflict"] = "off"
    return defaults | SCIPY_METHODS.get(method.lower(), {"method": method}) | chosen
