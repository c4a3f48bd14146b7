"""Names that are sent as families, through the API."""

import pytest

from tests.e2e.conftest import refusal

HOURS = {"labels": ["08:00", "09:00"]}
FLOWS = {"name": "flow", "axes": [HOURS, {"labels": ["Köln", "<b>"]}], "members": [3, 0, 1]}
COLUMNS = ["flow[09:00,<b>]", "flow[08:00,Köln]", "flow[08:00,<b>]", "spare"]
MODEL = {
    "objective": [1, 2, 3, 9],
    "matrix": {"row_starts": [0, 2, 4], "columns": [1, 2, 0, 3], "values": [1, 1, 1, 1]},
    "row_lower": [5, 7],
    "column_upper": [4, 4, 4, 4],
    "row_families": [{"name": "demand", "axes": [HOURS]}],
    "column_families": [FLOWS, {"name": "spare"}],
}


def test_they_act_as_the_names_that_they_stand_for(daemon):
    job = daemon.submit({"model": MODEL}, wait=60)
    daemon.stop()
    daemon.start()
    assert daemon.result(job)["column_names"] == daemon.get(job, "model")["column_names"] == COLUMNS
    assert daemon.get(job, "result", names="false")["column_names"] == []
    assert daemon.get(job, "ranging", kind="rows")["entries"][1]["name"] == "demand[09:00]"
    edits = {"columns": [{"pattern": "flow[08*", "upper": 2}, {"name": "spare", "cost": 8}]}
    fork = daemon.post(job, "fork", edits, wait=60)
    assert "demand[08:00]" in fork["message"]
    assert [each["name"] for each in daemon.result(fork)["conflict"]["columns"]] == COLUMNS[1:3]
    changes = daemon.get(fork, "difference")["model"]["changes"]
    assert {change["name"] for change in changes} == set(COLUMNS[1:])


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"row_families": [{"axes": [HOURS]}]}, 400, "row_families[0] has no name"),
        ({"row_families": [{"name": "demand"}]}, 400, "row_families"),
        ({"row_names": ["a", "b"]}, 400, "but not both"),
        ({"column_families": [FLOWS | {"members": [0, 1, 2, 4]}]}, 400, "no member 4"),
        ({"column_families": [FLOWS | {"members": [0, 1, 2, -1]}]}, 400, "no member -1"),
        ({"column_families": [{"name": "x", "axes": [HOURS] * 40}]}, 400, "column_families"),
        (
            {"column_families": [{"name": "x", "axes": [HOURS] * 70, "members": [0, 1, 2, 3]}]},
            400,
            "too many combinations",
        ),
    ],
)
def test_a_bad_family_is_refused_with_its_place(shared_daemon, change, status, words):
    reply = shared_daemon.request("POST", "/v1/jobs", json={"model": MODEL | change})
    assert words in refusal(reply, status)


def test_a_small_request_cannot_stand_for_more_names_than_memory_holds(shared_daemon):
    family = {"name": "x" * 2_000_000, "axes": [HOURS] * 17}
    model = {"objective": [0] * 2**17, "column_families": [family]}
    assert "names" in refusal(shared_daemon.request("POST", "/v1/jobs", json={"model": model}), 413)
