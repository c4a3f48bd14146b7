"""Why a model is infeasible, and what would repair it."""

import itertools

import pytest

from tests.e2e.conftest import CASES, SHOP, phases_of, refusal
from tests.support import checker
from tests.support.daemon import Daemon, generate, saddle, solve
from tests.support.explanations import (
    after_repair,
    is_exactly_minimal,
    is_minimal_conflict,
    least_change,
)
from tests.support.lp import read
from tests.support.paths import CORPUS, models_in
from tests.support.random_lp import highs_verdict, random_lp

SHORT = (CASES / "short-of-supply.lp").read_bytes()
FIVE = {
    ("supply_a", "upper"),
    ("supply_b", "upper"),
    ("demand_north", "lower"),
    ("demand_south", "lower"),
    ("overtime", "upper"),
}


def named(conflict):
    return {(member["name"], member["bound"]) for member in conflict["rows"] + conflict["columns"]}


def repaired(daemon, job, rules=True, **options):
    return daemon.post(job, "fork", {"repair": rules}, wait=120, **options)


def moves(job):
    return {
        (change["name"], change["field"]): change["change"] for change in job["repair"]["changes"]
    }


def infeasible_lps(count):
    lps = (random_lp(seed, "arbitrary", 16) for seed in itertools.count())
    return list(
        itertools.islice((lp for lp in lps if highs_verdict(lp)[0] == "primal_infeasible"), count)
    )


def test_the_conflict_has_the_column_bound_too(shared_daemon, tmp_path):
    job = shared_daemon.submit(SHORT, wait=60)
    result = shared_daemon.result(job)
    conflict = result["conflict"]
    assert named(conflict) == FIVE and conflict["minimal"] and "'overtime'" in job["message"]
    assert conflict == shared_daemon.get(job, "conflict") and phases_of(result)[-1] == "conflict"
    assert conflict["rows"][1]["text"] == "b_n + b_s - overtime <= 80"
    for format in ("lp", "mps"):
        path = tmp_path / f"conflict.{format}"
        assert saddle("conflict", job["id"], "-o", path, "--url", shared_daemon.url).returncode == 0
        assert read(path).A.shape == (4, 5) and highs_verdict(read(path))[0] == "primal_infeasible"
    done = saddle("solve", CASES / "short-of-supply.lp", "--write-conflict", tmp_path / "own.lp")
    assert (
        b"overtime <= 10" in done.stdout
        and (tmp_path / "own.lp").read_bytes() == (tmp_path / "conflict.lp").read_bytes()
    )


@pytest.mark.parametrize("method", ["auto", "halpern"])
def test_conflicts_of_random_models_are_minimal(shared_daemon, method):
    for lp in infeasible_lps(40):
        conflict = shared_daemon.solve(lp, method=method)["conflict"]
        assert conflict["minimal"] and is_minimal_conflict(lp, conflict)


def test_a_conflict_with_a_wide_range_of_multipliers_is_called_minimal():
    conflict = solve(CASES / "conflict-not-minimal.lp", conflict="on")["conflict"]
    assert conflict["minimal"] and is_exactly_minimal(
        read(CASES / "conflict-not-minimal.lp"), conflict
    )


def test_a_conflict_can_be_left_out_and_sought_later(shared_daemon):
    job = shared_daemon.submit(SHORT, conflict="off", wait=60)
    assert "conflict" not in shared_daemon.result(job)
    assert "conflict=on" in refusal(
        shared_daemon.request("GET", f"/v1/jobs/{job['id']}/conflict"), 409
    )
    shared_daemon.post(job, "resume", conflict="on", wait=60)
    assert named(shared_daemon.result(job)["conflict"]) == FIVE
    optimal = shared_daemon.submit(SHOP, wait=60)
    assert "optimal" in refusal(
        shared_daemon.request("GET", f"/v1/jobs/{optimal['id']}/conflict"), 409
    )


def test_crossed_bounds_are_a_conflict_of_two():
    conflict = solve(CASES / "crossed-bounds.lp")["conflict"]
    assert sorted(bound for _, bound in named(conflict)) == ["lower", "upper"]


def test_an_unbounded_model_names_its_ray():
    result = solve(CASES / "unbounded-free-columns.lp")
    by_name = dict(zip(result["column_names"], result["ray"], strict=True))
    assert {entry["name"]: entry["ray"] for entry in result["unbounded_ray"]} == {
        k: v for k, v in by_name.items() if v
    }


@pytest.mark.skipif(not CORPUS, reason="LP_CORPUS does not name a folder of public instances")
def test_public_conflicts_are_confirmed_by_highs():
    unconfirmed = [
        path.name
        for path in models_in(CORPUS / "infeasible")
        if not is_minimal_conflict(read(path), solve(path)["conflict"], 20)
    ]
    assert len(unconfirmed) <= 1, unconfirmed


@pytest.mark.skipif(not CORPUS, reason="LP_CORPUS does not name a folder of public instances")
def test_a_limit_leaves_a_conflict_that_is_not_called_minimal(shared_daemon):
    path = CORPUS / "infeasible" / "refinery.mps.gz"
    whole = solve(path)
    job = shared_daemon.submit(path.read_bytes(), iteration_limit=whole["iterations"] - 1, wait=60)
    assert (
        job["status"] == "primal_infeasible" and not shared_daemon.get(job, "conflict")["minimal"]
    )
    shared_daemon.post(job, "resume", conflict="on", iteration_limit=10**6, wait=60)
    assert shared_daemon.get(job, "conflict")["minimal"]


def test_a_repair_moves_twenty_units_where_it_may(shared_daemon):
    job = shared_daemon.submit(SHORT, wait=60)
    anywhere = repaired(shared_daemon, job)
    assert anywhere["status"] == "optimal" and anywhere["resumes"] == 0
    assert anywhere["repair"]["total"] == sum(map(abs, moves(anywhere).values())) == 20
    assert anywhere["progress"]["primal_objective"] == pytest.approx(
        least_change(read(CASES / "short-of-supply.lp"))[1]
    )
    points = shared_daemon.get(anywhere, "trace")["points"]
    assert [point["seq"] for point in points] == list(range(1, len(points) + 1))
    rules = {
        "rows": [{"pattern": "*", "weight": 3}],
        "columns": [{"name": "overtime", "weight": 2}],
    }
    weighted = repaired(shared_daemon, job, rules)
    assert moves(weighted) == {("overtime", "upper"): 20} and weighted["repair"]["total"] == 40
    assert shared_daemon.get(weighted, "model")["column_upper"][4] == 30
    held = repaired(
        shared_daemon, job, {"rows": [{"pattern": "supply_?"}, {"name": "supply_a", "hold": True}]}
    )
    assert moves(held) == {("supply_b", "upper"): 20}
    hopeless = repaired(shared_daemon, job, {"rows": [{"name": "irrelevant"}]})
    assert hopeless["status"] == "primal_infeasible" and "no change" in hopeless["warnings"][0]
    assert moves(repaired(shared_daemon, shared_daemon.submit(SHOP))) == {}
    done = saddle(
        "fork", job["id"], "--repair-rows", "demand_s*=2", "--wait", "--url", shared_daemon.url
    )
    assert done.returncode == 0 and b"weighted total of 40" in done.stdout


@pytest.mark.parametrize(
    ("name", "total"),
    [("repair-never-ends", 14.791379389), ("repair-left-infeasible", 999999.545455)],
)
def test_a_repair_ends_at_a_feasible_vertex(shared_daemon, name, total):
    parent = shared_daemon.submit((CASES / f"{name}.lp").read_bytes())
    job = repaired(shared_daemon, parent, iteration_limit=10000)
    assert shared_daemon.result(job)["vertex"] and not job["warnings"]
    assert job["repair"]["total"] == pytest.approx(total, rel=1e-10)


@pytest.mark.skipif(not CORPUS, reason="LP_CORPUS does not name a folder of public instances")
def test_every_public_model_is_repaired(shared_daemon):
    for path in models_in(CORPUS / "infeasible"):
        parent = shared_daemon.submit(path.read_bytes(), wait=60)
        job = repaired(shared_daemon, parent, iteration_limit=10**6)
        result = shared_daemon.result(job)
        assert result["vertex"] and job["warnings"] == parent["warnings"], path.name
        moved = after_repair(read(path), job["repair"]["changes"], result)
        assert checker.errors(moved, result["x"], result["y"]).primal < 1e-9, path.name


def test_repairs_of_random_models_are_the_least_and_the_best(shared_daemon):
    for lp in [*infeasible_lps(40), read(CASES / "crossed-bounds.lp")]:
        total, objective = least_change(lp)
        job = repaired(shared_daemon, shared_daemon.submit(lp))
        assert job["repair"]["total"] == pytest.approx(total, abs=1e-7)
        assert job["status"] == ("dual_infeasible" if objective is None else "optimal")
        assert objective is None or job["progress"]["primal_objective"] == pytest.approx(
            objective, abs=1e-5
        )


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"rows": [{"pattern": "nothing*"}]}, "repair.rows[0]: the pattern 'nothing*' fits none"),
        ({"rows": [{"pattern": "*", "weight": -1}]}, "weight"),
        ({"columns": [{"pattern": "*", "bound": "both"}]}, "lower or upper"),
        ({"columns": [{"weight": 1}]}, "needs either"),
    ],
)
def test_bad_rules_are_refused(shared_daemon, rules, words):
    job = shared_daemon.submit(SHORT)
    assert words in refusal(
        shared_daemon.request("POST", f"/v1/jobs/{job['id']}/fork", json={"repair": rules}), 400
    )


def test_a_repair_outlasts_limits_and_kills_in_each_stage(tmp_path):
    with Daemon(tmp_path) as daemon:
        parent = daemon.submit(generate("flow", 6000), wait=60)
        request = {
            "rows": [{"pattern": "capacity_*", "scale": 0.2}],
            "columns": [{"pattern": "unserved_*", "upper": 0}],
            "repair": {"rows": [{"pattern": "capacity_*"}]},
        }
        whole = daemon.post(parent, "fork", request, wait=60)
        assert whole["repair"]["count"] > 0
        step, stages = whole["progress"]["iteration"] // 8, set()
        job = daemon.post(parent, "fork", request, iteration_limit=step, wait=60)
        while job["status"] == "iteration_limit":
            stages.add(job["repair"]["stage"])
            assert len(daemon.result(job)["x"]) == job["columns"]
            daemon.post(job, "resume", iteration_limit=job["progress"]["iteration"] + step)
            daemon.kill()
            job = daemon.start().get(job, wait=60)
        assert "least_change" in stages and job["repair"]["total"] == pytest.approx(
            whole["repair"]["total"]
        )
        assert job["progress"]["primal_objective"] == pytest.approx(
            whole["progress"]["primal_objective"]
        )
