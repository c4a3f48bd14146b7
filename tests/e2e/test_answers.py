"""Answers against HiGHS and the independent checker."""

import numpy as np
import pytest
import scipy.sparse as sp

from tests.bench import bilinear
from tests.support import checker
from tests.support.daemon import generate, saddle, solve
from tests.support.lp import Lp, read
from tests.support.random_lp import highs_verdict, random_lp

SCHEMES = [{"restart": "adaptive"}, {"restart": "flexible"}, {"restart_length": 200}]


def assert_right(lp, result, label):
    status, objective = highs_verdict(lp)
    assert result["status"] == status, label
    if status == "optimal":
        assert result["primal_objective"] == pytest.approx(objective, rel=1e-5, abs=1e-5), label
        assert checker.errors(lp, result["x"], result["y"]).passes(1.001e-8, "guarded"), label
        assert np.allclose(result["reduced_costs"], lp.c - lp.A.T @ result["y"], atol=1e-9), label
    elif status == "primal_infeasible":
        assert checker.proves_infeasible(lp, result["ray"]), label
    else:
        assert checker.proves_dual_infeasible(lp, result["ray"]), label
        assert (
            result["unbounded"]
            and checker.errors(lp, result["x"], 0 * lp.row_lower.clip(0, 0)).primal < 1e-7
        ), label


@pytest.mark.parametrize("block", range(4))
def test_two_thousand_random_lps(shared_daemon, block):
    problems = {seed: random_lp(seed) for seed in range(500 * block, 500 * block + 500)}
    jobs = {
        seed: shared_daemon.submit(lp, tolerance=1e-8, time_limit=20, crossover="off")
        for seed, lp in problems.items()
    }
    for seed, lp in problems.items():
        assert_right(lp, shared_daemon.result(jobs[seed]), seed)


@pytest.mark.parametrize(
    "options", [{}, {"presolve": False}, {"working_set": False}, {"kernels": "portable"}], ids=str
)
def test_presolve_working_set_and_kernels_change_no_answer(shared_daemon, options):
    for seed in range(5000, 5120):
        lp = random_lp(seed, "structured" if seed % 3 else None, size=60)
        assert_right(
            lp,
            shared_daemon.solve(lp, tolerance=1e-8, time_limit=20, crossover="off", **options),
            seed,
        )


@pytest.mark.parametrize("scheme", [*SCHEMES, {"restart": "none"}], ids=str)
@pytest.mark.parametrize("method", ["pdhg", "egm", "admm", "ppm"])
def test_every_step_with_every_scheme(shared_daemon, method, scheme):
    statuses = set()
    for seed in range(100, 140):
        lp = random_lp(seed, size=8)
        options = {"method": method, "tolerance": 1e-8, "presolve": False, **scheme}
        limit = 3000 if scheme.get("restart") == "none" else 10**6
        whole = shared_daemon.solve(lp, iteration_limit=limit, **options)
        if whole["status"] != "iteration_limit" or limit > 3000:
            assert_right(lp, whole, seed)
        statuses.add(whole["status"])
        job = shared_daemon.submit(lp, iteration_limit=57, wait=60, **options)
        if job["status"] == "iteration_limit":
            shared_daemon.post(job, "resume", iteration_limit=limit)
            resumed = shared_daemon.result(job)
            assert [resumed[k] for k in ("iterations", "x", "y")] == [
                whole[k] for k in ("iterations", "x", "y")
            ], seed
    assert {"optimal", "primal_infeasible", "dual_infeasible"} <= statuses


@pytest.mark.parametrize("criterion", ["guarded", "relative", "absolute"])
@pytest.mark.parametrize("kind", ["capacity", "flow", "qap"])
def test_generated_models_under_each_criterion(tmp_path, kind, criterion):
    path = tmp_path / "model.mps"
    path.write_bytes(generate(kind, 3000, seed=5))
    assert generate(kind, 3000, seed=5) == path.read_bytes() != generate(kind, 3000, seed=6)
    lp, result = read(path), solve(path, criterion=criterion, crossover="off")
    assert result["status"] == "optimal" and checker.errors(lp, result["x"], result["y"]).passes(
        1.001e-6, criterion
    )
    assert result["primal_objective"] == pytest.approx(highs_verdict(lp)[1], rel=1e-4)


def test_restarts_turn_the_square_of_the_condition_number_into_itself():
    assert 0.8 < bilinear.slope(bilinear.iterations("adaptive")) < 1.2
    assert 1.8 < bilinear.slope(bilinear.iterations("none")) < 2.2


def test_sharpness_gives_the_papers_restart_length(shared_daemon):
    job = shared_daemon.submit(
        bilinear.diagonal_problem(8), preset="paper", primal_weight=1, sharpness=1 / 8, wait=60
    )
    first = next(
        point for point in shared_daemon.get(job, "trace")["points"] if point["restart"] == 1
    )
    assert first["iteration"] == np.ceil(4 / (1 / 8 * np.exp(-1) * 0.8))


@pytest.mark.parametrize(
    "flags",
    [
        "--restart=flexible",
        "--sharpness=1",
        "--method=admm --step-scale=0.5",
        "--method=egm --working-set",
        "--method=pdhg --restart=none --restart-length=5",
        "--method=halpern --preset=paper",
        "--method=simplex --restart=none",
    ],
)
def test_an_option_that_does_not_apply_is_an_error(flags):
    done = saddle("solve", "-", *flags.split(), input=b"min x st end")
    assert done.returncode == 2 and b"does not apply" in done.stderr


def test_a_long_chain_of_large_factors_is_not_called_infeasible():
    chain = sp.diags([np.ones(6), np.full(5, -1000.0)], [0, -1]).tocsr()
    lp = Lp(chain, np.ones(6), np.eye(6)[0], np.full(6, np.inf), np.zeros(6), np.full(6, np.inf))
    assert solve(lp, presolve=False, iteration_limit=200_000)["status"] in (
        "optimal",
        "iteration_limit",
    )


def test_overflow_ends_with_the_last_good_point():
    result = solve(
        b"min -1e150 x - y st a: 1e-150 x + 1e150 y <= 1 \n b: x - y >= 1e19 \n end",
        presolve=False,
        iteration_limit=10**5,
    )
    assert (
        result["status"] == "numerical_error"
        and np.isfinite(np.array(result["x"] + result["y"], float)).all()
    )
    assert "range from" in result["warnings"][0]


@pytest.mark.parametrize("presolve", [True, False])
def test_empty_models_rows_and_columns(presolve):
    def outcome(text):
        result = solve(text, presolve=presolve)
        return result["status"], round(result["primal_objective"], 4)

    assert outcome(b'{"model": {"offset": 3}}') == ("optimal", 3)
    assert outcome(b"min x + 0 y st r: >= -1 \n bounds x >= 2 \n end") == ("optimal", 2)
    assert outcome(b"min x st r: >= 1 \n end")[0] == "primal_infeasible"
    assert outcome(b"min -x st end")[0] == "dual_infeasible"
