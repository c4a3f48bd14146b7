"""Integer columns go in and come out through each format, the command and Python."""

import json
import struct

import numpy as np
import pytest
import scipy.optimize

import saddle
from tests.e2e.conftest import CASES, phases_of, refusal
from tests.support import random_mip
from tests.support.daemon import generate, solve
from tests.support.daemon import saddle as command
from tests.support.lp import VECTORS
from tests.support.mip import fault_of, highs_solution, read_mip

# With 2 tables and 2 chairs it earns 14. Its relaxation earns 15.5.
SHOP = {
    "maximize": True,
    "objective": [3, 4],
    "matrix": {"row_starts": [0, 2, 4], "columns": [0, 1, 0, 1], "values": [2, 2, 1, 3]},
    "row_upper": [9, 8.5],
    "column_names": ["chairs", "tables"],
}
BY_NAME = {
    "maximize": True,
    "variables": [{"name": "chairs", "cost": 3, "integer": True}, {"name": "tables", "cost": 4}],
    "constraints": [
        {"terms": {"chairs": 2, "tables": 2}, "upper": 9},
        {"terms": {"chairs": 1, "tables": 3}, "upper": 8.5},
    ],
}
MPS = """NAME
ROWS
 N cost
 L all
COLUMNS
 a 'MARKER' 'INTORG'
 marked cost -1 all 1
 bounded cost -1 all 1
 b 'MARKER' 'INTEND'
 plain cost -1 all 1
 binary cost -1 all 1
 most cost -1 all 1
 least cost 1 all 1
RHS
 rhs all 100
BOUNDS
 UP b bounded 7.5
 UP b plain 2.5
 BV b binary
 UI b most 3.5
 LI b least -2.5
ENDATA
"""
LP = """Minimize
 - marked - bounded - plain - binary - most + least
Subject To
 marked + bounded + plain + binary + most + least <= 100
Bounds
 bounded <= 7.5
 plain <= 2.5
 most <= 3.5
 least >= -2.5
Binaries
 marked binary
Generals
 bounded most
 least
End
"""


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_each_way_of_marking_a_column(text):
    result = solve(text.encode())
    assert (result["status"], result["x"]) == ("optimal", [1, 7, 2.5, 1, 3, -2])
    assert solve(text.encode(), relax_integrality=True)["x"] == [1, 7.5, 2.5, 1, 3.5, -2.5]


def test_columns_named_like_sections():
    text = "max\n gen + bin + end\nst\n gen <= 2.5\n end <= 3.5\nGenerals\ngen end\nBinaries\nbin\nend\n"
    result = solve(text.encode())
    assert (
        result["x"] == [2, 1, 3] and "line 7: 'gen' is read as the column" in result["warnings"][0]
    )


def test_cases():
    assert solve(CASES / "integer-columns.mps")["primal_objective"] == -11
    # Presolve finds that a switch is at least 1e-8, which is not 0.
    tiny_flow = solve(CASES / "small-flow-behind-big-m.lp")
    assert (tiny_flow["status"], tiny_flow["primal_objective"]) == ("optimal", pytest.approx(5.02))


@pytest.mark.filterwarnings("ignore:.*constant")
@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_written_files_mean_the_same_to_us_and_to_highs(tmp_path, suffix):
    """An integer column without bounds is a binary in MPS, so open ones need theirs spelled out."""
    path = tmp_path / f"model.{suffix}"
    for seed in range(20):
        mip = random_mip.open_ended(np.random.default_rng(seed))
        mip.column_lower[0], mip.column_upper[0] = 0, [1, np.inf][seed % 2]
        mip.row_lower[np.isfinite(mip.row_upper)] = -np.inf
        mip.to_model().write(path)
        ours, theirs = saddle.Model.read(path), read_mip(path)
        assert list(ours.integrality) == list(theirs.is_integer) == list(mip.is_integer), seed
        for name in VECTORS:
            assert (
                list(getattr(ours, name)) == list(getattr(theirs, name)) == list(getattr(mip, name))
            )


def test_json_and_downloads(shared_daemon):
    job = shared_daemon.submit({"model": SHOP | {"integer_columns": [1, 0]}})
    result = shared_daemon.result(job)
    assert (job["integers"], result["x"], result["dual_objective"]) == (2, [2, 2], 14)
    assert result["feasible"] and result["mip_gap"] == 0 and not result["vertex"]
    assert shared_daemon.get(job, "model")["integer_columns"] == [0, 1]
    for form in ("mps", "lp"):
        file = shared_daemon.request("GET", f"/v1/jobs/{job['id']}/model?format={form}").content
        assert solve(file)["x"] == [2, 2]
    assert shared_daemon.solve({"model": BY_NAME})["x"] == [3, 1.5]
    assert "mip_gap" not in shared_daemon.solve({"model": SHOP})


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        (SHOP | {"integer_columns": [2]}, {}, "integer_columns[0] is 2"),
        (SHOP | {"integer_columns": [1, 1]}, {}, "lists indices"),
        (SHOP | {"integer_columns": [0.5]}, {}, "integer_columns"),
        (BY_NAME | {"integer_columns": [0]}, {}, "variables"),
        (BY_NAME, {"mip_gap": -1}, "mip_gap"),
        (BY_NAME, {"node_limit": -1}, "node_limit"),
        (BY_NAME, {"ranks": 2}, "ranks"),
    ],
)
def test_refusals(shared_daemon, model, options, cause):
    reply = shared_daemon.request("POST", "/v1/jobs", json={"model": model, "options": options})
    assert cause in refusal(reply, 400)


def test_or_tools_model():
    """An MPModelProto that maximises one variable, which is an integer of at most 2.5."""
    variable = b"\x11" + struct.pack("<d", 2.5) + b"\x19" + struct.pack("<d", 1) + b"\x20\x01"
    model = b"\x08\x01\x1a" + bytes([len(variable)]) + variable
    assert solve(model, format="mpmodel")["x"] == [2]
    assert solve(model, format="mpmodel", relax_integrality=True)["x"] == [2.5]


def test_the_command(tmp_path):
    (path := tmp_path / "plants.mps").write_bytes(generate("commitment", 5000))
    mip = read_mip(path)
    done = command("solve", path, "--mip-gap", 0, "--output", tmp_path / "plan.sol")
    lines = (tmp_path / "plan.sol").read_text().splitlines()
    x = np.array([float(line.split()[1]) for line in lines if line[0] != "#"])
    assert done.returncode == 0 and fault_of(mip, x) is None
    assert mip.objective(x) == pytest.approx(mip.objective(highs_solution(mip)), rel=1e-9)
    assert all(word in done.stderr.decode() for word in ("nodes", "incumbent", "bound"))
    stopped = command("solve", path, "--node-limit", 0, "--json")
    result = json.loads(stopped.stdout)
    assert (stopped.returncode, result["status"], result["feasible"]) == (5, "node_limit", False)
    assert result["primal_objective"] is None and "x is not one" in result["message"]
    for flag in ("--write-ranging", "--write-basis"):
        refused = command("solve", path, flag, tmp_path / "extra")
        assert refused.returncode != 0 and b"integer" in refused.stderr


@pytest.mark.parametrize("method", ["simplex", "barrier", "halpern", "pdhg"])
def test_a_named_method_solves_the_root(method):
    model = generate("commitment", 1500)
    result = solve(model, method=method, mip_gap=0)
    assert result["primal_objective"] == pytest.approx(solve(model, mip_gap=0)["primal_objective"])
    assert phases_of(result)[1] == ("first_order" if method in ("halpern", "pdhg") else method)


def test_milp_and_linprog_match_scipy(client):
    statuses = set()
    for seed in range(25):
        mip = random_mip.tiny(np.random.default_rng(seed))
        arguments = {
            "integrality": mip.is_integer,
            "bounds": (
                np.where(mip.is_integer, np.ceil(mip.column_lower), mip.column_lower),
                mip.column_upper // 1,
            ),
            "constraints": (mip.A, mip.row_lower, mip.row_upper) if mip.A.shape[0] else None,
        }
        ours, theirs = (
            saddle.milp(mip.c, **arguments, client=client),
            scipy.optimize.milp(mip.c, **arguments),
        )
        assert (ours.status, ours.keys()) == (theirs.status, theirs.keys()), seed
        assert ours.fun == pytest.approx(theirs.fun), seed
        statuses.add(ours.status)
    assert statuses == {0, 2}
    shop = saddle.linprog([-3, -4], [[2, 2], [1, 3]], [9, 8.5], integrality=[1, 0], client=client)
    assert (list(shop.x), shop.mip_gap, shop.mip_dual_bound) == ([3, 1.5], 0, -15)
    with pytest.raises(ValueError, match="semi-continuous"):
        saddle.milp([1], integrality=[2], client=client)


def test_a_start_is_the_first_incumbent(client):
    mip = random_mip.lot_sizing(np.random.default_rng(1))
    best = client.solve(mip.to_model(), mip_gap=0)
    kept = client.solve(mip.to_model(), x=best.x, node_limit=0)
    assert kept.feasible and kept.primal_objective == pytest.approx(best.primal_objective)
    # Of a start that is not feasible the integers are kept, and the rest is solved anew.
    trace = client.submit(mip.to_model(), x=best.x * mip.is_integer)
    trace.wait()
    assert trace.trace()[1]["primal_objective"] == pytest.approx(best.primal_objective)
    assert client.solve(mip.to_model(), x=-1 - best.x, mip_gap=0).primal_objective == pytest.approx(
        best.primal_objective
    )


def test_a_solver_changes_integrality():
    solver = saddle.Solver(
        saddle.Model([3, 4], [[2, 2], [1, 3]], row_upper=[9, 8.5], maximize=True)
    )
    assert solver.solve().primal_objective == 15.5
    solver.set_integrality([0, 1], True)
    assert list(solver.solve().x) == [2, 2]
    solver.add_columns([[1], [0]], c=[1.25], integrality=[1])
    assert list(solver.solve().x) == [2, 2, 1]
    solver.delete_columns([0])
    assert list(solver.solve().x) == [2, 5] and list(solver.model.integrality) == [1, 1]
    solver.set_integrality([0, 1], False)
    assert solver.solve().vertex


def test_pulp(client):
    import pulp

    from saddle.pulp import Saddle

    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    chairs, tables = (pulp.LpVariable(name, 0, cat="Integer") for name in ("chairs", "tables"))
    for part in (3 * chairs + 4 * tables, 2 * chairs + 2 * tables <= 9, chairs + 3 * tables <= 8.5):
        problem += part

    def run(**keywords):
        problem.solve(Saddle(msg=False, client=client, **keywords))
        return problem.sol_status, chairs.value(), tables.value()

    assert run(mip=False) == (pulp.LpSolutionOptimal, 2.5, 2)
    assert run(maxNodes=0) == (pulp.LpSolutionNoSolutionFound, None, None)
    chairs.setInitialValue(1)
    assert run(maxNodes=0, warmStart=True) == (pulp.LpSolutionIntegerFeasible, 1, 0)
    assert run(gapRel=0, gapAbs=0) == (pulp.LpSolutionOptimal, 2, 2)


def test_pyomo(monkeypatch):
    import pyomo.environ as pyo

    import saddle.pyomo  # noqa: F401

    monkeypatch.setenv("SADDLE_URL", "local")
    m, solver = pyo.ConcreteModel(), pyo.SolverFactory("saddle")
    m.x = pyo.Var(range(2), domain=pyo.NonNegativeIntegers, initialize=1)
    m.profit = pyo.Objective(expr=3 * m.x[0] + 4 * m.x[1], sense=pyo.maximize)
    m.labour = pyo.Constraint(expr=2 * m.x[0] + 2 * m.x[1] <= 9)
    m.wood = pyo.Constraint(expr=m.x[0] + 3 * m.x[1] <= 8.5)
    stopped = solver.solve(m, warmstart=True, options={"node_limit": 0})
    assert (stopped.solver.termination_condition, stopped.problem.lower_bound) == (
        "maxIterations",
        7,
    )
    results = solver.solve(m, options={"mip_rel_gap": 0})
    assert (m.profit(), results.problem.lower_bound, results.problem.upper_bound) == (14, 14, 14)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_cvxpy(client):
    import cvxpy

    from saddle.cvxpy import Saddle

    x, overtime = cvxpy.Variable(2, integer=True), cvxpy.Variable(boolean=True)
    rows = [x >= 0, 2 * cvxpy.sum(x) <= 9 + 2 * overtime, x[0] + 3 * x[1] <= 8.5]
    problem = cvxpy.Problem(cvxpy.Maximize(3 * x[0] + 4 * x[1] - overtime), rows)
    with pytest.raises(cvxpy.SolverError, match="node limit"):
        problem.solve(Saddle(client), node_limit=0)
    x.value = np.ones(2)
    assert problem.solve(Saddle(client), node_limit=0) == 7 and problem.status == "user_limit"
    assert problem.solve(Saddle(client), mip_gap=0) == 15 and list(x.value) == [4, 1]
