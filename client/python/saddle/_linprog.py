"""scipy.optimize.linprog, solved by Saddle."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, OptimizeWarning

from saddle._client import Client, PluginClient
from saddle._http import SaddleError
from saddle._labels import align, refuse_masked
from saddle._linprog_input import (
    SCIPY_METHODS,
    InvalidValue,
    read_bounds,
    read_options,
    read_rows,
    read_vector,
    stacked,
)
from saddle._model import Model
from saddle._result import Result, Vector

STATUS_CODES = {"optimal": 0, "limit": 1, "infeasible": 2, "unbounded": 3}
CONSTRAINT_KINDS = ("ineqlin", "eqlin", "lower", "upper")
INFINITE = 1e20


def search_fields(result: Result | None) -> dict[str, Any]:
    """SciPy's three, for a result that has a point."""
    values = (result.nodes, result.dual_objective, result.mip_gap) if result else (None,) * 3
    return dict(zip(("mip_node_count", "mip_dual_bound", "mip_gap"), values, strict=True))


def lies_outside_numbers(lower: Vector, upper: Vector) -> str | None:
    """Saddle refuses such bounds, but SciPy calls them infeasible. Gives the message for that."""
    for j in np.flatnonzero((lower >= INFINITE) | (upper <= -INFINITE)):
        return f"no number lies within x[{j}]'s bounds ({lower[j]}, {upper[j]})"
    return None


def solve_for_scipy(
    client: Client | None, model: Model, start: Vector | None, settings: dict[str, Any]
) -> Result:
    try:
        return (client or PluginClient()).solve(model, x=start, **settings)
    except SaddleError as error:
        if error.status == 400:
            raise InvalidValue(str(error), error.code) from None
        raise


def _integrality_for(method: str, integrality: ArrayLike | None) -> ArrayLike | None:
    """As in SciPy, those of its methods that are only for LPs solve the relaxation."""
    if (
        method.lower() in SCIPY_METHODS.keys() - {"highs"}
        and integrality is not None
        and np.any(integrality)
    ):
        message = (
            f"method {method!r} is only for LPs, so integrality is ignored; use 'highs' or 'auto'"
        )
        warnings.warn(message, OptimizeWarning, 3)
        return None
    return integrality


def _without_point(status: int, message: str, iterations: int) -> OptimizeResult:
    return OptimizeResult(
        x=None,
        fun=None,
        slack=None,
        con=None,
        status=status,
        success=status == 0,
        message=message,
        nit=iterations,
        crossover_nit=0,
        vertex=False,
        phases=[],
        **{kind: OptimizeResult(residual=None, marginals=None) for kind in CONSTRAINT_KINDS},
    )


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "auto",
    callback: None = None,
    options: dict[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
    *,
    client: Client | None = None,
) -> OptimizeResult:
    """Takes SciPy's arguments and returns its fields. `method` and `options` also take Saddle's.

    The tolerance is 1e-8 unless given. After a limit, x is the best point so far, or with integers
    perhaps None. Beside SciPy's fields there are `vertex` and `phases`, and at a vertex
    `column_status` and `row_status`.
    """
    if callback is not None:
        raise NotImplementedError("callback is not supported; read the job's trace instead")
    settings = read_options(method, options)
    given = {"c": c, "A_ub": A_ub, "b_ub": b_ub, "A_eq": A_eq, "b_eq": b_eq}
    given |= {"bounds": bounds, "x0": x0, "integrality": _integrality_for(method, integrality)}
    refuse_masked(**given)
    align(given, {"c": 0, "A_ub": 1, "A_eq": 1, "bounds": 0, "x0": 0, "integrality": 0})
    align(given, {"A_ub": 0, "b_ub": 0})
    align(given, {"A_eq": 0, "b_eq": 0})
    cost = read_vector("c", given["c"])
    inequalities, limits = read_rows("ub", given["A_ub"], given["b_ub"], len(cost))
    equalities, targets = read_rows("eq", given["A_eq"], given["b_eq"], len(cost))
    lower, upper = read_bounds(given["bounds"], len(cost))
    start = None if x0 is None else read_vector("x0", given["x0"], len(cost))
    if message := lies_outside_numbers(lower, upper):
        return _without_point(STATUS_CODES["infeasible"], message, 0)
    count = len(limits)
    model = Model(
        cost,
        stacked(inequalities, equalities),
        np.append(np.full(count, -np.inf), targets),
        np.append(limits, targets),
        lower,
        upper,
        integrality=given["integrality"],
    )
    result = solve_for_scipy(client, model, start, settings)
    answer = _without_point(STATUS_CODES.get(result.outcome, 4), result.message, result.iterations)
    pushes = sum(phase["iterations"] for phase in result.phases if phase["phase"] == "crossover")
    answer.update(crossover_nit=pushes, vertex=result.vertex, phases=result.phases)
    if not result.has_point:
        return answer
    slack, con = limits - result.row_activities[:count], targets - result.row_activities[count:]
    parts = {
        "ineqlin": (slack, result.y[:count]),
        "eqlin": (con, result.y[count:]),
        "lower": (
            result.x - lower,
            np.where(np.isfinite(lower), np.maximum(result.reduced_costs, 0), 0),
        ),
        "upper": (
            upper - result.x,
            np.where(np.isfinite(upper), np.minimum(result.reduced_costs, 0), 0),
        ),
    }
    answer.update(x=result.x, fun=result.primal_objective, slack=slack, con=con)
    if result.has_integers:
        answer.update(search_fields(result))
    if result.vertex:
        answer.update(column_status=result.column_status, row_status=result.row_status)
    for kind, (residual, marginals) in parts.items():
        answer[kind].update(residual=residual, marginals=marginals)
    return answer
