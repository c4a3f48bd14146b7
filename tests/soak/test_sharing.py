"""A job whose set-up and steps outlast a turn, beside another member's endless job on one core."""

import time
from dataclasses import replace

import numpy as np
import pytest

from tests.e2e.conftest import ENDLESS, assert_whole_trace, essence, medium_model
from tests.support.daemon import Daemon, generate
from tests.support.random_lp import scattered_lp


def barely_infeasible(rows):
    """No row shows it alone, so the proof and the conflict have most of them."""
    lp = scattered_lp(rows)
    sides = 3 * lp.row_lower + np.sign(lp.row_lower)
    reach = 0.9 * lp.A.minimum(0).sum(axis=1).A1, 0.9 * lp.A.maximum(0).sum(axis=1).A1
    return replace(lp, row_lower=np.clip(sides, *reach), row_upper=np.clip(sides, *reach))


JOBS = {
    "first_order": (
        lambda: generate("flow", 8_000_000),
        {"method": "halpern", "tolerance": 1e-300, "iteration_limit": 20_000},
    ),
    "barrier": (lambda: scattered_lp(9500), {"method": "barrier", "iteration_limit": 4}),
    "crossover": (
        lambda: scattered_lp(9000),
        {"method": "halpern", "crossover": "on", "tolerance": 1e-4},
    ),
    "simplex": (lambda: scattered_lp(4000), {"method": "simplex", "iteration_limit": 6000}),
    "conflict": (
        lambda: barely_infeasible(6000),
        {"method": "halpern", "conflict": "on"},
    ),
}


def run(member, job):
    began = time.monotonic()
    job = member.get(job, wait=600)
    return time.monotonic() - began, job, member.get(job, "result")


# The last has room for the long job or for the other, so each of its turns begins with a set-up.
# The bound then holds only for a job that lasts about fifteen set-ups or more (docs/groups.md).
CASES = [(phase, "20G") for phase in JOBS] + [("first_order", "1824M")]


@pytest.mark.parametrize(("phase", "memory"), CASES)
def test_it_takes_at_most_three_times_as_long(tmp_path, phase, memory):
    model, options = JOBS[phase]
    with Daemon(tmp_path, "--cores", 1, "--max-memory", memory) as daemon:
        member, other = (daemon.with_token(name, "--member") for name in ("long", "endless"))
        alone, job, expected = run(member, member.submit(model(), **options))
        other.until_iteration(other.submit(medium_model(), **ENDLESS), 1)
        shared, job, result = run(member, member.post(job, "fork", {"cold": True}))
        in_phase = sum(part["seconds"] for part in expected["phases"] if part["phase"] == phase)
        print(
            f"\n{phase} in {memory}: {alone:.1f} s alone, {in_phase:.1f} s of them in that phase, and "
            f"{shared / alone:.2f} times as long in {job['resumes'] + 1} turns"
        )
        assert job["state"] == "finished" and essence(result) == essence(expected)
        assert job["resumes"] >= 2 and in_phase > alone / 3 and shared <= 3 * alone
        if phase == "first_order":
            assert_whole_trace(member, job)
