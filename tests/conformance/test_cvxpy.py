"""The linear programs that CVXPY tries on each of its solvers."""

import pytest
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
