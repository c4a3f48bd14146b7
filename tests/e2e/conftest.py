import os
from functools import cache

import pytest

import saddle
from tests.support.daemon import Daemon, generate, solve
from tests.support.paths import BUILD, ROOT

CASES = ROOT / "tests" / "cases"
SHOP = (CASES / "sense-on-same-line.mps").read_bytes()
SANITIZER = os.environ.get("SADDLE_SANITIZER")

FIRST_ORDER = {"method": "halpern"}
# Options under which a solve goes on until it is stopped, and one that takes a second or so.
ENDLESS = {"method": "pdhg", "restart": "none", "tolerance": 1e-300}
LONG = FIRST_ORDER | {
    "tolerance": 1e-300,
    "iteration_limit": 10000 if SANITIZER == "address" else 60000,
}


@cache
def medium_model():
    return generate("capacity", 12000)


@cache
def undisturbed():
    return solve(medium_model(), **LONG)


def essence(result):
    """What must not depend on interruptions. JSON numbers are exact, so equality is of bits."""
    names = ("status", "iterations", "restarts", "x", "y")
    return [result[name] for name in names + ("nodes", "dual_objective") * ("nodes" in result)]


def estimate_of(job):
    """The memory at which the daemon admits it."""
    return 64 * job["nonzeros"] + 400 * (job["rows"] + job["columns"]) + 2**20


def phases_of(result):
    return [phase["phase"] for phase in result["phases"]]


def assert_whole_trace(daemon, job):
    points = daemon.get(job, "trace")["points"]
    assert [point["seq"] for point in points] == list(range(1, len(points) + 1))
    iterations = [point["iteration"] for point in points[:-1]]
    # A search can find an incumbent, or close a node, without a pivot.
    assert iterations == sorted(iterations if "nodes" in points[0] else set(iterations))
    assert {point["restart"] for point in points} == set(range(points[-1]["restart"] + 1))


def with_faults(folder):
    """The environment in which a daemon obeys the files in `folder`, as faults.c describes."""
    return {
        "LD_PRELOAD": str(BUILD / "faults.so"),
        "FAULTS": str(folder),
        "ASAN_OPTIONS": "verify_asan_link_order=0",
    }


def refusal(reply, status):
    assert reply.status_code == status, reply.text
    return reply.json()["error"]["message"]


@pytest.fixture
def daemon(tmp_path):
    with Daemon(tmp_path) as running:
        yield running


@pytest.fixture(scope="module")
def shared_daemon(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("daemon")) as running:
        yield running


@pytest.fixture(params=["local", "daemon"])
def client(request, shared_daemon):
    return saddle.Client("local" if request.param == "local" else shared_daemon.url)
