"""The Python client when things go wrong, and with inputs that carry labels or masks."""

import os
import signal
import threading
import time

import numpy as np
import pandas as pd
import pytest

import saddle
from tests.e2e.conftest import CASES, ENDLESS, medium_model
from tests.support.daemon import until
from tests.support.mock_server import MockServer

PROFIT = pd.Series({"chairs": 3.0, "tables": 2.0})
USE = pd.DataFrame({"tables": [1, 3], "chairs": [1, 1]}, index=["labour", "wood"])
STOCK = pd.Series({"wood": 9, "labour": 4})
DEMAND = pd.Series({"tables": np.inf, "chairs": 3})


@pytest.fixture
def client(shared_daemon):
    return saddle.Client(shared_daemon.url)


@pytest.mark.parametrize(("names", "x"), [((), [3, 1]), (("tables", "chairs"), [1, 3])])
def test_pandas_is_matched_by_label(client, names, x):
    model = saddle.Model(
        PROFIT, USE, row_upper=STOCK, column_upper=DEMAND, maximize=True, column_names=names
    )
    result = client.solve(model, tolerance=1e-9)
    assert [*result.x, *result.y] == pytest.approx([*x, 2, 0], abs=1e-6)


def test_linprog_matches_pandas_by_label(client):
    bounds = pd.DataFrame({"lower": 0, "upper": DEMAND})
    result = saddle.linprog(-PROFIT, USE, STOCK, bounds=bounds, client=client)
    assert list(result.x) == pytest.approx([3, 1], abs=1e-6)


def test_pandas_without_labels_is_matched_by_position(client):
    model = saddle.Model(pd.Series([-1, -1]), USE, row_upper=pd.Series([4, 3]))
    assert client.solve(model).primal_objective == pytest.approx(-3, rel=1e-5)


def test_numbered_labels_are_labels_too(client):
    model = saddle.Model(pd.Series([-1, -1]), column_upper=pd.Series([7, 5]).sort_values())
    assert list(client.solve(model).x) == pytest.approx([7, 5])


def test_a_missing_label_is_named(client):
    with pytest.raises(ValueError, match="A has the label 'labour', which row_upper lacks"):
        client.submit(saddle.Model(PROFIT, USE, row_upper=STOCK.rename({"labour": "work"})))


def test_masked_values_are_refused(client):
    masked = np.ma.array([1.0, 2.0], mask=[False, True])
    for name, model in {
        "c": saddle.Model(masked),
        "A": saddle.Model([1, 1], [masked]),
        "column_upper": saddle.Model([1, 1], column_upper=masked),
    }.items():
        with pytest.raises(ValueError, match=f"{name} has masked"):
            client.submit(model)
    with pytest.raises(ValueError, match="b_ub has masked"):
        saddle.linprog([1], [[1], [1]], masked, client=client)
    assert client.solve(saddle.Model(np.ma.array([1.0]))).status == "optimal"


def test_an_interrupt_cancels_the_job_and_names_it(daemon, tmp_path, capsys):
    def interrupt():
        job = until(lambda: daemon.call("GET", "/v1/jobs")["jobs"])[0]
        daemon.until_iteration(job, 1000)
        os.kill(os.getpid(), signal.SIGINT)

    (tmp_path / "model.mps").write_bytes(medium_model())
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        saddle.Client(daemon.url).solve(tmp_path / "model.mps", **ENDLESS)
    signal.signal(signal.SIGINT, before)
    [job] = daemon.call("GET", "/v1/jobs")["jobs"]
    assert job["state"] == "cancelled" and job["id"] in capsys.readouterr().err


@pytest.mark.parametrize("status", [302, 307])
def test_a_redirect_is_followed_or_reported(client, shared_daemon, status):
    job = client.submit(CASES / "ranges.mps")
    with MockServer(lambda r: (status, {"Location": shared_daemon.url + r.path}, b"")) as front:
        behind = saddle.Client(front.url)
        assert behind.job(job.id).wait().status == "optimal"
        for action in (behind.job(job.id).delete, lambda: behind.submit(CASES / "ranges.mps")):
            if status == 307:
                action()
            else:
                with pytest.raises(saddle.SaddleError, match="redirects to"):
                    action()
    assert shared_daemon.request("GET", f"/v1/jobs/{job.id}").ok == (status == 302)


def test_a_page_in_place_of_a_reply_is_reported():
    page = (200, {"Content-Type": "text/html"}, b"<h1>Sign in</h1>")
    with MockServer(lambda _: page) as login, pytest.raises(saddle.SaddleError, match="text/html"):
        saddle.Client(login.url).job("any")


def test_retry_after_is_obeyed():
    times = []

    def answer(_):
        times.append(time.monotonic())
        return (429, {"Retry-After": 1}, b"") if len(times) == 1 else (202, {}, b'{"id": "new"}')

    with MockServer(answer) as busy:
        assert saddle.Client(busy.url).submit(saddle.Model([1])).id == "new"
    assert times[1] - times[0] >= 1


@pytest.mark.parametrize("fate", [signal.SIGSTOP, signal.SIGKILL])
def test_a_timeout_holds_while_the_daemon_does_not_answer(daemon, fate):
    job = saddle.Client(daemon.url, retry_seconds=20).submit(CASES / "ranges.mps")
    job.wait()
    daemon.process.send_signal(fate)
    # A wait that overran would get the result once this has happened.
    thaw = threading.Timer(15, daemon.process.send_signal, [signal.SIGCONT])
    thaw.start()
    with pytest.raises(TimeoutError):
        job.wait(timeout=0.2)
    thaw.cancel()
    daemon.kill()
