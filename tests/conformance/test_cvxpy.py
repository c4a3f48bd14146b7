"""The linear programs that CVXPY tries on each of its solvers."""

import inspect

import cvxpy
import pytest
from cvxpy.tests import test_dpp, test_problem
from cvxpy.tests.solver_test_helpers import StandardTestLPs

from saddle.cvxpy import Saddle

# Two are not for every solver: test_lp_7 imports SDPA, and test_lp_bound_attr is for solvers that
# declare BOUNDED_VARIABLES.
NAMES = [name for name in dir(StandardTestLPs) if name not in ("test_lp_7", "test_lp_bound_attr")]


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("test_lp")])
def test_continuous(name):
    getattr(StandardTestLPs, name)(solver=Saddle())


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("test_mi_lp")])
def test_integer(name):
    getattr(StandardTestLPs, name)(solver=Saddle())


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("test_lp")])
def test_warm_start(name):
    helper = getattr(StandardTestLPs, name)(solver=Saddle())
    value = helper.prob.value
    helper.solve(Saddle(), warm_start=True)
    assert helper.prob.value == pytest.approx(value)
    if helper.prob.status == "optimal":
        assert helper.prob.solver_stats.num_iters == 0
        helper.check_primal_feasibility(4)


# CVXPY's tests of parameters name other solvers. These are given Saddle wherever they solve an LP.
OF_PARAMETERS = {
    f"{suite.__name__}.{name}": (suite, name)
    for suite in (test_dpp.TestDcp, test_problem.TestProblem)
    for name in vars(suite)
    if name.startswith("test_") and "Parameter(" in inspect.getsource(getattr(suite, name))
}


@pytest.mark.parametrize("name", OF_PARAMETERS)
def test_parameters(name, monkeypatch):
    solve, solved = cvxpy.Problem.solve, []

    def solve_if_linear(problem, *arguments, **keywords):
        is_linear = problem.is_dcp() and problem.is_qp() and problem.objective.expr.is_pwl()
        is_linear = is_linear and not any("power" in a.__name__.lower() for a in problem.atoms())
        if not is_linear or "method" in keywords:
            return solve(problem, *arguments, **keywords)
        solved.append(problem)
        kept = {key: keywords[key] for key in keywords.keys() & {"enforce_dpp", "ignore_dpp"}}
        return solve(problem, solver=Saddle(), **kept)

    monkeypatch.setattr(cvxpy.Problem, "solve", solve_if_linear)
    suite, method = OF_PARAMETERS[name]
    suite(method).debug()
    if not solved:
        pytest.skip("it solves no LP")
