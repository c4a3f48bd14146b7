"""linopy and PyPSA, locally and against a daemon."""

import linopy
import numpy as np
import pandas as pd
import pytest

import saddle.linopy

HOURS = pd.Index([6, 12, 18], name="hour")


@pytest.fixture(params=["local", "daemon"])
def url(request, shared_daemon):
    return "local" if request.param == "local" else shared_daemon.url


def dispatch(demand=(3, 8, 5), sense="min"):
    model = linopy.Model()
    gas, coal = (
        model.add_variables(0, most, coords=[HOURS], name=name)
        for name, most in (("gas", 4), ("coal", 6))
    )
    model.add_constraints(gas + coal >= pd.Series(demand, HOURS), name="demand")
    model.add_objective((1 if sense == "min" else -1) * (2 * gas + 5 * coal).sum(), sense=sense)
    return model


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_values_and_duals_without_any_file(url, tmp_path, sense, sign):
    model = dispatch(sense=sense)
    model.solver_dir = tmp_path
    assert model.solve("saddle", url=url) == ("ok", "optimal")
    assert (
        model.solution["coal"].values.tolist() == [0, 4, 1] and model.objective.value == sign * 47
    )
    assert (sign * model.dual["demand"]).values.tolist() == [2, 5, 5]
    assert not list(tmp_path.iterdir())


def test_a_basis_file_starts_the_next_solve(url, tmp_path):
    dispatch().solve("saddle", url=url, basis_fn=tmp_path / "plan.bas", log_fn=tmp_path / "log")
    model = dispatch((3, 9, 6))
    model.solve("saddle", url=url, warmstart_fn=tmp_path / "plan.bas")
    assert (
        model.solver_model.result().iterations == 0 and "optimal" in (tmp_path / "log").read_text()
    )
    (tmp_path / "other.bas").write_text("HiGHS_basis_file v2\n")
    with pytest.raises(ValueError, match="line 1.*MPS basis format"):
        model.solve("saddle", url=url, warmstart_fn=tmp_path / "other.bas")


def test_the_conflict_comes_in_labels_and_coordinates(url):
    model = dispatch((3, 11, 5))
    assert model.solve("saddle", url=url) == ("warning", "infeasible")
    assert model.compute_infeasibilities() == [int(model.constraints["demand"].labels.sel(hour=12))]
    members = saddle.linopy.conflict(model)
    assert members[["name", "bound"]].values.tolist() == [
        ["demand", "lower"],
        ["gas", "upper"],
        ["coal", "upper"],
    ]
    assert members["coordinates"].tolist() == [{"hour": 12}] * 3
    assert (
        "demand[12]" in model.format_infeasibilities()
        and "coal[12]" in model.format_infeasibilities()
    )


@pytest.mark.parametrize("freeze", [False, True])
def test_masked_constraints_are_named_whether_frozen_or_not(freeze):
    model = dispatch()
    kept = pd.Series([True, False, True], HOURS)
    model.add_constraints(model["gas"] <= 3, name="cap", mask=kept, freeze=freeze)
    model.solve("saddle", url="local")
    assert model.solver_model.result().row_names[2:] == ["demand[18]", "cap[6]", "cap[18]"]


def test_options_and_limits():
    assert dispatch().solve(
        "saddle", url="local", method="pdhg", presolve=False, iteration_limit=1
    ) == ("ok", "iteration_limit")
    with pytest.raises(saddle.SaddleError, match="tolerence"):
        dispatch().solve("saddle", url="local", tolerence=1)


def test_integers(url, tmp_path):
    model = linopy.Model()
    built = model.add_variables(binary=True, name="built")
    units = model.add_variables(lower=0, upper=9, integer=True, name="units")
    bought = model.add_variables(lower=0, name="bought")
    model.add_constraints(units - 9 * built <= 0, name="site")
    model.add_constraints(4 * units + bought >= 13, name="demand")
    model.add_objective(9 * built + 5 * units + 3 * bought)
    assert model.solve("saddle", url=url, mip_rel_gap=0) == ("ok", "optimal")
    assert (built.solution, units.solution, bought.solution, model.objective.value) == (1, 3, 1, 27)
    model.solve("saddle", url=url, relax_integrality=True)
    assert model.objective.value == pytest.approx(19.5)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_pypsa_agrees_with_highs(url):
    pytest.importorskip("pypsa")
    from tests.support.networks import network

    ours, theirs = network(4, 72), network(4, 72)
    assert ours.optimize(solver_name="saddle", solver_options={"url": url}) == ("ok", "optimal")
    theirs.optimize(solver_name="highs", io_api="direct", log_to_console=False)
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-7)
    np.testing.assert_allclose(
        ours.buses_t.marginal_price, theirs.buses_t.marginal_price, rtol=1e-7, atol=1e-7
    )
    assert ours.storage_units.p_nom_opt.sum() > 0 and ours.lines.s_nom_opt.sum() > 0


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_pypsa_commits_units_as_highs_does(url):
    pytest.importorskip("pypsa")
    from tests.support.networks import with_committable_units

    ours, theirs, relaxed = (with_committable_units(6, 24) for _ in range(3))
    outcome = ours.optimize(solver_name="saddle", solver_options={"url": url, "mip_gap": 0})
    theirs.optimize(solver_name="highs", io_api="direct", log_to_console=False, mip_rel_gap=0)
    relaxed.optimize(solver_name="saddle", solver_options={"url": url, "relax_integrality": True})
    assert outcome == ("ok", "optimal") and set(ours.generators_t.status.values.flat) == {0, 1}
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-8)
    assert relaxed.objective < 0.999 * ours.objective
