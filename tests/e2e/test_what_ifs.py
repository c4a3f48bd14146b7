"""Edits by pattern, labels, differences and sweeps."""

import csv
import sqlite3
import subprocess
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from tests.e2e.conftest import ENDLESS, SHOP, medium_model, refusal
from tests.support.daemon import Daemon, saddle
from tests.support.lp import read
from tests.support.random_lp import highs_verdict

PLANT = b"""min
 cost: 3 gas_day + 4 gas_night + 5 coal_day + 5 coal_night
st
 demand_day: gas_day + coal_day >= 10
 demand_night: gas_night + coal_night >= 6
 fuel: gas_day + gas_night <= 12
end
"""
GAS = {"columns": [{"pattern": "gas_*"}], "scales": [2, 0.5, 1.5, 1]}


def named_model(variables, constraints):
    return {"model": {"variables": variables, "constraints": constraints}}


def test_edits_take_patterns_and_are_recorded(shared_daemon):
    parent = shared_daemon.submit(PLANT)
    edits = {
        "columns": [
            {"pattern": "gas_*", "scale": 2},
            {"pattern": "coal_?ay", "field": "bounds", "value": 7},
        ],
        "rows": [{"pattern": "demand_*", "scale": 1.5}, {"name": "fuel", "value": 20}],
    }
    fork = shared_daemon.post(parent, "fork", edits)
    model = shared_daemon.get(fork, "model")
    assert fork["edits"] == edits and "edits" not in parent
    assert (
        model["objective"] == [6, 8, 5, 5]
        and model["column_lower"][2] == model["column_upper"][2] == 7
    )
    assert model["row_lower"] == [15, 9, None] and model["row_upper"] == [None, None, 20]
    done = saddle(
        "fork",
        parent["id"],
        "--scale-cost",
        "gas_*=2",
        "--patterns",
        "--rhs",
        "f*=20",
        "--url",
        shared_daemon.url,
    )
    model = shared_daemon.get({"id": done.stdout.decode().strip()}, "model")
    assert model["objective"] == [6, 8, 5, 5] and model["row_upper"][2] == 20


def test_brackets_are_plain_and_stars_take_no_exponential_time(shared_daemon):
    names = ["flow[a,1]", "flowa", "a" * 200, "é*"]
    parent = shared_daemon.submit(named_model([{"name": name, "cost": 1} for name in names], []))
    for pattern, costs in {"flow[*]": [2, 1, 1, 1], "?\\*": [1, 1, 1, 2]}.items():
        fork = shared_daemon.post(parent, "fork", {"columns": [{"pattern": pattern, "cost": 2}]})
        assert shared_daemon.get(fork, "model")["objective"] == costs
    request = {"columns": [{"pattern": "*a" * 80 + "b", "cost": 2}]}
    assert "fits none" in refusal(
        shared_daemon.request("POST", f"/v1/jobs/{parent['id']}/fork", json=request), 400
    )


def test_jobs_are_listed_by_label(daemon):
    first, second = (
        daemon.submit(SHOP, label=["march", "wind's"]),
        daemon.submit(SHOP, label="march"),
    )
    listed = [
        daemon.call("GET", "/v1/jobs", params={"label": label})["jobs"]
        for label in ("march", "wind's", "wind")
    ]
    assert [[job["id"] for job in jobs] for jobs in listed] == [
        [second["id"], first["id"]],
        [first["id"]],
        [],
    ]
    assert first["labels"] == ["march", "wind's"]
    assert "control character" in refusal(
        daemon.request("POST", "/v1/jobs?label=a%0Ab", data=SHOP), 400
    )


def test_a_difference_matches_by_name_and_puts_the_largest_first(shared_daemon):
    a, b, gone = (
        {"name": name, "cost": -1, "upper": upper}
        for name, upper in (("flow[a]", 1), ("flow[b]", 2), ("old", 4))
    )
    before = shared_daemon.submit(
        named_model([a, b, gone], [{"name": "cap", "terms": {"flow[a]": 1}, "upper": 50}]), wait=60
    )
    after = shared_daemon.submit(
        named_model(
            [b | {"upper": 12}, a | {"upper": 4}],
            [{"name": "cap", "terms": {"flow[b]": 2}, "upper": 50}],
        ),
        wait=60,
    )
    difference = shared_daemon.get(after, "difference", **{"from": before["id"]})
    assert [(c["name"], c["field"], c.get("change")) for c in difference["model"]["changes"]] == [
        ("old", "removed", None),
        ("flow[b]", "upper", 10),
        ("flow[a]", "upper", 3),
        ("cap", "coefficient", 2),
        ("cap", "coefficient", -1),
    ]
    assert [(c["name"], c["change"]) for c in difference["answer"]["changes"]] == [
        ("flow[b]", 10),
        ("old", -4),
        ("flow[a]", 3),
    ]
    flows = difference["answer"]["families"][0]
    assert [flows[key] for key in ("name", "changed", "from", "to")] == ["flow[*]", 2, 3, 16]
    assert difference["objective"]["change"] == -9
    page = shared_daemon.get(after, "difference", offset=1, limit=2, **{"from": before["id"]})[
        "model"
    ]
    assert page["changes"] == difference["model"]["changes"][1:3] and page["total"] == 5
    assert shared_daemon.get(after, "difference", **{"from": after["id"]})["model"]["total"] == 0
    assert "from" in refusal(
        shared_daemon.request("GET", f"/v1/jobs/{after['id']}/difference"), 400
    )
    assert (
        b"flow[*]"
        in saddle(
            "difference", after["id"], "--from", before["id"][:8], "--url", shared_daemon.url
        ).stdout
    )


def test_a_sweep_is_right_warm_and_stores_no_model(daemon, tmp_path):
    (tmp_path / "plant.lp").write_bytes(PLANT)
    lp, parent = read(tmp_path / "plant.lp"), daemon.submit(PLANT, wait=60)
    sweep = daemon.post(parent, "sweep", GAS | {"label": "gas"}, wait=60)
    assert [job["value"] for job in sweep["jobs"]] == [0.5, 1, 1.5, 2]
    for job in sweep["jobs"]:
        costs = lp.c * np.where([1, 1, 0, 0], job["value"], 1)
        assert job["objective"] == pytest.approx(highs_verdict(replace(lp, c=costs))[1])
        assert daemon.get(job, "model")["objective"] == costs.tolist()
        assert daemon.result(job)["phases"][0]["reason"] == "A starting basis was given."
    assert daemon.get(job)["edits"]["columns"] == [{"pattern": "gas_*", "scale": 2}]
    assert len(daemon.call("GET", "/v1/jobs?label=gas")["jobs"]) == 4
    with closing(sqlite3.connect(daemon.data / "saddle.db")) as db:
        assert db.execute("SELECT count(DISTINCT model) FROM jobs").fetchone() == (1,)
    daemon.call("DELETE", f"/v1/jobs/{parent['id']}")
    text = daemon.request("GET", "/v1/sweep?label=gas&column=gas_*&dual=fuel&format=csv").text
    first = next(csv.DictReader(text.splitlines()))
    assert [float(first[name]) for name in ("value", "gas_day", "gas_night", "dual of fuel")] == [
        0.5,
        10,
        2,
        -3,
    ]
    assert sweep["parameter"] == "factor on the cost of gas_*"
    moving = daemon.call("GET", "/v1/sweep?label=gas&moving=column")
    spans = np.ptp([job["chosen"] for job in moving["jobs"]], axis=0).tolist()
    assert (
        spans == sorted(spans, reverse=True) and "gas_day" in moving["headings"] and spans[-1] > 0
    )
    assert daemon.get(daemon.post(job, "fork", {}), "model")["objective"] == [6, 8, 5, 5]
    again = daemon.post(job, "sweep", {"rows": [{"name": "demand_day"}], "values": [0]}, wait=60)
    assert again["jobs"][0]["objective"] == 30 and again["label"].startswith("sweep-")
    done = saddle(
        "sweep",
        job["id"],
        "--rhs",
        "demand_day",
        "--values",
        "0:20:3",
        "--wait",
        "--url",
        daemon.url,
    )
    assert [line.split()[3] for line in done.stdout.decode().splitlines()[1:]] == [
        "30",
        "80",
        "130",
    ]


def test_each_job_starts_from_its_nearest_neighbour(tmp_path):
    with Daemon(tmp_path, "--workers", 1, "--time-slice", 1e6) as daemon:
        parent = daemon.submit(medium_model(), wait=60)
        request = {"columns": [{"pattern": "*1*"}], "scales": [3, 3]}
        far, beside = daemon.post(parent, "sweep", request, wait=60)["jobs"]
        assert far["iterations"] > 0 and beside["iterations"] == 0


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"scales": [1] * 1001}, 413, "up to 1000 values"),
        ({"scales": []}, 400, "either values or scales"),
        ({"scales": [1, 1e308]}, 400, "not finite"),
        ({"columns": [{"pattern": "oil_*"}]}, 400, "'oil_*' fits none"),
        ({"columns": [{"pattern": "gas_*", "cost": 1}]}, 400, "an edit that has no number"),
        ({"columns": [{"pattern": "gas_*", "field": "price"}]}, 400, "columns[0].field"),
        ({"scales": [1] * 30}, 413, "queue's limit of 20"),
    ],
)
def test_a_bad_sweep_leaves_no_job(tmp_path, change, status, words):
    with Daemon(tmp_path, "--max-queue", 20) as daemon:
        parent = daemon.submit(PLANT)
        assert words in refusal(
            daemon.request("POST", f"/v1/jobs/{parent['id']}/sweep", json=GAS | change), status
        )
        assert len(daemon.call("GET", "/v1/jobs")["jobs"]) == 1


def test_a_sweep_survives_a_kill_a_retry_and_a_salvage(tmp_path):
    with Daemon(tmp_path, "--workers", 1) as daemon:
        parent = daemon.submit(PLANT, wait=60)
        blocker = daemon.submit(medium_model(), priority=1, **ENDLESS)
        request = {
            "method": "POST",
            "path": f"/v1/jobs/{parent['id']}/sweep",
            "json": GAS,
            "headers": {"Idempotency-Key": "k"},
        }
        sweep = daemon.call(**request)
        daemon.kill()
        assert [job["id"] for job in daemon.start().call(**request)["jobs"]] == [
            job["id"] for job in sweep["jobs"]
        ]
        daemon.post(blocker, "cancel")
        done = daemon.call("GET", "/v1/sweep", params={"label": sweep["label"], "wait": 60})
        assert [job["status"] for job in done["jobs"]] == ["optimal"] * 4
        (tmp_path / "copy/data").mkdir(parents=True)
        subprocess.run([*daemon.command, "check", tmp_path / "copy/data/saddle.db"], check=True)
    with Daemon(tmp_path / "copy") as copy:
        assert copy.call("GET", "/v1/sweep", params={"label": sweep["label"]}) == done
