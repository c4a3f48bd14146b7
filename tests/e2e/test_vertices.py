"""Crossover and the simplex method: exact answers, their bases, and starts from them."""

import csv
import io

import numpy as np
import pytest
import scipy.sparse as sp

from tests.e2e.conftest import (
    CASES,
    FIRST_ORDER,
    SHOP,
    assert_whole_trace,
    essence,
    medium_model,
    phases_of,
    refusal,
)
from tests.support import checker
from tests.support.basis_checker import vertex_of
from tests.support.daemon import generate, saddle, solve
from tests.support.lp import Lp, read
from tests.support.random_lp import KINDS, highs_verdict, random_lp

WORKSHOP = CASES / "workshop.lp"
WAYS = [
    {},
    {"method": "simplex", "presolve": False},
    {"method": "halpern", "crossover": "on", "tolerance": 1e-2},
    {"method": "barrier", "crossover": "on"},
]


def assert_exact(lp, result, label=None):
    status, objective = highs_verdict(lp)
    assert (result["status"], result["vertex"]) == (status, status == "optimal"), label
    if status == "optimal":
        vertex = vertex_of(lp, result["column_status"], result["row_status"])
        assert vertex.is_exact(objective), label
        assert np.allclose(result["x"], vertex.x) and np.allclose(result["y"], vertex.y), label
    elif status == "primal_infeasible":
        assert checker.proves_infeasible(lp, result["ray"]), label
    else:
        assert result["unbounded"] and checker.proves_dual_infeasible(lp, result["ray"]), label


@pytest.mark.parametrize("options", WAYS, ids=str)
@pytest.mark.parametrize("kind", [*KINDS, "dependent"])
def test_random_lps_agree_with_highs(shared_daemon, kind, options):
    problems = {seed: random_lp(seed, kind, 12 if seed % 4 else 70) for seed in range(120)}
    jobs = {seed: shared_daemon.submit(lp, **options) for seed, lp in problems.items()}
    for seed, lp in problems.items():
        assert_exact(lp, shared_daemon.result(jobs[seed]), seed)


def test_any_statuses_are_a_start(shared_daemon):
    for seed in range(120):
        lp, rng = random_lp(seed), np.random.default_rng(seed)
        rows, columns = (
            rng.choice(["basic", "lower", "upper", "free"], n).tolist() for n in lp.A.shape
        )
        start = {"column_status": columns, "row_status": rows}
        assert_exact(lp, shared_daemon.solve({"model": lp.to_json(), "start": start}), seed)


def nonnegative(matrix, c, row_upper):
    rows, columns = np.shape(matrix)
    free, zeros, unlimited = np.full(rows, -np.inf), np.zeros(columns), np.full(columns, np.inf)
    return Lp(sp.csr_matrix(matrix), np.array(c), free, np.array(row_upper), zeros, unlimited)


def beale():
    matrix = [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]]
    return nonnegative(matrix, [-0.75, 150, -0.02, 6], [0.0, 0, 1]), -0.05


def klee_minty(n=20):
    i, j = np.indices((n, n))
    matrix = np.tril(2.0 ** (i - j + 1), -1) + np.eye(n)
    return nonnegative(matrix, -(2.0 ** np.arange(n)[::-1]), 5.0 ** np.arange(1, n + 1)), -(5.0**n)


@pytest.mark.parametrize("example", [beale, klee_minty])
@pytest.mark.parametrize("from_origin", [False, True])
def test_the_textbooks_hard_cases_end(shared_daemon, example, from_origin):
    lp, optimum = example()
    rows, columns = lp.A.shape
    start = {"column_status": ["lower"] * columns, "row_status": ["basic"] * rows}
    request = {"model": lp.to_json(), "start": start if from_origin else {}}
    result = shared_daemon.solve(request, method="simplex", presolve=False, iteration_limit=500)
    assert result["vertex"] and result["primal_objective"] == pytest.approx(optimum, rel=1e-14)


def test_the_command_shows_the_vertex_and_the_phases(tmp_path):
    done = saddle("solve", WORKSHOP, "--output", tmp_path / "plan.csv")
    for line in (b"objective   5500\n", b"vertex      yes\n", b"phases      simplex "):
        assert line in done.stdout
    table = {
        row["name"]: row for row in csv.DictReader(io.StringIO((tmp_path / "plan.csv").read_text()))
    }
    assert [table["labour"][key] for key in ("value", "dual", "status")] == ["400", "10", "upper"]
    assert [table["tables"][key] for key in ("dual", "status")] == ["0", "basic"]


def test_a_larger_model_crosses_over_and_its_phases_add_up(shared_daemon):
    job = shared_daemon.submit(generate("flow", 60_000), keep_checkpoints="all")
    result, points = shared_daemon.result(job), shared_daemon.get(job, "trace")["points"]
    assert result["vertex"] and phases_of(result) == ["first_order", "crossover", "simplex"]
    assert sum(phase["iterations"] for phase in result["phases"]) == result["iterations"]
    assert all(phase["reason"].endswith(".") for phase in result["phases"])
    assert list(dict.fromkeys(point["phase"] for point in points)) == phases_of(result)
    assert_whole_trace(shared_daemon, job)
    restart = next(point["restart"] for point in points if point["phase"] == "crossover")
    saved = shared_daemon.get(job, f"checkpoints/{restart}")
    assert saved["primal_objective"] == pytest.approx(result["primal_objective"], rel=1e-3)
    assert shared_daemon.result(shared_daemon.post(job, "fork", {"checkpoint": restart}))["vertex"]


def test_out_of_budget_the_answer_is_the_point_that_passed(shared_daemon):
    model = generate("qap", 100_000)
    job = shared_daemon.submit(model)
    result, without = shared_daemon.result(job), solve(model, crossover="off")
    assert (result["status"], result["vertex"]) == ("optimal", False)
    assert "crossover=on" in result["message"] and "crossover" in phases_of(result)
    assert result["x"] == without["x"] and result["column_status"] == []
    assert "crossover=on" in refusal(
        shared_daemon.request("GET", f"/v1/jobs/{job['id']}/result?format=bas"), 409
    )
    shared_daemon.post(job, "resume", crossover="on", iteration_limit=result["iterations"] + 5)
    stopped = shared_daemon.result(job)
    assert (stopped["status"], stopped["x"]) == ("iteration_limit", without["x"])


def test_a_finished_job_is_taken_to_a_vertex_and_no_further(shared_daemon):
    job = shared_daemon.submit(medium_model(), **FIRST_ORDER)
    rough = shared_daemon.result(job)
    assert not rough["vertex"] and phases_of(rough) == ["first_order"]
    shared_daemon.post(job, "resume", crossover="on")
    exact = shared_daemon.result(job)
    assert exact["vertex"] and exact["phases"][0]["iterations"] == rough["iterations"]
    shared_daemon.post(job, "resume", tolerance=1e-15)
    again = shared_daemon.result(job)
    assert again["vertex"] and essence(again) == essence(exact)


@pytest.mark.parametrize(
    "options", [{"crossover": "on"}, {"method": "simplex"}, {"method": "barrier"}], ids=str
)
def test_a_limit_in_any_phase_changes_no_bit(shared_daemon, options):
    whole = shared_daemon.solve(medium_model(), **options)
    job = shared_daemon.submit(medium_model(), iteration_limit=0, wait=60, **options)
    for limit in sorted(
        {int(share * whole["iterations"]) for share in (0.1, 0.5, 0.9, 0.97, 0.99)}
    ):
        stopped = shared_daemon.post(job, "resume", iteration_limit=limit, wait=60)
        assert (stopped["status"], stopped["progress"]["iteration"]) == ("iteration_limit", limit)
    shared_daemon.post(job, "resume", iteration_limit=10**9)
    assert essence(shared_daemon.result(job)) == essence(whole)


def test_a_fork_starts_from_its_parents_basis(shared_daemon, tmp_path):
    (tmp_path / "model.mps").write_bytes(medium_model())
    lp, parent = read(tmp_path / "model.mps"), shared_daemon.submit(medium_model())
    cold = shared_daemon.result(parent)
    same = shared_daemon.result(shared_daemon.post(parent, "fork", iteration_limit=0))
    assert same["vertex"] and same["column_status"] == cold["column_status"]
    j = int(np.argmax(lp.c * cold["x"]))
    lp.c[j] *= 1.003
    child = shared_daemon.post(parent, "fork", {"columns": [{"index": j, "cost": lp.c[j]}]})
    result = shared_daemon.result(child)
    assert_exact(lp, result)
    assert phases_of(result) == ["simplex"] and 0 < result["iterations"] < len(lp.c) / 20


def test_an_optimum_whose_vertices_would_lose_its_digits_is_exact_but_no_vertex(shared_daemon):
    model = b"min z st r: x - y + z >= 0.2 \n s: x - y = 0.1 \nbounds\n -1e15 <= x <= 1e15 \n -1e15 <= y <= 1e15 \n end"
    job = shared_daemon.submit(model, wait=60)
    result = shared_daemon.result(job)
    assert result["primal_objective"] == 0.1 and max(map(abs, result["x"])) == 0.1
    assert not result["vertex"] and "make those bounds infinite" in result["message"]
    assert "huge bounds" in refusal(
        shared_daemon.request("GET", f"/v1/jobs/{job['id']}/ranging"), 409
    )
    harmless = solve(model.replace(b"= 0.1", b"= 0").replace(b"x - y + z", b"z"))
    assert harmless["vertex"] and harmless["primal_objective"] == 0.2


@pytest.mark.parametrize(
    ("start", "complaint"),
    [
        ({"column_status": ["basic", "lower"]}, "start.row_status has 0 entries"),
        ({"column_status": ["basic", "up"], "row_status": ["basic"] * 2}, "column_status[1]"),
    ],
)
def test_a_bad_starting_basis_is_refused(shared_daemon, start, complaint):
    model = shared_daemon.get(shared_daemon.submit(SHOP), "model")
    reply = shared_daemon.request("POST", "/v1/jobs", json={"model": model, "start": start})
    assert complaint in refusal(reply, 400)


@pytest.mark.parametrize("options", WAYS, ids=str)
def test_pivots_that_pass_without_an_exact_vertex_are_not_tried_for_ever(options):
    model = (
        b"max\n 3 a + 1.2338791961639873e-178 b\nst\n a + b <= 4.000000000000014\n"
        b"bounds\n 1.160466448e-314 <= a <= 3\nend\n"
    )
    result = solve(model, **options)
    assert result["status"] == "optimal"
    assert result["primal_objective"] == pytest.approx(9, rel=options.get("tolerance", 1e-6))
