"""Public instances, from the folder in LP_CORPUS. Limits are in iterations, so no result depends on speed."""

import csv
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.e2e.conftest import FIRST_ORDER
from tests.support import checker
from tests.support.basis_checker import highs_pivots_from, vertex_of
from tests.support.daemon import solve
from tests.support.disguises import add_loose_bounds, add_penalty_columns, scale_bounds, scale_costs
from tests.support.lp import read
from tests.support.mip import fault_of, read_mip
from tests.support.paths import CORPUS

pytestmark = pytest.mark.skipif(
    not CORPUS, reason="LP_CORPUS does not name a folder of public instances"
)


def instances(folder):
    with (CORPUS / "expected.tsv").open() as table:
        return [
            row for row in csv.DictReader(table, delimiter="\t") if row["file"].startswith(folder)
        ]


def submit_all(daemon, folder, **options):
    jobs = [
        (row, daemon.submit((CORPUS / row["file"]).read_bytes(), **options))
        for row in instances(folder)
    ]
    for row, job in jobs:
        assert [job[size] for size in ("rows", "columns", "nonzeros")] == [
            int(row[size]) for size in ("rows", "columns", "nonzeros")
        ], row
        yield row, read(CORPUS / row["file"]), daemon.result(job)


@pytest.mark.parametrize(
    ("folder", "tolerance", "least"),
    [("netlib", 1e-8, 43), pytest.param("large", 1e-4, 16, marks=pytest.mark.long)],
)
def test_optimal_answers_pass_the_checker(daemon, folder, tolerance, least):
    solved = 0
    for row, lp, result in submit_all(
        daemon,
        folder,
        tolerance=tolerance,
        criterion="relative",
        method="halpern",
        iteration_limit=300_000,
        threads=1,
    ):
        assert result["status"] in ("optimal", "iteration_limit"), row
        if result["status"] == "optimal":
            assert checker.errors(lp, result["x"], result["y"]).passes(1.01 * tolerance), row
            assert result["primal_objective"] == pytest.approx(
                float(row["objective"]), rel=1e-4 if folder == "netlib" else 1e-2
            ), row
            solved += 1
    assert solved >= least


@pytest.mark.parametrize(
    ("folder", "options", "least"),
    [
        ("netlib", {}, 47),
        ("netlib", {"method": "simplex"}, 47),
        pytest.param("large", {}, 13, marks=pytest.mark.long),
    ],
    ids=str,
)
def test_vertices_are_exact(daemon, folder, options, least):
    vertices = 0
    for row, lp, result in submit_all(daemon, folder, threads=1, **options):
        assert result["status"] == "optimal", row
        if result["vertex"]:
            statuses = result["column_status"], result["row_status"]
            assert vertex_of(lp, *statuses).is_exact(float(row["objective"])), row
            assert highs_pivots_from(lp, *statuses) <= 10, row
            vertices += 1
    assert vertices >= least


def test_the_barrier_alone_solves_netlib(daemon):
    solved = 0
    for row, lp, result in submit_all(
        daemon, "netlib", method="barrier", tolerance=1e-8, criterion="relative"
    ):
        if result["status"] == "optimal":
            assert checker.errors(lp, result["x"], result["y"]).passes(1.01e-8), row
            assert result["primal_objective"] == pytest.approx(float(row["objective"]), rel=1e-6)
            solved += 1
    assert solved >= 45


def test_planning_models_end_at_their_optimum(daemon):
    with (CORPUS / "planning/expected.tsv").open() as table:
        rows = [
            row for row in csv.DictReader(table, delimiter="\t") if int(row["nonzeros"]) < 3.4e5
        ]
    jobs = [daemon.submit((CORPUS / "planning" / row["file"]).read_bytes()) for row in rows]
    for row, job in zip(rows, jobs, strict=True):
        result = daemon.get(job, "result", wait=600, vectors="false")
        assert result["vertex"], row
        assert result["primal_objective"] == pytest.approx(float(row["objective"]), rel=1e-7), row
    assert len(rows) >= 8


def test_penalties_hide_no_small_reduced_cost(daemon):
    (row,) = instances("netlib/greenbea")
    lp = add_penalty_columns(read(CORPUS / row["file"]), np.random.default_rng(0))
    result = daemon.solve(lp)
    assert vertex_of(lp, result["column_status"], result["row_status"]).is_exact(
        float(row["objective"])
    )


@pytest.mark.parametrize(("options", "least"), [({}, 15), (FIRST_ORDER, 12)], ids=str)
def test_infeasible_models_are_certified(daemon, options, least):
    proofs = [
        (lp, result["ray"])
        for _, lp, result in submit_all(daemon, "infeasible", iteration_limit=400_000, **options)
        if result["status"] == "primal_infeasible"
    ]
    assert len(proofs) >= least and all(checker.proves_infeasible(lp, ray) for lp, ray in proofs)


REWRITES = {
    "costs 1e6": (lambda lp: scale_costs(lp, 1e6), 1e6),
    "costs 1e-6": (lambda lp: scale_costs(lp, 1e-6), 1e-6),
    "costs 1e-9": (lambda lp: scale_costs(lp, 1e-9), 1e-9),
    "bounds 1e6": (lambda lp: scale_bounds(lp, 1e6), 1e6),
    "bounds 1e-6": (lambda lp: scale_bounds(lp, 1e-6), 1e-6),
    "constant": (lambda lp: replace(lp, offset=1e9), 1),
    "loose bounds": (add_loose_bounds, 1),
}


@pytest.mark.parametrize("rewrite", REWRITES)
def test_units_fake_no_optimum_and_no_certificate(daemon, rewrite):
    change, factor = REWRITES[rewrite]
    unsolved = []
    for row in instances("netlib"):
        lp, is_small = read(CORPUS / row["file"]), int(row["nonzeros"]) <= 8000
        changed = change(lp)
        result = daemon.solve(changed, iteration_limit=600_000 if is_small else 4000, **FIRST_ORDER)
        assert result["status"] in ("optimal", "iteration_limit"), row
        if result["status"] == "optimal":
            optimum = factor * (float(row["objective"]) - lp.offset)
            assert changed.c @ result["x"] == pytest.approx(optimum, rel=1e-4, abs=0), row
        elif is_small:
            unsolved.append(row["file"])
    assert len(unsolved) <= 1


@pytest.mark.parametrize(
    ("method", "restart", "papers"),
    [("pdhg", "adaptive", 3300), ("pdhg", "flexible", 1590), ("egm", "flexible", 1590)],
)
def test_the_papers_counts_on_nug08(daemon, method, restart, papers):
    job = daemon.submit(
        (CORPUS / "large/nug08-3rd.mps.gz").read_bytes(),
        preset="paper",
        method=method,
        restart=restart,
        primal_weight=16,
        wait=600,
    )
    assert job["status"] == "optimal" and job["progress"]["iteration"] <= 1.15 * papers


def test_classic_integer_models_are_solved(daemon):
    rows = csv.DictReader(
        (CORPUS / "integer/expected.tsv").read_text().splitlines(), delimiter="\t"
    )
    for row in (row for row in rows if row["file"].startswith("classic")):
        path, known = CORPUS / "integer" / row["file"], float(row["objective"])
        result = daemon.solve(path.read_bytes(), node_limit=10**6)
        assert result["status"] == "optimal" and fault_of(read_mip(path), result["x"]) is None, row
        assert result["primal_objective"] == pytest.approx(known, rel=1e-4), row
        assert result["dual_objective"] <= known + 1e-7 * abs(known), row


def capacity_expansion(folder, hours):
    """The network of the full-size models, over fewer hours."""
    path = folder / "expansion.mps"
    program = f"import build, pathlib, sys; build.write('europe-20.nc', {hours}, pathlib.Path(sys.argv[1]))"
    subprocess.run(
        [sys.executable, "-B", "-c", program, path], cwd=CORPUS / "full-size", check=True
    )
    return path


def iterations_in(result, name):
    return sum(phase["iterations"] for phase in result["phases"] if phase["phase"] == name)


def test_the_rounding_that_presolve_puts_into_costs_is_not_chased(tmp_path):
    """Load shedding at 1e4 leaves an error of 1e-12 in costs that tie exactly in the model."""
    path = capacity_expansion(tmp_path, 400)
    result = solve(path, method="barrier", crossover="on", iteration_limit=100_000, threads=1)
    assert result["vertex"] and iterations_in(result, "simplex") < 100
    assert result["primal_objective"] == pytest.approx(1724457759.51, rel=1e-10)
    assert checker.errors(read(path), result["x"], result["y"]).passes(1e-9)


def test_a_barrier_that_crawls_from_a_first_order_point_starts_again(tmp_path):
    """Going on from that point takes 65 steps."""
    result = solve(capacity_expansion(tmp_path, 728), threads=1)
    assert result["vertex"] and iterations_in(result, "barrier") < 45
    assert result["primal_objective"] == pytest.approx(2628745393.85, rel=1e-10)
