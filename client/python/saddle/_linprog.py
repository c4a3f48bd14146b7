"""scipy.optimize.linprog, solved by Saddle."""

from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult

from saddle._client import Client
from saddle._model import Model, refuse_integers
from saddle._result import Vector

STATUS_CODES = {"optimal": 0, "limit": 1, "infeasible": 2, "unbounded": 3}
OPTION_NAMES = {"maxiter": "iteration_limit", "tol": "tolerance", "disp": "progress"}
SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex", "simplex")
TOLERANCES = (
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "ipm_optimality_tolerance",
)


def _block(kind: str, matrix: Any, rhs: ArrayLike | None, columns: int) -> tuple[Any, Vector]:
    if matrix is None or (not scipy.sparse.issparse(matrix) and np.size(matrix) == 0):
        matrix = np.zeros((0, columns))
    matrix = scipy.sparse.csr_matrix(
        matrix if scipy.sparse.issparse(matrix) else np.asarray(matrix, float)
    )
    vector = np.asarray([] if rhs is None else rhs, dtype=float).reshape(-1)
    if matrix.shape != (len(vector), columns):
        raise ValueError(
            f"A_{kind} has shape {matrix.shape}, but b_{kind} and c call for {(len(vector), columns)}"
        )
    return matrix, vector


def _bounds(bounds: Any, columns: int) -> tuple[Vector, Vector]:
    if isinstance(bounds, Bounds):
        bounds = np.stack(np.broadcast_arrays(bounds.lb, bounds.ub), axis=-1)
    pairs = np.array((0, None) if bounds is None or np.size(bounds) == 0 else bounds, dtype=float)
    if pairs.size != 2 and pairs.shape != (columns, 2):
        raise ValueError(f"bounds has shape {pairs.shape}, but needs one pair or {columns} pairs")
    lower, upper = np.broadcast_to(pairs.reshape(-1, 2), (columns, 2)).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _options(method: str, options: dict[str, Any] | None) -> dict[str, Any]:
    chosen = {OPTION_NAMES.get(name, name): value for name, value in (options or {}).items()}
    tolerances = [chosen.pop(name) for name in TOLERANCES if name in chosen]
    defaults = {"tolerance": min(filter(None, tolerances), default=1e-8), "progress": False}
    return defaults | ({} if method.lower() in SCIPY_METHODS else {"method": method}) | chosen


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

    The tolerance is 1e-8 unless given. After a limit, x is the best point so far.
    """
    if callback is not None:
        raise NotImplementedError("callback is not supported; read the job's trace instead")
    settings = _options(method, options)
    refuse_integers(
        (f"x[{j}]" for j in np.flatnonzero(0 if integrality is None else integrality)), settings
    )
    cost = np.asarray(c, dtype=float).reshape(-1)
    inequalities, limits = _block("ub", A_ub, b_ub, len(cost))
    equalities, targets = _block("eq", A_eq, b_eq, len(cost))
    lower, upper = _bounds(bounds, len(cost))
    count = len(limits)
    model = Model(
        cost,
        scipy.sparse.vstack([inequalities, equalities]),
        np.append(np.full(count, -np.inf), targets),
        np.append(limits, targets),
        lower,
        upper,
    )
    result = (client or Client()).solve(model, x=x0, **settings)
    status = STATUS_CODES.get(result.outcome, 4)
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

    def known(value: Any) -> Any:
        return value if status <= 1 else None

    return OptimizeResult(
        x=known(result.x),
        fun=known(result.primal_objective),
        slack=known(slack),
        con=known(con),
        status=status,
        success=status == 0,
        message=result.message,
        nit=result.iterations,
        crossover_nit=0,
        **{
            name: OptimizeResult(residual=known(r), marginals=known(m))
            for name, (r, m) in parts.items()
        },
    )
