import json
import os
import shutil
from contextlib import contextmanager

from selenium import webdriver

from tests.support import need

FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
)


@contextmanager
def opened(page):
    """The page in headless Chromium, checked for console errors, requests and broken pictures."""
    need(shutil.which("chromium") and shutil.which("chromedriver"), "chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in [*FLAGS.split(), "window-size=1280,900", *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as browser:
        browser.get("about:blank")
        browser.get_log("performance")
        browser.get(page.as_uri())
        events = (json.loads(entry["message"])["message"] for entry in browser.get_log("performance"))
        requests = {
            event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"
        }
        assert {url for url in requests if not url.startswith("data:")} == {page.as_uri()}
        assert browser.get_log("browser") == []
        assert browser.execute_script("return [...document.images].every(image => image.naturalWidth > 0)")
        yield browser
