"""Rewrites an LP in ways that change neither its status nor its optimum, but for a known factor."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from tests.support.lp import Lp

NO_LIMIT = 1e9


def scale_costs(lp, factor):
    return replace(lp, c=factor * lp.c, offset=factor * lp.offset)


def scale_bounds(lp, factor):
    names = ("row_lower", "row_upper", "column_lower", "column_upper")
    return replace(lp, offset=factor * lp.offset, **{n: factor * getattr(lp, n) for n in names})


def scale_rows(lp, factors):
    matrix = (sp.diags(factors) @ lp.A).tocsr()
    return replace(lp, A=matrix, row_lower=factors * lp.row_lower, row_upper=factors * lp.row_upper)


def scale_columns(lp, factors):
    return replace(
        lp,
        A=(lp.A @ sp.diags(factors)).tocsr(),
        c=factors * lp.c,
        column_lower=lp.column_lower / factors,
        column_upper=lp.column_upper / factors,
    )


def add_loose_rows(lp, rng):
    count, columns = rng.integers(1, 4), len(lp.c)
    rows = rng.integers(0, 3, (count, columns)) * (rng.random((count, columns)) < rng.random())
    return replace(
        lp,
        A=sp.vstack([lp.A, sp.csr_matrix(rows.astype(float))]).tocsr(),
        row_lower=np.append(lp.row_lower, rng.choice([-NO_LIMIT, -np.inf], count)),
        row_upper=np.append(lp.row_upper, np.full(count, NO_LIMIT)),
    )


def add_loose_bounds(lp):
    lower, upper = np.maximum(lp.column_lower, -NO_LIMIT), np.minimum(lp.column_upper, NO_LIMIT)
    return replace(lp, column_lower=lower, column_upper=upper)


def add_penalty_columns(lp, rng):
    """Lets some rows be missed, at a price that is never worth paying."""
    rows = np.flatnonzero(rng.random(lp.A.shape[0]) < rng.random())
    count = len(rows)
    slacks = sp.csr_matrix(
        (rng.choice([-1.0, 1.0], count), (rows, np.arange(count))), (lp.A.shape[0], count)
    )
    return replace(
        lp,
        A=sp.hstack([lp.A, slacks]).tocsr(),
        c=np.append(lp.c, np.full(count, lp.sense * NO_LIMIT)),
        column_lower=np.append(lp.column_lower, np.zeros(count)),
        column_upper=np.append(lp.column_upper, np.full(count, np.inf)),
    )


@dataclass
class Disguise:
    lp: Lp
    objective_factor: float
    steps: list


def disguise(original, status, seed):
    """A random choice of the rewrites above that keep `status`. Bounds stay below 1e20."""
    rng = np.random.default_rng([seed, 1])
    lp, factor, steps = replace(original, offset=0.0), 1.0, []

    def chosen(step, applies=True):
        steps.extend([step] * int(applies and rng.random() < 0.4))
        return step in steps

    def largest(*vectors):
        return np.max([np.where(np.isfinite(v), abs(v), 0) for v in vectors], axis=0).clip(1e-30)

    def powers(count, most=1e9):
        return np.minimum(10 ** rng.uniform(-9, 9, count), most)

    # Limits would bound an unbounded model, and penalties would repair an infeasible one.
    if chosen("loose rows", status != "dual_infeasible"):
        lp = add_loose_rows(lp, rng)
    if chosen("loose bounds", status != "dual_infeasible"):
        lp = add_loose_bounds(lp)
    if chosen("penalties", status != "primal_infeasible"):
        lp = add_penalty_columns(lp, rng)
    if chosen("costs"):
        factor *= (scale := rng.choice([1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9]))
        lp = scale_costs(lp, scale)
    # Tiny bounds in mixed units would sink an infeasibility below what counts as rounding.
    mixes_columns = chosen("columns")
    if chosen("bounds", status != "primal_infeasible" or not mixes_columns):
        factor *= (scale := rng.choice([1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9]))
        lp = scale_bounds(lp, scale)
    if chosen("rows"):
        lp = scale_rows(lp, powers(lp.A.shape[0], 1e19 / largest(lp.row_lower, lp.row_upper)))
    if mixes_columns:
        most = 1e19 / largest(lp.column_lower, lp.column_upper)
        lp = scale_columns(lp, 1 / powers(len(lp.c), most))
    if chosen("constant"):
        lp = replace(lp, offset=1e9)
    return Disguise(lp, factor, steps)
