"""Bases in the MPS basis format, and their exchange with other programs."""

import json
import re
import subprocess

import pytest

from saddle._basis_file import read_basis, write_basis
from tests.e2e.conftest import CASES
from tests.support.daemon import generate, saddle, solve
from tests.support.lp import to_highs
from tests.support.random_lp import random_lp

WORKSHOP = CASES / "workshop.lp"


def test_a_basis_file_is_written_and_read_again(tmp_path, shared_daemon):
    model, basis = tmp_path / "model.mps", tmp_path / "model.bas"
    model.write_bytes(generate("capacity", 2000))
    first = json.loads(saddle("solve", model, "--json", "--write-basis", basis).stdout)
    again = solve(model, read_basis=basis)
    assert again["vertex"] and again["iterations"] == 0
    assert [s == "basic" for s in again["row_status"]] == [
        s == "basic" for s in first["row_status"]
    ]
    words = [
        "submit",
        model,
        "--read-basis",
        basis,
        "--write-basis",
        tmp_path / "remote.bas",
        "--json",
    ]
    remote = json.loads(saddle(*words, "--url", shared_daemon.url).stdout)
    assert remote["iterations"] == 0 and (tmp_path / "remote.bas").read_text() == basis.read_text()


OTHERS_BASES = {
    "free": "NAME\n XU tables labour\n XU beds paint\n UL chairs\n UL stools\nENDATA\n",
    "values": "NAME w VALUES\n XU tables labour 36.7\n XU beds paint 13\n UL chairs _dummy_ 60\n UL stools 40\nENDATA",
    "sides left open": "* note\r\nname\r\n XL tables labour\r\n XL beds paint\r\n ul chairs\r\n UL stools\r\nENDATA\r\n",
}


@pytest.mark.parametrize("style", OTHERS_BASES)
def test_other_programs_basis_files_are_read(tmp_path, style):
    (tmp_path / "w.bas").write_bytes(OTHERS_BASES[style].encode())
    result = solve(WORKSHOP, read_basis=tmp_path / "w.bas")
    assert (result["primal_objective"], result["iterations"]) == (5500, 0)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("NAME\n XU sofas labour\nENDATA", "line 2: the model has no column 'sofas'"),
        ("NAME\n XU beds\nENDATA", "line 2: XU must be followed by a column and a row"),
        ("NAME\n UL beds paint\nENDATA", "line 2: UL must be followed by a column"),
        ("NAME\n UL beds\n LL beds\nENDATA", "line 3: column 'beds' is given a second status"),
        ("NAME\n ZZ beds\nENDATA", "line 2: 'ZZ' is not one of"),
        ("NAME\n UL beds\n", "cut short"),
        ("HiGHS_basis_file v2\n", "begins with NAME"),
    ],
)
def test_a_bad_basis_file_is_refused(tmp_path, text, complaint):
    (tmp_path / "w.bas").write_text(text)
    done = saddle("solve", WORKSHOP, "--read-basis", tmp_path / "w.bas")
    assert done.returncode == 2 and complaint in done.stderr.decode()


def test_names_with_spaces_survive_a_basis_file(tmp_path):
    model = CASES / "names-with-spaces.mps"
    saddle("solve", model, "--write-basis", tmp_path / "w.bas")
    assert solve(model, read_basis=tmp_path / "w.bas")["iterations"] == 0


def test_there_is_no_basis_to_write_without_a_vertex(tmp_path):
    done = saddle("solve", WORKSHOP, "--crossover=off", "--write-basis", tmp_path / "w.bas")
    assert done.returncode == 1 and b"--crossover on" in done.stderr
    assert not (tmp_path / "w.bas").exists()


def test_clps_record_for_a_free_column_is_read():
    basis = CASES / "clp-basis.bas"
    result = solve(CASES / "clp-basis.lp", read_basis=basis)
    assert (result["primal_objective"], result["iterations"]) == (11, 0)
    assert result["column_status"] == ["upper", "basic", "free"]
    assert read_basis(basis, ["a", "b", "spare"], ["hours"]) == (
        ["upper", "basic", "lower"],
        ["upper"],
    )


def pivots_of_clp(model, *words):
    done = subprocess.run(
        ["clp", model, "-presolve", "off", *words], capture_output=True, text=True, check=True
    )
    return int(re.search(r"Optimal objective \S+ - (\d+) iterations", done.stdout)[1])


@pytest.mark.parametrize("seed", [*range(12), "long names"])
def test_bases_go_to_clp_and_come_back(tmp_path, seed):
    model, basis = tmp_path / "model.mps", tmp_path / "model.bas"
    if seed == "long names":
        model.write_bytes(generate("storage", 2000))
    else:
        lp = random_lp(seed, "feasible", 20)
        lp.c, lp.maximize = lp.sense * lp.c, False
        to_highs(lp).writeModel(str(model))
    result = solve(model, write_basis=basis)
    assert pivots_of_clp(model, "-basisIn", basis, "-dualSimplex") == 0
    write_basis(
        basis,
        *(result[name] for name in ("column_names", "row_names", "column_status", "row_status")),
    )
    assert pivots_of_clp(model, "-basisIn", basis, "-dualSimplex") == 0
    assert solve(model, read_basis=basis)["iterations"] == 0
    for form in "12":
        pivots_of_clp(model, "-outputFormat", form, "-dualSimplex", "-basisOut", basis)
        assert solve(model, read_basis=basis)["iterations"] == 0
