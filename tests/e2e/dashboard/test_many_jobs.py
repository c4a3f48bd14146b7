"""The list of jobs, a sweep's page, and the operator's page."""

import pytest
from playwright.sync_api import expect

from tests.e2e.conftest import CASES, ENDLESS, SHOP, medium_model
from tests.e2e.dashboard.conftest import HOSTILE, chart, inspect, press, sign_in, tick
from tests.support.daemon import Daemon

# The dearer the first plant, the less it runs. The last one never moves.
PLANTS = {
    "variables": [
        {"name": HOSTILE, "cost": 1, "upper": 10},
        {"name": "gas", "cost": 2.5, "upper": 4},
        {"name": "oil", "cost": 3.5},
        {"name": "hydro", "upper": 50},
    ],
    "constraints": [
        {"name": "demand", "terms": {HOSTILE: 1, "gas": 1, "oil": 1, "hydro": 1}, "lower": 60}
    ],
}


@pytest.fixture(scope="module")
def operator(tmp_path_factory):
    """A daemon with two members' jobs, as its operator sees it."""
    with Daemon(tmp_path_factory.mktemp("daemon")) as daemon:
        grid, finance = (daemon.with_token(name, "--member") for name in ("grid", "finance"))
        daemon.run("quota", "grid", "--queued-jobs", 20)
        shop = finance.submit(SHOP, name="shop", label=HOSTILE, wait=60)
        finance.post(shop, "fork", {"columns": [{"name": "chairs", "cost": 4}]}, wait=60)
        grid.submit((CASES / "short-of-supply.lp").read_bytes(), name=HOSTILE, wait=60)
        plants = grid.submit({"model": PLANTS}, name="plants", wait=60)
        request = {"columns": [{"name": HOSTILE}], "values": [1, 2, 3, 4], "label": "prices"}
        operator = daemon.with_token("operator")
        operator.sweep, operator.member = grid.post(plants, "sweep", request, wait=60), grid
        yield operator


def names_in(page):
    return page.locator("tbody .job-name a:first-child")


def test_the_list_sorts_and_filters(page, operator):
    sign_in(page, operator)
    names = names_in(page)
    expect(names).to_have_text(["Sweep of plants", "plants", HOSTILE, "shop", "shop"])
    fork = page.locator("tbody tr", has_text="cost of chairs = 4")
    expect(fork.get_by_role("cell", name="14", exact=True)).to_be_in_viewport(ratio=1)
    inspect(page, "list")
    press(page, "Job")
    expect(names).to_have_text([HOSTILE, "plants", "Sweep of plants", "shop", "shop"])
    press(page, "Objective")
    press(page, "Objective")
    page.reload()
    expect(names).to_have_text(["shop", "shop", "Sweep of plants", "plants", HOSTILE])
    page.get_by_label("Status").select_option("primal_infeasible")
    expect(names).to_have_text([HOSTILE])
    page.get_by_label("Status").select_option("")
    page.get_by_label("Owner").fill("finance")
    expect(names).to_have_text(["shop", "shop"])
    page.get_by_label("Label").fill(HOSTILE)
    expect(names).to_have_text(["shop"])
    page.get_by_label("State").select_option("paused")
    expect(page.get_by_text("No job matches.")).to_be_visible()


def test_a_sweep_is_one_row_and_has_a_page(page, operator):
    sign_in(page, operator)
    expect(page.get_by_text(f"4 jobs: cost of {HOSTILE} from 1 to 4")).to_be_visible()
    press(page, "Open Sweep of plants")
    expect(page.locator("tr.within")).to_have_count(4)
    inspect(page, "open-sweep")
    page.get_by_role("link", name="Sweep of plants").click()
    expect(page.get_by_text(f"The cost of {HOSTILE} goes from 1 to 4.")).to_be_visible()
    objective, values = chart(page), chart(page, 1)
    assert (objective["x"]["title"], objective["y"]["title"]) == (f"cost of {HOSTILE}", "Objective")
    assert objective["lines"]["objective"] == [[1, 10], [2, 20], [3, 28], [4, 31]]
    assert list(values["lines"]) == [HOSTILE, "oil", "gas"] and values["y"]["title"] == "Value"
    inspect(page, "sweep")
    tick(page, "the job at 1")
    tick(page, "the job at 4")
    press(page, "Compare")
    card = page.locator("section", has_text="From plants at 1 to plants at 4")
    expect(card.get_by_role("row", name="oil")).to_contain_text("+6")
    expect(page.locator("canvas:visible")).to_have_count(0)
    inspect(page, "compare")


def test_several_jobs_are_acted_on_at_once(page, daemon):
    daemon.submit(SHOP, name="kept", wait=60)
    for name in ("first", "second"):
        daemon.submit(medium_model(), name=name, **ENDLESS)
    page.goto(daemon.url)
    for verb, note in (("Pause", "Paused"), ("Resume", "Resumed"), ("Cancel", "Cancelled")):
        tick(page, "all on this page")
        press(page, verb)
        expect(page.get_by_text(f"{note} 2 jobs.")).to_be_visible()
    expect(page.locator(".badge")).to_have_text(["cancelled", "cancelled", "optimal"])
    tick(page, "first")
    tick(page, "second")
    inspect(page, "ticked")
    press(page, "Delete")
    press(page, "Delete")
    expect(names_in(page)).to_have_text(["kept"])


def test_the_operator_sees_members_their_use_and_the_audit_trail(page, operator):
    sign_in(page, operator)
    page.get_by_role("link", name="Members").click()
    expect(page.get_by_role("row", name="grid member")).to_contain_text("0 of 20")
    trail = page.locator("section", has_text="Audit trail").locator("tbody tr")
    expect(trail.filter(has_text="quotas set")).to_have_count(1)
    inspect(page, "members")
    page.get_by_label("Who").fill("grid")
    page.get_by_label("Action").select_option("submitted")
    expect(trail).to_contain_text(["plants", HOSTILE])
    expect(trail).to_have_count(2)
    press(page, "Sign out")
    sign_in(page, operator.member, "members")
    expect(page.get_by_text("This page is for operators.")).to_be_visible()
    expect(page.get_by_role("link", name="Members")).to_be_hidden()
