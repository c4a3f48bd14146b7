"""The tests that Pyomo runs on each solver of pyomo.contrib.solver, as it runs them on HiGHS."""

import pytest

import saddle.pyomo

theirs = pytest.importorskip("pyomo.contrib.solver.tests.solvers.test_solvers")
pytestmark = pytest.mark.skipif(
    not hasattr(saddle.pyomo, "Persistent"), reason="this Pyomo's interface is too old"
)

TESTS = {
    f"{suite.__name__}.{test.place_as.__name__}": (suite, test.place_as)
    for suite in vars(theirs).values()
    if isinstance(suite, type) and suite.__name__.startswith("Test")
    for name, test in vars(suite).items()
    if name.endswith("_highs") and hasattr(test, "place_as")
}
NOT_LINEAR = {"TestSolvers.test_mutable_quadratic_objective_qp"}


@pytest.mark.parametrize("name", sorted(TESTS.keys() - NOT_LINEAR))
def test_persistent(name):
    suite, test = TESTS[name]
    has_presolve = "use_presolve" in test.__code__.co_varnames[: test.__code__.co_argcount]
    test(suite(), "saddle_persistent", saddle.pyomo.Persistent, *[None] * has_presolve)
