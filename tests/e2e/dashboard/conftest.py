"""Headless Chromium, with a page that fails its test on anything that a user should never meet."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.paths import BUILD

HOSTILE = "<img src=x onerror=alert(1)>"
WIDTHS = {"desktop": 1280, "phone": 390}
# The page has the theme's background, and each chart has been drawn again in its colours.
HAS_THEME = """(theme) => {
  const style = getComputedStyle(document.body), muted = style.getPropertyValue('--muted').trim();
  const charts = Object.values(Chart.instances).filter(({ data }) => data.datasets.length);
  return (style.backgroundColor.match(/\\d+/)[0] < 128) === (theme === 'dark') &&
    charts.every(({ options }) => options.scales.x.title.color === muted);
}"""
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def window():
    """Tests share it, since a window takes far longer to open than a tab."""
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        context = playwright.chromium.launch(executable_path=program).new_context()
        context.new_page()
        yield context


@contextmanager
def watched_page(window, device):
    """Complains of dialogs, outside requests, and console errors other than `expected_notices`."""
    page = window.new_page()
    page.set_viewport_size({"width": WIDTHS[device], "height": 800})
    page.device, page.expected_notices, complaints = device, [], []

    def on_message(message):
        if message.type == "error" and not any(n in message.text for n in page.expected_notices):
            complaints.append(message.text)

    def on_request(request):
        if "/".join(page.url.split("/")[:3]) not in request.url and page.url != "about:blank":
            complaints.append(request.url)

    page.on("console", on_message)
    page.on("request", on_request)
    page.on("pageerror", complaints.append)
    page.on("dialog", complaints.append)
    yield page
    page.evaluate("localStorage.clear()")
    page.close()
    assert not complaints


@pytest.fixture(params=WIDTHS)
def page(window, request):
    """It opens after the test's daemon, so that it closes before that stops."""
    if "daemon" in request.fixturenames:
        request.getfixturevalue("daemon")
    with watched_page(window, request.param) as opened:
        yield opened


def inspect(page, name):
    """What must hold of every view, in both themes. It also keeps pictures in the build folder."""
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme)
        page.wait_for_function(HAS_THEME, arg=theme)
        assert page.evaluate("document.documentElement.scrollWidth") <= WIDTHS[page.device]
        picture = BUILD / "screenshots" / f"{name}-{page.device}-{theme}.jpg"
        page.screenshot(path=picture, full_page=True)
    assert page.locator("main img, dialog img").count() == 0


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def tick(page, name):
    page.get_by_label(f"Tick {name}", exact=True).first.check()


def sign_in(page, caller, place=""):
    page.expected_notices.append("status of 401")
    page.goto(f"{caller.url}/#/{place}")
    page.get_by_label("Token").fill(caller.token)
    press(page, "Sign in")


def chart(page, position=0):
    """What a chart has drawn, once it has a line. A break in a line is None."""
    return page.wait_for_function(
        """(position) => {
          const chart = Chart.getChart(document.querySelectorAll('canvas')[position]);
          if (!chart?.data.datasets.some(({ data }) => data.length)) return null;
          const axis = ({ min, max, options, ticks }) => ({ min, max, title: options.title.text, ticks: ticks.map(({ label }) => label) });
          const line = ({ label, data }) => [label, data.map(({ x, y }) => (Number.isNaN(y) ? null : [x, y]))];
          return { x: axis(chart.scales.x), y: axis(chart.scales.y), lines: Object.fromEntries(chart.data.datasets.map(line)),
            bands: Array.from(chart.options.plugins.bands.list, ({ from, to, label }) => ({ from, to, label })) };
        }""",
        arg=position,
    ).json_value()
