"""Seeded random LPs with every kind of row and bound, and HiGHS's verdict on them."""

import numpy as np
import scipy.sparse as sp

from tests.support.lp import Lp, to_highs

KINDS = ("feasible", "degenerate", "arbitrary", "structured")


def _bounds_around(rng, values, tight):
    """Bounds that hold `values`, and multipliers that are complementary to them."""
    count = len(values)
    below, above = (rng.integers(1, 4, count) * (rng.random(count) > tight) for _ in range(2))
    lower = np.where(rng.random(count) < 0.75, values - below, -np.inf)
    upper = np.where(rng.random(count) < 0.55, values + above, np.inf)
    signs = (lower == values) * rng.integers(0, 4, count) - (upper == values) * rng.integers(
        0, 4, count
    )
    return lower, upper, signs.astype(float)


def random_lp(seed, kind=None, size=12):
    """Feasible and degenerate ones have an optimum, and so do dependent ones, whose matrix lacks rank.

    Structured ones are full of work for presolve.
    """
    rng = np.random.default_rng(seed)
    kind = kind or KINDS[seed % len(KINDS)]
    rows, columns = rng.integers(1, size + 1, 2)
    density = (
        rng.uniform(1.5, 3) / columns
        if kind == "structured"
        else rng.uniform(min(0.2, 3 / size), min(0.8, 9 / size))
    )
    whole = kind != "feasible"
    values = rng.integers(-4, 5, (rows, columns)) if whole else rng.normal(size=(rows, columns))
    matrix = values * (rng.random((rows, columns)) < density).astype(float)
    if kind == "structured":
        matrix[rng.integers(rows)] = rng.choice([-2, 1, 3]) * matrix[rng.integers(rows)]
        matrix[:, rng.integers(columns)] = rng.choice([-2, 1, 3]) * matrix[:, rng.integers(columns)]
    if kind == "dependent":
        for i in rng.integers(rows, size=1 + rows // 3):
            matrix[i] = rng.integers(-2, 3, 2) @ matrix[rng.integers(rows, size=2)]
    tight = 0.7 if kind in ("degenerate", "dependent") else 0.4
    x = rng.integers(-3, 4, columns).astype(float)
    column_lower, column_upper, reduced_costs = _bounds_around(rng, x, tight)
    row_lower, row_upper, y = _bounds_around(rng, matrix @ x, tight)
    c = matrix.T @ y + reduced_costs
    if kind == "arbitrary" or (kind == "structured" and rng.random() < 0.4):
        c = c + rng.integers(-3, 4, columns) * (rng.random() < 0.7)
        shift = rng.integers(-6, 7, rows) * (rng.random() < 0.6)
        row_lower, row_upper = row_lower + shift, row_upper + shift
    maximize = bool(rng.integers(2))
    bounds = (row_lower, row_upper, column_lower, column_upper)
    return Lp(
        sp.csr_matrix(matrix), -c if maximize else c, *bounds, float(rng.integers(-5, 6)), maximize
    )


def highs_verdict(lp):
    """(status, objective), where dual_infeasible means feasible and unbounded."""

    def run(problem):
        highs = to_highs(problem)
        highs.setOptionValue("presolve", "off")
        highs.run()
        return highs.getModelStatus().name, highs.getObjectiveValue()

    status, objective = run(lp)
    if status == "kOptimal":
        return "optimal", objective
    without_costs = Lp(lp.A, 0 * lp.c, lp.row_lower, lp.row_upper, lp.column_lower, lp.column_upper)
    feasible = run(without_costs)[0] == "kOptimal"
    return ("dual_infeasible" if feasible else "primal_infeasible"), None


def scattered_lp(rows):
    """Twice as many columns as rows, with entries anywhere, so that any factor is nearly dense."""
    rng, columns, entries = np.random.default_rng(0), 2 * rows, 10
    places = rng.integers(0, rows, entries * columns), np.repeat(np.arange(columns), entries)
    A = sp.csr_matrix((rng.normal(size=entries * columns), places), (rows, columns))
    sides = A @ rng.random(columns)
    return Lp(A, rng.normal(size=columns), sides, sides, np.zeros(columns), np.ones(columns))
