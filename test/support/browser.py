"""Headless Chromium with no GPU, and what the tests of the page ask of it."""

import os
from pathlib import Path

import pytest

from support.needs import need_module, need_program

playwright = need_module("playwright.sync_api")
Axe = need_module("axe_playwright_python.sync_playwright").Axe
expect = playwright.expect
PATIENCE_MS = int(os.environ.get("EMG_PROSTHESIS_PATIENCE_MS", "120000"))
PHONE = {"width": 360, "height": 640}
#: The controls that a finger could miss, or that stick out of the screen.
AWKWARD = """() => [...document.querySelectorAll("button, select, summary, a, .choice")]
  .filter((control) => control.checkVisibility() && !control.closest("[inert]"))
  .filter((control) => {
    const { width, height, left, right } = control.getBoundingClientRect();
    const spills = control.matches("button") && control.scrollWidth > control.clientWidth + 1;
    return Math.min(width, height) < 40 || left < 0 || right > innerWidth || spills;
  }).map((control) => control.outerHTML)"""


@pytest.fixture
def page():
    chromium = need_program("chromium", "chromium")
    flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=flags)
        page = browser.new_page(viewport={"width": 1180, "height": 720}, has_touch=True)
        page.set_default_timeout(PATIENCE_MS)
        errors = []
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("console", lambda line: "Content Security" in line.text and errors.append(line))
        yield page
        photograph(page, "last")
        browser.close()
    assert not errors, errors


def press(page, key, button):
    """A key works only while its button does."""
    expect(page.locator(button)).to_be_enabled()
    page.keyboard.press(key)


def photograph(page, name):
    """Screenshots go to the folder in EMG_PROSTHESIS_SCREENSHOTS, if that is set."""
    if folder := os.environ.get("EMG_PROSTHESIS_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def audit(page, name):
    """What is on the screen passes every rule of axe-core, and STOP can be reached."""
    photograph(page, name)
    options = {"resultTypes": ["violations"], "preload": False}
    violations = Axe().run(page, options=options).response["violations"]
    broken = [(rule["id"], node["html"]) for rule in violations for node in rule["nodes"]]
    assert not broken, broken
    expect(page.locator("#stop")).to_be_in_viewport(ratio=1)
    if page.viewport_size == PHONE:
        assert page.locator("#stop").bounding_box()["x"] > PHONE["width"] / 2
        assert not (awkward := page.evaluate(AWKWARD)), awkward
        assert page.evaluate("main.scrollWidth <= main.clientWidth")
