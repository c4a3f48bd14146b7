"""The barrier phase, and the choice of it."""

from functools import cache

import pytest

from tests.e2e.conftest import assert_whole_trace, essence, estimate_of, phases_of
from tests.support import checker
from tests.support.daemon import Daemon, generate, solve
from tests.support.random_lp import KINDS, highs_verdict, random_lp


@cache
def storage_model():
    return generate("storage", 100_000)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("kind", [*KINDS, "dependent"])
def test_random_lps_agree_with_highs(shared_daemon, kind, presolve):
    problems = {seed: random_lp(seed, kind, 12 if seed % 4 else 70) for seed in range(80)}
    options = {"method": "barrier", "tolerance": 1e-8, "presolve": presolve}
    jobs = {seed: shared_daemon.submit(lp, **options) for seed, lp in problems.items()}
    for seed, lp in problems.items():
        (status, objective), result = highs_verdict(lp), shared_daemon.result(jobs[seed])
        if result["status"] == "dual_infeasible":
            assert checker.proves_dual_infeasible(lp, result["ray"]), seed
            assert status == "dual_infeasible" or not result["unbounded"], seed
        elif result["status"] == "primal_infeasible":
            assert checker.proves_infeasible(lp, result["ray"]), seed
        else:
            assert result["status"] == status == "optimal", seed
            assert checker.errors(lp, result["x"], result["y"]).passes(1.01e-8), seed
            assert result["primal_objective"] == pytest.approx(objective, rel=1e-6, abs=1e-6), seed


def test_a_long_chain_goes_to_the_barrier_and_says_why(shared_daemon):
    job = shared_daemon.submit(storage_model())
    result = shared_daemon.result(job)
    assert result["vertex"]
    assert phases_of(result)[-3:] == ["barrier", "crossover", "simplex"]
    assert "priced below" in result["phases"][-3]["reason"]
    assert any("small share" in phase["reason"] for phase in result["phases"][:-3])
    assert_whole_trace(shared_daemon, job)


def test_a_model_with_a_dear_factor_does_not():
    assert phases_of(solve(generate("qap", 60_000), crossover="off")) == ["first_order"]


def test_a_factor_that_does_not_fit_leaves_the_job_first_order(tmp_path, shared_daemon):
    estimate = estimate_of(shared_daemon.submit(storage_model(), iteration_limit=0))
    with Daemon(tmp_path, "--max-memory", estimate + 2**20) as daemon:
        result = daemon.solve(storage_model(), crossover="off", iteration_limit=10_000)
    assert phases_of(result) == ["first_order"] and "max_memory" in result["message"]


def test_pauses_and_kills_change_no_bit(tmp_path):
    model, options = generate("qap", 25_000), {"method": "barrier", "tolerance": 1e-8}
    with Daemon(tmp_path, "--checkpoint-interval", 0.05) as daemon:
        job = daemon.submit(model, **options)
        daemon.until_iteration(job, 1)
        assert daemon.post(job, "pause")["progress"]["phase"] == "barrier"
        daemon.post(job, "resume")
        daemon.until_iteration(job, 4)
        daemon.kill()
        daemon.start()
        assert essence(daemon.result(job)) == essence(solve(model, **options))
        assert_whole_trace(daemon, job)
