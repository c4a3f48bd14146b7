"""Owners, sharing, tokens that expire, and the audit trail."""

import json
import re
import subprocess

import pytest

from tests.e2e.conftest import CASES, ENDLESS, SHOP, medium_model, refusal
from tests.support.daemon import Daemon, saddle, until
from tests.support.paths import ROOT

SECRET = "secret-plan"
SWEEP = {"columns": [{"index": 0}], "scales": [1, 2]}
PUBLIC = {"getHealth", "getOpenApi", "getDashboard", "getDashboardFile"}
# For each route about a job: its body, and the owner's status on a job that has finished at a vertex.
ON_A_JOB = {
    **dict.fromkeys(
        (
            "getJob",
            "getTrace",
            "getResult",
            "getSolutionPage",
            "listCheckpoints",
            "getModel",
            "getRanging",
            "getDifference",
        ),
        (None, 200),
    ),
    "getCheckpoint": (None, 404),
    "getConflict": (None, 409),
    **dict.fromkeys(("pauseJob", "cancelJob", "resumeJob"), (None, 409)),
    "forkJob": ({}, 202),
    "sweepJob": (SWEEP, 202),
    "shareJob": ({"members": ["guest"]}, 200),
    "deleteJob": (None, 204),
}
# For the others: the statuses of the owner, another member, a reader and the operator.
ELSEWHERE = {
    "submitJob": (202, 202, 403, 202),
    "listJobs": (200, 200, 200, 200),
    "getSweep": (200, 404, 200, 200),
    "getCaller": (200, 200, 200, 200),
    "getMetrics": (200, 200, 200, 200),
    "getAuditTrail": (403, 403, 403, 200),
    "listMembers": (403, 403, 403, 200),
} | dict.fromkeys(PUBLIC, (200, 200, 200, 200))


@pytest.fixture
def group(daemon):
    """The owner, another member, a reader and the operator."""
    return [
        daemon.with_token(*words)
        for words in (
            ("owner", "--member"),
            ("other", "--member"),
            ("reader", "--read-only"),
            ("operator",),
        )
    ]


def ids(caller, **filters):
    return [job["id"] for job in caller.call("GET", "/v1/jobs", params=filters)["jobs"]]


def trail(operator, **filters):
    entries = operator.call("GET", "/v1/audit", params={"limit": 1000} | filters)["entries"]
    return [(entry.get("actor"), entry["action"]) for entry in reversed(entries)]


def test_every_route_for_every_role(daemon, group):
    owner, other, reader, operator = group
    guest = daemon.with_token("guest", "--member")
    parent = owner.submit(SHOP, name=SECRET, wait=60)
    owner.post(parent, "share", {"members": ["guest"]})
    owner.post(parent, "sweep", SWEEP | {"label": SECRET}, wait=60)
    paths = daemon.call("GET", "/v1/openapi.json")["paths"]
    routes = {
        each["operationId"]: (method.upper(), path)
        for path in paths
        for method, each in paths[path].items()
    }
    assert routes.keys() == ON_A_JOB.keys() | ELSEWHERE.keys()
    for name, (body, status) in ON_A_JOB.items():
        method, path = routes[name]
        reading = status if method == "GET" else 403
        for caller, expected in (
            (owner, status),
            (other, 404),
            (reader, reading),
            (guest, reading),
            (operator, status),
            (daemon, 401),
        ):
            job = owner.post(parent, "fork", {}, wait=60)
            owner.post(job, "share", {"members": ["guest"]})
            for headers in ({}, {"Idempotency-Key": job["id"]}) if caller is other else ({},):
                reply = caller.request(
                    method, path.format(id=job["id"], restart=99), json=body, headers=headers
                )
                assert reply.status_code == expected, (name, reply.text)
                assert (
                    caller is not other or refusal(reply, 404) == f"there is no job '{job['id']}'"
                )
    for name, statuses in ELSEWHERE.items():
        method, path = routes[name]
        query = {"label": SECRET} if name == "getSweep" else {}
        for caller, expected in zip(
            [*group, daemon], [*statuses, 200 if name in PUBLIC else 401], strict=True
        ):
            reply = caller.request(
                method,
                path.format(file="main.js"),
                params=query,
                data=SHOP if method == "POST" else None,
            )
            assert reply.status_code == expected, (name, reply.text)
            assert (
                caller is not other
                or not reply.ok
                or (SECRET not in reply.text and parent["id"] not in reply.text)
            )


def test_routes_read_the_store_only_through_the_callers_view():
    direct = [
        path.name for path in (ROOT / "server/api").iterdir() if "store_begin" in path.read_text()
    ]
    assert direct == ["access.c"]


def test_another_members_jobs_show_nowhere(group):
    owner, other, reader, operator = group
    key = {"Idempotency-Key": "same"}
    hidden = owner.submit(SHOP, key, name=SECRET, label="shared-word", wait=60)
    point = owner.post(hidden, "sweep", SWEEP, wait=60)["jobs"][0]
    own = other.submit(SHOP, key, name=SECRET, label="shared-word", wait=60)
    assert (hidden["owner"], own["owner"]) == ("owner", "other") and owner.submit(
        SHOP, key, name=SECRET, label="shared-word"
    )["id"] == hidden["id"]
    for filters in (
        {},
        {"search": "secret"},
        {"name": SECRET},
        {"label": "shared-word"},
        {"state": "finished"},
    ):
        assert ids(other, **filters) == [own["id"]]
    assert ids(other, id=hidden["id"][:6]) == ids(other, owner="owner") == []
    assert ids(operator, owner="other") == [own["id"]] and len(ids(reader)) == 4
    refusal(other.request("GET", f"/v1/jobs/{own['id']}/difference?from={hidden['id']}"), 404)
    refusal(other.request("GET", f"/v1/sweep?job={point['id']}"), 404)
    metrics = other.request("GET", "/metrics").text
    assert 'saddle_jobs{state="finished"} 1\n' in metrics and "owner" not in metrics
    assert 'saddle_owner_queued_jobs{owner="other"} 0' in reader.request("GET", "/metrics").text


def test_sharing_can_be_for_all_and_can_end(group):
    owner, other, _, _ = group
    job, own = owner.submit(SHOP, wait=60), other.submit(SHOP)
    flags = ("--url", owner.url, "--token", owner.token)
    assert saddle("share", job["id"], "--with", "*", *flags).returncode == 0
    assert ids(other) == [own["id"], job["id"]] and ids(owner) == [job["id"]]
    assert ids(other, limit=1, cursor=other.call("GET", "/v1/jobs?limit=1")["next"]) == [job["id"]]
    assert saddle("share", job["id"], "--none", *flags).returncode == 0
    assert ids(other) == [own["id"]]
    assert "no member named 'nobody'" in refusal(
        owner.request("POST", f"/v1/jobs/{job['id']}/share", json={"members": ["nobody"]}), 400
    )


def test_a_replaced_token_keeps_its_jobs_and_an_expired_one_opens_nothing(daemon):
    old = daemon.with_token("grid", "--member")
    job = old.submit(SHOP)
    brief = daemon.with_token("grid", "--expires-days", 1e-8, verb="replace")
    assert "revoked" in refusal(old.request("GET", "/v1/jobs"), 401)
    assert "expired at" in refusal(brief.request("GET", "/v1/jobs"), 401)
    refusal(daemon.request("GET", "/v1/jobs"), 401)
    assert re.search(r"grid .* member expired", daemon.run("token", "list").stdout)
    new = daemon.with_token("grid", "--expires-days", 30, verb="replace")
    assert ids(new) == [job["id"]] and new.call("GET", "/v1/me")["role"] == "member"
    assert daemon.run("token", "list", "--member").returncode == 2


def test_the_audit_trail_outlives_the_job_and_a_kill(daemon, group):
    owner, other, _, operator = group
    job = owner.submit(medium_model(), name="a\x1b[2Jb", **ENDLESS)
    owner.until_iteration(job, 1)
    for caller, action in (
        (operator, "pause"),
        (owner, "resume"),
        (owner, "cancel"),
        (owner, "cancel"),
    ):
        caller.post(job, action)
    owner.post(job, "share", {"members": ["other"]})
    fork = owner.post(job, "fork", {}, iteration_limit=1)
    refusal(other.request("DELETE", f"/v1/jobs/{job['id']}"), 403)
    operator.call("DELETE", f"/v1/jobs/{job['id']}")
    daemon.run("quota", "other", "--threads", 1)
    daemon.run("token", "revoke", "other")
    daemon.kill()
    daemon.start()
    assert trail(operator, subject=job["id"]) == [
        ("owner", "submitted"),
        ("operator", "paused"),
        ("owner", "resumed"),
        ("owner", "cancelled"),
        ("owner", "shared"),
        ("operator", "deleted"),
    ]
    assert trail(operator, subject=fork["id"]) == [("owner", "forked")]
    assert [action for _, action in trail(operator, subject="other")] == [
        "token_created",
        "quotas_set",
        "token_revoked",
    ]
    printed = daemon.run("audit", job["id"]).stdout
    assert len(printed.splitlines()) == 6 and "with other" in printed and "\x1b" not in printed


def test_the_audit_trail_has_its_own_retention(tmp_path):
    with Daemon(tmp_path, "--retain-days", 1e-8) as daemon:
        daemon.submit(SHOP)
        until(lambda: trail(daemon) == [(None, "submitted"), ("(retention)", "deleted")])
    with Daemon(tmp_path, "--retain-audit-days", 1e-8) as daemon:
        job = daemon.submit(SHOP, wait=60)
        until(lambda: not trail(daemon))
        assert daemon.get(job)["status"] == "optimal"


def test_the_alerts_and_the_grafana_dashboard_use_metrics_that_exist(daemon, group):
    owner, _, reader, _ = group
    daemon.run("quota", "owner", "--stored-bytes", "1G")
    for model in (SHOP, (CASES / "short-of-supply.lp").read_bytes()):
        owner.submit(model, wait=60)
    text = reader.request("GET", "/metrics").text
    for line in (
        'saddle_solves_total{status="optimal",phase="simplex"} 1',
        'saddle_solves_total{status="primal_infeasible",phase="conflict"} 1',
        "saddle_solve_seconds_count 2",
        'saddle_queue_wait_seconds_bucket{le="+Inf"} 2',
    ):
        assert f"{line}\n" in text
    subprocess.run(["promtool", "check", "metrics"], input=text, text=True, check=True)
    subprocess.run(
        ["promtool", "test", "rules", ROOT / "tests/monitoring/alerts_test.yml"], check=True
    )
    panels = json.loads((ROOT / "deploy/monitoring/grafana.json").read_text())["panels"]
    queries = str(panels) + (ROOT / "deploy/monitoring/alerts.yml").read_text()
    assert set(re.findall(r"saddle_\w+", queries)) <= set(re.findall(r"^saddle_\w+", text, re.M))
