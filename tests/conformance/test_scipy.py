"""SciPy's tests of linprog with HiGHS and of milp, with Saddle's functions in their place."""

import pytest
from scipy.optimize.tests import test_linprog as theirs
from scipy.optimize.tests import test_milp as their_milp

import saddle


@pytest.fixture(autouse=True)
def replaced(monkeypatch):
    monkeypatch.setattr(theirs, "linprog", saddle.linprog)
    monkeypatch.setattr(their_milp, "milp", saddle.milp)


class TestLinprog(theirs.LinprogHiGHSTests):
    method = "highs-ipm"
    options = {}


class TestLinprogIntegers(theirs.TestLinprogHiGHSMIP):
    pass


globals().update(
    {name: test for name, test in vars(their_milp).items() if name.startswith("test_")}
)
