"""What users of SciPy, PuLP, Pyomo and CVXPY expect of any solver, beyond the right answer."""

import re

import numpy as np
import pytest
import scipy.optimize

import saddle
from tests.support.paths import ROOT


@pytest.fixture(autouse=True)
def environment(shared_daemon, monkeypatch, tmp_path):
    monkeypatch.setenv("SADDLE_URL", shared_daemon.url)
    monkeypatch.chdir(tmp_path)


def options_of(result):
    return saddle.Client().job(result.job_id).info()["options"]


@pytest.mark.parametrize(
    ("arguments", "before"),
    [
        ({"c": [[1, 2], [3, 4]]}, ValueError),
        ({"c": [1, np.nan]}, saddle.SaddleError),
        ({"c": ["a"]}, ValueError),
        ({"c": None}, saddle.SaddleError),
        ({"c": []}, ValueError),
        ({"c": [1], "A_ub": [[np.inf]], "b_ub": [1]}, saddle.SaddleError),
        ({"c": [1], "A_eq": [[1]], "b_eq": [None]}, saddle.SaddleError),
        ({"c": [1], "A_eq": [[1]], "b_eq": [1, 2]}, ValueError),
        ({"c": [1], "method": "guess"}, saddle.SaddleError),
    ],
)
def test_linprog_raises_what_scipy_does_and_what_it_always_did(arguments, before):
    with pytest.raises((TypeError, ValueError)) as theirs:
        scipy.optimize.linprog(**arguments)
    with pytest.raises(theirs.type) as ours:
        saddle.linprog(**arguments)
    assert isinstance(ours.value, before)


def test_linprog_is_as_lenient_as_scipy():
    with pytest.warns(scipy.optimize.OptimizeWarning, match="colour"):
        assert saddle.linprog([1], options={"colour": "red"}).success
    assert saddle.linprog([[1, 2]], options={"time_limit": np.inf, "mip_rel_gap": 0.1}).success
    assert saddle.linprog([1], bounds=(np.inf, np.inf)).status == 2
    assert saddle.linprog([1], bounds=(-np.inf, -np.inf)).status == 2


def test_linprog_knows_every_option_of_the_daemon():
    from saddle._linprog_input import SADDLE_OPTIONS

    message = re.search(
        r"message Options \{(.*?)\}", (ROOT / "proto/saddle.proto").read_text(), re.S
    )
    assert set(re.findall(r"(\w+) = \d+;", message[1])) - SADDLE_OPTIONS == set()


def pulp_shop(names=("chairs", "tables")):
    import pulp

    chairs, tables = pulp.LpVariable(names[0], 0, 3), pulp.LpVariable(names[1], 0)
    shop = pulp.LpProblem("shop", pulp.LpMaximize)
    shop += 3 * chairs + 2 * tables
    shop += chairs + tables <= 4
    shop += chairs + 3 * tables <= 9
    return shop


def test_pulp_settings_can_be_changed_copied_and_stored():
    import pulp

    from saddle.pulp import Saddle

    solver = Saddle(msg=False, tolerance=1e-7, gapRel=0.1)
    solver.timeLimit, solver.mip = 77, False
    solver.optionsDict["presolve"] = False
    for each in (solver, solver.copy(), pulp.getSolverFromDict(solver.toDict())):
        pulp_shop().solve(each)
        names = ("tolerance", "time_limit", "relax_integrality", "presolve")
        assert [options_of(each.result)[name] for name in names] == [1e-7, 77, True, False]


def test_pulp_starts_warm_keeps_files_and_reports_a_limit(tmp_path):
    import pulp

    from saddle.pulp import Saddle

    shop = pulp_shop()
    for variable in shop.variables():
        variable.setInitialValue(1)
    keywords = {"warmStart": True, "keepFiles": True, "logPath": "shop.log"}
    shop.solve(Saddle(msg=False, iteration_limit=0, presolve=False, **keywords))
    assert pulp.LpSolution[shop.sol_status] == "No Solution Found"
    assert shop.objective.value() == pytest.approx(5)
    assert "iteration_limit" in (tmp_path / "shop.log").read_text()
    assert saddle.Client().solve(tmp_path / "shop-pulp.mps").status == "optimal"


def test_pulp_variables_may_share_a_name():
    from saddle.pulp import Saddle

    shop = pulp_shop(("x", "x"))
    shop.solve(Saddle(msg=False))
    assert shop.objective.value() == pytest.approx(11, rel=1e-5)


@pytest.fixture
def pyo():
    import pyomo.environ

    import saddle.pyomo  # noqa: F401

    return pyomo.environ


def fill_shop(pyo, block, domain=None):
    block.x = pyo.Var([0, 1], domain=domain or pyo.NonNegativeReals)
    block.goal = pyo.Objective(rule=lambda b: 3 * b.x[0] + 2 * b.x[1], sense=pyo.maximize)
    block.labour = pyo.Constraint(rule=lambda b: b.x[0] + b.x[1] <= 4.5)
    block.wood = pyo.Constraint(rule=lambda b: b.x[0] + 3 * b.x[1] + 1 <= 10)
    block.dual, block.slack = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return block


def test_pyomo_refuses_an_abstract_model(pyo):
    with pytest.raises(RuntimeError, match="create_instance"):
        pyo.SolverFactory("saddle").solve(fill_shop(pyo, pyo.AbstractModel()))


def test_pyomo_swallows_no_keyword(pyo):
    shop = fill_shop(pyo, pyo.ConcreteModel(), pyo.NonNegativeIntegers)
    solver = pyo.SolverFactory("saddle", presolve=False)
    solver.options.tolerance = 1e-9
    solver.solve(shop, relax_integrality=True, keepfiles=False, symbolic_solver_labels=True)
    assert shop.goal() == pytest.approx(13.5)
    assert [options_of(solver.result)[name] for name in ("tolerance", "presolve")] == [1e-9, False]
    with pytest.raises(saddle.SaddleError, match="tolerence"):
        solver.solve(shop, relax_integrality=True, tolerence=1e-3)
    assert solver.name == "saddle" and solver.version() >= (0, 1, 0)


@pytest.mark.parametrize("is_block", [False, True])
def test_pyomo_fills_the_suffixes_of_a_model_or_a_block(pyo, is_block):
    model = pyo.ConcreteModel()
    model.part = pyo.Block()
    shop = fill_shop(pyo, model.part if is_block else model)
    pyo.SolverFactory("saddle").solve(shop, tolerance=1e-9)
    found = [
        shop.x[0].value,
        shop.dual[shop.labour],
        shop.slack[shop.labour],
        shop.slack[shop.wood],
    ]
    assert found == pytest.approx([4.5, 3, 0, 4.5], abs=1e-6)


def test_pyomo_solves_a_discretised_model(pyo):
    from pyomo import dae

    tank = pyo.ConcreteModel()
    tank.t = dae.ContinuousSet(bounds=(0, 2))
    tank.level = pyo.Var(tank.t)
    tank.inflow = dae.DerivativeVar(tank.level, bounds=(0, 3))
    tank.level[0].fix(1)
    tank.goal = pyo.Objective(expr=-tank.level[2])
    with pytest.raises(ValueError, match="discretis"):
        pyo.SolverFactory("saddle").solve(tank)
    pyo.TransformationFactory("dae.finite_difference").apply_to(tank, nfe=8)
    pyo.SolverFactory("saddle").solve(tank, tolerance=1e-9)
    assert tank.level[2].value == pytest.approx(7)


@pytest.mark.parametrize(
    ("attributes", "least"),
    [
        ({"bounds": [2, 5]}, 2),
        ({"bounds": [2, 5], "nonneg": True}, 2),
        ({"bounds": [-3, 5], "nonneg": True}, 0),
    ],
)
def test_cvxpy_keeps_every_bound(attributes, least):
    import cvxpy

    from saddle.cvxpy import Saddle

    try:
        x = cvxpy.Variable(2, **attributes)
    except ValueError:
        pytest.skip("this version of CVXPY takes one attribute for a variable")
    problem = cvxpy.Problem(cvxpy.Minimize(x[0] - x[1]), [x[0] + x[1] <= 100])
    assert problem.solve(solver=Saddle(), tolerance=1e-9) == pytest.approx(least - 5)


def test_pulp_optimises_a_second_objective_at_the_optimum_of_the_first():
    import pulp

    import saddle.pulp

    for seed in range(100):
        rng = np.random.default_rng(seed)
        matrix, limits = rng.uniform(0, 9, (8, 12)), rng.uniform(50, 99, 8)
        first, second = -matrix[:2].sum(axis=0) * (rng.random(12) < 0.7), rng.normal(size=12)
        problem = pulp.LpProblem("sequence")
        x = [pulp.LpVariable(f"x{j:02}", 0, 10) for j in range(12)]
        for row, limit in zip(matrix.tolist(), limits.tolist(), strict=True):
            problem += pulp.lpDot(row, x) <= limit
        objectives = [pulp.lpDot(c.tolist(), x) for c in (first, second)]
        solver = saddle.pulp.Saddle(msg=False)
        assert problem.sequentialSolve(objectives, solver=solver) == [pulp.LpStatusOptimal] * 2, (
            seed
        )
        best = scipy.optimize.linprog(first, matrix, limits, bounds=(0, 10)).fun
        then = scipy.optimize.linprog(second, [*matrix, first], [*limits, best], bounds=(0, 10)).fun
        assert [each.value() for each in objectives] == pytest.approx([best, then], abs=1e-6), seed
        assert solver.result.vertex


def test_a_result_has_its_basis_and_is_a_start():
    client = saddle.Client()
    model = saddle.Model([3, 2], [[1, 1], [1, 3]], None, [4, 9], 0, [3, None], maximize=True)
    result = client.solve(model)
    assert (result.vertex, result.primal_objective) == (True, 11)
    assert (result.column_status, result.row_status) == (["upper", "basic"], ["upper", "basic"])
    again = client.solve(model, column_status=result.column_status, row_status=result.row_status)
    assert [(phase["phase"], phase["iterations"]) for phase in again.phases] == [("simplex", 0)]
    assert saddle.linprog([-3, -2], [[1, 1]], [4]).column_status == [
        "basic",
        "lower",
    ]
