"""The Python package, as pip installs it."""

import os
import re
import shutil
import sys
import sysconfig
import zipfile

import pytest

from tests.support.packages import listed_libraries, run
from tests.support.paths import ROOT

LINPROG = "import saddle; print(round(saddle.linprog([-3, -2], [[1, 1]], [4]).fun))"
PYPSA = """
import pypsa, saddle.linopy
n = pypsa.Network()
n.add("Bus", "town")
n.add("Load", "homes", bus="town", p_set=15)
n.add("Generator", ["wind", "gas"], bus="town", p_nom=10, marginal_cost=[1, 40])
n.optimize(solver_name="saddle")
print(n.buses_t.marginal_price["town"].item())
"""


def environment_with(folder, *packages, borrows=False, **variables):
    """A new one. One that `borrows` takes the packages' dependencies from this one."""
    run(sys.executable, "-m", "venv", folder)
    run(
        folder / "bin/pip",
        "install",
        "--no-compile",
        *["--no-deps"] * borrows,
        *packages,
        env=os.environ | variables,
    )
    if borrows:
        (next(folder.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
            sysconfig.get_path("purelib")
        )
    return folder


def output_of(environment, script, url):
    """With no compiler, nor anything else, on the path."""
    cache = f"pycache_prefix={sys.pycache_prefix or ''}"
    return run(
        environment / "bin/python",
        "-I",
        "-X",
        cache,
        "-c",
        script,
        cwd=environment,
        env={"SADDLE_URL": url, "PATH": ""},
    )


@pytest.mark.long
def test_the_wheel_carries_its_libraries_and_their_licences(tmp_path):
    run("make", "wheel", f"BUILD={tmp_path}", cwd=ROOT)
    tools = run(tmp_path / "wheel-tools/bin/pip", "list", "--disable-pip-version-check")
    assert "numpy" not in tools and not (tmp_path / "venv/bin").exists()
    (wheel,) = (tmp_path / "wheel").glob("*-py3-none-manylinux*.whl")
    with zipfile.ZipFile(wheel) as archive:
        carried = set(re.findall(r"\.libs/(lib\w+)-", " ".join(archive.namelist())))
        notices = archive.read("saddle/LIBRARIES.txt").decode()
    assert "libcamd" in carried and carried <= listed_libraries(ROOT / "deploy/libraries.tsv")
    assert "CAMD: BSD-3-Clause" in notices and "Timothy A. Davis" in notices
    environment = environment_with(tmp_path / "venv", wheel, "pypsa")
    assert output_of(environment, PYPSA, "local").splitlines()[0] == "40.0"


def test_without_a_compiler_it_is_still_a_client(shared_daemon, tmp_path):
    for part in ("client/python/saddle", "solver"):
        shutil.copytree(ROOT / part, tmp_path / part)
    for name in ("pyproject.toml", "setup.py"):
        shutil.copy(ROOT / "client/python" / name, tmp_path / "client/python")
    environment = environment_with(
        tmp_path / "venv", tmp_path / "client/python", borrows=True, CC="no-such-compiler"
    )
    assert not list(environment.glob("lib/*/site-packages/saddle/**/*.so"))
    assert output_of(environment, LINPROG, shared_daemon.url) == "-12\n"


@pytest.mark.long
def test_pypsa_after_an_install_from_a_git_url(tmp_path):
    package = f"saddle-client[linopy] @ git+file://localhost{ROOT}#subdirectory=client/python"
    assert (
        output_of(
            environment_with(tmp_path / "venv", package, "pypsa"), PYPSA, "local"
        ).splitlines()[0]
        == "40.0"
    )
