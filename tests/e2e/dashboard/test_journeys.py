"""Long ways through the dashboard, from a file to its downloads."""

import subprocess

import pytest
from playwright.sync_api import expect

from tests.e2e.conftest import CASES, SHOP, medium_model
from tests.e2e.dashboard.conftest import HOSTILE, inspect, press, watched_page
from tests.support.daemon import until


@pytest.fixture
def page(window, daemon):
    with watched_page(window, "desktop") as opened:
        yield opened


def curves(page):
    return page.evaluate(
        "Chart.getChart(document.querySelector('canvas'))?.data.datasets.map(d => d.data.at(-1)?.x) || []"
    )


def test_upload_watch_pause_restart_and_fork(page, daemon):
    reply = page.goto(f"{daemon.url}/#/submit")
    assert "default-src 'none'" in reply.headers["content-security-policy"]
    page.set_input_files(
        "input[type=file]", {"name": "plan.mps", "mimeType": "text/plain", "buffer": medium_model()}
    )
    page.get_by_label("Tolerance").fill("1e-300")
    page.get_by_label("Method").select_option("halpern")
    press(page, "Solve")
    badge = page.locator(".badge")
    expect(badge).to_have_text("running")
    reached = until(lambda: (curves(page) or [0])[0])
    until(lambda: curves(page)[0] > reached)
    press(page, "Pause")
    expect(badge).to_have_text("paused")
    expect(page.get_by_text("Best point so far")).to_be_visible()
    press(page, "Resume")
    expect(badge).to_have_text("running")
    page.expected_notices = ["net::ERR_"]
    daemon.kill()
    expect(page.get_by_text("The daemon is away")).to_be_visible()
    reached = curves(page)[0]
    daemon.start()
    expect(page.get_by_text("The daemon is away")).to_be_hidden()
    until(lambda: curves(page)[0] > reached)
    press(page, "Cancel")
    expect(badge).to_have_text("cancelled")
    press(page, "Fork from here")
    page.get_by_role("dialog").get_by_label("Tolerance").fill("1e-4")
    page.get_by_label("Changes").fill("column shed_0_0 cost 5")
    press(page, "Fork")
    expect(badge).to_have_text("optimal")
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV", exact=True).click()
    assert download.value.path().read_text().startswith("kind,name")
    press(page, "Delete")
    press(page, "Delete")
    expect(page.locator("tbody tr")).to_have_count(1)


def test_a_point_is_taken_to_its_vertex(page, daemon):
    job = daemon.submit((CASES / "workshop.lp").read_bytes(), crossover="off", wait=60)
    page.goto(f"{daemon.url}/#/jobs/{job['id']}")
    expect(page.get_by_role("cell", name="first order", exact=True)).to_be_visible()
    expect(page.locator(".tag")).to_have_count(0)
    press(page, "Find a vertex")
    expect(page.locator(".tag")).to_have_text("vertex")
    expect(page.locator(".figures")).to_contain_text("5500dual 5500")
    expect(page.get_by_role("cell", name="crossover", exact=True)).to_be_visible()
    expect(page.locator("tr", has_text="stools").last).to_contain_text("upper")
    with page.expect_download() as download:
        page.get_by_role("link", name="BAS", exact=True).click()
    assert " UL stools" in download.value.path().read_text()


def test_a_late_refusal_does_not_draw_over_the_next_view(page, daemon):
    _, job = (daemon.submit(SHOP, wait=60) for _ in range(2))
    page.expected_notices = ["status of 404"]
    page.goto(f"{daemon.url}/#/jobs/{job['id']}")
    expect(page.get_by_role("cell", name="chairs", exact=True).first).to_be_visible()
    held = []
    page.route(f"**/v1/jobs/{job['id']}", lambda route: held.append(route))
    until(lambda: page.wait_for_timeout(10) or held)
    daemon.call("DELETE", f"/v1/jobs/{job['id']}")
    page.get_by_role("link", name="Jobs", exact=True).click()
    expect(page.locator("tbody tr")).to_have_count(1)
    with page.expect_response(lambda reply: reply.status == 404):
        held[0].continue_()
    with page.expect_response("**/v1/jobs?*"):
        pass
    expect(page.locator("tbody tr")).to_have_count(1)


def test_the_example_and_the_comparison(page, daemon):
    page.goto(daemon.url)
    expect(page.get_by_text("curl --data-binary")).to_be_visible()
    press(page, "Run an example")
    expect(page.locator(".badge")).to_have_text("optimal")
    page.get_by_label("Search the solution").fill("ship_3_11")
    expect(page.get_by_text("1–8 of 11")).to_be_visible()
    press(page, "Compare restarts")
    press(page, "Run all four")
    expect(page.locator("tbody tr", has_text="pdhg")).to_have_count(4)
    page.reload()
    assert until(lambda: len(curves(page)) == 4 and all(curves(page)))


def test_names_stay_text_and_faults_are_placed(page, daemon):
    daemon.submit(
        {"name": HOSTILE, "model": {"variables": [{"name": HOSTILE, "cost": 1}]}}, wait=60
    )
    infeasible = daemon.submit((CASES / "infeasible-rows.lp").read_bytes(), wait=60)
    page.goto(daemon.url)
    page.get_by_label("Search").fill("onerror")
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_role("link", name=HOSTILE).press("Enter")
    expect(page.get_by_role("heading", name=HOSTILE)).to_be_visible()
    expect(page.get_by_role("cell", name=HOSTILE, exact=True).first).to_be_visible()
    assert page.locator("main img").count() == 0
    page.goto(f"{daemon.url}/#/jobs/{infeasible['id']}")
    expect(page.locator(".card", has_text="cannot hold").locator("td.name")).to_have_text(
        ["most", "least"]
    )
    page.expected_notices = ["status of 400"]
    page.goto(f"{daemon.url}/#/submit")
    page.get_by_label("Or type it").fill("Minimize\n x\nSubject To\n x >= 2,5\nEnd")
    press(page, "Solve")
    expect(page.locator("pre")).to_have_text("4 │ x >= 2,5")


def test_it_asks_for_a_token(page, daemon):
    daemon.submit(SHOP, name="shop", wait=60)
    token = subprocess.run(
        [*daemon.command, "token", "create", "me"], capture_output=True, text=True, check=True
    ).stdout
    page.expected_notices = ["status of 401"]
    page.goto(daemon.url)
    page.get_by_label("Token").fill(token.strip())
    press(page, "Sign in")
    page.get_by_role("link", name="shop").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="SOL", exact=True).click()
    assert "chairs 3" in download.value.path().read_text()


def test_from_a_conflict_to_its_repair_its_prices_and_a_sweep(page, daemon):
    model = (CASES / "short-of-supply.lp").read_bytes()
    page.goto(f"{daemon.url}/#/jobs/{daemon.submit(model, name='Winter plan')['id']}")
    for text in ("b_n + b_s - overtime ≤ 80", "overtime ≤ 10"):
        expect(page.get_by_role("cell", name=text, exact=True)).to_be_visible()
    inspect(page, "journey-conflict")
    press(page, "Repair")
    page.get_by_label("What may move").fill("row nothing")
    page.expected_notices = ["400"]
    press(page, "Repair")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("fits none")
    page.get_by_label("What may move").fill("row demand_* 10\ncolumn overtime 2")
    press(page, "Repair")
    expect(page.get_by_text("It moves 1 bound, by a weighted total of 40.")).to_be_visible()
    prices = page.locator("section", has_text="Prices and ranges")
    expect(prices.get_by_role("row", name="demand_north")).to_contain_text("≥ 120")
    inspect(page, "journey-repair")
    page.get_by_role("link", name="what changed").click()
    changes = page.locator("section", has_text="In the model")
    expect(changes.get_by_role("row", name="overtime")).to_contain_text("+20")
    inspect(page, "journey-difference")
    page.go_back()
    press(page, "Sweep")
    page.get_by_label("Names, with *").fill("a_*")
    page.get_by_label("Label", exact=True).fill(HOSTILE)
    press(page, "Sweep")
    expect(page.get_by_role("heading", name=f"Sweep {HOSTILE}")).to_be_visible()
    expect(page.locator(".badge", has_text="optimal")).to_have_count(7)
    page.get_by_label("What to plot").select_option("dual")
    page.get_by_label("Names to plot").fill("demand_*")
    page.keyboard.press("Enter")
    until(
        lambda: (
            page.evaluate(
                "Chart.getChart(document.querySelectorAll('canvas')[1]).data.datasets.length"
            )
            == 2
        )
    )
    assert curves(page) == [2]
    inspect(page, "journey-sweep")


def test_members_see_themselves_and_the_operator_sees_owners(page, daemon):
    grid, operator = daemon.with_token("grid", "--member"), daemon.with_token("operator")
    finance = daemon.with_token("finance", "--member")
    daemon.run("quota", "grid", "--queued-jobs", 20, "--stored-bytes", "1G")
    job = grid.submit(SHOP, name="own plan", wait=60)
    finance.submit(SHOP, name="their plan")
    page.expected_notices = ["401"]
    page.goto(daemon.url)

    def sign_in(caller):
        page.get_by_label("Token").fill(caller.token)
        press(page, "Sign in")

    sign_in(grid)
    expect(page.locator("#caller")).to_contain_text("0 of 20 jobs")
    page.get_by_role("link", name="own plan").click()
    expect(page.get_by_text("their plan")).to_have_count(0)
    press(page, "Share")
    page.get_by_label("Members' names").fill("finance")
    press(page, "Share")
    expect(page.get_by_text("shared with finance")).to_be_visible()
    inspect(page, "journey-member")
    assert finance.get(job)["owner"] == "grid"
    press(page, "Sign out")
    sign_in(operator)
    page.get_by_role("link", name="Jobs", exact=True).click()
    expect(page.get_by_role("cell", name="finance", exact=True)).to_be_visible()
    inspect(page, "journey-operator")
