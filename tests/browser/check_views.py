"""A report's view in three dimensions, in Chromium with no network. `make browser` runs this."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from thrustarc.missions import jupiter
from thrustarc.output import write_html
from thrustarc.units import day

NAME = "</script><img src=x onerror=\"window.ran=1\"> & 'Ω'"
VIEW = "document.querySelector('.canvas')"
SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]


@pytest.fixture(scope="module")
def solution():
    return jupiter.chosen_design().replace(name=NAME).solve()


@pytest.fixture(scope="module")
def opened(solution, tmp_path_factory):
    """The page, and every error or request that it has made."""
    path, faults = tmp_path_factory.mktemp("page") / "report.html", []
    write_html(solution, path, interactive=True)
    program = shutil.which("chromium")
    assert program, "Install Chromium: apt-get install chromium"
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=SOFTWARE_WEBGL)
        page = browser.new_page(offline=True, viewport={"width": 1100, "height": 900})
        page.on("pageerror", faults.append)
        page.on("console", lambda each: each.type == "error" and faults.append(each.text))
        page.on("request", lambda each: each.url.startswith("http") and faults.append(each.url))
        page.goto(path.as_uri())
        page.locator(".canvas canvas").first.wait_for()
        page.locator(".canvas").scroll_into_view_if_needed()
        yield page, faults


def test_the_view_is_drawn_with_no_error_and_no_network(opened):
    page, faults = opened
    assert page.locator(".no-webgl").count() == 0
    assert faults == []


def test_a_name_stays_text(opened):
    page, _ = opened
    assert page.locator("h1").inner_text() == NAME
    assert page.evaluate("window.ran") is None


def test_pointing_at_the_path_reads_the_date_the_mass_and_the_thrust(opened, solution):
    page, _ = opened
    box, label = page.locator(".canvas").bounding_box(), page.locator(".hovertext")
    for step in range(20, 80):
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] * step / 100)
        page.wait_for_timeout(150)
        if label.count() and "thrust" in label.first.text_content():
            break
    date, days, mass, thrust, _ = label.first.locator("tspan.line").all_text_contents()
    time = float(days.split()[1]) * day
    assert date[:10] == (solution.events[0].date + time).iso("TDB")[:10]
    assert float(mass.split()[1]) == pytest.approx(solution.state(time)[6], abs=0.02)
    assert thrust in ("thrust 0 N", "thrust 0.4478 N")


def test_dragging_turns_the_view(opened):
    page, _ = opened
    view = page.locator(".canvas")
    box, eye, picture = view.bounding_box(), f"{VIEW}.layout.scene.camera.eye", view.screenshot()
    before = page.evaluate(eye)
    page.mouse.move(box["x"] + 400, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 600, box["y"] + 280, steps=5)
    page.mouse.up()
    page.wait_for_timeout(500)
    assert page.evaluate(eye) != before
    assert view.screenshot() != picture
