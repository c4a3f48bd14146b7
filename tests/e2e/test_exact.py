"""Awkward small models, whose right answers are settled in rational arithmetic.

EXACT_MODELS says how many of each kind. With -s, each kind's outcomes are printed.
"""

import math
import os
from collections import defaultdict

import pytest
from gmpy2 import mpq

import saddle
from tests.support import checker, rational
from tests.support.awkward_lp import (
    BOUNDS,
    barely_infeasible,
    boxed,
    flux_balance,
    plain_lp,
    polynomial_fit,
    wide_lp,
    with_bounds_as_rows,
    with_far_bounds,
    with_soft_rows,
)
from tests.support.explanations import after_repair, elastic_forms, is_exactly_minimal

MODELS = int(os.environ.get("EXACT_MODELS", "250"))
# A model with a dozen rows that reaches this has not ended by itself.
ENDLESS = 5_000_000
FAULTS = ("wrong", "endless")
# At most this share may end with numerical_error, or without a minimal conflict.
UNSETTLED = 0.005


def submit(lp, **options):
    model = saddle.Model(**vars(lp))
    return saddle.Client("local").submit(model, iteration_limit=ENDLESS, threads=1, **options)


def is_near(value, exact, share=1e-9):
    return value == pytest.approx(exact, rel=share, abs=share)


def outcome_of(lp, result, exact, share=1e-9):
    if result.status in ("iteration_limit", "numerical_error"):
        return "endless" if result.status == "iteration_limit" else "unsettled"
    if result.status == "dual_infeasible" and not result.unbounded:
        return (
            "no optimum, feasibility unknown"
            if checker.proves_dual_infeasible(lp, result.ray)
            else "wrong ray"
        )
    if result.status != exact.status:
        return f"wrong: {result.status} for {exact.status}"
    if result.status == "primal_infeasible":
        if not result.conflict["minimal"]:
            return "unsettled conflict"
        return "right" if is_exactly_minimal(lp, result.conflict) else "wrong conflict"
    if result.status == "dual_infeasible":
        return "right" if checker.proves_dual_infeasible(lp, result.ray) else "wrong ray"
    if not is_near(
        result.primal_objective, exact.objective, share if "exact" in result.message else 1e-5
    ):
        return "wrong objective"
    return "right" if result.vertex else "no vertex"


def solving(make, **options):
    def outcome(seed):
        lp = make(seed)
        return outcome_of(lp, submit(lp, **options).wait(progress=False), rational.settle(lp))

    return outcome


def repairing(make):
    def outcome(seed):
        lp = make(seed)
        total, best = rational.settle_in_turn(*elastic_forms(lp))
        job = submit(lp, conflict="off")
        job.wait(progress=False)
        fork = job.repair()
        result, report = fork.wait(progress=False), fork.info()["repair"]
        if report["stage"] != "done":
            return "endless"
        if not is_near(report["total"], total):
            return "wrong total"
        repaired = after_repair(lp, report["changes"], vars(result))
        exact = rational.settle(repaired, mpq)
        if exact.status == "primal_infeasible":
            exact = rational.settle(repaired)
        if exact.status == "primal_infeasible":
            return "wrong: still infeasible"
        # Bounds are rounded outwards, which can only improve it.
        if best.objective is not None and lp.sense * (
            result.primal_objective - best.objective
        ) > 1e-9 * max(1, abs(best.objective)):
            return "wrong: not the best objective"
        # A model that is only just feasible can have prices of 1e10, which magnify its rounding.
        return outcome_of(repaired, result, exact, 1e-6)

    return outcome


def exact_range(lp, tableau, statuses, entry):
    if entry["field"] == "cost":
        steps = rational.range_of_cost(tableau, statuses, entry["index"])
        steps = sorted(int(lp.sense) * step for step in steps)
    else:
        steps = rational.range_of_bound(tableau, statuses, entry["index"], entry["field"])
    return [float(rational.decimal(entry["value"]) + step) for step in steps]


def ranging(make):
    def outcome(seed):
        lp = make(seed)
        job = submit(lp)
        result = job.wait(progress=False)
        if not result.vertex:
            return outcome_of(lp, result, rational.settle(lp))
        tableau, statuses = rational.Tableau(lp), result.column_status + result.row_status
        tableau.take_basis(statuses)
        for entry in job.ranging():
            ends = exact_range(lp, tableau, statuses, entry)
            found = [
                sign * math.inf if entry[end] is None else entry[end]
                for end, sign in (("from", -1), ("to", 1))
            ]
            if not is_near(found, ends, 1e-6):
                return "wrong range"
            if entry["one_sided"] != (entry["value"] in ends):
                return "wrong one_sided"
        return "right"

    return outcome


def any_of(*makers):
    return lambda seed: makers[seed % len(makers)](seed // len(makers))


def wide_in_a_box(seed):
    return boxed(wide_lp(seed), 1e15, BOUNDS[2:])


KINDS = {
    "soft rows": solving(with_soft_rows),
    "wide coefficients": solving(wide_lp),
    "far bounds": solving(with_far_bounds),
    "far bounds after the barrier": solving(with_far_bounds, method="barrier", crossover="on"),
    "far bounds after first order": solving(with_far_bounds, method="halpern", crossover="on"),
    "bounds as rows": solving(lambda seed: with_bounds_as_rows(with_soft_rows(seed))),
    "small margins": solving(barely_infeasible),
    "repairs": repairing(wide_lp),
    "repairs with far bounds": repairing(any_of(barely_infeasible, wide_in_a_box)),
    "ranges": ranging(any_of(with_soft_rows, polynomial_fit, plain_lp)),
    "the barrier alone": solving(any_of(flux_balance, plain_lp), method="barrier"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_none_is_wrong_and_none_is_endless(kind):
    seeds = defaultdict(list)
    for seed in range(MODELS):
        seeds[KINDS[kind](seed)].append(seed)
    print(f"\n{kind}:", ", ".join(f"{len(each)} {name}" for name, each in sorted(seeds.items())))
    assert {name: each for name, each in seeds.items() if name.startswith(FAULTS)} == {}
    assert len(seeds["unsettled"] + seeds["unsettled conflict"]) <= UNSETTLED * MODELS
