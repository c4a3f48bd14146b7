"""Judges answers from the definitions in docs/answers.md, sharing no code with the solver."""

from dataclasses import dataclass

import numpy as np


def _finite(values):
    return np.where(np.isfinite(values), values, 0.0)


def _price(multipliers, lower, upper):
    """Splits multipliers into objective terms and the parts that call for an infinite bound."""
    bound = np.where(multipliers > 0, lower, upper)
    return multipliers * _finite(bound), np.where(np.isfinite(bound), 0.0, multipliers)


@dataclass
class Errors:
    primal_objective: float
    dual_objective: float
    primal: float
    dual: float
    gap: float
    worst_line: float  # beside its own terms, of the rows and columns whose bound or cost is not 0
    complementarity: float  # beside the objective
    absolute: float

    @property
    def relative(self):
        return float(np.max([self.primal, self.dual, self.gap]))

    def passes(self, tolerance, criterion="relative"):
        if criterion == "absolute":
            return self.absolute <= tolerance
        guarded = self.worst_line <= np.sqrt(tolerance) and self.complementarity <= 10 * tolerance
        return self.relative <= tolerance and (guarded or criterion != "guarded")


def _least_objective(lp):
    def least(*vectors):
        magnitudes = abs(np.concatenate(vectors))
        return magnitudes[magnitudes > 0].min(initial=np.inf)

    of_rows = least(lp.row_lower, lp.row_upper) / abs(lp.A).max() if lp.A.nnz else np.inf
    value = min(of_rows, least(lp.column_lower, lp.column_upper))
    return 1e-3 * least(lp.c) * (value if np.isfinite(value) else 1)


def errors(lp, x, y):
    x, y = np.asarray(x, dtype=float), lp.sense * np.asarray(y, dtype=float)
    if not np.all((lp.column_lower <= x) & (x <= lp.column_upper)):
        raise AssertionError("x is outside its bounds")
    c, offset = lp.sense * lp.c, lp.sense * lp.offset
    activity = lp.A @ x
    nearest = np.clip(activity, lp.row_lower, lp.row_upper)
    v = np.abs(activity - nearest)
    row_terms, row_w = _price(y, lp.row_lower, lp.row_upper)
    column_terms, column_w = _price(c - lp.A.T @ y, lp.column_lower, lp.column_upper)
    w = np.concatenate([row_w, column_w])
    p, d = c @ x + offset, offset + row_terms.sum() + column_terms.sum()
    b = np.maximum(np.abs(_finite(lp.row_lower)), np.abs(_finite(lp.row_upper)))
    row_sizes, column_sizes = abs(lp.A) @ abs(x), abs(lp.A).T @ abs(y)
    has_bound, has_cost = abs(nearest) > 1e-12 * b.max(initial=0.0), c != 0
    lines = np.concatenate(
        [
            v[has_bound] / (abs(nearest) + row_sizes)[has_bound],
            abs(column_w[has_cost]) / (abs(c) + column_sizes)[has_cost],
        ]
    )
    slack = abs(y * activity - row_terms).sum() + abs((c - lp.A.T @ y) * x - column_terms).sum()
    size = (
        max(abs(c @ x), 1e-7 * abs(x) @ column_sizes, _least_objective(lp)) if c.any() else np.inf
    )
    norm = np.linalg.norm
    return Errors(
        primal_objective=lp.sense * p,
        dual_objective=lp.sense * d,
        primal=norm(v) / (1 + norm(b)),
        dual=norm(w) / (1 + norm(c)),
        gap=abs(p - d) / (1 + abs(p) + abs(d)),
        worst_line=lines.max(initial=0.0),
        complementarity=slack / size,
        absolute=norm([norm(v), norm(w), p - d]),
    )


def proves_infeasible(lp, ray, tolerance=1e-8):
    """Farkas: the rows, weighted by `ray`, demand more than the column bounds allow."""
    y = lp.sense * np.asarray(ray, dtype=float)
    row_terms, row_w = _price(y, lp.row_lower, lp.row_upper)
    column_terms, w = _price(-(lp.A.T @ y), lp.column_lower, lp.column_upper)
    terms = np.concatenate([row_terms, column_terms])
    cancelled = np.all(abs(w) <= tolerance * (abs(lp.A).T @ abs(y)))
    return bool(not row_w.any() and cancelled and terms.sum() > 1e-13 * abs(terms).sum())


def proves_dual_infeasible(lp, ray, tolerance=1e-8):
    """The objective improves along `ray`, and no bound stands in its way."""
    d = np.asarray(ray, dtype=float)

    def blocked(move, lower, upper):
        return np.where(np.isfinite(np.where(move > 0, upper, lower)), abs(move), 0.0)

    rows = blocked(lp.A @ d, lp.row_lower, lp.row_upper) <= tolerance * (abs(lp.A) @ abs(d))
    improves = lp.sense * (lp.c @ d) < -1e-13 * (abs(lp.c) @ abs(d))
    return bool(rows.all() and improves and not blocked(d, lp.column_lower, lp.column_upper).any())
