"""saddle-ampl, through Pyomo's interface to any AMPL solver."""

import subprocess

import pyomo.environ as pyo
import pytest

from tests.e2e.conftest import CASES
from tests.support.daemon import CLEAN_ENVIRONMENT
from tests.support.paths import BUILD

PROGRAM = BUILD / "saddle-ampl"


def shop(sense=pyo.maximize):
    model = pyo.ConcreteModel()
    model.chairs, model.tables = pyo.Var(bounds=(0, 3)), pyo.Var(bounds=(0, None))
    model.profit = pyo.Objective(
        expr=-sense * (3 * model.chairs + 2 * model.tables + 1), sense=sense
    )
    model.labour = pyo.Constraint(expr=model.chairs + model.tables + 1 <= 5)
    model.wood = pyo.Constraint(expr=(-5, model.chairs + 3 * model.tables, 9))
    for name in ("dual", "iis"):
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    model.sstatus = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT, datatype=pyo.Suffix.INT)
    return model


def solve(model, **options):
    return (
        pyo.SolverFactory("asl:saddle", executable=str(PROGRAM))
        .solve(model, options=options)
        .solver
    )


def run(model, folder, *words, env=None):
    model.write(str(folder / "model.nl"), io_options={"symbolic_solver_labels": True})
    return subprocess.run(
        [PROGRAM, folder / "model.nl", "-AMPL", *words],
        env=CLEAN_ENVIRONMENT | (env or {}),
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("place", ["local", "daemon"])
def test_duals_and_statuses(shared_daemon, sense, place):
    model = shop(sense)
    solver = solve(model, url="local" if place == "local" else shared_daemon.url)
    assert (
        solver.termination_condition == "optimal" and f"objective {-12 * sense}" in solver.message
    )
    assert (model.chairs.value, model.tables.value) == (3, 1)
    assert (model.dual[model.labour], model.dual[model.wood]) == (-2 * sense, 0)
    assert [
        model.sstatus[part] for part in (model.chairs, model.tables, model.labour, model.wood)
    ] == [4, 1, 4, 1]
    assert " 0 iterations" in solve(model).message
    assert (
        place == "local" or shared_daemon.call("GET", "/v1/jobs")["jobs"][0]["status"] == "optimal"
    )


def test_other_ends():
    model = shop()
    assert (
        solve(model, method="pdhg", presolve="false", iteration_limit=1).termination_condition
        == "maxIterations"
    )
    model.order = pyo.Constraint(expr=model.chairs + 0.1 * model.tables >= 3.5)
    assert solve(model).termination_condition == "infeasible"
    assert model.iis[model.order] == 1 and model.iis[model.chairs] == 3
    for row in (model.order, model.labour, model.wood):
        row.deactivate()
    assert solve(model).termination_condition == "unbounded"


def test_options_come_from_the_environment_and_then_the_command_line(tmp_path):
    env = {"saddle_options": "method=pdhg presolve false iteration_limit=1"}
    for words, last_line in (((), "objno 0 401"), (("iteration_limit=100000",), "objno 0 0")):
        assert run(shop(), tmp_path, *words, env=env).returncode == 0
        assert last_line in (tmp_path / "model.sol").read_text().splitlines()
    done = run(shop(), tmp_path, "tolerance=tight")
    assert done.returncode != 0 and "tolerance" in done.stderr


def test_what_is_not_linear_is_refused_by_name(tmp_path):
    curved, squared = shop(), shop()
    curved.circle = pyo.Constraint(expr=curved.chairs**2 <= 4)
    squared.profit.expr = squared.chairs * squared.tables
    for model, words in (
        (curved, "constraint 'circle' is nonlinear"),
        (squared, "objective 'profit' is nonlinear"),
    ):
        done = run(model, tmp_path)
        assert (
            done.returncode == 2 and words in done.stderr and not (tmp_path / "model.sol").exists()
        )


@pytest.mark.parametrize("place", ["local", "daemon"])
def test_integers(shared_daemon, place):
    """The file puts continuous columns first, then binaries, and then other integers."""
    model, url = shop(), "local" if place == "local" else shared_daemon.url
    model.chairs.domain, model.overtime = pyo.Integers, pyo.Var(domain=pyo.Binary)
    model.chairs.setub(7)
    model.labour.set_value(2 * model.chairs + 2 * model.tables <= 5 + 4 * model.overtime)
    model.profit.expr -= model.overtime
    assert solve(model, url=url, mip_gap=0).termination_condition == "optimal"
    assert (model.chairs.value, model.tables.value, model.overtime.value) == (4, 0.5, 1)
    assert model.dual[model.labour] == 1
    # The values that are there now are the first incumbent.
    assert solve(model, url=url, iteration_limit=0).termination_condition == "maxIterations"
    assert model.profit() == 13
    solve(model, url=url, relax_integrality="true")
    assert model.chairs.value == 4.5
    model.tables.fix(0)
    model.order = pyo.Constraint(expr=2 * model.chairs - 2 * model.overtime == 3)
    assert solve(model, url=url).termination_condition == "infeasible"


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({}, "optimal; objective 11"),
        ({"O0 1\nn0": "O0 1\nn2.5", "C0\nn0": "C0\nn1"}, "optimal; objective 11.5"),
        ({"\n 0 1\n 0 0\n": "\n 2 1\n 0 0\n"}, "optimal; objective 11"),
        ({"O0 1\nn0": "O0 1\no2\nv0\nv1", "\n 0 0 0\n": "\n 0 2 0\n"}, "is nonlinear"),
    ],
)
def test_jumps_objective_is_nonlinear_only_if_its_expression_is(tmp_path, edits, words):
    text = (CASES / "jump.nl").read_text()
    for old, new in edits.items():
        text = text.replace(old, new, 1)
    (tmp_path / "jump.nl").write_text(text)
    command = [PROGRAM, tmp_path / "jump.nl", "-AMPL"]
    done = subprocess.run(
        command, env=CLEAN_ENVIRONMENT, capture_output=True, text=True, check=False
    )
    solution = tmp_path / "jump.sol"
    assert (words + "\n" in solution.read_text()) if done.returncode == 0 else words in done.stderr


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    run(shop(), tmp_path)
    lines = (tmp_path / "model.nl").read_text().splitlines(keepends=True)
    for count in range(len(lines)):
        (tmp_path / "cut.nl").write_text("".join(lines[:count]))
        done = subprocess.run(
            [PROGRAM, tmp_path / "cut.nl", "-AMPL"],
            env=CLEAN_ENVIRONMENT,
            capture_output=True,
            check=False,
        )
        assert done.returncode in (1, 2) and done.stderr, count
