"""What presolve and the simplex method's blocks find along chains of time steps."""

import numpy as np
import pytest
import scipy.sparse as sp

from tests.support import checker
from tests.support.basis_checker import vertex_of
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


HOURS, PLANTS = 7000, 20
BY_BLOCKS = {"method": "simplex", "presolve": "false", "conflict": "off"}


def dispatch(is_free):
    """An hour has plants and a store's level, which only rows bound if it `is_free`.

    A block then lacks some of those rows, and is unbounded although the whole is not.
    """
    random = np.random.default_rng(1)
    change = sp.diags([1.0, -0.99], [0, -1], shape=(HOURS, HOURS))
    plants = sp.kron(sp.identity(HOURS), np.ones((1, PLANTS)))
    pairs = sp.diags([1.0, 1.0], [0, -1], shape=(HOURS, HOURS))
    matrix = sp.bmat([[plants, -change], [None, pairs], [None, change]], format="csr")
    demand, ones = random.uniform(5, 15, HOURS), np.ones(HOURS)
    costs = np.r_[random.uniform(1, 50, HOURS * PLANTS), random.uniform(-30, 30, HOURS)]
    reach = np.inf if is_free else 6
    lower = np.r_[np.zeros(HOURS * PLANTS), -reach * ones]
    upper = np.r_[random.uniform(1, 3, HOURS * PLANTS), reach * ones]
    rows = np.r_[demand, 0 * ones, -3 * ones], np.r_[demand, 12 * ones, 3 * ones]
    return Lp(matrix, costs, *rows, lower, upper)


@pytest.mark.parametrize("is_free", [False, True])
def test_blocks_lead_to_the_optimal_vertex(is_free):
    lp = dispatch(is_free)
    result = solve(lp, **BY_BLOCKS)
    vertex = vertex_of(lp, result["column_status"], result["row_status"])
    assert vertex.is_exact(result["primal_objective"])


def test_a_block_without_a_feasible_point_is_proved_on_the_whole():
    lp = dispatch(False)
    lp.row_lower[HOURS // 2] = lp.row_upper[HOURS // 2] = 100
    result = solve(lp, **BY_BLOCKS)
    assert result["status"] == "primal_infeasible" and checker.proves_infeasible(lp, result["ray"])


def test_a_block_that_is_truly_unbounded_makes_the_whole_so():
    lp = dispatch(False)
    first = PLANTS * (HOURS // 2)
    lp.column_lower[first], lp.column_upper[first + 1] = -np.inf, np.inf
    lp.c[first : first + 2] = 2, 1
    result = solve(lp, **BY_BLOCKS)
    assert result["status"] == "dual_infeasible" and checker.proves_dual_infeasible(
        lp, result["ray"]
    )
