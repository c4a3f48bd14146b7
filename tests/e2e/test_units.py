"""No verdict depends on a model's units, on limits that never bind, or on rounding in its bounds."""

from dataclasses import replace

import numpy as np
import pytest

from tests.e2e.conftest import CASES, FIRST_ORDER
from tests.support import checker
from tests.support.daemon import generate, solve
from tests.support.disguises import add_loose_bounds, add_loose_rows, disguise
from tests.support.lp import read
from tests.support.random_lp import highs_verdict, random_lp


@pytest.mark.parametrize("options", [{}, FIRST_ORDER], ids=str)
@pytest.mark.parametrize(("seeds", "size"), [(range(400), 12), (range(400, 460), 60)])
def test_disguises_change_no_status_and_no_optimum(shared_daemon, seeds, size, options):
    for seed in seeds:
        lp = replace(random_lp(seed, size=size), offset=0.0)
        status, optimum = highs_verdict(lp)
        hidden = disguise(lp, status, seed)
        result = shared_daemon.solve(hidden.lp, iteration_limit=10**6, **options)
        assert result["status"] == status, (seed, hidden.steps)
        if status == "optimal":
            objective = hidden.lp.c @ result["x"] / hidden.objective_factor
            assert objective == pytest.approx(optimum, rel=1e-4, abs=1e-7), (seed, hidden.steps)
        elif status == "primal_infeasible":
            assert checker.proves_infeasible(hidden.lp, result["ray"]), (seed, hidden.steps)
        else:
            assert checker.proves_dual_infeasible(hidden.lp, result["ray"]), (seed, hidden.steps)
            assert result["unbounded"], (seed, hidden.steps)


@pytest.mark.parametrize("kind", ["capacity", "flow", "qap"])
def test_limits_that_never_bind_cost_little(tmp_path, kind):
    (tmp_path / "model.mps").write_bytes(generate(kind, 5000))
    lp = read(tmp_path / "model.mps")
    plain = solve(lp, **FIRST_ORDER)
    loose = solve(add_loose_bounds(add_loose_rows(lp, np.random.default_rng(1))), **FIRST_ORDER)
    assert loose["status"] == "optimal" and loose["iterations"] <= 2 * plain["iterations"]
    assert loose["primal_objective"] == pytest.approx(plain["primal_objective"], rel=1e-4)
    assert loose["gap"] <= 1e-4 or "far from the point" in loose["message"]


def test_the_relative_criterion_keeps_its_meaning():
    result = solve(CASES / "tiny-units.lp", criterion="relative", **FIRST_ORDER)
    assert (result["status"], result["iterations"]) == ("optimal", 0)


MISSES = {
    "row": "r: spare <= -{miss}",
    "empty row": "r: 0 ship = {miss}",
    "two rows": "r: a - b >= {miss}\n s: b - a >= 0",
    "cycle": "r: a - b >= {miss}\n s: b - c >= 0\n t: c - a >= 0",
    "crossed row": "r: {miss} <= a - b <= 0",
    "crossed column": "bounds\n {miss} <= a <= 0",
}


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("kind", MISSES)
def test_only_a_miss_that_is_rounding_counts_as_met(kind, presolve):
    def outcome(miss):
        rows = f"demand: ship >= 12\n loose: ship + a <= 1e9\n {MISSES[kind].format(miss=miss)}"
        text = f"min 5 ship + a + b + c\nst\n {rows}\nend"
        return solve(text.encode(), presolve=presolve, iteration_limit=10**6)

    met = outcome(1.1e-16)
    assert met["status"] == "optimal" and met["primal_objective"] == pytest.approx(60, rel=1e-5)
    assert any("rounding" in warning for warning in met["warnings"])
    assert outcome(1e-6)["status"] == "primal_infeasible"


def test_a_sum_that_rounds_past_its_columns_bounds_is_met():
    result = solve(b"min x + y st x + y >= 0.8 \n bounds x <= 0.1 \n y <= 0.7 \n end")
    assert result["status"] == "optimal" and "rounding" in result["warnings"][0]
