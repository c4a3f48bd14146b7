"""Runs the tools' own tests on one daemon, or with SADDLE_URL=local, and holds their failures against known_failures.tsv."""

import csv
import os
from pathlib import Path

import pytest

from tests.support.daemon import Daemon

with (Path(__file__).parent / "known_failures.tsv").open() as table:
    KNOWN_FAILURES = {row["test"]: row["needs"] for row in csv.DictReader(table, delimiter="\t")}


def pytest_collection_modifyitems(items):
    for item in items:
        if needs := KNOWN_FAILURES.get(
            f"{item.path.stem.removeprefix('test_')}:{item.originalname}"
        ):
            item.add_marker(pytest.mark.xfail(reason=f"needs {needs}"))


@pytest.fixture(scope="session", autouse=True)
def daemon(tmp_path_factory):
    # PuLP's tests write files where they run.
    with (
        Daemon(tmp_path_factory.mktemp("daemon"), "--time-limit", 20) as running,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv(
            "SADDLE_URL", "local" if os.environ.get("SADDLE_URL") == "local" else running.url
        )
        patch.chdir(tmp_path_factory.mktemp("files"))
        yield
