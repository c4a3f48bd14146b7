"""How far a vertex's costs and row bounds can move."""

import csv
import random

import numpy as np
import pytest

from tests.e2e.conftest import CASES, FIRST_ORDER, SHOP, refusal
from tests.support.daemon import saddle
from tests.support.explanations import wrong_ends
from tests.support.lp import read, to_highs
from tests.support.paths import CORPUS, models_in
from tests.support.random_lp import random_lp

WORKSHOP = CASES / "workshop.lp"


def ends(entry):
    return [
        -np.inf if entry["from"] is None else entry["from"],
        np.inf if entry["to"] is None else entry["to"],
    ]


def test_the_workshop_agrees_with_highs(shared_daemon):
    highs = to_highs(read(WORKSHOP))
    highs.run()
    theirs = highs.getRanging()[1]
    job = shared_daemon.submit(WORKSHOP.read_bytes(), wait=60)
    for entry in shared_daemon.get(job, "ranging", kind="columns")["entries"]:
        j = entry["index"]
        assert ends(entry) == pytest.approx(
            [theirs.col_cost_dn.value_[j], theirs.col_cost_up.value_[j]]
        )
    binding = shared_daemon.get(job, "ranging", only="binding")["entries"]
    for entry in binding:
        i = entry["index"]
        assert ends(entry) == pytest.approx(
            [theirs.row_bound_dn.value_[i], theirs.row_bound_up.value_[i]]
        )
        assert entry["price"] == pytest.approx(highs.getSolution().row_dual[i])
    assert len(binding) > 1 and abs(binding[0]["price"]) >= abs(binding[1]["price"])


def test_noise_in_an_ill_conditioned_basis_ends_no_range(shared_daemon):
    job = shared_daemon.submit((CASES / "ranging-too-narrow.lp").read_bytes(), wait=60)
    (entry,) = shared_daemon.get(job, "ranging", kind="columns", pattern="x5")["entries"]
    assert ends(entry) == [0, np.inf] and not entry["one_sided"]


def test_ranges_of_random_models_hold_inside_and_not_outside(shared_daemon):
    checked = 0
    for lp in (random_lp(seed) for seed in range(50)):
        job = shared_daemon.submit(lp, wait=60)
        result = shared_daemon.result(job)
        for entry in shared_daemon.get(job, "ranging")["entries"] if result["vertex"] else ():
            assert not wrong_ends(lp, result, entry), entry
            checked += 1
    assert checked > 300


@pytest.mark.skipif(not CORPUS, reason="LP_CORPUS does not name a folder of public instances")
def test_sampled_ranges_of_netlib(shared_daemon):
    for path in models_in(CORPUS / "netlib")[1::4]:
        job = shared_daemon.submit(path.read_bytes(), wait=600)
        lp, result, total = (
            read(path),
            shared_daemon.result(job),
            shared_daemon.get(job, "ranging", limit=1)["total"],
        )
        for offset in random.Random(0).sample(range(total), 6):
            (entry,) = shared_daemon.get(job, "ranging", offset=offset, limit=1)["entries"]
            assert not wrong_ends(lp, result, entry), (path.name, entry)


def test_degeneracy_makes_a_price_one_sided(shared_daemon):
    job = shared_daemon.submit(
        b"max\n x + y\nst\n a: x <= 1\n b: y <= 1\n c: x + y <= 2\n far: x <= 9\nend\n", wait=60
    )
    entries = shared_daemon.get(job, "ranging", kind="rows")["entries"]
    assert [entry["one_sided"] for entry in entries] == [True, True, True, False]


def test_pages_and_the_csv_have_the_same_ranges(shared_daemon, tmp_path):
    job = shared_daemon.submit(WORKSHOP.read_bytes(), wait=60)
    whole = shared_daemon.get(job, "ranging")
    assert shared_daemon.get(job, "ranging", offset=2, limit=3) == whole | {
        "entries": whole["entries"][2:5]
    }
    saddle("ranging", job["id"], "-o", tmp_path / "remote.csv", "--url", shared_daemon.url)
    saddle("solve", WORKSHOP, "--write-ranging", tmp_path / "own.csv")
    text = (tmp_path / "remote.csv").read_text()
    assert text == (tmp_path / "own.csv").read_text()
    rows = list(csv.DictReader(text.splitlines()))
    assert [[float(row["from"]), float(row["to"])] for row in rows] == list(
        map(ends, whole["entries"])
    )


def test_ranging_needs_a_vertex_and_a_pattern_that_fits(shared_daemon, tmp_path):
    job = shared_daemon.submit(SHOP, wait=60, **FIRST_ORDER)
    path = f"/v1/jobs/{job['id']}/ranging"
    assert "crossover=on" in refusal(shared_daemon.request("GET", path), 409)
    own = saddle(
        "solve", "-", "--method=halpern", "--write-ranging", tmp_path / "r.csv", input=SHOP
    )
    assert own.returncode == 1 and b"needs a vertex" in own.stderr
    shared_daemon.post(job, "resume", crossover="on", wait=60)
    assert "fits no name" in refusal(
        shared_daemon.request("GET", path, params={"pattern": "^x"}), 400
    )
