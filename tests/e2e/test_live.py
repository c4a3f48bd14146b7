"""saddle.Solver, as a user meets it. test_live_walks.py checks its answers at length."""

import copy
import os
import pickle
import subprocess
import sys
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import saddle
from saddle._names import Axis, Family, Names
from tests.e2e.conftest import CASES, ENDLESS, medium_model
from tests.support.daemon import generate
from tests.support.paths import ROOT

SHOP = saddle.Model(
    [3, 2],
    [[1, 1], [1, 3]],
    None,
    [4, 9],
    0,
    [3, None],
    True,
    0,
    ["labour", "wood"],
    ["chairs", "tables"],
)
ENVIRONMENT = os.environ | {"PYTHONPATH": f"{ROOT / 'client/python'}:{ROOT}"}


@pytest.fixture
def shop():
    solver = saddle.Solver(SHOP)
    assert solver.solve().primal_objective == 11
    return solver


@pytest.fixture
def medium(tmp_path):
    (tmp_path / "medium.mps").write_bytes(medium_model())
    return tmp_path / "medium.mps"


def plain(model):
    fields = vars(model) | {"A": model.A.toarray()}
    return {name: np.asarray(value).tolist() for name, value in fields.items()}


def output_of(program):
    command = [sys.executable, "-c", program]
    return subprocess.run(
        command, env=ENVIRONMENT, capture_output=True, text=True, check=True
    ).stdout


def test_the_method_follows_what_has_changed(shop):
    shop.set_costs("tables", 4)
    result = shop.solve()
    assert result.x.tolist() == [1.5, 2.5] and "primal method" in result.phases[0]["reason"]
    shop.set_row_bounds(["wood"], upper=[15])
    result = shop.solve()
    assert result.x.tolist() == [0, 4] and "dual method" in result.phases[0]["reason"]
    assert (result.iterations, shop.solve().iterations) == (1, 0)


@pytest.mark.parametrize(
    "keys",
    [
        1,
        "tables",
        [1],
        ["tables"],
        range(1, 2),
        np.array([1], np.uint8),
        [False, True],
        (1.0,),
        pd.Index([1]),
    ],
    ids=repr,
)
def test_ways_to_give_a_line(shop, keys):
    shop.set_costs(keys, 7)
    assert shop.model.c.tolist() == [3, 7]


def test_ways_to_give_numbers(shop):
    shop.set_costs(None, [5, 6])
    shop.set_costs([0, "tables", 0], [1, 8, 2])
    shop.set_column_bounds(["tables", "chairs"], lower=pd.Series({"chairs": -1, "tables": -2}))
    shop.set_column_bounds(np.array([True, False]), upper=[None])
    shop.set_row_bounds([], lower=[])
    shop.set_row_bounds("wood", lower=-1e30)
    shop.set_coefficients("wood", ["chairs", "tables"], [0, 5])
    assert plain(shop.model) == plain(
        replace(
            SHOP,
            A=sp.csr_matrix([[1, 1], [0, 5]]),
            c=[2, 8],
            row_lower=[-np.inf] * 2,
            column_lower=[-1, -2],
            column_upper=[np.inf] * 2,
        )
    )


def test_ways_to_give_new_lines(shop):
    shop.add_rows([1, 2], upper=7)
    shop.add_rows(pd.DataFrame({"tables": [3, 0]}, ["a", "b"]), lower=pd.Series({"b": -1, "a": -2}))
    shop.add_columns([1, 0, 0, 0, 2], c=5, upper=1, names="stools")
    shop.add_columns(None, c=[0, -1], lower=None)
    shop.add_rows(sp.coo_matrix(([1, 2], ([0, 0], [4, 4])), (1, 5)))
    model = shop.model
    assert model.row_names == ["labour", "wood", "r2", "a", "b", "r5"]
    assert model.column_names == ["chairs", "tables", "stools", "x3", "x4"]
    assert model.A.toarray()[2:].tolist() == [
        [1, 2, 0, 0, 0],
        [0, 3, 0, 0, 0],
        [0, 0, 2, 0, 0],
        [0, 0, 0, 0, 3],
    ]
    assert model.row_lower[3:5].tolist() == [-2, -1] and model.column_lower[3] == -np.inf


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (
            lambda s: s.set_costs([0, 2], [9, 9]),
            r"set_costs\[1\]: index 2 is not among the model's 2 columns",
        ),
        (lambda s: s.set_costs([0, -1], 9), "index -1 is not among"),
        (lambda s: s.set_costs(np.array([2**32]), 9), "4294967296, which is no index"),
        (lambda s: s.set_costs([0.5], 9), "0.5, which is no index"),
        (lambda s: s.set_costs([True], 9), "mask of 1 entries, but needs 2"),
        (
            lambda s: s.set_costs(["chairs", "sofas"], 9),
            "none of the model's columns is named 'sofas'",
        ),
        (
            lambda s: s.set_costs([0, 1], [9, np.inf]),
            "'tables' would have a cost that is not finite",
        ),
        (lambda s: s.set_costs([0, 1], [9]), r"values has shape \(1,\), but needs 2"),
        (lambda s: s.set_costs([0], np.ma.masked_array([9], [True])), "masked"),
        (lambda s: s.set_row_bounds([0, 1], [1, np.nan]), "'wood' would have a bound that is nan"),
        (lambda s: s.set_column_bounds([0, 1], 1, [2, -np.inf]), "upper bound of -infinity"),
        (lambda s: s.set_coefficients([0, 1], [0, 1], [5, np.nan]), r"\[1\] is not finite"),
        (lambda s: s.set_coefficients([0, 1], [0, 1, 1], 5), "2 rows, but 3 columns"),
        (lambda s: s.set_objective(maximize=False, offset=np.nan), "offset is not finite"),
        (lambda s: s.add_rows([[1, 1, 1]]), "A has 3 columns, but the model has 2"),
        (
            lambda s: s.add_rows([[1, 1], [1, np.nan]], names=["a", "b"]),
            r"add_rows\[1\] has a coeff.*'tables'",
        ),
        (lambda s: s.add_rows([[1, 1]], lower=np.inf), r"lower bound of \+infinity"),
        (lambda s: s.add_rows([[1, 1]], names=["a", "b"]), "names has 2 entries"),
        (lambda s: s.add_rows([[1, 1], [1, 1]], names=["a", "b\0"]), "NUL"),
        (lambda s: s.add_columns([[1], [1]], c=np.nan), "cost that is not finite"),
        (lambda s: s.delete_rows(["labour", "glue"]), r"delete_rows\[1\]: none"),
        (lambda s: s.delete_columns([0, 5]), "index 5"),
        (lambda s: s.solve(tolerence=1), "unknown option"),
    ],
)
def test_a_refused_edit_says_why_and_changes_nothing(shop, edit, words):
    before = plain(shop.model)
    with pytest.raises((saddle.SaddleError, ValueError), match=words):
        edit(shop)
    result = shop.solve()
    assert plain(shop.model) == before and (result.primal_objective, result.iterations) == (11, 0)


def test_made_up_names_stay_distinct_and_repeated_ones_need_an_index(shop):
    shop.add_rows([[1, 0], [0, 1]])
    shop.delete_rows("labour")
    shop.add_rows([[1, 1]])
    shop.add_rows([[1, 1]], names=["wood"])
    assert shop.solve().row_names == ["wood", "r2", "r3", "r4", "wood"]
    with pytest.raises(saddle.SaddleError, match="several rows are named 'wood'"):
        shop.delete_rows("wood")


def test_families_of_names_follow_their_lines():
    names = Names([Family("flow", [Axis("ab"), Axis("12")])])
    solver = saddle.Solver(saddle.Model([1, 2, 3, 4], column_lower=1, column_names=names))
    solver.delete_columns(["flow[a,2]"])
    solver.add_columns(None, c=5, lower=1, names=["spare"])
    solver.set_costs(["flow[b,1]", "spare"], 0)
    assert solver.model.column_names == ["flow[a,1]", "flow[b,1]", "flow[b,2]", "spare"]
    assert solver.solve().primal_objective == 5


def test_a_result_stays_what_it_was(shop):
    shop.set_column_bounds("tables", lower=5)
    infeasible = shop.solve()
    shop.set_column_bounds("tables", lower=0)
    optimal = shop.solve()
    shop.delete_rows([0, 1])
    shop.delete_columns("chairs")
    unbounded = shop.solve()
    del shop
    assert infeasible.conflict["columns"][1]["text"] == "tables >= 5"
    assert optimal.rows["dual"].to_dict() == {"labour": 2, "wood": 0}
    assert unbounded.outcome == "unbounded" and unbounded.unbounded_ray[0]["name"] == "tables"
    for twin in (pickle.loads(pickle.dumps(optimal)), replace(optimal), copy.deepcopy(optimal)):
        assert isinstance(twin, saddle.Result) and twin.column_status == ["upper", "basic"]
    assert asdict(optimal).keys() == asdict(saddle.solve(SHOP)).keys()
    assert repr(optimal).startswith("Result(status='optimal'")


def test_a_model_can_grow_from_nothing_and_be_copied():
    solver = saddle.Solver(saddle.Model([]))
    assert solver.solve().status == "optimal"
    solver.add_rows(np.zeros((1, 0)), lower=2)
    assert solver.solve().status == "primal_infeasible"
    solver.add_columns([4], c=3)
    assert solver.solve().x.tolist() == copy.deepcopy(solver).solve().x.tolist() == [0.5]


def test_ranging_is_of_the_last_solve(shop):
    assert [(each["from"], each["to"]) for each in shop.ranging(pattern="labour")] == [(3, 5)]
    shop.set_costs(0, 1)
    with pytest.raises(saddle.SaddleError, match="no vertex"):
        shop.ranging()


def test_limits_are_of_one_solve_and_the_next_goes_on(medium):
    solver = saddle.Solver(medium)
    solver.solve()
    solver.set_costs(None, solver.model.c * np.linspace(0.5, 2, len(solver.model.c)))
    cut_short = solver.solve(iteration_limit=5)
    assert (cut_short.status, cut_short.iterations, cut_short.vertex) == (
        "iteration_limit",
        5,
        False,
    )
    assert solver.solve(time_limit=1e-9).status == "time_limit"
    assert solver.solve().primal_objective == pytest.approx(
        saddle.solve(solver.model).primal_objective
    )


def test_a_given_basis_and_a_method_without_one(medium):
    cold = saddle.solve(medium)
    given = saddle.Solver(medium, column_status=cold.column_status, row_status=cold.row_status)
    assert given.solve().iterations == 0
    solver = saddle.Solver(medium, method="halpern", tolerance=1e-7)
    first = solver.solve()
    solver.add_rows(np.ones(len(cold.x)), lower=-1)
    again = solver.solve()
    assert (
        not again.vertex and again.status == "optimal" and again.iterations < first.iterations / 4
    )


def test_after_a_large_change_the_other_phases_compete(tmp_path):
    (tmp_path / "storage.mps").write_bytes(generate("storage", 60000))
    solver = saddle.Solver(tmp_path / "storage.mps")
    solver.solve()
    model, rng = solver.model, np.random.default_rng(0)
    solver.set_costs(None, model.c * rng.lognormal(0, 3, len(model.c)))
    factors = rng.uniform(0.1, 1, len(model.row_lower))
    solver.set_row_bounds(None, model.row_lower * factors, model.row_upper * factors)
    result = solver.solve()
    assert "last basis" in result.phases[0]["reason"] and len(result.phases) > 1
    assert result.iterations == sum(phase["iterations"] for phase in result.phases)
    assert result.primal_objective == pytest.approx(saddle.solve(solver.model).primal_objective)


def test_small_solves_start_no_thread():
    program = f"""
import os, saddle, threading
before, threading.Thread = len(os.listdir("/proc/self/task")), None
solver = saddle.Solver({str(CASES / "workshop.lp")!r})
solver.solve(), solver.set_costs(0, 1), solver.solve(), saddle.solve(solver.model)
print(len(os.listdir("/proc/self/task")) - before)
"""
    assert output_of(program) == "0\n"


def test_ctrl_c_stops_a_solve_and_the_model_lives_on(medium):
    program = f"""
import os, saddle, signal, threading
solver = saddle.Solver({str(medium)!r})
threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    solver.solve(**{ENDLESS})
except KeyboardInterrupt:
    print(solver.solve().status)
"""
    assert output_of(program) == "optimal\n"


def test_memory_stays_flat_over_100000_solves():
    program = """
import numpy as np, saddle
rng = np.random.default_rng(0)
rows = rng.random((64, 10))
solver = saddle.Solver(saddle.Model(-rows[0], rows[:8], None, 1, row_names=list("abcdefgh")))
for k in range(100000):
    if k % 4 == 0:
        solver.add_rows(rows[k // 4 % 64], upper=1, names=[f"cut{k}"])
        solver.delete_rows(0)
    solver.set_row_bounds(k % 8, upper=-1 if k % 50 == 7 else 1 + k % 3)
    result = solver.solve()
    if k % 50 == 7:
        assert result.conflict
        solver.set_row_bounds(k % 8, upper=1)
    if k in (10000, 99999):
        print(open("/proc/self/statm").read().split()[1])
"""
    early, late = map(int, output_of(program).split())
    assert (late - early) * os.sysconf("SC_PAGESIZE") < 2**20
