"""Seeded models with integer columns. Each family takes a generator of random numbers."""

import itertools
from fractions import Fraction

import numpy as np
import scipy.sparse as sp

from tests.support.mip import Mip


def _sides(rng, activity, slack):
    """Bounds around the activities: some equal, some on one side, and some on both."""
    kind = rng.choice(4, len(activity), p=[0.2, 0.35, 0.35, 0.1])
    below, above = (np.round(slack * rng.random(len(activity)) * 4) / 4 for _ in range(2))
    lower = np.where(kind == 1, -np.inf, activity - below * (kind != 0))
    return lower, np.where(kind == 2, np.inf, activity + above * (kind != 0))


def _finished(rng, matrix, c, rows, columns, is_integer):
    maximize = bool(rng.integers(2))
    c = np.asarray(c, float)
    vectors = (np.asarray(each, float) for each in (*rows, *columns))
    matrix = sp.csr_matrix(matrix, dtype=float)
    return Mip(
        matrix,
        -c if maximize else c,
        *vectors,
        float(rng.integers(-5, 6)),
        maximize,
        np.asarray(is_integer, bool),
    )


def _around_a_point(rng, rows, is_integer, reach):
    """Its bounds may be negative and fractional. Some models are moved off the point, and may be infeasible."""
    count = len(is_integer)
    x = rng.integers(-3, 4, count) + ~is_integer * rng.integers(0, 4, count) / 4
    lower, upper = (
        x + sign * (rng.integers(0, reach, count) + (rng.random(count) < 0.2) / 2)
        for sign in (-1, 1)
    )
    matrix = rng.integers(-9, 10, (rows, count)) * (
        rng.random((rows, count)) < rng.uniform(0.3, 0.9)
    )
    matrix = matrix / rng.choice([1, 1, 1, 2, 8], (rows, 1))
    activity = matrix @ x + (rng.random() < 0.25) * rng.integers(-4, 5, rows) / 4
    c = rng.integers(-9, 10, count) * (rng.random(count) < 0.85) * rng.choice([1, 1, 0.1, 1000])
    return _finished(rng, matrix, c, _sides(rng, activity, 8), (lower, upper), is_integer)


def tiny(rng):
    """Only the last column may be continuous, so that its optimum can be enumerated."""
    is_integer = np.append(np.ones(rng.integers(1, 6), bool), rng.random() < 0.5)
    return _around_a_point(rng, rng.integers(0, 5), is_integer, 3)


def general(rng):
    count = rng.integers(5, 22)
    is_integer = np.append(True, rng.random(count) < rng.choice([0.5, 0.8, 1]))
    return _around_a_point(rng, rng.integers(2, count), is_integer, rng.choice([2, 5, 30]))


def open_ended(rng):
    """Many bounds are infinite, so it may be unbounded."""
    is_integer = np.append(True, rng.random(rng.integers(2, 7)) < 0.6)
    mip = _around_a_point(rng, rng.integers(1, 6), is_integer, 4)
    mip.column_lower[rng.random(len(is_integer)) < 0.3] = -np.inf
    mip.column_upper[rng.random(len(is_integer)) < 0.5] = np.inf
    return mip


def reducible(rng):
    """Short equalities, columns with one entry and copies of columns, which presolve looks for."""
    count, rows = rng.integers(6, 16), rng.integers(3, 10)
    is_integer = np.append(True, rng.random(count - 1) < 0.65)
    matrix = np.zeros((rows, count))
    for row in matrix:
        row[rng.choice(count, rng.choice([1, 2, 2, 3, 5]), replace=False)] = 1
    matrix *= rng.choice([-3, -2, -1, -1, 1, 1, 2, 0.5], matrix.shape)
    c = rng.integers(-4, 5, count) * (rng.random(count) < 0.7) * 1.0
    for _ in range(2):
        (copy, original), factor = rng.choice(count, 2, replace=False), rng.choice([1, -1, 2])
        matrix[:, copy], c[copy] = (
            factor * matrix[:, original],
            factor * c[original] + rng.choice([0, 0, 1]),
        )
    x = rng.integers(-2, 4, count) + ~is_integer * rng.integers(0, 2, count) / 2
    lower, upper = (
        x - rng.choice([0, 1, 2, 20], count),
        x + rng.choice([0, 1, 3, 20, np.inf], count),
    )
    return _finished(rng, matrix, c, _sides(rng, matrix @ x, 3), (lower, upper), is_integer)


def fixed_charge(rng):
    """A flow through arcs that must be opened, with big Ms of up to 1e9."""
    nodes, arcs = rng.integers(4, 9), rng.integers(10, 26)
    incidence = np.zeros((nodes, arcs))
    for arc in range(arcs):
        incidence[rng.choice(nodes, 2, replace=False), arc] = 1, -1
    demand = incidence @ (
        rng.integers(1, 30, arcs) * (rng.random(arcs) < 0.3) * rng.choice([1, 0.01])
    )
    big = np.where(rng.random(arcs) < 0.7, 10.0 ** rng.integers(3, 10), rng.integers(10, 40, arcs))
    matrix = np.block([[incidence, np.zeros((nodes, arcs))], [np.eye(arcs), -np.diag(big)]])
    rows = np.append(demand, np.full(arcs, -np.inf)), np.append(demand, np.zeros(arcs))
    c = np.append(rng.uniform(0, 3, arcs), rng.integers(5, 100, arcs))
    columns = np.zeros(2 * arcs), np.repeat([np.inf, 1], arcs)
    return _finished(rng, matrix, c, rows, columns, np.repeat([False, True], arcs))


def lot_sizing(rng):
    """Products share a capacity, and are made in batches or stored."""
    products, periods = rng.integers(1, 4), rng.integers(3, 8)
    count, eye = products * periods, np.eye(products * periods)
    stock = np.kron(np.eye(products), np.eye(periods, k=-1) - np.eye(periods))
    demand, shared = rng.integers(0, 20, count), np.tile(np.eye(periods), products)
    matrix = np.block(
        [
            [eye, stock, 0 * eye],
            [eye, 0 * eye, -rng.integers(15, 80) * eye],
            [shared, 0 * shared, 3 * shared],
        ]
    )
    lower = np.append(demand, np.full(count + periods, -np.inf))
    upper = np.concatenate([demand, np.zeros(count), rng.integers(14, 30, periods) * products])
    c = np.concatenate(
        [rng.uniform(0, 2, count), rng.uniform(0.2, 2, count), rng.integers(10, 60, count)]
    )
    columns = np.zeros(3 * count), np.repeat([np.inf, np.inf, rng.choice([1, 3])], count)
    return _finished(
        rng, matrix, c, (lower, upper), columns, np.repeat([False, False, True], count)
    )


def knapsacks(rng):
    """Binaries under a few weights, with some rows that cover, pack or partition."""
    count, weights, sets = rng.integers(8, 22), rng.integers(1, 5), rng.integers(0, 8)
    weight = rng.integers(1, rng.choice([10, 100, 10000]), (weights, count))
    kind = rng.integers(3, size=sets)
    matrix = np.vstack([weight, rng.random((sets, count)) < 0.2])
    lower = np.append(np.full(weights, -np.inf), np.where(kind == 0, -np.inf, 1))
    upper = np.append(
        np.floor(weight.sum(1) * rng.uniform(0.2, 0.6)), np.where(kind == 1, np.inf, 1)
    )
    c = -(
        weight.mean(0).round() + rng.integers(0, 10, count) + rng.choice([0, 1]) * rng.random(count)
    )
    return _finished(
        rng, matrix, c, (lower, upper), (np.zeros(count), np.ones(count)), np.ones(count)
    )


def market_split(rng, rows):
    """Cornuejols and Dawande's, in which the bound stays at 0. Its tree is huge from 5 rows on."""
    count = 10 * (rows - 1)
    shares = rng.integers(0, 100, (rows, count))
    half, is_integer = shares.sum(1) // 2, np.arange(count + 2 * rows) < count
    matrix = sp.csr_matrix(np.hstack([shares, np.eye(rows), -np.eye(rows)]))
    upper = np.where(is_integer, 1, np.inf)
    return Mip(
        matrix,
        1.0 * ~is_integer,
        1.0 * half,
        1.0 * half,
        np.zeros(len(upper)),
        upper,
        is_integer=is_integer,
    )


SMALL_FAMILIES = [general, open_ended, reducible, fixed_charge, lot_sizing, knapsacks]


def _exact(values):
    return [Fraction(value) if np.isfinite(value) else value for value in values]


def whole_points(mip):
    """Each choice for the integer columns within their bounds."""
    bounds = zip(mip.column_lower[mip.is_integer], mip.column_upper[mip.is_integer], strict=True)
    return itertools.product(*(np.arange(np.ceil(a), np.floor(b) + 1) for a, b in bounds))


def enumerated_optimum(mip):
    """Of a tiny model, or None if it is infeasible. Its numbers are short in binary, so the sums are exact."""
    matrix, whole = mip.A.toarray(), np.flatnonzero(mip.is_integer)
    last = matrix[:, -1] * ~mip.is_integer[-1]
    best = None
    for values in whole_points(mip):
        activity = matrix[:, whole] @ values
        lower, upper = mip.row_lower - activity, mip.row_upper - activity
        if ((last == 0) & ((lower > 0) | (upper < 0))).any():
            continue
        ends = [
            sorted(side / Fraction(a) for side in _exact(sides))
            for a, *sides in zip(last, lower, upper, strict=True)
            if a
        ]
        ends.append(
            [0, 0] if mip.is_integer[-1] else _exact([mip.column_lower[-1], mip.column_upper[-1]])
        )
        least, most = max(end[0] for end in ends), min(end[1] for end in ends)
        for value in (least, most) if least <= most else ():
            objective = mip.c[whole] @ values + mip.c[-1] * float(value) + mip.offset
            best = objective if best is None or mip.sense * objective < mip.sense * best else best
    return best
