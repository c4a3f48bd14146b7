"""scipy.optimize.milp, solved by Saddle."""

from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult

from saddle._client import Client
from saddle._labels import refuse_masked
from saddle._linprog import STATUS_CODES, lies_outside_numbers, search_fields, solve_for_scipy
from saddle._linprog_input import InvalidValue, read_options, read_vector, stacked
from saddle._model import Model
from saddle._result import Vector


def _broadcast(name: str, values: Any, count: int) -> Vector:
    try:
        return np.broadcast_to(np.asarray(values, dtype=float), count)
    except (TypeError, ValueError) as cause:
        raise InvalidValue(f"{name} must be one number or {count}: {cause}") from None


def _converted(kind: Any, name: str, given: Any) -> Any:
    try:
        return given if isinstance(given, kind) else kind(*given)
    except (TypeError, ValueError) as cause:
        raise InvalidValue(f"{name} must be a {kind.__name__}, or its arguments: {cause}") from None


def _as_list(constraints: Any) -> list[Any]:
    """Three items are one constraint's arguments, unless they can only be three constraints."""
    if constraints is None or isinstance(constraints, LinearConstraint):
        return [] if constraints is None else [constraints]
    items = list(constraints) if np.iterable(constraints) else [constraints]
    try:
        return [LinearConstraint(*items)] if len(items) == 3 else items
    except (TypeError, ValueError, Warning):  # Old NumPy only warns of a ragged array.
        return items


def _read_constraints(constraints: Any, columns: int) -> tuple[Any, Vector, Vector]:
    blocks: list[Any] = [np.zeros((0, columns))]
    lower, upper = [np.zeros(0)], [np.zeros(0)]
    for k, item in enumerate(_as_list(constraints)):
        each = _converted(LinearConstraint, f"constraints[{k}]", item)
        matrix = each.A if scipy.sparse.issparse(each.A) else np.atleast_2d(each.A)
        if matrix.ndim != 2 or matrix.shape[1] != columns:
            raise InvalidValue(
                f"constraints[{k}].A has shape {matrix.shape}, but c calls for {columns} columns"
            )
        blocks.append(matrix)
        lower += [_broadcast(f"constraints[{k}].lb", each.lb, matrix.shape[0])]
        upper += [_broadcast(f"constraints[{k}].ub", each.ub, matrix.shape[0])]
    return stacked(*blocks), np.concatenate(lower), np.concatenate(upper)


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: dict[str, Any] | None = None,
    x0: ArrayLike | None = None,
    client: Client | None = None,
) -> OptimizeResult:
    """Takes SciPy's arguments and returns its fields. `options` also takes Saddle's.

    `x0` is tried as a first incumbent. After a limit, x is the best point so far, or None.
    """
    settings = read_options("auto", options)
    refuse_masked(c=c, x0=x0)
    cost = read_vector("c", c)
    box = Bounds(0, np.inf) if bounds is None else _converted(Bounds, "bounds", bounds)
    lower, upper = (
        _broadcast(f"bounds.{side}", getattr(box, side), len(cost)) for side in ("lb", "ub")
    )
    matrix, row_lower, row_upper = _read_constraints(constraints, len(cost))
    answer = OptimizeResult(x=None, fun=None, success=False, **search_fields(None))
    if message := lies_outside_numbers(lower, upper):
        answer.update(status=STATUS_CODES["infeasible"], message=message)
        return answer
    model = Model(cost, matrix, row_lower, row_upper, lower, upper, integrality=integrality)
    start = None if x0 is None else read_vector("x0", x0, len(cost))
    result = solve_for_scipy(client, model, start, settings)
    status = STATUS_CODES.get(result.outcome, 4)
    answer.update(status=status, success=status == 0, message=result.message)
    if result.feasible and result.outcome != "unbounded":
        answer.update(x=result.x, fun=result.primal_objective, **search_fields(result))
    return answer
