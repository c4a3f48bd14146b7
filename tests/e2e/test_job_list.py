"""Sorting and filtering the list of jobs, and what a job says of itself there."""

import json
import math

import pytest

from tests.e2e.conftest import CASES, ENDLESS, SHOP, medium_model, refusal
from tests.support.daemon import Daemon, saddle, until


def objective_of(job):
    return job["progress"]["primal_objective"] if job.get("status") == "optimal" else None


KEYS = {
    "created": lambda job: 0,
    "name": lambda job: job["name"].lower(),
    "state": lambda job: job.get("status", job["state"]),
    "owner": lambda job: job["owner"],
    "objective": objective_of,
    "seconds": lambda job: job["progress"]["seconds"],
    "nonzeros": lambda job: job["nonzeros"],
}


@pytest.fixture(scope="module")
def group(tmp_path_factory):
    """The operator, and a member who has two jobs and may read two of another's."""
    with Daemon(tmp_path_factory.mktemp("daemon")) as daemon:
        grid, finance = (daemon.with_token(name, "--member") for name in ("grid", "finance"))
        shop = finance.submit(SHOP, name="Shop", label="q1", wait=60)
        grid.submit((CASES / "short-of-supply.lp").read_bytes(), name="o'clock & co", wait=60)
        request = {"columns": [{"name": "chairs"}], "values": [1, 2, 4, 5], "label": "prices"}
        sweep = finance.post(shop, "sweep", request, wait=60)
        grid.submit((CASES / "workshop.lp").read_bytes(), name="shop", label="q1", wait=60)
        for job in sweep["jobs"][2:]:
            finance.post(job, "share", {"members": ["grid"]})
        yield daemon.with_token("operator"), grid


def listed(caller, **query):
    """All pages, two jobs at a time."""
    jobs, page = [], {"next": None}
    while "next" in page:
        page = caller.call("GET", "/v1/jobs", params=query | {"limit": 2, "cursor": page["next"]})
        jobs += page["jobs"]
    return jobs


def names(caller, **query):
    return [job["name"] for job in listed(caller, **query)]


@pytest.mark.parametrize("sort", KEYS)
def test_pages_follow_each_order_and_jobs_without_the_number_come_last(group, sort):
    for caller, count in zip(group, (7, 4), strict=True):
        oldest_first = listed(caller)[::-1]
        assert len(oldest_first) == count
        having = sorted((j for j in oldest_first if KEYS[sort](j) is not None), key=KEYS[sort])
        lacking = [job for job in oldest_first if KEYS[sort](job) is None]
        assert listed(caller, sort=sort, order="ascending") == having + lacking
        assert listed(caller, sort=sort, order="descending") == having[::-1] + lacking


def test_filters_combine(group):
    operator, grid = group
    assert names(operator, status="primal_infeasible") == ["o'clock & co"]
    assert names(operator, status="optimal", label="q1", sort="objective") == ["Shop", "shop"]
    assert names(operator, owner="grid", label="q1", state="finished") == ["shop"]
    assert names(grid, owner="finance", sort="objective") == ["Shop at 4", "Shop at 5"]
    words = ["jobs", "--json", "--status=optimal", "--sort=objective", "--order=descending"]
    done = saddle(*words, env={"SADDLE_URL": grid.url, "SADDLE_TOKEN": grid.token})
    assert [objective_of(job) for job in json.loads(done.stdout)["jobs"]] == [5500, 17, 14]


def test_a_sweep_is_summarised_from_the_jobs_that_the_caller_can_see(group):
    for caller, expected in zip(group, ([4, 1, 5, 17], [2, 4, 5, 17]), strict=True):
        (first,) = listed(caller, group_sweeps="true", label="prices")
        summary = first["sweep_summary"]
        fields = ("jobs", "least_value", "most_value", "most_objective")
        assert [summary[name] for name in fields] == expected
        assert summary["parameter"] == "cost of chairs" and summary["optimal"] == expected[0]
        assert len(listed(caller, sweep=first["id"])) == expected[0]


def test_a_cursor_belongs_to_its_order(group):
    operator = group[0]
    by_name = operator.call("GET", "/v1/jobs?sort=name&limit=1")["next"]
    for query in (f"sort=seconds&cursor={by_name}", f"cursor={by_name}", "sort=name&cursor=3"):
        assert "cursor" in refusal(operator.request("GET", f"/v1/jobs?{query}"), 400)
    assert "nonzeros" in refusal(operator.request("GET", "/v1/jobs?sort=size"), 400)


def test_the_operator_lists_members_with_their_use(group):
    members = group[0].call("GET", "/v1/members")["members"]
    assert [(member["name"], member["role"]) for member in members] == [
        ("finance", "member"),
        ("grid", "member"),
        ("operator", "operator"),
    ]
    assert (
        members[1]["use"]["stored_bytes"] == group[1].call("GET", "/v1/me")["use"]["stored_bytes"]
    )
    assert members[1]["use"]["stored_bytes"] > 0 and math.isfinite(
        members[1]["use"]["core_seconds"]
    )


@pytest.mark.parametrize(
    ("request_", "description"),
    [
        ({}, None),
        ({"columns": [{"pattern": "*s", "scale": 2}]}, "cost of *s × 2"),
        ({"columns": [{"index": 0, "upper": 2, "cost": 1}]}, "cost of chairs = 1; chairs ≤ 2"),
        ({"cold": True, "options": {"tolerance": 1e-9}}, "tolerance=1e-09; cold start"),
        ({"repair": {"columns": [{"name": "chairs"}]}}, "repair by moving chairs"),
        ({"columns": [{"index": 0, "lower": 1}] * 7}, "chairs ≥ 1; " * 5 + "and 2 more"),
    ],
)
def test_a_fork_says_what_it_changed(shared_daemon, request_, description):
    fork = shared_daemon.post(shared_daemon.submit(SHOP, wait=60), "fork", request_, wait=60)
    assert fork.get("description") == description


def test_a_job_has_an_activity_only_while_it_has_a_worker(shared_daemon):
    job = shared_daemon.submit(medium_model(), **ENDLESS)
    until(lambda: shared_daemon.get(job).get("activity") == "first_order")
    running = shared_daemon.get(job)
    assert running["activity_seconds"] >= 0 and running["phases"][0]["phase"] == "first_order"
    assert "activity" not in shared_daemon.post(job, "cancel")
