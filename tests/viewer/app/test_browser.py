"""The real program in a real Chromium."""

import http.client
import re
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from metacentre import hydro
from metacentre.geometry import Solid
from metacentre.geometry.formats.by_kind import write_mesh
from metacentre.models import load_ship

from support.optional import chromium, require
from support.ships import BOX_FILE, BREACHED_HOLD, LAUNCH

NAME = "<img src=x onerror=alert(1)> {{ 6 * 7 }}"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    path = tmp_path_factory.mktemp("viewer") / "box.toml"
    path.write_text(BOX_FILE.replace("Box", NAME) + BREACHED_HOLD + LAUNCH, encoding="utf-8")
    command = [sys.executable, "-m", "metacentre.cli", "view", str(path), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            yield SimpleNamespace(address=address, url=urlsplit(address), ship=load_ship(path))
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def browser(server):
    program, api = chromium(), require("playwright.sync_api")
    api.expect.set_options(timeout=90_000)
    with api.sync_playwright() as playwright:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        launched = playwright.chromium.launch(executable_path=program, args=flags)
        page = launched.new_page(viewport={"width": 1100, "height": 600})
        page.set_default_timeout(90_000)
        asked, errors = [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", errors.append)
        page.goto(server.address)
        page.wait_for_function("() => window.metacentre?.act")
        yield SimpleNamespace(page=page, expect=api.expect, asked=asked, errors=errors)
        launched.close()


def press(browser, *names):
    for name in names:
        browser.page.get_by_role("button", name=name, exact=True).click()


def shows(browser, label, text):
    row = browser.page.locator("#figures p", has=browser.page.get_by_text(label, exact=True))
    browser.expect(row.locator("b")).to_have_text(text)


def test_names_are_text_and_nothing_comes_from_the_internet(browser, server):
    browser.expect(browser.page.locator("h1")).to_have_text(NAME)
    assert {urlsplit(url).netloc for url in browser.asked} <= {server.url.netloc, ""}


def test_float_follows_the_heel_slider(browser, server):
    press(browser, "Float", "Heel")
    browser.page.locator("#seek").fill("30")
    shows(browser, "GZ", f"{hydro.gz_curve(server.ship, heels=[30]).gz[0]:.4f} m")
    # Two thirds of the way along a chart from -90° to 90°.
    browser.expect(browser.page.locator("#cursor")).to_have_attribute("cx", "249.3")


def test_inspect_follows_the_section_slider(browser):
    press(browser, "Inspect", "y")
    browser.page.get_by_label("At y").fill("3")
    shows(browser, "Section area", "1000.0 m²")
    shows(browser, "Volume", "20000.0 m³")


def test_a_click_in_the_scene_floods_a_compartment(browser, server):
    page = browser.page
    press(browser, "Damage", "Plan")
    browser.expect(page.get_by_role("button", name="Plan")).to_have_class("on")
    page.screenshot()  # waits for the frame from the new camera
    frame = page.locator("#scene").bounding_box()
    page.mouse.click(frame["x"] + frame["width"] / 2, frame["y"] + frame["height"] / 2)
    found = hydro.damage(server.ship, flood=["hold"])
    shows(browser, "Floodwater", f"{found.floodwater:.1f} t")
    shows(browser, "GM", f"{found.floating.gm:.3f} m")
    browser.expect(page.locator("#criteria")).to_contain_text("Greatest GZ")
    page.get_by_label("hold", exact=True).click()
    shows(browser, "Draught aft", "5.000 m")


def test_flooding_is_scrubbed_in_time(browser, server):
    press(browser, "Damage")
    browser.page.get_by_label("Case").select_option("holed")
    press(browser, "In time")
    browser.page.locator("#seek").fill("600")
    shows(browser, "Floodwater", f"{hydro.flood(server.ship).at(600).floodwater:.1f} t")


def test_a_launch_plays_through_its_phases(browser, server):
    page, found = browser.page, hydro.launch(server.ship)
    press(browser, "Launch")
    browser.expect(page.locator("#controls")).to_contain_text(f"{found.poppet_load:.1f} t")
    page.locator("#seek").fill(str(round(found.lift_travel + 5)))
    browser.expect(page.locator("#words")).to_contain_text("pivoting")
    press(browser, "Play")
    browser.expect(page.locator("#words")).to_have_text("Afloat.")


def test_a_file_is_opened_from_the_page(browser, tmp_path):
    (tmp_path / "bad.stl").write_text("solid nothing")
    browser.page.set_input_files("#open", tmp_path / "bad.stl")
    browser.expect(browser.page.locator("#error")).to_contain_text("bad.stl")
    write_mesh(Solid.box([0, 30, -4, 4, 0, 3]), tmp_path / "pontoon.stl")
    browser.page.set_input_files("#open", tmp_path / "pontoon.stl")
    shows(browser, "Volume", "720.0 m³")
    browser.page.get_by_label("Units").select_option("ft")
    shows(browser, "Length overall", re.compile(r"^9\.1440* m$"))
    assert not browser.errors


def answer(server, path, method="GET", **headers):
    with closing(http.client.HTTPConnection(server.url.netloc, timeout=30)) as connection:
        connection.request(
            method, path, headers={k.replace("_", "-"): v for k, v in headers.items()}
        )
        return connection.getresponse()


def test_only_the_key_admits(server):
    assert server.url.hostname == "127.0.0.1"
    for path in ("/", "/?key=guess", "/ws", "/static/page.js"):
        assert answer(server, path).status == 403
    cookie = answer(server, f"/index.html?{server.url.query}").getheader("Set-Cookie").split(";")[0]
    assert answer(server, "/static/page.js", Cookie=cookie).status == 200
    assert answer(server, "/ws", Cookie=cookie, Origin="http://127.0.0.1:1").status == 403
    assert answer(server, f"/?{server.url.query}", Host="other.example:80").status == 403


def test_uploads_are_limited_in_name_and_size(server):
    cookie = answer(server, f"/index.html?{server.url.query}").getheader("Set-Cookie").split(";")[0]
    assert answer(server, "/upload?name=a.stl", "POST").status == 403
    assert answer(server, "/upload?name=../a.stl", "POST", Cookie=cookie).status == 400
    huge = answer(server, "/upload?name=a.stl", "POST", Cookie=cookie, Content_Length="9" * 12)
    assert huge.status == 413


def test_a_stand_alone_page_draws_without_the_internet(browser, run, box_file, tmp_path):
    run("render", box_file(), "--heel", 30, "-o", "page.html")
    browser.asked.clear()
    browser.page.goto((tmp_path / "page.html").as_uri())
    browser.expect(browser.page.locator("canvas")).to_be_visible()
    browser.expect(browser.page.locator("#caption")).to_contain_text("2.0259 m")
    assert not [url for url in browser.asked if url.startswith("http")]
