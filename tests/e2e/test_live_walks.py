"""Long random sequences of edits on a Solver, with each answer held against a cold solve by HiGHS."""

import os

import numpy as np
import pytest

import saddle
from tests.support.checker import errors, proves_dual_infeasible, proves_infeasible
from tests.support.explanations import is_minimal_conflict
from tests.support.random_edits import Walk
from tests.support.random_lp import highs_verdict

# Of each kind. `make exact` raises it.
DEFAULT_WALKS = 2
WALKS = int(os.environ.get("LIVE_WALKS", DEFAULT_WALKS))
SOLVES = 150


def has_crossed_bounds(lp):
    return (lp.row_lower > lp.row_upper).any() or (lp.column_lower > lp.column_upper).any()


def in_plain_units(walk):
    """HiGHS's tolerances are absolute, so it is asked about the model without its odd units."""
    lp, rows, columns = walk.lp(), walk.rows["unit"], walk.columns["unit"]
    lp.A = lp.A.multiply(np.outer(1 / rows, columns)).tocsr()
    lp.c, lp.row_lower, lp.row_upper = lp.c * columns, lp.row_lower / rows, lp.row_upper / rows
    lp.column_lower, lp.column_upper = lp.column_lower / columns, lp.column_upper / columns
    return lp


def check(walk, result, checks_conflict):
    lp, plain = walk.lp(), in_plain_units(walk)
    if has_crossed_bounds(lp):
        assert result.status == "primal_infeasible" and result.conflict["minimal"]
        return
    # HiGHS gives no verdict on a model without columns.
    status, objective = highs_verdict(plain) if lp.c.size else (result.status, lp.offset)
    assert result.status == status
    if status == "optimal":
        assert result.primal_objective == pytest.approx(objective, rel=1e-9, abs=1e-9)
        assert result.vertex and errors(lp, result.x, result.y).relative < 1e-9
    elif status == "dual_infeasible":
        assert result.unbounded and proves_dual_infeasible(lp, result.ray)
        assert errors(lp, result.x, result.y).primal < 1e-9
    else:
        assert proves_infeasible(lp, result.ray) and result.conflict["minimal"]
        assert not (checks_conflict and lp.c.size) or is_minimal_conflict(plain, result.conflict)


@pytest.mark.parametrize("seed", range(WALKS))
@pytest.mark.parametrize(
    "shape",
    [{"size": 4}, {"size": 12, "named": True}, {"size": 12, "spread": 6}, {"size": 60}],
    ids=["tiny", "named", "odd-units", "larger"],
)
def test_every_answer_agrees_with_highs(shape, seed):
    walk = Walk(seed, **shape)
    solver, statuses, kept = saddle.Solver(walk.model()), set(), []
    for count in range(SOLVES):
        for _ in range(walk.rng.choice([1, 1, 2, 5])):
            method, keywords = walk.step()
            getattr(solver, method)(**keywords)
        result = solver.solve()
        check(walk, result, checks_conflict=count % 10 == 0)
        if "optimal" in statuses:
            kept.append(len(result.phases) == 1 and "last basis" in result.phases[0]["reason"])
        statuses.add(result.status)
    model, expected = solver.model, walk.model()
    assert (model.A != expected.A).nnz == 0 and model.A.has_canonical_format and model.A.data.all()
    for field, value in vars(expected).items():
        assert field == "A" or np.array_equal(getattr(model, field), value), field
    assert sum(kept) >= len(kept) / 2
    # Among many walks, some meet their first optimum late or never. The default ones must not.
    if seed < DEFAULT_WALKS:
        assert {"optimal", "primal_infeasible"} <= statuses and sum(kept) > SOLVES / 2


def test_a_walk_passes_through_every_state():
    walk = Walk(0, size=12, named=True)
    verdicts = set()
    for _ in range(SOLVES):
        walk.step()
        verdicts.add(highs_verdict(walk.lp())[0])
    assert verdicts == {"optimal", "primal_infeasible", "dual_infeasible"}
