"""A modelling tool's own names, in conflicts, patterns and tables, and as the name of the job."""

import cvxpy as cp
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest

import saddle.cvxpy
import saddle.linopy
import saddle.pulp
import saddle.pyomo
from tests.support.paths import BUILD

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def newest(daemon):
    return next(saddle.Client(daemon.url).jobs())


def names_in_conflict(result):
    return {member["name"] for kind in ("rows", "columns") for member in result.conflict[kind]}


def test_a_pypsa_network_is_diagnosed_and_repaired_in_its_own_names(client):
    pytest.importorskip("pypsa")
    from tests.support.networks import short_of_power

    network = short_of_power()
    outcome = network.optimize(solver_name="saddle", solver_options={"client": client})
    job, balance = network.model.solver_model, "Bus-nodal_balance[2030-01-01 08:00,town]"
    assert outcome == ("warning", "infeasible") and job.info()["name"] == "Winter week"
    assert balance in job.result().message
    assert names_in_conflict(job.result()) == {
        balance,
        "Generator-fix-p-upper[2030-01-01 08:00,gas]",
        "Line-fix-s-upper[2030-01-01 08:00,link]",
    }
    repaired = job.repair(rows="*nodal_balance*")
    assert repaired.wait().rows["activity"][balance] == 90
    (change,) = repaired.info()["repair"]["changes"]
    assert (change["name"], change["from"], change["to"]) == (balance, 98, 90)
    assert len(repaired.ranging("rows", "Bus-nodal_balance[*,town]")) >= 4


def test_each_linopy_name_belongs_to_its_own_variable(client):
    times = pd.date_range("2030-01-01", periods=2, name="time")
    steps = pd.MultiIndex.from_product([[2030, 2040], ["a", "b\n"]], names=["year", "part"])
    steps.name = "step"
    sites = pd.Index(["north", "south", "east"], name="site")
    least = pd.DataFrame([[1.0, 2, 3], [4, 5, 6]], times, sites)
    model = linopy.Model()
    flow = model.add_variables(least, name="flow", mask=least != 2)
    built = model.add_variables(7, coords=[steps], name="built")
    spare = model.add_variables(8, name="spare")
    model.add_constraints(
        flow.sum("time") <= 50, name="cap", mask=pd.Series(sites != "north", sites)
    )
    model.add_objective(flow.sum() + built.sum() + spare)
    model.solve("saddle", client=client)
    result = model.solver_model.result()
    assert result.columns["value"].to_dict() == {
        "flow[2030-01-01,north]": 1,
        "flow[2030-01-01,east]": 3,
        "flow[2030-01-02,north]": 4,
        "flow[2030-01-02,south]": 5,
        "flow[2030-01-02,east]": 6,
        **{f"built[{year},{part}]": 7 for year in (2030, 2040) for part in ("a", "b?")},
        "spare": 8,
    }
    assert result.rows["activity"].to_dict() == {"cap[south]": 5, "cap[east]": 9}
    assert [entry["name"] for entry in model.solver_model.ranging("columns")] == result.column_names
    assert model.solver_model.info()["name"] == "linopy model of flow, built, spare"
    model.solve("saddle", client=client, names=False)
    assert model.solver_model.ranging("columns")[0]["name"] == "x0"
    fork = model.solver_model.fork(columns={"x1": {"lower": 4}}, rows={"r0": {"lower": 6}}).wait()
    assert (fork.x[1], fork.row_activities[0]) == (4, 6)


def test_cvxpy(client):
    flow, least = cp.Variable((2, 3), name="flow"), np.arange(6.0).reshape(2, 3)
    spare = cp.Variable(name="spare", nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.sum(flow) + cp.abs(spare - 1)), [spare <= 9, flow >= least])
    problem.solve(solver=saddle.cvxpy.Saddle(client))
    result = problem.solver_stats.extra_stats
    for (i, j), value in np.ndenumerate(least):
        assert result.columns["value"][f"flow[{i},{j}]"] == value
        assert result.rows["activity"][f"constraint1[{i},{j}]"] == -value
    assert result.columns["value"]["spare"] == 1
    clash = cp.Problem(cp.Minimize(0), [flow >= least, (flow[1, 2] <= 1).set_label("limit")])
    clash.solve(solver=saddle.cvxpy.Saddle(client))
    assert names_in_conflict(clash.solver_stats.extra_stats) == {"constraint0[1,2]", "limit"}


def test_a_cvxpy_job_is_named_after_its_variables(shared_daemon):
    problem = cp.Problem(cp.Minimize(cp.Variable(name="gas", nonneg=True)))
    problem.solve(solver=saddle.cvxpy.Saddle(saddle.Client(shared_daemon.url)))
    assert newest(shared_daemon).info()["name"] == "CVXPY problem of gas"


def test_pulp(shared_daemon):
    problem, gas = pulp.LpProblem("winter"), pulp.LpVariable("gas_8", 0, 3)
    problem += gas
    problem += gas >= 5, "demand_8"
    problem.solve(saddle.pulp.Saddle(client=saddle.Client(shared_daemon.url), msg=False))
    job = newest(shared_daemon)
    assert job.info()["name"] == "winter"
    assert names_in_conflict(job.result()) == {"gas_8", "demand_8"}


@pytest.mark.parametrize("door", ["plug-in", "ampl"])
def test_pyomo_and_ampl(shared_daemon, door):
    model = pyo.ConcreteModel("winter")
    model.gas = pyo.Var([8, 9], ["town"], bounds=(0, 3))
    model.cost = pyo.Objective(expr=sum(model.gas.values()))
    model.demand = pyo.Constraint([8, 9], rule=lambda m, hour: m.gas[hour, "town"] >= 12 - hour)
    if door == "ampl":
        solver = pyo.SolverFactory("asl:saddle", executable=str(BUILD / "saddle-ampl"))
        solver.options["url"] = shared_daemon.url
    else:
        solver = pyo.SolverFactory("saddle", client=saddle.Client(shared_daemon.url))
    solver.solve(model, symbolic_solver_labels=True, load_solutions=False)
    job = newest(shared_daemon)
    assert job.info()["name"] == "winter"
    assert names_in_conflict(job.result()) == {"gas[8,town]", "demand[8]"}
