"""What presolve finds along chains of time steps."""

import numpy as np
import scipy.sparse as sp

from tests.support import checker
from tests.support.daemon import solve
from tests.support.lp import Lp


def chain(steps, growth):
    """The rows x[t + 1] - growth x[t], last step first."""
    return sp.diags([-growth, 1.0], [0, 1], shape=(steps, steps + 1), format="csr")[::-1]


def test_a_unit_that_can_never_start_stays_off():
    """A residual of 1e-9 in one step would let it run at full power forty steps later."""
    steps = 120
    upper = np.r_[0.0, np.ones(steps)]
    rows = np.full(steps, -np.inf), np.zeros(steps)
    lp = Lp(chain(steps, 2), -np.ones(steps + 1), *rows, np.zeros(steps + 1), upper)
    for method in ("barrier", "halpern"):
        result = solve(lp, method=method)
        assert (result["status"], result["primal_objective"]) == ("optimal", 0)
        assert checker.errors(lp, result["x"], result["y"]).passes(1e-9)


def test_a_store_that_must_overflow_needs_no_method():
    steps = 500
    bounds = np.zeros(steps + 1), np.full(steps + 1, 400.0)
    costs = np.resize([1.0, -1.0], steps + 1)
    lp = Lp(chain(steps, 1), costs, np.ones(steps), np.full(steps, 2.0), *bounds)
    result = solve(lp, conflict="off")
    assert (result["status"], result["iterations"]) == ("primal_infeasible", 0)
    assert checker.proves_infeasible(lp, result["ray"])
    assert len(solve(lp)["conflict"]["rows"]) == 401
