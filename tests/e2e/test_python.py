"""The Python package and its plug-ins, against what SciPy and the tools give with HiGHS."""

import threading

import numpy as np
import pytest
import scipy.optimize

import saddle
from tests.e2e.conftest import CASES, ENDLESS

# Each is (sign of the objective, demand, capacity); a limit is added to the last.
SITUATIONS = {
    "min": (1, 6, 10),
    "max": (-1, 6, 10),
    "infeasible": (1, 600, 10),
    "unbounded": (1, 6, None),
    "limit": (1, 6, 10),
}


@pytest.fixture(autouse=True)
def environment(shared_daemon, monkeypatch):
    monkeypatch.setenv("SADDLE_URL", shared_daemon.url)


def formulate(x, situation):
    sign, demand, capacity = SITUATIONS[situation]
    rows = [x[0] + x[1] + x[2] >= demand, x[0] - 2 * x[1] == 1, x[0] + x[1] <= 50]
    rows += [x[1] + 3 * x[2] <= capacity] if capacity else []
    return sign * (2 * x[0] + 3 * x[1] - 1.5 * x[2] + 0.5 * x[3] + 7), rows


def settings(situation):
    return {"tolerance": 1e-10} | (
        {"iteration_limit": 0, "presolve": False} if situation == "limit" else {}
    )


def highs_settings(situation):
    return {"presolve": "off"} | ({"simplex_iteration_limit": 0} if situation == "limit" else {})


def test_client_and_job():
    client = saddle.Client()
    shop = saddle.Model(
        [3, 2],
        [[1, 1], [1, 3]],
        row_upper=[4, 9],
        column_upper=[3, None],
        maximize=True,
        row_names=["labour", "wood"],
    )
    job = client.submit(shop, name="shop", tolerance=1e-9, x=[1, 1])
    assert list(job.wait(progress=True).y) == pytest.approx([2, 0], abs=1e-6)
    assert client.job(job.id).trace()[0]["primal_objective"] == 5
    assert job.fork(
        rows={"labour": {"upper": 5}}, columns={0: {"upper": np.inf}}
    ).wait().primal_objective == pytest.approx(15)
    assert len(list(client.jobs(name="shop"))) == 2
    with pytest.raises(saddle.SaddleError, match="line 10"):
        client.submit(CASES / "unknown-row.mps")
    endless = client.submit(shop, **ENDLESS, primal_weight=1e-30)
    with pytest.raises(TimeoutError):
        endless.wait(timeout=0.1)
    endless.cancel()
    with pytest.raises(saddle.SaddleError, match="cancelled"):
        endless.wait()


def test_calls_outlast_a_restart(daemon):
    daemon.kill()
    restart = threading.Timer(0.3, daemon.start)
    restart.start()
    assert saddle.Client(daemon.url).solve(CASES / "ranges.mps").primal_objective == pytest.approx(
        -8777
    )
    restart.join()


def test_linprog_matches_scipy():
    statuses = set()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        n, below, equal = rng.integers(3, 9), rng.integers(1, 9), rng.integers(0, 3)
        arguments = {
            "c": rng.normal(size=n),
            "A_ub": rng.normal(size=(below, n)),
            "b_ub": rng.normal(1, size=below),
            "A_eq": rng.normal(size=(equal, n)),
            "b_eq": rng.normal(size=equal),
            "bounds": [
                [(0, None), (None, None), (-1, 2), (None, 3)][k] for k in rng.integers(0, 4, n)
            ],
        }
        ours = saddle.linprog(**arguments, options={"tol": 1e-10})
        theirs = scipy.optimize.linprog(**arguments, options={"presolve": False})
        assert (
            ours.status,
            ours.success,
            ours.keys() >= theirs.keys() - {"mip_node_count", "mip_dual_bound", "mip_gap"},
        ) == (theirs.status, theirs.success, True), seed
        statuses.add(ours.status)
        for name in ("fun", "x", "slack", "con") * ours.success:
            assert ours[name] == pytest.approx(theirs[name], abs=1e-5, rel=1e-5), seed
        for name in ("ineqlin", "eqlin", "lower", "upper") * ours.success:
            assert ours[name].marginals == pytest.approx(
                theirs[name].marginals, abs=1e-5, rel=1e-5
            ), seed
    assert statuses == {0, 2, 3}
    assert saddle.linprog(**arguments, options={"maxiter": 0, "presolve": False}).status == 1


@pytest.mark.parametrize("situation", SITUATIONS)
def test_pulp(situation):
    import pulp

    from saddle.pulp import Saddle

    def run(solver):
        problem = pulp.LpProblem("p", pulp.LpMaximize if situation == "max" else pulp.LpMinimize)
        x = [pulp.LpVariable(f"x{j}", 0) for j in range(4)]
        goal, rows = formulate(x, situation)
        for part in (goal, *rows):
            problem += part
        status = pulp.LpStatus[problem.solve(solver)]
        return status, lambda: [
            goal.value(),
            *(v.dj for v in x),
            *(r.pi for r in rows),
            *(r.slack for r in rows),
        ]

    ours, theirs = (
        run(Saddle(msg=False, **settings(situation))),
        run(pulp.HiGHS(msg=False, **highs_settings(situation))),
    )
    # With HiGHS, PuLP calls a limit "Optimal".
    assert ours[0] == ("Not Solved" if situation == "limit" else theirs[0])
    if ours[0] == "Optimal":
        # PuLP 2.8 gets no duals or slacks from HiGHS.
        known = [pair for pair in zip(ours[1](), theirs[1](), strict=True) if pair[1] is not None]
        assert [a for a, _ in known] == pytest.approx([b for _, b in known], abs=1e-6)


@pytest.mark.parametrize("situation", SITUATIONS)
def test_pyomo(situation):
    import pyomo.environ as pyo

    import saddle.pyomo  # noqa: F401

    def run(name, options):
        model = pyo.ConcreteModel()
        model.x = pyo.Var(range(4), domain=pyo.NonNegativeReals)
        goal, rows = formulate(model.x, situation)
        model.goal = pyo.Objective(
            expr=goal, sense=pyo.maximize if situation == "max" else pyo.minimize
        )
        model.rows = pyo.Constraint(range(len(rows)), rule=lambda _, i: rows[i])
        model.dual, model.rc = (
            pyo.Suffix(direction=pyo.Suffix.IMPORT),
            pyo.Suffix(direction=pyo.Suffix.IMPORT),
        )
        solvable = situation in ("min", "max")
        results = pyo.SolverFactory(name).solve(model, options=options, load_solutions=solvable)
        numbers = solvable and [
            model.goal(),
            *(model.dual[r] for r in model.rows.values()),
            *(model.rc[v] for v in model.x.values()),
        ]
        return (results.solver.status, results.solver.termination_condition), numbers

    ours, theirs = run("saddle", settings(situation)), run("appsi_highs", highs_settings(situation))
    assert ours[0] == theirs[0] and ours[1] == pytest.approx(theirs[1], abs=1e-6)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("situation", SITUATIONS)
def test_cvxpy(situation):
    import cvxpy

    from saddle.cvxpy import Saddle

    def run(solver, options):
        x = cvxpy.Variable(4, bounds=[0, None])
        goal, rows = formulate(x, situation)
        problem = cvxpy.Problem(
            (cvxpy.Maximize if situation == "max" else cvxpy.Minimize)(goal), rows
        )
        problem.solve(solver=solver, **options)
        return problem.status, problem.status == "optimal" and [
            problem.value,
            *x.value,
            *(float(r.dual_value) for r in rows),
        ]

    ours, theirs = run(Saddle(), settings(situation)), run("HIGHS", highs_settings(situation))
    assert ours[0] == theirs[0] and ours[1] == pytest.approx(theirs[1], abs=1e-6)
