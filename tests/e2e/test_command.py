"""The saddle command, alone and as a client."""

import json
import os
import pty
import signal
import subprocess

import pytest

from tests.e2e.conftest import CASES, ENDLESS, LONG, SHOP, essence, medium_model, undisturbed
from tests.support.daemon import as_flags, saddle, until
from tests.support.paths import ROOT, SADDLE


@pytest.fixture
def model(tmp_path):
    (tmp_path / "model.mps").write_bytes(medium_model())
    return tmp_path / "model.mps"


def test_exit_codes_suggestions_and_output(model, tmp_path):
    assert saddle("solve", model, "--iteration-limit", 5).returncode == 5
    assert saddle("solve", tmp_path / "absent").returncode == 2
    assert b"did you mean --tolerance" in saddle("solve", model, "--tolerence=1").stderr
    assert b"did you mean 'submit'" in saddle("sumbit").stderr
    assert b"Examples" in saddle("help", "fork").stdout
    for extension, start in (
        ("csv", "kind,name"),
        ("sol", "# Status = optimal"),
        ("json", '{"status"'),
    ):
        assert (
            b"optimal"
            in saddle("solve", "-", "-o", tmp_path / f"out.{extension}", input=SHOP).stdout
        )
        assert (tmp_path / f"out.{extension}").read_text().startswith(start)


def test_progress_redraws_on_a_terminal_only(model):
    leader, follower = pty.openpty()
    subprocess.run(
        [SADDLE, "solve", model, "--iteration-limit=50"],
        stderr=follower,
        stdout=subprocess.DEVNULL,
        check=False,
    )
    assert b"\x1b[K" in os.read(leader, 4096)
    assert b"\x1b" not in saddle("solve", model, "--iteration-limit=50").stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_local_checkpoint_survives(model, tmp_path, number):
    words = ["solve", model, "--checkpoint", tmp_path / "state", "--json", *as_flags(LONG)]
    with subprocess.Popen(
        [SADDLE, *words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        until((tmp_path / "state").exists)
        process.send_signal(number)
    assert process.returncode in (130, -signal.SIGKILL)
    again = saddle(*words)
    assert b"continuing" in again.stderr and essence(json.loads(again.stdout)) == essence(
        undisturbed()
    )


def test_a_jobs_life_from_the_shell(daemon, model):
    def run(*words, **keywords):
        return saddle(*words, env={"SADDLE_URL": daemon.url}, **keywords)

    shop = (
        run("submit", "-", "--name", "a\x1b[2Jb", "--tolerance=1e-9", input=SHOP)
        .stdout.decode()
        .strip()
    )
    assert json.loads(run("result", shop[:6], "--wait", "--json").stdout)[
        "primal_objective"
    ] == pytest.approx(11)
    forked = run("fork", shop[:6], "--row-upper", "labour=5", "--cost", "#0=4", "--wait", "--json")
    assert json.loads(forked.stdout)["primal_objective"] == pytest.approx(16)
    assert b"a?[2Jb" in run("jobs").stdout and b"optimal" in run("status", shop).stdout
    endless = json.loads(run("submit", model, "--json", *as_flags(ENDLESS)).stdout)["id"]
    for verb, states in (
        ("pause", ["paused"]),
        ("resume", ["queued", "running"]),
        ("cancel", ["cancelled"]),
    ):
        assert json.loads(run(verb, endless[:6], "--json").stdout)["state"] in states
    assert (
        run("watch", endless).returncode,
        run("delete", endless).returncode,
        run("status", endless).returncode,
    ) == (7, 0, 2)
    refused = run("submit", CASES / "unknown-row.mps")
    assert refused.returncode == 2 and b"line 10" in refused.stderr


def test_watch_rides_out_a_restart_and_detaches(daemon):
    job = daemon.submit(medium_model(), **ENDLESS)
    with subprocess.Popen(
        [SADDLE, "watch", job["id"], "--url", daemon.url], stderr=subprocess.PIPE, text=True
    ) as watch:
        assert any("iteration" in line for line in watch.stderr)
        daemon.kill()
        assert any("away" in line for line in watch.stderr)
        daemon.start()
        assert any(line.split()[0].isdigit() for line in watch.stderr)
        watch.send_signal(signal.SIGINT)
        assert f"saddle watch {job['id']}" in watch.stderr.read()
    assert watch.returncode == 130 and daemon.get(job)["state"] == "running"


@pytest.mark.parametrize(
    ("words", "expected"),
    [("sub", "submit"), ("solve --tol", "--tolerance"), ("solve --restart fl", "flexible")],
)
def test_bash_completion(words, expected):
    script = f'. deploy/saddle.bash; COMP_WORDS=({SADDLE} {words}); COMP_CWORD={len(words.split())}; _saddle {SADDLE} "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[*]}}"'
    assert (
        subprocess.run(
            ["bash", "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
        ).stdout.strip()
        == expected
    )


@pytest.mark.parametrize(
    ("name", "has_one"),
    [("workshop", True), ("infeasible-rows", False), ("unbounded-free-columns", False)],
)
def test_only_a_model_with_an_optimum_shows_an_objective(daemon, name, has_one):
    job = daemon.submit((CASES / f"{name}.lp").read_bytes(), name=name, wait=60)
    heading, row = saddle("jobs", "--url", daemon.url).stdout.splitlines()
    assert len(row.split()) == len(heading.split()) - (not has_one)
    assert (b"\nobjective " in saddle("status", job["id"], "--url", daemon.url).stdout) == has_one
