"""Settles small LPs in rational arithmetic, sharing no code with the solver.

A number is read as the decimal that it prints as, since that is what its author meant. With
`number=mpq` it is read as the binary fraction that it is.
"""

import math
from dataclasses import dataclass

from gmpy2 import mpq

INF = math.inf


def decimal(value):
    return mpq(repr(float(value)))


class Tableau:
    """B^-1 [A -I], for the columns and then a logical variable for each row, whose value is its activity."""

    def __init__(self, lp, number=decimal):
        def exact(*vectors):
            return [number(v) if math.isfinite(v) else float(v) for each in vectors for v in each]

        rows, self.columns = lp.A.shape
        self.lower = exact(lp.column_lower, lp.row_lower)
        self.upper = exact(lp.column_upper, lp.row_upper)
        self.cost = exact(lp.sense * lp.c, [0] * rows)
        self.basis = [self.columns + i for i in range(rows)]
        self.rows = [
            exact(-row, [int(k == i) for k in range(rows)]) for i, row in enumerate(lp.A.toarray())
        ]
        self.x = [
            next((bound for bound in pair if abs(bound) < INF), mpq(0))
            for pair in zip(self.lower, self.upper, strict=True)
        ]
        self.compute_values()

    def nonbasic(self):
        return sorted(set(range(len(self.x))) - set(self.basis))

    def compute_values(self):
        nonbasic = self.nonbasic()
        for basic, row in zip(self.basis, self.rows, strict=True):
            self.x[basic] = -sum(row[j] * self.x[j] for j in nonbasic)

    def reduced_costs(self, cost):
        reduced = list(cost)
        for basic, row in zip(self.basis, self.rows, strict=True):
            if cost[basic]:
                reduced = [d - cost[basic] * a for d, a in zip(reduced, row, strict=True)]
        return reduced

    def pivot(self, i, entering):
        own = [a / self.rows[i][entering] for a in self.rows[i]]
        self.rows = [
            [a - row[entering] * b for a, b in zip(row, own, strict=True)] if row[entering] else row
            for row in self.rows
        ]
        self.rows[i], self.basis[i] = own, entering

    def take_basis(self, statuses):
        for j, status in enumerate(statuses):
            if status == "basic" and j not in self.basis:
                leavers = (i for i, k in enumerate(self.basis) if statuses[k] != "basic")
                self.pivot(next(i for i in leavers if self.rows[i][j]), j)
            self.x[j] = {"lower": self.lower[j], "upper": self.upper[j]}.get(status, mpq(0))
        self.compute_values()

    def violations(self):
        """The costs of the sum of the violations: 1 above an upper bound, and -1 below a lower."""
        bounded = zip(self.lower, self.x, self.upper, strict=True)
        return [(x > upper) - (x < lower) for lower, x, upper in bounded]

    def _stop(self, j, rate):
        """The step after which a variable meets the next bound in its way."""
        ahead = [(bound - self.x[j]) / rate for bound in (self.lower[j], self.upper[j])]
        return 0 if max(ahead) == 0 else min((step for step in ahead if step > 0), default=INF)

    def minimise(self, costs):
        """The primal simplex method with Bland's rule. Returns False if it is unbounded."""
        while True:
            d = self.reduced_costs(costs())
            pays = (j for j in self.nonbasic() if d[j] and self._stop(j, -d[j]) > 0)
            entering = next(pays, None)
            if entering is None:
                return True
            sign = 1 if d[entering] < 0 else -1
            rates = {entering: sign} | {
                basic: -sign * row[entering]
                for basic, row in zip(self.basis, self.rows, strict=True)
                if row[entering]
            }
            step, leaving = min((self._stop(j, rate), j) for j, rate in rates.items())
            if step == INF:
                return False
            for j, rate in rates.items():
                self.x[j] += step * rate
            if leaving != entering:
                self.pivot(self.basis.index(leaving), entering)

    def find_feasible_point(self):
        if any(lower > upper for lower, upper in zip(self.lower, self.upper, strict=True)):
            return False
        self.minimise(self.violations)
        return not any(self.violations())

    def value(self, cost):
        return sum(c * x for c, x in zip(cost, self.x, strict=True))

    def confine_to_optima(self):
        for j, d in enumerate(self.reduced_costs(self.cost)):
            if d:
                self.lower[j] = self.upper[j] = self.x[j]


@dataclass
class Verdict:
    status: str  # dual_infeasible means feasible and unbounded
    objective: float | None = None


def _optimum(tableau, lp):
    if not tableau.minimise(lambda: tableau.cost):
        return Verdict("dual_infeasible")
    return Verdict("optimal", float(int(lp.sense) * tableau.value(tableau.cost)) + lp.offset)


def settle(lp, number=decimal):
    tableau = Tableau(lp, number)
    return _optimum(tableau, lp) if tableau.find_feasible_point() else Verdict("primal_infeasible")


def settle_in_turn(first, second):
    """The optimum of `first`, and among its optima the verdict on `second`, which has other costs."""
    tableau = Tableau(first)
    tableau.find_feasible_point()
    least = _optimum(tableau, first)
    tableau.confine_to_optima()
    tableau.cost = Tableau(second).cost
    return least.objective, _optimum(tableau, second)


def _steps(limits):
    """The interval of steps for which each slack, less the step times its rate, is not negative."""
    ends = [(max(slack, 0) / rate, rate) for slack, rate in limits if rate and slack < INF]
    return (
        max((end for end, rate in ends if rate < 0), default=-INF),
        min((end for end, rate in ends if rate > 0), default=INF),
    )


def range_of_cost(tableau, statuses, column):
    """The steps by which a cost to minimise can move while the basis stays optimal."""
    d = tableau.reduced_costs(tableau.cost)
    change = tableau.reduced_costs([int(j == column) for j in range(len(d))])
    signs = {"lower": [1], "upper": [-1], "free": [1, -1], "basic": []}
    return _steps(
        (sign * d[j], -sign * change[j])
        for j, status in enumerate(statuses)
        for sign in signs[status]
        if tableau.lower[j] < tableau.upper[j]
    )


def range_of_bound(tableau, statuses, row, field):
    """The same for a row's "lower" or "upper" bound, or its equal "bounds"."""
    logical = tableau.columns + row
    moves = statuses[logical] == field or (field == "bounds" and statuses[logical] != "basic")
    rates = {logical: int(moves)}
    if moves:
        rates |= {k: -own[logical] for k, own in zip(tableau.basis, tableau.rows, strict=True)}
    limits = []
    for j, rate in rates.items():
        own = j == logical
        limits.append((tableau.x[j] - tableau.lower[j], (own and field != "upper") - rate))
        limits.append((tableau.upper[j] - tableau.x[j], rate - (own and field != "lower")))
    return _steps(limits)
