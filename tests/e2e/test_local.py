"""The Python package without a daemon, held against the same calls with one."""

import os
import signal
import subprocess
import sys
import threading
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import saddle
from tests.e2e.conftest import CASES, ENDLESS, LONG, medium_model, undisturbed
from tests.support.daemon import generate, until
from tests.support.paths import ROOT

SHOP = saddle.Model([3, 2], [[1, 1], [1, 3]], None, [4, 9], 0, [3, None], True)
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT / "client/python"), "SADDLE_URL": "local"}


@pytest.fixture
def both(shared_daemon):
    return saddle.Client("local"), saddle.Client(shared_daemon.url)


@pytest.fixture
def medium(tmp_path):
    (tmp_path / "medium.mps").write_bytes(medium_model())
    return tmp_path / "medium.mps"


def comparable(result):
    fields = {
        k: v for k, v in asdict(result).items() if k not in ("solve_seconds", "job_id", "phases")
    }
    return {
        name: value.tolist() if isinstance(value, np.ndarray) else value
        for name, value in fields.items()
    }


def assert_alike(both, action):
    here, there = map(action, both)
    assert here == there
    return here


@pytest.mark.parametrize(
    "name",
    [
        "workshop.lp",
        "short-of-supply.lp",
        "unbounded-free-columns.lp",
        "crossed-bounds.lp",
        "ranges.mps",
        "no-rows.lp",
    ],
)
def test_results_are_the_daemons_to_the_bit(both, name):
    assert assert_alike(both, lambda client: comparable(client.solve(CASES / name)))["status"]


@pytest.mark.parametrize("query", [{}, {"only": "binding"}, {"kind": "columns", "pattern": "*a*"}])
def test_ranging(both, query):
    def ranging(client):
        job = client.submit(CASES / "workshop.lp")
        job.wait()
        return job.ranging(**query)

    assert assert_alike(both, ranging)


@pytest.mark.parametrize(
    "request_",
    [
        {"rows": {"supply_a": {"upper": 200}}, "columns": {4: {"upper": None}}},
        {
            "rows": [{"pattern": "demand_*", "scale": 0.5}],
            "columns": [{"pattern": "a_?", "scale": np.float32(2)}],
        },
        {
            "rows": [{"name": "supply_b", "value": 150}],
            "columns": [{"index": 0, "field": "bounds", "value": 7}],
            "sense": "maximize",
        },
        {"repair": True},
        {
            "repair": {
                "rows": {"*": 3, "demand_*": np.inf},
                "columns": [{"name": "overtime", "bound": "upper", "weight": 4}],
            }
        },
        {"repair": {"rows": "irrelevant"}},
    ],
)
def test_forks_and_repairs(both, request_):
    def fork(client):
        parent = client.submit(CASES / "short-of-supply.lp")
        parent.wait()
        job = parent.fork(**request_)
        return comparable(job.wait()), job.info().get("repair"), job.info()["warnings"]

    assert assert_alike(both, fork)[0]["status"]


def test_a_fork_is_warm(medium):
    parent = saddle.Client("local").submit(medium)
    cold = parent.wait()
    assert (
        parent.fork(columns=[{"index": 0, "scale": 1.01}]).wait().iterations < cold.iterations / 10
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda client: client.submit(SHOP, tolerence=1),
        lambda client: client.submit(SHOP, x=[1]),
        lambda client: client.submit(SHOP, column_status=["basic", "up"], row_status=["basic"] * 2),
        lambda client: client.submit(saddle.Model([np.nan])),
        lambda client: client.submit(CASES / "cut-short.mps"),
        lambda client: client.submit(SHOP).fork(rows={"nothing": {"upper": 1}}),
        lambda client: client.submit(SHOP).fork(rows=[{"pattern": "y*", "scale": 1}]),
        lambda client: client.submit(SHOP).fork(rows={0: {"cost": 1}}),
        lambda client: client.submit(SHOP).fork(delete_rows=["r2"]),
        lambda client: client.submit(SHOP).fork(set_costs=([2], [1])),
        lambda client: client.submit(SHOP).repair(rows=[{"name": "r0", "weight": -1}]),
        lambda client: client.submit(SHOP).sweep(rows="r0"),
        lambda client: client.submit(SHOP).sweep(rows={"r0": {"upper": 1}}, values=[1]),
    ],
)
def test_refusals_are_the_daemons(both, call):
    def refusal(client):
        with pytest.raises(saddle.SaddleError) as caught:
            call(client)
        return str(caught.value), caught.value.code, caught.value.status

    assert assert_alike(both, refusal)[2] == 400


def test_what_needs_a_daemon_says_so():
    client = saddle.Client("local")
    job = client.submit(SHOP)
    for call in (
        job.share,
        client.whoami,
        lambda: client.submit(SHOP, ranks=2),
        lambda: job.fork(checkpoint=1),
    ):
        with pytest.raises(saddle.SaddleError, match="needs a daemon"):
            call()


def test_pauses_and_limits_resume_to_the_same_bits(medium):
    client = saddle.Client("local")
    job = client.submit(medium, name="paused", **LONG | {"iteration_limit": 500})
    assert job.wait().status == "iteration_limit"
    job.resume(iteration_limit=LONG["iteration_limit"])
    until(lambda: job.info()["progress"]["iteration"] > 500)
    job.pause()
    assert job.result().status == "in_progress" and [
        each.id for each in client.jobs(name="paused")
    ] == [job.id]
    job.resume()
    assert job.wait().x.tolist() == undisturbed()["x"]
    assert [point["seq"] for point in job.trace()] == list(range(1, len(job.trace()) + 1))


def test_python_runs_on_during_a_solve(medium):
    job = saddle.Client("local").submit(medium, **ENDLESS)
    with pytest.raises(TimeoutError):
        job.wait(timeout=0.1)
    job.cancel()
    assert job.info()["state"] == "cancelled"
    until(lambda: "saddle" not in [thread.name for thread in threading.enumerate()])


def test_ctrl_c_stops_the_solve_and_the_bar_shows(medium):
    script = f"""
import saddle, sys
job = saddle.Client().submit(sys.argv[1], **{ENDLESS})
try:
    job.wait(progress=True)
except KeyboardInterrupt:
    job.pause()
    print(job.info()["state"])
"""
    with subprocess.Popen(
        [sys.executable, "-c", script, medium],
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as child:
        shown = b""
        while b"first order, iteration" not in shown:
            shown += child.stderr.read1() or pytest.fail(shown.decode())
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=30)[0] == b"paused\n"


def test_errors_say_how_to_solve_locally_and_how_to_get_the_library():
    with pytest.raises(saddle.SaddleError, match="SADDLE_URL=local"):
        saddle.Client("http://127.0.0.1:1", retry_seconds=0).version()
    script = "import saddle; saddle.linprog([1])"
    done = subprocess.run(
        [sys.executable, "-c", script],
        env=ENVIRONMENT | {"SADDLE_LIBRARY": "/nowhere"},
        capture_output=True,
        check=False,
    )
    assert b"Install Saddle's wheel" in done.stderr


def test_labels_give_names_and_frames(both):
    products = pd.MultiIndex.from_tuples([("chair", 1), ("<table>", 2)], names=["product", "week"])
    model = saddle.Model(
        pd.Series([3, 2], products),
        pd.DataFrame([[1, 1], [1, 3]], ["labour", "wood"], products),
        row_upper=pd.Series({"wood": 9, "labour": 4}),
        column_upper=[3, None],
        maximize=True,
    )
    for client in both:
        job = client.submit(model)
        result = job.wait()
        assert result.row_names == ["labour", "wood"] and result.rows["dual"].to_dict() == {
            "labour": 2,
            "wood": 0,
        }
        assert result.columns.loc[("chair", 1)].to_dict() == {
            "value": 3,
            "reduced_cost": 1,
            "status": "upper",
        }
        assert job.fork(rows={"labour": {"upper": 5}}).wait().columns["value"]["<table>", 2] == 2
        assert "&lt;table&gt;" in result._repr_html_() and "objective 11" in result._repr_html_()
        assert "overtime &lt;= 10" in client.solve(CASES / "short-of-supply.lp")._repr_html_()
        assert list(client.solve(SHOP).rows.index) == [0, 1]


def plants(labels):
    costs = pd.Series([1.0, 2, 3], labels)
    return saddle.Model(costs, [[1, 1, 1]], row_lower=[2], column_upper=1)


@pytest.mark.filterwarnings("error")
def test_a_whole_number_is_a_position_and_warns_if_it_is_also_a_label(both):
    for client in both:
        job = client.submit(plants([1, 2, 3]))
        with pytest.warns(
            UserWarning, match='position 1, which is labelled 2.*"1".*"index": 1'
        ) as seen:
            assert job.fork(columns={1: {"upper": 0}}).wait().x.tolist() == [1, 0, 1]
        assert seen[0].filename == __file__
        for edits, x in (
            ({"1": {"upper": 0}}, [0, 1, 1]),
            ({0: {"upper": 0}}, [0, 1, 1]),
            ([{"name": 1, "upper": 0}], [0, 1, 1]),
            ([{"index": 1, "upper": 0}], [1, 0, 1]),
        ):
            assert job.fork(columns=edits).wait().x.tolist() == x


@pytest.mark.parametrize(
    "labels",
    [
        pd.MultiIndex.from_tuples([("gas", 2030), ("gas", 2040), ("coal", 2030)]),
        pd.date_range("2030-01-01", periods=3),
        pd.Index([0.5, 1.5, 2.5]),
    ],
    ids=lambda labels: type(labels).__name__,
)
def test_any_other_label_picks_its_line(both, labels):
    for client in both:
        job = client.submit(plants(labels))
        for handle in (job, client.job(job.id)):
            closed = handle.fork(columns={list(labels)[1]: {"upper": 0}})
            assert closed.wait().x.tolist() == [1, 0, 1]
        short = job.fork(columns={labels[0]: {"upper": 0}, labels[1]: {"upper": 0}})
        assert short.repair(columns={labels[2]: 1}).wait().x.tolist() == [0, 0, 2]
        with pytest.raises(saddle.SaddleError, match=r"named '\('oil', 2030\)'"):
            job.fork(columns={("oil", 2030): {"upper": 0}})


def test_sweeps(both):
    def sweep(client):
        parent = client.submit(SHOP, name="shop")
        parent.wait()
        made = parent.sweep(rows="r0", values=np.array([5, -1, 4]), label="hours").wait()
        table = client.sweep("hours").table(columns="x1", duals=["r0"], moving="row")
        job = made.jobs[2].info()
        shown = [job[field] for field in ("name", "description", "sweep_value", "labels", "edits")]
        return [row | {"id": ""} for row in table], made.parameter, made.values, shown

    table = pd.DataFrame(assert_alike(both, sweep)[0])[1:]
    assert table["objective"].tolist() == [11, 13] and table["x1"].tolist() == [1, 2]
    assert table["dual of r0"][1] == 2 and table["activity of r1"].tolist() == [6, 9]


def test_each_point_of_a_sweep_is_read_with_its_own_bounds(both):
    def table(client, **edit):
        sweep = client.submit(SHOP).sweep(values=[1, 2, 3], **edit).wait()
        return [(row["x0"], row["activity of r0"]) for row in sweep.table(columns="*", rows="*")]

    capacity = [{"name": "x0", "field": "upper"}]
    assert assert_alike(both, lambda c: table(c, rows="r0")) == [(1, 1), (2, 2), (3, 3)]
    assert [x for x, _ in assert_alike(both, lambda c: table(c, columns=capacity))] == [1, 2, 3]


def test_a_job_of_a_local_sweep_can_be_stopped_while_it_waits(medium):
    parent = saddle.Client("local").submit(medium, iteration_limit=1)
    sweep = parent.sweep(
        columns=[{"index": 0}], scales=[1, 2, 3], iteration_limit=10**12, **ENDLESS
    )
    first, second, third = sweep.jobs
    third.cancel()
    second.pause()
    first.cancel()
    second.resume(iteration_limit=10)
    assert [row["state"] for row in sweep.wait().table()] == ["cancelled", "finished", "cancelled"]


@pytest.mark.parametrize("page", [{}, {"offset": 1, "limit": 2}])
def test_differences(both, page):
    def difference(client):
        parent = client.submit(CASES / "workshop.lp")
        parent.wait()
        fork = parent.fork(rows={"wood": {"upper": None}}, delete_columns="chairs", delete_rows=5)
        del parent
        fork.wait()
        return fork.difference(**page), fork.info()["description"]

    found, words = assert_alike(both, difference)
    assert found["model"]["total"] == 3 and found["objective"]["change"] < 0
    assert words == "wood ≤ inf; delete chairs; delete contract_beds"


def test_pandas_is_not_imported_until_it_is_needed():
    script = "import saddle, sys; saddle.Client().solve(saddle.Model([1]))._repr_html_(); assert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, check=True)


def test_a_dissection_runs_none_of_the_hosts_fork_handlers(tmp_path):
    """OpenBLAS's handler waits for its threads, which deadlocks while another one multiplies."""
    (tmp_path / "qap.mps").write_bytes(generate("qap", 40_000))
    script = """
import ctypes, saddle, sys
forks = []
handler = ctypes.CFUNCTYPE(None)(lambda: forks.append(1))
ctypes.CDLL(None)["__register_atfork"](handler, None, None, None)
job = saddle.Client().submit(sys.argv[1], method="barrier", iteration_limit=1)
print(job.wait().iterations, len(forks))
"""
    command = [sys.executable, "-c", script, tmp_path / "qap.mps"]
    assert subprocess.check_output(command, env=ENVIRONMENT, timeout=60) == b"1 0\n"
