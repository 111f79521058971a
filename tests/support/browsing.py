"""The real program, and a real Chromium to work it with."""

import base64
import os
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace
from urllib.parse import urlsplit

from .optional import chromium, require

_PATIENCE = 90_000  # ms


@contextmanager
def viewer_at(folder, *arguments):
    command = [sys.executable, "-m", "metacentre.cli", "view", *map(str, arguments), "--no-browser"]
    keys = {"stdout": subprocess.PIPE, "text": True, "env": {**os.environ, "TMPDIR": str(folder)}}
    with subprocess.Popen(command, cwd=folder, **keys) as process:
        try:
            address = process.stdout.readline().strip()
            yield SimpleNamespace(address=address, url=urlsplit(address), folder=folder)
        finally:
            process.terminate()


@contextmanager
def browser():
    program, api = chromium(), require("playwright.sync_api")
    api.expect.set_options(timeout=_PATIENCE)
    with api.sync_playwright() as playwright:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        launched = playwright.chromium.launch(executable_path=program, args=flags)
        yield SimpleNamespace(launched=launched, expect=api.expect)
        launched.close()


class Tab:
    """Each step waits until the server has answered it."""

    def __init__(self, browser, address, size=(1366, 768)):
        self.page = browser.launched.new_page(viewport={"width": size[0], "height": size[1]})
        self.page.set_default_timeout(_PATIENCE)
        self.expect, self.asked, self.errors = browser.expect, [], []
        self.page.on("request", lambda request: self.asked.append(request.url))
        self.page.on("pageerror", lambda error: self.errors.append(error))
        self.page.goto(address)
        if address.startswith("http"):
            self.wait()

    def wait(self):
        self.page.wait_for_selector('[data-waiting="0"]', state="attached")

    def press(self, *names):
        for name in names:
            self.page.get_by_role("button", name=name, exact=True).click()
            self.wait()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def type(self, label, text):
        self.field(label).fill(str(text))
        self.page.keyboard.press("Enter")
        self.wait()

    def choose(self, label, value):
        self.field(label).select_option(value)
        self.wait()

    def drop(self, path):
        dropping = """([name, content]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([bytesOf(content)], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        self.page.evaluate(dropping, [path.name, base64.b64encode(path.read_bytes()).decode()])
        self.wait()

    def in_scene(self, *point):
        """Where a point of the ship lies on the screen."""
        where = """(point) => {
            const box = document.querySelector("#scene").getBoundingClientRect();
            const [x, y] = lensOf(camera.value, box, page.matrix).project(point);
            return [box.x + x, box.y + y];
        }"""
        return self.page.evaluate(where, point)

    def in_drawing(self, view, across, up):
        where = """([view, across, up]) => {
            const matrix = document.querySelector(`[data-view="${view}"] .metres`).getScreenCTM();
            const { x, y } = new DOMPoint(across, up).matrixTransform(matrix);
            return [x, y];
        }"""
        return self.page.evaluate(where, [view, across, up])

    def click(self, place, **keys):
        self.page.mouse.click(*place, **keys)
        self.wait()

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()
        self.wait()

    def figure(self, label):
        row = self.page.locator("#figures p", has=self.page.get_by_text(label, exact=True))
        return row.locator("b")

    def shows(self, label, text):
        self.expect(self.figure(label)).to_have_text(text)

    def says(self, selector, text):
        self.expect(self.page.locator(selector)).to_contain_text(text)
