"""SciPy's tests of linprog with HiGHS, with Saddle's linprog in its place."""

import pytest
from scipy.optimize.tests import test_linprog as theirs

import saddle


@pytest.fixture(autouse=True)
def linprog(monkeypatch):
    monkeypatch.setattr(theirs, "linprog", saddle.linprog)


class TestLinprog(theirs.LinprogHiGHSTests):
    method = "highs-ipm"
    options = {}
