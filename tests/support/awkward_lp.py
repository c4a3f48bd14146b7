"""Seeded small LPs of the kinds on which floating-point solvers go wrong, or never end."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from tests.support.lp import VECTORS, Lp
from tests.support.random_lp import random_lp

BOUNDS = VECTORS[1:]


def _rounded(values, digits):
    return np.vectorize(lambda value: float(f"{value:.{digits}g}"), otypes=[float])(values)


def _wide_numbers(rng, shape, exponents=(-3, 4)):
    """Of either sign, with few digits."""
    magnitudes = _rounded(10 ** rng.uniform(*exponents, shape), rng.integers(1, 4))
    return magnitudes * rng.choice([-1, 1], shape)


def wide_lp(seed, size=14, exponents=(-3, 4)):
    """Sparse, so that ratios of its coefficients multiply along chains. Most are infeasible."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(4, size + 1, 2)
    kept = rng.random((rows, columns)) < rng.uniform(1, 3) / columns
    kept[range(rows), rng.integers(columns, size=rows)] = True
    right, kind = _wide_numbers(rng, rows), rng.choice(list("<<<>>>=r"), rows)
    width = np.where(kind == "r", abs(_wide_numbers(rng, rows)), 0)
    return Lp(
        sp.csr_matrix(_wide_numbers(rng, (rows, columns), exponents) * kept),
        rng.integers(-1, 6, columns) * float(rng.random() < 0.7),
        np.where(kind == "<", -np.inf, right),
        np.where(kind == ">", np.inf, right + width),
        np.where(rng.random(columns) < 0.2, -np.inf, 0),
        np.where(rng.random(columns) < 0.3, rng.integers(1, 8, columns), np.inf),
    )


def with_soft_rows(seed, **shape):
    """A wide model in which most rows may be missed, at a price."""
    lp, rng = wide_lp(seed, **shape), np.random.default_rng([seed, 1])
    rows = lp.A.shape[0]
    soft = rng.random(2 * rows) < rng.choice([0.7, 1])
    gives, count = np.hstack([np.eye(rows), -np.eye(rows)])[:, soft], soft.sum()
    return replace(
        lp,
        A=sp.csr_matrix(np.hstack([lp.A.toarray(), gives])),
        c=np.append(lp.c, np.full(count, rng.choice([1, 1, 1e3, 1e6]))),
        column_lower=np.append(lp.column_lower, np.zeros(count)),
        column_upper=np.append(lp.column_upper, np.full(count, np.inf)),
    )


def boxed(lp, limit, names=BOUNDS):
    return replace(lp, **{name: np.clip(getattr(lp, name), -limit, limit) for name in names})


def with_bounds_as_rows(lp):
    """As PyPSA writes a model: the columns are free, and each of their bounds is a row of its own."""
    count = len(lp.c)
    endless = np.full(count, np.inf)
    lower = np.concatenate([lp.row_lower, lp.column_lower, -endless])
    upper = np.concatenate([lp.row_upper, endless, lp.column_upper])
    kept = np.isfinite(lower) | np.isfinite(upper)
    matrix = sp.vstack([lp.A, sp.identity(count), sp.identity(count)], format="csr")[kept]
    return replace(
        lp,
        A=matrix,
        row_lower=lower[kept],
        row_upper=upper[kept],
        column_lower=-endless,
        column_upper=endless,
    )


def plain_lp(seed):
    """Whole coefficients, and bounds in tenths, which binary fractions cannot hold."""
    lp = random_lp(seed, ("degenerate", "arbitrary", "structured")[seed % 3])
    return replace(lp, **{name: np.round(1.3 * getattr(lp, name), 1) for name in BOUNDS})


def with_far_bounds(seed):
    """A number from 1e9 to 1e19 stands for infinity, in the columns and often in the rows."""
    rng = np.random.default_rng([seed, 2])
    names = BOUNDS if rng.random() < 0.3 else BOUNDS[2:]
    return boxed(plain_lp(seed), 10.0 ** rng.integers(9, 20), names)


def barely_infeasible(seed):
    """A new row asks for 1e-3 to 1e-8 more than some rows allow together. Most have far bounds."""
    rng = np.random.default_rng([seed, 3])
    lp = random_lp(seed, ("degenerate", "dependent")[seed % 2])
    weights = rng.integers(-2, 3, lp.A.shape[0])
    bounds = np.where(weights > 0, lp.row_upper, lp.row_lower)
    weights *= np.isfinite(bounds)
    most = weights @ np.where(weights, bounds, 0)
    lp = replace(
        lp,
        A=sp.vstack([lp.A, sp.csr_matrix(weights @ lp.A)], format="csr"),
        c=lp.c + rng.integers(-3, 4, len(lp.c)) * (rng.random() < 0.3),
        row_lower=np.append(lp.row_lower, most + 10.0 ** -rng.integers(3, 9)),
        row_upper=np.append(lp.row_upper, np.inf),
    )
    return boxed(lp, 10.0 ** rng.integers(9, 20), BOUNDS[2:]) if rng.random() < 0.7 else lp


def polynomial_fit(seed):
    """The least worst error of a polynomial through close points. Its bases are ill-conditioned."""
    rng = np.random.default_rng([seed, 4])
    count, degree = rng.integers(4, 9), rng.integers(2, 5)
    powers = _rounded(np.vander(rng.uniform(5, 10, count), degree + 1), rng.integers(3, 9))
    values, ones = _wide_numbers(rng, count), np.ones((count, 1))
    endless, free = np.full(count, np.inf), np.full(degree + 1, np.inf)
    return Lp(
        sp.csr_matrix(np.block([[powers, ones], [powers, -ones * (rng.random((count, 1)) < 0.7)]])),
        np.append(np.zeros(degree + 1), 1),
        np.append(values, -endless),
        np.append(endless, np.round(values - rng.choice([0, 1, 4e6], count, p=[0.7, 0.2, 0.1]), 6)),
        np.append(-free, 0),
        np.append(free, np.inf),
    )


def flux_balance(seed):
    """Balances of 0, and wide bounds that do bind, as in a model of metabolism."""
    rng = np.random.default_rng([seed, 5])
    rows = rng.integers(4, 14)
    columns = rows + rng.integers(3, 12)
    values = rng.choice([1, -1, 1, -1, 2, -2, 0.5, -0.5], (rows, columns))
    matrix = values * (rng.random((rows, columns)) < rng.uniform(1.5, 3) / rows)
    matrix[rng.integers(rows), -1] = -rng.choice([1, 40, 0.01])
    limit = rng.choice([1e3, 1e6])
    return Lp(
        sp.csr_matrix(matrix),
        np.append(-1.0 * (rng.random(columns - 1) < 0.1), 1),
        np.zeros(rows),
        np.zeros(rows),
        rng.choice([0, -10, -limit], columns, p=[0.3, 0.15, 0.55]),
        np.full(columns, limit),
        maximize=True,
    )
