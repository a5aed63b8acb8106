"""A real Chromium. Any console error, uncaught exception or breach of the content policy fails the test."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.material import ROOT
from tests.product import Product
from tests.servers import PATIENCE_S, missing

expect.set_options(timeout=PATIENCE_S * 1000)

PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The first is the lightest: it draws no window around each page."""


class SharedProduct(Product):
    def __init__(self, folder):
        super().__init__(folder)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.adder = subprocess.Popen(
            [sys.executable, "-m", "tests.add_members"], cwd=ROOT, env=self.environment, **pipes
        )

    def run_add_member(self, *arguments):
        print(json.dumps(arguments), file=self.adder.stdin, flush=True)
        token = self.adder.stdout.readline().strip()
        assert token
        return token


@pytest.fixture(scope="session")
def shared_product(tmp_path_factory):
    product = SharedProduct(tmp_path_factory.mktemp("product"))
    with product.adder:
        try:
            product.start()
            yield product
        finally:
            product.stop()


@pytest.fixture(scope="module")
def one_machine(shared_product):
    """Browser tests never stop or break the product, so they share one. Each file finds it empty."""
    shared_product.forget_users_data()
    return shared_product


@pytest.fixture(scope="module")
def browser():
    """For one file only: while Playwright's event loop runs, Django refuses to touch the database."""
    with sync_playwright() as playwright:
        found = map(shutil.which, PROGRAMS)
        program = next(filter(None, found), playwright.chromium.executable_path)
        if not Path(program).exists():
            missing("needs Chromium: `apt install chromium`, or `playwright install chromium`")
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        yield browser
        browser.close()


@pytest.fixture
def new_page(browser):
    """Opens a page in a browser of its own, with its own cookies. Keywords go to Playwright's `new_context`."""
    contexts, complaints = [], []

    def hear(message):
        # The browser also logs a refused form's status, which is the answer that was asked for.
        if message.type == "error" and not re.search("status of 40[09]", message.text):
            complaints.append(f"{message.text} ({message.location['url']})")

    def open_page(**options):
        contexts.append(browser.new_context(**{"viewport": {"width": 1280, "height": 800}} | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_S * 1000)
        page.on("console", hear)
        page.on("pageerror", lambda error: complaints.append(error.stack))
        return page

    yield open_page
    heard = list(complaints)
    for context in contexts:
        context.close()
    assert not heard
