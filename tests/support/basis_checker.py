"""Judges a basis from its statuses alone, with SciPy's LU, sharing no code with the solver."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from tests.support.lp import to_highs

# The absolute tolerance that simplex solvers use, and the accuracy asked of the objective.
FEASIBILITY = 1e-7
OBJECTIVE = 1e-8


@dataclass
class Vertex:
    x: np.ndarray
    y: np.ndarray
    objective: float
    primal: float  # the largest violation of a bound
    dual: float  # the largest reduced cost of a wrong sign

    def is_exact(self, objective):
        close = abs(self.objective - objective) <= OBJECTIVE * max(1, abs(objective))
        return close and max(self.primal, self.dual) <= FEASIBILITY


def _refined(factor, matrix, right, trans):
    solution = factor.solve(right, trans)
    residual = right - matrix.astype(np.longdouble) @ solution.astype(np.longdouble)
    return solution + factor.solve(residual.astype(float), trans)


def vertex_of(lp, column_status, row_status):
    """The basis's own solution. Raises if the statuses are not those of a nonsingular basis."""
    rows, columns = lp.A.shape
    status = np.array([*column_status, *row_status], dtype=object)
    lower = np.concatenate([lp.column_lower, lp.row_lower])
    upper = np.concatenate([lp.column_upper, lp.row_upper])
    cost = np.concatenate([lp.sense * lp.c, np.zeros(rows)])
    basic, at_lower, at_upper, free = (status == s for s in ("basic", "lower", "upper", "free"))
    values = np.where(at_lower, lower, np.where(at_upper, upper, 0.0))
    if basic.sum() != rows or not (basic | at_lower | at_upper | free).all():
        raise AssertionError(f"{basic.sum()} members are basic, for {rows} rows")
    if not np.isfinite(values).all() or np.isfinite([lower[free], upper[free]]).any():
        raise AssertionError("a nonbasic status does not fit its bounds")
    matrix = sp.hstack([lp.A, -sp.identity(rows)], format="csc")
    y = np.zeros(rows)
    if rows:
        basis = matrix[:, basic]
        factor = splu(basis)
        values[basic] = _refined(factor, basis, -(matrix @ values), "N")
        y = _refined(factor, basis.T, cost[basic], "T")
    d = cost - matrix.T @ y
    wrong = np.where(at_lower, -d, np.where(at_upper, d, abs(d)))[~basic & (lower < upper)]
    x = values[:columns]
    primal = np.maximum(lower - values, values - upper).max(initial=0.0)
    return Vertex(x, lp.sense * y, lp.c @ x + lp.offset, primal, wrong.max(initial=0.0))


def highs_pivots_from(lp, column_status, row_status):
    """How many pivots HiGHS takes from the basis to one that it calls optimal."""
    import highspy

    codes = highspy.HighsBasisStatus
    code = {
        "basic": codes.kBasic,
        "lower": codes.kLower,
        "upper": codes.kUpper,
        "free": codes.kZero,
    }
    basis = highspy.HighsBasis()
    basis.col_status = [code[status] for status in column_status]
    basis.row_status = [code[status] for status in row_status]
    highs = to_highs(lp)
    highs.setBasis(basis)
    highs.run()
    if highs.getModelStatus().name != "kOptimal":
        raise AssertionError(f"HiGHS ends as {highs.getModelStatus().name}")
    return highs.getInfo().simplex_iteration_count
