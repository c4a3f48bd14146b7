"""Times a Solver beside highspy in the loops that modellers write, both on one thread.

Each takes the same changes in turn, solves, and reads x. The time is the mean of a loop's rounds,
and the two objectives must agree in every one.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp

import saddle
from tests.support.lp import Lp, read, to_highs
from tests.support.paths import instance_name, models_in

SIZES = {100: 400, 5000: 60, 100_000: 10}  # columns, and rounds
ROLLING_MODELS, ROLLING_ROUNDS = ("scigrid-a", "oemof-a"), 6


def production_plan(columns):
    """Products are made, made in overtime, stored or lost in each period. They share machines."""
    rng = np.random.default_rng(columns)
    periods = round((columns / 4) ** 0.5)
    products = columns // 4 // periods
    machines, cells = max(1, products // 5), products * periods
    season = 1 + 0.5 * np.sin(np.linspace(0, 12, periods) + rng.uniform(0, 2, (products, 1)))
    demand = rng.uniform(20, 100, (products, 1)) * season * rng.uniform(0.7, 1.3, season.shape)
    uses = np.zeros((machines, products))
    for _ in range(2):
        uses[rng.integers(machines, size=products), range(products)] = rng.uniform(0.5, 2, products)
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
        self.set_costs = self.solver.set_costs
        self.set_row_bounds = self.solver.set_row_bounds
        self.set_column_bounds = self.solver.set_column_bounds
        self.add_rows, self.add_columns = self.solver.add_rows, self.solver.add_columns

    def solve(self):
        result = self.solver.solve()
        return result.primal_objective if result.status == "optimal" else None, result.x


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


def series_in(lp):
    """The rows' bounds that vary over time, as runs of alike rows in which each is a little like
    the one `stride` before."""
    lengths = np.diff(lp.A.indptr)
    kinds = np.isfinite(lp.row_lower) + 2 * np.isfinite(lp.row_upper)
    return lengths, kinds


def rolling(lp):
    """The horizon moves on, so every forecast is revised: each right-hand side that is not 0 takes
    a step of a random walk, and each cost too. Limits only widen, so the model stays feasible."""
    rows = np.flatnonzero(np.where(np.isfinite(lp.row_upper), lp.row_upper, lp.row_lower) != 0)
    columns = np.flatnonzero(lp.c).astype(np.int32)
    rows, level = rows.astype(np.int32), {"rows": 1.0, "costs": 1.0}

    def loop(lp, rng, _):
        level["rows"] = level["rows"] * rng.uniform(0.98, 1.02, len(rows))
        level["costs"] = level["costs"] * rng.uniform(0.99, 1.01, len(columns))
        bounds = (level["rows"] * side[rows] for side in (lp.row_lower, lp.row_upper))
        return [
            ("set_row_bounds", rows, *bounds),
            ("set_costs", columns, level["costs"] * lp.c[columns]),
        ]

    return loop


def timed(action):
    began = time.perf_counter()
    outcome = action()
    return outcome, time.perf_counter() - began


def check(objectives):
    ours, theirs = objectives
    agree = ours == theirs or abs(ours - theirs) <= 1e-7 * (1 + abs(theirs))
    if not agree:
        raise AssertionError(f"the objectives are {ours} and {theirs}")


def time_cold(lp, rounds):
    seconds = np.zeros((rounds, 2))
    for k in range(rounds):
        outcomes, seconds[k] = zip(
            *(timed(lambda kind=kind: kind(lp).solve()) for kind in (Ours, Theirs)), strict=True
        )
        check([objective for objective, _ in outcomes])
    return seconds.mean(axis=0)


def time_loop(lp, loop, rounds):
    rng, solvers, seconds = np.random.default_rng(1), (Ours(lp), Theirs(lp)), np.zeros((rounds, 2))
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
    parser.add_argument("--models", nargs="*", default=ROLLING_MODELS, help="in that folder")
    parser.add_argument("--columns", nargs="*", type=int, default=list(SIZES), choices=SIZES)
    arguments = parser.parse_args()
    ratios = []

    def report(name, size, seconds, counts=True):
        ours, theirs = 1000 * seconds
        print(f"{name:24} {size:>10} {ours:10.3f} {theirs:10.3f} {ours / theirs:7.2f}", flush=True)
        ratios.extend([ours / theirs] * counts)

    print(f"{'loop':24} {'columns':>10} {'Saddle ms':>10} {'HiGHS ms':>10} {'ratio':>7}")
    for columns in arguments.columns:
        lp, rounds = production_plan(columns), SIZES[columns]
        report("a cold solve", columns, time_cold(lp, max(1, rounds // 5)), counts=False)
        for name, loop in LOOPS.items():
            report(name, columns, time_loop(lp, loop, rounds))
    for path in models_in(arguments.folder) if arguments.folder else ():
        if instance_name(path) in arguments.models:
            lp = read(path)
            seconds = time_loop(lp, rolling(lp), ROLLING_ROUNDS)
            report(f"rolling {instance_name(path)}", len(lp.c), seconds)
    mean = np.exp(np.mean(np.log(ratios)))
    print(
        f"\nIn the loops the ratio has a geometric mean of {mean:.2f}, and is at most {max(ratios):.2f}."
    )


if __name__ == "__main__":
    main()
