"""Public instances, from the folder in LP_CORPUS. Limits are in iterations, so no result depends on speed."""

import csv
from dataclasses import replace

import pytest

from tests.support import checker
from tests.support.lp import read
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
    ("folder", "tolerance", "least"), [("netlib", 1e-8, 43), ("large", 1e-4, 16)]
)
def test_optimal_answers_pass_the_checker(daemon, folder, tolerance, least):
    solved = 0
    for row, lp, result in submit_all(
        daemon,
        folder,
        tolerance=tolerance,
        criterion="relative",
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


def test_infeasible_models_are_certified(daemon):
    proofs = [
        (lp, result["ray"])
        for _, lp, result in submit_all(daemon, "infeasible", iteration_limit=400_000)
        if result["status"] == "primal_infeasible"
    ]
    assert len(proofs) >= 12 and all(checker.proves_infeasible(lp, ray) for lp, ray in proofs)


@pytest.mark.parametrize("factor", [1e6, 1e-6])
@pytest.mark.parametrize(
    "parts",
    [("c",), ("row_lower", "row_upper", "column_lower", "column_upper")],
    ids=["costs", "bounds"],
)
def test_scaling_fakes_no_certificate(daemon, parts, factor):
    for row in instances("netlib"):
        lp = read(CORPUS / row["file"])
        scaled = replace(lp, **{part: factor * getattr(lp, part) for part in parts})
        assert daemon.submit(scaled, iteration_limit=8000, wait=600)["status"] in (
            "optimal",
            "iteration_limit",
        ), row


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
