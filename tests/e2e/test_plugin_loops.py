"""Solving again after a change, through CVXPY, Pyomo and linopy."""

from types import SimpleNamespace

import cvxpy as cp
import linopy
import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from scipy.optimize import linprog

import saddle.cvxpy
import saddle.linopy
import saddle.pyomo
from saddle._keyed_solver import KeyedSolver, Line

HOURS = pd.RangeIndex(3, name="hour")


@pytest.fixture(params=["local", "daemon"])
def url(request, shared_daemon, monkeypatch):
    url = "local" if request.param == "local" else shared_daemon.url
    monkeypatch.setenv("SADDLE_URL", url)
    return url


def is_warm(result):
    return "basis" in result.phases[0]["reason"] and "Crossover" not in result.phases[0]["reason"]


def blend():
    rng, x = np.random.default_rng(0), cp.Variable(20, name="x")
    parameters = cp.Parameter(20), cp.Parameter((8, 20)), cp.Parameter(8)
    c, A, b = parameters
    problem = cp.Problem(cp.Minimize(c @ x + 1), [A @ x >= b, x >= 0, x <= 5])

    def shake(parameter):
        is_kept = rng.random(parameter.shape) < 0.8
        parameter.value = rng.uniform(0.5, 1.5, parameter.shape) * (is_kept | (parameter.ndim == 1))

    for parameter in parameters:
        shake(parameter)
    return problem, parameters, shake


def test_cvxpy_goes_on_from_the_last_solve(url):
    problem, (c, A, b), shake = blend()
    problem.solve(solver=saddle.cvxpy.Saddle())
    for parameter in (c, b, A, A, b):
        shake(parameter)
        value = problem.solve(solver=saddle.cvxpy.Saddle())
        result, duals = problem.solver_stats.extra_stats, problem.constraints[0].dual_value
        theirs = linprog(c.value, -A.value, -b.value, bounds=(0, 5))
        assert value == pytest.approx(theirs.fun + 1) and is_warm(result)
        assert duals == pytest.approx(-theirs.ineqlin.marginals, abs=1e-9)
        assert result.column_names[1] == "x[1]"
    if url != "local":
        assert (
            saddle.Client().job(result.job_id).info()["description"] == "set the bounds of 8 rows"
        )
    b.value = b.value + 1000
    assert problem.solve(solver=saddle.cvxpy.Saddle()) == np.inf
    shake(b)
    problem.solve(solver=saddle.cvxpy.Saddle(), warm_start=False)
    assert problem.status == "optimal" and not is_warm(problem.solver_stats.extra_stats)


def test_an_option_holds_for_one_solve(url):
    problem, (c, _, _), shake = blend()
    solver = saddle.cvxpy.Saddle()
    problem.solve(solver=solver)
    shake(c)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=solver, iteration_limit=0)
    assert problem.status == "user_limit"
    problem.solve(solver=solver)
    assert problem.status == "optimal"


def test_the_last_job_may_have_been_deleted(shared_daemon):
    (problem, (c, _, _), shake), client = blend(), saddle.Client(shared_daemon.url)
    problem.solve(solver=saddle.cvxpy.Saddle(client))
    client.job(problem.solver_stats.extra_stats.job_id).delete()
    shake(c)
    problem.solve(solver=saddle.cvxpy.Saddle(client))
    assert problem.status == "optimal" and is_warm(problem.solver_stats.extra_stats)


def dispatch(**gas_keywords):
    model = linopy.Model()
    gas = model.add_variables(0, 4, coords=[HOURS], name="gas", **gas_keywords)
    coal = model.add_variables(0, 6, coords=[HOURS], name="coal")
    model.add_constraints(gas + coal >= pd.Series([3, 8, 5], HOURS), name="demand")
    model.add_objective((2 * gas + 5 * coal).sum())
    return model


@pytest.mark.parametrize("keywords", [{}, {"scaling": 8}], ids=["plain", "scaled"])
def test_linopy_updates_a_solved_model(url, keywords):
    model = dispatch(**keywords)
    solver = linopy.solvers.Solver.from_name("saddle", model, io_api="direct", track_updates=True)
    solver.solve(assign=True)
    gas, coal, demand = model["gas"], model["coal"], model.constraints["demand"]
    updates = [
        (lambda: demand.update(rhs=pd.Series([4, 9, 5], HOURS)), 54),
        (lambda: gas.update(upper=5), 48),
        (lambda: demand.update(lhs=2 * gas + coal), 18),
        (lambda: model.add_objective((gas + coal).sum(), overwrite=True, sense="max"), 33),
        (lambda: demand.update(sign="<="), 16.5),
    ]
    for update, objective in updates:
        update()
        solver.solve(model, assign=True, disallow_rebuild=True)
        assert model.objective.value == objective and is_warm(solver.result)
    assert solver.result.row_names[0] == "demand[0]"
    model.add_constraints(coal >= 7, name="contract")
    solver.solve(model, assign=True)
    assert "contract" in set(saddle.linopy.conflict(model)["name"])


def test_pyomo_keeps_its_basis_through_every_kind_of_change():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), bounds=(0, 4))
    m.demand, m.price = pyo.Param(initialize=5, mutable=True), pyo.Param(initialize=2, mutable=True)
    m.cost = pyo.Objective(expr=m.x[0] + m.price * m.x[1] + 3 * m.x[2])
    m.balance = pyo.Constraint(expr=sum(m.x.values()) >= m.demand)
    m.cuts, m.extra = pyo.ConstraintList(), pyo.Var(bounds=(0, 1))
    solver = SolverFactory("saddle_persistent")
    assert solver.solve(m).incumbent_objective == 6
    changes = [
        (lambda: m.demand.set_value(9), 15),
        (lambda: m.price.set_value(4), 20),
        (lambda: m.cuts.add(m.x[0] <= 2 + m.extra), 23),
        (lambda: m.x[2].fix(3), 24),
        (lambda: m.cuts[1].deactivate(), 21),
        (lambda: m.x[0].setub(6), 15),
    ]
    for change, objective in changes:
        change()
        results = solver.solve(m)
        assert results.incumbent_objective == pyo.value(m.cost) == objective
        assert is_warm(solver.result) and "optimal vertex" in results.solver_log
    assert solver.result.row_names == ["balance"]
    m.x[1].domain = pyo.Integers
    m.demand.set_value(9.5)
    results = solver.solve(m, rel_gap=0)
    assert (results.incumbent_objective, results.objective_bound, m.x[1].value) == (18.5, 18.5, 1)
    legacy = pyo.SolverFactory("saddle_persistent")
    assert pyo.check_optimal_termination(legacy.solve(m, options={"relax_integrality": True}))
    assert m.x[1].value == 0.5
    m.x[1].domain = pyo.Reals
    assert solver.solve(m).incumbent_objective == 17


def test_a_refused_column_does_not_lose_a_change_of_integrality():
    keyed, x, y = KeyedSolver(), SimpleNamespace(name="x"), SimpleNamespace(name="y")
    keyed.costs = {"x": -1}
    keyed.columns.put("x", Line(x, 0, 2.5, {}))
    assert list(keyed.solve().x) == [2.5]
    keyed.costs = {"x": -1, "y": -1}
    keyed.columns.put("x", Line(x, 0, 2.5, {}, is_integer=True))
    keyed.columns.put("y", Line(y, 0, np.nan, {}, is_integer=True))
    with pytest.raises(saddle.SaddleError, match="a bound that is nan"):
        keyed.solve()
    keyed.columns.put("y", Line(y, 0, 1.5, {}, is_integer=True))
    assert list(keyed.solve().x) == [2, 1]


def test_a_column_that_returns_after_a_refused_row_has_its_cost_and_coefficients():
    keyed, owner = KeyedSolver(), SimpleNamespace(name="line")

    def put_the_whole_model():
        keyed.costs = {"x": -1, "y": -3}
        keyed.columns.put("x", Line(owner, 0, 5, {}))
        keyed.columns.put("y", Line(owner, 0, 5, {}))
        keyed.rows.put("r", Line(owner, None, 4, {"x": 1, "y": 2}))

    put_the_whole_model()
    assert list(keyed.solve().x) == [0, 2]
    keyed.costs = {"x": -1}
    keyed.columns.drop("y")
    keyed.rows.put("r", Line(owner, None, np.nan, {"x": 1}))
    with pytest.raises(saddle.SaddleError, match="nan"):
        keyed.solve()
    put_the_whole_model()
    assert list(keyed.solve().x) == [0, 2]
