"""Times a Solver beside highspy in the loops that modellers write, both on one thread.

Each takes the same changes in turn, solves, and reads x. The time is the mean of a loop's rounds,
and the two objectives must agree in every one.
"""

import argparse
import itertools
import time
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

import saddle
from tests.support.lp import Lp, read, to_highs
from tests.support.paths import instance_name, models_in

SIZES = {100: 400, 5000: 60, 100_000: 10}  # columns, and rounds
PLANNING_MODELS, PLANNING_ROUNDS = ("oemof-a", "urbs-a"), 6
LONGEST_HOURLY_LINE = 50


def production_plan(columns):
    """Products are made, made in overtime, stored or lost in each period. They share machines."""
    rng = np.random.default_rng(columns)
    periods = round((columns / 4) ** 0.5)
    products = columns // 4 // periods
    machines, cells = max(1, products // 5), products * periods
    season = 1 + 0.5 * np.sin(np.linspace(0, 12, periods) + rng.uniform(0, 2, (products, 1)))
    demand = rng.uniform(20, 100, (products, 1)) * season * rng.uniform(0.7, 1.3, season.shape)
    uses = np.zeros((machines, products))
    uses[np.arange(products) % machines, range(products)] = rng.uniform(0.5, 2, products)
    one, hours = sp.identity(cells), sp.kron(uses, sp.identity(periods))
    stock = sp.kron(sp.identity(products), sp.eye(periods, k=-1)) - one
    A = sp.bmat([[one, one, stock, one], [hours, None, None, None]], format="csr")
    A.eliminate_zeros()
    capacity = np.repeat(0.95 * uses @ demand.mean(axis=1), periods)
    price = np.repeat(rng.uniform(5, 15, products), periods) * rng.uniform(0.9, 1.1, cells)
    costs = np.concatenate([price, 1.6 * price, 0.04 * price, 6 * price])
    most = np.concatenate([np.full(cells, np.inf), np.full(cells, 15), np.full(2 * cells, np.inf)])
    lower = np.concatenate([demand.ravel(), np.full(len(capacity), -np.inf)])
    return Lp(A, costs, lower, np.concatenate([demand.ravel(), capacity]), 0 * costs, most)


def as_model(lp):
    bounds = lp.row_lower, lp.row_upper, lp.column_lower, lp.column_upper
    return saddle.Model(lp.c, lp.A, *bounds, lp.maximize, lp.offset)


class Ours:
    def __init__(self, lp):
        self.solver = saddle.Solver(as_model(lp), threads=1)

    def __getattr__(self, name):
        return getattr(self.solver, name)

    def solve(self):
        result = self.solver.solve()
        return result.primal_objective if result.status == "optimal" else None, result.x


class OneCall:
    def __init__(self, lp):
        self.result = saddle.solve(as_model(lp), threads=1)

    def solve(self):
        return self.result.primal_objective, self.result.x


class Forks:
    def __init__(self, lp):
        self.job = saddle.Client("local").submit(as_model(lp), threads=1)

    def set_row_bounds(self, *arguments):
        self.job = self.job.fork(set_row_bounds=arguments)

    def solve(self):
        result = self.job.wait()
        return result.primal_objective, result.x


class Theirs:
    def __init__(self, lp):
        self.highs = to_highs(lp)
        self.highs.setOptionValue("threads", 1)

    def set_costs(self, columns, values):
        self.highs.changeColsCost(len(columns), columns, values)

    def set_row_bounds(self, rows, lower, upper):
        self.highs.changeRowsBounds(len(rows), rows, lower, upper)

    def set_column_bounds(self, columns, lower, upper):
        self.highs.changeColsBounds(len(columns), columns, lower, upper)

    def add_rows(self, A, lower, upper):
        self.highs.addRows(len(lower), lower, upper, A.nnz, A.indptr[:-1], A.indices, A.data)

    def add_columns(self, A, c, lower, upper):
        self.highs.addCols(len(c), c, lower, upper, A.nnz, A.indptr[:-1], A.indices, A.data)

    def delete_rows(self, rows):
        self.highs.deleteRows(len(rows), rows)

    def delete_columns(self, columns):
        self.highs.deleteCols(len(columns), columns)

    def solve(self):
        self.highs.run()
        is_optimal = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        x = self.highs.getSolution().col_value
        return self.highs.getObjectiveValue() if is_optimal else None, x


# A loop gives the calls of its next round, from the first model and the last x.


def some_of(rng, count, size):
    return np.sort(rng.choice(count, size, replace=False)).astype(np.int32)


def new_demands(lp, rng, rows):
    demands = lp.row_lower[rows] * rng.uniform(0.8, 1.2, len(rows))
    return [("set_row_bounds", rows, demands, demands)]


def few_demands(lp, rng, _):
    return new_demands(lp, rng, some_of(rng, len(lp.c) // 4, 3))


def all_demands(lp, rng, _):
    return new_demands(lp, rng, np.arange(len(lp.c) // 4, dtype=np.int32))


def new_objective(lp, rng, _):
    costs = lp.c * rng.uniform(0.95, 1.05, len(lp.c))
    return [("set_costs", np.arange(len(lp.c), dtype=np.int32), costs)]


def cut(lp, rng, x):
    columns = some_of(rng, len(lp.c) // 4, 10)
    row = sp.csr_matrix((rng.uniform(0.5, 1.5, 10), columns, [0, 10]), (1, len(x)))
    return [("add_rows", row, np.array([-np.inf]), 0.99 * (row @ x))]


def column(lp, rng, _):
    rows = some_of(rng, len(lp.c) // 4, 3)
    entries = sp.csc_matrix((rng.uniform(0.5, 1.5, 3), rows, [0, 3]), (lp.A.shape[0], 1))
    cost = np.array([entries.data @ lp.c[rows]])
    return [("add_columns", entries, cost, np.zeros(1), np.array([20.0]))]


LOOPS = {
    "a few demands change": few_demands,
    "a cut is added": cut,
    "a column is added": column,
    "a new objective": new_objective,
    "all demands change": all_demands,
}


def revised_forecasts(lp):
    """Every right-hand side and every cost takes a step of a random walk."""
    sides = np.where(np.isfinite(lp.row_upper), lp.row_upper, lp.row_lower)
    rows, columns = (np.flatnonzero(each).astype(np.int32) for each in (sides, lp.c))
    levels = [np.ones(len(rows)), np.ones(len(columns))]

    def loop(_, rng, __):
        for level in levels:
            level *= rng.uniform(0.99, 1.01, len(level))
        bounds = (levels[0] * side[rows] for side in (lp.row_lower, lp.row_upper))
        costs = levels[1] * lp.c[columns]
        return [("set_row_bounds", rows, *bounds), ("set_costs", columns, costs)]

    return lp, loop


def split_by_time(A):
    """The rows that hold for all time, and the hourly ones in their order. Sums over all time are
    left out.

    The files do not say which hour a row is of. But without the lines that span many hours, the
    hourly rows form a chain, and a search from one end follows it.
    """
    rows = np.flatnonzero(np.diff(A.indptr) <= LONGEST_HOURLY_LINE)
    short = A[rows][:, np.diff(A.tocsc().indptr) <= LONGEST_HOURLY_LINE]
    graph = sp.bmat([[None, short], [short.T, None]], format="csr")
    parts = connected_components(graph)[1]
    order = reverse_cuthill_mckee(graph, True)
    order = order[order < len(rows)]
    is_hourly = np.bincount(parts)[parts[order]] > LONGEST_HOURLY_LINE
    return rows[order[~is_hourly]], rows[order[is_hourly]]


def rolling_horizon(whole):
    """The window has a quarter of the hours, with their columns. In each round a seventh of it
    passes and is deleted, and as much is added."""
    lasting, hourly = split_by_time(whole.A)
    size = len(hourly) // 4
    step = size // 7
    if step == 0:
        raise ValueError("the model has no chain of hours")

    def rows_from(start):
        return np.concatenate([lasting, hourly[start : start + size]])

    rows = rows_from(0)
    columns = np.unique(whole.A[rows].indices)
    bounds = [whole.row_lower[rows], whole.row_upper[rows]]
    bounds += [whole.column_lower[columns], whole.column_upper[columns]]
    first = Lp(whole.A[rows][:, columns], whole.c[columns], *bounds, 0, whole.maximize)
    starts = itertools.count(step, step)

    def loop(*_):
        nonlocal columns
        rows = rows_from(next(starts))
        needed, coming = np.unique(whole.A[rows].indices), rows[-step:]
        stays, new = np.isin(columns, needed), np.setdiff1d(needed, columns)
        columns = np.concatenate([columns[stays], new])
        empty, entries = sp.csc_matrix((len(rows) - step, len(new))), whole.A[coming][:, columns]
        return [
            ("delete_rows", len(lasting) + np.arange(step, dtype=np.int32)),
            ("delete_columns", np.flatnonzero(~stays).astype(np.int32)),
            ("add_columns", empty, whole.c[new], whole.column_lower[new], whole.column_upper[new]),
            ("add_rows", entries, whole.row_lower[coming], whole.row_upper[coming]),
        ]

    return first, loop


PLANNING_LOOPS = {"rolling horizon": rolling_horizon, "revised forecasts": revised_forecasts}


def timed(action):
    began = time.perf_counter()
    outcome = action()
    return outcome, time.perf_counter() - began


def check(objectives):
    ours, theirs = objectives
    agree = ours == theirs or (ours and theirs and abs(ours - theirs) <= 1e-7 * (1 + abs(theirs)))
    if not agree:
        raise AssertionError(f"the objectives are {ours} and {theirs}")


def time_cold(lp, rounds, ours):
    seconds = np.zeros((rounds, 2))
    for k in range(rounds):
        outcomes, seconds[k] = zip(
            *(timed(lambda kind=kind: kind(lp).solve()) for kind in (ours, Theirs)), strict=True
        )
        check([objective for objective, _ in outcomes])
    return seconds.mean(axis=0)


def time_loop(lp, loop, rounds, ours=Ours):
    rng, solvers, seconds = np.random.default_rng(1), (ours(lp), Theirs(lp)), np.zeros((rounds, 2))
    x = [solver.solve() for solver in solvers][0][1]

    def play(solver, calls):
        for method, *arguments in calls:
            getattr(solver, method)(*arguments)
        return solver.solve()

    for k in range(rounds):
        calls = loop(lp, rng, x)
        outcomes, seconds[k] = zip(
            *(timed(lambda s=solver, c=calls: play(s, c)) for solver in solvers), strict=True
        )
        check([objective for objective, _ in outcomes])
        x = outcomes[0][1]
    return seconds.mean(axis=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="has models for a rolling horizon")
    parser.add_argument("--models", nargs="*", default=PLANNING_MODELS, help="in that folder")
    parser.add_argument("--columns", nargs="*", type=int, default=list(SIZES), choices=SIZES)
    arguments = parser.parse_args()
    ratios = []

    def report(name, size, seconds, counts=True):
        ours, theirs = 1000 * seconds
        print(f"{name:32} {size:>10} {ours:10.3f} {theirs:10.3f} {ours / theirs:7.2f}", flush=True)
        ratios.extend([ours / theirs] * counts)

    print(f"{'loop':32} {'columns':>10} {'Saddle ms':>10} {'HiGHS ms':>10} {'ratio':>7}")
    for columns in arguments.columns:
        lp, rounds = production_plan(columns), SIZES[columns]
        for name, ours in {"a cold solve": Ours, "the same by saddle.solve": OneCall}.items():
            report(name, columns, time_cold(lp, rounds // 5, ours), counts=False)
        for name, loop in LOOPS.items():
            report(name, columns, time_loop(lp, loop, rounds))
        report("the same by fork", columns, time_loop(lp, all_demands, rounds, Forks), counts=False)
    for path in models_in(arguments.folder) if arguments.folder else ():
        if instance_name(path) in arguments.models:
            whole = read(path)
            for name, prepare in PLANNING_LOOPS.items():
                lp, loop = prepare(whole)
                seconds = time_loop(lp, loop, PLANNING_ROUNDS)
                report(f"{name}, {instance_name(path)}", len(lp.c), seconds)
    mean = np.exp(np.mean(np.log(ratios)))
    print(
        f"\nIn the loops of a Solver the ratio has a geometric mean of {mean:.2f}, and is at most {max(ratios):.2f}."
    )


if __name__ == "__main__":
    main()
