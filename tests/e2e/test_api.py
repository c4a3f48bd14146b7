"""Submitting in every form, and what comes back."""

import csv
import gzip
import importlib
import io
import json
import subprocess

import pytest

from tests.e2e.conftest import ENDLESS, SHOP, assert_whole_trace, medium_model, refusal
from tests.support.daemon import generate
from tests.support.paths import ROOT

ARRAYS = {
    "maximize": True,
    "objective": [3, 2],
    "row_upper": [4, 9],
    "column_upper": [3, None],
    "matrix": {"row_starts": [0, 2, 4], "columns": [0, 1, 0, 1], "values": [1, 1, 1, 3]},
}
BY_NAME = json.loads((ROOT / "tests/fuzz/seeds/names.json").read_text())["model"]


def assert_shop(objective, y, reduced_costs):
    assert [objective, *y, *reduced_costs] == pytest.approx([11, 2, 0, 1, 0], abs=1e-6)


@pytest.mark.parametrize("model", [ARRAYS, BY_NAME])
def test_both_json_forms(shared_daemon, model):
    reply = shared_daemon.request(
        "POST", "/v1/jobs", json={"model": model, "options": {"tolerance": 1e-8}}
    )
    assert (
        reply.status_code == 202 and reply.headers["Location"] == f"/v1/jobs/{reply.json()['id']}"
    )
    result = shared_daemon.result(reply.json())
    assert_shop(result["primal_objective"], result["y"], result["reduced_costs"])


def test_googles_protobuf_library(shared_daemon, tmp_path, monkeypatch):
    subprocess.run(
        ["protoc", f"--python_out={tmp_path}", "saddle.proto"], cwd=ROOT / "proto", check=True
    )
    monkeypatch.syspath_prepend(tmp_path)
    schema = importlib.import_module("saddle_pb2")
    headers = dict.fromkeys(("Content-Type", "Accept"), "application/x-protobuf")
    for model in (ARRAYS | {"column_upper": [3, float("inf")]}, BY_NAME):
        body = schema.JobRequest(model=model, options={"tolerance": 1e-8}).SerializeToString()
        job = schema.Job.FromString(
            shared_daemon.request("POST", "/v1/jobs", data=body, headers=headers).content
        )
        reply = shared_daemon.request("GET", f"/v1/jobs/{job.id}/result?wait=60", headers=headers)
        result = schema.Result.FromString(reply.content)
        assert_shop(result.primal_objective, result.y, result.reduced_costs)


def test_forms_and_content_encoding(shared_daemon):
    form = {
        "files": {"upload": ("shop.mps.gz", gzip.compress(SHOP))},
        "data": {"tolerance": "1e-9"},
    }
    job = shared_daemon.call("POST", "/v1/jobs?wait=60", **form)
    assert (job["name"], job["status"], job["options"]["tolerance"]) == (
        "shop.mps.gz",
        "optimal",
        1e-9,
    )
    headers = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    assert (
        shared_daemon.submit(gzip.compress(json.dumps({"model": ARRAYS}).encode()), headers)["rows"]
        == 2
    )
    assert "br" in refusal(
        shared_daemon.request("POST", "/v1/jobs", data=SHOP, headers={"Content-Encoding": "br"}),
        415,
    )


def test_large_bodies_stream_both_ways(shared_daemon):
    text = generate("flow", 150_000)
    assert len(text) > 4 << 20
    for body in (
        {"data": text},
        {"data": (text[k : k + 3000] for k in range(0, len(text), 3000))},
        {"files": {"model": text}},
    ):
        job = shared_daemon.call("POST", "/v1/jobs?iteration_limit=0&wait=60", **body)
        assert (
            shared_daemon.request("GET", f"/v1/jobs/{job['id']}/model?format=mps").content == text
        )


def with_model(**changes):
    return {"json": {"model": ARRAYS | changes}}


BAD_REQUESTS = [
    ({"data": b""}, "empty"),
    ({"data": b"hello"}, "not recognised"),
    ({"data": gzip.compress(SHOP)[:-6]}, "cut short"),
    ({"data": b"{\n  oops", "headers": {"Content-Type": "application/json"}}, "line 2"),
    ({"data": b"\x12\x7f", "headers": {"Content-Type": "application/x-protobuf"}}, "protobuf"),
    (
        {"data": b"\x78\x01", "headers": {"Content-Type": "application/x-protobuf"}},
        "field number 15",
    ),
    ({"json": {}}, "no model"),
    ({"json": {"model": ARRAYS, "options": {"tolerence": 1}}}, "options.tolerence"),
    ({"json": {"model": ARRAYS, "start": {"x": [1]}}}, "start.x"),
    ({"json": {"model": BY_NAME | {"variables": [{"name": "chairs"}]}}}, "'tables'"),
    (with_model(objective=[3, None]), "model.objective[1]"),
    ({"json": {"model": {"variables": [{"name": "a", "cost": None}]}}}, "variables[0].cost"),
    (with_model(row_lower=[0]), "row_lower"),
    (with_model(column_lower=["inf", 0]), "lower bound of +infinity"),
    (with_model(matrix={"row_starts": [0, 9, 1], "columns": [0], "values": [1]}), "row_starts"),
    (with_model(matrix={"row_starts": [0, 1, 1], "columns": [2], "values": [1]}), "column 2"),
    ({"data": SHOP, "params": {"tolerance": "-1"}}, "tolerance"),
    ({"data": SHOP, "params": {"colour": "red"}}, "colour"),
    ({"data": SHOP, "params": {"name": b"\xff"}}, "UTF-8"),
    ({"data": SHOP, "params": {"restart": "flexible"}}, "does not apply"),
]


def test_bad_requests_name_the_cause_and_leave_no_job(daemon):
    for request, cause in BAD_REQUESTS:
        assert cause in refusal(daemon.request("POST", "/v1/jobs", **request), 400)
    assert daemon.call("GET", "/v1/jobs") == {"jobs": []}
    assert "no job" in refusal(daemon.request("GET", "/v1/jobs/abc"), 404)
    assert "POST" in refusal(daemon.request("PUT", "/v1/jobs"), 405)


def test_listing_pages_and_filters(daemon):
    names = ["Plan", "plan'; DROP TABLE jobs; --", 'line\nbreak "%"', "other"]
    ids = [daemon.submit(SHOP, name=name, wait=60)["id"] for name in names]

    def listed(**query):
        return [job["id"] for job in daemon.call("GET", "/v1/jobs", params=query)["jobs"]]

    first = daemon.call("GET", "/v1/jobs?limit=3")
    assert [job["name"] for job in first["jobs"]] == names[:0:-1]
    assert listed(cursor=first["next"]) == listed(name="Plan") == listed(id=ids[0][:9]) == ids[:1]
    assert (listed(search="PLAN"), listed(search="%"), listed(state="paused")) == (
        ids[1::-1],
        [ids[2]],
        [],
    )
    assert all(line.startswith("time=") for line in daemon.log.read_text().splitlines())


def test_trace_and_checkpoints(shared_daemon):
    job = shared_daemon.submit(medium_model(), keep_checkpoints="all", tolerance=1e-5, wait=600)
    assert_whole_trace(shared_daemon, job)
    points = shared_daemon.get(job, "trace")["points"]
    assert points[-1]["normalized_gap"] < 1e-3 * points[0]["normalized_gap"]
    starts = {point["restart"]: point for point in reversed(points)}
    kept = shared_daemon.get(job, "checkpoints")["checkpoints"]
    assert [(c["restart"], c["iteration"]) for c in kept] == [
        (n, starts[n]["iteration"]) for n in sorted(starts)
    ]
    assert shared_daemon.get(job, "checkpoints/4")["primal_objective"] == pytest.approx(
        starts[4]["primal_objective"], rel=0.05
    )
    thin = shared_daemon.get(job, "trace", max_points=len(starts) + 4)["points"]
    assert len(thin) <= len(starts) + 4 and all(point in thin for point in starts.values())
    assert shared_daemon.get(job, "trace", after=3)["points"] == points[3:]
    table = csv.DictReader(
        io.StringIO(shared_daemon.request("GET", f"/v1/jobs/{job['id']}/trace?format=csv").text)
    )
    assert [float(row["gap"]) for row in table] == [point["gap"] for point in points]
    few = shared_daemon.submit(medium_model(), keep_checkpoints=2, tolerance=1e-3, wait=600)
    assert len(shared_daemon.get(few, "checkpoints")["checkpoints"]) == 2


def test_waiting_for_the_trace_and_for_the_end(shared_daemon):
    job = shared_daemon.submit(medium_model(), **ENDLESS, wait=0.1)
    assert job["state"] in ("queued", "running")
    first = shared_daemon.get(job, "trace", wait=60)
    assert (
        shared_daemon.get(job, "trace", after=first["next"], wait=60)["points"][0]["seq"]
        == first["next"] + 1
    )
    assert shared_daemon.get(job, "result")["status"] == "in_progress"
    shared_daemon.post(job, "cancel")
    assert shared_daemon.get(job, wait=600)["state"] == "cancelled"


def test_downloads_keep_names_as_text(shared_daemon):
    model = ARRAYS | {"column_names": ["=1+1", 'a,"b"\nc'], "row_names": ["labour", "wood"]}
    job = shared_daemon.submit({"model": model}, wait=60)
    result, path = shared_daemon.result(job), f"/v1/jobs/{job['id']}/result?format="
    rows = list(csv.DictReader(io.StringIO(shared_daemon.request("GET", path + "csv").text)))
    assert [row["name"] for row in rows] == ["'=1+1", 'a,"b"\nc', "labour", "wood"]
    assert [float(row["dual"]) for row in rows] == result["reduced_costs"] + result["y"]
    lines = [
        line.split()
        for line in shared_daemon.request("GET", path + "sol").text.splitlines()
        if line[0] != "#"
    ]
    assert [float(value) for _, value in lines] == result["x"]
    page = shared_daemon.get(job, "solution", kind="rows", search="WO")
    assert (page["total"], page["entries"][0]["index"], page["entries"][0]["upper"]) == (1, 1, 9)


def test_search_ignores_case_in_every_script(daemon):
    model = {"variables": [{"name": "Überschuß", "cost": 1}, {"name": "ΤΙΜΉ"}, {"name": "other"}]}
    job = daemon.submit({"model": model}, name="Été à Łódź", wait=60)
    daemon.submit(SHOP, name="winter")
    found = daemon.call("GET", "/v1/jobs", params={"search": "ÉTÉ À łÓDŹ"})["jobs"]
    assert [each["id"] for each in found] == [job["id"]]
    for text in ("überSCHUSS", "τιμή"):
        assert daemon.get(job, "solution", search=text)["total"] == 1
