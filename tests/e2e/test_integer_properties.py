"""Seeded models with integers, against enumeration and against HiGHS. `make exact` runs 21,000."""

import json
import os
import subprocess
from collections import Counter

import numpy as np
import pytest

import saddle
from tests.support import random_mip
from tests.support.checker import errors, proves_dual_infeasible, proves_infeasible
from tests.support.mip import fault_of, highs_solution, relaxation_is_unbounded, without_costs
from tests.support.paths import BUILD

# Of each family.
MODELS = int(os.environ.get("INTEGER_MODELS", 40))
# A search over columns without bounds need not end.
NODE_LIMIT = 100_000


def options_for(seed):
    return {
        "mip_gap": 0,
        "mip_absolute_gap": 0,
        "presolve": seed % 4 != 3,
        "node_limit": NODE_LIMIT,
    }


def solve(mip, seed):
    result = saddle.Client("local").solve(mip.to_model(), **options_for(seed))
    assert (
        result.feasible == (result.status in ("optimal", "dual_infeasible"))
        or result.status == "node_limit"
    )
    assert not result.feasible or fault_of(mip, result.x) is None
    if result.status == "optimal":
        assert result.primal_objective == pytest.approx(
            mip.objective(result.x), rel=1e-12, abs=1e-9
        )
        assert result.mip_gap == 0 and not result.vertex
        assert errors(mip.fixed_at(result.x), result.x, result.y).relative < 1e-8
    if result.status == "dual_infeasible":
        assert result.unbounded and proves_dual_infeasible(mip, result.ray)
    if result.status == "primal_infeasible" and len(result.ray):
        assert proves_infeasible(mip, result.ray) and result.conflict
    return result


def search_with_witness(mip, optimum, seed):
    """The debugging build aborts if a reduction, a cut or a bound excludes the optimum."""
    request = {
        "model": mip.to_json(),
        "start": {"x": optimum.tolist()},
        "options": options_for(seed),
    }
    done = subprocess.run(
        [BUILD / "witness/saddle", "solve", "-", "-q"],
        input=json.dumps(request),
        capture_output=True,
        text=True,
    )
    return done.stderr if done.returncode < 0 else None


def test_tiny_models_agree_with_enumeration():
    statuses = Counter()
    for seed in range(max(MODELS, 150)):
        mip = random_mip.tiny(np.random.default_rng(seed))
        result, optimum = solve(mip, seed), random_mip.enumerated_optimum(mip)
        assert result.status == ("primal_infeasible" if optimum is None else "optimal"), seed
        assert optimum is None or result.primal_objective == pytest.approx(
            optimum, rel=1e-9, abs=1e-9
        ), seed
        statuses[result.status] += 1
    print(dict(statuses))
    assert len(statuses) == 2


def check_against_highs(mip, seed):
    """Saddle's point has been checked, so it can only be wrong by passing over one of HiGHS's."""
    result, is_unbounded = solve(mip, seed), relaxation_is_unbounded(mip)
    theirs = highs_solution(
        without_costs(mip) if is_unbounded else mip, mip_max_nodes=NODE_LIMIT, time_limit=2.0
    )
    possible = {"dual_infeasible" if is_unbounded else "optimal", "node_limit"}
    assert result.status in possible | ({"primal_infeasible"} if theirs is None else set())
    if theirs is None or is_unbounded:
        return result.status
    margin = 1e-7 * (1 + abs(mip.objective(theirs)))
    excess = mip.sense * (mip.objective(theirs) - result.dual_objective)
    assert excess >= -margin
    if result.status == "optimal":
        complaint = search_with_witness(mip, theirs if excess <= margin else result.x, seed)
        # Presolve may choose between equal optima. Then the one that it keeps must survive.
        if complaint and "presolve" in complaint:
            complaint = search_with_witness(mip, result.x, seed)
        assert complaint is None
    return (
        "optimal, unlike HiGHS's"
        if result.status == "optimal" and excess > margin
        else result.status
    )


@pytest.mark.parametrize("family", random_mip.SMALL_FAMILIES, ids=lambda family: family.__name__)
def test_small_models_agree_with_highs(family):
    statuses = Counter()
    for seed in range(MODELS):
        try:
            statuses[check_against_highs(family(np.random.default_rng(seed)), seed)] += 1
        except AssertionError as error:
            raise AssertionError(f"seed {seed}") from error
    print(family.__name__, dict(statuses))
    assert statuses["optimal"] >= MODELS / 4 and statuses["node_limit"] <= MODELS / 20
    assert family is not random_mip.open_ended or statuses["dual_infeasible"] > 0


@pytest.mark.parametrize(
    ("seed", "optimum"),
    [
        pytest.param(581, -35.24388958285701, id="a nogood rests on a cost that looks like noise"),
        pytest.param(2294, -91.6943431657745, id="a nearly whole binary is fixed after its solve"),
    ],
)
def test_big_ms_at_the_edge_of_the_tolerances(seed, optimum):
    result = solve(random_mip.fixed_charge(np.random.default_rng(seed)), seed)
    assert (result.status, result.primal_objective) == ("optimal", pytest.approx(optimum))


def test_the_debugging_build_notices_a_lost_optimum():
    mip = random_mip.lot_sizing(np.random.default_rng(1))
    assert "excludes the known optimum" in search_with_witness(mip, np.zeros(len(mip.c)), 0)


def test_a_repair_moves_rows_least_and_keeps_integers_whole():
    repaired = 0
    for seed in range(max(MODELS // 4, 100)):
        mip = random_mip.tiny(np.random.default_rng(seed))
        job = saddle.Client("local").submit(mip.to_model(), mip_gap=0)
        points = np.array(list(random_mip.whole_points(mip)))
        if job.wait().status == "optimal" or not mip.is_integer.all():
            continue
        repair, activities = job.repair(rows="*"), points @ mip.A.T
        result = repair.wait()
        misses = abs(activities - np.clip(activities, mip.row_lower, mip.row_upper)).sum(axis=1)
        best = min(mip.sense * mip.objective(x) for x in points[misses == misses.min()])
        assert result.status == "optimal" and (result.x == points).all(axis=1).any(), seed
        assert repair.info()["repair"]["total"] == pytest.approx(misses.min()), seed
        assert mip.sense * result.primal_objective == pytest.approx(best), seed
        repaired += 1
    assert repaired > 0
