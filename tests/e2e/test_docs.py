"""Runs the examples. A block marked `sh` or `python` runs; one marked `console` is an installation step."""

import os
import re
import subprocess
import sys

import pytest

import saddle
from tests.support import mpi
from tests.support.daemon import Daemon
from tests.support.paths import BUILD, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.S | re.M)


@pytest.fixture
def daemon(tmp_path):
    with Daemon(tmp_path, env=mpi.ENVIRONMENT) as running:
        yield running


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page)], ids=lambda page: page.name
)
def test_examples_run(daemon, tmp_path, page):
    if page.name == "clusters.md" and not mpi.SADDLE_MPI.exists():
        pytest.skip("saddle-mpi was not built")
    (tmp_path / "build").symlink_to(BUILD)
    env = (
        os.environ
        | mpi.ENVIRONMENT
        | {
            "SADDLE_URL": daemon.url,
            "PATH": f"{BUILD}:{os.environ['PATH']}",
            "PYTHONPATH": str(ROOT / "client/python"),
        }
    )
    for language, text in examples(page):
        command = ["bash", "-euo", "pipefail", "-c"] if language == "sh" else [sys.executable, "-c"]
        source = text.replace("http://127.0.0.1:8723", daemon.url)
        done = subprocess.run(
            [*command, source],
            cwd=tmp_path,
            env=env,
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        assert done.returncode == 0 and '"error"' not in done.stdout, (
            f"{text}\n{done.stdout[-500:]}\n{done.stderr}"
        )
        for promised in re.findall(r"# prints (.*)", text):
            assert promised in done.stdout, text


def test_the_loop_in_c_runs(tmp_path):
    loop = re.search(r"^```c\n(.*?)^```", (ROOT / "docs/loops.md").read_text(), re.S | re.M)[1]
    (tmp_path / "loop.c").write_text(
        "#include <saddle.h>\n#include <stdio.h>\nint main(void) { struct saddle_error error;\n"
        "struct saddle_model *model = saddle_model_read(saddle_file_source(stdin), 0, 0, &error);\n"
        f"{loop}}}"
    )
    flags = [f"-I{BUILD}/include", f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-lsaddle"]
    subprocess.run(["cc", "loop.c", *flags, "-o", "loop"], cwd=tmp_path, check=True)
    model = "max\n 3 chairs\nst\n labour: chairs <= 1\nend\n"
    assert subprocess.check_output([tmp_path / "loop"], input=model, text=True) == "6\n12\n18\n"


def test_the_demo_ends_by_itself_without_a_terminal():
    done = subprocess.run(
        ["deploy/demo"],
        cwd=ROOT,
        env=os.environ | {"SADDLE_BUILD": str(BUILD)},
        capture_output=True,
        text=True,
        timeout=300,
        check=True,
    )
    assert "optimal" in done.stdout


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            assert not anchor or anchor in anchors_in(target), f"{page.name}: {path}#{anchor}"


def test_the_references_are_complete():
    def missing(page, names):
        text = (ROOT / "docs" / page).read_text()
        return [name for name in names if not re.search(rf"`(\w+\.)?{name}[`(]", text)]

    def fields_of(message):
        schema = (ROOT / "proto/saddle.proto").read_text()
        return re.findall(r"(\w+) = \d", re.search(rf"message {message} {{[^}}]*", schema)[0])

    classes = (saddle.Client, saddle.Job, saddle.Sweep, saddle.Model)
    calls = [n for each in classes for n, value in vars(each).items() if callable(value)]
    assert missing("python.md", [name for name in calls if not name.startswith("_")]) == []
    assert missing("loops.md", [name for name in vars(saddle.Solver) if name[0] != "_"]) == []
    assert missing("options.md", fields_of("Options")) == []
    assert missing("answers.md", fields_of("Result")) == []
