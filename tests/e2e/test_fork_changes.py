"""Forks that add and delete lines, and take edits as arrays."""

import numpy as np
import pytest

import saddle
from tests.e2e.conftest import CASES, SANITIZER, medium_model, refusal
from tests.support.daemon import Daemon
from tests.support.random_edits import Walk
from tests.support.random_lp import highs_verdict


@pytest.fixture(scope="module")
def workshop(shared_daemon):
    job = shared_daemon.submit((CASES / "workshop.lp").read_bytes())
    shared_daemon.result(job)
    return job


def changes_in(difference):
    return [(each["field"], each["name"]) for each in difference["model"]["changes"]]


def test_every_change_at_once(shared_daemon, workshop):
    request = {
        "add_columns": [{"name": "desks", "cost": 60, "terms": {"labour": 3}, "upper": 5}],
        "add_rows": [
            {"name": "paint", "terms": {"desks": 1}, "columns": [0], "values": [1], "upper": 50},
            {"terms": {"tables": 1}, "upper": 30},
        ],
        "set_costs": {"column_names": ["stools"], "values": [21]},
        "set_column_bounds": {"columns": [3], "lower": [1], "upper": [None]},
        "set_row_bounds": {"rows": [1], "upper": [650]},
        "set_coefficients": {"row_names": ["wood"], "columns": [4], "values": [2]},
        "rows": [{"name": "labour", "scale": 2}],
        "delete_rows": ["paint", 3, {"pattern": "contract_*"}],
        "delete_columns": [{"name": "beds"}],
    }
    fork = shared_daemon.post(workshop, "fork", request)
    result, job = shared_daemon.result(fork), shared_daemon.get(fork)
    assert result["row_names"] == ["labour", "wood", "paint", "r7"]
    assert result["column_names"] == ["chairs", "tables", "stools", "desks"]
    assert result["x"] == [45, 30, 40, 5] and result["row_activities"] == [265, 405, 50, 30]
    assert (job["rows"], job["columns"], job["nonzeros"]) == (4, 4, 11)
    assert job["description"].startswith("add column desks; add 2 rows; set 1 cost; ")
    assert changes_in(shared_daemon.get(fork, "difference"))[:6] == [
        *(("added", "desks"), ("removed", "beds"), ("added", "r7")),
        *(("removed", name) for name in ("storage", "contract_tables", "contract_beds")),
    ]


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"add_rows": [{}, {"terms": {"sofas": 1}}]}, "add_rows[1]: none of the model's columns"),
        ({"add_rows": [{"columns": [0, 1], "values": [1]}]}, "add_rows[0] has 2 columns but 1"),
        ({"add_columns": [{"rows": [6], "values": [1]}]}, "add_columns[0]: index 6 is not among"),
        ({"add_columns": [{"lower": "inf"}]}, "add_columns[0] has a lower bound of +infinity"),
        ({"set_costs": {"values": [1]}}, "set_costs names no columns, and so must be for all 4"),
        ({"set_costs": {"columns": [1]}}, "set_costs has no numbers to set"),
        ({"set_costs": {"columns": [0, 1], "values": [1]}}, "has 1 in values, but 2 in columns"),
        ({"set_row_bounds": {"rows": [0], "row_names": ["wood"], "upper": [1]}}, "has both rows"),
        ({"set_coefficients": {"rows": [0], "values": [1]}}, "needs rows, columns and values"),
        ({"delete_rows": [0, 6]}, "delete_rows[1]: index 6 is not among the model's 6 rows"),
        ({"delete_rows": [0.5]}, "delete_rows[0] must be a whole number"),
        ({"delete_rows": [True]}, "delete_rows[0] must be a name, an index or an object"),
        ({"add_rows": [{"name": "new"}], "delete_rows": ["new"]}, "none of the model's rows"),
    ],
)
def test_refusals(shared_daemon, workshop, request_, words):
    reply = shared_daemon.request("POST", f"/v1/jobs/{workshop['id']}/fork", json=request_)
    assert words in refusal(reply, 400)


def test_a_fork_cannot_outgrow_the_limits(tmp_path):
    with Daemon(tmp_path, "--max-rows", 6) as daemon:
        job = daemon.submit((CASES / "workshop.lp").read_bytes())
        reply = daemon.request("POST", f"/v1/jobs/{job['id']}/fork", json={"add_rows": [{}]})
        assert "limit of 6 rows" in refusal(reply, 413)


# Python cannot load a sanitized library.
@pytest.fixture(params=["daemon"] if SANITIZER else ["local", "daemon"])
def client(request, shared_daemon):
    return saddle.Client("local" if request.param == "local" else shared_daemon.url)


def test_lines_without_names_keep_the_ones_they_went_by(client):
    job = client.submit(saddle.Model([1, 1, 1], np.eye(3), row_lower=[1, 2, 3]))
    job.wait()
    fork = job.fork(delete_rows=0, add_rows=[{"terms": {"x0": 1}, "lower": 7}])
    assert (fork.wait().row_names, fork.wait().x.tolist()) == (["r1", "r2", "r3"], [7, 2, 3])
    assert changes_in(fork.difference()) == [("added", "r3"), ("removed", "r0")]


def test_a_fork_with_a_cut_is_warm(client, tmp_path):
    (tmp_path / "medium.mps").write_bytes(medium_model())
    job = client.submit(tmp_path / "medium.mps")
    cold = job.wait()
    cut = np.arange(len(cold.x)) == cold.x.argmax()
    warm = job.fork(
        add_rows={"A": cut, "upper": 0.99 * cold.x.max()},
        delete_rows=cold.row_status.index("basic"),
    ).wait()
    assert warm.vertex and 0 < warm.iterations < cold.iterations / 10


def test_a_chain_of_forks_agrees_with_highs(client):
    walk = Walk(1, named=True)
    job, statuses = client.submit(walk.model()), set()
    for _ in range(60):
        method, keywords = walk.step()
        if method == "set_objective":
            job = client.submit(walk.model())
        else:
            job = job.fork(**{method: keywords.popitem()[1] if "delete" in method else keywords})
        result, lp = job.wait(), walk.lp()
        is_crossed = (lp.row_lower > lp.row_upper).any() or (
            lp.column_lower > lp.column_upper
        ).any()
        status, objective = ("primal_infeasible", None) if is_crossed else highs_verdict(lp)
        assert result.status == status and result.row_names == list(walk.rows["name"])
        assert status != "optimal" or result.primal_objective == pytest.approx(objective)
        statuses.add(status)
    assert statuses >= {"optimal", "primal_infeasible"}
