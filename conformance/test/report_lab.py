"""Broken products, their reports, and a browser to read those."""

import contextlib
import json
import os
import re
import shlex
import sys
from pathlib import Path

import pytest

from harness import BINARY, mayday, need_program, write_json

CALL = "emergency/unregistered/forwards-urn"
ESNET = "emergency/unregistered/adds-esnet"
RECORD_ROUTE = "emergency/unregistered/record-routes"  # Its requirement is known second-hand, so it only warns.
FAILOVER = "emergency/unregistered/fails-over-on-480"
MARKUP = '</script><!--<img src=x onerror="document.title=1"><b>&amp;]]>'
# What a terminal acts on, what XML forbids, and what reorders or breaks a line.
ACTIVE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\uffff]")


def product(folder, replace=None, **plan):
    """The arguments for the reference with the changes that report_adapter.py describes."""
    if replace:
        plan["replace"] = [text.hex() for text in replace]
    words = [sys.executable, "-S", Path(__file__).with_name("report_adapter.py"), BINARY,
             write_json(folder / "plan.json", plan)]
    return ["--adapter-timeout", 60, "--adapter", "exec " + shlex.join(map(str, words))]


def without_esnet(folder, **plan):
    return product(folder, (b"Resource-Priority:", b"X-Priority:"), **plan)


def report(folder, *arguments, status=1):
    done = mayday("run", "--report", folder / "report", *arguments)
    assert done.returncode == status, done.stdout + done.stderr
    return folder / "report"


def page_data(folder):
    return json.loads(re.search(r'id="data">(.*?)</script>', (folder / "index.html").read_text(), re.S)[1])


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path, suffix=""):
        self.driver.get("about:blank")
        self.complaints()
        self.driver.get(path.as_uri() + suffix)

    def one(self, selector):
        return self.driver.find_element("css selector", selector)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def texts(self, selector):
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)", selector)

    def click(self, selector):
        """Returns once the page has dealt with the events that the click queues."""
        node = self.one(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", node)
        node.click()
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.driver.switch_to.active_element.send_keys(key)
            self.settle()

    def settle(self):
        self.driver.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")

    def complaints(self):
        """Errors of scripts, and what the Content-Security-Policy refused, since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]


@contextlib.contextmanager
def chromium():
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = need_program("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage", "window-size=1280,1000"):
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=webdriver.chrome.service.Service(need_program("chromedriver")), options=options)
    try:
        yield Browser(driver)
    finally:
        driver.quit()
