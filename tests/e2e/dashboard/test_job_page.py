"""A job's page: its curves, its activity, its answer, and what-ifs by ticking."""

import itertools
import re

import pytest
from playwright.sync_api import expect

from tests.e2e.conftest import CASES, ENDLESS, SHOP, medium_model
from tests.e2e.dashboard.conftest import HOSTILE, chart, inspect, press, sign_in, tick
from tests.support.daemon import generate, until

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def show(page, daemon, job):
    page.goto(f"{daemon.url}/#/jobs/{job['id']}")


def rewrite(page, pattern, change):
    """Passes the daemon's replies through `change`, for states that are too brief to catch."""

    def forward(route):
        reply = route.fetch()
        route.fulfill(response=reply, json=change(reply.json()))

    page.route(pattern, forward)


@pytest.fixture(scope="module")
def through_phases(shared_daemon):
    model = generate("storage", 20_000)
    return shared_daemon.submit(model, method="barrier", crossover="on", wait=60)


@pytest.fixture(scope="module")
def first_order(shared_daemon):
    return shared_daemon.submit(medium_model(), method="halpern", crossover="on", wait=60)


def test_one_measure_is_plotted_against_time_over_named_phases(page, shared_daemon, through_phases):
    show(page, shared_daemon, through_phases)
    result = shared_daemon.result(through_phases)
    drawn = chart(page)
    assert (drawn["x"]["title"], drawn["y"]["title"]) == ("Solving time", "Relative error")
    assert drawn["y"]["ticks"] and all(text.startswith("1e") for text in drawn["y"]["ticks"])
    widths = {band["label"]: band["to"] - band["from"] for band in drawn["bands"]}
    barrier = next(phase for phase in result["phases"] if phase["phase"] == "barrier")
    assert 0 < widths["barrier"] <= barrier["seconds"] + 1e-9 and widths["crossover"] > 0
    expect(page.get_by_role("list", name="Phases")).to_contain_text("crossover")
    best = [point[1] for point in drawn["lines"]["best so far"] if point]
    assert best == sorted(best, reverse=True) and best[0] > -3 and best[-1] < -9
    assert page.get_by_label("What to plot").locator("[value=gap]").is_disabled()
    objectives, optimum = chart(page, 1)["y"], result["primal_objective"]
    assert -optimum < objectives["min"] < optimum < objectives["max"] < 3 * optimum
    inspect(page, "phases")
    page.get_by_label("Horizontal axis").select_option("iteration")
    assert chart(page)["x"]["max"] == result["iterations"]


def test_lines_are_drawn_only_where_they_have_points(page, shared_daemon, first_order):
    points = shared_daemon.get(first_order, "trace")["points"]
    own = [point for point in points if point["phase"] == "first_order"]
    assert len(own) < len(points)
    start, end = (own[-1]["iteration"] * share for share in (0.2, 0.8))

    def with_a_silence(trace):
        kept = [point for point in trace["points"] if not start < point["iteration"] < end]
        return trace | {"points": kept}

    rewrite(page, "**/trace?*", with_a_silence)
    page.goto(f"{shared_daemon.url}/#/jobs/{first_order['id']}?measure=gap&axis=iteration")
    line = chart(page)["lines"]["normalized gap"]
    assert line[-1][0] == own[-1]["iteration"]
    joined = [(a[0], b[0]) for a, b in itertools.pairwise(line) if a and b]
    assert joined and not any(a <= start and b >= end for a, b in joined)
    inspect(page, "gap")


def test_a_running_job_says_what_it_is_doing(page, shared_daemon):
    job = shared_daemon.submit(medium_model(), **ENDLESS)
    show(page, shared_daemon, job)
    expect(page.locator(".activity")).to_contain_text("Iterating with the first-order method")
    chart(page)
    inspect(page, "running")
    running = shared_daemon.get(job)
    shared_daemon.post(job, "cancel")
    del running["progress"]
    page.route(f"**/v1/jobs/{job['id']}", lambda route: route.fulfill(json=running))
    for activity in ("loading", "presolving", "ordering"):
        running |= {"activity": activity, "activity_seconds": 12.5}
        expect(page.locator(".activity")).to_contain_text(f"{activity.capitalize()} the")
    expect(page.locator(".activity")).to_contain_text("for 12 s")


def test_a_finished_job_opens_on_its_answer(page, shared_daemon):
    show(page, shared_daemon, shared_daemon.submit(SHOP, wait=60))
    expect(page.get_by_role("cell", name="chairs", exact=True).first).to_be_in_viewport()
    card = page.locator("section", has=page.get_by_role("heading", name="Checkpoints"))
    expect(card.get_by_role("button", name="Compare restarts")).to_have_class("quiet")
    expect(page.get_by_role("button", name="Compare restarts")).to_have_count(1)
    inspect(page, "answer")


def test_ticked_rows_are_edited_and_their_names_stay_text(page, shared_daemon):
    model = {
        "variables": [{"name": HOSTILE, "cost": 2, "lower": 1}, {"name": "spare", "cost": 1}],
    }
    show(page, shared_daemon, shared_daemon.submit({"name": HOSTILE, "model": model}, wait=60))
    tick(page, HOSTILE)
    press(page, "Change these")
    page.get_by_label(f"cost of {HOSTILE}").fill("x1.5")
    page.get_by_label("Changes by name or pattern").fill("column sp* lower 4")
    inspect(page, "edit")
    press(page, "Fork")
    expect(page.locator(".description")).to_contain_text(f"cost of {HOSTILE} × 1.5; sp* ≥ 4")
    expect(page.locator(".figures")).to_contain_text("7dual 7")
    inspect(page, "fork")


def test_a_conflict_is_repaired_by_ticking_its_lines(page, shared_daemon):
    model = (CASES / "short-of-supply.lp").read_bytes()
    show(page, shared_daemon, shared_daemon.submit(model, wait=60))
    tick(page, "overtime")
    press(page, "Repair by moving these")
    page.get_by_label("Weight of overtime").fill("2")
    press(page, "Repair")
    expect(page.get_by_text("It moves 1 bound, by a weighted total of 40.")).to_be_visible()
    inspect(page, "repair")


@pytest.fixture(scope="module")
def short_network(shared_daemon):
    pytest.importorskip("pypsa")
    import saddle.linopy  # noqa: F401
    from tests.support.networks import short_of_power

    network = short_of_power(HOSTILE)
    network.optimize(solver_name="saddle", solver_options={"url": shared_daemon.url})
    return {"id": network.model.solver_model.id}


def test_a_pypsa_network_is_repaired_by_a_pattern(page, shared_daemon, short_network):
    show(page, shared_daemon, short_network)
    expect(page.get_by_role("heading", name="Winter week")).to_be_visible()
    balance = f"Bus-nodal_balance[2030-01-01 08:00,{HOSTILE}]"
    expect(page.get_by_role("cell", name=balance, exact=True)).to_be_visible()
    inspect(page, "network")
    press(page, "Repair")
    press(page, "Bus-nodal_balance[*]")
    expect(page.get_by_label("What may move")).to_have_value("row Bus-nodal_balance[*]")
    inspect(page, "network-dialog")
    press(page, "Repair")
    expect(page.get_by_text("It moves 1 bound, by a weighted total of 8.")).to_be_visible()
    expect(page.locator(".badge")).to_have_text("optimal")
    inspect(page, "network-repair")


def test_a_reader_is_offered_nothing_that_would_be_refused(page, daemon):
    reader, operator = daemon.with_token("wall", "--read-only"), daemon.with_token("operator")
    jobs = [
        operator.submit((CASES / name).read_bytes(), name=name, wait=60)
        for name in ("workshop.lp", "short-of-supply.lp")
    ]
    changing = "Fork|Sweep|Repair|Delete|Pause|Resume|Cancel|Share|Compare restarts|New job"
    offers = page.locator("button:visible, a:visible").filter(has_text=re.compile(changing))
    sign_in(page, reader)
    tick(page, "all on this page")
    expect(page.get_by_role("button", name="Compare", exact=True)).to_be_visible()
    expect(offers).to_have_count(0)
    for job, heading in zip(jobs, ("Solution", "Conflict"), strict=True):
        show(page, daemon, job)
        expect(page.locator("section", has_text=heading).locator("td.name").first).to_be_visible()
        expect(page.get_by_role("heading", name="Checkpoints")).to_be_visible()
        expect(offers).to_have_count(0)
        expect(page.get_by_role("checkbox")).to_have_count(0)
    inspect(page, "reader")


def test_a_search_shows_its_gap_closing_and_goes_on_for_a_tighter_one(page, shared_daemon):
    job = shared_daemon.submit(generate("commitment", 8000), name="plants", mip_gap=0.003, wait=60)
    rough = shared_daemon.result(job)
    show(page, shared_daemon, job)
    incumbents, bounds = (
        [p[1] for p in chart(page)["lines"][name] if p] for name in ("incumbent", "bound")
    )
    assert incumbents[:-1] == sorted(incumbents[:-1], reverse=True)
    # The last point is that of the LP for prices, which rounds in its own way.
    assert incumbents[-1] <= incumbents[-2] * (1 + 1e-12) and bounds[:-1] == sorted(bounds[:-1])
    assert (incumbents[-1], bounds[-1]) == (rough["primal_objective"], rough["dual_objective"])
    expect(page.locator("main")).to_contain_text("Nodes")
    inspect(page, "search")
    press(page, "Solve further")
    page.get_by_label("Gap, as a fraction").fill("0")
    inspect(page, "search-resume")
    press(page, "Resume")
    expect(page.locator("main")).to_contain_text("asked for 0%")
    nodes = shared_daemon.result(job)["nodes"]
    page.get_by_label("Horizontal axis").select_option("nodes")
    until(lambda: chart(page)["x"]["max"] == nodes > rough["nodes"])
