"""A limit ends a solve at the best point that any phase has had."""

from itertools import accumulate, pairwise

import pytest

from tests.e2e.conftest import CASES, phases_of
from tests.support import checker
from tests.support.awkward_lp import boxed, with_soft_rows
from tests.support.daemon import generate, solve
from tests.support.lp import read
from tests.support.paths import CORPUS

GENERATED = {
    "storage": ("storage", 40000, {}),
    "qap": ("qap", 3000, {"method": "barrier", "crossover": "on"}),
    "flow": ("flow", 3000, {"method": "pdhg", "crossover": "on", "tolerance": 1e-2}),
    "capacity": ("capacity", 12000, {"method": "halpern", "crossover": "on"}),
}
PUBLIC = [
    "netlib/greenbea.mps.gz",
    "netlib/pilot87.mps.gz",
    "large/dano3mip.mps.gz",
    "varied/pcb3000.mps.xz",
]


def error_of(result):
    """Gaps above 0.99 count as equal."""
    return max(result["primal_residual"], result["dual_residual"], min(result["gap"], 0.99))


def limits_within(whole):
    """Early and late in each phase."""
    ends = [0, *accumulate(phase["iterations"] for phase in whole["phases"])]
    return sorted(
        {
            begin + int(share * (end - begin))
            for begin, end in pairwise(ends)
            for share in (0, 0.1, 0.7)
        }
    )


def assert_never_worse(daemon, model, options):
    whole = daemon.solve(model, **options)
    assert len(set(phases_of(whole))) >= 3
    errors, resumed = [], None
    for limit in limits_within(whole):
        result = daemon.solve(model, iteration_limit=limit, **options)
        if resumed:
            daemon.post(resumed, "resume", iteration_limit=limit)
        resumed = resumed or daemon.submit(model, iteration_limit=limit, **options)
        assert daemon.result(resumed)["x"] == result["x"], limit
        errors.append(error_of(result))
        if result["status"] == "optimal":
            break
    assert errors == sorted(errors, reverse=True) and errors[-1] < errors[0] / 2


@pytest.mark.parametrize("name", GENERATED)
def test_a_longer_limit_never_gives_a_worse_point(shared_daemon, name):
    kind, nonzeros, options = GENERATED[name]
    assert_never_worse(shared_daemon, generate(kind, nonzeros), options)


@pytest.mark.skipif(not CORPUS, reason="LP_CORPUS does not name a folder of public instances")
@pytest.mark.parametrize("name", PUBLIC)
def test_the_same_on_public_models(shared_daemon, name):
    assert_never_worse(shared_daemon, (CORPUS / name).read_bytes(), {})


def test_a_limit_early_in_the_barrier_keeps_the_earlier_point():
    model = generate("storage", 40000)
    phases = solve(model)["phases"]
    earlier = phases[: [phase["phase"] for phase in phases].index("barrier")]
    start = sum(phase["iterations"] for phase in earlier)
    before, after = (solve(model, iteration_limit=start + more) for more in (0, 3))
    assert after["x"] == before["x"] and after["method"] != "barrier"


@pytest.mark.skipif(not CORPUS, reason="LP_CORPUS does not name a folder of public instances")
def test_a_gap_that_stays_at_one_hides_no_progress():
    result = solve(
        CORPUS / "varied/tulipa-investment.mps.xz", method="halpern", iteration_limit=3000
    )
    assert result["gap"] > 0.99 and max(result["primal_residual"], result["dual_residual"]) < 5e-3


def test_bounds_that_stand_for_no_limit_do_not_make_the_origin_the_best(tmp_path):
    (tmp_path / "m.mps").write_bytes(generate("capacity", 3000))
    lp = read(tmp_path / "m.mps")
    result = solve(
        boxed(lp, 1e15, ["row_lower", "row_upper"]), method="halpern", iteration_limit=200
    )
    assert checker.errors(lp, result["x"], result["y"]).primal < 0.1


def test_where_rounding_defeats_every_method_the_solve_ends_and_says_so():
    results = [
        solve(with_soft_rows(seed, exponents=(-9, 9)), iteration_limit=10**8) for seed in range(150)
    ]
    assert all(result["status"] != "iteration_limit" for result in results)
    stuck = [result for result in results if result["status"] == "numerical_error"]
    assert stuck and all("Rounding errors leave no way" in result["message"] for result in stuck)


@pytest.mark.parametrize("options", [{"method": "halpern"}, {"crossover": "off"}], ids=str)
def test_the_same_without_the_simplex_method(options):
    result = solve(CASES / "soft-rows-never-end.lp", iteration_limit=10**7, **options)
    assert result["status"] == "numerical_error" and "Rounding errors" in result["message"]
    assert result["primal_objective"] == pytest.approx(21.9649994558)
