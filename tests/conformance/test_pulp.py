"""The tests that PuLP runs on each of its solvers."""

from pulp.tests import test_pulp as theirs

from saddle.pulp import Saddle


class TestPulp(theirs.BaseSolverTest.PuLPTest):
    solveInst = Saddle
