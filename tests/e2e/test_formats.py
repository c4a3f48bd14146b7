"""Model files as people and programs write them."""

import bz2
import csv
import gzip
import json
import lzma
import re
import subprocess
import sys

import numpy as np
import pytest

from tests.e2e.conftest import CASES, SHOP, refusal
from tests.support.daemon import saddle, solve
from tests.support.lp import read, to_highs
from tests.support.random_lp import random_lp

EXPECTED = list(csv.reader((CASES / "expected.tsv").read_text().splitlines()[1:], delimiter="\t"))
EXIT_CODES = {"optimal": 0, "refused": 2, "primal_infeasible": 3, "dual_infeasible": 4}
TYPED = "Maximize\n profit: 3 stühle + 2 tables\nSubject To\n a: stühle + tables <= 4\n stühle + 3 tables <= 9\nBounds\n stühle <= 3\nEnd\n"


@pytest.mark.parametrize(
    ("name", "outcome", "detail", "note"), EXPECTED, ids=[row[0] for row in EXPECTED]
)
def test_cases(shared_daemon, name, outcome, detail, note):
    done = saddle("solve", CASES / name, "--json")
    reply = shared_daemon.request(
        "POST", "/v1/jobs?iteration_limit=100000", data=(CASES / name).read_bytes()
    )
    assert done.returncode == EXIT_CODES[outcome]
    if outcome == "refused":
        for message in (done.stderr.decode(), refusal(reply, 400)):
            assert detail in message and ("line 10" in message or "line 10" not in note)
        return
    for result in (json.loads(done.stdout), shared_daemon.result(reply.json())):
        assert result["status"] == outcome and (result["warnings"] or "warning" not in note)
        assert outcome != "optimal" or result["primal_objective"] == pytest.approx(
            float(detail), rel=1e-9, abs=1e-9
        )
        assert result["vertex"] == (outcome == "optimal")
    if method := re.search(r"also with method=(\w+)", note):
        alone = solve(CASES / name, method=method[1], iteration_limit=100000)
        assert alone["status"] == outcome
        assert alone["primal_objective"] == pytest.approx(float(detail), rel=1e-6)


def test_messages_name_what_is_to_blame():
    assert "'x'" in solve(CASES / "crossed-bounds.lp")["message"]
    assert "rows 'most' and 'least'" in solve(CASES / "infeasible-rows.lp")["message"]
    relaxed = solve(CASES / "integer-columns.mps", relax_integrality=True)
    assert relaxed["primal_objective"] == pytest.approx(-11, abs=1e-4) and relaxed["warnings"]


def zstd(data):
    return subprocess.run(["zstd"], input=data, capture_output=True, check=True).stdout


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zstd])
def test_compression(compress):
    assert solve(compress(SHOP[:50]) + compress(SHOP[50:]))["primal_objective"] == pytest.approx(
        11, abs=1e-4
    )
    packed = compress(SHOP)
    for damaged in (packed[:-3], packed[:40] + bytes([packed[40] ^ 1]) + packed[41:]):
        assert saddle("solve", "-", input=damaged).returncode == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_editors_encodings(encoding, ending):
    for text in (TYPED, SHOP.decode().lower().replace("chairs", "stühle")):
        result = solve(text.rstrip().replace("\n", ending).encode(encoding))
        assert result["column_names"][0] == "stühle" and result[
            "primal_objective"
        ] == pytest.approx(11, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "objective"),
    [
        ("max 3x+2y st x+y<=4 end", 12),
        ("Maximize:\n 3 * x \u2212 y\ns.t.\n c: x \u2264 2 y + 1\n 2 <= x + y <= 4\nEnd", 8),
        ("min\n bin + st\nst\n end: bin + st >= 2\n 3 <= st\nbounds\n bin >= 1\nend", 4),
        (
            "min\n x[a-b,1] + 7\nsubject to\n empty: >= -1\n r:\n+2 x[a-b,1]\n>= 4\nbin\ngen\nsemi\nend",
            9,
        ),
        (
            "OBJNAME b\nROWS\n N a\n N b\n G r\nCOLUMNS\n x a 9 b 1\n x r 1\nRHS\n one r 2\n two r 5\nENDATA",
            2,
        ),
        (
            "ROWS\nN c\nG r\nCOLUMNS\nx c 1 r 1\ny c -1\nRHS\nRHS r -3\nBOUNDS\nMI b x\nUP b y 4\nENDATA",
            -7,
        ),
    ],
)
def test_dialects(text, objective):
    assert solve(text.encode(), tolerance=1e-9)["primal_objective"] == pytest.approx(objective)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("min\n x + [ x ^ 2 ] / 2\nst\nend", "quadratic"),
        ("min\n x\nst\n b = 1 -> x >= 1\nend", "indicator"),
        ("min\n x\nst\nsos\n s: S1:: x:1\nend", "SOS"),
        ("min\n x\nst\nsemi-continuous\n x\nend", "semi-continuous"),
        ("min\n 2,5 x\nst\nend", "line 2: '2,5'"),
        ("min\n x\nst\n x >= 1", "End"),
        ("min\n x y\nst\nend", "line 2"),
        (SHOP.decode().replace("UP bnd", "SC bnd"), "semi-continuous"),
        (
            "min\n buy_2024-01 + y\nst\nend",
            "line 2: 'buy_2024-01' can be one name or a subtraction",
        ),
        (
            "min\n x\nst\n new-york + x >= 1\nend",
            "line 4: 'new-york' can be one name or a subtraction",
        ),
        ("min\n plant-1 + plant-2\nst\nend", "'plant-1' can be one name or a subtraction"),
        ("min\n 2030_wind\nst\nend", "line 2: '2030_wind' can be one name, or 2030 times '_wind'"),
        ("min\n 2 2030wind\nst\nend", "'2030wind' follows a number"),
        ("min\n x + y;\nst\n x + y >= 1\nend", "'y;' can be a name of its own"),
        ("min\n x\nst\n x >= 1;\nend", "lp_solve"),
        ('/* a */ # b\n{"model": {}}', "JSON has no comments"),
        ('[{"model": {}}]', "must be an object"),
        (SHOP.decode() * 2, "more than one model"),
    ],
)
def test_refusals(text, cause):
    done = saddle("solve", "-", input=text.encode())
    assert done.returncode == 2 and cause in done.stderr.decode()


@pytest.mark.parametrize(
    ("text", "objective", "warning"),
    [
        ("max 3x+2y st x-y<=4 \n x+y<=4 end", 12, None),
        ("max 3x + 2y st x + y <= 4 end", 12, None),
        ("max 3x + 2y st 2x + 2y <= 8 end", 12, "'3x' is read as a number times a name"),
        ("max 2030x st x <= 1 end", 2030, "'2030x' is read as a number times a name"),
        ("max x + y st x-y >= 2 \n x <= 3 end", 4, "line 1: 'x-y' is read as a subtraction"),
        ("min x;1; st\n need-1: x;1; >= 2\nend", 2, None),
        ("\\* typed *\\\nMaximize\n obj: 3x+2y\nst\n x+y<=4\nend", 12, None),
        (SHOP.decode().replace("bnd chairs", "bnd stools"), 12, "'stools' appears in BOUNDS"),
    ],
)
def test_a_likely_reading_is_taken_and_a_possible_one_is_warned_of(text, objective, warning):
    result = solve(text.encode(), tolerance=1e-9)
    assert result["primal_objective"] == pytest.approx(objective)
    assert [warning in each for each in result["warnings"]] == ([True] if warning else [])


@pytest.mark.parametrize("file_format", ["mps", "lp"])
def test_downloaded_models_read_back_to_the_same_numbers(shared_daemon, file_format):
    for seed in range(25):
        lp, rng = random_lp(seed, "feasible"), np.random.default_rng(seed)
        lp.row_lower, lp.row_upper = lp.row_lower - rng.random(), lp.row_upper + 100 * rng.random()
        names = [f"item {j}" if j % 2 else "end" for j in range(len(lp.c))]
        job = shared_daemon.submit(
            {"model": lp.to_json() | {"column_names": names}}, iteration_limit=0
        )
        text = shared_daemon.request(
            "GET", f"/v1/jobs/{job['id']}/model?format={file_format}"
        ).content
        back = shared_daemon.get(shared_daemon.submit(text, iteration_limit=0), "model")
        assert {name: back[name] for name in lp.to_json()} == lp.to_json()


# One model with a unique optimum and unique duals, as each tool writes it. Maximising, it is negated.
COSTS, MATRIX, LOWER, UPPER = (
    [2, 3, -1.5],
    [[1, 1, 1], [1, -2, 0], [0, 1, 3]],
    [-4, 0, 0],
    [9, 8, 7],
)
RHS = [6, 1, 10]


def relations(x):
    sums = [sum(a * v for a, v in zip(row, x, strict=True) if a) for row in MATRIX]
    return [sums[0] >= RHS[0], sums[1] == RHS[1], sums[2] <= RHS[2]]


def objective(x, sign):
    return sum(sign * c * v for c, v in zip(COSTS, x, strict=True))


def write_pulp(path, sign):
    import pulp

    problem = pulp.LpProblem("p", pulp.LpMinimize if sign > 0 else pulp.LpMaximize)
    x = [pulp.LpVariable(f"x{j}", LOWER[j], UPPER[j]) for j in range(3)]
    problem += objective(x, sign)
    for relation in relations(x):
        problem += relation
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))


def write_pyomo(path, sign):
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=lambda _, j: (LOWER[j], UPPER[j]))
    model.goal = pyo.Objective(
        expr=objective(model.x.values(), sign), sense=pyo.minimize if sign > 0 else pyo.maximize
    )
    model.rows = pyo.Constraint(range(3), rule=lambda m, i: relations(list(m.x.values()))[i])
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def write_linopy(path, sign):
    import linopy

    model = linopy.Model()
    x = [model.add_variables(LOWER[j], UPPER[j], name=f"x{j}") for j in range(3)]
    for relation in relations(x):
        model.add_constraints(relation)
    model.add_objective(objective(x, sign), sense="min" if sign > 0 else "max")
    model.to_file(path)


def write_highspy(path, sign):
    write_pulp(path.with_suffix(".lp"), sign)
    to_highs(read(path.with_suffix(".lp"))).writeModel(str(path))


def write_glpsol(path, sign):
    write_pulp(path.with_name("source.lp"), sign)
    flag = "--wlp" if path.suffix == ".lp" else "--wmps" if sign > 0 else "--wfreemps"
    subprocess.run(
        ["glpsol", "--lp", path.with_name("source.lp"), "--check", flag, path],
        check=True,
        capture_output=True,
    )


def write_ortools(path, sign):
    # In a process of its own, because it bundles another HiGHS.
    script = f"""
from ortools.linear_solver import linear_solver_pb2, pywraplp
solver, proto = pywraplp.Solver.CreateSolver("GLOP"), linear_solver_pb2.MPModelProto()
x = [solver.NumVar(lower, upper, "") for lower, upper in zip({LOWER}, {UPPER})]
sums = [sum(a * v for a, v in zip(row, x)) for row in [*{MATRIX}, {[sign * c for c in COSTS]}]]
for relation in (sums[0] >= {RHS[0]}, sums[1] == {RHS[1]}, sums[2] <= {RHS[2]}):
    solver.Add(relation)
(solver.Minimize if {sign} > 0 else solver.Maximize)(sums[3])
solver.ExportModelToProto(proto)
texts = {{".lp": solver.ExportModelAsLpFormat(False), ".mps": solver.ExportModelAsMpsFormat(False, False)}}
open({str(path)!r}, "wb").write(texts[{path.suffix!r}].encode() if {path.suffix!r} in texts else proto.SerializeToString())
"""
    subprocess.run([sys.executable, "-c", script], check=True)


WRITERS = [write_pulp, write_pyomo, write_linopy, write_highspy, write_glpsol, write_ortools]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("write", "suffix"), [*((w, s) for w in WRITERS for s in ("mps", "lp")), (write_ortools, "pb")]
)
def test_models_from_other_tools(tmp_path, write, suffix, sign):
    write_pulp(tmp_path / "reference.lp", sign)
    highs = to_highs(read(tmp_path / "reference.lp"))
    highs.run()
    write(tmp_path / f"model.{suffix}", sign)
    options = {"format": "mpmodel"} if suffix == "pb" else {}
    if (write, suffix, sign) == (write_glpsol, "mps", -1):
        assert "sense" in solve(tmp_path / "model.mps")["warnings"][0]
        options = {"sense": "maximize"}
    result = solve(tmp_path / f"model.{suffix}", tolerance=1e-10, **options)
    assert result["primal_objective"] == pytest.approx(highs.getObjectiveValue())
    assert result["y"][:3] == pytest.approx(highs.getSolution().row_dual, abs=1e-6)


def test_glpks_objective_constant(tmp_path):
    (tmp_path / "m.mod").write_text("var x >= 1; minimize cost: 2 * x + 5; s.t. r: x <= 3; end;")
    subprocess.run(
        ["glpsol", "-m", "m.mod", "--check", "--wfreemps", "m.mps"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    text = (tmp_path / "m.mps").read_text()
    assert solve(tmp_path / "m.mps")["primal_objective"] == (
        7 if " 5" in text.split("RHS")[-1] else 2
    )
