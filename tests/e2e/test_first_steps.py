"""What a newcomer meets first in Python: solving with no daemon, and model files."""

import re
import socket
from dataclasses import replace

import numpy as np
import pulp
import pytest

import saddle
import saddle.pulp
from tests.e2e.conftest import CASES
from tests.support.daemon import saddle as command
from tests.support.lp import quiet_highs

SHOP = saddle.Model(
    c=[3, 2],
    A=[[1, 1], [1, 3]],
    row_lower=[None, 0.1],
    row_upper=[4, 9],
    column_upper=[3, None],
    maximize=True,
    offset=1,
    row_names=["labour", "wood"],
    column_names=["chairs", "tables"],
)


@pytest.fixture
def set_default(monkeypatch):
    """Leaves no address given, and lets the test choose the default one."""

    def choose(url):
        for module in ("_client", "_http"):
            monkeypatch.setattr(f"saddle.{module}.DEFAULT_URL", url)

    monkeypatch.delenv("SADDLE_URL", raising=False)
    monkeypatch.setattr("saddle._client.PluginClient.has_logged", False)
    return choose


@pytest.fixture
def closed_port(set_default):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        set_default(url)
        yield url


def test_without_a_daemon_plug_ins_solve_here_and_say_so_once(closed_port, caplog):
    assert saddle.linprog([1], bounds=[(2, 3)]).fun == 2
    problem = pulp.LpProblem()
    problem += pulp.LpVariable("x", 4)
    assert problem.solve(saddle.pulp.Saddle(msg=False)) == pulp.LpStatusOptimal
    (record,) = caplog.records
    assert closed_port in record.getMessage() and "in this process" in record.getMessage()


def test_a_daemon_at_the_default_address_is_used_but_not_by_solve(daemon, set_default, monkeypatch):
    set_default(daemon.url)
    saddle.linprog([1])
    assert saddle.solve(SHOP, tolerance=1e-9).primal_objective == 12
    assert len(list(saddle.Client().jobs())) == 1
    monkeypatch.setenv("SADDLE_URL", daemon.url)
    assert saddle.solve(CASES / "workshop.lp").job_id == next(saddle.Client().jobs()).id


def test_an_address_that_was_given_is_never_passed_over(closed_port, monkeypatch):
    monkeypatch.setenv("SADDLE_URL", closed_port)
    client = saddle._client.PluginClient()
    client._backend.connection.retry_seconds = 0
    with pytest.raises(saddle.SaddleError, match="cannot reach"):
        client.solve(SHOP)


def test_a_client_keeps_trying_and_gives_one_hint(closed_port, capsys):
    with pytest.raises(saddle.SaddleError, match="cannot reach"):
        saddle.Client(retry_seconds=1.2).submit(SHOP)
    assert capsys.readouterr().err.count("SADDLE_URL=local") == 1


@pytest.mark.filterwarnings("ignore:.*constant is minus")
@pytest.mark.parametrize("name", ["shop.mps", "shop.lp", "SHOP.MPS.gz", "a.lp.bz2", "a.mps.xz"])
def test_a_written_model_reads_back(tmp_path, name):
    SHOP.write(tmp_path / name)
    model = saddle.Model.read(str(tmp_path / name))
    assert model.A.toarray().tolist() == SHOP.A and model.c.tolist() == SHOP.c
    assert (model.row_lower.tolist(), model.row_upper.tolist()) == ([-np.inf, 0.1], [4, 9])
    assert (model.maximize, model.offset, model.column_upper[0]) == (True, 1, 3)
    assert (model.row_names, model.column_names) == (SHOP.row_names, SHOP.column_names)
    model.c[0] = 4
    assert saddle.Client("local").solve(model).primal_objective == 15


def test_highs_reads_what_is_written(tmp_path):
    SHOP.write(tmp_path / "shop.mps")
    highs = quiet_highs()
    highs.readModel(str(tmp_path / "shop.mps"))
    highs.run()
    assert highs.getObjectiveValue() == 12


def test_faults_of_files_are_named(tmp_path):
    with pytest.raises(saddle.SaddleError, match=r"line \d+"):
        saddle.Model.read(CASES / "decimal-comma.mps")
    assert list(saddle.Model.read(CASES / "integer-columns.mps").integrality) == [1, 0]
    with pytest.warns(UserWarning, match="integer"):
        saddle.Model.read(CASES / "integer-columns.mps", relax_integrality=True)
    with pytest.raises(FileNotFoundError):
        saddle.Model.read(tmp_path / "absent.mps")
    with pytest.raises(ValueError, match="must end in"):
        SHOP.write(tmp_path / "shop.txt")
    with pytest.raises(saddle.SaddleError):
        replace(SHOP, c=[np.nan, 1]).write(tmp_path / "shop.mps")
    assert not list(tmp_path.iterdir())
    (tmp_path / "full.mps").symlink_to("/dev/full")
    with pytest.raises(OSError, match="No space"):
        SHOP.write(tmp_path / "full.mps")


def test_the_package_has_the_version_of_the_programs():
    assert saddle.__version__ == re.search(r"\d\S+", command("--version").stdout.decode())[0]
